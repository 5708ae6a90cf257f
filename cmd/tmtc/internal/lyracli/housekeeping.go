package lyracli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plot"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/lyrawire"
)

// Housekeeping returns the format of LYRA's housekeeping and status sets.
func Housekeeping() cli.Format {
	return cli.Format{
		Name:  "lyra-hk",
		About: "PROBA-2 LYRA's housekeeping and status sets",
		Help: "Counts become values once all three calibration channels have been read, or with -calibration.\n" +
			"Thermistor values are rough, from a straight line, and are not held against their limits.\n",
		Open:  openHousekeeping,
		Spell: spell,
	}
}

func openHousekeeping(_ cli.Task, fs *flag.FlagSet) cli.Reader {
	r := new(housekeepingReader)
	r.flags(fs, "set")
	fs.BoolVar(&r.config.HKFromZero, "hk-from-zero", false, hkFromZeroUsage)
	fs.BoolVar(&r.config.ConfirmSets, "confirm", true, "hold each set back until the next one confirms it; false prints it at once")
	fs.Func("calibration", "start with these `counts` for 0 V, 2.5 V and 5 V, separated by commas", r.setCalibration)
	r.detect = lyrawire.DetectSetChecksum
	r.header = "offset,kind,address,channel,count,volts,value,unit,rough,in_limits\n"
	return r
}

type housekeepingReader struct {
	files
	converter      lyrawire.Converter
	counts, values [lyrawire.MaxChannel + 1]trace

	readings, statuses, converted, outOfLimits, refused int64
}

func (r *housekeepingReader) setCalibration(s string) error {
	var counts []uint32
	for word := range strings.SplitSeq(s, ",") {
		n, err := args.ParseUint(strings.TrimSpace(word), 16)
		if err != nil {
			return fmt.Errorf("a count %w", err)
		}
		counts = append(counts, uint32(n))
	}
	if len(counts) == 3 {
		r.converter.Calibration = lyrawire.Calibration{Zero: counts[0], Half: counts[1], Full: counts[2]}
	}
	if _, ok := r.converter.Calibration.Volts(0); !ok || len(counts) != 3 {
		return errors.New("needs three rising counts")
	}
	return nil
}

// A housekeepingRow is a set with all that can be said of it.
type housekeepingRow struct {
	lyrawire.Set
	lyrawire.Reading
	channel            lyrawire.Channel // 0 if none
	calibrated, valued bool
	judged, inLimits   bool
}

func (r *housekeepingReader) Read(j *cli.Job, in io.Reader) error {
	in, err := r.begin(j, in)
	if err != nil {
		return err
	}
	s := lyrawire.NewSetScanner(in, r.config)
	for set, err := range s.All {
		row := housekeepingRow{Set: set}
		row.channel, _ = r.config.Channel(set)
		if err != nil {
			j.Fault(s.Fault())
		} else {
			r.take(&row)
			r.writeRow(&row, s.Offset())
		}
		if j.Task == cli.TaskDecode && (err == nil || set != lyrawire.Set{}) {
			row.print(j.Record(row.kind(), s.Offset()), err)
		}
	}
	return nil
}

func (row *housekeepingRow) kind() string {
	if row.Housekeeping {
		return "housekeeping"
	}
	return "status"
}

func (r *housekeepingReader) take(row *housekeepingRow) {
	if status, ok := row.Status(); ok {
		r.statuses++
		r.refused += oneIf(status&lyrawire.ChecksumError != 0)
		return
	}
	ch, x := row.channel, float64(r.readings)
	if r.readings++; ch == 0 {
		return
	}
	row.Reading, row.calibrated = r.converter.Convert(ch, row.Set.Value)
	row.valued = row.calibrated && ch.Sensor() != lyrawire.NoSensor
	row.judged, row.inLimits = row.valued && !row.Rough, ch.Limit().Allows(row.Reading.Value)
	r.converted += oneIf(row.valued)
	r.outOfLimits += oneIf(row.judged && !row.inLimits)
	if r.PNG != nil {
		if r.counts[ch].add(x, float64(row.Set.Value), false); row.valued {
			r.values[ch].add(x, row.Reading.Value, false)
		}
	}
}

func (r *housekeepingReader) writeRow(row *housekeepingRow, offset int64) {
	if r.Rows == nil {
		return
	}
	cell := func(known bool, format string, v any) {
		if r.Rows.WriteByte(','); known {
			fmt.Fprintf(r.Rows, format, v)
		}
	}
	fmt.Fprintf(r.Rows, "%d,%s,%d", offset, row.kind(), row.Address)
	cell(row.channel != 0, "%v", row.channel)
	cell(true, "%d", row.Set.Value)
	cell(row.calibrated, "%.4f", row.Volts)
	cell(row.valued, "%.3f", row.Reading.Value)
	cell(row.valued, "%s", row.channel.Sensor().Unit())
	cell(row.valued, "%d", oneIf(row.Rough))
	cell(row.judged, "%d", oneIf(row.inLimits))
	r.Rows.WriteByte('\n')
}

func (row *housekeepingRow) print(w *report.Writer, err error) {
	defer w.End()
	if err != nil {
		w.String("fault", err.Error())
	}
	if w.JSON() || row.Reserved != 0 {
		w.Uint("reserved", uint64(row.Reserved))
	}
	w.Uint("address", uint64(row.Address))
	if status, ok := row.Status(); ok {
		w.Hex("bits", uint64(status), 4)
		w.Strings("set", statusNames(status))
		return
	}
	if row.channel != 0 {
		w.String("channel", row.channel.String())
	}
	w.Uint("count", uint64(row.Set.Value))
	if row.calibrated {
		w.Float("volts", row.Volts, 4, "")
	}
	if row.valued {
		w.Float("value", row.Reading.Value, 3, "")
		w.String("unit", row.channel.Sensor().Unit())
	}
	if row.judged {
		w.Bool("in_limits", row.inLimits)
	} else if row.valued {
		w.Bool("rough", true)
	}
}

// statusNames names the bits that are set.
func statusNames(s lyrawire.Status) []string {
	if s == 0 {
		return nil
	}
	return strings.Split(s.String(), ",")
}

func (r *housekeepingReader) Finish(*cli.Job) error {
	traces, title := &r.values, "LYRA housekeeping"
	if r.converted == 0 {
		traces, title = &r.counts, "LYRA housekeeping, with no calibration"
	}
	var panels []plot.Panel
	for _, group := range []struct {
		title       string
		first, last lyrawire.Channel
	}{
		{"Detectors (rough)", lyrawire.TempFilter1, lyrawire.TempDiode3},
		{"Structure (rough)", lyrawire.TempHeatSink, lyrawire.TempFoot},
		{"Board temperatures", lyrawire.TempVFC, lyrawire.TempPower},
		{"Supply voltages", lyrawire.VoltagePlus9V5, lyrawire.VoltagePlus5V},
		{"Supply currents", lyrawire.Current28V, lyrawire.CurrentPlus5V},
	} {
		p := plot.Lines{Title: group.title, X: plot.Axis{Label: "readings, 10 s apart", Max: float64(r.readings)}, Y: plot.Axis{Label: "counts"}}
		if r.converted > 0 {
			p.Y.Label = group.first.Sensor().Unit()
		}
		for ch := group.first; ch <= group.last; ch++ {
			_, name, _ := strings.Cut(ch.String(), "-") // the whole names would not fit
			p.Series = traces[ch].appendSeries(p.Series, name)
		}
		panels = append(panels, p)
	}
	return r.closeWith(title, panels)
}

func (r *housekeepingReader) Summary(w *report.Writer) {
	w.Int("housekeeping", r.readings)
	w.Int("status", r.statuses)
	w.String("checksum", r.config.Checksum.String())
	w.Int("converted", r.converted)
	w.Int("out_of_limits", r.outOfLimits)
	w.Int("command_checksum_errors", r.refused)
}

// Sample is a status, the calibration and two made-up rounds of the channels.
func (r *housekeepingReader) Sample() (b []byte, err error) {
	sets := []lyrawire.Set{{Value: uint16(lyrawire.HKOn | lyrawire.Cover1Closed | lyrawire.Cover2Closed | lyrawire.Cover3Closed)}}
	add := func(ch lyrawire.Channel, volts float64) {
		address := uint8(ch) - uint8(oneIf(r.config.HKFromZero))
		sets = append(sets, lyrawire.Set{Housekeeping: true, Address: address, Value: uint16(1000 + 8000*volts)})
	}
	for i := range lyrawire.Channel(3) {
		add(lyrawire.Calibration1+i, 2.5*float64(i))
	}
	for round := range 2 {
		for ch := lyrawire.TempFilter1; ch <= lyrawire.TempFoot; ch++ {
			s := ch.Scale()
			add(ch, s.VoltsAtMin+(s.VoltsAtMax-s.VoltsAtMin)*(0.3+0.01*float64(int(ch)+2*round)))
		}
	}
	for _, s := range sets {
		if b, err = r.config.AppendSet(b, s); err != nil {
			return nil, err
		}
	}
	return b, nil
}
