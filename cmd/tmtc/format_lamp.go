package main

import (
	"encoding/binary"
	"errors"
	"flag"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

func init() {
	registerFormat(format{
		name:         "lamp",
		about:        "LRO LAMP's serial link: housekeeping, dumps, commands, time",
		holdsPackets: true,
		open: func(t task, fs *flag.FlagSet) reader {
			r := new(lampReader)
			fs.BoolVar(&r.bare, "packets", false, "read bare telemetry packets, as extract writes them, not frames")
			if t == taskDecode {
				r.memory.flags(fs)
			}
			return r
		},
	})
}

type lampReader struct {
	bare    bool
	memory  lampMemory
	tracker ccsds.Tracker

	j      *job
	offset int64 // of the frame or packet being read
	damage error // the frame's fault, which casts doubt on what is read from it

	frames, framesBad, housekeeping, dumps, commands, times, gaps int64
}

func (r *lampReader) start(j *job) error {
	if r.j = j; j.task == taskDecode {
		return r.memory.check()
	}
	return nil
}

func (r *lampReader) read(j *job, in io.Reader) error {
	if r.bare {
		r.readPackets(in)
		return nil
	}
	s := itf.NewScanner(in)
	for f, err := range s.All {
		r.offset, r.damage = s.Offset(), err
		kind, data := f.Type(), f.Data()
		if err != nil {
			j.fault(s.Fault())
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
		case kind == itf.TypeTelemetry:
			r.telemetry(data)
		case err == itf.ErrCut:
		case kind == itf.TypeCommand:
			r.command(data)
		case kind == itf.TypeTime:
			r.time(data)
		}
	}
	return nil
}

func (r *lampReader) readPackets(in io.Reader) {
	s := ccsds.NewScanner(in, ccsds.Config{
		Resync: true, Strict: true, MaxLen: lamptm.DumpLen,
		APIDs: []ccsds.APID{lamptm.HousekeepingAPID, lamptm.DumpAPID},
	})
	for p, err := range s.All {
		switch r.offset = s.Offset(); {
		case err != nil:
			r.j.fault(s.Fault())
		case p.APID() == lamptm.HousekeepingAPID:
			r.housekeepingPacket(p.Bytes(), false)
		case p.APID() == lamptm.DumpAPID:
			r.dumpPacket(p.Bytes())
		}
	}
}

// fault reports what is wrong inside a frame, unless the frame's own fault
// already accounts for it.
func (r *lampReader) fault(f tmtc.Fault) {
	if f.Offset = r.offset; r.damage == nil {
		r.j.fault(f)
	}
}

// record starts a record, or returns nil if none is to be printed.
func (r *lampReader) record(kind string) *report.Writer {
	if r.j.task != taskDecode || r.memory.wanted {
		return nil
	}
	return r.j.record(kind, r.offset)
}

// doubt marks a record that is read from a damaged frame or fails a check.
func (r *lampReader) doubt(w *report.Writer, err error) {
	if r.damage != nil {
		w.String("frame_fault", r.damage.Error())
	}
	if err != nil {
		w.String("fault", err.Error())
	}
}

func (r *lampReader) telemetry(data []byte) {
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
func (r *lampReader) housekeepingPacket(b []byte, suspect bool) {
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
	gap := r.packet(b, err == nil && !suspect || r.damage == nil && !r.bare)
	if w := r.record("housekeeping"); w != nil {
		lampStamp(w, h.Count, h.Time, gap)
		r.doubt(w, err)
		lampHousekeeping(w, &h)
		w.End()
	}
}

func (r *lampReader) dumpPacket(b []byte) {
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
		lampStamp(w, d.Count, d.Time, gap)
		lampBlock(w, d.Memory, d.Address, d.Data())
		r.doubt(w, nil)
		w.Bytes("data", d.Data())
		w.End()
	}
}

// packet extracts a packet if it is sound, and returns the gap before it, or
// the zero Gap.
func (r *lampReader) packet(b []byte, sound bool) ccsds.Gap {
	p, _, _ := ccsds.Parse(b) // its header has been checked
	if sound {
		r.j.packet(p)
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

func lampStamp(w *report.Writer, count ccsds.Count, t itf.Time, gap ccsds.Gap) {
	w.Uint("count", uint64(count))
	if gap.Missing() > 0 {
		describeGap(w, gap)
	}
	lampTime(w, t)
}

func lampTime(w *report.Writer, t itf.Time) {
	w.Uint("seconds", uint64(t.Seconds))
	w.Hex("fraction", uint64(t.Fraction), 4)
}

func lampBlock(w *report.Writer, m lampcmd.MemoryType, address uint32, data []byte) {
	w.String("memory_type", m.String())
	w.Hex("address", uint64(address), 4)
	w.Int("length", int64(len(data)))
}

func (r *lampReader) command(data []byte) {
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
		lampArgument(w, arg, &c)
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

// lampArgument writes an argument as a number, and for people also its meaning.
func lampArgument(w *report.Writer, arg lampcmd.Arg, c *lampcmd.Command) {
	v, key := arg.Get(c), arg.Name()
	switch key {
	case "opcode", "start_address":
		w.Hex(key, uint64(v), 4)
	case "memory_type", "code_memory", "test_mask":
		w.Hex(key, uint64(v), 2)
	default:
		w.Uint(key, uint64(v))
	}
	if unit, ok := lampUnits[key]; ok {
		w.Remark(lampQuantity(unit, uint8(v)))
	} else if key == "opcode" {
		w.Remark(c.Confirms.String())
	} else {
		for value, name := range arg.Names {
			if value == v {
				w.Remark(name)
			}
		}
	}
}

func (r *lampReader) time(data []byte) {
	var m itf.TimeMessage
	if err := m.UnmarshalBinary(data); err != nil {
		r.fault(tmtc.Fault{Err: err, Got: int64(len(data)), Want: itf.TimeMessageLen})
		return
	}
	r.times++
	if w := r.record("time"); w != nil {
		lampTime(w, m.Time)
		w.String("dump", m.Dump.String())
		r.doubt(w, nil)
		w.End()
	}
}

func (r *lampReader) finish(j *job) error { return r.memory.print(j) }

func (r *lampReader) summary(w *report.Writer) {
	w.Int("frames", r.frames)
	w.Int("frames_bad", r.framesBad)
	w.Int("housekeeping", r.housekeeping)
	w.Int("dumps", r.dumps)
	w.Int("commands", r.commands)
	w.Int("time_messages", r.times)
	w.Int("gaps", r.gaps)
}

// lampExchange is the exchange of the manual's appendix K: housekeeping, then
// CHECKOUT, a time message, a memory dump, high voltage off, and a test
// acquisition with its confirmation.
const lampExchange = "fefa30046b007d000000" +
	"0881c00c0073000f424c30392dc03001000000000000fffffe000000540000000001" +
	"86ca1040303900007fffffff000000020000020000009faa1a9d161d000000000000" +
	"000000000000000000000000000000000057575959746c103c0000810100b8020a46" +
	"001b0056708aa4bed8f20c2640a8f2200d253cb2" +
	"fefa30020800086603000266030002" +
	"fefa30013e0007000cf2ff013900" +
	"fefa30021400146619000500000000000002005600000030190205" +
	"fefa3002080008660e0002660e0002" +
	"fefa30020c000c660500030001000066040003" +
	"fefa30020c000c660400036605000000010003"

func (r *lampReader) sample() ([]byte, error) {
	b, err := args.ParseBytes(lampExchange)
	if err != nil || !r.bare {
		return b, err
	}
	f, _, _ := itf.Parse(b)
	b, _, err = lamptm.Packets(f.Data())
	return b, err
}
