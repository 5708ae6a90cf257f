package crc

import "encoding/binary"

// poly is x^16 + x^12 + x^5 + 1 without its top term.
const poly = 0x1021

// tables[k][v] is the CRC, from 0, of the byte v followed by k zero bytes.
var tables = makeTables()

func makeTables() (t [16][256]uint16) {
	for v := range t[0] {
		c := uint16(v) << 8
		for range 8 {
			c = c<<1 ^ poly&-(c>>15)
		}
		t[0][v] = c
	}
	for k := 1; k < len(t); k++ {
		for v, c := range &t[k-1] {
			t[k][v] = c<<8 ^ t[0][c>>8]
		}
	}
	return t
}

// updateTables is the portable CRC. Of each 16 look-ups only two depend on
// the CRC so far, so the processor can overlap the rest.
func updateTables(crc uint16, b []byte) uint16 {
	t := &tables
	for ; len(b) >= 16; b = b[16:] {
		x := t[13][b[2]] ^ t[12][b[3]] ^ t[11][b[4]] ^ t[10][b[5]] ^ t[9][b[6]] ^ t[8][b[7]]
		y := t[7][b[8]] ^ t[6][b[9]] ^ t[5][b[10]] ^ t[4][b[11]]
		z := t[3][b[12]] ^ t[2][b[13]] ^ t[1][b[14]] ^ t[0][b[15]]
		crc ^= binary.BigEndian.Uint16(b)
		crc = x ^ y ^ z ^ t[15][crc>>8] ^ t[14][byte(crc)]
	}
	if len(b) >= 8 {
		x := t[5][b[2]] ^ t[4][b[3]] ^ t[3][b[4]] ^ t[2][b[5]] ^ t[1][b[6]] ^ t[0][b[7]]
		crc ^= binary.BigEndian.Uint16(b)
		crc, b = x^t[7][crc>>8]^t[6][byte(crc)], b[8:]
	}
	for ; len(b) >= 2; b = b[2:] {
		crc ^= binary.BigEndian.Uint16(b)
		crc = t[1][crc>>8] ^ t[0][byte(crc)]
	}
	for _, v := range b {
		crc = crc<<8 ^ t[0][byte(crc>>8)^v]
	}
	return crc
}
