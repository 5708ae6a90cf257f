package frame

import (
	"iter"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errTCMaxLen   = errs.New(tmtc.ErrConfig, "frame: longest TC frame is over 1024 bytes or leaves no room for data")
	errTCDataType = errs.New(tmtc.ErrValue, "frame: packets go in AD or BD frames, whose segment flags the packer sets")
	errTCTooLong  = errs.New(tmtc.ErrLimit, "frame: packet does not fit one TC frame, and cannot be segmented without a segment header")
)

// Room returns how much data fits in an AD or BD frame of n bytes.
func (c TCConfig) Room(n int) int { return n - c.headerLen(AD) - size(c.FECF, FECFLen) }

// Segments cuts a packet into pieces of at most room bytes, and yields each with
// its place. It is for a caller that numbers the frames itself, as under COP-1.
func Segments(packet []byte, room int) iter.Seq2[ccsds.Segment, []byte] {
	return func(yield func(ccsds.Segment, []byte) bool) {
		b, place, last := packet, ccsds.First, ccsds.Whole
		for ; room > 0 && len(b) > room; b, place, last = b[room:], ccsds.Continuation, ccsds.Last {
			if !yield(place, b[:room:room]) {
				return
			}
		}
		yield(last, b)
	}
}

// A TCPacker puts space and encapsulation packets into the TC frames of one virtual
// channel, and numbers them. Packets share a frame until it is full or flushed.
type TCPacker struct {
	config TCConfig
	header TCHeader // with the number that is due, and the MAP of the open frame
	open   []byte   // its capacity is what fills a frame
}

// NewTCPacker returns a TCPacker whose frames have the header h, and at most maxLen
// bytes; 0 means [TCMaxLen]. AD frames are numbered from h.Sequence.
func NewTCPacker(c TCConfig, h TCHeader, maxLen int) (*TCPacker, error) {
	if maxLen == 0 {
		maxLen = TCMaxLen
	}
	switch {
	case maxLen < 0 || maxLen > TCMaxLen || c.Room(maxLen) < 1:
		return nil, errTCMaxLen
	case h.Type == BC || h.Segment != ccsds.Whole:
		return nil, errTCDataType
	}
	if _, err := c.Append(nil, h, []byte{0}); err != nil {
		return nil, err
	}
	return &TCPacker{c, h, make([]byte, 0, c.Room(maxLen))}, nil
}

// Append adds one whole packet, and appends to dst the frames that it completes,
// which may be none. A packet that no frame can hold is segmented.
func (p *TCPacker) Append(dst, packet []byte) ([]byte, error) {
	room := cap(p.open)
	switch n, _ := measure(packet); {
	case n != len(packet) || n == 0 || startsFill(packet):
		return dst, errNotPacket
	case n > room && !p.config.SegmentHeader:
		return dst, errTCTooLong
	case len(p.open)+n > room:
		dst = p.Flush(dst)
	}
	if len(packet) <= room {
		p.open = append(p.open, packet...)
		return dst, nil
	}
	for place, part := range Segments(packet, room) {
		dst = p.emit(dst, place, part)
	}
	return dst, nil
}

// Flush appends the open frame, if there is one.
func (p *TCPacker) Flush(dst []byte) []byte {
	if len(p.open) > 0 {
		dst, p.open = p.emit(dst, ccsds.Whole, p.open), p.open[:0]
	}
	return dst
}

// AppendControl flushes, and appends a BC frame. After Set V(R), AD frames are
// numbered from that value.
func (p *TCPacker) AppendControl(dst []byte, c Control) ([]byte, error) {
	var room [3]byte
	data, err := c.AppendBinary(room[:0])
	if err != nil {
		return dst, err
	}
	if len(data) > cap(p.open)+size(p.config.SegmentHeader, segmentHeaderLen) {
		return dst, errTCMaxLen
	}
	dst = p.Flush(dst)
	if c.Op == SetVR && p.header.Type == AD {
		p.header.Sequence = c.VR
	}
	return p.config.Append(dst, TCHeader{Type: BC, SCID: p.header.SCID, VCID: p.header.VCID}, data)
}

func (p *TCPacker) emit(dst []byte, place ccsds.Segment, data []byte) []byte {
	h := p.header
	if h.Segment = place; h.Type == AD {
		p.header.Sequence++
	}
	dst, _ = p.config.Append(dst, h, data) // NewTCPacker has tried the header
	return dst
}
