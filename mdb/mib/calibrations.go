package mib

import (
	"cmp"
	"math"
	"slices"

	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

// A conversion is a calibration or a set of texts.
type conversion struct {
	calibrator mdb.Calibrator
	labels     []mdb.Label
	unit       string
	bad        *mdb.Problem
}

// calibrations holds the tables that give telemetry its engineering values.
type calibrations struct {
	*reader
	curves, polynomials, logarithms, textSets map[string]*row
	points, texts, choices                    map[string][]*row
	made                                      map[*row]conversion
}

func (m *reader) newCalibrations(parameters map[string]*row) *calibrations {
	c := &calibrations{reader: m, made: map[*row]conversion{}}
	c.curves, _ = m.keyed("caf")
	c.polynomials, _ = m.keyed("mcf")
	c.logarithms, _ = m.keyed("lgf")
	c.textSets, _ = m.keyed("txf")
	for _, r := range m.tables["txp"] { // a row of txf.dat adds nothing that is needed, and some exports have none
		if c.textSets[r.text(1)] == nil {
			c.textSets[r.text(1)] = &row{db: m.db, at: r.at}
		}
	}
	c.points, c.texts = m.grouped("cap", "caf", c.curves), m.grouped("txp", "txf", c.textSets)
	c.choices = m.grouped("cur", "pcf", parameters)
	return c
}

// apply gives p its conversions. If one is wrong, p keeps only its raw value.
func (c *calibrations) apply(p *parameter) {
	t, name, choices := p.Type, p.row.text(12), c.choices[p.Name]
	status := p.row.is(10, "S")
	switch {
	case name == "" && choices == nil:
		return
	case !numeric(t):
		p.row.report("%s is not a plain number, so it cannot be calibrated and has no engineering value", p.Name)
		t.ContextOnly = true
		return
	case status:
		t.Class = mdb.Enumerated
	default:
		t.Class = mdb.Number
	}
	if choices == nil {
		v := c.find(p.row, name, status)
		t.Calibrator, t.Labels, t.Unit, t.ContextOnly = v.calibrator, v.labels, cmp.Or(t.Unit, v.unit), v.bad != nil
		return
	}
	t.ContextOnly = true
	if ordered(choices, column{2, "POS"}) != nil {
		return
	}
	for _, r := range choices {
		when, ok := c.condition(r, column{3, "RLCHK"}, 4)
		v := c.find(r, r.text(5), status)
		if !ok || v.bad != nil {
			return // a later row must not stand in for this one
		}
		t.Contexts = append(t.Contexts, mdb.Context{When: when, Calibrator: v.calibrator, Labels: v.labels})
	}
}

// find returns the conversion that user names.
func (c *calibrations) find(user *row, name string, status bool) conversion {
	curve, polynomial, logarithm, set := c.curves[name], c.polynomials[name], c.logarithms[name], c.textSets[name]
	found := cmp.Or(curve, polynomial, logarithm)
	switch {
	case status && set == nil:
		return conversion{bad: user.report("txf.dat has no %s, so %s has no engineering value", text.Quote(name), user.text(1))}
	case status:
		return remember(c.made, set, func() conversion { return textSet(set, c.texts[name]) })
	case found == nil:
		return conversion{bad: user.report("none of caf.dat, mcf.dat and lgf.dat has %s, so %s has no engineering value", text.Quote(name), user.text(1))}
	case found != cmp.Or(logarithm, polynomial, curve):
		return conversion{bad: user.report("two of caf.dat, mcf.dat and lgf.dat have %s, so %s has no engineering value", text.Quote(name), user.text(1))}
	}
	return remember(c.made, found, func() (v conversion) {
		switch found {
		case curve:
			return newCurve(curve, c.points[name], false)
		case polynomial:
			v.calibrator = mdb.Polynomial(coefficients(found))
		default:
			v.calibrator = mdb.Logarithmic(coefficients(found))
		}
		if found.bad != nil {
			return conversion{bad: found.bad}
		}
		return v
	})
}

func coefficients(r *row) []float64 {
	a := make([]float64, 5)
	for i := range a {
		if r.text(3+i) != "" {
			a[i] = r.real(column{3 + i, "a coefficient"}, 10)
		}
	}
	for len(a) > 1 && a[len(a)-1] == 0 {
		a = a[:len(a)-1]
	}
	return a
}

// newCurve reads a row of caf.dat and its points or, for a command, one of
// cca.dat, whose points go from engineering value to raw.
func newCurve(r *row, points []*row, command bool) conversion {
	x, y := 10, 10
	if r.letter(column{4, "RAWFMT"}, "UIR") == 'U' {
		x = r.radix(5, 10)
	}
	s := new(mdb.Spline)
	if command {
		x, y = y, x
	} else {
		s.Extrapolate = r.letter(column{8, "INTER"}, "FP") == 'P' && len(points) > 1
	}
	if len(points) == 0 {
		r.fail("curve %s has no points", r.text(1))
	}
	bad := r.bad
	for _, p := range points {
		s.Points = append(s.Points, mdb.Point{X: p.real(column{2, "XVALS"}, x), Y: p.real(column{3, "YVALS"}, y)})
		bad = cmp.Or(bad, p.bad)
	}
	if bad != nil {
		return conversion{bad: bad}
	}
	slices.SortStableFunc(s.Points, func(a, b mdb.Point) int { return cmp.Compare(a.X, b.X) })
	s.Points = slices.Compact(s.Points) // a doubled end point would leave no slope to extend
	return conversion{calibrator: s, unit: r.text(6)}
}

// textSet reads a row of txf.dat and its texts. A wrong one costs only itself.
func textSet(set *row, texts []*row) conversion {
	if set.bad != nil {
		return conversion{bad: set.bad}
	}
	var v conversion
	for _, r := range texts {
		l := mdb.Label{Min: r.labelValue(column{2, "FROM"}), Text: r.text(4)}
		if l.Max = l.Min; r.text(3) != "" {
			l.Max = r.labelValue(column{3, "TO"})
		}
		if r.bad == nil {
			v.labels = append(v.labels, l)
		}
	}
	return v
}

// labelValue returns the raw value of a text, as a Label holds it.
func (r *row) labelValue(c column) int64 {
	v := r.value(c, 10)
	if u, ok := v.Uint(); ok && u > math.MaxInt64 {
		return int64(u)
	}
	i, ok := v.Int()
	if !ok {
		r.refuse(c, "a whole number, which is all that a text can stand for")
	}
	return i
}
