package gen

import (
	"fmt"
	"slices"

	"github.com/tmtc/tmtc/mdb"
)

const (
	variable = -1      // a size that the packet decides
	maxBits  = 1 << 27 // as in package mdb
	maxItems = 1 << 22 // of work on all layouts, which may include each other many times over
	maxArray = 1 << 16 // elements in a Go array; more go in a slice
)

// A layout is a container or a command, with all that it inherits and includes.
type layout struct {
	*generator
	db        *mdb.Database
	container *mdb.Container // nil for a command
	command   *mdb.Command
	place     mdb.Place
	title     string // such as "container HK"
	name      string // of the Go type

	items  []item
	fields []*field
	byName map[*mdb.Parameter]*field

	bad     *mdb.Problem // why it cannot be generated
	tangled bool         // fields may share bits, or the packet's size decides places
	dynamic bool         // some field has no fixed place, or is not one number
	bytes   int          // that it takes, unless it is dynamic
	source  code
}

// An item is one step in a layout.
type item struct {
	kind  itemKind
	field *field         // of a leaf
	fixed *mdb.Bits      // of a constant
	cond  *mdb.Condition // of a branch or a requirement
	sizes []mdb.Size     // the offset of a move, or the counts of a loop
	from  mdb.Anchor     // of a move
	gap   int            // of a loop
	bits  int            // of one turn of a loop or the body of a fromEnd, or variable
	body  []item
}

type itemKind uint8

const (
	leaf itemKind = iota
	constant
	move
	branch
	loop
	included    // the origin is where the body starts
	fromEnd     // the body ends at an offset from the end of the packet
	requirement // the packet is of another kind unless cond holds
)

// A shape says how often a field is there.
type shape uint8

const (
	single shape = iota
	optional
	array // a number of times that never changes
	list
)

// A field holds all the raw values of one parameter or member.
type field struct {
	scalar
	p      *mdb.Parameter
	name   string
	shape  shape
	length int // of an array
	at     int // its fixed place in the packet, or variable

	placed  bool
	preset  []mdb.Value // raw values: defaults, or those that identify the packet
	fixed   bool        // the command allows only preset
	literal bool        // it is fixed at one number, and so is not in the struct
}

// refuse notes the first reason why l cannot be generated.
func (l *layout) refuse(format string, args ...any) {
	if l.bad == nil {
		l.bad = &mdb.Problem{Place: l.place, Text: fmt.Sprintf(format, args...)}
	}
}

// spend counts work, and reports whether to go on.
func (l *layout) spend() bool {
	if l.work++; l.work > maxItems {
		l.refuse("the layouts have more than %d entries in all", maxItems)
	}
	return l.bad == nil
}

func isFixed(z mdb.Size) bool { return z.Of == nil && !z.Rest }

// entries returns the items of a list of entries, and their size.
func (l *layout) entries(entries []mdb.Entry, s shape) (items []item, bits int) {
	for i := 0; i < len(entries) && l.spend(); i++ {
		e := &entries[i]
		more, n := l.entry(e, s)
		items = append(items, more...)
		if bits += e.Offset.N + n; n == variable || bits-e.Offset.N-n == variable ||
			e.If != nil || e.From != mdb.Previous || !isFixed(e.Offset) || e.Offset.N < 0 || bits > maxBits {
			bits = variable
		}
	}
	return items, bits
}

func (l *layout) entry(e *mdb.Entry, s shape) (items []item, bits int) {
	if e.If != nil {
		s = max(s, optional)
	}
	if e.Repeat == nil {
		items, bits = l.once(e, s)
	} else {
		items, bits = l.once(e, list)
		items = l.repeat(item{sizes: []mdb.Size{*e.Repeat}, gap: e.Gap, bits: bits, body: items}, s)
		bits = span(*e.Repeat, bits, e.Gap)
	}
	switch {
	case e.From == mdb.End:
		items = []item{{kind: fromEnd, sizes: []mdb.Size{e.Offset}, bits: bits, body: items}}
	case e.From == mdb.Start || e.Offset != mdb.Size{}:
		items = slices.Insert(items, 0, item{kind: move, from: e.From, sizes: []mdb.Size{e.Offset}})
	}
	if e.If != nil {
		items = []item{{kind: branch, cond: e.If, body: items}}
	}
	return items, bits
}

// span returns the size of count things with gaps between them.
func span(count mdb.Size, bits, gap int) int {
	total := int64(count.N)*int64(bits+gap) - int64(gap)
	switch {
	case bits == variable || !isFixed(count):
	case count.N == 0:
		return 0
	case total >= int64(bits) && total <= maxBits:
		return int(total)
	}
	return variable
}

func (l *layout) once(e *mdb.Entry, s shape) ([]item, int) {
	switch {
	case e.Parameter != nil && len(e.Dims) > 0:
		return l.value(e.Parameter, e.Parameter.Type, e.Dims, s)
	case e.Parameter != nil:
		return l.value(e.Parameter, e.Parameter.Type, e.Parameter.Type.Dims, s)
	case e.Fixed != nil:
		return []item{{kind: constant, fixed: e.Fixed}}, e.Fixed.Len
	case e.Container == nil:
		return l.entries(e.Group, s)
	}
	items, bits := l.entries(e.Container.Entries, s)
	if usesOrigin(items) {
		items = []item{{kind: included, body: items}}
	}
	return items, bits
}

func usesOrigin(items []item) bool {
	return slices.ContainsFunc(items, func(it item) bool {
		return it.kind == move && it.from == mdb.Start || it.kind != included && usesOrigin(it.body)
	})
}

func (l *layout) value(p *mdb.Parameter, t *mdb.Type, dims []mdb.Size, s shape) (items []item, bits int) {
	bits, fixed := t.FixedBits()
	if !fixed {
		bits = variable
	}
	switch {
	case !l.spend():
	case t.Class == mdb.Array && len(dims) == 0:
		l.refuse("array %s has no size", p.Name)
	case t.Class == mdb.Array:
		items, bits = l.value(p, t.Element, t.Element.Dims, list)
		items = l.repeat(item{sizes: dims, bits: bits, body: items}, s)
		for _, d := range dims {
			bits = span(d, bits, 0)
		}
	case t.Class == mdb.Aggregate:
		for _, m := range p.Members() {
			more, _ := l.value(m, m.Type, m.Type.Dims, s)
			items = append(items, more...)
		}
	default:
		f := l.field(p, t)
		if f.shape, f.length = s, 0; f.placed {
			f.shape, f.length = list, variable
		}
		f.placed, items = true, []item{{kind: leaf, field: f}}
	}
	return items, bits
}

func (l *layout) field(p *mdb.Parameter, t *mdb.Type) *field {
	f := l.byName[p]
	if f == nil {
		f = &field{p: p, scalar: scalar{t: t}, at: variable}
		l.byName[p], l.fields = f, append(l.fields, f)
	}
	return f
}

// repeat makes a loop of it. A number that is always there equally often becomes an array.
func (l *layout) repeat(it item, s shape) []item {
	it.kind = loop
	if n, ok := count(it.sizes); ok && n > 0 && n <= maxArray && s == single && len(it.body) == 1 {
		if f := it.body[0].field; f != nil && f.length == 0 && f.numeric() && l.command == nil {
			f.shape, f.length = array, n
		}
	}
	return []item{it}
}

// count multiplies sizes, if all are fixed.
func count(sizes []mdb.Size) (int, bool) {
	n := int64(1)
	for _, z := range sizes {
		if !isFixed(z) {
			return 0, false
		}
		n = min(n*int64(z.N), maxBits+1)
	}
	return int(n), true
}

// firstField returns the first field that items place, or nil.
func firstField(items []item) (first *field) {
	eachField(items, func(f *field) {
		if first == nil {
			first = f
		}
	})
	return first
}

func eachField(items []item, visit func(*field)) {
	for _, it := range items {
		if it.kind == leaf {
			visit(it.field)
		}
		eachField(it.body, visit)
	}
}
