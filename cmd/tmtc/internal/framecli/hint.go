package framecli

import (
	"fmt"
	"io"
	"strings"

	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/frame"
)

// headLen is how much of an input is kept to guess its settings from.
const headLen = 256 << 10

// failing reports whether an input's frames did so badly that a setting may
// be wrong. With no check to fail, that shows in counts, in pointers, in a lack of
// packets, or in enough noise between the frames to be their parity.
func failing(before, after frame.Stats, noise int64) bool {
	frames := after.Good + after.Bad - before.Good - before.Bad
	trouble := after.Bad + after.Gaps + after.BadPointers - before.Bad - before.Gaps - before.BadPointers
	muchTrouble := 8*trouble > frames
	noiseLikeParity := noise > frames*coding.ParityLen/2
	noPackets := after.Packets == before.Packets && after.Idle-before.Idle < frames
	return muchTrouble || noiseLikeParity || noPackets
}

// hint says which of s is probably wrong for an input that starts with head.
func (s settings) hint(head []byte) string {
	if s.VariesInLength() || s != guessed(s.Coding(), s.Frame()) {
		return "" // Guess knows nothing of the other settings
	}
	link, config, ok := frame.Guess(head)
	if !ok {
		if len(head) < 3*s.Coding().Len() {
			return ""
		}
		return "no setting shows a run of frame counts; check -length, -asm and -randomized, and that these are TM, AOS or USLP frames"
	}
	guess := guessed(link, config)
	var wrong []string
	for i, f := range guess.options() {
		if f.given != s.options()[i].given {
			wrong = append(wrong, "-"+f.name)
		}
	}
	if wrong == nil {
		return ""
	}
	return fmt.Sprintf("probably wrong or missing: %s; try %s", strings.Join(wrong, ", "), guess)
}

// guessed returns those of the settings that frame.Guess can find.
func guessed(link coding.Config, c frame.Config) settings {
	return settings{downlink.Config{
		FrameLen: link.FrameLen, Marker: link.Marker, Randomized: link.Randomized, Depth: link.Depth,
		FECF: c.FECF, CRC32: c.CRC32, InsertLen: c.InsertLen, OCF: c.OCF, HeaderCheck: c.HeaderCheck,
	}}
}

// suggestLength explains why an input that starts with head, and is not USLP, cannot be read.
func (s settings) suggestLength(head []byte) error {
	if s.FrameLen != 0 {
		return fmt.Errorf("%s: %w", s, errTooLong)
	}
	if len(head) > headLen {
		head = head[:headLen]
	}
	if link, config, ok := frame.Guess(s.decodeSymbols(head)); ok {
		guess := guessed(link, config)
		guess.Symbols, guess.Conv = s.Symbols, s.Conv
		return fmt.Errorf("%w; try %s", errNoLength, guess)
	}
	return errNoLength
}

// A HeadKeeper keeps the start of what is read through it.
type HeadKeeper struct {
	R    io.Reader
	Head []byte
}

func (h *HeadKeeper) Read(b []byte) (int, error) {
	n, err := h.R.Read(b)
	h.Keep(b[:n])
	return n, err
}

// Keep takes bytes that were read in another way.
func (h *HeadKeeper) Keep(b []byte) { h.Head = append(h.Head, b[:min(len(b), headLen-len(h.Head))]...) }
