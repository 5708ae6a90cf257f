package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/plot"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/science"
)

func init() {
	registerFormat(format{
		name:  "lamp-science",
		about: "LRO LAMP's science frames, bare or in a recorder file",
		open: func(_ task, fs *flag.FlagSet) reader {
			r := new(lampScience)
			fs.Func("layout", "the frames' `layout`: auto, file or bare (default auto)", func(s string) error {
				i, err := args.ParseChoice(s, []string{science.LayoutAuto.String(), science.LayoutFile.String(), science.LayoutBare.String()})
				r.config.Layout = science.Layout(i)
				return err
			})
			fs.DurationVar(&r.timeline.Tick, "tick", science.DefaultTick, "the assumed `period` of the time-hack counter")
			fs.StringVar(&r.pngPath, "png", "", "draw the detector image and spectrum in this `file`")
			fs.StringVar(&r.csvPath, "csv", "", "list the photons of pixel lists in this `file`")
			return r
		},
	})
}

type lampScience struct {
	exports
	config science.Config

	timeline science.Timeline
	image    science.Image
	pulses   [science.PulseBins]uint64

	pixelLists, histograms, patterns, hacks, saturated, lost, gaps int64
}

func (r *lampScience) start(*job) error {
	if r.timeline.Tick <= 0 || r.timeline.Tick > time.Second {
		return errors.New("-tick must be above 0 and at most 1s")
	}
	return r.check()
}

func (r *lampScience) read(j *job, in io.Reader) error {
	if err := r.create(j, "block,row,column,wavelength_nm,ticks,seconds,timing\n"); err != nil {
		return err
	}
	s := science.NewScanner(in, r.config)
	for rec, err := range s.All {
		switch h, isHeader := s.FileHeader(); {
		case err != nil:
			j.fault(s.Fault())
			if isHeader && r.config.Layout == science.LayoutAuto {
				// Other data would decode to nonsense.
				j.note("%s: the rest is not read; -layout file takes it for science anyway", j.source.name)
				return nil
			}
		case !isHeader:
			if err := r.frame(j, rec, s.Offset()); err != nil {
				return err
			}
		case j.task == taskDecode:
			w := j.record("file", s.Offset())
			w.String("name", h.Name.String())
			w.Uint("type", uint64(h.Type))
			w.Uint("start_seconds", uint64(h.Start.Seconds))
			w.Uint("start_subseconds", uint64(h.Start.Subseconds))
			w.Uint("stop_seconds", uint64(h.Stop.Seconds))
			w.Uint("stop_subseconds", uint64(h.Stop.Subseconds))
			w.End()
		}
	}
	return nil
}

func (r *lampScience) frame(j *job, rec science.Record, offset int64) error {
	f, gap := rec.Frame, r.timeline.Add(rec)
	h, pattern := f.Header(), f.Pattern()
	photons, hacks := f.Totals()
	pulses, saturated := f.PulseHeights(), f.Saturated()
	r.image.Add(f)
	for i, n := range pulses {
		r.pulses[i] += uint64(n)
	}
	r.hacks += int64(hacks)
	r.saturated += int64(saturated)
	r.lost += int64(gap.Missing)
	if gap != (science.Gap{}) {
		r.gaps++
	}
	if pattern != lampcmd.ModeDetector {
		r.patterns++
	}
	if h.Kind == science.KindHistogram {
		r.histograms++
	} else {
		r.pixelLists++
	}

	if j.task == taskDecode {
		w := j.record("frame", offset)
		lampFrameHeader(w, h)
		if rec.Time != (itf.Time{}) {
			lampTime(w, rec.Time)
		}
		if gap.Back {
			w.Bool("restart", true)
		} else if gap.Missing > 0 {
			w.Int("missing", int64(gap.Missing))
		}
		if pattern != lampcmd.ModeDetector {
			w.String("pattern", pattern.String())
		}
		w.Int("photons", int64(photons))
		if h.Kind == science.KindHistogram {
			w.Int("saturated", int64(saturated))
			report.Numbers(w, "pulse_heights", pulses[:], 0)
		} else {
			w.Int("hacks", int64(hacks))
			w.Int("entries", int64(f.Len()))
		}
		w.End()
	}
	if r.rows != nil {
		return r.listPhotons(h.Block)
	}
	return nil
}

func (r *lampScience) listPhotons(block uint16) error {
	for p := range r.timeline.Photons {
		b := r.rows.AvailableBuffer()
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
		if _, err := r.rows.Write(append(append(append(b, ','), p.Timing.String()...), '\n')); err != nil {
			return err
		}
	}
	return nil
}

func (r *lampScience) finish(*job) error { return r.close(r.draw) }

func (r *lampScience) draw(png io.Writer) error {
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

func (r *lampScience) summary(w *report.Writer) {
	w.Int("frames", r.pixelLists+r.histograms)
	w.Int("pixel_lists", r.pixelLists)
	w.Int("histograms", r.histograms)
	w.Int("test_patterns", r.patterns)
	w.Uint("photons", r.image.Total())
	w.Int("hacks", r.hacks)
	w.Int("saturated", r.saturated)
	w.Int("gaps", r.gaps)
	w.Int("missing", r.lost)
}

// sample is a made-up sky, with three lines on a faint background: an acquisition
// of two pixel lists, then one of a histogram.
func (r *lampScience) sample() (b []byte, err error) {
	const start, rate = 1_000_000, 6 // seconds; photons to a tick
	rng := rand.New(rand.NewPCG(1, 2))
	photon := func() (row, column int) {
		column = 150 + rng.IntN(750)
		if line := rng.IntN(12); line < 6 {
			column = [...]int{466, 466, 466, 466, 360, 516}[line] + rng.IntN(9) - rng.IntN(9)
		}
		return 6 + rng.IntN(11) + rng.IntN(11), column
	}
	var list []science.Entry
	hist := new(science.Histogram)
	for tick := int64(0); len(list) < 50_000; tick++ {
		list = append(list, science.HackEntry(tick))
		for range rng.IntN(2*rate + 1) {
			e, bad := science.PhotonEntry(photon())
			row, column := photon()
			list, err = append(list, e), errors.Join(err, bad, hist.Add(row, column, rng.IntN(16)+rng.IntN(16)+rng.IntN(16)))
		}
	}
	first, err1 := science.AppendPixelList(nil, science.Header{Block: 1}, list[:science.MaxEntries])
	second, err2 := science.AppendPixelList(nil, science.Header{Block: 2, Side: science.SideB, Last: true}, list[science.MaxEntries:])
	third, err3 := science.AppendHistogram(nil, science.Header{Block: 3, Kind: science.KindHistogram, Last: true}, hist)
	name, err4 := science.NewFileName("SSR/LAMP/sample")
	if err = errors.Join(err, err1, err2, err3, err4); err != nil || r.config.Layout == science.LayoutBare {
		return append(append(first, second...), third...), err
	}
	b, err = science.FileHeader{
		Type: science.FileScience, Name: name,
		Start: science.FileTime{Seconds: start}, Stop: science.FileTime{Seconds: start + 60},
	}.AppendBinary(nil)
	for i, frame := range [][]byte{first, second, third} {
		f, _, _ := science.Parse(frame)
		b, err = science.Record{Time: itf.Time{Seconds: start + [...]uint32{19, 28, 58}[i]}, Frame: f}.AppendBinary(b)
	}
	return b, err
}
