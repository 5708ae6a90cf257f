//lint:file-ignore U1000 generated code uses these

package support

import (
	"math"
	"sort"
)

// polynomial takes the coefficients of 1, x, x² and so on.
func polynomial(x float64, a ...float64) float64 {
	y := last(a)
	for i := len(a) - 2; i >= 0; i-- {
		y = float64(y*x) + a[i] // not fused, so that all processors agree
	}
	return y
}

func logarithmic(x float64, a ...float64) float64 {
	return either(x > 0, finite(1/polynomial(math.Log(x), a...)), math.NaN())
}

// A spline joins points, sorted by x, with lines or steps.
type spline struct {
	step, extrapolate bool
	x, y              []float64
}

func (s *spline) at(x float64) float64 {
	i, n := sort.SearchFloat64s(s.x, x), len(s.x)
	if i < n && s.x[i] == x {
		return s.y[i]
	}
	if outside := i == 0 || i == n; outside && !s.extrapolate || math.IsNaN(x) {
		return math.NaN()
	}
	if i = max(i-1, 0); s.step || n == 1 {
		return s.y[i]
	}
	i = min(i, n-2)
	return finite(s.y[i] + (x-s.x[i])*(s.y[i+1]-s.y[i])/(s.x[i+1]-s.x[i]))
}

// seconds turns ticks into seconds, or into NaN if they are far past any date.
func seconds(ticks, tick, offset float64) float64 {
	return either(math.Abs(ticks*tick) < 1<<50, float64(ticks*tick)+offset, math.NaN())
}

// daySeconds reads days, milliseconds and, in 64 bits, microseconds.
func daySeconds(u uint64, n int) float64 {
	u <<= 64 - n
	milli, micro := u>>16&0xffffffff, u&0xffff
	sum := float64(u>>48*86400) + float64(milli*1000+micro)/1e6
	return either(milli < 86401000 && micro < 1000, sum, math.NaN())
}

// microSeconds reads 32 bits of seconds and 32 of microseconds.
func microSeconds(u uint64) float64 {
	return either(uint32(u) < 1e6, float64(u>>32)+float64(uint32(u))/1e6, math.NaN())
}

func labelText(label string, _ bool) string { return label }
func hasLabel(_ string, ok bool) bool       { return ok }
