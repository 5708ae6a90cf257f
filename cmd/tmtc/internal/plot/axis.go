package plot

import (
	"image"
	"math"
	"strconv"
)

// An Axis is one direction of a panel.
type Axis struct {
	Label string
	// Min and Max are the values at its ends. If Max is not above Min, the axis
	// fits the data.
	Min, Max float64
}

// limit keeps the arithmetic on an axis finite.
const limit = 1e300

func usable(v float64) bool { return math.Abs(v) < limit }

// fit gives the axis a range that holds lo to hi, and a margin of that share of
// it, unless it has one.
func (a Axis) fit(lo, hi, margin float64) Axis {
	if a.Max > a.Min && usable(a.Min) && usable(a.Max) {
		lo, hi, margin = a.Min, a.Max, 0
	}
	if lo > hi { // no data
		lo, hi = 0, 1
	}
	pad := (hi - lo) * margin
	if size := max(math.Abs(lo), math.Abs(hi)); hi-lo <= max(size*1e-12, 1/limit) {
		pad = max(size/100, 1)
	}
	if a.Min, a.Max = lo-pad, hi+pad; lo >= 0 {
		a.Min = max(a.Min, 0)
	}
	return a
}

// pixel returns where v lies on an axis n pixels long. Far values are drawn in,
// so that a line to one takes bounded time.
func (a Axis) pixel(v float64, n int) int {
	return int(math.Round(min(max((v-a.Min)/(a.Max-a.Min), -2), 3) * float64(n-1)))
}

type tick struct {
	value float64
	label string
}

// ticks returns at most n+1 round values, 1, 2 or 5 times a power of ten apart.
func (a Axis) ticks(n int) (ticks []tick) {
	least := (a.Max - a.Min) / float64(n)
	step := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range [...]float64{2, 2.5, 2} {
		if step < least {
			step *= factor
		}
	}
	places := -int(math.Floor(math.Log10(step) + 1e-9))
	for i := range n + 1 {
		v := (math.Ceil(a.Min/step) + float64(i)) * step
		if v > a.Max+step*1e-9 {
			break
		}
		label := strconv.FormatFloat(v, 'f', max(places, 0), 64)
		if len(label) > maxLabel {
			label = strconv.FormatFloat(v, 'g', 6, 64)
		}
		ticks = append(ticks, tick{v, label})
	}
	return ticks
}

// frame draws the box, ticks and labels around area, and perhaps a grid in it.
func (c canvas) frame(area image.Rectangle, x, y Axis, grid bool) {
	const tickLen = 6
	c.fill(area.Inset(-1), ink)
	c.fill(area, paper)
	ticks := x.ticks(12)
	if n := len(ticks); n > 0 && n*(textWidth(ticks[n-1].label)+2*charWidth) > area.Dx() {
		ticks = x.ticks(6)
	}
	for _, t := range ticks {
		at := area.Min.X + x.pixel(t.value, area.Dx())
		if grid {
			c.fill(image.Rect(at, area.Min.Y, at+1, area.Max.Y), faint)
		}
		c.fill(image.Rect(at, area.Max.Y, at+1, area.Max.Y+tickLen), ink)
		c.text(at-textWidth(t.label)/2, area.Max.Y+2*tickLen, t.label)
	}
	widest := 0
	for _, t := range y.ticks(8) {
		widest = max(widest, textWidth(t.label))
		at := area.Max.Y - 1 - y.pixel(t.value, area.Dy())
		if grid {
			c.fill(image.Rect(area.Min.X, at, area.Max.X, at+1), faint)
		}
		c.fill(image.Rect(area.Min.X-tickLen, at, area.Min.X, at+1), ink)
		c.text(area.Min.X-tickLen-4-textWidth(t.label), at-textHeight/2, t.label)
	}
	middle := area.Min.Add(area.Max).Div(2)
	c.text(middle.X-textWidth(x.Label)/2, area.Max.Y+2*tickLen+lineHeight, x.Label)
	c.textUp(max(area.Min.X-widest-4*charWidth, 0), middle.Y+textWidth(y.Label)/2, y.Label)
}
