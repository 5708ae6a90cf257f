//go:build !purego && (amd64 || arm64)

package crc

// The assembly takes each 16 bytes, reversed, as a polynomial of degree 127.
// Two carry-less multiplications, one for each half, by powers of x modulo P
// give a short polynomial that has the same remainder from a place further on.
// That is a fold. The message goes through four steps:
//
//  1. The len(b)%16 bytes at the front, and the CRC so far, are folded into
//     the first whole block, so that no load passes either end of b.
//  2. Several blocks at a time are folded into the next as many.
//  3. Each block that is left is folded straight to the end, and 16 bits past.
//  4. Barrett reduction takes the 80-bit sum to its remainder.

// blockLen is also the least that the assembly can be given.
const blockLen = 16

// A fold holds the multipliers of a block's low and high halves.
type fold [2]uint64

// foldConstants is read by the assembly, through go_asm.h.
type foldConstants struct {
	// toEnd[32-n] is for the block that starts n blocks before the end. The
	// last entries are zero, for the unused part of a wide register.
	toEnd   [36]fold
	byBytes [blockLen]fold
	by128   fold
	by256   fold
	barrett [2]uint64 // x^80 / P without its top term, and P
	reverse [blockLen]byte
	front   [2 * blockLen]byte // from 16-n on, the mask of a block's first n bytes
}

//lint:ignore U1000 only the assembly reads it
var constants = makeConstants()

func makeConstants() (k foldConstants) {
	var power [32*blockLen + 8]uint16 // x^(8i) mod P
	power[0] = 1
	for i := range len(power) - 1 {
		power[i+1] = power[i]<<8 ^ tables[0][power[i]>>8]
	}
	by := func(bytes int) fold { return fold{uint64(power[bytes]), uint64(power[bytes+8])} }
	for i := range 32 {
		k.toEnd[i] = by((31-i)*blockLen + 2)
	}
	for i := range blockLen {
		k.byBytes[i], k.reverse[i], k.front[i] = by(i), byte(blockLen-1-i), 0xff
	}
	k.by128, k.by256 = by(128), by(256)

	var quotient uint64
	for rest, i := uint16(poly), 0; i < 64; i++ {
		quotient = quotient<<1 | uint64(rest>>15)
		rest = rest<<1 ^ poly&-(rest>>15)
	}
	k.barrett = [2]uint64{quotient, 1<<16 | poly}
	return k
}
