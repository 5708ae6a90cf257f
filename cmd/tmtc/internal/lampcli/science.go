package lampcli

import (
	"errors"
	"flag"
	"io"
	"time"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/science"
)

// Science returns the format of LAMP's science frames.
func Science() cli.Format {
	return cli.Format{
		Name:  "lamp-science",
		About: "LRO LAMP's science frames, bare, in a recorder file or in FITS",
		Open:  openScience,
	}
}

func openScience(_ cli.Task, fs *flag.FlagSet) cli.Reader {
	r := new(scienceReader)
	fs.Func("layout", "the frames' `layout`: auto, file or bare (default auto)", func(s string) error {
		i, err := args.ParseChoice(s, []string{science.LayoutAuto.String(), science.LayoutFile.String(), science.LayoutBare.String()})
		r.config.Layout = science.Layout(i)
		return err
	})
	fs.DurationVar(&r.timeline.Tick, "tick", science.DefaultTick, "the `period` of the time-hack counter")
	fs.StringVar(&r.PNGPath, "png", "", "draw the detector image and spectrum in this `file`")
	fs.StringVar(&r.CSVPath, "csv", "", "list the photons of pixel lists in this `file`")
	return r
}

type scienceReader struct {
	cli.Exports
	config science.Config

	timeline science.Timeline
	image    science.Image
	pulses   [science.PulseBins]uint64

	pixelLists, histograms, patterns, hacks, saturated, lost, gaps int64
}

func (r *scienceReader) Start(*cli.Job) error {
	if r.timeline.Tick <= 0 || r.timeline.Tick > time.Second {
		return errors.New("-tick must be above 0 and at most 1s")
	}
	return r.Check()
}

func (r *scienceReader) Read(j *cli.Job, in io.Reader) error {
	if err := r.Create(j, "block,row,column,wavelength_nm,ticks,seconds,timing\n"); err != nil {
		return err
	}
	in, isFITS := sniffFITS(in)
	if isFITS {
		return r.readArchive(j, in)
	}
	s := science.NewScanner(in, r.config)
	for rec, err := range s.All {
		switch h, isHeader := s.FileHeader(); {
		case err != nil:
			j.Fault(s.Fault())
			if isHeader && r.config.Layout == science.LayoutAuto {
				// Other data would decode to nonsense.
				j.Note("%s: the rest is not read; -layout file takes it for science anyway", j.InputName())
				if j.Task == cli.TaskStats {
					// So that bytes is the input's size, and not how far the scanner read ahead.
					io.Copy(io.Discard, in) // the job reports in's errors
				}
				return nil
			}
		case !isHeader:
			if err := r.frame(j, rec, s.Offset()); err != nil {
				return err
			}
		case j.Task == cli.TaskDecode:
			w := j.Record("file", s.Offset())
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

func (r *scienceReader) frame(j *cli.Job, rec science.Record, offset int64) error {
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

	if j.Task == cli.TaskDecode {
		w := j.Record("frame", offset)
		describeFrameHeader(w, h)
		if rec.Time != (itf.Time{}) {
			describeTime(w, rec.Time)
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
	if r.Rows != nil {
		return r.listPhotons(h.Block)
	}
	return nil
}

func (r *scienceReader) Finish(*cli.Job) error { return r.Close(r.draw) }

func (r *scienceReader) Summary(w *report.Writer) {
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
