package lyracli

import (
	"math"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/plot"
)

// A trace keeps the outline of a series of any length in fixed memory: the
// lowest and highest value in each of some bins, which widen as x grows.
type trace struct {
	bins   []bin
	width  float64
	paused bool // the series stopped after the last point
}

type bin struct {
	x, low, high float64 // x is that of the first point
	used, broken bool    // broken: something is missing before it
}

func (b *bin) merge(o bin) {
	switch {
	case !b.used:
		*b = o
	case o.used:
		b.low, b.high = min(b.low, o.low), max(b.high, o.high)
	}
}

// add takes a point. x is not negative, and does not fall.
func (t *trace) add(x, y float64, afterGap bool) {
	const n = 2 * plot.Width
	if t.bins == nil {
		t.bins, t.width = make([]bin, n), 0.005
	}
	for ; x >= n*t.width; t.width *= 2 {
		for i := range n / 2 {
			b := t.bins[2*i]
			b.merge(t.bins[2*i+1])
			t.bins[i] = b
		}
		clear(t.bins[n/2:])
	}
	t.bins[min(int(x/t.width), n-1)].merge(bin{x, y, y, true, afterGap || t.paused})
	t.paused = false
}

// appendSeries appends the outline, unless there is none.
func (t *trace) appendSeries(list []plot.Series, name string) []plot.Series {
	s := plot.Series{Name: name}
	for i, b := range t.bins {
		if b.broken && i > 0 && !t.bins[i-1].used {
			s.X, s.Y = append(s.X, b.x), append(s.Y, math.NaN())
		}
		if b.used {
			s.X, s.Y = append(s.X, b.x, b.x), append(s.Y, b.low, b.high)
		}
	}
	if len(s.X) == 0 {
		return list
	}
	return append(list, s)
}
