package frame

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

// Sizes in a TC frame (CCSDS 232.0-B), whose fields, in bits, are:
//
//	version 2 | bypass 1 | control 1 | spare 2 | SCID 10 | VCID 6 | length-1 10 | sequence 8 |
//	[sequence flags 2 | MAP 6] | data | [FECF 16]
const (
	TCHeaderLen = 5    // the primary header
	TCMaxLen    = 1024 // the whole frame

	segmentHeaderLen = 1
	maxMAP           = 1<<6 - 1
)

var (
	errTCVersion  = errs.New(tmtc.ErrValue, "frame: TC frame version is not 0")
	errTCLen      = errs.New(tmtc.ErrLength, "frame: TC frame has no data or is over 1024 bytes")
	errTCType     = errs.New(tmtc.ErrValue, "frame: TC frame type is not AD, BD or BC")
	errTCSequence = errs.New(tmtc.ErrValue, "frame: a BD or BC frame's sequence number is not 0")
	errTCSegment  = errs.New(tmtc.ErrValue, "frame: segment flags or MAP do not fit, or the frame has no segment header")
)

// A TCType is the bypass flag and the control command flag of a TC frame.
type TCType uint8

// The types of TC frame. The value 1 is reserved.
const (
	AD TCType = 0 // data, accepted only in sequence
	BD TCType = 2 // data that bypasses the sequence check
	BC TCType = 3 // a [Control] command
)

var tcTypeNames = [...]string{AD: "AD", BD: "BD", BC: "BC"}

// String returns "AD", "BD" or "BC".
func (t TCType) String() string { return enum.Name(tcTypeNames[:], "type", t) }

// A TCHeader holds a TC frame's primary header and segment header, less the
// length, which follows from the data.
type TCHeader struct {
	Type     TCType
	SCID     SCID
	VCID     VCID
	Sequence uint8 // N(S) of an AD frame; 0 in the others

	// These are zero in a frame with no segment header.
	Segment ccsds.Segment // the data's place in a unit that takes several frames
	MAP     uint8         // the multiplexer access point, 6 bits
}

// A TCConfig holds what a mission chooses for the TC frames of a virtual channel.
type TCConfig struct {
	SegmentHeader bool // AD and BD frames have one; BC frames never do
	FECF          bool // frames end in a CRC
}

// A TCFrame is a view of one TC frame. It is valid as long as the bytes it was
// parsed from are unchanged. The zero TCFrame is empty.
type TCFrame struct {
	b             []byte
	data, dataEnd uint16
}

// headerLen returns the size of both headers in a frame of type t.
func (c TCConfig) headerLen(t TCType) int {
	return TCHeaderLen + size(c.SegmentHeader && t&1 == 0, segmentHeaderLen)
}

func tcType(b []byte) TCType { return TCType(b[0] >> 4 & 3) }

// Parse returns the frame at the start of b and its size. If b is too short, n is
// the least size needed. If only the FECF fails, the frame and n come with the
// error. After other errors n is 0.
func (c TCConfig) Parse(b []byte) (f TCFrame, n int, err error) {
	if n, err = c.measure(b); err != nil {
		return f, n, err
	}
	if len(b) < n {
		return f, n, errShort
	}
	f = TCFrame{b[:n:n], uint16(c.headerLen(tcType(b))), uint16(n - size(c.FECF, FECFLen))}
	if c.FECF && crc.CCITT(f.b) != 0 {
		err = errFECF
	}
	return f, n, err
}

// measure returns the size of the frame that starts b, or the least it could be.
func (c TCConfig) measure(b []byte) (int, error) {
	least := 1 + size(c.FECF, FECFLen)
	if len(b) < TCHeaderLen {
		return TCHeaderLen + least, nil
	}
	n := int(binary.BigEndian.Uint16(b[2:])%TCMaxLen) + 1
	switch {
	case b[0]>>6 != 0:
		return 0, errTCVersion
	case n < c.headerLen(tcType(b))+least:
		return 0, errTCLen
	}
	return n, nil
}

// Split is a [bufio.SplitFunc] that cuts a stream of bare TC frames. It does not
// check the FECF, so that a bad frame doesn't end the scan.
func (c TCConfig) Split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	n, err := c.measure(data)
	if err != nil {
		return 0, nil, err
	}
	return split(data, n, atEOF)
}

// Append appends one frame, working out its length and FECF. The data must not
// overlap dst's spare capacity, and in a BC frame must be an encoded [Control].
func (c TCConfig) Append(dst []byte, h TCHeader, data []byte) ([]byte, error) {
	segmented := c.headerLen(h.Type) > TCHeaderLen
	n := c.headerLen(h.Type) + len(data) + size(c.FECF, FECFLen)
	switch {
	case h.Type != AD && h.Type != BD && h.Type != BC:
		return dst, errTCType
	case h.SCID > maxSCID:
		return dst, errSCID
	case h.VCID > maxVCID:
		return dst, errVCID
	case h.Type != AD && h.Sequence != 0:
		return dst, errTCSequence
	case h.Segment > ccsds.Continuation || h.MAP > maxMAP, !segmented && (h.Segment != ccsds.Whole || h.MAP != 0):
		return dst, errTCSegment
	case len(data) == 0 || n > TCMaxLen:
		return dst, errTCLen
	case h.Type == BC:
		if err := new(Control).UnmarshalBinary(data); err != nil {
			return dst, err
		}
	}
	start := len(dst)
	dst = binary.BigEndian.AppendUint16(dst, uint16(h.Type)<<12|uint16(h.SCID))
	dst = binary.BigEndian.AppendUint16(dst, uint16(h.VCID)<<10|uint16(n-1))
	dst = append(dst, h.Sequence)
	if segmented {
		dst = append(dst, byte(^h.Segment)<<6|h.MAP)
	}
	dst = append(dst, data...)
	if c.FECF {
		dst = appendFECF(dst, start)
	}
	return dst, nil
}

// Bytes returns the whole frame.
func (f TCFrame) Bytes() []byte { return f.b }

// Data returns what follows the headers: packets, a segment of one, or a [Control].
func (f TCFrame) Data() []byte { return f.b[f.data:f.dataEnd:f.dataEnd] }

// Header returns the fields of the headers.
func (f TCFrame) Header() TCHeader {
	b := f.b
	if len(b) <= TCHeaderLen {
		return TCHeader{}
	}
	h := TCHeader{Type: tcType(b), SCID: SCID(binary.BigEndian.Uint16(b) & maxSCID), VCID: VCID(b[2] >> 2), Sequence: b[4]}
	if f.data > TCHeaderLen {
		h.Segment, h.MAP = ccsds.Segment(^b[TCHeaderLen]>>6), b[TCHeaderLen]&maxMAP
	}
	return h
}
