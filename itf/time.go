package itf

import (
	"encoding/binary"
	"strconv"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

// TimeMessageLen is the size of the data of a time frame.
const TimeMessageLen = 7

// The faults of a time message. The instrument has an error code for each.
var (
	// ErrTimeShort means that a time message has fewer than 7 bytes.
	ErrTimeShort = errs.New(tmtc.ErrLength, "itf: time message is shorter than 7 bytes")
	// ErrTimeLong means that a time message has more than 7 bytes.
	ErrTimeLong = errs.New(tmtc.ErrLength, "itf: time message is longer than 7 bytes")
)

// A Time is the spacecraft's mission elapsed time, as it stands in time
// messages, telemetry packets and science files.
type Time struct {
	Seconds uint32
	// Fraction is the part of a second. The manual gives it no unit; Duration
	// and String assume the usual one, 1/65536 s.
	Fraction uint16
}

// Duration returns the time since the clock's epoch.
func (t Time) Duration() time.Duration {
	return time.Duration(t.Seconds)*time.Second + time.Duration(t.Fraction)*time.Second>>16
}

// String gives seconds to five places, which tells all fractions apart.
func (t Time) String() string {
	return strconv.FormatFloat(float64(t.Seconds)+float64(t.Fraction)/(1<<16), 'f', 5, 64)
}

// A DumpFlag is the spacecraft's flow control for memory dumps.
type DumpFlag uint8

// The values of a DumpFlag.
const (
	DumpAllowed DumpFlag = 0 // the instrument may add a dump packet to its next frame
	DumpHeld    DumpFlag = 1 // it must wait
)

var dumpNames = [...]string{"allowed", "held"}

// String returns "allowed" or "held".
func (d DumpFlag) String() string { return enum.Name(dumpNames[:], "dump", d) }

// A TimeMessage is the data of a frame of [TypeTime] (table 22). The spacecraft
// sends one each second.
type TimeMessage struct {
	Time Time // the time at the next one-second pulse
	Dump DumpFlag
}

// AppendBinary appends the message's seven bytes. It never fails.
func (m TimeMessage) AppendBinary(dst []byte) ([]byte, error) {
	dst = binary.BigEndian.AppendUint32(dst, m.Time.Seconds)
	dst = binary.BigEndian.AppendUint16(dst, m.Time.Fraction)
	return append(dst, byte(m.Dump)), nil
}

// AppendFrame appends the message in its frame. It never fails.
func (m TimeMessage) AppendFrame(dst []byte) ([]byte, error) {
	var buf [TimeMessageLen]byte
	data, _ := m.AppendBinary(buf[:0])
	return Append(dst, TypeTime, data)
}

// UnmarshalBinary reads the data of a time frame.
func (m *TimeMessage) UnmarshalBinary(b []byte) error {
	switch {
	case len(b) < TimeMessageLen:
		return ErrTimeShort
	case len(b) > TimeMessageLen:
		return ErrTimeLong
	}
	*m = TimeMessage{Time{binary.BigEndian.Uint32(b), binary.BigEndian.Uint16(b[4:])}, DumpFlag(b[6])}
	return nil
}
