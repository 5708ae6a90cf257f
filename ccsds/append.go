package ccsds

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errVersionRange = errs.New(tmtc.ErrValue, "ccsds: version does not fit 3 bits")
	errTypeRange    = errs.New(tmtc.ErrValue, "ccsds: type is neither telemetry nor telecommand")
	errAPIDRange    = errs.New(tmtc.ErrValue, "ccsds: APID does not fit 11 bits")
	errSegmentRange = errs.New(tmtc.ErrValue, "ccsds: segment flags do not fit 2 bits")
	errCountRange   = errs.New(tmtc.ErrValue, "ccsds: count does not fit 14 bits")
	errDataLen      = errs.New(tmtc.ErrLength, "ccsds: data field must hold 1 to 65536 bytes")
)

// Append appends a packet with header h and the given data field to dst. It
// refuses a value that does not fit, and then returns dst as it was. The data
// must not overlap dst's spare capacity.
func Append(dst []byte, h Header, data []byte) ([]byte, error) {
	return appendPacket(dst, &h, data, (*Header).check, (*Header).append)
}

// appendPacket takes its steps as arguments because the inliner then budgets
// for each apart. All of Append lands in its caller, where the checks on
// constant fields fold away.
func appendPacket(dst []byte, h *Header, data []byte,
	check func(*Header, int) error, head func(*Header, []byte, int) []byte) (_ []byte, err error) {
	if err = check(h, len(data)); err == nil {
		dst = append(head(h, dst, len(data)), data...)
	}
	return dst, err
}

// AppendHeader appends only the header of a packet whose data field will be
// dataLen bytes, for a caller that builds the data in place behind it. It
// refuses what [Append] refuses.
func AppendHeader(dst []byte, h Header, dataLen int) ([]byte, error) {
	if err := h.check(dataLen); err != nil {
		return dst, err
	}
	return h.append(dst, dataLen), nil
}

// AppendIdle appends an idle packet of size bytes in all, from [MinLen] to
// [MaxLen], whose data is the mission's fill byte.
func AppendIdle(dst []byte, size int, fill byte) ([]byte, error) {
	dst, err := AppendHeader(dst, Header{APID: IdleAPID}, size-HeaderLen)
	if err != nil {
		return dst, err
	}
	for range size - HeaderLen {
		dst = append(dst, fill)
	}
	return dst, nil
}

func (h *Header) check(dataLen int) error {
	switch {
	case h.Version > maxVersion:
		return errVersionRange
	case h.Type > Telecommand:
		return errTypeRange
	case h.APID > IdleAPID:
		return errAPIDRange
	case h.Segment > Continuation:
		return errSegmentRange
	case h.Count > MaxCount:
		return errCountRange
	case uint(dataLen-1) >= MaxLen-HeaderLen:
		return errDataLen
	}
	return nil
}

// bits returns the header's first two words.
func (h *Header) bits() uint32 {
	w := (uint32(h.Version)<<1+uint32(h.Type))<<(16+typeShift) | uint32(h.APID)<<16 |
		(uint32(h.Segment)^3)<<segmentShift | uint32(h.Count)
	if h.Secondary {
		w |= secondaryBit << 16
	}
	return w
}

func (h *Header) append(dst []byte, dataLen int) []byte {
	return binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint32(dst, h.bits()), uint16(dataLen-1))
}
