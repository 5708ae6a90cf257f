// Package framecli is the command's part for CCSDS transfer frames.
package framecli

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"iter"

	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// Format returns the format of TM, AOS and USLP transfer frames.
func Format() cli.Format {
	return cli.Format{
		Name:  "frames",
		About: "CCSDS TM, AOS or USLP transfer frames, bare or as CADUs",
		Help: "-length is needed, except for USLP; given other frames without it, tmtc suggests the flags.\n" +
			"TM, AOS and USLP are told apart by each frame's version.",
		HoldsPackets: true,
		Open:         open,
		Spell:        spell,
	}
}

func open(t cli.Task, fs *flag.FlagSet) cli.Reader {
	r := &reader{flagSet: fs}
	r.flags(fs)
	if t == cli.TaskStats {
		fs.BoolVar(&r.Raw, "raw", false, "count the decoded frames whatever their headers say, and no packets")
	}
	if t == cli.TaskExtract {
		fs.BoolVar(&r.Raw, "raw", false, "write the decoded frames themselves, whatever their headers say")
		fs.BoolVar(&r.encapsulation, "encapsulation", false, "write the encapsulation packets too")
		fs.BoolVar(&r.units, "units", false, "write the private units and byte streams of USLP frames too")
	}
	return r
}

type reader struct {
	settings
	encapsulation bool
	units         bool
	proven        bool // an input has shown that it is USLP
	flagSet       *flag.FlagSet
	receiver      *downlink.Receiver
}

func (r *reader) Start(j *cli.Job) error {
	if r.FrameLen == 0 && len(j.Files) == 0 && !r.Variable && r.TruncatedLen == 0 {
		r.FrameLen = sampleLen
	}
	r.settleSymbols(j)
	r.receiver = downlink.NewReceiver(nil, r.Config)
	// Without a length, Read suggests one.
	if err := r.Check(); err != nil && (r.FrameLen != 0 || !r.needsUSLP()) {
		return fmt.Errorf("%s: %w", r.settings, err)
	}
	r.flagSet.Visit(func(f *flag.Flag) {
		if r.Raw && (f.Name == "apid" || f.Name == "encapsulation" || f.Name == "units") {
			j.Note("-%s has no effect: raw frames are not searched for packets", f.Name)
		}
	})
	return nil
}

func (r *reader) Read(j *cli.Job, in io.Reader) error {
	var early probe
	if r.needsUSLP() && !r.proven {
		early = *r.probeInput(j, in)
		if r.proven = early.sure; !early.sure {
			return r.suggestLength(j, in)
		}
	}
	before := r.receiver.Stats().Good
	switch {
	case r.byRecord(j):
		r.readRecords(j, early.records)
	case j.HasRecords() && !r.TakesSymbols() && r.missesLosses():
		r.readPieces(j, early.head)
	default:
		if early.head != nil {
			in = io.MultiReader(bytes.NewReader(early.head), in)
		}
		r.receiver.Reset(in)
		r.scan(j)
	}
	r.doubt(j, before)
	return nil
}

// scan does the job's task for all that the receiver has.
func (r *reader) scan(j *cli.Job) {
	switch {
	case j.Task == cli.TaskStats:
		for p := range r.receiver.Faults {
			r.packetFault(j, p)
		}
	case j.Task == cli.TaskExtract && !r.Raw && !r.units:
		r.extract(j, r.receiver.Packets)
	default:
		r.frames(j)
	}
}

func (r *reader) extract(j *cli.Job, packets iter.Seq2[downlink.Packet, error]) {
	for p, err := range packets {
		switch {
		case err != nil:
			r.packetFault(j, p)
		case !p.IsEncap():
			j.Packet(p.Space)
		case r.encapsulation:
			j.Out.Write(p.Bytes())
		}
	}
}

// frames writes or describes each frame.
func (r *reader) frames(j *cli.Job) {
	for f, err := range r.receiver.Frames {
		if err != nil {
			j.Fault(r.receiver.Fault())
		}
		switch {
		case r.Raw && err == nil:
			j.Out.Write(f.CADU.Frame)
		case !r.Raw && r.units:
			r.extract(j, r.receiver.FramePackets)
			j.Out.Write(f.Unit)
		case !r.Raw && f.Fields.Bytes() != nil:
			r.decode(j, f, err)
		}
	}
}

func (r *reader) decode(j *cli.Job, f downlink.Frame, err error) {
	w := j.Record("frame", r.receiver.Offset())
	describeFrame(w, f, err)
	for p, err := range r.receiver.FramePackets {
		if err != nil {
			r.packetFault(j, p)
		}
		if p.Bytes() != nil {
			DescribeUnit(w, p.Unit, err)
		}
	}
	w.End()
}

func (r *reader) packetFault(j *cli.Job, p downlink.Packet) {
	f := r.receiver.Fault()
	if p.OnChannel {
		f.Err = fmt.Errorf("virtual channel %d: %w", p.VCID, f.Err)
	}
	j.Fault(f)
}

func (r *reader) Finish(j *cli.Job) error {
	if r.FrameLen == 0 && r.needsUSLP() && !r.proven {
		return errNoLength // and no file could be read to suggest one
	}
	r.receiver.Finish()
	for w := range r.receiver.Warnings {
		j.Note("%s", r.explain(w))
	}
	if j.Task != cli.TaskExtract || r.Raw {
		return nil
	}
	s := r.receiver.Stats()
	if s.Gaps+s.Partial > 0 {
		j.Note("gaps in the frame counts: %d; frames missing: %d; partial packets dropped: %d", s.Gaps, s.Missing, s.Partial)
	}
	if s.EncapPackets > 0 && !r.encapsulation {
		j.Note("encapsulation packets left out: %d; -encapsulation writes them too", s.EncapPackets)
	}
	if s.OddVersions > 0 {
		j.Note("packets whose version is not 0: %d", s.OddVersions)
	}
	if s.PrivateUnits > 0 && !r.units {
		j.Note("private units left out: %d; -units writes them too", s.PrivateUnits)
	}
	return nil
}

func (r *reader) Summary(w *report.Writer) {
	s := r.receiver.Stats()
	w.Int("frames", s.Good+s.Bad)
	w.Int("frames_bad", s.Bad)
	w.Int("frames_idle", s.Idle)
	w.Int("frames_missing", s.Missing)
	if r.DropRepeats {
		w.Int("frames_repeated", s.Repeats)
	}
	w.Int("gaps", s.Gaps)
	w.Rare("counts_bad", s.BadCounts)
	w.Counts("vcids", s.VCIDs[:])
	w.Int("packets", s.Packets)
	w.Int("packets_idle", s.IdlePackets)
	w.Int("packets_partial", s.Partial)
	w.Int("pointers_bad", s.BadPointers)
	w.Rare("packets_odd_version", s.OddVersions)
	w.Rare("encapsulation_packets", s.EncapPackets)
	w.Rare("private_units", s.PrivateUnits)
	w.Rare("zero_fill_bytes", s.ZeroFill)
	if r.PacketCRC || r.DataCRC {
		w.Int("crc_bad", s.BadCRCs)
	}
	if r.HeaderCheck {
		w.Int("headers_corrected", s.CorrectedHeaders)
	}
	if r.Marked() {
		w.Int("frames_inverted", s.Inverted)
	}
	if r.Marked() || r.Resync {
		w.Int("skipped_bytes", s.Noise)
	}
	if r.Depth > 0 && !r.Unchecked {
		w.Int("corrected_bytes", s.Corrected)
	}
	r.summariseSymbols(w, s.Symbols)
}
