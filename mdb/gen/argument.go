package gen

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/mdb"
)

// preset gives the fields of p the values of a default or an assignment.
func (l *layout) preset(p *mdb.Parameter, v mdb.Value, fixed bool) {
	values := map[*mdb.Parameter][]mdb.Value{}
	spread(p, v, v.IsRaw(), values)
	for _, f := range l.fields {
		if fixed && values[f.p] != nil && f.t.Encoding.XOR {
			l.refuse("it fixes the checksum %s", f.p.Name)
		}
		if f.fixed || values[f.p] == nil {
			continue
		}
		f.preset, f.fixed = nil, fixed
		for _, v := range values[f.p] {
			raw, ok := f.t.RawOf(v)
			if !ok || f.shape <= optional && len(f.preset) > 0 {
				l.refuse("the value %v that %s is given has no one raw form", v, f.p.Name)
			}
			f.preset = append(f.preset, raw)
		}
		f.literal = fixed && f.numeric() && len(f.preset) == 1 && v.Kind() != mdb.KindList
		if fixed && !f.numeric() && f.shape == list {
			l.refuse("%s is fixed, repeated and not a number", f.p.Name)
		}
	}
}

// spread lists the single values in v by the member that they are for.
func spread(p *mdb.Parameter, v mdb.Value, raw bool, values map[*mdb.Parameter][]mdb.Value) {
	switch raw = raw || v.IsRaw(); v.Kind() {
	case mdb.KindNone:
	case mdb.KindList:
		for _, element := range v.List() {
			spread(p, element, raw, values)
		}
	case mdb.KindMembers:
		for _, given := range v.Members() {
			if m := member(p, given.Name); m != nil {
				spread(m, given.Value, raw, values)
			}
		}
	default:
		if raw {
			v = mdb.Raw(v)
		}
		values[p] = append(values[p], v)
	}
}

// member returns the member of p at a path, or p for an empty one.
func member(p *mdb.Parameter, path string) (found *mdb.Parameter) {
	visit(p, func(m *mdb.Parameter) {
		if found == nil && (path == "" || m.Name == p.Name+"."+path) {
			found = m
		}
	})
	return found
}

// visit calls f for p, and then for its members at all depths.
func visit(p *mdb.Parameter, f func(*mdb.Parameter)) {
	f(p)
	for _, m := range p.Members() {
		visit(m, f)
	}
}

// presetSource returns the source of all the preset values of f.
func (f *field) presetSource() string {
	var values []string
	for _, v := range f.preset {
		values = append(values, f.source(v))
	}
	if f.shape == list {
		return "[]" + f.goType() + "{" + strings.Join(values, ", ") + "}"
	}
	return values[0]
}

// differs tests whether a field that the command fixes has another value.
func (f *field) differs() test {
	if f.shape == list {
		return test{left: "!slices.Equal(p." + f.name + ", " + f.presetSource() + ")"}
	}
	return versus("string(p."+f.name+")", "!=", fmt.Sprintf("%q", content(f.preset[0])))
}

// rounded returns a raw value as a field of type s holds it.
func (s scalar) rounded(v mdb.Value) mdb.Value {
	if f, ok := v.Float(); ok && s.basic() == "float32" {
		return mdb.Float(float64(float32(f)))
	}
	return v
}

// within tests whether o is in one of the ranges, if there are any.
func (l *layout) within(o operand, ranges []mdb.Range) test {
	in := known(len(ranges) == 0)
	limit := func(v mdb.Value, open bool, closedOp, openOp mdb.Op) test {
		if v.Kind() == mdb.KindNone {
			return always
		}
		if o.t != nil { // or a limit of 0.1 would refuse the float32 nearest to 0.1
			v = o.rounded(v)
		}
		if open {
			return l.compare(o, openOp, constantOperand(v))
		}
		return l.compare(o, closedOp, constantOperand(v))
	}
	for _, r := range ranges {
		in = or(in, and(limit(r.Min, r.MinOpen, mdb.GreaterOrEqual, mdb.Greater), limit(r.Max, r.MaxOpen, mdb.LessOrEqual, mdb.Less)))
	}
	return in
}

// allowed tests whether a command may send x, which is of type sc.
func (s *scope) allowed(sc scalar, x string, f *field) test {
	t, raw := sc.t, sc.raw(x)
	if f != nil && f.literal {
		raw = constantOperand(f.preset[0])
	}
	ok := always
	switch {
	case t.Class == mdb.Deduced:
		return always
	case !sc.numeric():
		if len(t.Valid) > 0 && t.Class != mdb.String && t.Class != mdb.Binary {
			s.refuse("a %v in %v form has a valid range", t.Class, t.Encoding.Form)
		}
		return s.within(realOperand("float64(len("+x+"))"), t.Valid)
	case f != nil && f.fixed:
	case t.Class == mdb.Enumerated:
		ok = test{left: "hasLabel(" + expression("(string, bool)", s.labelBody(sc, x)) + ")"}
		if f != nil && len(f.preset) == 1 && !labelled(t, f.preset[0]) { // the database may send what has no label
			ok = or(ok, s.compare(raw, mdb.Equal, constantOperand(f.preset[0])))
		}
	case sc.real():
		ok = test{left: "!math.IsNaN(finite(" + raw.float() + "))"}
	}
	switch {
	case len(t.Valid) == 0, t.ValidRaw, plain(t), t.Class != mdb.Number && t.Class != mdb.Time:
		return and(ok, s.within(raw, t.Valid))
	case f != nil && f.fixed && t.Inverse:
		return ok
	case len(t.Contexts) == 0 && t.Inverse && t.Calibrator != nil:
		image := sc.image()
		return and(ok, known(len(image) > 0), s.within(raw, image))
	case t.Inverse && len(t.Contexts) > 0, t.Class == mdb.Time && t.Clock.Epoch != nil:
		s.refuse("a valid range applies to a date, or to a calibration that depends on a context")
	}
	return and(ok, s.within(realOperand(expression("float64", s.valueBody(sc, raw))), t.Valid))
}

func labelled(t *mdb.Type, raw mdb.Value) bool {
	n, ok := raw.Int()
	return ok && len(t.Contexts) == 0 && slices.ContainsFunc(t.Labels, func(l mdb.Label) bool { return l.Min <= n && n <= l.Max })
}

// image returns the raw values that valid engineering values come to. It is
// found from samples, so it may lack the very tip of a curve that turns.
func (s scalar) image() (image []mdb.Range) {
	const samples = 1024
	for _, r := range s.t.Valid {
		from, to := -math.MaxFloat32, math.MaxFloat32
		if f, ok := r.Min.Float(); ok {
			from = f
		}
		if f, ok := r.Max.Float(); ok {
			to = f
		}
		inputs := []float64{from, to, math.Nextafter(from, to), math.Nextafter(to, from)}
		for i := range samples {
			inputs = append(inputs, from+(to-from)*float64(i)/samples)
		}
		if spline, ok := s.t.Calibrator.(*mdb.Spline); ok {
			for _, p := range spline.Points {
				inputs = append(inputs, p.X)
			}
		}
		low, high := math.Inf(1), math.Inf(-1)
		for _, x := range inputs {
			if y := s.t.Calibrator.Apply(x); r.Contains(mdb.Float(x)) && !math.IsNaN(y) {
				if !s.real() {
					y = math.Round(y)
				}
				low, high = min(low, y), max(high, y)
			}
		}
		if low <= high {
			image = append(image, mdb.Range{Min: mdb.Float(low), Max: mdb.Float(high)})
		}
	}
	return image
}

func (w *writer) checkArgument(s scalar, x string, f *field) {
	w.failIf(not(w.allowed(s, x, f)), w.refusal(f))
}

// toRaw returns the source that turns the engineering value v of f into a raw
// float64, or "" if the calibration cannot go that way.
func (l *layout) toRaw(f *field) string {
	t := f.t
	if l.command == nil || f.fixed || !f.numeric() || t.Class != mdb.Number || t.Calibrator == nil || len(t.Contexts) > 0 || t.ContextOnly {
		return ""
	}
	if t.Inverse {
		return l.calibrate(t.Calibrator, "v")
	}
	p, _ := t.Calibrator.(mdb.Polynomial)
	if len(p) < 2 || p[1] == 0 || slices.ContainsFunc(p[2:], func(a float64) bool { return a != 0 }) {
		return ""
	}
	return fmt.Sprintf("(v + %s) / %s", float(-p[0]), float(p[1]))
}

// setMethod declares the method that takes the engineering value of an argument.
func (l *layout) setMethod(f *field) {
	x, c := l.toRaw(f), &l.source
	if x == "" {
		if l.command != nil && !f.fixed && f.t.Class == mdb.Number && !plain(f.t) {
			l.note(f.p.Place, "%s has a calibration that cannot be reversed or that depends on a context, so it takes raw values only", f.p.Name)
		}
		return
	}
	target, index := "p."+f.name, ""
	if f.shape == list {
		target, index = target+"[i]", "i int, "
	}
	c.line("// Set%s sets %s to the raw value nearest to an engineering value%s.", f.name, target[2:], unit(f.t))
	c.line("func (p *%s) Set%s(%sv float64) error {", l.name, f.name, index)
	ok := test{left: "(math.Abs(raw) <= math.MaxFloat64)"}
	if f.basic() == "float32" {
		ok.left = "(math.Abs(raw) <= math.MaxFloat32)"
	} else if !f.real() {
		least, greatest := f.limits()
		x, ok = "math.Round("+x+")", and(test{left: "(math.Abs(raw) < 1<<53)"}, l.within(realOperand("raw"), []mdb.Range{{Min: least, Max: greatest}}))
	}
	valid := realOperand("v")
	if f.t.ValidRaw {
		valid.x = "raw"
	}
	converted := as(f.goType(), "float64", "raw")
	c.line("raw := %s", x)
	c.when(not(and(ok, l.within(valid, f.t.Valid), test{left: f.store(converted, f.goType()) + ".fits"})), "return %s", l.refusal(f))
	c.line("%s = %s\nreturn nil\n}\n", target, converted)
}
