// Package rs does the arithmetic of the CCSDS Reed-Solomon codes for package
// coding, which checks the sizes first.
package rs

import "sync"

const (
	maxParity = 32
	maxErrors = maxParity / 2
	maxDepth  = 8
)

// A Code is one of the two codes in one of the two bases, with its tables.
type Code struct {
	once             sync.Once
	parity           int
	firstRoot        int
	toWire, fromWire [256]byte
	feedback         feedback
}

var (
	codes     [2][2]Code
	fieldOnce sync.Once
)

// Get returns the code with 16 or 32 check symbols.
func Get(parity int, dual bool) *Code {
	c := &codes[parity/maxParity][0]
	if dual {
		c = &codes[parity/maxParity][1]
	}
	c.once.Do(func() {
		fieldOnce.Do(gf.build)
		c.parity, c.firstRoot = parity, 128-parity/2
		for v := range 256 {
			c.toWire[v], c.fromWire[v] = byte(v), byte(v)
		}
		if dual {
			c.toWire, c.fromWire = gf.toDual, gf.fromDual
		}
		c.feedback.build(c)
	})
	return c
}

// AppendParity appends the check symbols of depth interleaved codewords.
func (c *Code) AppendParity(dst, data []byte, depth int) []byte {
	var check [maxParity * maxDepth]byte
	for i := range depth {
		r := c.feedback.parity(data[i:], len(data)/depth, depth)
		for j := range c.parity {
			check[j*depth+i] = r.symbol(j)
		}
	}
	return append(dst, check[:c.parity*depth]...)
}

// Correct repairs all the codewords of a block, or else changes nothing.
func (c *Code) Correct(block []byte, depth int) (corrected int, ok bool) {
	var found [maxDepth]errata
	n := len(block) / depth
	for i := range depth {
		if r := c.residue(block[i:], n, depth); r != (register{}) && !found[i].solve(c, &r, n) {
			return 0, false
		}
	}
	for i, e := range found[:depth] {
		for j := range e.n {
			block[int(e.index[j])*depth+i] ^= e.value[j]
		}
		corrected += e.n
	}
	return corrected, true
}
