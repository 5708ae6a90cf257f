package xtce

import (
	"math"

	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

// calibration reads the calibrators in the encoding e of the type n, and
// reports whether all could be read.
func (r *reader) calibration(t *mdb.Type, n, e *node, s scope) bool {
	usual, list := e.child("DefaultCalibrator"), e.child("ContextCalibratorList")
	if usual == nil && list == nil {
		return true
	}
	if t.Inverse = ofArgument(n); !t.Inverse && t.Class == mdb.Enumerated {
		for k := range e.each("DefaultCalibrator", "ContextCalibratorList") {
			k.settled = true
			r.note(k, "labels name raw values, so the calibrator of an enumeration is not used")
		}
		return true
	}
	applies := func(k *node) bool {
		ok := t.Class == mdb.Number || t.Class == mdb.Time && !t.Inverse
		if !ok && k != nil && len(k.kids) > 0 {
			r.fail(k, "a calibrator is not supported in %s", n.name)
		}
		return ok
	}
	ok := r.part(usual, noValues, func() {
		if applies(usual) && usual != nil && len(usual.kids) > 0 {
			t.Calibrator = r.calibrator(usual)
		}
	})
	return r.part(list, noValues, func() {
		if !applies(list) {
			return
		}
		for k := range list.each("ContextCalibrator") {
			t.Contexts = append(t.Contexts, mdb.Context{When: r.context(k, s), Calibrator: r.calibrator(r.needChild(k, "Calibrator"))})
		}
	}) && ok
}

func (r *reader) calibrator(n *node) mdb.Calibrator {
	switch k := r.needChild(n, "PolynomialCalibrator", "SplineCalibrator", "MathOperationCalibrator"); {
	case k == nil:
		return nil
	case k.name == "PolynomialCalibrator":
		return r.polynomial(k)
	case k.name == "SplineCalibrator":
		return r.spline(k)
	default:
		return r.formula(k)
	}
}

// polynomial returns a Formula if an exponent is negative or not whole.
func (r *reader) polynomial(n *node) mdb.Calibrator {
	var p mdb.Polynomial
	sum, usual := mdb.Formula{{}}, true
	r.needChild(n, "Term")
	for k := range n.each("Term") {
		a, power := r.real(k, r.need(k, "coefficient")), r.real(k, r.need(k, "exponent"))
		sum = append(sum, mdb.Formula{{Op: "x"}, {Number: power}, {Op: "^"}, {Number: a}, {Op: "*"}, {Op: "+"}}...)
		if usual = usual && power >= 0 && power <= maxPower && power == math.Trunc(power); usual {
			p = append(p, make(mdb.Polynomial, max(int(power)+1-len(p), 0))...)
			p[int(power)] += a
		}
	}
	if !usual {
		return sum
	}
	return p
}

func (r *reader) spline(n *node) mdb.Calibrator {
	order := r.whole(n, n.or("order", "1"))
	if order != 0 && order != 1 {
		r.fail(n, "a spline of order %d is not supported", order)
	}
	s := &mdb.Spline{Step: order == 0, Extrapolate: r.flag(n, "extrapolate", false)}
	for k := range n.each("SplinePoint") {
		// 1 is the default, which some tools write whatever the spline's order.
		if own := r.whole(k, k.or("order", "1")); own != 1 && own != order {
			r.fail(k, "a point with an order of its own is not supported")
		}
		s.Points = append(s.Points, mdb.Point{X: r.real(k, r.need(k, "raw")), Y: r.real(k, r.need(k, "calibrated"))})
	}
	return s
}

func (r *reader) formula(n *node) mdb.Calibrator {
	var f mdb.Formula
	for k := range n.each("ValueOperand", "ThisParameterOperand", "Operator") {
		switch k.name {
		case "ValueOperand":
			f = append(f, mdb.Term{Number: r.real(k, k.content())})
		case "ThisParameterOperand":
			f = append(f, mdb.Term{Op: "x"})
		default:
			if k.content() == "" || k.text == "x" { // which a Term would take for operands
				r.fail(k, "%s is not an operator", text.Quote(k.text))
			}
			f = append(f, mdb.Term{Op: k.text})
		}
	}
	return f
}
