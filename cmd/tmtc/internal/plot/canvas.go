package plot

import (
	"image"
	"image/color"
	"image/draw"
	"strings"
	"unicode/utf8"
)

const (
	dot        = 2 // pixels to a dot of the font
	charWidth  = 6 * dot
	textHeight = 7 * dot
	lineHeight = 12 * dot
)

var (
	paper = color.RGBA{0xff, 0xff, 0xff, 0xff}
	ink   = color.RGBA{0x28, 0x28, 0x30, 0xff}
	faint = color.RGBA{0xe4, 0xe4, 0xe8, 0xff}
)

// A canvas draws, and clips to its image.
type canvas struct{ *image.RGBA }

func (c canvas) fill(r image.Rectangle, col color.RGBA) {
	draw.Draw(c.RGBA, r, image.NewUniform(col), image.Point{}, draw.Src)
}

func (c canvas) within(r image.Rectangle) canvas { return canvas{c.SubImage(r).(*image.RGBA)} }

// spot draws the square that lines and letters are made of.
func (c canvas) spot(p image.Point, col color.RGBA) {
	for i := range dot * dot {
		c.SetRGBA(p.X+i%dot, p.Y+i/dot, col)
	}
}

func (c canvas) line(from, to image.Point, col color.RGBA) {
	d := to.Sub(from)
	steps := max(d.X, -d.X, d.Y, -d.Y, 1)
	for i := range steps + 1 {
		c.spot(from.Add(d.Mul(i).Div(steps)), col)
	}
}

func textWidth(s string) int { return utf8.RuneCountInString(s) * charWidth }

// text writes s from its top left corner.
func (c canvas) text(x, y int, s string) {
	eachDot(s, func(along, down int) { c.spot(image.Pt(x+along, y+down), ink) })
}

// textUp writes s upwards from its bottom left corner.
func (c canvas) textUp(x, y int, s string) {
	eachDot(s, func(along, down int) { c.spot(image.Pt(x+down, y-along), ink) })
}

func eachDot(s string, put func(along, down int)) {
	for i, r := range []rune(s) {
		glyph, ok := glyphs[r]
		if !ok {
			glyph = glyphs['?']
		}
		for y, row := range strings.Fields(glyph) {
			for x := range row {
				if row[x] == '#' {
					put(i*charWidth+x*dot, y*dot)
				}
			}
		}
	}
}
