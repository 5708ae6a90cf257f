package uplink

import "github.com/tmtc/tmtc/ccsds/frame"

// Guess works out the layout of a command link from the start of a recording, of
// which it reads up to 64 KiB. It sets CLTU, Randomized, SegmentHeader and FECF. ok is
// false unless, with those, most bytes are frames, and most frames pass a FECF, hold
// packets or are control commands. Only packets can show a segment header.
//
// It is meant to explain why frames fail, not to replace the mission's documents. It allocates.
func Guess(sample []byte) (best Config, ok bool) {
	sample = sample[:min(len(sample), 64<<10)]
	var most int
	for i := range 16 {
		c := Config{FECF: i&1 != 0, SegmentHeader: i&2 != 0, Randomized: i&4 != 0, CLTU: i&8 != 0}
		if score := fit(c, sample); score > most {
			best, most = c, score
		}
	}
	return best, most > 0
}

// fit returns how many bytes of sample c can vouch for, or 0 if it does not fit.
func fit(c Config, sample []byte) (score int) {
	c.IgnoreCounts = true
	r := NewReceiver(nil, c)
	r.ResetBytes(sample)
	var sound int64
	for f, err := range r.Frames {
		checked := c.FECF && err == nil
		for p, packetErr := range r.FramePackets {
			if score += len(p.Bytes()); packetErr != nil {
				err = packetErr
			}
		}
		if checked {
			score += frame.FECFLen
		}
		if err == nil || checked {
			sound++
		}
		if err == nil && f.Header().Type == frame.BC {
			score += len(f.Data())
		}
	}
	if s := r.Stats(); 2*sound < s.Good+s.Bad || 2*s.Noise > int64(len(sample)) {
		return 0
	}
	return score
}
