package hifitc

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errNotFunction = errs.New(tmtc.ErrUnknown, "hifitc: not a function command; memory commands have AppendLoad, AppendDump and AppendCheck")
	errTestArgs    = errs.New(tmtc.ErrUnknown, "hifitc: HIFI_connection_test takes no arguments")
	errFunctionLen = errs.New(tmtc.ErrLength, "hifitc: function packet is too short for its function, activity and structure ids")
)

// Append appends a function command or the connection test. Each parameter that
// is not fixed needs exactly one argument. On error dst is returned as it was.
func (c Config) Append(dst []byte, h Header, cmd Opcode, args ...Arg) ([]byte, error) {
	switch {
	case cmd == OpConnectionTest && len(args) > 0:
		return dst, errTestArgs
	case cmd == OpConnectionTest:
		return c.appendPacket(dst, h, 17, 1)
	case !cmd.isFunction():
		return dst, errNotFunction
	}
	d := c.Table.lookup(cmd)
	if d.errIncomplete != nil {
		return dst, d.errIncomplete
	}
	var buf [maxParamBits / 8]byte
	at, used := 0, 0
	for i, p := range d.params {
		if !p.Fixed {
			j := argIndex(args, used, p.Name)
			if j < 0 {
				return dst, d.errMissing[i]
			}
			p.Value = args[j].Value
			used++
		}
		if (ccsds.Field{Offset: at, Width: p.Bits}).PutUint(buf[:], p.Value) != nil {
			return dst, d.errBig[i]
		}
		at += p.Bits
	}
	if used != len(args) {
		return dst, d.errExtra
	}
	return c.AppendFunction(dst, h, d.function, buf[:d.size])
}

// argIndex finds an argument, starting where it is if they are in order.
func argIndex(args []Arg, first int, name string) int {
	for i := range args {
		if j := (first + i) % len(args); sameName(args[j].Name, name) {
			return j
		}
	}
	return -1
}

// AppendFunction appends a TC(8,4) from its numbers, for a command that has no
// name here. The parameters must be whole 16-bit words.
func (c Config) AppendFunction(dst []byte, h Header, f Function, params []byte) ([]byte, error) {
	var head [functionLen]byte
	return c.appendPacket(dst, h, 8, 4, f.append(head[:0]), params)
}

func (f Function) append(b []byte) []byte {
	return binary.BigEndian.AppendUint16(append(b, f.ID, f.Activity), f.SID)
}

func parseFunction(b []byte) (f Function, params []byte, err error) {
	if len(b) < functionLen {
		return f, nil, errFunctionLen
	}
	return Function{b[0], b[1], binary.BigEndian.Uint16(b[2:])}, b[functionLen:], nil
}

// values yields each parameter with what it holds in b, which has d.size bytes.
func (d *definition) values(b []byte, yield func(*Param, uint64) bool) {
	at := 0
	for i := range d.params {
		p := &d.params[i]
		v, _ := ccsds.Field{Offset: at, Width: p.Bits}.Uint(b)
		if at += p.Bits; !yield(p, v) {
			return
		}
	}
}

func (d *definition) matches(f Function, params []byte) bool {
	ok := d.function == f && d.known == knowsAll && d.size == len(params)
	if ok {
		d.values(params, func(p *Param, v uint64) bool {
			ok = !p.Fixed || p.Value == v
			return ok
		})
	}
	return ok
}

// identify names a function command. If two definitions fit, it does not guess.
func (t *Table) identify(f Function, params []byte) (found Opcode) {
	for c := OpForceBoot; c < numCommands; c++ {
		if !t.lookup(c).matches(f, params) {
			continue
		}
		if narrows := found == OpCopyMemory && (c == OpCopyMemToHigh || c == OpCopyMemToLow); found != 0 && !narrows {
			return 0
		}
		found = c
	}
	return found
}
