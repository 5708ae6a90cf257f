// Package lampcli is the command's part for LRO's LAMP: its serial link, its
// science frames, its telecommands, its machine and its simulator.
package lampcli

import (
	"encoding/binary"
	"errors"
	"flag"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/fsm/lamp/lampplan"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/identify"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// Link returns the format of LAMP's serial link.
func Link() cli.Format {
	return cli.Format{
		Name:         "lamp",
		About:        "LRO LAMP's serial link: housekeeping, dumps, commands, time",
		Help:         "A FITS file of the mission's archive is told by its content, and gives its housekeeping.",
		HoldsPackets: true,
		Open:         openLink,
		Spell:        spellLink,
	}
}

func spellLink(r identify.Result) []string {
	if r.Unframed {
		return []string{"-packets"}
	}
	return nil
}

func openLink(t cli.Task, fs *flag.FlagSet) cli.Reader {
	r := new(linkReader)
	fs.BoolVar(&r.bare, "packets", false, "read bare telemetry packets, as extract writes them, not frames")
	if t == cli.TaskDecode {
		r.memory.flags(fs)
	}
	return r
}

type linkReader struct {
	bare    bool
	memory  memoryDumps
	tracker ccsds.Tracker

	j      *cli.Job
	framed bool  // the input is transfer frames
	offset int64 // of the frame or packet being read
	damage error // the frame's fault, which casts doubt on what is read from it

	frames, framesBad, housekeeping, dumps, commands, times, gaps int64
}

func (r *linkReader) Start(j *cli.Job) error {
	if r.j = j; j.Task == cli.TaskDecode {
		return r.memory.check()
	}
	return nil
}

func (r *linkReader) Read(j *cli.Job, in io.Reader) error {
	in, isFITS := sniffFITS(in)
	r.framed, r.damage = !isFITS && !r.bare, nil
	switch {
	case j.Planning() && (!r.framed || r.memory.wanted):
		return errors.New("-plan needs the link's frames, and cannot go with -packets, a FITS file or the printing of memory")
	case isFITS:
		r.readArchive(in)
	case r.bare:
		r.readPackets(in)
	default:
		r.readFrames(j, in)
	}
	return nil
}

func (r *linkReader) readFrames(j *cli.Job, in io.Reader) {
	s := itf.NewScanner(in)
	for f, err := range s.All {
		r.offset, r.damage = s.Offset(), err
		kind, data := f.Type(), f.Data()
		if err != nil {
			j.Fault(s.Fault())
			if kind == 0 {
				kind, data = s.Partial()
			}
			if kind == 0 && err != itf.ErrTooLarge {
				continue // noise
			}
			r.framesBad++
		}
		r.frames++
		switch {
		case j.Planning():
			if err == nil {
				j.Transcribe(r.offset, f.Bytes())
			}
		case kind == itf.TypeTelemetry:
			r.telemetry(data)
		case err == itf.ErrCut:
		case kind == itf.TypeCommand:
			r.command(data)
		case kind == itf.TypeTime:
			r.time(data)
		}
	}
}

func (r *linkReader) readPackets(in io.Reader) {
	s := ccsds.NewScanner(in, ccsds.Config{
		Resync: true, Strict: true, MaxLen: lamptm.DumpLen,
		APIDs: []ccsds.APID{lamptm.HousekeepingAPID, lamptm.DumpAPID},
	})
	for p, err := range s.All {
		switch r.offset = s.Offset(); {
		case err != nil:
			r.j.Fault(s.Fault())
		case p.APID() == lamptm.HousekeepingAPID:
			r.housekeepingPacket(p.Bytes(), false)
		case p.APID() == lamptm.DumpAPID:
			r.dumpPacket(p.Bytes())
		}
	}
}

// fault reports what is wrong inside a frame, unless the frame's own fault
// already accounts for it.
func (r *linkReader) fault(f tmtc.Fault) {
	if f.Offset = r.offset; r.damage == nil {
		r.j.Fault(f)
	}
}

// record starts a record, or returns nil if none is to be printed.
func (r *linkReader) record(kind string) *report.Writer {
	if r.j.Task != cli.TaskDecode || r.memory.wanted {
		return nil
	}
	return r.j.Record(kind, r.offset)
}

// doubt marks a record that is read from a damaged frame or fails a check.
func (r *linkReader) doubt(w *report.Writer, err error) {
	if r.damage != nil {
		w.String("frame_fault", r.damage.Error())
	}
	if err != nil {
		w.String("fault", err.Error())
	}
}

func (r *linkReader) telemetry(data []byte) {
	housekeeping, dump, err := lamptm.Packets(data)
	if err != nil {
		r.fault(tmtc.Fault{Err: err})
	}
	if housekeeping != nil {
		r.housekeepingPacket(housekeeping, r.damage == itf.ErrChecksum && dump == nil)
	}
	if dump != nil {
		r.dumpPacket(dump)
	}
}

// housekeepingPacket reads a packet. suspect says that it is all that a damaged
// frame holds: if it passes its own checksum, which leaves out the count and the
// time, the damage is most likely in those.
func (r *linkReader) housekeepingPacket(b []byte, suspect bool) {
	var h lamptm.Housekeeping
	err := h.UnmarshalBinary(b)
	if errors.Is(err, tmtc.ErrChecksum) {
		end := len(b) - 2
		r.fault(tmtc.Fault{Err: err, Got: int64(binary.BigEndian.Uint16(b[end:])), Want: int64(lamptm.Checksum(b[12:end]))})
	} else if err != nil {
		r.fault(tmtc.Fault{Err: err})
		return
	}
	r.housekeeping++
	soundAlone := err == nil && !suspect
	inSoundFrame := r.damage == nil && r.framed
	gap := r.packet(b, soundAlone || inSoundFrame)
	if w := r.record("housekeeping"); w != nil {
		describeStamp(w, h.Count, h.Time, gap)
		r.doubt(w, err)
		describeHousekeeping(w, &h)
		w.End()
	}
}

func (r *linkReader) dumpPacket(b []byte) {
	var d lamptm.Dump
	if err := d.UnmarshalBinary(b); err != nil {
		r.fault(tmtc.Fault{Err: err})
		return
	}
	r.dumps++
	gap := r.packet(b, r.damage == nil)
	if r.memory.wanted && r.damage == nil {
		if err := r.memory.add(&d); err != nil {
			r.fault(tmtc.Fault{Err: err})
		}
	}
	if w := r.record("dump"); w != nil {
		describeStamp(w, d.Count, d.Time, gap)
		describeBlock(w, d.Memory, d.Address, d.Data())
		r.doubt(w, nil)
		w.Bytes("data", d.Data())
		w.End()
	}
}

// packet extracts a packet if it is sound, and returns the gap before it, or
// the zero Gap.
func (r *linkReader) packet(b []byte, sound bool) ccsds.Gap {
	p, _, _ := ccsds.Parse(b) // its header has been checked
	if sound {
		r.j.Packet(p)
	}
	if r.damage == itf.ErrChecksum {
		// The count may be the damage, so it is believed only if it runs on.
		trial := r.tracker
		if _, found := trial.Add(p); found {
			return ccsds.Gap{}
		}
	}
	gap, found := r.tracker.Add(p)
	if !found {
		return ccsds.Gap{}
	}
	r.gaps++
	return gap
}

func (r *linkReader) command(data []byte) {
	var c lampcmd.Command
	err := c.UnmarshalBinary(data)
	if err != nil {
		r.fault(tmtc.Fault{Err: err})
		if !errors.Is(err, tmtc.ErrChecksum) {
			return
		}
	}
	r.commands++
	w := r.record("command")
	if w == nil {
		return
	}
	w.String("name", c.Op.String())
	if w.JSON() {
		w.Uint("op", uint64(c.Op))
	}
	for arg := range c.Op.Args {
		describeArgument(w, arg, &c)
	}
	if c.Op == lampcmd.OpLoadMemory {
		w.Bytes("data", c.Data[:min(c.Length, lampcmd.MaxLoadLen)])
	}
	if w.JSON() || c.Op.Critical() {
		w.Bool("critical", c.Op.Critical())
	}
	if code, refused := lampcmd.CodeOf(c.Check()); refused {
		w.Hex("refused", uint64(code), 2)
		w.Remark(code.String())
	}
	r.doubt(w, err)
	w.End()
}

func (r *linkReader) time(data []byte) {
	var m itf.TimeMessage
	if err := m.UnmarshalBinary(data); err != nil {
		r.fault(tmtc.Fault{Err: err, Got: int64(len(data)), Want: itf.TimeMessageLen})
		return
	}
	r.times++
	if w := r.record("time"); w != nil {
		describeTime(w, m.Time)
		w.String("dump", m.Dump.String())
		r.doubt(w, nil)
		w.End()
	}
}

func (r *linkReader) Translator() plan.Translator { return lampplan.Translate }

func (r *linkReader) Finish(j *cli.Job) error { return r.memory.print(j) }

func (r *linkReader) Summary(w *report.Writer) {
	w.Int("frames", r.frames)
	w.Int("frames_bad", r.framesBad)
	w.Int("housekeeping", r.housekeeping)
	w.Int("dumps", r.dumps)
	w.Int("commands", r.commands)
	w.Int("time_messages", r.times)
	w.Int("gaps", r.gaps)
}
