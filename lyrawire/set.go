package lyrawire

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

// SetLen is the size of a housekeeping or status set with its checksum.
const SetLen = 4

var (
	errSetShort    = errs.New(tmtc.ErrShort, "lyrawire: input ends inside a housekeeping or status set")
	errSetLong     = errs.New(tmtc.ErrLength, "lyrawire: bytes follow the housekeeping or status set")
	errSetChecksum = errs.New(tmtc.ErrChecksum, "lyrawire: housekeeping or status checksum does not match")
	errSetReserved = errs.New(tmtc.ErrValue, "lyrawire: reserved field does not fit 2 bits")
	errSetAddress  = errs.New(tmtc.ErrValue, "lyrawire: housekeeping address does not fit 5 bits")
)

// A Set is one housekeeping reading or one status report (section 10.1.2).
//
//	byte 0    housekeeping:1 reserved:2 address:5
//	byte 1-2  value
//	byte 3    checksum
type Set struct {
	Housekeeping bool // if false, Value is a Status
	Reserved     uint8
	Address      uint8 // see Config.Channel
	Value        uint16
}

// Status returns the status bits, or false if s is a housekeeping reading.
func (s Set) Status() (Status, bool) {
	if s.Housekeeping {
		return 0, false
	}
	return Status(s.Value), true
}

// Channel returns the channel that s is a reading of, or false if s is a status
// report or its address names no channel.
func (c Config) Channel(s Set) (Channel, bool) {
	ch := Channel(s.Address) + Channel(bit(c.HKFromZero))
	if !s.Housekeeping || ch < 1 || ch > MaxChannel {
		return 0, false
	}
	return ch, true
}

// UnmarshalSet decodes exactly one set into s. If only the checksum fails, s is
// still filled.
func (c Config) UnmarshalSet(s *Set, b []byte) error {
	if err := c.sized(b, SetLen, &errSetShort, &errSetLong); err != nil {
		return err
	}
	*s = Set{b[0]>>7 != 0, b[0] >> 5 & 3, b[0] & 31, uint16(b[1])<<8 | uint16(b[2])}
	if c.Checksum.of(b[:3]) != b[3] {
		return errSetChecksum
	}
	return nil
}

// AppendSet appends s and its checksum to dst.
func (c Config) AppendSet(dst []byte, s Set) ([]byte, error) {
	switch {
	case c.Checksum.check() != nil:
		return dst, errChecksumKind
	case s.Reserved > 3:
		return dst, errSetReserved
	case s.Address > 31:
		return dst, errSetAddress
	}
	dst = append(dst, byte(bit(s.Housekeeping))<<7|s.Reserved<<5|s.Address, byte(s.Value>>8), byte(s.Value))
	return c.seal(dst, SetLen-1), nil
}

// UnmarshalBinary is [Config.UnmarshalSet] with an XOR checksum.
func (s *Set) UnmarshalBinary(b []byte) error { return Config{}.UnmarshalSet(s, b) }

// AppendBinary appends s to dst with an XOR checksum.
func (s Set) AppendBinary(dst []byte) ([]byte, error) { return Config{}.AppendSet(dst, s) }

// Status is the instrument's status bits, SB0 to SB15. It sends them after each
// telecommand.
type Status uint16

// The status bits. SB3 to SB5 are reserved.
const (
	Head1On Status = 1 << iota
	Head2On
	Head3On
	_
	_
	_
	ChecksumError // in the last telecommand, which must be sent again
	VFC1On
	VFC2On
	HKOn
	Cover1Open
	Cover1Closed
	Cover2Open
	Cover2Closed
	Cover3Open
	Cover3Closed
)

var statusNames = [16]string{
	"head1-on", "head2-on", "head3-on", "sb3", "sb4", "sb5", "checksum-error", "vfc1-on", "vfc2-on", "hk-on",
	"cover1-open", "cover1-closed", "cover2-open", "cover2-closed", "cover3-open", "cover3-closed",
}

// String returns the names of the bits that are set, joined by commas, or "none".
func (s Status) String() string {
	return enum.Flags(statusNames[:], s)
}
