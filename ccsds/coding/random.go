package coding

import (
	"encoding/binary"
	"math/bits"
)

// A sequence is a randomiser's output for eight periods of 255 bytes, which
// covers the longest codeblock in one pass.
type sequence [8 * 255]byte

// The taps are each polynomial's terms below x^8, with x^0 in the top bit.
var (
	tmSequence = newSequence(0b1001_0101) // x^8+x^7+x^5+x^3+1
	tcSequence = newSequence(0b1111_1010) // x^8+x^6+x^4+x^3+x^2+x+1
)

func newSequence(taps byte) (s sequence) {
	r := byte(0xFF)
	for i := range 255 {
		s[i] = r
		for range 8 {
			r = r<<1 | byte(bits.OnesCount8(r&taps)&1)
		}
	}
	for i := 255; i < len(s); i += 255 {
		copy(s[i:], s[:255])
	}
	return s
}

func (s *sequence) apply(b []byte) {
	for len(b) > 0 {
		n := min(len(b), len(s))
		i := 0
		for ; i+8 <= n; i += 8 {
			w := b[i : i+8]
			binary.LittleEndian.PutUint64(w, binary.LittleEndian.Uint64(w)^binary.LittleEndian.Uint64(s[i:i+8]))
		}
		for ; i < n; i++ {
			b[i] ^= s[i]
		}
		b = b[n:]
	}
}

// Randomize applies the 255-bit telemetry randomiser to b in place, from the
// start of its sequence. Applying it again restores b. It is meant for a frame
// and its parity, without the marker.
func Randomize(b []byte) { tmSequence.apply(b) }

// RandomizeTC is [Randomize] with the telecommand sequence.
func RandomizeTC(b []byte) { tcSequence.apply(b) }
