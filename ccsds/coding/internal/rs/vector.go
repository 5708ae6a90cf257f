//go:build !purego && (amd64 || arm64)

package rs

import (
	"encoding/binary"
	"math/bits"
)

// The vector paths have four kernels in assembly. Each multiplies whole vectors
// by one symbol at a time, which takes two byte shuffles or one affine transform.
//
// findSyndromes evaluates every codeword of a block at β^112 to β^143, which
// include the roots of both codes. Done directly that is 32 multiplications a
// symbol. But 255 is 15 times 17, so the kernel cuts the block into 15 rows of 17
// symbols. Row follows row by a factor of x^17, which has only 15 values, so one
// 15-point Fourier transform down the columns (transform.h) leaves 15 residues of
// 17 symbols. Each syndrome is then one residue's value, by Horner's rule. The
// codewords stay interleaved throughout, so that they share the lanes.
//
// interpolate gives the check symbols that cancel a word's syndromes.
//
// findLocator is the Berlekamp-Massey algorithm. For the syndromes S and the
// locator Λ, it works on the product Λ·(S + x^48) rather than on Λ, and drops the
// lowest term at each step. That term is the step's discrepancy, so there is no
// sum across a vector. What remains at the end is the top of Λ·S, which serves as
// the evaluator, and then Λ itself. (Sarwate and Shanbhag, "High-speed
// architectures for Reed-Solomon decoders", 2001.) It stops early if all the
// discrepancies to come are zero, and returns how many steps were left.
//
// search evaluates the locator, its odd terms and the evaluator at all places.

const (
	rows       = 15
	rowLen     = order / rows // in symbols
	lowestRoot = 112
	locatorAt  = 48
)

// syndromes[j][i] is codeword i at β^(112+j). Lanes from the depth on hold junk.
type syndromes [maxParity][16]byte

// places holds what search finds at β^(i+1), for each place i in a full codeword.
// Place 255 is place 0 again.
type places struct {
	odd, evaluator [256]byte
	roots          [4]uint64 // a bit for each place where the locator is zero
}

func (c *Code) syndromesOf(s *syndromes, block []byte, depth int) {
	// The last vector of a row overlaps the one before, to end with the row.
	last := rowLen*depth - c.path.vectorLen()
	if len(block) == order*depth && last >= 0 {
		c.path.findSyndromes(&c.vector, s, &block[0], depth, last)
		return
	}
	// A copy makes the virtual fill real, and leaves room to read past a short row.
	var full [order * maxDepth]byte
	copy(full[order*depth-len(block):], block)
	c.path.findSyndromes(&c.vector, s, &full[0], depth, max(last, 0))
}

// own returns the syndromes at the code's own roots.
func (c *Code) own(s *syndromes) [][16]byte { return s[c.firstRoot()-lowestRoot:][:c.parity] }

func (c *Code) encodeVector(block []byte, depth int) {
	check := block[len(block)-c.parity*depth:]
	clear(check)
	var s syndromes
	c.syndromesOf(&s, block, depth)
	var symbols [maxParity]byte
	for i := range depth {
		c.path.interpolate(&c.vector, &symbols, &c.own(&s)[0][i], c.parity)
		for j, v := range symbols[:c.parity] {
			check[j*depth+i] = v
		}
	}
}

func (c *Code) correctVector(block []byte, depth int) (corrected int, ok bool) {
	var s syndromes
	c.syndromesOf(&s, block, depth)
	var wrong uint64 // byte i is not zero if codeword i has errors
	for own := c.own(&s); len(own) >= 4; own = own[4:] {
		wrong |= lanes(&own[0]) | lanes(&own[1]) | lanes(&own[2]) | lanes(&own[3])
	}
	if wrong &= 1<<(8*depth) - 1; wrong == 0 {
		return 0, true
	}
	return c.repair(block, depth, c.own(&s), wrong)
}

func lanes(syndrome *[16]byte) uint64 { return binary.LittleEndian.Uint64(syndrome[:]) }

func (c *Code) repair(block []byte, depth int, s [][16]byte, wrong uint64) (corrected int, ok bool) {
	var (
		found errata
		at    places
	)
	fill := order - len(block)/depth
	for word := range depth {
		if byte(wrong>>(8*word)) == 0 {
			continue
		}
		var product [64]byte
		gather(product[:], s, word)
		product[locatorAt] = c.one()
		count, left := c.path.findLocator(&c.vector, &product, c.parity)
		if count > c.parity/2 {
			return 0, false
		}
		c.path.search(&c.vector, &at, &product[locatorAt-c.parity+left], &product[left], count)

		// Too few roots, or one in the virtual fill, show a word beyond repair.
		var roots [maxErrors]uint8
		if at.list(&roots) != count || int(roots[0]) < fill {
			return 0, false
		}
		c.forney(&found, &at, roots[:count], word-fill*depth, depth)
	}
	return found.apply(block), true
}

// gather copies one codeword's syndromes to dst.
func gather(dst []byte, s [][16]byte, word int) {
	for word &= 15; len(s) >= 4 && len(dst) >= 4; dst, s = dst[4:], s[4:] {
		dst[0], dst[1], dst[2], dst[3] = s[0][word], s[1][word], s[2][word], s[3][word]
	}
}

// list writes the places of the roots in order, and returns their number.
func (at *places) list(roots *[maxErrors]uint8) (n int) {
	at.roots[3] &^= 1 << 63
	for i, set := range &at.roots {
		for ; set != 0; set &= set - 1 {
			roots[n] = uint8(64*i + bits.TrailingZeros64(set))
			n++
		}
	}
	return n
}

// forney finds the error at each root. Place p is the block's byte p·depth+offset.
func (c *Code) forney(found *errata, at *places, roots []uint8, offset, depth int) {
	// The evaluator is the top of Λ·S and not the bottom, so the formula's power is
	// that of the root past the generator's last.
	past := uint32(c.firstRoot() + c.parity)
	index, value := found.index[found.n:][:len(roots)], found.value[found.n:][:len(roots)]
	for i, p := range roots {
		log := uint32(c.log[at.evaluator[p]]+order-c.log[at.odd[p]]) + (uint32(p)+1)*past
		index[i], value[i] = uint16(int(p)*depth+offset), c.exp[log%order]
	}
	found.n += len(roots)
}
