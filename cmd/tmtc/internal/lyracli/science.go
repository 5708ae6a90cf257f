// Package lyracli is the command's part for PROBA-2's LYRA: its science, its
// housekeeping, its telecommands and its machine.
package lyracli

import (
	"flag"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plot"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lyrawire"
)

// Science returns the format of LYRA's science blocks.
func Science() cli.Format {
	return cli.Format{
		Name:  "lyra",
		About: "PROBA-2 LYRA's science blocks",
		Spell: spell,
		Help:  "With -plan or -layout, this reads telecommands instead, as the format lyra-tc does.\n",
		Open:  openEither,
	}
}

func openScience(fs *flag.FlagSet) *scienceReader {
	r := new(scienceReader)
	r.flags(fs, "block")
	r.config.Codes = &r.codes
	fs.Func("integration-times", "the `times` of integration codes 0, 1 and so on, with commas; 0s for an unused code (assumed 10ms to 10s, rising)", func(s string) error {
		return fillTable(r, r.codes.Times[:], s, args.ParseDuration)
	})
	fs.Func("mux-inputs", "the `inputs` of multiplexer addresses 0, 1 and so on, with commas; 0 for an unused address (assumed 1 to 8)", func(s string) error {
		return fillTable(r, r.codes.Inputs[:], s, func(s string) (uint8, error) {
			n, err := args.ParseUint(s, 8)
			return uint8(n), err
		})
	})
	r.detect = lyrawire.DetectBlockChecksum
	r.header = "offset,time_s,counter,sync,integration_code,input1,input2,missing,reset," +
		"nominal1,nominal2,nominal3,nominal4,backup1,backup2,backup3,backup4\n"
	return r
}

type scienceReader struct {
	files
	codes  lyrawire.Codes
	traces [2][4]trace   // nominal and backup
	time   time.Duration // of the last block; it runs on from file to file

	blocks, gaps, lost, resets, synced, calibrating, timeless int64
}

// fillTable fills one of the tables of r.codes from a list.
func fillTable[T any](r *scienceReader, table []T, list string, parse func(string) (T, error)) (err error) {
	words := strings.Split(list, ",")
	if len(words) > len(table) {
		return fmt.Errorf("has more than %d entries", len(table))
	}
	clear(table)
	for i, word := range words {
		if table[i], err = parse(strings.TrimSpace(word)); err != nil {
			return fmt.Errorf("%s %w", text.Quote(word), err)
		}
	}
	return r.config.Check()
}

// voltage reports whether an address selects a calibration voltage.
func (r *scienceReader) voltage(m lyrawire.Mux) bool {
	return lyrawire.Mux(r.config.Input(m) - 1).Calibration()
}

func (r *scienceReader) Read(j *cli.Job, in io.Reader) error {
	in, err := r.begin(j, in)
	if err != nil {
		return err
	}
	s, start := lyrawire.NewScanner(in, r.config), r.time
	for v, err := range s.All {
		if err != nil {
			j.Fault(s.Fault())
		} else {
			r.time = start + min(v.Time, math.MaxInt64-start)
			r.take(v, s.Offset())
		}
		if j.Task == cli.TaskDecode && (err == nil || v.Block != lyrawire.Block{}) {
			r.print(j.Record("block", s.Offset()), v, err)
		}
	}
	if r.timeless > 0 {
		j.Note("%s: the integration code of %d of the blocks has no time, so the times are too low; see -integration-times", j.InputName(), r.timeless)
		r.timeless = 0
	}
	return nil
}

func (r *scienceReader) take(v lyrawire.Sample, offset int64) {
	r.blocks++
	r.timeless += oneIf(r.config.Duration(v.Integration) == 0)
	r.lost += int64(v.Missing)
	r.gaps += oneIf(v.Missing > 0)
	r.resets += oneIf(v.Reset)
	r.synced += oneIf(v.Sync)
	r.calibrating += oneIf(r.voltage(v.Mux1) || r.voltage(v.Mux2))
	if r.PNG != nil {
		r.addToTraces(v)
	}
	if r.Rows != nil {
		r.writeRow(v, offset)
	}
}

// addToTraces keeps v for the picture, but for calibration voltages.
func (r *scienceReader) addToTraces(v lyrawire.Sample) {
	for ch := range 4 {
		if !r.voltage(v.Mux1) {
			r.traces[0][ch].add(r.time.Seconds(), float64(v.Nominal[ch]), v.Missing > 0)
		}
		if !r.voltage(v.Mux2) && v.Backup != [4]uint32{} {
			r.traces[1][ch].add(r.time.Seconds(), float64(v.Backup[ch]), v.Missing > 0)
		} else if !r.voltage(v.Mux2) {
			r.traces[1][ch].paused = true
		}
	}
}

func (r *scienceReader) writeRow(v lyrawire.Sample, offset int64) {
	b := append(strconv.AppendInt(r.Rows.AvailableBuffer(), offset, 10), ',')
	b = strconv.AppendFloat(b, r.time.Seconds(), 'f', 2, 64)
	for _, n := range [...]uint32{
		v.Counter, uint32(oneIf(v.Sync)), uint32(v.Integration), uint32(r.config.Input(v.Mux1)), uint32(r.config.Input(v.Mux2)), v.Missing, uint32(oneIf(v.Reset)),
		v.Nominal[0], v.Nominal[1], v.Nominal[2], v.Nominal[3], v.Backup[0], v.Backup[1], v.Backup[2], v.Backup[3],
	} {
		b = strconv.AppendUint(append(b, ','), uint64(n), 10)
	}
	r.Rows.Write(append(b, '\n'))
}

func oneIf(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

func (r *scienceReader) print(w *report.Writer, v lyrawire.Sample, err error) {
	w.Uint("counter", uint64(v.Counter))
	if err != nil {
		w.String("fault", err.Error())
	} else {
		w.Float("time_s", r.time.Seconds(), 2, "")
	}
	w.Bool("sync", v.Sync)
	if d := r.config.Duration(v.Integration); d > 0 {
		w.String("integration", d.String())
	} else {
		w.String("integration", fmt.Sprintf("integration(%d)", v.Integration))
	}
	w.Uint("input1", uint64(r.config.Input(v.Mux1)))
	w.Uint("input2", uint64(r.config.Input(v.Mux2)))
	if w.JSON() {
		w.Uint("integration_code", uint64(v.Integration))
		w.Uint("mux1", uint64(v.Mux1))
		w.Uint("mux2", uint64(v.Mux2))
	}
	if w.JSON() || v.Reserved {
		w.Bool("reserved", v.Reserved)
	}
	if w.JSON() || v.Missing > 0 || v.Reset {
		w.Uint("missing", uint64(v.Missing))
		w.Bool("reset", v.Reset)
	}
	report.Numbers(w, "nominal", v.Nominal[:], 0)
	report.Numbers(w, "backup", v.Backup[:], 0)
	w.End()
}

func (r *scienceReader) Finish(*cli.Job) error {
	var panels []plot.Panel
	for ch := range 4 {
		panels = append(panels, plot.Lines{
			Title:  fmt.Sprintf("Channel %d", ch+1),
			X:      plot.Axis{Label: "seconds from the first block", Max: r.time.Seconds()},
			Y:      plot.Axis{Label: "counts"},
			Series: r.traces[1][ch].appendSeries(r.traces[0][ch].appendSeries(nil, "nominal"), "backup"),
		})
	}
	return r.closeWith(fmt.Sprintf("LYRA science: %d blocks, calibration voltages left out", r.blocks), panels)
}

func (r *scienceReader) Summary(w *report.Writer) {
	w.Int("blocks", r.blocks)
	w.String("checksum", r.config.Checksum.String())
	w.Float("duration_s", r.time.Seconds(), 2, "")
	w.Int("gaps", r.gaps)
	w.Int("missing", r.lost)
	w.Int("resets", r.resets)
	w.Int("sync_blocks", r.synced)
	w.Int("calibration_blocks", r.calibrating)
}

// Sample is a made-up flare, with a calibration voltage, a gap and a reset.
func (r *scienceReader) Sample() (b []byte, err error) {
	for i := range uint32(60) {
		k := lyrawire.Block{Counter: (5790 + i) % 5840, Sync: i%10 == 0, Integration: lyrawire.Every1s}
		flare := math.Exp(min((float64(i)-20)/2, (20-float64(i))/12))
		for ch := range uint32(4) {
			k.Nominal[ch] = 480000 - 90000*ch + i*7919*(ch+1)%401 + uint32(flare*float64(2000+9000*ch))
		}
		switch i {
		case 10:
			k.Mux1, k.Nominal = 6, [4]uint32{600000, 600000, 600000, 600000}
		case 40, 41, 42:
			continue
		}
		if b, err = r.config.AppendBlock(b, k); err != nil {
			return nil, err
		}
	}
	return b, nil
}
