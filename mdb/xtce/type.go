package xtce

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/mdb"
)

// types is the state of reading types.
type types struct {
	shapes      map[*mdb.Type]shape
	memberNames map[string]bool // of all aggregates
	local       int             // counts references whose meaning depends on where a type is used
}

// A shape is what a layout needs to know of a type.
type shape struct {
	bits int   // or unknown
	bare *node // a type within it that has no encoding, and so cannot be placed
}

const unknown = -1

func addBits(a, b int) int {
	if a == unknown || b == unknown || a+b > maxBits {
		return unknown
	}
	return a + b
}

var classes = map[string]mdb.Class{
	"Integer": mdb.Number, "Float": mdb.Number, "Enumerated": mdb.Enumerated, "Boolean": mdb.Boolean,
	"String": mdb.String, "Binary": mdb.Binary, "AbsoluteTime": mdb.Time, "RelativeTime": mdb.Time,
	"Array": mdb.Array, "Aggregate": mdb.Aggregate,
}

// family returns the start of a type's element, such as "Integer".
func family(n *node) string {
	return strings.TrimSuffix(strings.TrimSuffix(n.name, "ParameterType"), "ArgumentType")
}

func ofArgument(n *node) bool { return strings.HasSuffix(n.name, "ArgumentType") }

func (r *reader) parameter(d *def) {
	p := d.parameter
	p.Unusable = r.define("parameter", d.id, d.node, func() {
		p.Type, p.Default = r.typeOf(d.node, "parameterTypeRef", scope{owner: p})
		properties := d.child("ParameterProperties")
		properties.accept("dataSource", "readOnly", "persistence")
		r.pass(properties, "TimeAssociation")
		if n := properties.child("ValidityCondition"); n != nil &&
			!r.part(n, "no value counts as valid", func() { p.ValidIf = r.criteria(n, scope{}) }) {
			p.ValidIf = &mdb.Condition{Op: mdb.Or}
		}
	})
}

// findType returns the type that an attribute names. Arguments may use the
// types of parameters.
func (r *reader) findType(n *node, attribute string, argument bool) *def {
	if argument {
		return r.resolve(n, attribute, argumentTypes, parameterTypes)
	}
	return r.resolve(n, attribute, parameterTypes)
}

// typeOf returns the type that an attribute of n names, and the initial value
// of n or else of that type. If it fails the type may be nil.
func (r *reader) typeOf(n *node, attribute string, s scope) (t *mdb.Type, initial mdb.Value) {
	d := r.findType(n, attribute, s.argument)
	if d == nil {
		return nil, mdb.Value{}
	}
	if t = r.typ(d, s); t == nil {
		return nil, mdb.Value{}
	}
	r.spoil(t.Unusable)
	for _, from := range [...]*node{n, d.merged} {
		if v, ok := from.attr("initialValue"); ok && (v != "" || t.Class == mdb.String) {
			return t, mdb.Text(v)
		}
	}
	return t, mdb.Value{}
}

// typ returns the type that d defines. One that refers to a member or an
// argument beside it is made afresh for each use; the others are shared.
func (r *reader) typ(d *def, s scope) *mdb.Type {
	switch {
	case d.typ != nil:
		return d.typ
	case r.err != nil:
		return nil
	case d.busy:
		r.fail(d.node, "type %s contains itself", d.id)
		return nil
	case s.depth > maxNesting:
		r.fail(d.node, "types nest more than %d deep", maxNesting)
		return nil
	}
	t, local := &mdb.Type{Name: d.id, Place: d.place()}, r.local
	d.used = true
	s.depth++
	var n *node
	t.Unusable = r.define("type", d.id, nil, func() { n = r.inherit(d, 0) })
	if n != nil && r.spend(n, typeWork+n.weight()) {
		d.busy = true
		t.Unusable = r.define("type", d.id, n, func() { r.fill(t, n, s) })
		d.busy = false
	}
	if r.local == local {
		d.typ = t
	}
	return t
}

// unusedTypes reads the types that nothing uses, for the sake of their problems.
func (r *reader) unusedTypes() {
	for _, k := range [...]kind{parameterTypes, argumentTypes} {
		r.each(k, func(d *def) {
			if !d.used {
				r.typ(d, scope{argument: k == argumentTypes, unused: true})
			}
		})
	}
}

// inherit returns the element of d, with all that it takes from its baseType.
// If it fails it returns nil.
func (r *reader) inherit(d *def, depth int) *node {
	if d.merged != nil {
		return d.merged
	}
	if d.get("baseType") == "" {
		d.merged = d.node
		return d.merged
	}
	if depth > maxNesting {
		r.fail(d.node, "it is its own base, or has more than %d bases", maxNesting)
		return nil
	}
	b := r.findType(d.node, "baseType", d.kind == argumentTypes)
	if b == nil {
		return nil
	}
	base := r.inherit(b, depth+1)
	if base == nil || !r.spend(d.node, len(base.attrs)+len(base.kids)) {
		return nil
	}
	n := *d.node
	n.attrs, n.kids = slices.Clone(n.attrs), slices.Clone(n.kids)
	for _, a := range base.attrs {
		if !slices.ContainsFunc(d.attrs, func(own attr) bool { return strings.EqualFold(own.name, a.name) }) {
			n.attrs = append(n.attrs, a)
		}
	}
	replaced := map[string]bool{}
	for _, k := range d.kids {
		replaced[slot(k)] = len(k.kids) > 0 || k.name != "UnitSet" // which XTCE 1.1 requires, even empty
	}
	for _, k := range base.kids {
		if !replaced[slot(k)] {
			n.kids = append(n.kids, k)
		}
	}
	d.merged = &n
	return d.merged
}

// slot names the part of a type that an element gives.
func slot(n *node) string {
	if strings.HasSuffix(n.name, "Encoding") {
		return "Encoding"
	}
	return strings.TrimSuffix(n.name, "Set")
}

func (r *reader) fill(t *mdb.Type, n *node, s scope) {
	class, ok := classes[family(n)]
	if !ok {
		r.fail(n, "%s is not supported", n.name)
		return
	}
	// These say how a ground system stores an engineering value. We keep it whole.
	n.accept("signed", "sizeInBits", "characterWidth", "initialValue", "numberOfDimensions")
	t.Class, t.Unit, s.siblings = class, unit(n), s.argument
	for range ancillary(n, "Yamcs:AggregateMember") {
		s.siblings = true
	}
	switch class {
	case mdb.Array:
		r.array(t, n, s)
	case mdb.Aggregate:
		r.aggregate(t, n, s)
	default:
		r.scalar(t, n, s)
	}
}

func (r *reader) array(t *mdb.Type, n *node, s scope) {
	t.Dims = r.dimensions(n, s)
	if d := r.findType(n, "arrayTypeRef", s.argument); d != nil {
		if t.Element = r.typ(d, s); t.Element != nil {
			r.spoil(t.Element.Unusable)
			r.needSize(n, t.Element)
		}
	}
	element := r.shapes[t.Element]
	r.shapes[t] = shape{arrayBits(element.bits, t.Dims), element.bare}
}

// needSize fails for an array that leaves its size to an entry, where no entry can give it.
func (r *reader) needSize(n *node, t *mdb.Type) {
	if t != nil && t.Unusable == nil && t.Class == mdb.Array && len(t.Dims) == 0 {
		r.fail(n, "array %s has no size", t.Name)
	}
}

func arrayBits(bits int, dims []mdb.Size) int {
	for _, d := range dims {
		if d.Of != nil || bits == unknown || d.N < 0 || int64(bits)*int64(d.N) > maxBits {
			return unknown
		}
		bits *= d.N
	}
	return bits
}

func (r *reader) aggregate(t *mdb.Type, n *node, s scope) {
	s.frame = &frame{outer: s.frame, path: s.member, members: map[string]bool{}}
	var all shape
	for k := range r.needChild(n, "MemberList").each("Member") {
		m := mdb.Member{Name: k.get("name")}
		if m.Name == "" || len(m.Name) > maxName {
			r.fail(k, "a member has no name, or too long a one")
			return
		}
		k.child("ParameterProperties").accept("dataSource", "readOnly", "persistence")
		s.member = s.frame.path + m.Name + "."
		r.spend(k, len(s.member)/16)
		m.Type, m.Default = r.typeOf(k, "typeRef", s)
		r.needSize(k, m.Type)
		t.Members, s.frame.members[m.Name] = append(t.Members, m), true
		all = shape{addBits(all.bits, r.shapes[m.Type].bits), cmp.Or(all.bare, r.shapes[m.Type].bare)}
	}
	r.shapes[t] = all
}

// unit returns the unit of the engineering value.
func unit(n *node) string {
	var parts []string
	for set := range n.each("UnitSet") {
		set.settled = true
		for u := range set.each("Unit") {
			s := u.text
			if s == "" || u.or("form", "calibrated") != "calibrated" {
				continue
			}
			if power := strings.TrimSuffix(u.or("power", "1"), ".0"); power != "1" {
				s += "^" + power
			}
			if factor := strings.TrimSuffix(u.or("factor", "1"), ".0"); factor != "1" {
				s = factor + " " + s
			}
			parts = append(parts, s)
		}
	}
	return strings.Join(parts, " ")
}
