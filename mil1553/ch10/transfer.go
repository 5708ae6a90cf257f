package ch10

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errTransfer         = errs.New(tmtc.ErrSync, "ch10: datagram has no transfer header of this stream's format")
	errTransferStart    = errs.New(tmtc.ErrSync, "ch10: datagram comes before the start of any packet")
	errTransferLost     = errs.New(tmtc.ErrSequence, "ch10: datagrams are lost or out of order before this one")
	errTransferRepeated = errs.New(tmtc.ErrValue, "ch10: datagram is a repeat, and is left out")
)

// A transferFormat is a layout of the UDP transfer header.
type transferFormat uint8

const (
	format1  transferFormat = iota + 1 // format 4, type 4, sequence 24; 8 bytes more for a segment
	format2                            // big-endian: sequence 24, type 4, format 4, and 8 bytes
	format3                            // format 4, source size 4, spare 8, first packet 16, source and sequence 32
	noHeader                           // bare packets
)

// A transferHeader is what a format makes of the start of a datagram.
type transferHeader struct {
	size           int
	first          int    // where a packet should start
	sequence, mask uint32 // no mask means no sequence
}

func (f transferFormat) parse(b []byte) (h transferHeader, ok bool) {
	const segmented, maxSourceDigits = 1, 4
	switch {
	case f == noHeader:
		return h, true
	case len(b) < 4:
		return h, false
	case f == format1 && b[0]&15 == 1 && b[0]>>4 <= segmented:
		size := 4 + 8*int(b[0]>>4)
		h = transferHeader{size, size, le.Uint32(b) >> 8, 1<<24 - 1}
	case f == format2 && b[3]&15 == 2:
		h = transferHeader{12, 12, binary.BigEndian.Uint32(b) >> 8, 1<<24 - 1}
	case f == format3 && b[0]&15 == 3 && b[0]>>4 <= maxSourceDigits && len(b) >= 8:
		h = transferHeader{8, max(8, int(le.Uint16(b[2:]))), le.Uint32(b[4:]), ^uint32(0) >> (4 * (b[0] >> 4))}
	default:
		return h, false
	}
	return h, len(b) >= h.size
}

// A Transfer takes the UDP transfer headers off the datagrams of one stream.
// It learns their format, 1, 2, 3 or none, from the first datagram in which a
// packet starts. The zero value is ready to use.
type Transfer struct {
	format transferFormat
	last   uint32
}

// Unwrap returns the bytes of the recording that a datagram carries, to be fed to
// a [Scanner]. After a loss they come beside an error that matches
// [tmtc.ErrSequence]; end the scanner's stream first, so that it joins nothing
// across the gap. With any other error there are none.
func (t *Transfer) Unwrap(datagram []byte) ([]byte, error) {
	if t.format == 0 {
		return t.begin(datagram)
	}
	h, ok := t.format.parse(datagram)
	if !ok {
		return nil, errTransfer
	}
	step := (h.sequence - t.last) & h.mask
	switch t.last = h.sequence; {
	case h.mask == 0 || step == 1:
		return datagram[h.size:], nil
	case step == 0:
		return nil, errTransferRepeated
	}
	return datagram[h.size:], errTransferLost
}

func (t *Transfer) begin(datagram []byte) ([]byte, error) {
	for f := format1; f <= noHeader; f++ {
		if h, ok := f.parse(datagram); ok && h.first <= len(datagram) {
			if _, bad := checkHeader(datagram[h.first:], maxMaxLen, maxMaxLen); bad.err == nil {
				t.format, t.last = f, h.sequence
				return datagram[h.size:], nil
			}
		}
	}
	return nil, errTransferStart
}
