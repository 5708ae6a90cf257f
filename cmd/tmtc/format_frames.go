package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strconv"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

func init() {
	registerFormat(format{
		name:  "frames",
		about: "CCSDS TM or AOS transfer frames, bare or as CADUs",
		help: "-length is needed; given a file without it, tmtc suggests the flags.\n" +
			"TM and AOS are told apart by each frame's version.",
		holdsPackets: true,
		open: func(_ task, fs *flag.FlagSet) reader {
			r := new(framesReader)
			r.flags(fs)
			return r
		},
	})
}

type framesReader struct {
	framesSettings
	scanner   *coding.Scanner
	extractor *frame.Extractor

	vcids                      [frame.IdleVCID + 1]int64
	corrected, inverted, noise int64
}

func (r *framesReader) start(j *job) error {
	switch {
	case r.link.FrameLen != 0:
	case len(j.files) == 0:
		r.link.FrameLen = framesSampleLen
	case j.files[0] == "-":
		return errFramesLength
	default:
		r.extractor = frame.NewExtractor(r.config) // for the summary, if no file can be read
		return nil                                 // read suggests a length
	}
	r.config.Len = r.link.FrameLen
	r.scanner, r.extractor = coding.NewScanner(nil, r.link), frame.NewExtractor(r.config)
	if err := r.config.Check(); err != nil {
		return fmt.Errorf("%s: %w", r.framesSettings, err)
	}
	if err := r.link.Check(); err != nil {
		return fmt.Errorf("%s: %w", r.framesSettings, err)
	}
	return nil
}

func (r *framesReader) read(j *job, in io.Reader) error {
	if r.scanner == nil {
		return framesSuggestLength(in)
	}
	head := &framesHead{r: in}
	before, noise := r.extractor.Stats(), r.noise
	r.scanner.Reset(head)
	for u, err := range r.scanner.All {
		if err != nil {
			r.linkFault(j, r.scanner.Fault())
		} else {
			r.frame(j, u)
		}
	}
	if framesFailing(before, r.extractor.Stats(), r.noise-noise) {
		if hint := r.hint(head.b); hint != "" && j.source.err == nil {
			j.note("%s: %s", j.source.name, hint)
		}
	}
	return nil
}

func (r *framesReader) linkFault(j *job, f tmtc.Fault) {
	j.fault(f)
	switch {
	case errors.Is(f.Err, tmtc.ErrSync):
		r.noise += f.Len
		n := int64(r.link.Len())
		r.extractor.AddOutage((f.Len + n/2) / n)
	case errors.Is(f.Err, tmtc.ErrShort):
		r.extractor.AddOutage(1) // another file may follow
	case errors.Is(f.Err, tmtc.ErrChecksum), errors.Is(f.Err, tmtc.ErrLength):
		r.extractor.AddBad()
	}
}

func (r *framesReader) frame(j *job, u coding.CADU) {
	fault := func(err error) {
		j.fault(tmtc.Fault{Err: err, Offset: r.scanner.Offset(), Len: int64(r.link.Len())})
	}
	var missing int64
	if j.task == taskDecode {
		missing = r.extractor.Stats().Missing
	}
	f, err := r.extractor.Add(u.Frame)
	if err != nil {
		fault(err)
	} else {
		// What a frame's own check then refuses was no correction.
		r.corrected += int64(u.Corrected)
		r.vcids[f.Header().VCID]++
	}
	if u.Inverted {
		r.inverted++
	}

	var w *report.Writer
	if j.task == taskDecode && f.Bytes() != nil {
		w = j.record("frame", r.scanner.Offset())
		framesDescribe(w, u, f, r.extractor.Stats().Missing-missing, err)
		defer w.End()
	}
	for p, err := range r.extractor.Packets {
		switch {
		case err != nil:
			fault(fmt.Errorf("virtual channel %d: %w", f.Header().VCID, err))
		case w != nil:
			w.Item()
			describePacket(w, p)
			w.Close()
		default:
			j.packet(p)
		}
	}
}

// framesDescribe writes a frame's fields, and opens the list of its packets.
func framesDescribe(w *report.Writer, u coding.CADU, f frame.Frame, missing int64, err error) {
	// Text leaves out what is nearly always zero.
	mark := func(key string, set bool) {
		if set || w.JSON() {
			w.Bool(key, set)
		}
	}
	number := func(key string, n int64) {
		if n != 0 || w.JSON() {
			w.Int(key, n)
		}
	}
	h, x := f.Header(), f.Extras()
	w.String("version", h.Version.String())
	w.Uint("scid", uint64(h.SCID))
	w.Uint("vcid", uint64(h.VCID))
	w.Uint("count", uint64(h.Count))
	if h.Version == frame.TM {
		w.Uint("master_count", uint64(h.MasterCount))
		mark("sync", h.Sync)
	} else {
		mark("replay", h.Replay)
	}
	if h.CycleUsed {
		w.Uint("cycle", uint64(h.Cycle))
	}
	w.Uint("pointer", uint64(h.Pointer))
	mark("idle", f.Idle())
	number("missing", missing)
	mark("inverted", u.Inverted)
	number("shift", int64(u.Shift))
	if err != nil {
		w.String("fault", err.Error())
	} else {
		number("corrected", int64(u.Corrected))
	}
	if x.Secondary != nil {
		w.Bytes("secondary", x.Secondary)
	}
	if x.Insert != nil {
		w.Bytes("insert", x.Insert)
	}
	if x.OCF != nil {
		w.Bytes("ocf", x.OCF)
	}
	if w.JSON() {
		w.Bytes("data", f.Data())
	}
	if c, ok := f.CLCW(); ok {
		w.Line("clcw")
		w.Uint("vcid", uint64(c.VCID))
		w.Uint("report", uint64(c.Report))
		w.Uint("farm_b", uint64(c.FARMB))
		w.Uint("cop", uint64(c.COP))
		number("status", int64(c.Status))
		mark("no_rf", c.NoRF)
		mark("no_bit_lock", c.NoBitLock)
		mark("lockout", c.Lockout)
		mark("wait", c.Wait)
		mark("retransmit", c.Retransmit)
		w.Close()
	}
	w.List("packets")
}

func (r *framesReader) finish(j *job) error {
	if r.scanner == nil {
		return errFramesLength // and no file could be read to suggest one
	}
	r.extractor.End()
	if s := r.extractor.Stats(); j.task == taskExtract && s.Gaps+s.Partial > 0 {
		j.note("gaps in the frame counts: %d; frames missing: %d; partial packets dropped: %d", s.Gaps, s.Missing, s.Partial)
	}
	return nil
}

func (r *framesReader) summary(w *report.Writer) {
	s := r.extractor.Stats()
	w.Int("frames", s.Good+s.Bad)
	w.Int("frames_bad", s.Bad)
	w.Int("frames_idle", s.Idle)
	w.Int("frames_missing", s.Missing)
	w.Int("gaps", s.Gaps)
	w.Group("vcids")
	for v, n := range r.vcids {
		if n > 0 {
			w.Int(strconv.Itoa(v), n)
		}
	}
	w.Close()
	w.Int("packets", s.Packets)
	w.Int("packets_idle", s.IdlePackets)
	w.Int("packets_partial", s.Partial)
	w.Int("pointers_bad", s.BadPointers)
	if r.link.Marker {
		w.Int("frames_inverted", r.inverted)
		w.Int("skipped_bytes", r.noise)
	}
	if r.link.Depth > 0 {
		w.Int("corrected_bytes", r.corrected)
	}
}
