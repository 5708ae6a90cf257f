//go:build !purego

package rs

import "golang.org/x/sys/cpu"

const (
	avx2 path = 1 + iota
	gfni      // with AVX-512
)

func bestPath() path {
	switch x := &cpu.X86; {
	case !x.HasAVX2:
		return portable
	case x.HasAVX512GFNI && x.HasAVX512F && x.HasAVX512BW && x.HasAVX512VL && x.HasAVX512VBMI:
		return gfni
	}
	return avx2
}

func (p path) affine() bool { return p == gfni }

func (p path) vectorLen() int {
	if p == gfni {
		return 64
	}
	return 32
}

// The calls are direct, since one through a variable would move its arguments to the heap.

func (p path) findSyndromes(t *vectorTables, s *syndromes, block *byte, depth, last int) {
	if p == gfni {
		findSyndromesGFNI(t, s, block, depth, last)
	} else {
		findSyndromesAVX2(t, s, block, depth, last)
	}
}

func (p path) interpolate(t *vectorTables, check *[maxParity]byte, syndrome *byte, n int) {
	if p == gfni {
		interpolateGFNI(t, check, syndrome, n)
	} else {
		interpolateAVX2(t, check, syndrome, n)
	}
}

func (p path) findLocator(t *vectorTables, product *[64]byte, steps int) (count, left int) {
	if p == gfni {
		return findLocatorGFNI(t, product, steps)
	}
	return findLocatorAVX2(t, product, steps)
}

func (p path) search(t *vectorTables, at *places, locator, evaluator *byte, count int) {
	if p == gfni {
		searchGFNI(t, at, locator, evaluator, count)
	} else {
		searchAVX2(t, at, locator, evaluator, count)
	}
}

//go:noescape
func findSyndromesAVX2(t *vectorTables, s *syndromes, block *byte, depth, last int)

//go:noescape
func interpolateAVX2(t *vectorTables, check *[maxParity]byte, syndrome *byte, n int)

//go:noescape
func findLocatorAVX2(t *vectorTables, product *[64]byte, steps int) (count, left int)

//go:noescape
func searchAVX2(t *vectorTables, at *places, locator, evaluator *byte, count int)

//go:noescape
func findSyndromesGFNI(t *vectorTables, s *syndromes, block *byte, depth, last int)

//go:noescape
func interpolateGFNI(t *vectorTables, check *[maxParity]byte, syndrome *byte, n int)

//go:noescape
func findLocatorGFNI(t *vectorTables, product *[64]byte, steps int) (count, left int)

//go:noescape
func searchGFNI(t *vectorTables, at *places, locator, evaluator *byte, count int)
