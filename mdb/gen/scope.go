package gen

import (
	"fmt"
	"strconv"

	"github.com/tmtc/tmtc/mdb"
)

// A stage is the kind of function in which references are looked up.
type stage uint8

const (
	reading  stage = iota
	writing        // the variable usedX counts the values of X that are placed
	peeking        // the dispatcher takes fields from their fixed places
	finished       // the struct is full
)

// A scope turns conditions and sizes into source, at one point in a function.
type scope struct {
	*layout
	stage stage
	sure  map[*field]bool // the fields that have a value by now
	depth int             // of contexts
}

func (l *layout) scope(st stage) *scope { return &scope{layout: l, stage: st, sure: map[*field]bool{}} }

// An operand is a value: a constant, or the source of one.
type operand struct {
	scalar           // if it is a raw value
	x, goType string // goType is string for text, bytes and labels
	kind      mdb.Kind
	exists    test
	constant  mdb.Value // if x is empty
}

func constantOperand(v mdb.Value) operand {
	return operand{kind: v.Kind(), constant: v, exists: known(v.Kind() != mdb.KindNone)}
}

func realOperand(x string) operand {
	return operand{x: x, goType: "float64", kind: mdb.KindFloat, exists: always}
}

// raw returns the operand for x, which is of type s.
func (s scalar) raw(x string) operand {
	o := operand{scalar: s, x: x, goType: s.goType(), kind: mdb.KindUint, exists: always}
	switch _, greatest := s.limits(); {
	case s.t.Encoding.Form == mdb.Octets:
		o.x, o.kind = "string("+x+")", mdb.KindBytes
	case !s.numeric():
		o.x, o.kind = "string("+x+")", mdb.KindText
	case s.real():
		o.kind = mdb.KindFloat
	case s.signed():
		o.kind = mdb.KindInt
	case s.digit() > 0:
		o.exists = versus(x, "!=", greatest.String())
	}
	return o
}

func (o operand) isNumber() bool { return o.kind >= mdb.KindUint && o.kind <= mdb.KindFloat }

// float returns o as the source of a float64, which is NaN if o is no number.
func (o operand) float() string {
	f, ok := o.constant.Float()
	switch {
	case ok:
		return "float64(" + float(f) + ")"
	case !o.isNumber():
		return "math.NaN()"
	}
	return choose(o.exists, as("float64", o.goType, o.x), "math.NaN()")
}

func choose(t test, a, b string) string {
	switch {
	case t.is(always):
		return a
	case t.is(never):
		return b
	}
	return fmt.Sprintf("either(%v, %s, %s)", t, a, b)
}

// A candidate is what a reference finds if when holds.
type candidate struct {
	when test
	operand
}

// latest returns the source of the latest value of f, and whether it has one.
func (s *scope) latest(f *field) (x string, has test) {
	x = "p." + f.name
	given := s.stage == writing && s.command != nil || !f.placed // the caller's, wherever it is placed
	switch {
	case s.stage == peeking:
		return f.load(position{offset: f.at}), always
	case f.shape <= optional && given, f.shape == single && s.stage == finished:
		return x, always
	case f.shape == single:
		return x, known(s.sure[f])
	case f.shape == array && s.stage != finished:
		return fmt.Sprintf("%s[%d]", x, f.length-1), known(s.sure[f])
	case f.shape != optional && s.stage == finished:
		s.refuse("it depends on %s, which is repeated", f.p.Name)
		return x, never
	case f.shape == optional && s.stage != writing:
		has = test{left: "p.Has" + f.name}
	case s.stage != writing:
		x, has = "last("+x+")", versus("len("+x+")", ">", "0")
	default:
		if has = versus("used"+f.name, ">", "0"); f.shape == list {
			x = fmt.Sprintf("last(%s[:used%s])", x, f.name)
		}
	}
	return x, or(known(s.sure[f]), has)
}

// find returns what a reference may find, and when it finds nothing.
func (s *scope) find(r *mdb.Ref, raw bool) (found []candidate, missing test) {
	p, missing := r.Target(), always
	f := s.byName[p]
	switch {
	case p.Type.Class == mdb.Deduced:
		s.refuse("it depends on %s, whose type varies", p.Name)
	case f != nil && f.literal && p.Type.Encoding.XOR:
		s.refuse("it depends on the checksum %s", p.Name)
	case f != nil && f.literal:
		return []candidate{{always, s.settled(p, mdb.Raw(f.preset[0]), raw)}}, never
	case f != nil:
		x, has := s.latest(f)
		o := f.raw(x)
		if !raw {
			o = s.engineering(f.scalar, o)
		}
		found, missing = append(found, candidate{has, o}), not(has)
	}
	if p.Default.Kind() != mdb.KindNone && !missing.is(never) && (f == nil || s.command == nil) {
		return append(found, candidate{missing, s.settled(p, p.Default, raw)}), never
	}
	if f == nil && !s.placed[p] {
		s.note(p.Place, "%s is in no packet and has no default, so it has no value in generated code", p.Name)
	}
	return found, missing
}

// settled returns the operand for a default or an assignment of p.
func (s *scope) settled(p *mdb.Parameter, v mdb.Value, raw bool) operand {
	if !raw && !v.IsRaw() {
		return constantOperand(v)
	}
	sc := scalar{t: p.Type}
	v, ok := p.Type.RawOf(v)
	switch {
	case !ok:
		s.refuse("it depends on a value of %s that has no raw form", p.Name)
	case !raw && !plain(p.Type):
		return s.engineering(sc, sc.raw(sc.basic()+"("+sc.source(v)+")"))
	}
	return constantOperand(v)
}

// holds returns the test for a condition, and for whether judging it meets a
// parameter that can have no value.
func (s *scope) holds(c *mdb.Condition) (holds, doubt test) {
	if c == nil || !s.spend() {
		return always, never
	}
	if c.Op >= mdb.And {
		terms, doubts := make([]test, len(c.Terms)), []test{}
		reached := func(i int) test { return and(terms[:i]...) }
		if c.Op == mdb.Or {
			reached = func(i int) test { return not(or(terms[:i]...)) }
		}
		for i, term := range c.Terms {
			if terms[i], doubt = s.holds(term); !doubt.is(never) && len(doubts) < 8 {
				doubts = append(doubts, and(reached(i), doubt))
			} else if !doubt.is(never) {
				doubts = append(doubts, doubt)
			}
		}
		if c.Op == mdb.Or {
			return or(terms...), or(doubts...)
		}
		return and(terms...), or(doubts...)
	}
	unknown := func(r *mdb.Ref) test { return known(s.command != nil || !s.placed[r.Target()]) }
	left, missing := s.find(&c.Ref, c.Ref.Raw)
	right, doubt := []candidate{{always, constantOperand(c.Value)}}, and(missing, unknown(&c.Ref))
	if c.Other != nil {
		var other test
		right, other = s.find(c.Other, c.Other.Raw)
		doubt = or(doubt, and(not(missing), other, unknown(c.Other)))
	}
	holds = never
	for _, a := range left {
		for _, b := range right {
			holds = or(holds, and(a.when, b.when, s.compare(a.operand, c.Op, b.operand)))
		}
	}
	return holds, doubt
}

func (s *scope) test(c *mdb.Condition) test {
	t, _ := s.holds(c)
	return t
}

// satisfies reports whether a comparison holds for values in this order.
func satisfies(op mdb.Op, order int) bool {
	return [...]bool{order == 0, order != 0, order < 0, order <= 0, order > 0, order >= 0}[op]
}

// compare follows mdb.Value.Compare: values that have no order are just unequal.
func (l *layout) compare(a operand, op mdb.Op, b operand) test {
	switch {
	case a.x == "" && b.x == "":
		order, ok := a.constant.Compare(b.constant)
		return known(ok && satisfies(op, order) || !ok && op == mdb.NotEqual)
	case a.x == "":
		return l.compare(b, [...]mdb.Op{mdb.Equal, mdb.NotEqual, mdb.Greater, mdb.GreaterOrEqual, mdb.Less, mdb.LessOrEqual}[op], a)
	case a.kind != b.kind && !(a.isNumber() && b.isNumber()):
		return known(op == mdb.NotEqual)
	case op == mdb.NotEqual:
		return not(l.compare(a, mdb.Equal, b))
	}
	t := versus(a.x, [...]string{"==", "!=", "<", "<=", ">", ">="}[op], b.x)
	digits, isWhole := whole(b.constant)
	switch {
	case a.kind == mdb.KindBool:
		if b.x == "" {
			b.x = b.constant.String()
		}
		t.left, t.right = "bit("+a.x+")", "bit("+b.x+")"
	case !a.isNumber():
		if b.x == "" {
			t.right, t.constant = strconv.Quote(content(b.constant)), true
		}
	case a.kind != mdb.KindFloat && isWhole:
		t = a.versusWhole(op, b.constant, t.op, digits)
	case a.kind == b.kind && a.kind != mdb.KindFloat:
		wide := map[mdb.Kind]string{mdb.KindUint: "uint64", mdb.KindInt: "int64"}[a.kind]
		t.left, t.right = as(wide, a.goType, a.x), as(wide, b.goType, b.x)
	default:
		if a.kind != mdb.KindFloat && a.width() > 53 && b.x != "" || b.t != nil && b.kind != mdb.KindFloat && b.width() > 53 {
			l.refuse("it compares a number of more than 53 bits with one of another form")
		}
		t.left, t.right, t.ordered = as("float64", a.goType, a.x), b.float(), false
		if f, ok := b.constant.Float(); ok {
			t.right, t.constant = float(f), true
		}
	}
	return and(a.exists, b.exists, t)
}

// versusWhole compares a raw integer with a constant, which its Go type may not hold.
func (a operand) versusWhole(op mdb.Op, v mdb.Value, symbol, digits string) test {
	least, greatest := a.limits()
	if a.goType == "bool" {
		off, on := satisfies(op, order(least, v)), satisfies(op, order(mdb.Uint(1), v))
		return or(known(on && off), and(known(on), test{left: a.x}), and(known(off), not(test{left: a.x})))
	}
	if order(v, least) < 0 || order(v, greatest) > 0 || op != mdb.Equal && satisfies(op, order(least, v)) == satisfies(op, order(greatest, v)) {
		return known(satisfies(op, order(least, v)))
	}
	if a.enum != nil {
		digits = a.source(v)
	}
	return test{op: symbol, left: a.x, right: digits, constant: true, ordered: true}
}

// number returns the source of the float64 that a reference finds, which is NaN for none.
func (s *scope) number(r *mdb.Ref) string {
	t := r.Target().Type
	found, _ := s.find(r, r.Raw || t.Class == mdb.Enumerated || t.Class == mdb.Boolean)
	x := "math.NaN()"
	for i := len(found) - 1; i >= 0; i-- {
		x = choose(or(found[i].when, known(i == 1)), found[i].float(), x)
	}
	return x
}

// key returns the source of the number that selects the type of a Deduced.
func (s *scope) key(t *mdb.Type) string {
	if !t.Selector.Raw && t.Selector.Target().Type.Class != mdb.Number {
		return "math.NaN()"
	}
	return s.number(t.Selector)
}
