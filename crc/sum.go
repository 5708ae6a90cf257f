package crc

import "encoding/binary"

const (
	// evenBytes spreads half of a word's bytes over four 16-bit lanes.
	evenBytes = 0x00ff00ff00ff00ff
	// A product with allLanes has the sum of the four lanes in its top lane.
	allLanes = 0x0001000100010001
)

// Sum8 returns the sum of the bytes of b, modulo 256.
func Sum8(b []byte) byte { return byte(Sum16(b)) }

// Sum16 returns the sum of the bytes of b, modulo 65,536.
func Sum16(b []byte) (sum uint16) {
	for len(b) >= 16 {
		// A lane takes 256 bytes without a carry into the next.
		n := min(len(b)&^15, 4*256)
		var lanes uint64
		for p := b[:n]; len(p) >= 16; p = p[16:] {
			v, w := binary.LittleEndian.Uint64(p), binary.LittleEndian.Uint64(p[8:])
			lanes += v&evenBytes + v>>8&evenBytes + w&evenBytes + w>>8&evenBytes
		}
		sum += uint16(lanes) + uint16(lanes>>16) + uint16(lanes>>32) + uint16(lanes>>48)
		b = b[n:]
	}
	for _, v := range b {
		sum += uint16(v)
	}
	return sum
}

// ISO returns the ISO checksum of b, the alternative to the CRC in ECSS
// packets. It is sent big-endian after b. Neither of its bytes is ever 0.
func ISO(b []byte) uint16 {
	c0, c1 := isoSums(b)
	if c1 == 0 {
		c1 = 255
	}
	return uint16(255-(c0+c1)%255)<<8 | uint16(c1)
}

// ValidISO reports whether b ends in a valid ISO checksum: both running sums
// over all of b are 0, and the checksum does not have just one zero byte.
func ValidISO(b []byte) bool {
	n := len(b)
	if n < 2 || (b[n-2] == 0) != (b[n-1] == 0) {
		return false
	}
	c0, c1 := isoSums(b)
	return c0 == 0 && c1 == 0
}

// isoSums returns the sum of the bytes and the sum of that running sum, both
// modulo 255.
func isoSums(b []byte) (c0, c1 uint32) {
	const (
		// Byte i of a word is added to c1 8-i times.
		evenWeights = 8<<48 | 6<<32 | 4<<16 | 2
		oddWeights  = 7<<48 | 5<<32 | 3<<16 | 1
		// c1 takes this many bytes without overflow.
		run = 4096
	)
	for len(b) > 0 {
		p := b[:min(len(b), run)]
		b = b[len(p):]
		for ; len(p) >= 8; p = p[8:] {
			w := binary.LittleEndian.Uint64(p)
			even, odd := w&evenBytes, w>>8&evenBytes
			c1 += 8*c0 + uint32((even*evenWeights+odd*oddWeights)>>48)
			c0 += uint32((even + odd) * allLanes >> 48)
		}
		for _, v := range p {
			c0 += uint32(v)
			c1 += c0
		}
		c0, c1 = c0%255, c1%255
	}
	return c0, c1
}
