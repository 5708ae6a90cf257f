package gen

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/mdb"
)

// plain reports whether the engineering values of t are its raw values.
func plain(t *mdb.Type) bool {
	switch {
	case len(t.Contexts) > 0 || t.ContextOnly:
		return false
	case t.Class == mdb.Time:
		c := t.Clock
		return t.Calibrator == nil && c.Epoch == nil && c.Code == mdb.Count && (c.Tick == 0 || c.Tick == 1) && c.Offset == 0 && scalar{t: t}.numeric()
	case t.Class == mdb.Number:
		return t.Calibrator == nil && scalar{t: t}.numeric()
	case t.Class == mdb.String:
		return t.Encoding.Form != mdb.Octets
	}
	return t.Class == mdb.Binary || t.Class == mdb.Deduced
}

// engineering converts a raw operand.
func (s *scope) engineering(sc scalar, raw operand) operand {
	t := sc.t
	conditional := len(t.Contexts) > 0 || t.ContextOnly
	switch {
	case plain(t):
		return raw
	case t.Class == mdb.String && !conditional:
		raw.kind = mdb.KindText
		return raw
	case !sc.numeric(), t.Class == mdb.Time && t.Clock.Epoch != nil, conditional && t.Class != mdb.Number && t.Class != mdb.Time && t.Class != mdb.Enumerated:
		s.refuse("it depends on the engineering value of a %v in %v form", t.Class, t.Encoding.Form)
		return operand{exists: never}
	case t.Class == mdb.Boolean:
		return operand{x: "(" + raw.float() + " != 0)", kind: mdb.KindBool, exists: raw.exists}
	case t.Class == mdb.Enumerated:
		call := expression("(string, bool)", s.labelBody(sc, raw.x))
		return operand{x: "labelText(" + call + ")", kind: mdb.KindText, exists: test{left: "hasLabel(" + call + ")"}}
	}
	return realOperand(expression("float64", s.valueBody(sc, raw)))
}

// expression turns the body of a function into an expression.
func expression(result string, body code) string {
	if len(body) == 1 {
		return strings.TrimPrefix(body[0], "return ")
	}
	return "func() " + result + " {\n" + body.String() + "\n}()"
}

// byContext returns a body that returns the result for the conversion that applies.
func (s *scope) byContext(t *mdb.Type, none string, result func(mdb.Context) string) (c code) {
	if s.depth++; s.depth > 4 && len(t.Contexts) > 0 {
		s.refuse("contexts depend on contexts more than 4 deep")
	}
	for i := 0; i < len(t.Contexts) && s.bad == nil; i++ {
		c.when(s.test(t.Contexts[i].When), "return %s", result(t.Contexts[i]))
	}
	if s.depth--; !t.ContextOnly {
		none = result(mdb.Context{Calibrator: t.Calibrator, Labels: t.Labels})
	}
	c.line("return %s", none)
	return c
}

func (s *scope) labelBody(sc scalar, x string) code {
	return s.byContext(sc.t, s.label(sc, nil, x), func(c mdb.Context) string { return s.label(sc, c.Labels, x) })
}

// valueBody works out a number, or the seconds of a time.
func (s *scope) valueBody(sc scalar, raw operand) code {
	t := sc.t
	return s.byContext(t, "math.NaN()", func(c mdb.Context) string {
		x := choose(raw.exists, s.calibrate(c.Calibrator, as("float64", raw.goType, raw.x)), "math.NaN()")
		switch clock := t.Clock; {
		case c.Calibrator != nil && t.Inverse:
			return "math.NaN()"
		case t.Class != mdb.Time:
		case clock.Code == mdb.DaySegmented:
			return fmt.Sprintf("daySeconds(%s, %d)", raw.x, sc.width())
		case clock.Code == mdb.SecondsMicros:
			return "microSeconds(" + raw.x + ")"
		case clock.Tick != 0 && clock.Tick != 1 || clock.Offset != 0:
			return "seconds(" + x + ", " + floats([]float64{cmp.Or(clock.Tick, 1), clock.Offset}) + ")"
		}
		return x
	})
}

// calibrate returns the source that applies c, if there is one, to x.
func (g *generator) calibrate(c mdb.Calibrator, x string) string {
	switch c := c.(type) {
	case mdb.Polynomial:
		return "polynomial(" + x + ", " + floats(c) + ")"
	case mdb.Logarithmic:
		return "logarithmic(" + x + ", " + floats(c) + ")"
	case mdb.Formula:
		return g.share("func", "formula", "(x float64) float64 {\n"+formula(c)+"\n}") + "(" + x + ")"
	case *mdb.Spline:
		if g.splines[c] == "" {
			var xs, ys []float64
			for _, p := range c.Points {
				xs, ys = append(xs, p.X), append(ys, p.Y)
			}
			g.splines[c] = g.share("var", "spline", fmt.Sprintf(" = spline{\nstep: %t, extrapolate: %t,\nx: []float64{%s},\ny: []float64{%s},\n}",
				c.Step, c.Extrapolate, floats(xs), floats(ys)))
		}
		return g.splines[c] + ".at(" + x + ")"
	}
	return x
}

// formula works on a stack, and so is safe from the rules for Go's constants.
func formula(f mdb.Formula) string {
	var c code
	n, deepest := 0, 1
	for _, t := range f {
		a, b := fmt.Sprintf("s[%d]", n-2), fmt.Sprintf("s[%d]", n-1)
		switch t.Op {
		case "", "x", "dup":
			c.line("s[%d] = %s", n, map[string]string{"": float(t.Number), "x": "x", "dup": b}[t.Op])
			n, deepest = n+1, max(deepest, n+1)
			continue
		case "swap":
			c.line("%s, %s = %[2]s, %[1]s", a, b)
			continue
		case "drop":
		case "+", "-", "*", "/":
			c.line("%s = float64(%[1]s %s %s)", a, t.Op, b)
		case "==", "!=", "<", "<=", ">", ">=":
			c.line("%s = float64(bit(%[1]s %s %s))", a, t.Op, b)
		case "y^x":
			c.line("%s = math.Pow(%s, %[1]s)", a, b)
		case "%", "^", "min", "max", "atan2":
			c.line("%s = math.%s(%[1]s, %[3]s)", a, mathName(t.Op), b)
		case "1/x":
			c.line("%s = 1 / %[1]s", b)
			continue
		default:
			c.line("%s = math.%s(%[1]s)", b, mathName(t.Op))
			continue
		}
		n--
	}
	return fmt.Sprintf("var s [%d]float64\n%v\nreturn finite(s[0])", deepest, c)
}

func mathName(op string) string {
	if name := map[string]string{"%": "Mod", "^": "Pow", "ln": "Log", "log": "Log10", "e^x": "Exp"}[op]; name != "" {
		return name
	}
	return camel(op)
}

// hasValue reports whether f gets a method for its engineering value.
func (f *field) hasValue() bool {
	t := f.t
	if f.literal || !f.numeric() || f.enum != nil || plain(t) || t.ContextOnly && len(t.Contexts) == 0 {
		return false
	}
	return t.Class == mdb.Enumerated && len(t.Labels)+len(t.Contexts) > 0 || (t.Class == mdb.Number || t.Class == mdb.Time) && !t.Inverse
}

// valueMethod declares the method that gives the engineering value of f.
func (l *layout) valueMethod(f *field) {
	if !f.numeric() && !plain(f.t) && f.t.Class != mdb.String {
		l.note(f.p.Place, "%s is of class %v in %v form, so only its raw value is generated", f.p.Name, f.t.Class, f.t.Encoding.Form)
	}
	if !f.hasValue() {
		return
	}
	x, index, what := "p."+f.name, "", f.name
	if f.shape >= array {
		x, index, what = x+"[i]", "i int", what+"[i]"
	}
	var body code
	s, result := l.scope(finished), "float64"
	switch t := f.t; {
	case t.Class == mdb.Enumerated:
		body, result, what = s.labelBody(f.scalar, x), "(string, bool)", "the label of "+what+", and whether it has one"
	case t.Class == mdb.Time && t.Clock.Epoch != nil:
		body, what = s.valueBody(f.scalar, f.raw(x)), what+" in seconds from its epoch, or NaN"
	default:
		body, what = s.valueBody(f.scalar, f.raw(x)), "the engineering value of "+what+unit(t)+", or NaN"
	}
	if l.bad != nil {
		l.note(f.p.Place, "the engineering value of %s is not generated: %s", f.p.Name, l.bad.Text)
		l.bad = nil
		return
	}
	l.source.line("// %sValue returns %s.\nfunc (p *%s) %[1]sValue(%[4]s) %s {\n%v\n}\n", f.name, what, l.name, index, result, body)
}

func unit(t *mdb.Type) string {
	if t.Unit == "" {
		return ""
	}
	return " in " + prose(t.Unit)
}
