//go:build !purego

package rs

// neon is part of every arm64 processor.
const neon path = 1

func bestPath() path { return neon }

func (path) affine() bool { return false }

func (path) vectorLen() int { return 16 }

func (path) findSyndromes(t *vectorTables, s *syndromes, block *byte, depth, last int) {
	findSyndromesNEON(t, s, block, depth, last)
}

func (path) interpolate(t *vectorTables, check *[maxParity]byte, syndrome *byte, n int) {
	interpolateNEON(t, check, syndrome, n)
}

func (path) findLocator(t *vectorTables, product *[64]byte, steps int) (count, left int) {
	return findLocatorNEON(t, product, steps)
}

func (path) search(t *vectorTables, at *places, locator, evaluator *byte, count int) {
	searchNEON(t, at, locator, evaluator, count)
}

//go:noescape
func findSyndromesNEON(t *vectorTables, s *syndromes, block *byte, depth, last int)

//go:noescape
func interpolateNEON(t *vectorTables, check *[maxParity]byte, syndrome *byte, n int)

//go:noescape
func findLocatorNEON(t *vectorTables, product *[64]byte, steps int) (count, left int)

//go:noescape
func searchNEON(t *vectorTables, at *places, locator, evaluator *byte, count int)
