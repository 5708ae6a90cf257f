package frame

import (
	"encoding/binary"
	"sync"
)

const (
	crc32Len  = 4
	crc32Poly = 0x00A00805 // x^32+x^23+x^21+x^11+x^2+1, without its top term
)

// crc32Tables holds at [k][v] the CRC of the byte v and k zeros.
var crc32Tables = sync.OnceValue(func() *[8][256]uint32 {
	t := new([8][256]uint32)
	for v := range 256 {
		r := uint32(v) << 24
		for k := range t {
			for range 8 {
				r = r<<1 ^ r>>31*crc32Poly
			}
			t[k][v] = r
		}
	}
	return t
})

// crc32 is the longer FECF of USLP: it starts at 0, and is neither reflected nor
// complemented. Data followed by its CRC gives 0.
func crc32(b []byte) (r uint32) {
	t := crc32Tables()
	for ; len(b) >= 8; b = b[8:] {
		r ^= binary.BigEndian.Uint32(b)
		r = t[3][b[4]] ^ t[2][b[5]] ^ t[1][b[6]] ^ t[0][b[7]] ^ t[7][r>>24] ^ t[6][byte(r>>16)] ^ t[5][byte(r>>8)] ^ t[4][byte(r)]
	}
	for _, v := range b {
		r = r<<8 ^ t[0][byte(r>>24)^v]
	}
	return r
}
