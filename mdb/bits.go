package mdb

import (
	"encoding/binary"
	"math/bits"
)

// ones returns a number whose lowest n bits are set.
func ones(n int) uint64 { return 1<<uint(n) - 1 }

// word returns the eight bytes at an offset, with zeros for those past the end.
func word(b []byte, offset int) uint64 {
	if b = b[offset:]; len(b) >= 8 {
		return binary.BigEndian.Uint64(b)
	}
	var w uint64
	for i, c := range b {
		w |= uint64(c) << (56 - 8*uint(i))
	}
	return w
}

// getBits returns n bits of b, from 1 to 64, the first being the highest.
func getBits(b []byte, at, n int) uint64 {
	skip := uint(at) % 8
	w := word(b, at/8) << skip
	if int(skip)+n > 64 {
		w |= uint64(b[at/8+8]) >> (8 - skip)
	}
	return w >> uint(64-n)
}

// getLittle counts bits from the low end of each byte, the first being the lowest.
func getLittle(b []byte, at, n int) uint64 {
	skip := uint(at) % 8
	w := bits.ReverseBytes64(word(b, at/8)) >> skip
	if int(skip)+n > 64 {
		w |= uint64(b[at/8+8]) << (64 - skip)
	}
	return w & ones(n)
}

func putBits(b []byte, at, n int, u uint64) {
	for n > 0 {
		take := min(8-at%8, n)
		shift := 8 - at%8 - take
		mask := byte(ones(take)) << shift
		b[at/8] = b[at/8]&^mask | byte(u>>(n-take))<<shift&mask
		at, n = at+take, n-take
	}
}

func putLittle(b []byte, at, n int, u uint64) {
	for n > 0 {
		take := min(8-at%8, n)
		mask := byte(ones(take)) << (at % 8)
		b[at/8] = b[at/8]&^mask | byte(u)<<(at%8)&mask
		at, n, u = at+take, n-take, u>>take
	}
}

// get returns the bits of the number at a place in b, in their plain order.
func (e *Encoding) get(b []byte, at int) uint64 { return e.getWidth(b, at, e.Size.N) }

func (e *Encoding) getWidth(b []byte, at, n int) (u uint64) {
	if e.LittleEndian {
		u = getLittle(b, at, n)
	} else {
		u = getBits(b, at, n)
	}
	if e.ReverseBits {
		u = bits.Reverse64(u) >> uint(64-n)
	}
	return u
}

func (e *Encoding) put(b []byte, at, n int, u uint64) {
	if e.ReverseBits {
		u = bits.Reverse64(u) >> uint(64-n)
	}
	if e.LittleEndian {
		putLittle(b, at, n, u)
	} else {
		putBits(b, at, n, u)
	}
}
