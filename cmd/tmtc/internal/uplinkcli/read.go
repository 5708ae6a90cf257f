package uplinkcli

import (
	"flag"
	"fmt"
	"io"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/ccsds/uplink"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/framecli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/identify"
)

// TC returns the format of bare TC frames.
func TC() cli.Format { return format(false) }

// CLTU returns the format of CLTUs.
func CLTU() cli.Format { return format(true) }

func format(cltu bool) cli.Format {
	return cli.Format{
		Name:         formatName(cltu),
		About:        about(cltu),
		Help:         "Give the flags that tmtc pack would need to write the input.",
		HoldsPackets: true,
		Spell:        func(r identify.Result) []string { return layoutFlags(r.Uplink) },
		Open: func(t cli.Task, fs *flag.FlagSet) cli.Reader {
			r := &reader{settings: newSettings(cltu, fs)}
			if t == cli.TaskExtract {
				fs.BoolVar(&r.encapsulation, "encapsulation", false, "write the encapsulation packets too")
				fs.BoolVar(&r.raw, "raw", false, "write the good frames themselves, and look for no packets")
			}
			return r
		},
	}
}

type reader struct {
	*settings
	encapsulation, raw bool
	receiver           *uplink.Receiver
}

func (r *reader) Start(j *cli.Job) error {
	if r.raw {
		r.NoPackets = ^uint64(0)
		if cli.Given(r.flags, "apid", "encapsulation", "crc") {
			j.Note("-apid, -encapsulation and -crc have no effect: raw frames are not searched for packets")
		}
	}
	r.receiver = uplink.NewReceiver(nil, r.Config)
	return r.check(j.Env, forPacking, "reading")
}

// Sample is an Unlock and three commands, of which the last is segmented if it can be.
func (r *reader) Sample() (b []byte, err error) {
	c := r.Config
	if c.SegmentHeader {
		c.MaxFrameLen = min(c.MaxFrameLen, 32)
	}
	s, err := uplink.NewSender(c)
	if err != nil {
		return nil, err
	}
	err = s.AddControl(frame.Control{Op: frame.Unlock})
	for i := 0; i < 3 && err == nil; i++ {
		h := ccsds.Header{Type: ccsds.Telecommand, Secondary: true, APID: 100, Count: ccsds.Count(i)}
		packet, _ := ccsds.Config{CRC: true}.Append(nil, h, append([]byte{0x20, 8, 1, 0, 0}, make([]byte, 4*i*i)...)) // the fields fit
		err = s.Add(packet)
	}
	s.Flush()
	for unit := range s.All {
		b = append(b, unit...)
	}
	return b, err
}

func (r *reader) Read(j *cli.Job, in io.Reader) error {
	faults, before := j.Faults(), r.receiver.Stats()
	if j.HasRecords() {
		r.receiver.Reset(nil)
		for record, lost := range framecli.Records(j) {
			r.receiver.AddOutage(lost)
			// CLTUs are found by their start sequence, so their records may be cut anywhere.
			if r.receiver.Feed(record); !r.CLTU {
				r.receiver.End()
			}
			r.scan(j)
		}
		r.receiver.End()
		r.scan(j)
	} else {
		r.receiver.Reset(in)
		r.scan(j)
	}
	s := r.receiver.Stats()
	if failed := j.Faults() - faults; failed > 0 && 2*failed >= s.Packets-before.Packets || s.OddVersions > before.OddVersions {
		j.Doubt()
	}
	return nil
}

func (r *reader) scan(j *cli.Job) {
	for f, err := range r.receiver.Frames {
		if err != nil {
			j.Fault(r.receiver.Fault())
		} else if r.raw {
			j.Out.Write(f.Bytes())
		}
		var w *report.Writer
		if j.Task == cli.TaskDecode && f.Bytes() != nil {
			w = j.Record("frame", r.receiver.Offset())
			r.describe(w, f, err)
		}
		for p, err := range r.receiver.FramePackets {
			switch {
			case err != nil:
				r.packetFault(j, p)
			case !p.IsEncap():
				j.Packet(p.Space)
			case r.encapsulation:
				j.Out.Write(p.Bytes())
			}
			if w != nil && p.Bytes() != nil {
				framecli.DescribeUnit(w, p.Unit, err)
			}
		}
		if w != nil {
			w.End()
		}
	}
}

func (r *reader) packetFault(j *cli.Job, p uplink.Packet) {
	f := r.receiver.Fault()
	f.Err = fmt.Errorf("virtual channel %d: %w", p.VCID, f.Err)
	j.Fault(f)
}

// describe writes a frame's fields, and opens the list of its packets.
func (r *reader) describe(w *report.Writer, f uplink.Frame, err error) {
	h := f.Header()
	w.String("type", h.Type.String())
	w.Uint("scid", uint64(h.SCID))
	w.Uint("vcid", uint64(h.VCID))
	w.Uint("sequence", uint64(h.Sequence))
	w.Int("length", int64(len(f.Bytes())))
	var c frame.Control
	switch {
	case h.Type == frame.BC && c.UnmarshalBinary(f.Data()) == nil:
		if w.String("control", c.Op.String()); c.Op == frame.SetVR {
			w.Uint("vr", uint64(c.VR))
		}
	case h.Type != frame.BC && r.SegmentHeader:
		w.Uint("map", uint64(h.MAP))
		w.String("segment", h.Segment.String())
	}
	w.Rare("missing", f.Skipped)
	if r.Correct {
		w.Rare("corrected", int64(f.Corrected))
	}
	if err != nil {
		w.String("fault", err.Error())
	}
	if w.JSON() {
		w.Bytes("data", f.Data())
	}
	w.List("packets")
}

func (r *reader) Finish(j *cli.Job) error {
	if r.receiver.Finish() != nil {
		j.Fault(r.receiver.Fault())
	}
	s := r.receiver.Stats()
	switch {
	case s.Good > 0 && s.Unwanted == s.Good:
		j.Note("no frame has the -scid, -vcid and -map that were asked for")
	case s.Unwanted > 0 && j.Task != cli.TaskStats:
		j.Note("frames left out by -scid, -vcid or -map: %d", s.Unwanted)
	case s.IdleBytes > 0 && s.CLTUs+s.BadCLTUs == 0:
		j.Note("there is only an idle sequence, and no CLTU")
	}
	if s.Unproven > 0 && !r.Bypass && !r.IgnoreCounts {
		j.Note("packets joined from frames with no numbers that run, as BD frames are, so lost frames may go unnoticed: %d", s.Unproven)
	}
	if j.Task == cli.TaskExtract && s.Gaps > 0 {
		j.Note("jumps in the frame numbers: %d; frames missing: %d", s.Gaps, s.Missing)
	}
	if j.Task == cli.TaskExtract && s.EncapPackets > 0 && !r.encapsulation {
		j.Note("encapsulation packets left out: %d; -encapsulation writes them too", s.EncapPackets)
	}
	return nil
}

func (r *reader) Summary(w *report.Writer) {
	s := r.receiver.Stats()
	if r.CLTU {
		w.Int("cltus", s.CLTUs+s.BadCLTUs)
		w.Int("cltus_bad", s.BadCLTUs)
		w.Int("idle_bytes", s.IdleBytes)
	}
	w.Int("frames", s.Good+s.Bad)
	w.Int("frames_bad", s.Bad)
	w.Int("frames_missing", s.Missing)
	w.Rare("frames_repeated", s.Repeats)
	w.Rare("frames_left_out", s.Unwanted)
	w.Int("gaps", s.Gaps)
	w.Group("types")
	for t, n := range s.Types {
		if n > 0 {
			w.Int(frame.TCType(t).String(), n)
		}
	}
	w.Close()
	w.Counts("vcids", s.VCIDs[:])
	w.Int("packets", s.Packets)
	w.Rare("packets_idle", s.IdlePackets)
	w.Int("packets_partial", s.Partial)
	w.Rare("packets_unproven", s.Unproven)
	w.Rare("packets_odd_version", s.OddVersions)
	w.Rare("encapsulation_packets", s.EncapPackets)
	if r.PacketCRC {
		w.Int("crc_bad", s.BadCRCs)
	}
	if r.Correct {
		w.Int("corrected_bits", s.Corrected)
	}
	w.Int("skipped_bytes", s.Noise)
}
