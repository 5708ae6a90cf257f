package hifiplan

import (
	"cmp"
	"errors"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

// DefaultAck is what a telecommand asks for unless it is told otherwise.
const DefaultAck = pus.AckAcceptance | pus.AckCompletion

// ParseAck reads the value of the key ack: a list of names, or a number.
func ParseAck(s string) (pus.Ack, error) {
	if a, ok := pus.LookupAck(s); ok {
		return a, nil
	}
	if v, err := args.ParseUint(s, 4); err == nil {
		return pus.Ack(v), nil
	}
	return 0, errors.New("is not 0 to 15, none, or a list of acceptance, start, progress and completion")
}

// parseMemory reads a memory's name or number.
func parseMemory(s string) (hifitc.Memory, error) {
	if m, ok := hifitc.LookupMemory(s); ok {
		return m, nil
	}
	if v, err := args.ParseUint(s, 8); err == nil {
		return hifitc.Memory(v), nil
	}
	return 0, errors.New("is not pram, dram, lcu, boot-dram or a number up to 255")
}

// Encode returns the packet of a command that is given in the words of a plan, as
// in Encode(c, h, "force-boot", "partition=1"). Unlike a plan it has no defaults:
// each of the command's keys is needed. The name "function" takes any TC(8,4) by
// the keys function, activity, sid and data.
func Encode(c hifitc.Config, h hifitc.Header, name string, arguments ...string) ([]byte, error) {
	a := args.Parse(arguments)
	var encode encoder
	var err error
	if op, ok := hifitc.LookupOpcode(name); ok {
		encode, err = readCommand(c, op, a)
	} else if text.SameName(name, functionWord) {
		encode = readFunction(c, a)
	} else {
		err = errs.New(tmtc.ErrUnknown, "hifiplan: no command is named "+text.Quote(name))
	}
	if err = cmp.Or(err, a.Err()); err != nil {
		return nil, err
	}
	return encode(h)
}

const functionWord = "function"

// An encoder returns the packet of a command whose keys have been read.
type encoder func(hifitc.Header) ([]byte, error)

// readFunction reads a TC(8,4) that is given by its numbers.
func readFunction(c hifitc.Config, a *args.Args) encoder {
	f := hifitc.Function{ID: uint8(a.Uint("function", 8)), Activity: uint8(a.Uint("activity", 8)), SID: uint16(a.UintOr("sid", 16, 0))}
	data := a.BytesOr("data", nil)
	return func(h hifitc.Header) ([]byte, error) { return c.AppendFunction(nil, h, f, data) }
}

// readCommand reads the keys of op. Its error says that c.Table does not define op;
// what is wrong with the keys is left in a.
func readCommand(c hifitc.Config, op hifitc.Opcode, a *args.Args) (encoder, error) {
	switch op {
	case hifitc.OpLoadPRAM, hifitc.OpLoadMemory:
		memory := hifitc.PRAM
		if op == hifitc.OpLoadMemory {
			memory = args.Get(a, "memory", parseMemory)
		}
		start, data := uint32(a.Uint("start", 24)), a.Bytes("data")
		return func(h hifitc.Header) ([]byte, error) { return c.AppendLoad(nil, h, memory, start, data) }, nil
	case hifitc.OpDumpMemory, hifitc.OpCheckMemory:
		r := hifitc.Range{Memory: args.Get(a, "memory", parseMemory), Address: uint32(a.Uint("start", 24)), Count: uint32(a.Uint("words", 32))}
		if op == hifitc.OpDumpMemory {
			return func(h hifitc.Header) ([]byte, error) { return c.AppendDump(nil, h, r) }, nil
		}
		return func(h hifitc.Header) ([]byte, error) { return c.AppendCheck(nil, h, r) }, nil
	case hifitc.OpConnectionTest:
		return func(h hifitc.Header) ([]byte, error) { return c.Append(nil, h, op) }, nil
	}
	_, params, err := c.Table.Lookup(op, nil)
	if err != nil {
		return nil, err
	}
	var values []hifitc.Arg
	for _, p := range params {
		if !p.Fixed {
			values = append(values, hifitc.Arg{Name: p.Name, Value: a.Uint(p.Name, p.Bits)})
		}
	}
	return func(h hifitc.Header) ([]byte, error) { return c.Append(nil, h, op, values...) }, nil
}
