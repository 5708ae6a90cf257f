package gentest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/internal/mdbtest"
)

// awkward are names and texts that would break or steer careless code.
var awkward = []string{
	"", "_", "type", "b", "9", "A_1_2", "a12", "A12", "a-b", "a b", "A_B", "Decoder", "Packet", "Text", "ErrShort", "NewDecoder",
	"UnmarshalBinary", "AppendBinary", "SequenceCount", "HasA12", "A12Value", "SetA12", "温度", "é", "ß", "ǅ", "%d %s", "`\"\\",
	"*/ x /*", "\n//go:generate false", "+build ignore", "\n//line x:1", "\x1b[2J\x00\xff\ufeff\u2028", "math.Pi", "String", "Label",
}

// Made returns a random database of our own, with every form, conversion and
// kind of entry, and names that are awkward or are among texts.
func Made(t testing.TB, seed uint64, texts ...string) []mdb.Source {
	db, m := mdbtest.Random(seed), maker{rand.New(rand.NewPCG(seed, 2)), map[string]bool{}, append(texts, awkward...)}
	db.Deduced = map[uint64]*mdb.Type{}
	for key := range uint64(3) {
		db.Deduced[key] = &mdb.Type{Encoding: mdb.Encoding{Size: mdb.Size{N: 1 + m.IntN(20)}}}
		if m.IntN(4) == 0 {
			db.Deduced[key] = &mdb.Type{Class: mdb.Binary, Encoding: mdb.Encoding{Form: mdb.Octets, LengthBits: 2}}
		}
	}
	for _, p := range db.Parameters {
		if p.Name, p.Description = m.name(), m.text(); p.Type.Encoding.Size.N > 2 || p.Type.Class != mdb.Number {
			m.vary(p.Type, db.Parameters[0])
		} else if p != db.Parameters[0] && p.Type.Calibrator == nil && p.Type.Contexts == nil {
			m.varyKey(p)
		}
	}
	for _, c := range db.Containers {
		c.Name, c.Description, c.CRC = m.text(), m.text(), m.IntN(12) == 0
		command := &mdb.Command{Name: m.text(), Framing: mdb.Framing(m.IntN(3))}
		if command.Framing != mdb.Plain {
			command.Entries = []mdb.Entry{{Fixed: &mdb.Bits{Bytes: []byte{0x18, 0x65, 0xc0, 0, 0, 0, 0x2f}, Len: 56}}}
		}
		for b := c; b != nil; b = b.Base {
			command.Entries = slices.Insert(command.Entries, int(min(command.Framing, 1)), b.Entries...)
		}
		if len(db.Commands) < 4 && !placesFromEnd(command.Entries) {
			if m.IntN(2) == 0 {
				command.Assignments = []mdb.Assignment{{Argument: db.Parameters[0], Value: mdb.Uint(1)}}
			}
			db.Commands = append(db.Commands, command)
		}
	}
	return prepare(t, db)
}

func placesFromEnd(entries []mdb.Entry) bool {
	return slices.ContainsFunc(entries, func(e mdb.Entry) bool {
		return e.From == mdb.End || placesFromEnd(e.Group) || e.Container != nil && placesFromEnd(e.Container.Entries)
	})
}

type maker struct {
	*rand.Rand
	taken map[string]bool
	texts []string
}

func (m maker) text() string { return m.texts[m.IntN(len(m.texts))] }

// name is text that no other parameter has, and that names no member.
func (m maker) name() string {
	name := m.text()
	for m.taken[name] || name == "math.Pi" {
		name += "_"
	}
	m.taken[name] = true
	return name
}

// varyKey changes a field on which conditions and sizes depend.
func (m maker) varyKey(p *mdb.Parameter) {
	switch t := p.Type; m.IntN(10) {
	case 0:
		t.Class, t.Name, t.Labels = mdb.Enumerated, m.text(), []mdb.Label{{Text: "zero"}, {Min: 1, Max: 1, Text: m.text()}, {Min: 2, Max: 3, Text: "more"}}
	case 1:
		t.Calibrator = mdb.Polynomial{1, float64(m.IntN(5)) / 2}
	case 2:
		t.Encoding.Form = mdb.TwosComplement
	case 3:
		p.Default = mdb.Uint(1)
	}
}

func (m maker) vary(t *mdb.Type, key *mdb.Parameter) {
	e := &t.Encoding
	switch t.Class {
	case mdb.Array:
		m.vary(t.Element, key)
	case mdb.Aggregate:
		for _, member := range t.Members {
			m.vary(member.Type, key)
		}
	case mdb.String:
		e.Form, e.LittleEndian, e.TrimZeros, e.MaxBits = mdb.UTF8+mdb.Form(m.IntN(3)), m.IntN(2) == 0, m.IntN(2) == 0, 32*m.IntN(2)
		if e.Size.N *= 2; e.Terminator != nil {
			e.Terminator = [][]byte{{0}, {0, 0}, {';'}}[m.IntN(3)]
		}
	case mdb.Binary:
		if m.IntN(4) == 0 {
			e.Size = mdb.Size{Rest: true, N: 8 * m.IntN(3)}
		}
	default:
		m.varyNumber(t, key)
	}
}

func (m maker) varyNumber(t *mdb.Type, key *mdb.Parameter) {
	e := &t.Encoding
	switch m.IntN(14) {
	case 0:
		e.Form, e.Size.N = mdb.BCD, 8<<m.IntN(2)
	case 1:
		e.Form, e.Size.N = mdb.PackedBCD, 4+4*m.IntN(4)
	case 2:
		e.Form, e.Size.N = mdb.MIL1750A, 32+16*m.IntN(2)
	case 3:
		e.Form, e.Size.N = mdb.IEEE754, 16
	case 4:
		*t = mdb.Type{Class: mdb.Deduced, Selector: &mdb.Ref{Parameter: key}, Encoding: mdb.Encoding{Size: mdb.Size{N: 16 * m.IntN(2)}}}
		return
	case 5:
		*t = mdb.Type{Class: mdb.Boolean, Encoding: mdb.Encoding{Size: mdb.Size{N: 1 + 7*m.IntN(2)}}}
		return
	}
	switch t.Name, t.Unit = m.text(), m.text(); m.IntN(12) {
	case 0, 1:
		t.Class, t.Calibrator, t.Contexts = mdb.Enumerated, nil, nil
		for range 1 + m.IntN(6) {
			low := int64(m.IntN(8) - 1 + e.Size.N/64)
			t.Labels = append(t.Labels, mdb.Label{Min: low, Max: low + int64(m.IntN(2)*m.IntN(400)), Text: m.text()})
		}
		if m.IntN(3) == 0 {
			t.Contexts = []mdb.Context{{When: &mdb.Condition{Ref: mdb.Ref{Parameter: key}, Value: mdb.Uint(1)}, Labels: t.Labels[:1]}}
		}
	case 2:
		t.Calibrator = &mdb.Spline{Points: []mdb.Point{{X: 1, Y: 5}, {X: 40, Y: -3}, {X: 300, Y: 9}}, Step: m.IntN(2) == 0, Extrapolate: m.IntN(2) == 0}
	case 3:
		t.Calibrator = mdb.Logarithmic{1e-3, 2e-4, 0, 1e-7}
	case 4:
		t.Calibrator = m.formula()
	case 5:
		t.Class, t.Clock = mdb.Time, mdb.Clock{Tick: 0.25 * float64(m.IntN(3)), Offset: float64(m.IntN(2))}
		if m.IntN(2) == 0 {
			*t = mdb.Type{Class: mdb.Time, Clock: mdb.Clock{Code: mdb.DaySegmented + mdb.TimeCode(m.IntN(2))}, Encoding: mdb.Encoding{Size: mdb.Size{N: 64}}}
		}
		return
	case 6:
		t.Calibrator, t.Inverse, t.Contexts = mdb.Polynomial{3, 2}, true, nil
	}
	if m.IntN(4) == 0 {
		t.Valid, t.ValidRaw = []mdb.Range{{Min: mdb.Int(-2), Max: mdb.Float(40.5), MinOpen: m.IntN(2) == 0}, {Min: mdb.Uint(100)}}, m.IntN(2) == 0
	}
}

func (m maker) formula() mdb.Formula {
	unary := []string{"abs", "ln", "log", "e^x", "1/x", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh"}
	binary := []string{"+", "-", "*", "/", "%", "^", "y^x", "min", "max", "atan2", "==", "!=", "<", "<=", ">", ">=", "drop"}
	return mdb.Formula{{Op: "x"}, {Op: "dup"}, {Op: unary[m.IntN(len(unary))]}, {Number: float64(m.IntN(3))}, {Op: "swap"},
		{Op: binary[m.IntN(len(binary))]}, {Op: binary[m.IntN(len(binary))]}}
}

// String sums up what j has compared.
func (j *Judge) String() string {
	return fmt.Sprintf("%d packets decoded (%d values), %d refused, %d encoded again; %d commands sent, %d refused",
		j.Decoded, j.Values, j.Refused, j.Encoded, j.Sent, j.Withheld)
}

// Add adds the counts of other to those of j.
func (j *Judge) Add(other *Judge) {
	j.Decoded, j.Values, j.Refused = j.Decoded+other.Decoded, j.Values+other.Values, j.Refused+other.Refused
	j.Encoded, j.Sent, j.Withheld = j.Encoded+other.Encoded, j.Sent+other.Sent, j.Withheld+other.Withheld
}
