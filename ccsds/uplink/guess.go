package uplink

import "github.com/tmtc/tmtc/ccsds/frame"

// Guess works out the layout of a command link from the start of a recording, of
// which it reads up to 64 KiB. It sets CLTU, Randomized, SegmentHeader and FECF. ok is
// false unless, with those, at least half of the frames give packets or are control
// commands, and at least half of the bytes are frames.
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

// fit returns how many bytes of packets and control commands c finds in sample, or 0 if it does not fit.
func fit(c Config, sample []byte) (score int) {
	c.Bypass, c.IgnoreCounts = true, true
	r := NewReceiver(nil, c)
	r.ResetBytes(sample)
	var sound int64
	for f, err := range r.Frames {
		for p, packetErr := range r.FramePackets {
			if score += len(p.Bytes()); packetErr != nil {
				err = packetErr
			}
		}
		if err == nil {
			sound++
			if f.Header().Type == frame.BC {
				score += len(f.Data())
			}
		}
	}
	if s := r.Stats(); 2*sound < s.Good+s.Bad || 2*s.Noise > int64(len(sample)) {
		return 0
	}
	return score
}
