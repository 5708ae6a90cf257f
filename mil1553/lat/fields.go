package lat

import (
	"iter"
	"math"
	"strconv"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/enum"
)

// Kind says how to read a field's raw value.
type Kind uint8

// The kinds of field.
const (
	KindNumber Kind = iota // an unsigned number
	KindFloat              // an IEEE 754 number of 32 or 64 bits
	KindFlag               // one bit
	KindName               // a value whose name is its Meaning
	KindSpare              // bits that should be zero
	KindOpaque             // bytes whose layout is not known
)

var kindNames = [...]string{"number", "float", "flag", "name", "spare", "opaque"}

// String gives the kind's name.
func (k Kind) String() string { return enum.Name(kindNames[:], "kind", k) }

// A Field is one field of a packet, for display.
type Field struct {
	Name        string // in snake_case
	Kind        Kind
	Offset, Len int // the bytes of the word that holds it
	Bit, Width  int // its bits in that word, where 0 is the most significant
	Raw         uint64
	Meaning     string
}

// Float returns the value of a field of KindFloat.
func (f Field) Float() float64 {
	if f.Width == 32 {
		return float64(math.Float32frombits(uint32(f.Raw)))
	}
	return math.Float64frombits(f.Raw)
}

// Fields yields the fields of a command or telemetry packet in order, so that
// each bit is in exactly one. A payload that is unknown or of the wrong size
// comes as opaque words. Unlike the rest of the package, Fields allocates.
func Fields(p ccsds.Packet) iter.Seq[Field] {
	return func(yield func(Field) bool) {
		b, at := p.Bytes(), 0 // at counts bits
		for _, s := range layoutOf(p) {
			f := Field{Name: s.name, Kind: s.kind, Offset: (at - s.bit) / 8, Len: s.size, Bit: s.bit, Width: s.width}
			f.Raw, _ = ccsds.Field{Offset: at, Width: s.width}.Uint(b) // the layout fits b
			f.Meaning = s.meaning(f)
			if at += s.width; !yield(f) {
				return
			}
		}
	}
}

func layoutOf(p ccsds.Packet) []spec {
	size := len(p.Bytes())
	if size == 0 {
		return nil
	}
	c, _, _ := Parse(p.Bytes())
	switch {
	case c.Bytes() != nil:
		return commandLayout(c)
	case !isTelemetry(p) || size < telemetryHeaderLen:
		return join(primaryLayout, opaque(size-ccsds.HeaderLen))
	case p.APID() == StateAPID && size == ShortStateLen:
		return join(primaryLayout, timeLayout, stateLayout)
	case p.APID() == StateAPID && size == LongStateLen:
		return join(primaryLayout, timeLayout, stateLayout, longStateLayout)
	}
	return join(primaryLayout, timeLayout, opaque(size-telemetryHeaderLen))
}

func commandLayout(c Command) []spec {
	payload := opaque(len(c.Data()))
	if e := c.Opcode().entry(); c.Check() == nil && e.layout != nil {
		payload = e.layout
	}
	function := word(2, spare(1), field("function", KindNumber, 15, func(Field) string { return c.Opcode().String() }))
	checksum := word(2, field("checksum", KindNumber, 16, func(Field) string {
		if got, want := c.Checksum(); got != want {
			return "wrong: should be " + hex(uint64(want))
		}
		return "correct"
	}))
	return join(primaryLayout, function, payload, checksum)
}

func hex(v uint64) string { return "0x" + strconv.FormatUint(v, 16) }
