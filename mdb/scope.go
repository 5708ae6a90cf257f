package mdb

import (
	"math"
	"slices"
)

// A sample is what is known of a parameter's value. Either value may be none.
type sample struct {
	t        *Type
	raw, eng Value
}

// A finder gives the latest sample of a parameter in a packet or a command.
type finder interface {
	latest(p *Parameter) (sample, bool)
}

// A scope judges all that depends on the values of parameters.
type scope struct {
	finder
	work  int // what is left; all is in doubt once it is negative
	depth int
	// unknown is a parameter that was needed, that no packet holds, and that has no value.
	unknown *Parameter
	// strict counts any parameter with no value as unknown, as a command must.
	strict bool
}

// find returns the value that r names, and whether the parameter has a sample.
func (s *scope) find(r *Ref) (Value, bool) {
	p := r.target
	x, ok := s.latest(p)
	if !ok {
		if p.Default.kind == KindNone {
			if s.strict || !p.placed {
				s.unknown = p
			}
			return Value{}, false
		}
		x = p.Type.sample(p.Default)
	}
	switch {
	case r.Raw:
		return x.raw, true
	case x.eng.kind != KindNone:
		return x.eng, true
	}
	return s.convert(x.t, x.raw), true
}

// sample returns what a settled value says of a parameter of type t.
func (t *Type) sample(v Value) sample {
	if v.IsRaw() {
		v.mark &^= markRaw
		return sample{t: t, raw: v}
	}
	x := sample{t: t, eng: v}
	if len(t.Contexts) == 0 && !t.ContextOnly {
		x.raw, _ = t.rawOf(v, t.Calibrator, t.labels)
	}
	return x
}

// holds judges a condition. Nil holds.
func (s *scope) holds(c *Condition) bool {
	if c == nil {
		return true
	}
	if s.work--; s.work < 0 {
		return false
	}
	if c.Op >= And {
		for _, term := range c.Terms {
			if s.holds(term) == (c.Op == Or) {
				return c.Op == Or
			}
		}
		return c.Op == And
	}
	a, found := s.find(&c.Ref)
	b := c.Value
	if found && c.Other != nil {
		b, found = s.find(c.Other)
	}
	if !found {
		return false
	}
	order, ordered := a.Compare(b)
	switch {
	case !ordered:
		return c.Op == NotEqual
	case order < 0:
		return c.Op == NotEqual || c.Op == Less || c.Op == LessOrEqual
	case order > 0:
		return c.Op == NotEqual || c.Op == Greater || c.Op == GreaterOrEqual
	}
	return c.Op == Equal || c.Op == LessOrEqual || c.Op == GreaterOrEqual
}

// size works out a size that does not fill the packet. It may be negative.
func (s *scope) size(z *Size) (int, error) {
	if z.Of == nil {
		return z.N, nil
	}
	v, found := s.find(z.Of)
	if found && !v.isNumber() && !z.Of.Raw { // a count that has labels is still a count
		v, _ = s.find(&Ref{target: z.Of.target, Raw: true})
		if t := z.Of.target.Type; t.Class != Enumerated && t.Class != Boolean {
			v = Value{}
		}
	}
	if !found {
		return 0, blame[noValue](z.Of.target)
	}
	f, ok := v.Float()
	f = float64(f*z.Times) + float64(z.N)
	if n := math.Round(f); ok && math.Abs(n) <= maxBits && math.Abs(f-n) < 1e-6 {
		return int(n), nil
	}
	return 0, blame[badSize](z.Of.target)
}

// count is size for something that cannot be negative.
func (s *scope) count(z *Size) (int, error) {
	n, err := s.size(z)
	if n < 0 {
		return 0, blame[badSize](z.Of.target)
	}
	return n, err
}

// elements returns how many elements an array has.
func (s *scope) elements(dims []Size) (int, error) {
	total := int64(1)
	for i := range dims {
		n, err := s.count(&dims[i])
		if err != nil {
			return 0, err
		}
		total = min(total*int64(n), maxBits+1)
	}
	return int(total), nil
}

// present judges the condition of an entry. To leave an entry out for want of
// a setting would shift all that follows, so that is an error.
func (s *scope) present(c *Condition) (bool, error) {
	s.unknown = nil
	ok := s.holds(c)
	if s.unknown != nil && (!ok || s.strict) {
		return false, blame[noValue](s.unknown)
	}
	return ok, nil
}

// deduce returns the type that a Deduced takes.
func (s *scope) deduce(p *Parameter, t *Type) (*Type, error) {
	v, _ := s.find(t.Selector)
	key, ok := v.Uint()
	chosen := p.db.Deduced[key]
	switch {
	case !ok || chosen == nil:
		return nil, blame[notDeduced](p)
	case chosen.Unusable != nil:
		return nil, chosen.Unusable
	case chosen.Class >= Array, t.bits != variable && (chosen.bits == variable || chosen.bits > t.bits):
		return nil, blame[notDeduced](p)
	}
	return chosen, nil
}

// conversion returns the calibrator and labels that apply to t now.
func (s *scope) conversion(t *Type) (Calibrator, *labelIndex, bool) {
	if len(t.Contexts) > 0 {
		if s.depth++; s.depth > maxNesting { // contexts that depend on each other
			s.work = -1
		}
		i := slices.IndexFunc(t.Contexts, func(c Context) bool { return s.holds(c.When) })
		if s.depth--; s.work < 0 {
			return nil, nil, false
		}
		if i >= 0 {
			return t.Contexts[i].Calibrator, t.others[i], true
		}
	}
	return t.Calibrator, t.labels, !t.ContextOnly
}

// convert returns the engineering value of a raw one.
func (s *scope) convert(t *Type, raw Value) Value {
	cal, labels, ok := s.conversion(t)
	switch {
	case !ok || raw.kind == KindNone:
		return Value{}
	case t.Class == String && raw.kind == KindBytes:
		raw.kind = KindText
		return raw
	case t.Class == String, t.Class == Binary, t.Class == Deduced:
		return raw
	case !raw.isNumber():
		if raw = numberIn(raw, labels); raw.kind == KindNone {
			return raw
		}
	}
	switch t.Class {
	case Enumerated:
		if text, ok := labels.text(raw); ok {
			return Text(text)
		}
		return Value{}
	case Boolean:
		f, _ := raw.Float()
		return Bool(f != 0)
	}
	if cal != nil {
		f, _ := raw.Float()
		if f = cal.Apply(f); t.Inverse || math.IsNaN(f) {
			return Value{}
		}
		raw = Float(f)
	}
	if t.Class == Time {
		return t.Clock.value(raw, t.bits)
	}
	return raw
}

// numberIn returns the number that raw bytes or text hold.
func numberIn(raw Value, labels *labelIndex) Value {
	if raw.kind == KindBytes {
		if raw.n == 0 || raw.n > 8 {
			return Value{}
		}
		return Uint(getBits(raw.Bytes(), 0, 8*int(raw.n)))
	}
	if l, _ := labels.find(raw.view()); l != nil {
		return Int(l.Min)
	}
	return parseNumber(raw.view())
}

// level checks a value against the limits of its type.
func (s *scope) level(t *Type, raw, eng Value) Level {
	level := Unchecked
	var settled uint64 // groups
	for i := range t.Alarms {
		a := &t.Alarms[i]
		if settled>>a.Group&1 != 0 || !s.holds(a.When) {
			continue
		}
		settled |= 1 << a.Group
		number := eng
		if a.Raw || t.Class == Enumerated || t.Class == Boolean {
			number = raw
		}
		if f, _ := number.Float(); number.kind == KindNone || math.IsNaN(f) {
			continue // nothing is known, so nothing is called normal
		}
		if len(a.Limits) == 0 {
			level = max(level, Normal)
		}
		label := eng.view()
		if t.Class == Boolean {
			label, _ = t.labels.text(Uint(eng.n))
		}
		for _, l := range a.Limits {
			if len(l.Labels) > 0 && eng.kind == KindNone && !within(l.Ranges, number) {
				continue // a value with no label cannot be judged by labels
			}
			level = max(level, Normal)
			if in := within(l.Ranges, number) || label != "" && slices.Contains(l.Labels, label); in == l.Inside {
				level = max(level, l.Level)
			}
		}
	}
	if s.work < 0 {
		return Unchecked
	}
	return level
}

// Contains reports whether v is in r.
func (r Range) Contains(v Value) bool {
	if r.Min.kind != KindNone {
		if c, ok := v.Compare(r.Min); !ok || c < 0 || c == 0 && r.MinOpen {
			return false
		}
	}
	if r.Max.kind != KindNone {
		if c, ok := v.Compare(r.Max); !ok || c > 0 || c == 0 && r.MaxOpen {
			return false
		}
	}
	return true
}

func within(ranges []Range, v Value) bool {
	for i := range ranges {
		if ranges[i].Contains(v) {
			return true
		}
	}
	return false
}

// allows checks a value against the valid ranges of t.
func (t *Type) allows(raw, eng Value) bool {
	switch {
	case len(t.Valid) == 0:
		return true
	case !t.numeric() && (t.Class == String || t.Class == Binary):
		return within(t.Valid, Uint(raw.n))
	case t.ValidRaw || t.Class != Number && t.Class != Time:
		return within(t.Valid, raw)
	}
	return within(t.Valid, eng)
}
