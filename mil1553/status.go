package mil1553

import (
	"strconv"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

var errFlags = errs.New(tmtc.ErrValue, "mil1553: status flags do not fit 11 bits")

// Flags are the low 11 bits of a status word. Bits 7 to 5 are reserved, and kept.
type Flags uint16

// The status flags.
const (
	TerminalFlag       Flags = 1 << 0
	BusControlAccepted Flags = 1 << 1
	SubsystemFlag      Flags = 1 << 2
	Busy               Flags = 1 << 3
	BroadcastReceived  Flags = 1 << 4
	ServiceRequest     Flags = 1 << 8
	Instrumentation    Flags = 1 << 9
	MessageError       Flags = 1 << 10

	allFlags Flags = 1<<11 - 1
	declined       = Busy | MessageError // with these, a terminal may send its status and no data
)

var flagNames = [...]string{
	"terminal-flag", "bus-control-accepted", "subsystem-flag", "busy", "broadcast-received",
	8: "service-request", "instrumentation", "message-error",
}

// String lists the flags that are set.
func (f Flags) String() string { return enum.Flags(flagNames[:], f) }

// A Status is a status word:
//
//	15..11 address | 10..0 flags
type Status struct {
	Address Address
	Flags   Flags
}

// ParseStatus splits a status word.
func ParseStatus(w uint16) Status { return Status{Address(w >> 11), Flags(w) & allFlags} }

// Word returns the status word.
func (s Status) Word() (uint16, error) {
	switch {
	case s.Address > 31:
		return 0, errAddress
	case s.Flags > allFlags:
		return 0, errFlags
	}
	return s.word(), nil
}

func (s Status) word() uint16 { return uint16(s.Address)<<11 | uint16(s.Flags) }

// String gives the address and the flags, as in "5:busy".
func (s Status) String() string { return strconv.Itoa(int(s.Address)) + ":" + s.Flags.String() }
