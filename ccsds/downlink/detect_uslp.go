package downlink

import (
	"encoding/binary"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/evidence"
)

// statedLen returns the size that a USLP header gives its frame, or 0 for another header.
func statedLen(b []byte) int {
	if !isUSLP(b) || !wellFormed(b) {
		return 0
	}
	return int(binary.BigEndian.Uint16(b[4:])) + 1
}

// findStatedLen takes the length that most USLP headers give, and looks for a CRC of 32 bits.
func (r *reading) findStatedLen() {
	c, votes := &r.Config, map[int]int{}
	for _, b := range r.frames {
		if n := statedLen(b); n >= minCell && n <= c.FrameLen && !r.sized && spacecraft(b) == r.counts.id {
			if votes[n]++; 4*votes[n] > 3*len(r.frames) {
				c.FrameLen, r.sized = n, true
			}
		}
	}
	passed := 0
	for _, b := range r.frames {
		if _, _, err := (frame.Config{Len: c.FrameLen, CRC32: true}).Parse(b); err == nil {
			passed++
		}
	}
	if c.CRC32 = 2*passed > len(r.frames); c.CRC32 {
		r.because(2*evidence.CRC*passed, "a CRC of 32 bits ends %s", evidence.Count(passed, "frame"))
	}
}

// variable tries USLP frames that differ in length, given the bytes behind the first marker.
func (s *search) variable(first []byte, link Config) {
	if len(first) < minCell {
		return
	}
	for _, c := range randomizers(link) {
		if head := unmask(first, c.mask(minCell)); statedLen(head[:]) == 0 {
			continue
		}
		c.Variable = true
		r := &reading{Detection: Detection{Config: c}, grid: new(grid), sized: true}
		if r.findVariable(s.sample[:min(len(s.sample), cellBytes)]) && r.confirm(s.sample, s.cut) && r.Bits >= evidence.Enough {
			s.found = append(s.found, r)
		}
	}
}

// findVariable settles the CRC and the insert zone, and fails unless the frames' lengths vary.
func (r *reading) findVariable(sample []byte) bool {
	c, lengths, size := &r.Config, map[int]bool{}, 0
	receiver := NewReceiver(nil, *c)
	receiver.ResetBytes(sample)
	for f, err := range receiver.Frames {
		if b := f.CADU.Frame; err == nil {
			lengths[len(b)], size = true, size+len(b)
			r.frames = append(r.frames, append(b[:len(b):len(b)], make([]byte, minCell)...))
		}
	}
	r.counts = countHeaders(r.frames)
	if len(lengths) < 2 || 4*r.counts.own < 3*len(r.frames) || !c.Marked() && 2*size < len(sample) {
		return false
	}
	for _, check := range [...]*bool{&c.CRC32, &c.FECF} {
		if *check = true; 2*trySample(*c, sample).stats.Good > int64(len(r.frames)) {
			r.because(evidence.CRC*r.counts.own, "a CRC ends most frames")
			break
		}
		*check = false
	}
	best := trySample(*c, sample)
	for other := *c; other.InsertLen < maxHead && !c.TakesSymbols(); {
		other.InsertLen++
		if t := trySample(other, sample); t.bits() > max(best.bits(), evidence.Enough) {
			best = t
		}
	}
	*c = best.config
	r.because(12*(r.counts.own-1), "each frame's length field leads to the next frame")
	return true
}
