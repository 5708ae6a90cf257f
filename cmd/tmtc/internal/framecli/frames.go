// Package framecli is the command's part for CCSDS transfer frames.
package framecli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strconv"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/packetcli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// Format returns the format of TM and AOS transfer frames.
func Format() cli.Format {
	return cli.Format{
		Name:  "frames",
		About: "CCSDS TM or AOS transfer frames, bare or as CADUs",
		Help: "-length is needed; given a file without it, tmtc suggests the flags.\n" +
			"TM and AOS are told apart by each frame's version.",
		HoldsPackets: true,
		Open:         open,
	}
}

func open(_ cli.Task, fs *flag.FlagSet) cli.Reader {
	r := new(reader)
	r.flags(fs)
	return r
}

type reader struct {
	settings
	scanner   *coding.Scanner
	extractor *frame.Extractor

	vcids                      [frame.IdleVCID + 1]int64
	corrected, inverted, noise int64
}

func (r *reader) Start(j *cli.Job) error {
	switch {
	case r.link.FrameLen != 0:
	case len(j.Files) == 0:
		r.link.FrameLen = sampleLen
	case j.Files[0] == "-":
		return errNoLength
	default:
		r.extractor = frame.NewExtractor(r.config) // for the summary, if no file can be read
		return nil                                 // Read suggests a length
	}
	r.config.Len = r.link.FrameLen
	r.scanner, r.extractor = coding.NewScanner(nil, r.link), frame.NewExtractor(r.config)
	if err := r.config.Check(); err != nil {
		return fmt.Errorf("%s: %w", r.settings, err)
	}
	if err := r.link.Check(); err != nil {
		return fmt.Errorf("%s: %w", r.settings, err)
	}
	return nil
}

func (r *reader) Read(j *cli.Job, in io.Reader) error {
	if r.scanner == nil {
		return suggestLength(in)
	}
	head := &headKeeper{r: in}
	before, noise := r.extractor.Stats(), r.noise
	r.scanner.Reset(head)
	for u, err := range r.scanner.All {
		if err != nil {
			r.linkFault(j, r.scanner.Fault())
		} else {
			r.frame(j, u)
		}
	}
	if failing(before, r.extractor.Stats(), r.noise-noise) {
		if hint := r.hint(head.b); hint != "" && !j.ReadFailed() {
			j.Note("%s: %s", j.InputName(), hint)
		}
	}
	return nil
}

func (r *reader) linkFault(j *cli.Job, f tmtc.Fault) {
	j.Fault(f)
	switch {
	case errors.Is(f.Err, tmtc.ErrSync):
		r.noise += f.Len
		r.extractor.AddOutage(r.nearestFrames(f.Len))
	case errors.Is(f.Err, tmtc.ErrShort):
		r.extractor.AddOutage(1) // another file may follow
	case errors.Is(f.Err, tmtc.ErrChecksum), errors.Is(f.Err, tmtc.ErrLength):
		r.extractor.AddBad()
	}
}

// nearestFrames returns how many frames would best fill size bytes of the link.
func (r *reader) nearestFrames(size int64) int64 {
	each := int64(r.link.Len())
	return (size + each/2) / each
}

func (r *reader) frame(j *cli.Job, u coding.CADU) {
	fault := func(err error) {
		j.Fault(tmtc.Fault{Err: err, Offset: r.scanner.Offset(), Len: int64(r.link.Len())})
	}
	var missing int64
	if j.Task == cli.TaskDecode {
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
	if j.Task == cli.TaskDecode && f.Bytes() != nil {
		w = j.Record("frame", r.scanner.Offset())
		describeFrame(w, u, f, r.extractor.Stats().Missing-missing, err)
		defer w.End()
	}
	for p, err := range r.extractor.Packets {
		switch {
		case err != nil:
			fault(fmt.Errorf("virtual channel %d: %w", f.Header().VCID, err))
		case w != nil:
			w.Item()
			packetcli.DescribePacket(w, p)
			w.Close()
		default:
			j.Packet(p)
		}
	}
}

func (r *reader) Finish(j *cli.Job) error {
	if r.scanner == nil {
		return errNoLength // and no file could be read to suggest one
	}
	r.extractor.End()
	if s := r.extractor.Stats(); j.Task == cli.TaskExtract && s.Gaps+s.Partial > 0 {
		j.Note("gaps in the frame counts: %d; frames missing: %d; partial packets dropped: %d", s.Gaps, s.Missing, s.Partial)
	}
	return nil
}

func (r *reader) Summary(w *report.Writer) {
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
