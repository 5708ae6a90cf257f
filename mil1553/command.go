package mil1553

import (
	"strconv"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// MaxWords is the most data words in a message.
const MaxWords = 32

var (
	errAddress           = errs.New(tmtc.ErrValue, "mil1553: terminal address must be 0 to 31")
	errSubaddress        = errs.New(tmtc.ErrValue, "mil1553: subaddress must be 0 to 31")
	errCount             = errs.New(tmtc.ErrValue, "mil1553: word count must be 1 to 32")
	errModeCode          = errs.New(tmtc.ErrValue, "mil1553: mode code must be 0 to 31")
	errModeCount         = errs.New(tmtc.ErrValue, "mil1553: subaddresses 0 and 31 take a mode code, not a word count")
	errDataMode          = errs.New(tmtc.ErrValue, "mil1553: a mode code needs subaddress 0 or 31")
	errBroadcastTransmit = errs.New(tmtc.ErrValue, "mil1553: the broadcast address cannot be told to transmit data")
	errModeDirection     = errs.New(tmtc.ErrValue, "mil1553: mode code has the wrong T/R bit")
	errModeBroadcast     = errs.New(tmtc.ErrValue, "mil1553: mode code may not be broadcast")
)

// Address is a remote terminal's address, 0 to 30, or Broadcast.
type Address uint8

// Broadcast addresses every terminal. None of them answers.
const Broadcast Address = 31

// Subaddress picks a terminal's buffer, 1 to 30. Both 0 and 31 mark a mode command.
type Subaddress uint8

// A Command is a command word:
//
//	15..11 address | 10 T/R | 9..5 subaddress | 4..0 word count or mode code
type Command struct {
	Address    Address
	Transmit   bool // the T/R bit: the terminal transmits
	Subaddress Subaddress
	Count      uint8    // data words, 1 to 32; 0 in a mode command
	Mode       ModeCode // 0 except in a mode command
}

// ParseCommand splits a command word. Every word has a reading; [Command.Check]
// tells whether the standard allows it.
func ParseCommand(w uint16) Command {
	c := Command{Address: Address(w >> 11), Transmit: w>>10&1 != 0, Subaddress: Subaddress(w >> 5 & 31)}
	if c.IsMode() {
		c.Mode = ModeCode(w & 31)
	} else {
		c.Count = uint8(w-1)&31 + 1
	}
	return c
}

// IsMode reports whether c is a mode command.
func (c Command) IsMode() bool { return c.Subaddress == 0 || c.Subaddress == 31 }

// DataWords is the number of data words in c's message.
func (c Command) DataWords() int {
	switch {
	case !c.IsMode():
		return int(c.Count)
	case c.Mode.HasData():
		return 1
	}
	return 0
}

// Word returns the command word. It refuses only fields that do not fit, so a
// test rig can build the illegal commands that [Command.Check] refuses.
func (c Command) Word() (uint16, error) {
	switch mode := c.IsMode(); {
	case c.Address > 31:
		return 0, errAddress
	case c.Subaddress > 31:
		return 0, errSubaddress
	case mode && c.Mode > 31:
		return 0, errModeCode
	case mode && c.Count != 0:
		return 0, errModeCount
	case !mode && c.Mode != 0:
		return 0, errDataMode
	case !mode && (c.Count < 1 || c.Count > MaxWords):
		return 0, errCount
	}
	return c.word(), nil
}

func (c Command) word() uint16 {
	w := uint16(c.Address)<<11 | uint16(c.Subaddress)<<5 | uint16(c.Count&31) | uint16(c.Mode)
	if c.Transmit {
		w |= 1 << 10
	}
	return w
}

// Check reports whether c fits a word and the standard allows it. Reserved
// mode codes pass where their T/R bit fits one of the formats.
func (c Command) Check() error {
	if _, err := c.Word(); err != nil {
		return err
	}
	return c.legal()
}

func (c Command) legal() error {
	switch mode, all := c.IsMode(), c.Address == Broadcast; {
	case mode && !c.Mode.allows(c.Transmit):
		return errModeDirection
	case mode && all && !c.Mode.MayBroadcast():
		return errModeBroadcast
	case all && c.Transmit && c.DataWords() > 0:
		return errBroadcastTransmit
	}
	return nil
}

// String gives address, direction, subaddress and count in the form of bus
// analysers, as in "5-R-11-32" or "5-T-0-transmit-status".
func (c Command) String() string {
	direction, last := "-R-", strconv.Itoa(int(c.Count))
	if c.Transmit {
		direction = "-T-"
	}
	if c.IsMode() {
		last = c.Mode.String()
	}
	return strconv.Itoa(int(c.Address)) + direction + strconv.Itoa(int(c.Subaddress)) + "-" + last
}
