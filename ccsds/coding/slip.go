package coding

import "math/bits"

// The code is cyclic, and takes the complement of a codeword for a codeword. So a
// block that slips or inverts near its start is close to a wrong codeword, and the
// bytes that are "corrected" to reach it lie at the block's ends. If those bytes
// happen to be right, nothing is corrected.
//
// In this file b starts at the marker of a CADU that Reed-Solomon has accepted.

// signs are the marks that a slip can leave in a block.
type signs struct {
	head bool // either of the first two bytes was corrected
	tail bool // either of the last two was, or the block ends in what comes after a CADU
	late bool // the first byte of the last good frame is in second place
}

func (f *framer) signs(b []byte) (s signs) {
	last := len(f.block) - 1
	s.head = f.wrongBits(b, 0)|f.wrongBits(b, 1) != 0
	s.tail = f.wrongBits(b, last)|f.wrongBits(b, last-1) != 0 || f.endsInMarker(b)
	s.late = f.taken && f.sent(1) == f.lead[0]
	return s
}

// sent returns byte i of the corrected block as it was on the link.
func (f *framer) sent(i int) byte {
	if f.sequence != nil {
		return f.block[i] ^ f.sequence[i]
	}
	return f.block[i]
}

// received returns byte i of the block, or after it, as it arrived.
func (f *framer) received(b []byte, i int) byte { return f.phase.byteAt(b, len(f.marker)+i) }

func (f *framer) wrongBits(b []byte, i int) byte { return f.sent(i) ^ f.received(b, i) }

// endsInMarker reports whether the last bytes of the block are the first of a marker.
func (f *framer) endsInMarker(b []byte) bool {
	for n := 1; n < min(len(f.marker), MarkerLen); n++ {
		if f.marker[:n].within(0, b[f.size-n:], f.phase) {
			return true
		}
	}
	return false
}

// early returns by how many bytes the next marker, wrong bits allowed, comes too
// soon, if that is no more than Reed-Solomon can make up. Otherwise it returns 0.
func (f *framer) early(b []byte) int {
	for n := 1; n <= f.Depth*f.Code.ParityLen()/2; n++ {
		if at := f.stride - n; at < len(b) && f.marker.matches(b[at:], f.phase) {
			return n
		}
	}
	return 0
}

// slipped reports whether a block with no marker in its place behind it shows
// more of a slip than errors at its start, which a lone frame may well have.
func (f *framer) slipped(b []byte, s signs) bool {
	n := len(f.block)
	// Bytes gained push the block's end out behind it, and the wrong codeword starts with them.
	gained := len(b) >= f.phase.span(f.size+1) && f.received(b, n) == f.sent(0)
	if !s.head {
		return s.late && gained && len(b) > f.stride && f.marker.matches(b[f.stride+1:], f.phase)
	}
	// Bytes lost take the block's start round to the end of the wrong codeword.
	lost := s.tail || f.received(b, 0) == f.sent(n-1) || f.received(b, 0) == f.sent(n-2)
	// Up to where the polarity flips, every bit seems wrong.
	wrong := f.wrongBits(b, 0)
	flipped := wrong != 0 && bits.OnesCount8(wrong)+bits.TrailingZeros8(wrong) == 8
	return gained || lost || flipped
}
