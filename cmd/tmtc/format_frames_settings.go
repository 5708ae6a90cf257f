package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
)

const (
	framesHeadLen   = 256 << 10 // how much of an input is kept to guess its settings from
	framesSampleLen = 120       // suits every Reed-Solomon depth
)

var errFramesLength = errors.New("format frames needs -length, the size of a frame without marker and parity")

// framesSettings are what the flags of the frames format set.
type framesSettings struct {
	link   coding.Config
	config frame.Config
}

func (s *framesSettings) flags(fs *flag.FlagSet) {
	fs.IntVar(&s.link.FrameLen, "length", 0, "a frame's size in `bytes`, with its FECF and without marker and parity")
	fs.BoolVar(&s.link.Marker, "asm", false, "search for the sync marker 1ACFFC1D before each frame")
	fs.BoolVar(&s.link.Randomized, "randomized", false, "undo the randomiser")
	fs.IntVar(&s.link.Depth, "rs", 0, "correct with Reed-Solomon, interleaved to this `depth`: 1 to 5 or 8")
	fs.BoolVar(&s.config.FECF, "fecf", false, "check the CRC that ends each frame")
	fs.IntVar(&s.config.InsertLen, "insert", 0, "AOS frames have an insert zone of this many `bytes`")
	fs.BoolVar(&s.config.OCF, "ocf", false, "AOS frames have an operational control field (TM frames say so themselves)")
	fs.BoolVar(&s.config.HeaderCheck, "fhec", false, "AOS headers end in a frame header error control field")
	fs.Func("no-packets", "these AOS virtual `channels`, separated by commas, carry no packets", func(list string) error {
		for word := range strings.SplitSeq(list, ",") {
			v, err := args.ParseUint(strings.TrimSpace(word), 6)
			if err != nil {
				return fmt.Errorf("virtual channel %s %w", text.Quote(word), err)
			}
			s.config.NoPackets |= 1 << v
		}
		return nil
	})
}

// A framesFlag is a flag as it would be typed; given is "" if it is not set.
type framesFlag struct{ name, given string }

func (s framesSettings) list() []framesFlag {
	number := func(name string, n int) framesFlag {
		if n == 0 {
			return framesFlag{name, ""}
		}
		return framesFlag{name, fmt.Sprint(name, " ", n)}
	}
	mark := func(name string, set bool) framesFlag {
		if !set {
			return framesFlag{name, ""}
		}
		return framesFlag{name, name}
	}
	return []framesFlag{
		number("-length", s.link.FrameLen), mark("-asm", s.link.Marker), mark("-randomized", s.link.Randomized),
		number("-rs", s.link.Depth), mark("-fecf", s.config.FECF), number("-insert", s.config.InsertLen),
		mark("-ocf", s.config.OCF), mark("-fhec", s.config.HeaderCheck),
	}
}

func (s framesSettings) String() string {
	var words []string
	for _, f := range s.list() {
		if f.given != "" {
			words = append(words, f.given)
		}
	}
	return strings.Join(words, " ")
}

// framesFailing reports whether an input's frames did so badly that a setting may
// be wrong. With no check to fail, that shows in counts, in pointers, in a lack of
// packets, or in enough noise between the frames to be their parity.
func framesFailing(before, after frame.Stats, noise int64) bool {
	frames := after.Good + after.Bad - before.Good - before.Bad
	trouble := after.Bad + after.Gaps + after.BadPointers - before.Bad - before.Gaps - before.BadPointers
	return 8*trouble > frames || noise > frames*coding.ParityLen/2 ||
		after.Packets == before.Packets && after.Idle-before.Idle < frames
}

// hint says which of s is probably wrong for an input that starts with head.
func (s framesSettings) hint(head []byte) string {
	link, config, ok := frame.Guess(head)
	if !ok {
		if len(head) < 3*s.link.Len() {
			return ""
		}
		return "no setting shows a run of frame counts; check -length, -asm and -randomized, and that these are TM or AOS frames"
	}
	guess := framesSettings{link, config}
	var wrong []string
	for i, f := range s.list() {
		if f != guess.list()[i] {
			wrong = append(wrong, f.name)
		}
	}
	if wrong == nil {
		return ""
	}
	return fmt.Sprintf("probably wrong or missing: %s; try %s", strings.Join(wrong, ", "), guess)
}

func framesSuggestLength(in io.Reader) error {
	head, _ := io.ReadAll(io.LimitReader(in, framesHeadLen)) // the job reports read errors
	if link, config, ok := frame.Guess(head); ok {
		return fmt.Errorf("%w; try %s", errFramesLength, framesSettings{link, config})
	}
	return errFramesLength
}

// A framesHead keeps the start of what is read through it.
type framesHead struct {
	r io.Reader
	b []byte
}

func (h *framesHead) Read(b []byte) (int, error) {
	n, err := h.r.Read(b)
	h.b = append(h.b, b[:min(n, framesHeadLen-len(h.b))]...)
	return n, err
}

// sample packs PUS-C housekeeping reports, some of which span frames, and ends
// with an idle frame. The frames are TM unless a flag is for AOS.
func (s *framesSettings) sample() (b []byte, err error) {
	c, h := s.config, frame.Header{SCID: 42}
	x := frame.Extras{Insert: make([]byte, c.InsertLen)}
	idle := frame.VCID(7)
	if c.OCF || c.HeaderCheck || c.InsertLen > 0 || c.NoPackets != 0 {
		h.Version, idle = frame.AOS, frame.IdleVCID
	}
	if c.OCF || h.Version == frame.TM {
		x.OCF, _ = frame.CLCW{COP: 1, Report: 5}.AppendBinary(nil) // the fields fit
	}
	packer, err := frame.NewPacker(c, h, x)
	if err != nil {
		return nil, err
	}
	var frames []byte
	for i := range 6 {
		report := append([]byte{0x20, 3, 25, 0, byte(i), 0, 0, 0x1E, 0x2C, 0x9A, byte(i), 0x80, 0}, make([]byte, 30)...)
		packet, err := ccsds.Config{CRC: true}.Append(nil, ccsds.Header{APID: 100, Secondary: true, Count: ccsds.Count(i)}, report)
		if err == nil {
			frames, err = packer.Append(frames, 1, packet)
		}
		if err != nil {
			return nil, err
		}
	}
	if frames, err = packer.Flush(frames, 1); err == nil {
		frames, err = packer.AppendIdle(frames, idle)
	}
	for ; len(frames) > 0 && err == nil; frames = frames[c.Len:] {
		b, err = s.link.Append(b, frames[:c.Len])
	}
	return b, err
}
