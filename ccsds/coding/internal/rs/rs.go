// Package rs does the arithmetic of the CCSDS Reed-Solomon codes for package
// coding, which checks the sizes first.
//
// A block is depth codewords of equal length, interleaved byte by byte. Each is
// a polynomial with its highest term first. There are two implementations: a
// portable one in parity.go and solve.go, and one for vector instructions, which
// vector.go explains.
package rs

import "sync"

const (
	maxParity = 32
	maxErrors = maxParity / 2
	maxDepth  = 8
)

// A path is a set of instructions to work with. Each architecture lists its own.
type path uint8

const portable path = 0

// A Code is one of the two codes in one of the two bases, with its tables.
type Code struct {
	vector   vectorTables // first, to be aligned
	feedback feedback     // only the portable path fills it
	field
	parity int // check symbols in a codeword
	path   path
	once   sync.Once
}

// The codes are zero, and take no memory, until their first use.
var dual223, dual239, conventional223, conventional239 Code

// Get returns the code with 32 or 16 check symbols.
func Get(parity int, dual bool) *Code {
	c := &conventional239
	switch {
	case dual && parity == maxParity:
		c = &dual223
	case dual:
		c = &dual239
	case parity == maxParity:
		c = &conventional223
	}
	c.once.Do(func() { c.build(parity, dual, bestPath()) })
	return c
}

func (c *Code) build(parity int, dual bool, p path) {
	c.parity, c.path = parity, p
	c.field.build(dual)
	if p == portable {
		c.feedback.build(c)
	} else {
		c.vector.build(c)
	}
}

// firstRoot returns the logarithm of the generator's first root: 112 or 120.
func (c *Code) firstRoot() int { return 128 - c.parity/2 }

// Encode overwrites the check symbols at the end of a block with those of the
// data before them.
func (c *Code) Encode(block []byte, depth int) {
	if c.path == portable {
		c.encodePortable(block, depth)
	} else {
		c.encodeVector(block, depth)
	}
}

// Correct repairs all the codewords of a block, or else changes nothing.
func (c *Code) Correct(block []byte, depth int) (corrected int, ok bool) {
	if c.path == portable {
		return c.correctPortable(block, depth)
	}
	return c.correctVector(block, depth)
}

// errata are the errors found so far in a block.
type errata struct {
	n     int
	index [maxErrors * maxDepth]uint16
	value [maxErrors * maxDepth]byte
}

func (e *errata) add(index int, value byte) {
	e.index[e.n], e.value[e.n] = uint16(index), value
	e.n++
}

func (e *errata) apply(block []byte) (corrected int) {
	for i, at := range e.index[:e.n] {
		block[at] ^= e.value[i]
	}
	return e.n
}
