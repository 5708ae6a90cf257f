//go:build libfec

package main

import (
	"bytes"
	"fmt"
	"math"
)

// The picture's size, the edges of the plot in it, and the ranges of the axes.
const (
	width, height            = 720, 480
	left, right, top, bottom = 80, 690, 50, 420
	firstDB, lastDB          = 0.5, 6.5
	decades                  = 5 // down from 0.2
)

var colours = []string{"#0072B2", "#D55E00", "#009E73", "#CC79A7", "#8A6D00"}

func x(ebn0 float64) float64  { return left + (right-left)*(ebn0-firstDB)/(lastDB-firstDB) }
func y(share float64) float64 { return top - (bottom-top)*math.Log10(share/0.2)/decades }

// draw returns an SVG picture with tmtc as lines and libfec as rings.
func draw(curves []curve) []byte {
	var b bytes.Buffer
	put := func(format string, a ...any) { fmt.Fprintf(&b, format+"\n", a...) }
	text := func(x, y float64, anchor, colour, s string) {
		put(`<text x="%.1f" y="%.1f" text-anchor="%s" fill="%s">%s</text>`, x, y, anchor, colour, s)
	}
	line := func(x1, y1, x2, y2 float64, colour string, width float64) {
		put(`<path d="M%.1f %.1fL%.1f %.1f" stroke="%s" stroke-width="%g"/>`, x1, y1, x2, y2, colour, width)
	}
	ring := func(x, y float64, colour string) {
		put(`<circle cx="%.1f" cy="%.1f" r="4.5" fill="none" stroke="%s" stroke-width="1.5"/>`, x, y, colour)
	}
	const ink, grid = "#222", "#ddd"

	put(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="14">`, width, height)
	put(`<rect width="%d" height="%d" fill="white"/>`, width, height)
	text(left, 30, "start", ink, "Bit error rate of the k=7 code, with soft symbols in Gaussian noise")
	text((left+right)/2, bottom+45, "middle", ink, "Eb/N0, dB")
	for db := math.Ceil(firstDB); db < lastDB; db++ {
		line(x(db), top, x(db), bottom, grid, 1)
		text(x(db), bottom+20, "middle", ink, fmt.Sprint(db))
	}
	for n := 1; n <= decades; n++ {
		at := y(math.Pow10(-n))
		line(left, at, right, at, grid, 1)
		text(left-8, at+5, "end", ink, fmt.Sprintf("1e-%d", n))
	}
	put(`<rect x="%d" y="%d" width="%d" height="%d" fill="none" stroke="#888"/>`, left, top, right-left, bottom-top)

	for _, c := range curves {
		colour := colours[c.rate]
		for i, p := range c.points {
			ring(x(p.ebn0), y(p.share(p.libfec)), colour)
			if i > 0 {
				q := c.points[i-1]
				line(x(q.ebn0), y(q.share(q.tmtc)), x(p.ebn0), y(p.share(p.tmtc)), colour, 2)
			}
		}
		last := c.points[len(c.points)-1]
		text(x(last.ebn0), y(last.share(min(last.tmtc, last.libfec)))+22, "middle", colour, c.rate.String())
	}
	line(right-160, top+45, right-135, top+45, ink, 2)
	text(right-125, top+50, "start", ink, "tmtc")
	ring(right-147, top+67, ink)
	text(right-125, top+72, "start", ink, "libfec viterbi27")
	put("</svg>")
	return b.Bytes()
}
