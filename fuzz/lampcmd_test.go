package fuzz

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/fsm/lamp/lampplan"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lampcmd"
)

// lampcmdSamples returns every command, once with small arguments and once with large.
func lampcmdSamples() (list []lampcmd.Command) {
	for op := range lampcmd.Opcodes {
		small, large := lampcmd.Command{Op: op}, lampcmd.Command{Op: op}
		for a := range op.Args {
			a.Set(&small, 1)
			for v := range a.Names {
				a.Set(&small, v)
				if v > 0 {
					break
				}
			}
			a.Set(&large, a.Max())
		}
		list = append(list, small, large)
	}
	// Blocks that end at a boundary, and one byte past it.
	for _, address := range []uint32{0x7e, 0x7f, 0x7ffe, 0x7fff} {
		list = append(list,
			lampcmd.Command{Op: lampcmd.OpLoadMemory, Memory: lampcmd.MemoryEEPROM1, Address: address, Length: 2},
			lampcmd.Command{Op: lampcmd.OpDumpMemory, Memory: lampcmd.MemoryData, Address: 0x8000 + address, Length: 2})
	}
	return list
}

func FuzzLampcmdMessage(f *testing.F) {
	for _, c := range lampcmdSamples() {
		msg, _ := c.AppendBinary(nil)
		f.Add(msg, true)
		f.Add(msg[:len(msg)-1], false)
	}
	f.Fuzz(func(t *testing.T, msg []byte, repair bool) {
		if msg = bytes.Clone(msg); repair && len(msg) >= 8 {
			msg = msg[:len(msg)&^3]
			binary.BigEndian.PutUint16(msg[2:], uint16(len(msg)/4))
			binary.BigEndian.PutUint32(msg[len(msg)-4:], crc.XOR32(msg[:len(msg)-4]))
		}
		var c lampcmd.Command
		err := c.UnmarshalBinary(msg)
		testkit.Classed(t, err)
		if _, coded := lampcmd.CodeOf(err); coded {
			if c != (lampcmd.Command{Op: c.Op}) {
				t.Fatalf("%v leaves %v", err, c)
			}
			return
		}
		if errors.Is(err, tmtc.ErrChecksum) != (crc.XOR32(msg) != 0) {
			t.Fatalf("checksum %#x: %v", crc.XOR32(msg), err)
		}

		again, err := testkit.Append(t, c.AppendBinary)
		var back lampcmd.Command
		if err := errors.Join(err, back.UnmarshalBinary(again)); err != nil || back != c {
			t.Fatalf("%v is read back as %v, %v", c, back, err)
		}
		// Only unused bytes may differ, and they go out as zeros.
		for i := 4; i < min(len(msg), len(again))-4; i++ {
			if again[i] != msg[i] && again[i] != 0 {
				t.Fatalf("% x is encoded as % x", msg, again)
			}
		}
		lampcmdCheckText(t, c)
		lampcmdCheckBlock(t, c)
	})
}

func lampcmdCheckText(t *testing.T, c lampcmd.Command) {
	words := strings.Fields(c.String())
	if back, err := lampplan.ParseCommand(words[0], words[1:]...); err != nil || back != c {
		t.Fatalf("%v is read back as %v, %v", c, back, err)
	}
}

// lampcmdCheckBlock states the rules for a block of memory a second way.
func lampcmdCheckBlock(t *testing.T, c lampcmd.Command) {
	if c.Op < lampcmd.OpCheckMemory {
		return
	}
	first, last := int64(c.Address), int64(c.Address)+int64(c.Length)-1
	good := first <= last && last < int64(c.Memory.Len())
	if c.Op == lampcmd.OpLoadMemory {
		good = good && c.Length <= 128 && c.Memory != lampcmd.MemoryCode && (!c.Memory.EEPROM() || first/128 == last/128)
	}
	if err := c.Check(); (err == nil) != good {
		t.Fatalf("%v: %v", c, err)
	}
}

func FuzzLampcmdText(f *testing.F) {
	for _, c := range lampcmdSamples() {
		f.Add(c.String())
	}
	f.Add("laparamset parameter-index=P_HvLevel parameter_value = 0x10")
	f.Add("LAPRGSTRT code_memory=prom start_address=0")
	f.Fuzz(func(t *testing.T, line string) {
		words := append(strings.Fields(line), "")
		c, err := lampplan.ParseCommand(words[0], words[1:max(1, len(words)-1)]...)
		testkit.Classed(t, err)
		if err != nil {
			return
		}
		if _, err := testkit.Append(t, c.AppendFrame); err != nil {
			t.Fatalf("%q gives %v: %v", line, c, err)
		}
		lampcmdCheckText(t, c)
	})
}

func FuzzLampcmdParams(f *testing.F) {
	flight, hardcoded := lampcmd.DefaultParams(), lampcmd.HardcodedParams()
	f.Add(flight[:], flight[:], hardcoded[:], uint8(3), uint16(1))
	f.Add([]byte{1, 2}, []byte{2, 2}, []byte{3}, uint8(200), uint16(300))
	f.Fuzz(func(t *testing.T, a, b, c []byte, field uint8, value uint16) {
		var copies [3]lampcmd.Params
		for i, data := range [][]byte{a, b, c} {
			if err := copies[i].UnmarshalBinary(data); (err == nil) != (len(data) == lampcmd.ParamsLen) {
				t.Fatalf("%d bytes: %v", len(data), err)
			}
			copy(copies[i][:], data)
		}

		voted := flight
		err := voted.Vote(&copies[0], &copies[1], &copies[2])
		split := false
		for i := range voted {
			x, y, z := copies[0][i], copies[1][i], copies[2][i]
			want := x&y | y&z | x&z
			if x != y && y != z && x != z {
				want, split = flight[i], true
			}
			if voted[i] != want {
				t.Fatalf("%d, %d and %d vote for %d", x, y, z, voted[i])
			}
		}
		if code, _ := lampcmd.CodeOf(err); (code == lampcmd.CodeAllCopiesDiffer) != split || (err == nil) != (copies[0] == copies[1] && copies[1] == copies[2]) {
			t.Fatalf("the vote gives %v", err)
		}

		changed := voted
		err = changed.Set(lampcmd.Param(field), value)
		for p, v := range changed.All {
			if set := err == nil && p == lampcmd.Param(field); set && v != value || !set && v != voted.Get(p) {
				t.Fatalf("setting %v makes %v %d", lampcmd.Param(field), p, v)
			}
		}

		from := copies[0]
		cmds, err := lampcmd.AppendParamChanges(nil, &from, &changed)
		for _, c := range cmds {
			if c.Op == lampcmd.OpSetParam {
				if c.Check() != nil || from[c.Index] == c.Value {
					t.Fatalf("%v is refused or not needed", c)
				}
				from[c.Index] = c.Value
			}
		}
		if (err == nil) != (from == changed) {
			t.Fatalf("the changes give % x, %v", from, err)
		}
	})
}
