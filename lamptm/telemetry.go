package lamptm

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/itf"
)

const (
	fillerLen = 3
	plainLen  = fillerLen + HousekeepingLen
	fullLen   = plainLen + DumpLen
)

var errTelemetryLen = errs.New(tmtc.ErrLength, "lamptm: telemetry is neither 125 nor 273 bytes")

// Telemetry is the data of a frame of [itf.TypeTelemetry] (table 24).
type Telemetry struct {
	Filler       [3]byte // the instrument sends zeros
	Housekeeping Housekeeping
	HasDump      bool
	Dump         Dump // meaningful only if HasDump
}

// Packets returns the packets in the data of a telemetry frame, as parts of it,
// without looking inside them. dump is empty if there is none.
//
// If data has neither of the two right sizes, Packets returns an error along
// with the housekeeping packet, if that much is there.
func Packets(data []byte) (housekeeping, dump []byte, err error) {
	switch {
	case len(data) < plainLen:
		return nil, nil, errTelemetryLen
	case len(data) == fullLen:
		dump = data[plainLen:]
	case len(data) != plainLen:
		err = errTelemetryLen
	}
	return data[fillerLen:plainLen:plainLen], dump, err
}

// UnmarshalBinary reads the data of a telemetry frame. If only the housekeeping
// checksum is wrong it still fills t, and the error matches [tmtc.ErrChecksum].
// To save what is readable after any other error, use [Packets].
func (t *Telemetry) UnmarshalBinary(data []byte) error {
	housekeeping, dump, err := Packets(data)
	if err != nil {
		return err
	}
	t.Filler, t.HasDump = [fillerLen]byte(data), dump != nil
	if t.HasDump {
		if err := t.Dump.UnmarshalBinary(dump); err != nil {
			t.HasDump = false
			return err
		}
	}
	return t.Housekeeping.UnmarshalBinary(housekeeping)
}

// AppendBinary appends the data of a telemetry frame. On error it returns dst as
// it was.
func (t *Telemetry) AppendBinary(dst []byte) ([]byte, error) {
	var buf [fullLen]byte
	data, err := t.encode(&buf)
	if err != nil {
		return dst, err
	}
	return append(dst, data...), nil
}

// AppendFrame appends the telemetry in its frame. On error it returns dst as it
// was.
func (t *Telemetry) AppendFrame(dst []byte) ([]byte, error) {
	var buf [fullLen]byte
	data, err := t.encode(&buf)
	if err != nil {
		return dst, err
	}
	return itf.Append(dst, itf.TypeTelemetry, data)
}

func (t *Telemetry) encode(buf *[fullLen]byte) ([]byte, error) {
	data, err := t.Housekeeping.AppendBinary(append(buf[:0], t.Filler[:]...))
	if err != nil || !t.HasDump {
		return data, err
	}
	return t.Dump.AppendBinary(data)
}
