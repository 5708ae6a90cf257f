package lampcmd

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var errArgRange = errs.New(tmtc.ErrValue, "lampcmd: argument does not fit its field")

// An Arg describes one numeric argument of a telecommand, for programs that
// handle commands by name. [Opcode.Args] lists them.
type Arg struct {
	name      string
	field     field
	off, size uint8 // in the message, in bytes
}

// field names a field of Command.
type field uint8

const (
	fieldConfirms field = iota + 1
	fieldDoor
	fieldMode
	fieldIndex
	fieldValue
	fieldSource
	fieldLevel
	fieldHeater
	fieldActuator
	fieldTests
	fieldRequest
	fieldMemory
	fieldAddress
	fieldLength
)

// Name returns the manual's name for the argument, in lower case.
func (a Arg) Name() string { return a.name }

// Max returns the largest number that fits the argument's field.
func (a Arg) Max() uint32 { return uint32(uint64(1)<<(8*a.size) - 1) }

// Get returns the argument's value in c.
func (a Arg) Get(c *Command) uint32 {
	switch a.field {
	case fieldConfirms:
		return uint32(c.Confirms)
	case fieldAddress:
		return c.Address
	case fieldLength:
		return c.Length
	}
	if p := c.byteField(a.field); p != nil {
		return uint32(*p)
	}
	return 0
}

// Set gives the argument a value in c. It refuses one above [Arg.Max].
func (a Arg) Set(c *Command, v uint32) error {
	if v > a.Max() {
		return errArgRange
	}
	c.set(a.field, v)
	return nil
}

// Names yields the argument's values that have names, with those names.
func (a Arg) Names(yield func(uint32, string) bool) {
	var names []string
	switch a.field {
	case fieldConfirms:
		for op := range Opcodes {
			if op.Critical() && !yield(uint32(op), op.String()) {
				return
			}
		}
	case fieldDoor:
		names = doorNames[:]
	case fieldMode:
		names = modeNames[:]
	case fieldSource:
		names = sourceNames[:]
	case fieldHeater:
		names = heaterNames[:]
	case fieldActuator:
		names = actuatorNames[:]
	case fieldRequest:
		names = requestNames[:]
	case fieldMemory:
		names = memoryNames[:]
	}
	for v, name := range names {
		if name != "" && !yield(uint32(v), name) {
			return
		}
	}
}

func (c *Command) set(f field, v uint32) {
	switch f {
	case fieldConfirms:
		c.Confirms = Opcode(v)
	case fieldAddress:
		c.Address = v
	case fieldLength:
		c.Length = v
	default:
		if p := c.byteField(f); p != nil {
			*p = uint8(v)
		}
	}
}

func (c *Command) byteField(f field) *uint8 {
	switch f {
	case fieldDoor:
		return (*uint8)(&c.Door)
	case fieldMode:
		return (*uint8)(&c.Mode)
	case fieldIndex:
		return &c.Index
	case fieldValue:
		return &c.Value
	case fieldSource:
		return (*uint8)(&c.Source)
	case fieldLevel:
		return &c.Level
	case fieldHeater:
		return (*uint8)(&c.Heater)
	case fieldActuator:
		return (*uint8)(&c.Actuator)
	case fieldTests:
		return (*uint8)(&c.Tests)
	case fieldRequest:
		return (*uint8)(&c.Request)
	case fieldMemory:
		return (*uint8)(&c.Memory)
	}
	return nil
}
