// Package itf reads and writes the Instrument Transfer Frame, the envelope of
// everything on the serial link between the Lunar Reconnaissance Orbiter and its
// LAMP spectrograph: time messages, telecommands and low-speed telemetry.
//
//	 0    1    2    3      4          5      6   7
//	+----+----+----+------+----------+----------+------
//	| fe | fa | 30 | type | checksum |  length  | data
//	+----+----+----+------+----------+----------+------
//
// The checksum is the XOR of the length and the data. The format is that of
// appendix C of the Software Users Manual for the LRO-LAMP Instrument
// (11239-LAMP_SUM-01). Packages lampcmd and lamptm read what the frames carry.
package itf

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

const (
	// HeaderLen is the size of a frame without its data.
	HeaderLen = 7
	// MaxLen is the size of the largest frame: telemetry with a memory dump.
	MaxLen = 280
)

const (
	syncWord = "\xfe\xfa\x30"

	offType     = 3
	offChecksum = 4
	offLength   = 5

	maxTelemetry = MaxLen - HeaderLen // table 24
	maxCommand   = 144                // a full memory load
)

// The faults of a frame. The instrument has an error code for each.
var (
	// ErrSync1 means that the first sync byte is wrong.
	ErrSync1 = errs.New(tmtc.ErrSync, "itf: no sync word: first byte is not 0xfe")
	// ErrSync2 means that the second sync byte is wrong.
	ErrSync2 = errs.New(tmtc.ErrSync, "itf: no sync word: second byte is not 0xfa")
	// ErrSync3 means that the third sync byte is wrong.
	ErrSync3 = errs.New(tmtc.ErrSync, "itf: no sync word: third byte is not 0x30")
	// ErrType means that the type is none of the three.
	ErrType = errs.New(tmtc.ErrUnknown, "itf: frame type is not time, command or telemetry")
	// ErrTooLarge means that the data is longer than any message of its type.
	ErrTooLarge = errs.New(tmtc.ErrLength, "itf: length is too large for the frame type")
	// ErrCut means that the frame stops before its end.
	ErrCut = errs.New(tmtc.ErrShort, "itf: frame is cut short")
	// ErrChecksum means that the frame's checksum is wrong.
	ErrChecksum = errs.New(tmtc.ErrChecksum, "itf: frame checksum does not match")
)

// A Type says what a frame carries.
type Type uint8

// The frame types.
const (
	TypeTime      Type = 0x01 // a [TimeMessage], to the instrument
	TypeCommand   Type = 0x02 // a telecommand, to the instrument
	TypeTelemetry Type = 0x04 // housekeeping and perhaps a memory dump, from it
)

var typeNames = [...]string{TypeTime: "time", TypeCommand: "command", TypeTelemetry: "telemetry"}

// String returns "time", "command" or "telemetry".
func (t Type) String() string { return enum.Name(typeNames[:], "type", t) }

// maxData returns the most data that a frame of type t holds, or 0 for an
// unknown type. The instrument reads time messages and commands with one
// receiver and judges a time message's size later, so they share a limit.
func (t Type) maxData() int {
	switch t {
	case TypeTime, TypeCommand:
		return maxCommand
	case TypeTelemetry:
		return maxTelemetry
	}
	return 0
}

// A Frame is a view of one frame. It is valid while the bytes it was parsed
// from are unchanged. The zero Frame has no type and no bytes.
type Frame struct{ b []byte }

// Parse reads the frame at the start of b and returns it with its size.
//
// It reports a fault as soon as b is long enough to show it, and otherwise
// [ErrCut], with n the least size needed. If only the checksum is wrong, it
// returns the frame and its size along with [ErrChecksum]. After any other
// error n is 0.
//
// Telemetry holds at most 273 bytes of data, and the other types 144.
func Parse(b []byte) (f Frame, n int, err error) {
	if len(b) < HeaderLen || string(b[:offType]) != syncWord {
		n, err = badHeader(b)
		return Frame{}, n, err
	}
	limit, size := Type(b[offType]).maxData(), dataLen(b)
	n = HeaderLen + size
	switch {
	case limit == 0:
		return Frame{}, 0, ErrType
	case size > limit:
		return Frame{}, 0, ErrTooLarge
	case len(b) < n:
		return Frame{}, n, ErrCut
	case crc.XOR(b[offLength:n]) != b[offChecksum]:
		err = ErrChecksum
	}
	return Frame{b[:n:n]}, n, err
}

// badHeader names the fault of a header that is short or has no sync word.
func badHeader(b []byte) (n int, err error) {
	switch {
	case len(b) > 0 && b[0] != syncWord[0]:
		return 0, ErrSync1
	case len(b) > 1 && b[1] != syncWord[1]:
		return 0, ErrSync2
	case len(b) > 2 && b[2] != syncWord[2]:
		return 0, ErrSync3
	case len(b) > offType && Type(b[offType]).maxData() == 0:
		return 0, ErrType
	}
	return HeaderLen, ErrCut
}

func dataLen(header []byte) int { return int(binary.BigEndian.Uint16(header[offLength:])) }

// Type returns the frame's type.
func (f Frame) Type() Type {
	if len(f.b) < HeaderLen {
		return 0
	}
	return Type(f.b[offType])
}

// Data returns what the frame carries.
func (f Frame) Data() []byte {
	if len(f.b) < HeaderLen {
		return nil
	}
	return f.b[HeaderLen:]
}

// Bytes returns the whole frame.
func (f Frame) Bytes() []byte { return f.b }

// Append appends a frame of type t that carries data. On error it returns dst
// as it was.
func Append(dst []byte, t Type, data []byte) ([]byte, error) {
	switch limit := t.maxData(); {
	case limit == 0:
		return dst, ErrType
	case len(data) > limit:
		return dst, ErrTooLarge
	}
	hi, lo := byte(len(data)>>8), byte(len(data))
	dst = append(dst, syncWord[0], syncWord[1], syncWord[2], byte(t), hi^lo^crc.XOR(data), hi, lo)
	return append(dst, data...), nil
}
