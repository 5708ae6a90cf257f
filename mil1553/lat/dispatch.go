package lat

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
)

// Why a well-formed command is refused. A bad checksum matches [tmtc.ErrChecksum].
var (
	ErrUnknownAPID     = errs.New(tmtc.ErrUnknown, "lat: unknown APID")
	ErrUnknownFunction = errs.New(tmtc.ErrUnknown, "lat: unknown function code for the APID")
	ErrDataLen         = errs.New(tmtc.ErrLength, "lat: payload has the wrong size for the command")
)

const anyLen = -1

func checkLen(data []byte, want int) error {
	if want >= 0 && len(data) != want {
		return ErrDataLen
	}
	return nil
}

// A Dispatcher routes commands by APID and function code. The zero value knows
// none. Once its handlers are set, many goroutines may dispatch at once.
type Dispatcher struct {
	handlers map[Opcode]handler
	apids    map[ccsds.APID]bool
}

type handler struct {
	dataLen int
	f       func(Command) error
}

// Handle sets the handler for op, in place of any earlier one. The payload
// must have the size that [Opcode.DataLen] gives, if it gives one. A nil f
// accepts the command and does nothing.
func (d *Dispatcher) Handle(op Opcode, f func(Command) error) {
	n, known := op.DataLen()
	if !known {
		n = anyLen
	}
	d.HandleLen(op, n, f)
}

// HandleLen is Handle for a payload of dataLen bytes, or of any size if that is negative.
func (d *Dispatcher) HandleLen(op Opcode, dataLen int, f func(Command) error) {
	if d.handlers == nil {
		d.handlers, d.apids = map[Opcode]handler{}, map[ccsds.APID]bool{}
	}
	d.handlers[op], d.apids[op.APID()] = handler{dataLen, f}, true
}

// Dispatch calls the handler for a packet and returns its error. It first
// refuses, in this order, what [Parse] refuses (such as a bad checksum),
// [ErrUnknownAPID], [ErrUnknownFunction] and [ErrDataLen].
func (d *Dispatcher) Dispatch(p ccsds.Packet) error {
	c, _, err := Parse(p.Bytes())
	if err != nil {
		return err
	}
	h, ok := d.handlers[c.Opcode()]
	switch {
	case !ok && !d.apids[p.APID()]:
		return ErrUnknownAPID
	case !ok:
		return ErrUnknownFunction
	}
	if err := checkLen(c.Data(), h.dataLen); err != nil || h.f == nil {
		return err
	}
	return h.f(c)
}
