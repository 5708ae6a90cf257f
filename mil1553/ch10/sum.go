package ch10

import "github.com/tmtc/tmtc/crc"

// lanes picks every other 16-bit word of a 64-bit load.
const lanes = 0x0000ffff0000ffff

// headerSum is sum16 of the 11 words before the header's checksum.
func headerSum(h []byte) uint16 {
	w0, w1, w2 := le.Uint64(h), le.Uint64(h[8:]), le.Uint64(h[16:])<<16
	s := w0&lanes + w0>>16&lanes + w1&lanes + w1>>16&lanes + w2&lanes + w2>>16&lanes
	return uint16(s + s>>32)
}

// sum adds up b, which is whole words of c's width.
func (c Checksum) sum(b []byte) uint32 {
	switch c {
	case Sum8:
		return uint32(crc.Sum8(b))
	case Sum16:
		return uint32(sum16(b))
	case Sum32:
		return sum32(b)
	}
	return 0
}

// sum32 keeps four sums so that the additions overlap. Its long steps leave a
// byte over, which spares the compiler its guard against an empty slice.
func sum32(b []byte) uint32 {
	var s0, s1, s2, s3 uint32
	for ; len(b) > 128; b = b[128:] {
		p := (*[128]byte)(b)
		s0 += le.Uint32(p[0:]) + le.Uint32(p[4:]) + le.Uint32(p[8:]) + le.Uint32(p[12:])
		s1 += le.Uint32(p[16:]) + le.Uint32(p[20:]) + le.Uint32(p[24:]) + le.Uint32(p[28:])
		s2 += le.Uint32(p[32:]) + le.Uint32(p[36:]) + le.Uint32(p[40:]) + le.Uint32(p[44:])
		s3 += le.Uint32(p[48:]) + le.Uint32(p[52:]) + le.Uint32(p[56:]) + le.Uint32(p[60:])
		s0 += le.Uint32(p[64:]) + le.Uint32(p[68:]) + le.Uint32(p[72:]) + le.Uint32(p[76:])
		s1 += le.Uint32(p[80:]) + le.Uint32(p[84:]) + le.Uint32(p[88:]) + le.Uint32(p[92:])
		s2 += le.Uint32(p[96:]) + le.Uint32(p[100:]) + le.Uint32(p[104:]) + le.Uint32(p[108:])
		s3 += le.Uint32(p[112:]) + le.Uint32(p[116:]) + le.Uint32(p[120:]) + le.Uint32(p[124:])
	}
	for ; len(b) > 16; b = b[16:] {
		s0 += le.Uint32(b[0:]) + le.Uint32(b[4:]) + le.Uint32(b[8:]) + le.Uint32(b[12:])
	}
	for ; len(b) >= 4; b = b[4:] {
		s1 += le.Uint32(b)
	}
	return s0 + s1 + s2 + s3
}

// sum16 adds four words at a load, in two sums with a spare word above each
// word to take its carries.
func sum16(b []byte) (sum uint16) {
	for len(b) >= 32 {
		n := min(len(b), 1<<18) &^ 31 // too few words to fill the spare ones
		var all, odd uint64
		for p := b[:n]; len(p) >= 32; p = p[32:] {
			w0, w1, w2, w3 := le.Uint64(p), le.Uint64(p[8:]), le.Uint64(p[16:]), le.Uint64(p[24:])
			all += w0 + w1 + w2 + w3
			odd += w0>>16&lanes + w1>>16&lanes + w2>>16&lanes + w3>>16&lanes
		}
		even := all - odd<<16
		sum += uint16(even + even>>32 + odd + odd>>32)
		b = b[n:]
	}
	for ; len(b) >= 2; b = b[2:] {
		sum += le.Uint16(b)
	}
	return sum
}

// stored returns the checksum that ends b.
func (c Checksum) stored(b []byte) uint32 {
	return uint32(uint64(le.Uint32(b[len(b)-4:])) >> (32 - 8*c.size()))
}
