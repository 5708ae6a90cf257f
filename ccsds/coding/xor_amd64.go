//go:build !purego

package coding

import (
	"crypto/subtle"

	"golang.org/x/sys/cpu"
)

// xorBytes is [subtle.XORBytes], which on this architecture takes only 16 bytes a step.
func xorBytes(dst, x, y []byte) int {
	const step = 64
	n := min(len(x), len(y))
	whole := n &^ (step - 1)
	if whole == 0 || !cpu.X86.HasAVX2 {
		return subtle.XORBytes(dst, x, y)
	}
	xorAVX2(&dst[:whole][0], &x[0], &y[0], whole)
	return whole + subtle.XORBytes(dst[whole:], x[whole:], y[whole:])
}

// xorAVX2 needs n to be a positive multiple of 64.
//
//go:noescape
func xorAVX2(dst, x, y *byte, n int)
