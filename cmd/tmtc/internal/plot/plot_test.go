package plot

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"
)

func render(t *testing.T, panels ...Panel) *image.RGBA {
	t.Helper()
	var b bytes.Buffer
	if err := WritePNG(&b, "Title é", panels...); err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(&b)
	if err != nil {
		t.Fatal(err)
	}
	return img.(*image.RGBA)
}

// origin is the top left corner of the first panel's data.
var origin = image.Pt(left, lineHeight+textHeight+above)

func TestLines(t *testing.T) {
	img := render(t, Lines{Y: Axis{Min: 0, Max: 4}, Series: []Series{
		{Name: "broken", X: []float64{0, 1, 2, 3, 4}, Y: []float64{1, 1, math.NaN(), 1, 1}},
		{Name: "whole", X: []float64{0, 4}, Y: []float64{3, 3}},
	}})
	at := func(x, y float64) [3]uint8 {
		c := img.RGBAAt(origin.X+int(x/4*Width), origin.Y+height-1-int(math.Round(y/4*(height-1))))
		return [3]uint8{c.R, c.G, c.B}
	}
	blue, red := [3]uint8{0x00, 0x72, 0xb2}, [3]uint8{0xd5, 0x5e, 0x00}
	if at(0.6, 1) != blue || at(3.6, 1) != blue || at(1.6, 1) == blue || at(1.6, 3) != red {
		t.Errorf("pixels are %v, %v, %v in the gap, and %v", at(0.6, 1), at(3.6, 1), at(1.6, 1), at(1.6, 3))
	}
}

func TestImage(t *testing.T) {
	img := render(t, Image{Rows: 2, Columns: 2, At: func(row, column int) float64 { return float64(9 * (1 - row) * column) }})
	if got := img.RGBAAt(origin.X+Width-1, origin.Y+height-1); got != heat(1) {
		t.Errorf("row 0, column 1 is %v", got)
	}
	if got := img.RGBAAt(origin.X+Width-1, origin.Y); got != heat(0) {
		t.Errorf("row 1, column 1 is %v", got)
	}
}

func TestTicks(t *testing.T) {
	for want, a := range map[string]Axis{
		"0 20 40 60 80 100":     {Min: 0, Max: 100},
		"-0.05 0.00 0.05 0.10":  {Min: -0.07, Max: 0.13},
		"1000010 1000015":       {Min: 1000006, Max: 1000019},
		"0 5e+19 1e+20 1.5e+20": {Min: 0, Max: 1.9e20},
	} {
		var labels []string
		for _, tick := range a.ticks(5) {
			labels = append(labels, tick.label)
		}
		if !slices.Equal(labels, strings.Fields(want)) {
			t.Errorf("%+v has ticks %q, want %s", a, labels, want)
		}
	}
}

func TestOddData(t *testing.T) {
	panels := []Panel{Lines{}, Image{}, Image{Rows: 1, Columns: 1, At: func(int, int) float64 { return math.NaN() }}}
	for _, v := range [][]float64{{5}, {math.Inf(1), math.NaN()}, {-1e299, 1e299}, {0, 5e-324}} {
		panels = append(panels, Lines{Series: []Series{{X: v, Y: v}}})
	}
	if got, want := render(t, panels...).Rect.Dy(), origin.Y-above+len(panels)*(above+height+below); got != want {
		t.Errorf("height is %d, want %d", got, want)
	}
}

func TestFontIsWhole(t *testing.T) {
	for r := '!'; r <= '~'; r++ {
		if g := glyphs[r]; !strings.Contains(g, "#") || len(g)%6 != 5 {
			t.Errorf("glyph %q is %q", r, g)
		}
	}
}
