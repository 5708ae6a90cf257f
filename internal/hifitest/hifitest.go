// Package hifitest is a model of HIFI's program memory, on which tests run
// procedures as the packets that would be sent.
package hifitest

import (
	"bytes"
	"maps"
	"os"
	"testing"

	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/hifitc/eeprom"
	"github.com/tmtc/tmtc/internal/testkit"
)

// Config returns settings with made-up numbers for the commands of the procedures.
func Config(d hifitc.Delivery) hifitc.Config {
	t := new(hifitc.Table)
	p := func(name string, bits int) hifitc.Param { return hifitc.Param{Name: name, Bits: bits} }
	t.Define(hifitc.OpCopyMemory, hifitc.Function{ID: 112, Activity: 5}, p("direction", 16), p("destination", 32), p("length", 32))
	t.Define(hifitc.OpCheckPMMemory, hifitc.Function{ID: 112, Activity: 6}, p("start", 32), p("end", 32), p("crc", 16))
	return hifitc.Config{Table: t, Delivery: d}
}

// MadeUp returns settings with made-up numbers for every command.
func MadeUp(t testing.TB) hifitc.Config {
	t.Helper()
	text, err := os.ReadFile(testkit.Path(t, "testdata/hifi/made-up.csv"))
	if err != nil {
		t.Fatal(err)
	}
	table, err := hifitc.ReadTable(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return hifitc.Config{Table: table}
}

// Memory holds the words whose contents are known.
type Memory map[uint32][eeprom.InstructionLen]byte

// Running returns the memory in which p runs.
func Running(p eeprom.Program) Memory {
	m := Memory{}
	for _, s := range p.Segments {
		m.write(s.Address, s.Data)
	}
	return m
}

func (m Memory) write(start uint32, code []byte) {
	for ; len(code) > 0; start, code = start+1, code[eeprom.InstructionLen:] {
		m[start] = [eeprom.InstructionLen]byte(code)
	}
}

// read leaves out the words that are not known.
func (m Memory) read(start, count uint32) (code []byte) {
	for i := range count {
		if word, ok := m[start+i]; ok {
			code = append(code, word[:]...)
		}
	}
	return code
}

func (m Memory) copy(to, from, count uint32) {
	maps.DeleteFunc(m, func(address uint32, _ [eeprom.InstructionLen]byte) bool { return address-to < count })
	for address, word := range maps.Clone(m) {
		if address-from < count {
			m[address-from+to] = word
		}
	}
}

// Run encodes the steps, and carries out what it decodes. It fails unless every
// check passes, the checks cover all of want, and want is in low memory at the
// end. It returns how many words were loaded.
func (m Memory) Run(t testing.TB, c hifitc.Config, steps []eeprom.Step, want eeprom.Program) (loaded int) {
	t.Helper()
	checked := 0
	for i, s := range steps {
		packet, err := s.Append(nil, c, hifitc.Header{})
		tc, _, perr := c.ParseCommand(packet)
		if err != nil || perr != nil {
			t.Fatalf("step %d: %v, %v", i, err, perr)
		}
		args := map[string]uint32{}
		for a := range tc.Args {
			args[a.Name] = uint32(a.Value)
		}
		passed := true
		switch r := tc.Range; tc.Op {
		case hifitc.OpLoadPRAM:
			m.write(r.Address, tc.Data)
			loaded, checked = loaded+int(r.Count), 0
		case hifitc.OpCopyMemToHigh:
			m.copy(args["destination"], 0, args["length"])
		case hifitc.OpCopyMemToLow:
			m.copy(0, args["destination"], args["length"])
			passed = i == len(steps)-1
		case hifitc.OpCheckMemory:
			passed = s.Confirms(hifitc.Report{Kind: hifitc.MemoryCheck, Range: r, CRC: crc.CCITT(m.read(r.Address, r.Count))})
			checked += int(r.Count)
		case hifitc.OpCheckPMMemory:
			count := args["end"] - args["start"] + 1
			passed = uint32(crc.CCITT(m.read(args["start"], count))) == args["crc"]
			checked += int(count)
		default:
			passed = false
		}
		if !passed {
			t.Fatalf("step %d, %v of %+v, fails", i, tc.Op, s.Range)
		}
	}
	for _, s := range want.Segments {
		if checked -= s.Len(); !bytes.Equal(m.read(s.Address, uint32(s.Len())), s.Data) {
			t.Fatalf("the segment at %#x is not the new one", s.Address)
		}
	}
	if checked != 0 {
		t.Fatalf("the checks are %d words off the program's size", checked)
	}
	return loaded
}

// Differing counts the words of p that m does not hold.
func (m Memory) Differing(p eeprom.Program) (n int) {
	for address, word := range Running(p) {
		if old, ok := m[address]; !ok || old != word {
			n++
		}
	}
	return n
}
