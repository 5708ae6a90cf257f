// Package hifiargs reads HIFI's telecommands from key=value arguments, so that the
// encoder and plans take the same words.
package hifiargs

import (
	"errors"

	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/args"
)

// DefaultAck is what a telecommand asks for unless it is told otherwise.
const DefaultAck = pus.AckAcceptance | pus.AckCompletion

// ParseAck reads ack flags, as names or as a number.
func ParseAck(s string) (pus.Ack, error) {
	if a, ok := pus.LookupAck(s); ok {
		return a, nil
	}
	if v, err := args.ParseUint(s, 4); err == nil {
		return pus.Ack(v), nil
	}
	return 0, errors.New("is not 0 to 15, none, or a list of acceptance, start, progress and completion")
}

// ParseMemory reads a memory's name or number.
func ParseMemory(s string) (hifitc.Memory, error) {
	if m, ok := hifitc.LookupMemory(s); ok {
		return m, nil
	}
	if v, err := args.ParseUint(s, 8); err == nil {
		return hifitc.Memory(v), nil
	}
	return 0, errors.New("is not pram, dram, lcu, boot-dram or a number up to 255")
}

// An Encode returns the packet of a command whose keys have been read.
type Encode func(hifitc.Header) ([]byte, error)

// Function reads a TC(8,4) that is given by its numbers.
func Function(c hifitc.Config, a *args.Args) Encode {
	f := hifitc.Function{ID: uint8(a.Uint("function", 8)), Activity: uint8(a.Uint("activity", 8)), SID: uint16(a.UintOr("sid", 16, 0))}
	data := a.BytesOr("data", nil)
	return func(h hifitc.Header) ([]byte, error) { return c.AppendFunction(nil, h, f, data) }
}

// Command reads the keys of op. Its error says that c.Table does not define op;
// what is wrong with the keys is left in a.
func Command(c hifitc.Config, op hifitc.Opcode, a *args.Args) (Encode, error) {
	switch op {
	case hifitc.OpLoadPRAM, hifitc.OpLoadMemory:
		memory := hifitc.PRAM
		if op == hifitc.OpLoadMemory {
			memory = args.Get(a, "memory", ParseMemory)
		}
		start, data := uint32(a.Uint("start", 24)), a.Bytes("data")
		return func(h hifitc.Header) ([]byte, error) { return c.AppendLoad(nil, h, memory, start, data) }, nil
	case hifitc.OpDumpMemory, hifitc.OpCheckMemory:
		r := hifitc.Range{Memory: args.Get(a, "memory", ParseMemory), Address: uint32(a.Uint("start", 24)), Count: uint32(a.Uint("words", 32))}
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
