package crc

import (
	"encoding/binary"
	"math/bits"
)

// XOR returns the exclusive or of the bytes of b.
func XOR(b []byte) byte {
	x := xorWords(b)
	x ^= x >> 32
	x ^= x >> 16
	return byte(x ^ x>>8)
}

// XOR32 returns the exclusive or of b's big-endian 32-bit words. A last word
// that is incomplete is taken to end in zero bytes.
func XOR32(b []byte) uint32 {
	x := xorWords(b)
	return bits.ReverseBytes32(uint32(x ^ x>>32))
}

// xorWords returns the exclusive or of b's little-endian 64-bit words, the
// last one padded with zeros.
func xorWords(b []byte) (x uint64) {
	le := binary.LittleEndian
	if len(b) < 8 {
		for i, v := range b {
			x |= uint64(v) << (8 * i & 63)
		}
		return x
	}
	// The last 8 bytes hold the incomplete word; the shift drops the others.
	x = le.Uint64(b[len(b)-8:]) >> 8 >> ((56 - 8*(uint(len(b))%8)) & 63)
	for ; len(b) >= 64; b = b[64:] {
		x ^= le.Uint64(b) ^ le.Uint64(b[8:]) ^ le.Uint64(b[16:]) ^ le.Uint64(b[24:]) ^
			le.Uint64(b[32:]) ^ le.Uint64(b[40:]) ^ le.Uint64(b[48:]) ^ le.Uint64(b[56:])
	}
	if len(b) >= 32 {
		x ^= le.Uint64(b) ^ le.Uint64(b[8:]) ^ le.Uint64(b[16:]) ^ le.Uint64(b[24:])
		b = b[32:]
	}
	if len(b) >= 16 {
		x ^= le.Uint64(b) ^ le.Uint64(b[8:])
		b = b[16:]
	}
	if len(b) >= 8 {
		x ^= le.Uint64(b)
	}
	return x
}

// XORRotate returns LAMP's xor-rotate checksum: from start, for each byte,
// rotate the 16 bits left by one and then XOR the byte in. To go on with more
// bytes, pass the result as start.
func XORRotate(start uint16, b []byte) uint16 {
	if len(b) < 16 {
		for _, v := range b {
			start = bits.RotateLeft16(start, 1) ^ uint16(v)
		}
		return start
	}
	start = bits.RotateLeft16(start, len(b))

	// Bytes 16 apart end up rotated alike, so XOR the 16-byte blocks first.
	// They are counted from the end, which leaves a short one at the front.
	le := binary.LittleEndian
	var first, second uint64
	short := uint(len(b)) % 16
	if short > 8 {
		first = le.Uint64(b) << (8 * (16 - short) & 63)
		second = le.Uint64(b[short-8:])
	} else {
		second = le.Uint64(b) << (8 * (8 - short))
	}
	for b = b[short:]; len(b) >= 48; b = b[48:] {
		first ^= le.Uint64(b) ^ le.Uint64(b[16:]) ^ le.Uint64(b[32:])
		second ^= le.Uint64(b[8:]) ^ le.Uint64(b[24:]) ^ le.Uint64(b[40:])
	}
	for ; len(b) >= 16; b = b[16:] {
		first ^= le.Uint64(b)
		second ^= le.Uint64(b[8:])
	}
	x := stagger(first)<<8 ^ stagger(second)
	x = x<<4 ^ x>>32
	return start ^ uint16(x^x>>16)
}

// stagger replaces each half of x, four bytes from the low end up, with
// b0<<3 ^ b1<<2 ^ b2<<1 ^ b3.
func stagger(x uint64) uint64 {
	const halves = 0x0000ffff0000ffff
	x = x&evenBytes<<1 ^ x>>8&evenBytes
	return x&halves<<2 ^ x>>16&halves
}
