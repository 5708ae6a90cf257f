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
	if !h.fits(len(data)) {
		return dst, h.misfit()
	}
	return append(h.append(dst, len(data)), data...), nil
}

// AppendHeader appends only the header of a packet whose data field will be
// dataLen bytes, for a caller that builds the data in place behind it. It
// refuses what [Append] refuses.
func AppendHeader(dst []byte, h Header, dataLen int) ([]byte, error) {
	if !h.fits(dataLen) {
		return dst, h.misfit()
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

// fits tests every field with one branch; misfit then finds which one failed.
func (h *Header) fits(dataLen int) bool {
	return uint(h.Version>>3|uint8(h.Type)>>1|uint8(h.Segment)>>2)|
		uint(uint16(h.APID)>>11|uint16(h.Count)>>14)|uint(dataLen-1)>>16 == 0
}

func (h Header) misfit() error {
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
	}
	return errDataLen
}

func (h *Header) append(dst []byte, dataLen int) []byte {
	id := uint16(h.Version)<<versionShift | uint16(h.Type)<<typeShift | uint16(h.APID)
	if h.Secondary {
		id |= secondaryBit
	}
	dst = binary.BigEndian.AppendUint32(dst, uint32(id)<<16|uint32(uint16(^h.Segment)<<segmentShift|uint16(h.Count)))
	return binary.BigEndian.AppendUint16(dst, uint16(dataLen-1))
}
