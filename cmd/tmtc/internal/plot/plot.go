// Package plot draws the command's pictures: stacked panels of lines or of an
// image, with labelled axes.
package plot

import (
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"strconv"
)

// Width is the width in pixels of each panel's data. A caller with far more
// points than that can reduce them first.
const Width = 1024

const (
	height   = 256 // of each panel's data
	maxLabel = 10  // characters of a tick that fit the left margin
	left     = (maxLabel + 4) * charWidth
	right    = 4 * charWidth
	above    = 2 * lineHeight
	below    = 3 * lineHeight
)

// A Panel is a [Lines] or an [Image].
type Panel interface {
	draw(c canvas, area image.Rectangle)
}

// WritePNG draws the panels one below another. Text may be ASCII, ° and µ.
func WritePNG(w io.Writer, title string, panels ...Panel) error {
	const top, pitch = lineHeight + textHeight, above + height + below
	c := canvas{image.NewRGBA(image.Rect(0, 0, left+Width+right, top+len(panels)*pitch))}
	c.fill(c.Rect, paper)
	c.text(max(left+(Width-textWidth(title))/2, 0), textHeight, title)
	for i, p := range panels {
		p.draw(c, image.Rect(0, 0, Width, height).Add(image.Pt(left, top+i*pitch+above)))
	}
	return png.Encode(w, c.RGBA)
}

// A Series is one line. A point with a NaN breaks it.
type Series struct {
	Name string // for the legend, which leaves out a series with none
	X, Y []float64
}

func (s Series) points(yield func(x, y float64) bool) {
	for i := range min(len(s.X), len(s.Y)) {
		if !yield(s.X[i], s.Y[i]) {
			return
		}
	}
}

// Lines is a panel of series, each in its own colour.
type Lines struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// These stay apart for readers with any common colour blindness.
var palette = [...]color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x50, 0x50, 0x50, 0xff}, {0x80, 0x40, 0xc0, 0xff},
}

func (p Lines) draw(c canvas, area image.Rectangle) {
	xLo, xHi, yLo, yHi := limit, -limit, limit, -limit
	for _, s := range p.Series {
		for x, y := range s.points {
			if usable(x) && usable(y) {
				xLo, xHi, yLo, yHi = min(xLo, x), max(xHi, x), min(yLo, y), max(yHi, y)
			}
		}
	}
	xAxis, yAxis := p.X.fit(xLo, xHi, 0), p.Y.fit(yLo, yHi, 0.05)
	c.frame(area, xAxis, yAxis, true)
	c.text(area.Min.X, area.Min.Y-lineHeight, p.Title)

	inside := c.within(area)
	for i, s := range p.Series {
		var last image.Point
		joined := false
		for x, y := range s.points {
			if !usable(x) || !usable(y) {
				joined = false
				continue
			}
			at := image.Pt(area.Min.X+xAxis.pixel(x, Width), area.Max.Y-dot-yAxis.pixel(y, height))
			if !joined {
				last, joined = at, true
			}
			inside.line(last, at, palette[i%len(palette)])
			last = at
		}
	}
	p.legend(c, area)
}

// legend stands above the panel's right end, where it hides no data.
func (p Lines) legend(c canvas, area image.Rectangle) {
	x, y := area.Max.X, area.Min.Y-lineHeight
	for i := len(p.Series) - 1; i >= 0; i-- {
		if name := p.Series[i].Name; name != "" {
			x -= textWidth(name)
			c.text(x, y, name)
			c.fill(image.Rect(x-2*charWidth, y+2*dot, x-charWidth/2, y+5*dot), palette[i%len(palette)])
			x -= 3 * charWidth
		}
	}
}

// Image is a panel of counts on a logarithmic colour scale, with row 0 at the
// bottom. Unless the axes have ranges, they number the columns and rows.
type Image struct {
	Title         string
	X, Y          Axis
	Rows, Columns int // at most 256 and [Width], or some are not shown
	At            func(row, column int) float64
	Unit          string // of the counts, for the colour bar
}

func (p Image) draw(c canvas, area image.Rectangle) {
	peak := 1.0
	for i := range p.Rows * p.Columns {
		if v := p.At(i/p.Columns, i%p.Columns); usable(v) {
			peak = max(peak, v)
		}
	}
	c.frame(area, p.X.fit(-0.5, float64(p.Columns)-0.5, 0), p.Y.fit(-0.5, float64(p.Rows)-0.5, 0), false)
	c.text(area.Min.X, area.Min.Y-lineHeight, p.Title)
	if p.Rows <= 0 || p.Columns <= 0 {
		return
	}
	for y := range height {
		for x := range Width {
			v := p.At(y*p.Rows/height, x*p.Columns/Width)
			c.SetRGBA(area.Min.X+x, area.Max.Y-1-y, heat(math.Log1p(v)/math.Log1p(peak)))
		}
	}

	const barLen = 128
	label := strconv.FormatFloat(peak, 'f', 0, 64) + " " + p.Unit + " (log scale)"
	x, y := area.Max.X-textWidth(label)-charWidth/2-barLen, area.Min.Y-lineHeight
	c.text(x-3*charWidth/2, y, "0")
	for i := range barLen {
		c.fill(image.Rect(x+i, y, x+i+1, y+textHeight), heat(float64(i)/(barLen-1)))
	}
	c.text(area.Max.X-textWidth(label), y, label)
}

// heat maps 0 to 1 onto colours that grow steadily brighter.
func heat(v float64) color.RGBA {
	stops := [...][3]float64{{0, 0, 8}, {70, 30, 140}, {190, 50, 110}, {250, 140, 30}, {255, 255, 200}}
	if !(v > 0) {
		v = 0
	}
	v = min(v, 1) * float64(len(stops)-1)
	i := min(int(v), len(stops)-2)
	mix := func(k int) uint8 { return uint8(stops[i][k] + (stops[i+1][k]-stops[i][k])*(v-float64(i))) }
	return color.RGBA{mix(0), mix(1), mix(2), 0xff}
}
