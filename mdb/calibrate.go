package mdb

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tmtc/tmtc/internal/text"
)

// A Calibrator is a [Polynomial], [Logarithmic], [*Spline] or [Formula].
type Calibrator interface {
	// Apply returns the result for x, or NaN where there is none.
	Apply(x float64) float64

	check() error
}

// A Polynomial holds the coefficients of 1, x, x² and so on.
type Polynomial []float64

// Apply returns the polynomial's value at x.
func (p Polynomial) Apply(x float64) (y float64) {
	for i, a := range slices.Backward(p) {
		if i == len(p)-1 {
			y = a
		} else {
			y = float64(y*x) + a // not fused, so that all processors agree
		}
	}
	return y
}

func (p Polynomial) check() error {
	if len(p) > maxTerms {
		return fmt.Errorf("a polynomial has more than %d terms", maxTerms)
	}
	return nil
}

// A Logarithmic holds the coefficients of 1 / (a₀ + a₁ ln x + a₂ ln² x + ...),
// the curve of a thermistor.
type Logarithmic []float64

// Apply returns the curve's value at x, or NaN where it has none.
func (l Logarithmic) Apply(x float64) float64 {
	if x <= 0 {
		return math.NaN()
	}
	return finite(1 / Polynomial(l).Apply(math.Log(x)))
}

func (l Logarithmic) check() error { return Polynomial(l).check() }

func finite(x float64) float64 {
	if math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

// A Spline joins points with straight lines.
type Spline struct {
	Points      []Point // Prepare sorts them by X
	Step        bool    // hold each point's Y until the next point instead
	Extrapolate bool    // go on past the ends, where there is otherwise no value
}

// A Point is an input to a [Spline] and its result.
type Point struct{ X, Y float64 }

// Apply returns the spline's value at x, or NaN where it has none.
func (s *Spline) Apply(x float64) float64 {
	p := s.Points
	i, found := slices.BinarySearchFunc(p, x, func(p Point, x float64) int { return cmp.Compare(p.X, x) })
	switch {
	case found:
		return p[i].Y
	case len(p) == 0, math.IsNaN(x), !s.Extrapolate && (i == 0 || i == len(p)):
		return math.NaN()
	case s.Step || len(p) == 1:
		return p[max(i-1, 0)].Y
	}
	i = min(max(i, 1), len(p)-1)
	a, b := p[i-1], p[i]
	return finite(a.Y + (x-a.X)*(b.Y-a.Y)/(b.X-a.X))
}

func (s *Spline) check() error {
	if s == nil || len(s.Points) == 0 {
		return errors.New("a curve has no points")
	}
	slices.SortStableFunc(s.Points, func(a, b Point) int { return cmp.Compare(a.X, b.X) })
	return nil
}

// A Formula is a calculation in postfix order: 2x+1 is {Number: 2}, {Op: "x"},
// {Op: "*"}, {Number: 1}, {Op: "+"}.
type Formula []Term

// A Term pushes Number if Op is empty, and the input if Op is "x". The other
// operators take their operands from the stack, and are spelled as in XTCE:
//
//   - - * / % ^ y^x min max atan2 == != < <= > >=
//     abs ln log e^x 1/x sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh
//     swap dup drop
type Term struct {
	Op     string
	Number float64
}

var unaryOps = map[string]func(float64) float64{
	"abs": math.Abs, "ln": math.Log, "log": math.Log10, "e^x": math.Exp,
	"1/x": func(x float64) float64 { return 1 / x },
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
	"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh, "asinh": math.Asinh, "acosh": math.Acosh, "atanh": math.Atanh,
}

var binaryOps = map[string]func(a, b float64) float64{
	"+":   func(a, b float64) float64 { return a + b },
	"-":   func(a, b float64) float64 { return a - b },
	"*":   func(a, b float64) float64 { return a * b },
	"/":   func(a, b float64) float64 { return a / b },
	"y^x": func(a, b float64) float64 { return math.Pow(b, a) },
	"==":  func(a, b float64) float64 { return truth(a == b) },
	"!=":  func(a, b float64) float64 { return truth(a != b) },
	"<":   func(a, b float64) float64 { return truth(a < b) },
	"<=":  func(a, b float64) float64 { return truth(a <= b) },
	">":   func(a, b float64) float64 { return truth(a > b) },
	">=":  func(a, b float64) float64 { return truth(a >= b) },
	"%":   math.Mod, "^": math.Pow, "min": math.Min, "max": math.Max, "atan2": math.Atan2,
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// Apply returns the formula's value for x, or NaN where it has none.
func (f Formula) Apply(x float64) float64 {
	y, bad := f.run(x)
	if bad >= 0 {
		return math.NaN()
	}
	return finite(y)
}

// run also returns the index of the term that cannot be done, or -1.
func (f Formula) run(x float64) (y float64, bad int) {
	var stack [maxNesting]float64
	n := 0
	for i, t := range f {
		switch room := n < len(stack); {
		case t.Op == "" && room:
			stack[n], n = t.Number, n+1
		case t.Op == "x" && room:
			stack[n], n = x, n+1
		case t.Op == "dup" && room && n > 0:
			stack[n], n = stack[n-1], n+1
		case t.Op == "drop" && n > 0:
			n--
		case t.Op == "swap" && n > 1:
			stack[n-2], stack[n-1] = stack[n-1], stack[n-2]
		case n > 1 && binaryOps[t.Op] != nil:
			stack[n-2], n = binaryOps[t.Op](stack[n-2], stack[n-1]), n-1
		case n > 0 && unaryOps[t.Op] != nil:
			stack[n-1] = unaryOps[t.Op](stack[n-1])
		default:
			return 0, i
		}
	}
	if n != 1 {
		return 0, len(f)
	}
	return stack[0], -1
}

func (f Formula) check() error {
	if len(f) > maxTerms {
		return fmt.Errorf("a formula has more than %d terms", maxTerms)
	}
	switch _, bad := f.run(1); {
	case bad == len(f):
		return errors.New("a formula does not leave exactly one result")
	case bad >= 0:
		return fmt.Errorf("a formula's operator %s is unknown or lacks operands", text.Quote(f[bad].Op))
	}
	return nil
}
