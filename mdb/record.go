package mdb

import (
	"math"
	"slices"
)

// A Record is a decoded packet. It belongs to its [Decoder].
type Record struct {
	packet    []byte
	container *Container
	cells     []cell   // own, or those of a run
	bits      []uint64 // for each cell: a number's bits, or a span

	walker
	own      []cell
	scratch  []byte // bytes and text that are not in the packet as they are
	digits   []byte // of numbers that are strings
	index    index
	scope    scope
	settings map[*Parameter]sample
}

// A cell says what one field of a record is.
type cell struct {
	p        *Parameter
	t        *Type
	unsigned bool // its bits are its raw value
	single   bool // its bits are a float32
	hidden   bool
	repeated bool
}

func newCell(p *Parameter, t *Type, repeated bool) cell {
	form := t.Encoding.Form
	return cell{p: p, t: t, unsigned: form == Unsigned, single: form == IEEE754 && t.bits == 32, hidden: p.Hidden, repeated: repeated}
}

func (r *Record) init(nodes int) {
	r.index.marks = make([]indexMark, nodes)
	r.scope.finder = r
	r.settings = map[*Parameter]sample{}
}

func (r *Record) reset(b []byte) {
	r.packet, r.container, r.walker = b, nil, walker{}
	r.cells, r.bits, r.scratch = r.own[:0], r.bits[:0], r.scratch[:0]
}

// Container returns the most specific container that the packet fits, or nil
// if the packet is unrecognized.
func (r *Record) Container() *Container { return r.container }

// Database returns the database that the container belongs to, or nil.
func (r *Record) Database() *Database {
	if r.container == nil {
		return nil
	}
	return r.container.db
}

// UnreadBits returns how many bits follow the furthest field, not counting a CRC.
func (r *Record) UnreadBits() int {
	n := 8*len(r.packet) - r.high
	if r.container != nil && r.container.CRC {
		n -= 16
	}
	return max(n, 0)
}

// All yields the fields in the order of their entries. Each element of an
// array, and each member of an aggregate, is a field.
func (r *Record) All(yield func(Field) bool) {
	bits := r.bits[:len(r.cells)]
	for i := range r.cells {
		if c := &r.cells[i]; !c.hidden && !yield(Field{r, c, bits[i], spot{int32(i), c.unsigned}}) {
			return
		}
	}
}

// Lookup returns the first field with this name or path.
func (r *Record) Lookup(name string) (Field, bool) {
	for f := range r.All {
		if p := f.c.p; p.Name == name || p.Path == name && name != "" {
			return f, true
		}
	}
	return Field{}, false
}

// A Field is one value of a [Record], and is valid as long as that is. The zero
// Field has no name and no value.
type Field struct {
	r    *Record
	c    *cell
	bits uint64
	spot
}

// spot keeps Field to four fields, as head does Value.
type spot struct {
	i        int32
	unsigned bool
}

// Parameter returns the parameter, or the member of one, that f is a value of.
func (f Field) Parameter() *Parameter {
	if f.c == nil {
		return nil
	}
	return f.c.p
}

// Name returns the short name of the parameter, or "Name.member" for a member.
func (f Field) Name() string {
	if f.c == nil {
		return ""
	}
	return f.c.p.Name
}

// Type returns the type of this one value: never an array, an aggregate or a Deduced.
func (f Field) Type() *Type {
	if f.c == nil {
		return nil
	}
	return f.c.t
}

// Unit returns the unit of the engineering value, if it has one.
func (f Field) Unit() string {
	if f.c == nil {
		return ""
	}
	return f.c.t.Unit
}

// Repeated reports whether f is part of an array or of a repeated entry, even
// if that has just one element.
func (f Field) Repeated() bool { return f.c != nil && f.c.repeated }

// Raw returns the number, text or bytes that the packet holds.
func (f Field) Raw() Value {
	if f.unsigned { // written to stay small enough to inline
		return Value{head: head{kind: KindUint}, n: f.bits}
	}
	return f.raw()
}

func (f Field) raw() Value {
	switch {
	case f.c == nil:
		return Value{}
	case f.c.single:
		return single(math.Float32frombits(uint32(f.bits)))
	}
	return f.r.raw(f.c.t, f.bits)
}

func (r *Record) raw(t *Type, bits uint64) Value {
	if t.Encoding.Form < Octets {
		return t.Encoding.number(bits)
	}
	v := Bytes(r.resolve(span(bits)))
	if t.Encoding.Form != Octets {
		v.kind = KindText
	}
	return v
}

// Value returns the engineering value. It is none for a raw value that has no
// label, lies outside its curve or is no date, which is not an error.
func (f Field) Value() Value {
	if f.c == nil {
		return Value{}
	}
	t, raw := f.c.t, f.Raw()
	if t.Class == Number && t.Calibrator == nil && len(t.Contexts) == 0 && !t.ContextOnly && raw.isNumber() {
		return raw
	}
	v := f.scope().convert(t, raw)
	if t.Class == String && v.isNumber() {
		return f.r.spell(v, int(f.i))
	}
	return v
}

// spell writes a number as text, in a place that is field i's alone.
func (r *Record) spell(v Value, i int) Value {
	const size = 32
	if need := size * len(r.cells); len(r.digits) < need {
		r.digits = slices.Grow(r.digits[:0], need)[:need]
	}
	v = Bytes(v.append(r.digits[size*i : size*i : size*(i+1)]))
	v.kind = KindText
	return v
}

// Alarm returns the state of the value against the limits that apply to it.
// Each value is judged alone, without regard to earlier packets. One that is
// NaN, or that has no label when the limits are labels, is Unchecked. A value
// that is not [Field.Valid] is still checked.
func (f Field) Alarm() Level {
	if f.c == nil || len(f.c.t.Alarms) == 0 {
		return Unchecked
	}
	eng := f.Value()
	return f.scope().level(f.c.t, f.Raw(), eng)
}

// Valid reports whether the value lies in the valid ranges of its type, and
// the ValidIf of its parameter holds.
func (f Field) Valid() bool {
	if f.c == nil || !f.scope().holds(f.c.p.ValidIf) {
		return false
	}
	return len(f.c.t.Valid) == 0 || f.c.t.allows(f.Raw(), f.Value())
}

// scope returns the scope in which references are seen from f.
func (f Field) scope() *scope {
	f.r.index.view, f.r.scope.work = int(f.i)+1, maxLookups
	return &f.r.scope
}
