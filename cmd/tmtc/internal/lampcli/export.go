package lampcli

import (
	"fmt"
	"io"
	"strconv"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/plot"
	"github.com/tmtc/tmtc/lamptm/science"
)

func (r *scienceReader) listPhotons(block uint16) error {
	for p := range r.timeline.Photons {
		b := r.Rows.AvailableBuffer()
		for _, n := range [...]int{int(block), p.Row, p.Column} {
			b = append(strconv.AppendInt(b, int64(n), 10), ',')
		}
		b = append(strconv.AppendFloat(b, science.Wavelength(p.Column), 'f', 3, 64), ',')
		if p.Timing == science.TimingNone {
			b = append(b, ',')
		} else {
			b = append(strconv.AppendInt(b, p.Ticks, 10), ',')
			b = strconv.AppendFloat(b, p.Time.Seconds(), 'f', 6, 64)
		}
		if _, err := r.Rows.Write(append(append(append(b, ','), p.Timing.String()...), '\n')); err != nil {
			return err
		}
	}
	return nil
}

func (r *scienceReader) draw(png io.Writer) error {
	series := func(counts []uint64, x func(int) float64) []plot.Series {
		var s plot.Series
		for i, n := range counts {
			s.X, s.Y = append(s.X, x(i)), append(s.Y, float64(n))
		}
		return []plot.Series{s}
	}
	spectrum := r.image.Spectrum()
	panels := []plot.Panel{
		plot.Image{
			Title: "Detector", X: plot.Axis{Label: "column"}, Y: plot.Axis{Label: "row"},
			Rows: science.Rows, Columns: science.Columns, Unit: "photons",
			At: func(row, column int) float64 { return float64(r.image.At(row, column)) },
		},
		plot.Lines{
			Title: "Spectrum", X: plot.Axis{Label: "wavelength (nm)"}, Y: plot.Axis{Label: "photons"},
			Series: series(spectrum[:], science.Wavelength),
		},
	}
	if r.histograms > 0 {
		panels = append(panels, plot.Lines{
			Title: "Pulse heights", X: plot.Axis{Label: "bin"}, Y: plot.Axis{Label: "photons"},
			Series: series(r.pulses[:], func(i int) float64 { return float64(i) }),
		})
	}
	title := fmt.Sprintf("LAMP: %d photons; pixel lists %d, histograms %d", r.image.Total(), r.pixelLists, r.histograms)
	if r.patterns > 0 {
		title += fmt.Sprintf(", test patterns %d", r.patterns)
	}
	return plot.WritePNG(png, title, panels...)
}
