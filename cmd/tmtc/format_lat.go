package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strconv"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/mil1553/lat"
)

func init() {
	registerFormat(format{
		name:         "lat",
		about:        "Fermi LAT telecommands and telemetry packets",
		holdsPackets: true,
		open: func(t task, fs *flag.FlagSet) reader {
			r := &latReader{commands: map[lat.Opcode]int64{}}
			r.flags(t, fs)
			if t == taskDecode {
				fs.BoolVar(&r.fields, "fields", false, "show each field with its offset, bits, raw value and meaning")
				r.leaps.flag(fs)
			}
			return r
		},
	})
}

// latLeaps is the leap-second table that -leap-seconds names.
type latLeaps struct {
	path  string
	table *timecode.Leaps
}

func (l *latLeaps) flag(fs *flag.FlagSet) {
	fs.StringVar(&l.path, "leap-seconds", "", "take leap seconds from this leap-seconds.list `file`")
}

func (l *latLeaps) load(e *env) error {
	if l.path == "" {
		return nil
	}
	in, name, err := e.open(l.path)
	if err != nil {
		return err
	}
	defer in.Close()
	if l.table, err = timecode.ReadLeaps(in); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

type latReader struct {
	packetStream
	fields bool
	leaps  latLeaps

	commands          map[lat.Opcode]int64 // the good ones
	states, telemetry int64
	refused           [len(latRefusals)]int64
}

// latRefusals are the reasons that stats counts. The first that matches is taken.
var latRefusals = [...]struct {
	key string
	err error
}{
	{"bad_checksum", tmtc.ErrChecksum},
	{"unknown_apid", lat.ErrUnknownAPID},
	{"unknown_function", lat.ErrUnknownFunction},
	{"wrong_size", tmtc.ErrLength},
	{"malformed", tmtc.ErrValue},
}

func (r *latReader) start(j *job) error {
	if err := r.leaps.load(j.env); err != nil {
		return err
	}
	return r.packetStream.start(j)
}

func (r *latReader) read(j *job, in io.Reader) error {
	r.scan(j, in, func(p ccsds.Packet) {
		kind, fault := r.judge(p)
		if j.task == taskDecode {
			r.print(j, kind, p, fault.Err)
		}
		// A packet that is merely unknown is still worth extracting.
		if j.task != taskExtract || errors.Is(fault.Err, tmtc.ErrChecksum) {
			r.refuse(j, p, fault)
		}
	})
	return nil
}

// judge counts p, and tells what kind of record it is and what is wrong with it.
func (r *latReader) judge(p ccsds.Packet) (kind string, f tmtc.Fault) {
	switch {
	case p.Type() == ccsds.Telecommand:
		kind = "command"
		r.judgeCommand(p, &f)
	case p.APID() == lat.StateAPID && p.Secondary():
		kind = "state"
		if f.Err = new(lat.State).UnmarshalBinary(p.Bytes()); f.Err == nil {
			r.states++
		}
	default:
		r.telemetry++
		return "telemetry", f
	}
	for i, reason := range latRefusals {
		if errors.Is(f.Err, reason.err) {
			r.refused[i]++
			break
		}
	}
	return kind, f
}

func (r *latReader) judgeCommand(p ccsds.Packet, f *tmtc.Fault) {
	c, _, err := lat.Parse(p.Bytes())
	if err == nil {
		err = c.Check()
	}
	switch f.Err = err; {
	case err == nil:
		r.commands[c.Opcode()]++
	case errors.Is(err, tmtc.ErrChecksum):
		got, want := c.Checksum()
		f.Got, f.Want = int64(got), int64(want)
	case errors.Is(err, lat.ErrDataLen):
		want, _ := c.Opcode().DataLen()
		f.Got, f.Want = int64(len(c.Data())), int64(want)
	case errors.Is(err, tmtc.ErrUnknown):
		f.Err = fmt.Errorf("%w: %v", err, c.Opcode())
	}
}

func (r *latReader) print(j *job, kind string, p ccsds.Packet, fault error) {
	w := r.record(j, kind, p)
	defer w.End()
	if c, _, _ := lat.Parse(p.Bytes()); c.Bytes() != nil {
		w.String("name", c.Opcode().String())
		w.Uint("function", uint64(c.Opcode().Function()))
	}
	if fault != nil && r.err == nil {
		w.String("fault", fault.Error())
	}
	if d, ok := r.date(p); ok {
		w.String("time", d.String())
	}
	if r.fields {
		latFields(w, p)
	} else {
		latValues(w, p)
	}
}

// date returns the time that p's payload starts with, if it has one.
func (r *latReader) date(p ccsds.Packet) (timecode.Date, bool) {
	c, _, _ := lat.Parse(p.Bytes())
	var t lat.Time
	found := false
	for f := range lat.Fields(p) {
		switch {
		case f.Name == "seconds" && c.Opcode() != lat.OpToOStart: // there it is a duration
			t.Seconds, found = uint32(f.Raw), true
		case f.Name == "micros":
			t.Micros = uint32(f.Raw)
		}
	}
	d, err := t.Date(r.leaps.table)
	return d, found && err == nil
}

// latFields lays out every bit of p.
func latFields(w *report.Writer, p ccsds.Packet) {
	w.List("fields")
	for f := range lat.Fields(p) {
		w.Item()
		w.Int("offset", int64(f.Offset))
		if w.JSON() {
			w.Int("length", int64(f.Len))
			w.Int("bit", int64(f.Bit))
			w.Int("width", int64(f.Width))
		} else {
			w.String("bits", fmt.Sprintf("%d-%d", f.Bit, f.Bit+f.Width-1))
		}
		w.String("name", f.Name)
		w.String("raw", fmt.Sprintf("0x%0*x", (f.Width+3)/4, f.Raw)) // JSON numbers lose 64 bits
		if f.Meaning != "" {
			w.String("meaning", f.Meaning)
		}
		w.Close()
	}
}

// latValues writes the payload's fields by name, and as bytes too if that is not all of it.
func latValues(w *report.Writer, p ccsds.Packet) {
	start, end := ccsds.HeaderLen, len(p.Bytes())
	if c, _, _ := lat.Parse(p.Bytes()); c.Bytes() != nil {
		start, end = lat.HeaderLen, lat.HeaderLen+len(c.Data())
	}
	if start == end {
		return
	}
	w.Group("payload")
	unnamed := false
	for f := range lat.Fields(p) {
		switch {
		case f.Offset < start || f.Offset >= end:
		case f.Kind == lat.KindNumber:
			w.Uint(f.Name, f.Raw)
		case f.Kind == lat.KindFlag:
			w.Bool(f.Name, f.Raw != 0)
		case f.Kind == lat.KindName:
			w.String(f.Name, f.Meaning)
		case f.Kind == lat.KindFloat:
			// The shortest decimal of a float32 is not that of the float64 it widens to.
			v, _ := strconv.ParseFloat(strconv.FormatFloat(f.Float(), 'g', -1, f.Width), 64)
			w.Float(f.Name, v, -1, "")
		default:
			unnamed = unnamed || f.Raw != 0 || f.Width == 8*f.Len && f.Kind == lat.KindOpaque
		}
	}
	if unnamed {
		w.Bytes("data", p.Bytes()[start:end])
	}
}

func (r *latReader) summary(w *report.Writer) {
	r.packetStream.summary(w)
	w.Group("commands")
	for op := range lat.Opcodes {
		if n := r.commands[op]; n > 0 {
			w.Int(op.String(), n)
		}
	}
	w.Close()
	w.Int("states", r.states)
	w.Int("other_telemetry", r.telemetry)
	for i, reason := range latRefusals {
		w.Int(reason.key, r.refused[i])
	}
}

func (r *latReader) sample() (b []byte, err error) {
	now := lat.Time{Seconds: 327356660, Micros: 200000}
	add := func(p []byte, e error) { b, err = r.withPrefix(b, p), errors.Join(err, e) }
	add(lat.AppendMessage(nil, 0, lat.Attitude{Time: now, Quaternion: [4]float64{0.5, -0.5, 0.5, 0.5}, Rate: [3]float32{0, 0.0011, 0}}))
	add(lat.AppendMessage(nil, 1, lat.Ancillary{
		Time: now, Position: [3]float32{6928000, 0, 0}, Velocity: [3]float32{0, 6840, 3280},
		Mode: lat.GNCZenithPoint, Fill: 12, Flags: lat.InSun | lat.ARREnabled,
	}))
	add(lat.AppendMessage(nil, 2, lat.TimeTone{Seconds: now.Seconds + 1, Flags: lat.GPSSource}))
	add(lat.AppendMessage(nil, 0, lat.ToOStart{Seconds: 600}))
	add(lat.State{
		Time: now, Action: lat.ActionModeChange, Mode: lat.ModeToO, LPA: lat.TaskRunning,
		ToO: lat.ToOActive, Long: true, ToOSeconds: 600,
	}.AppendBinary(nil))
	return b, err
}
