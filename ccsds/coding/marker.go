package coding

import (
	"encoding/binary"
	"math/bits"
)

// MarkerLen is the size of the usual attached sync marker, 1A CF FC 1D.
const MarkerLen = 4

const (
	standardMarker marker = "\x1A\xCF\xFC\x1D"

	minMarkerLen, maxMarkerLen = 2, 32
)

// A marker is the bytes of a sync marker.
type marker string

// slack returns how many bits may be wrong in a marker that stands where one is
// due. Noise passes for one at most about once in 100,000 tries.
func (m marker) slack() int {
	if len(m) < MarkerLen {
		return len(m) - minMarkerLen
	}
	return len(m)
}

// within reports whether b starts with the marker, but for at most slack bits.
func (m marker) within(slack int, b []byte, p phase) bool {
	if len(b) < p.span(len(m)) {
		return false
	}
	for i := range len(m) {
		if slack -= bits.OnesCount8(p.byteAt(b, i) ^ m[i]); slack < 0 {
			return false
		}
	}
	return true
}

// matches reports whether b starts with the marker, or nearly.
func (m marker) matches(b []byte, p phase) bool {
	exact := p == phase{} && len(b) >= MarkerLen && m == standardMarker && marker(b[:MarkerLen]) == standardMarker
	return exact || m.within(m.slack(), b, p)
}

// A phase is how the bits that were sent lie in the bytes that were received.
type phase struct {
	shift    uint8
	inverted bool
}

const phases = 16

func nthPhase(k int) phase { return phase{uint8(k / 2), k%2 == 1} }

// span returns how many received bytes hold n sent ones.
func (p phase) span(n int) int { return n + int(min(p.shift, 1)) }

// byteAt returns byte i of what was sent, from p.span(i+1) bytes of b.
func (p phase) byteAt(b []byte, i int) byte {
	v := b[i]
	if p.shift > 0 {
		v = v<<p.shift | b[i+1]>>(8-p.shift)
	}
	if p.inverted {
		return ^v
	}
	return v
}

// copy fills dst with the bytes sent, from p.span(len(dst)) bytes of src.
func (p phase) copy(dst, src []byte) {
	if p == (phase{}) {
		copy(dst, src)
		return
	}
	var flip uint64
	if p.inverted {
		flip = ^flip
	}
	// With no shift, next is src again and all of its bits are shifted out.
	next, i, left := src[p.span(0):], 0, p.shift&7
	for ; i+8 <= len(dst); i += 8 {
		w := binary.BigEndian.Uint64(src[i:i+8])<<left | uint64(next[i+7])<<left>>8
		binary.BigEndian.PutUint64(dst[i:i+8], w^flip)
	}
	for ; i < len(dst); i++ {
		dst[i] = p.byteAt(src, i)
	}
}

// A finder searches for a marker at any bit and in either polarity.
//
// Wherever a marker of four bytes starts, it covers the three bytes after its
// first, and so a pair of bytes at an even place. The finder looks up only those
// pairs, and noise gets past that one time in 2,000.
type finder struct {
	marker
	step   int            // 2, or 1 for a shorter marker
	pairs  [1 << 16]uint8 // 1 for each such pair, the first byte low
	second [256]uint16    // by the second byte that the marker touches, a bit for each phase
}

func newFinder(m marker) *finder {
	f := &finder{marker: m, step: 1}
	if len(m) >= MarkerLen {
		f.step = 2
	}
	var head [MarkerLen]byte
	copy(head[:], m)
	for k := range phases {
		p := nthPhase(k)
		// The third byte that a marker of two touches ends in bits of the frame.
		for after := range 1 << (8 * max(0, 3-len(m))) {
			w := (binary.BigEndian.Uint32(head[:]) | uint32(after)<<8) >> p.shift
			if p.inverted {
				w = ^w
			}
			f.second[byte(w>>16)] |= 1 << k
			for at := range f.step {
				f.pairs[bits.ReverseBytes16(uint16(w>>(8-8*at)))] = 1
			}
		}
	}
	return f
}

// find returns where the first exact marker in b starts, or -1.
func (f *finder) find(b []byte) (int, phase) {
	for at := 0; at+len(f.marker) <= len(b); {
		at = f.skip(b, at)
		for end := min(at+f.step, len(b)-len(f.marker)+1); at < end; at++ {
			for set := f.second[b[at+1]]; set != 0; set &= set - 1 {
				if p := nthPhase(bits.TrailingZeros16(set)); f.within(0, b[at:], p) {
					return at, p
				}
			}
		}
	}
	return -1, phase{}
}

// skip passes the places, from at on, where no marker can start. It may stop early.
func (f *finder) skip(b []byte, at int) int {
	pairs := &f.pairs
	if f.step == 2 {
		for ; at+10 <= len(b); at += 8 {
			w := binary.LittleEndian.Uint64(b[at+2 : at+10])
			if pairs[uint16(w)]|pairs[uint16(w>>16)]|pairs[uint16(w>>32)]|pairs[w>>48] != 0 {
				break
			}
		}
	}
	for at+f.step+2 <= len(b) && pairs[binary.LittleEndian.Uint16(b[at+f.step:])] == 0 {
		at += f.step
	}
	return at
}
