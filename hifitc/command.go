package hifitc

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errNotCommand = errs.New(tmtc.ErrUnknown, "hifitc: packet is not a telecommand to APID 1024")
	errPrimary    = errs.New(tmtc.ErrValue, "hifitc: packet version, secondary header flag or sequence flags are wrong")
	errTestData   = errs.New(tmtc.ErrLength, "hifitc: connection test or its report carries data")
)

// A Command is a decoded telecommand. Its slices share the bytes that it was
// parsed from.
type Command struct {
	Packet pus.Packet
	Header Header
	Op     Opcode // zero if the table names no command, or two, that fit

	Function Function // of service 8
	Range    Range    // of service 6

	// Data is the words of a load or the parameters of a function. For a service
	// that this package does not know, it is all the application data.
	Data []byte

	def *definition
}

// Args yields the parameters of a named function command, but for the fixed ones.
func (t Command) Args(yield func(Arg) bool) {
	if t.def != nil {
		t.def.values(t.Data, func(p *Param, v uint64) bool { return p.Fixed || yield(Arg{p.Name, v}) })
	}
}

// ParseCommand decodes the command at the front of b, and returns its size n.
// If b is too short, the error matches [tmtc.ErrShort] and n is the least size
// needed. Beside any other error, t holds what could be read.
func (c Config) ParseCommand(b []byte) (t Command, n int, err error) {
	t.Packet, n, err = pus.Herschel().Parse(b)
	if t.Packet.Bytes() == nil {
		return t, n, err
	}
	// The packet's own fault comes first, but does not stop the decoding.
	if inner := c.decodeCommand(&t); err == nil {
		err = inner
	}
	return t, n, err
}

func (c Config) decodeCommand(t *Command) (err error) {
	h := t.Packet.Header()
	t.Header = Header{uint8(h.Primary.Count >> 11), uint16(h.Primary.Count & MaxCount), h.Ack}
	switch err = c.Check(); {
	case err != nil:
		return err
	case h.Primary.Type != ccsds.Telecommand || h.Primary.APID != CommandAPID:
		return errNotCommand
	case h.Version == 0 || h.Primary.Version != 0 || h.Primary.Segment != ccsds.Whole:
		return errPrimary
	}
	b := t.Packet.Data()
	switch kindOf(h.Service, h.Subtype) {
	case 6<<8 | 2:
		return c.decodeLoad(t, b)
	case 6<<8 | 5, 6<<8 | 9:
		if t.Op = OpDumpMemory; h.Subtype == 9 {
			t.Op = OpCheckMemory
		}
		if t.Range, b, err = parseRange(b, c.countLen()); err == nil && len(b) > 0 {
			err = errMemoryLen
		}
	case 8<<8 | 4:
		if t.Function, t.Data, err = parseFunction(b); err == nil {
			t.Op = c.Table.identify(t.Function, t.Data)
			t.def = c.Table.lookup(t.Op)
		}
	case 17<<8 | 1:
		if t.Op = OpConnectionTest; len(b) > 0 {
			err = errTestData
		}
	default:
		t.Data = b
	}
	return err
}

func (c Config) decodeLoad(t *Command, b []byte) (err error) {
	t.Op = OpLoadMemory
	if t.Range, b, err = parseRange(b, 2); err != nil {
		return err
	}
	if t.Range.Memory == PRAM {
		t.Op = OpLoadPRAM
	}
	if t.Range.Count > 0xff {
		return errLoadSpare
	}
	t.Data, _, err = c.parseData(t.Range, b)
	return err
}
