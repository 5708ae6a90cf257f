package coding

import (
	"math/bits"
	"sync"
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

func (s *sequence) apply(dst, src []byte) {
	for len(src) > 0 {
		n := xorBytes(dst, src, s[:])
		dst, src = dst[n:], src[n:]
	}
}

// longSequence is the start of the 131,071-bit randomiser's output, enough for
// the longest frame. It is s[n] = s[n-17] ^ s[n-3] in bits, and so in bytes too.
var longSequence = sync.OnceValue(func() []byte {
	const degree, tap = 17, 3
	s := make([]byte, MaxFrameLen)
	r := uint32(0x1C71B9) >> (24 - degree) // the next 17 bits
	for i := range degree {
		s[i] = byte(r >> (degree - 8))
		for range 8 {
			r = r<<1 | (r>>(degree-1)^r>>(tap-1))&1
		}
	}
	for i := degree; i < len(s); i++ {
		s[i] = s[i-degree] ^ s[i-tap]
	}
	return s
})

// randomize fills dst with src under c's randomiser, if any. They are the same
// bytes or do not overlap, and are no longer than a block.
func (c *Config) randomize(dst, src []byte) {
	switch {
	case c.LongRandomizer:
		xorBytes(dst, src, longSequence())
	case c.Randomized:
		tmSequence.apply(dst, src)
	default:
		copy(dst, src)
	}
}

// sequence returns what c's randomiser does to a Reed-Solomon codeblock, or nil.
func (c *Config) sequence() []byte {
	switch {
	case c.LongRandomizer:
		return longSequence()
	case c.Randomized:
		return tmSequence[:]
	}
	return nil
}

// Randomize applies the 255-bit telemetry randomiser to b in place, from the
// start of its sequence. Applying it again restores b. It is meant for a frame
// and its parity, without the marker.
func Randomize(b []byte) { tmSequence.apply(b, b) }

// RandomizeTC is [Randomize] with the telecommand sequence.
func RandomizeTC(b []byte) { tcSequence.apply(b, b) }
