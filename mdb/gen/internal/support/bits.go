//lint:file-ignore U1000 generated code uses these

package support

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// maxBits bounds packets and sizes, so that sums of them fit an int.
const maxBits = 1 << 27

// bitsAt returns n bits of b, from 1 to 64, of which the first is the highest.
func bitsAt(b []byte, at, n int) (u uint64) {
	b, at = b[at>>3:], at&7
	if len(b) >= 8 && at+n <= 64 {
		return binary.BigEndian.Uint64(b) << at >> (64 - n)
	}
	for _, c := range b {
		if at+n <= 8 {
			return u<<n | uint64(c<<at>>(8-n))
		}
		u, n, at = u<<(8-at)|uint64(c<<at>>at), n-(8-at), 0
	}
	return u
}

// littleAt is like bitsAt, but counts from the low end of each byte and of the result.
func littleAt(b []byte, at, n int) (u uint64) {
	for done := 0; done < n; done += 8 - (at+done)&7 {
		u |= uint64(b[(at+done)>>3]>>((at+done)&7)) << done
	}
	return u << (64 - n) >> (64 - n)
}

func reverse(u uint64, n int) uint64 { return bits.Reverse64(u << (64 - n)) }

// sizeOf returns times×x + plus, and whether that is a whole number within bounds.
func sizeOf(x, times, plus float64) (int, bool) {
	x = float64(x*times) + plus
	if whole := math.Round(x); math.Abs(whole-x) < 1e-6 && math.Abs(whole) <= maxBits {
		return int(whole), true
	}
	return 0, false
}

// product multiplies counts, and stops past the most that a packet can hold.
func product(a, b int) int { return int(min(int64(a)*int64(b), maxBits+1)) }

func last[T any](s []T) (v T) {
	if len(s) > 0 {
		v = s[len(s)-1]
	}
	return v
}

// extend adds an element to s, with any buffer that it had before.
func extend[T any](s *[]T) *T {
	if n := len(*s); n < cap(*s) {
		*s = (*s)[:n+1]
	} else {
		*s = append(*s, *new(T))
	}
	return &(*s)[len(*s)-1]
}

func either[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}

func bit(on bool) uint8 { return either[uint8](on, 1, 0) }

// xorWords returns the exclusive or of the 32-bit words in the first n bits of b.
func xorWords(b []byte, n int) (sum uint64) {
	for at := 0; at < n; at += 32 {
		sum ^= bitsAt(b, at, 32)
	}
	return sum
}

func endsInXOR(b []byte, at int) bool { return at%32 == 0 && xorWords(b, at+32) == 0 }

// crc16 is the CRC of CCSDS. Over a packet that ends in its CRC it gives 0.
func crc16(b []byte) uint16 {
	sum := uint16(0xffff)
	for _, c := range b {
		x := sum>>8 ^ uint16(c)
		x ^= x >> 4
		sum = sum<<8 ^ x<<12 ^ x<<5 ^ x
	}
	return sum
}
