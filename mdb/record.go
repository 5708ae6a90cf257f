package mdb

import "slices"

// A Record is a decoded packet. It belongs to its [Decoder].
type Record struct {
	packet    []byte
	container *Container
	cells     []cell   // own, or those of a run
	bits      []uint64 // for each cell: a number as the cell holds it, or a span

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
	head     // of the Value that its bits are; KindNone if they must be converted
	hidden   bool
	repeated bool
}

func newCell(p *Parameter, t *Type, repeated bool) cell {
	c := cell{p: p, t: t, hidden: p.Hidden, repeated: repeated}
	switch f := t.Encoding.Form; {
	case f == Unsigned:
		c.kind = KindUint
	case f == TwosComplement:
		c.kind = KindInt
	case f == IEEE754 && t.bits == 32:
		c.kind, c.mark = KindFloat, markSingle
	case f == IEEE754 && t.bits == 64:
		c.kind = KindFloat
	}
	return c
}

// get returns the number at a place in b, as c holds it.
func (c *cell) get(b []byte, at int) uint64 {
	u := c.t.Encoding.get(b, at)
	if c.kind == KindInt {
		return uint64(signExtend(u, c.t.bits))
	}
	return u
}

func (c *cell) value(bits uint64) Value { return Value{head: c.head, n: bits} }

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
	cells := r.cells
	bits := r.bits[:len(cells)]
	for i := range cells {
		if c := &cells[i]; !c.hidden && !yield(Field{r, i, bits[i], c.head}) {
			return
		}
	}
}

// Lookup returns the first field with this name or path, or else the first of
// the parameter for which [Database.Parameter] takes it as an alias.
func (r *Record) Lookup(name string) (Field, bool) {
	for f := range r.All {
		if p := f.Parameter(); p.Name == name || p.Path == name && name != "" {
			return f, true
		}
	}
	for f := range r.All {
		if p := f.Parameter(); p.names().hasAlias(name) {
			if only, other := search(r.Database().Parameters, name, true); only == p && other == nil {
				return f, true
			}
			break
		}
	}
	return Field{}, false
}

// A Field is one value of a [Record], and is valid as long as that is. The zero
// Field has no name and no value.
type Field struct { // four fields are the most that the compiler holds in registers
	r    *Record
	i    int
	bits uint64
	head head // that of its cell
}

// cell returns nil for the zero Field.
func (f Field) cell() *cell {
	if f.r == nil || f.i >= len(f.r.cells) {
		return nil
	}
	return &f.r.cells[f.i]
}

// Parameter returns the parameter, or the member of one, that f is a value of.
func (f Field) Parameter() *Parameter {
	c := f.cell()
	if c == nil {
		return nil
	}
	return c.p
}

// Name returns the short name of the parameter, or "Name.member" for a member.
func (f Field) Name() string {
	c := f.cell()
	if c == nil {
		return ""
	}
	return c.p.Name
}

// Type returns the type of this one value: never an array, an aggregate or a Deduced.
func (f Field) Type() *Type {
	c := f.cell()
	if c == nil {
		return nil
	}
	return c.t
}

// Unit returns the unit of the engineering value, if it has one.
func (f Field) Unit() string {
	c := f.cell()
	if c == nil {
		return ""
	}
	return c.t.Unit
}

// Repeated reports whether f is part of an array or of a repeated entry, even
// if that has just one element.
func (f Field) Repeated() bool {
	c := f.cell()
	return c != nil && c.repeated
}

// Raw returns the number, text or bytes that the packet holds.
func (f Field) Raw() Value {
	if f.head.kind != KindNone { // written to stay small enough to inline
		return Value{head: f.head, n: f.bits}
	}
	return f.raw()
}

func (f Field) raw() Value {
	c := f.cell()
	if c == nil {
		return Value{}
	}
	return f.r.raw(c, f.bits)
}

func (r *Record) raw(c *cell, bits uint64) Value {
	if c.kind != KindNone {
		return c.value(bits)
	}
	t := c.t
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
	c := f.cell()
	if c == nil {
		return Value{}
	}
	t, raw := c.t, f.Raw()
	if t.Class == Number && t.Calibrator == nil && len(t.Contexts) == 0 && !t.ContextOnly && raw.isNumber() {
		return raw
	}
	v := f.scope().convert(t, raw)
	if t.Class == String && v.isNumber() {
		return f.r.spell(v, f.i)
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
	c := f.cell()
	if c == nil || len(c.t.Alarms) == 0 {
		return Unchecked
	}
	eng := f.Value()
	return f.scope().level(c.t, f.Raw(), eng)
}

// Valid reports whether the value lies in the valid ranges of its type, and
// the ValidIf of its parameter holds.
func (f Field) Valid() bool {
	c := f.cell()
	if c == nil || !f.scope().holds(c.p.ValidIf) {
		return false
	}
	return len(c.t.Valid) == 0 || c.t.allows(f.Raw(), f.Value())
}

// scope returns the scope in which references are seen from f.
func (f Field) scope() *scope {
	f.r.index.view, f.r.scope.work = f.i+1, maxLookups
	return &f.r.scope
}
