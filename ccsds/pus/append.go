package pus

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errNoVersion  = errs.New(tmtc.ErrConfig, "pus: neither the header nor the profile sets the PUS version")
	errBigVersion = errs.New(tmtc.ErrValue, "pus: PUS version does not fit 4 bits")
	errIdle       = errs.New(tmtc.ErrValue, "pus: the idle APID cannot carry a PUS packet")
	errAck        = errs.New(tmtc.ErrValue, "pus: ack flags do not fit 4 bits, or are set on telemetry")
	errTimeStatus = errs.New(tmtc.ErrValue, "pus: time status does not fit 4 bits, or is set on a telecommand")
	errCounter    = errs.New(tmtc.ErrValue, "pus: counter does not fit the field that the profile gives it")
	errID         = errs.New(tmtc.ErrValue, "pus: source or destination id does not fit the field that the profile gives it")
	errTime       = errs.New(tmtc.ErrLength, "pus: time is not of the size that the profile gives it")
)

// Append appends a packet to dst. Its data is the parts one after the other, and
// must not overlap dst's spare capacity. Spare bytes are zero.
//
// Append refuses a value that does not fit, or for which the profile has no
// field, and a packet that c.Parse would refuse. It then returns dst as it was.
func (c Config) Append(dst []byte, h Header, data ...[]byte) ([]byte, error) {
	if err := c.Check(); err != nil {
		return dst, err
	}
	if h.Version == 0 {
		h.Version = c.Version
	}
	l, telemetry := &c.TC, h.Primary.Type == ccsds.Telemetry
	if telemetry {
		l = &c.TM
	}
	s := c.shape(l, telemetry, h.Version)
	if err := h.check(s, telemetry); err != nil {
		return dst, err
	}
	n := s.get(atData) + s.get(trailerLen)
	for _, part := range data {
		n = min(n+min(len(part), ccsds.MaxLen), ccsds.MaxLen+2) // too long either way, and no overflow
	}
	if err := c.admits(l, h.Version, n); err != nil {
		return dst, err
	}
	h.Primary.Secondary = true
	b, err := ccsds.AppendHeader(dst, h.Primary, n-ccsds.HeaderLen)
	if err != nil {
		return dst, err
	}
	var spare [maxSpareLen]byte
	b = append(b, h.Version.Number()<<4|uint8(h.Ack)|h.TimeStatus, h.Service, h.Subtype)
	b = appendUint(b, uint32(h.Counter), s.get(atID)-offCounter)
	b = appendUint(b, h.ID, s.get(atIDEnd)-s.get(atID))
	b = append(b, spare[:s.get(atTime)-s.get(atIDEnd)]...)
	b = append(b, h.Time...)
	b = append(b, spare[:l.SpareLen]...)
	for _, part := range data {
		b = append(b, part...)
	}
	switch l.Checksum {
	case CRC, Unchecked:
		b = binary.BigEndian.AppendUint16(b, crc.CCITT(b[len(dst):]))
	case ISO:
		b = binary.BigEndian.AppendUint16(b, crc.ISO(b[len(dst):]))
	}
	return b, nil
}

func (h *Header) check(s shape, telemetry bool) error {
	switch {
	case h.Version == 0:
		return errNoVersion
	case h.Version > Version0:
		return errBigVersion
	case h.Primary.APID == ccsds.IdleAPID:
		return errIdle
	case h.Ack > ackAll || telemetry && h.Ack != 0:
		return errAck
	case h.TimeStatus > 15 || !telemetry && h.TimeStatus != 0:
		return errTimeStatus
	case !fits(uint32(h.Counter), s.get(atID)-offCounter):
		return errCounter
	case !fits(h.ID, s.get(atIDEnd)-s.get(atID)):
		return errID
	case len(h.Time) != s.get(atTimeEnd)-s.get(atTime):
		return errTime
	}
	return nil
}

func fits(v uint32, size int) bool { return uint64(v)>>(8*size) == 0 }

func appendUint(b []byte, v uint32, size int) []byte {
	for i := size - 1; i >= 0; i-- {
		b = append(b, byte(v>>(8*i)))
	}
	return b
}
