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

// updatePortable first shortens b to 32 bytes and a tail that have the same
// CRC. It divides by P^16 = x^256 + x^192 + x^80 + 1, a multiple of P whose
// terms lie so far apart that a whole word takes two shifts and four XORs.
func updatePortable(crc uint16, b []byte) uint16 {
	if len(b) < 64 {
		return updateTables(crc, b)
	}
	be := binary.BigEndian
	// What is still to be added to each of the next four words.
	c0, c1, c2, c3 := uint64(crc)<<48, uint64(0), uint64(0), uint64(0)
	for ; len(b) >= 64; b = b[32:] {
		q0 := be.Uint64(b) ^ c0
		q1 := be.Uint64(b[8:]) ^ c1 ^ q0
		q2 := be.Uint64(b[16:]) ^ c2 ^ q0>>48 ^ q1
		q3 := be.Uint64(b[24:]) ^ c3 ^ q0<<16 ^ q1>>48 ^ q2
		c0, c1, c2, c3 = q0^q1<<16^q2>>48^q3, q1^q2<<16^q3>>48, q2^q3<<16, q3
	}
	for ; len(b) >= 40; b = b[8:] {
		q := be.Uint64(b) ^ c0
		c0, c1, c2, c3 = c1^q, c2^q>>48, c3^q<<16, q
	}
	var rest [32]byte
	be.PutUint64(rest[:], be.Uint64(b)^c0)
	be.PutUint64(rest[8:], be.Uint64(b[8:])^c1)
	be.PutUint64(rest[16:], be.Uint64(b[16:])^c2)
	be.PutUint64(rest[24:], be.Uint64(b[24:])^c3)
	return updateTables(updateTables(0, rest[:]), b[32:])
}

// updateTables looks up 16 bytes a step. Only two of the look-ups depend on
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
