package coding

import (
	"encoding/binary"
	"math/bits"
)

// MarkerLen is the size of the attached sync marker, 1A CF FC 1D.
const MarkerLen = 4

const (
	marker uint32 = 0x1ACFFC1D

	// markerSlack is how many bits may be wrong in a marker that stands where one
	// is due. Noise passes for one about once in 100,000 tries.
	markerSlack = 4
)

// A phase is how the bits that were sent lie in the bytes that were received.
type phase struct {
	shift    uint8
	inverted bool
}

// span returns how many received bytes hold n sent ones.
func (p phase) span(n int) int { return n + int(min(p.shift, 1)) }

// wrongBits compares the start of b, at least p.span(MarkerLen) bytes, with the marker.
func (p phase) wrongBits(b []byte) int {
	w := binary.BigEndian.Uint32(b)
	if p.shift > 0 {
		w = w<<p.shift | uint32(b[MarkerLen]>>(8-p.shift))
	}
	if p.inverted {
		w = ^w
	}
	return bits.OnesCount32(w ^ marker)
}

// matches reports whether b starts with a marker, or nearly.
func (p phase) matches(b []byte) bool {
	return len(b) >= p.span(MarkerLen) && p.wrongBits(b) <= markerSlack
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
	next, i := src[p.span(0):], 0
	for ; i+8 <= len(dst); i += 8 {
		w := binary.BigEndian.Uint64(src[i:])<<p.shift | uint64(next[i+7]>>(8-p.shift))
		binary.BigEndian.PutUint64(dst[i:], w^flip)
	}
	for ; i < len(dst); i++ {
		dst[i] = (src[i]<<p.shift | next[i]>>(8-p.shift)) ^ byte(flip)
	}
}

// phasesBySecondByte has, for the second byte that a marker touches, a bit for
// each phase that gives it: bit 2·shift, and the next one up if inverted.
var phasesBySecondByte = func() (t [256]uint16) {
	for shift := range 8 {
		v := byte(marker >> (16 + shift))
		t[v] |= 1 << (2 * shift)
		t[^v] |= 2 << (2 * shift)
	}
	return t
}()

// findMarker returns where the first exact marker in b starts, at any bit and in
// either polarity, or -1.
func findMarker(b []byte) (int, phase) {
	for i := 0; i+MarkerLen <= len(b); i++ {
		for set := phasesBySecondByte[b[i+1]]; set != 0; set &= set - 1 {
			k := bits.TrailingZeros16(set)
			p := phase{uint8(k / 2), k%2 == 1}
			if i+p.span(MarkerLen) <= len(b) && p.wrongBits(b[i:]) == 0 {
				return i, p
			}
		}
	}
	return -1, phase{}
}
