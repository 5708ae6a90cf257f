// Package latcli is the command's part for the Fermi LAT: its packets, its
// telecommands and its instrument manager, LIM.
package latcli

import (
	"errors"
	"flag"
	"fmt"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/packetcli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/lim/limplan"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/mil1553/lat"
)

// Format returns the format of the LAT's packets.
func Format() cli.Format {
	return cli.Format{
		Name:         "lat",
		About:        "Fermi LAT telecommands and telemetry packets",
		HoldsPackets: true,
		Open:         openReader,
		Spell:        packetcli.SpellStream,
	}
}

func openReader(t cli.Task, fs *flag.FlagSet) cli.Reader {
	r := &reader{commands: map[lat.Opcode]int64{}}
	r.Flags(t, fs)
	if t == cli.TaskDecode {
		fs.BoolVar(&r.fields, "fields", false, "show each field with its offset, bits, raw value and meaning")
		r.leaps.Flag(fs)
		codeFlag(fs, &r.link)
		positive(fs, &r.link.ARRDuration, "arr-duration", "with -plan, assume that an accepted repoint lasts this `long`")
	}
	return r
}

type reader struct {
	packetcli.Stream
	fields bool
	leaps  cli.Leaps
	link   lim.Link // for -plan

	commands          map[lat.Opcode]int64 // the good ones
	states, telemetry int64
	refused           [len(refusals)]int64
}

// refusals are the reasons that stats counts. The first that matches is taken.
var refusals = [...]struct {
	key string
	err error
}{
	{"bad_checksum", tmtc.ErrChecksum},
	{"unknown_apid", lat.ErrUnknownAPID},
	{"unknown_function", lat.ErrUnknownFunction},
	{"wrong_size", tmtc.ErrLength},
	{"malformed", tmtc.ErrValue},
}

func (r *reader) Start(j *cli.Job) error {
	if err := r.leaps.Load(j.Env); err != nil {
		return err
	}
	return r.Stream.Start(j)
}

func (r *reader) Read(j *cli.Job, in io.Reader) error {
	if !j.Planning() && (r.link.Codes != nil || r.link.ARRDuration != 0) {
		return errors.New("-code and -arr-duration count only with -plan")
	}
	r.Scan(j, in, func(p ccsds.Packet) {
		if j.Planning() {
			r.Transcribe(j, p)
			return
		}
		kind, fault := r.judge(p)
		if j.Task == cli.TaskDecode {
			r.print(j, kind, p, fault.Err)
		}
		// A packet that is merely unknown is still worth extracting.
		if j.Task != cli.TaskExtract || errors.Is(fault.Err, tmtc.ErrChecksum) {
			r.Refuse(j, p, fault)
		}
	})
	return nil
}

func (r *reader) Translator() plan.Translator { return limplan.NewTranslator(r.link) }

// judge counts p, and tells what kind of record it is and what is wrong with it.
func (r *reader) judge(p ccsds.Packet) (kind string, f tmtc.Fault) {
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
	for i, reason := range refusals {
		if errors.Is(f.Err, reason.err) {
			r.refused[i]++
			break
		}
	}
	return kind, f
}

func (r *reader) judgeCommand(p ccsds.Packet, f *tmtc.Fault) {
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

func (r *reader) Summary(w *report.Writer) {
	r.Stream.Summary(w)
	w.Group("commands")
	for op := range lat.Opcodes {
		if n := r.commands[op]; n > 0 {
			w.Int(op.String(), n)
		}
	}
	w.Close()
	w.Int("states", r.states)
	w.Int("other_telemetry", r.telemetry)
	for i, reason := range refusals {
		w.Int(reason.key, r.refused[i])
	}
}

func (r *reader) Sample() (b []byte, err error) {
	now := lat.Time{Seconds: 327356660, Micros: 200000}
	add := func(p []byte, e error) { b, err = r.WithPrefix(b, p), errors.Join(err, e) }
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
