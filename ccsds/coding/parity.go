package coding

import "encoding/binary"

// A register holds 32 dual-basis symbols, the first in the low byte of word 0.
//
// Changing basis is linear over bits, so the tables absorb it and symbols are
// used as they are sent. A clean codeword never enters the field arithmetic.
type register [4]uint64

func (r *register) symbol(i int) byte { return byte(r[i/8] >> (i % 8 * 8)) }

// feedback[k][v] is the parity of the symbol v followed by 7-k zeros. As in a
// CRC sliced by eight, it lets the division take eight symbols a step.
var feedback = newFeedback()

func newFeedback() *[8][256]register {
	g := [ParityLen + 1]byte{1} // the generator, highest term first
	for i := range ParityLen {
		for j := i + 1; j > 0; j-- {
			g[j] ^= mul(g[j-1], gf.exp[firstRoot+i])
		}
	}
	t := new([8][256]register)
	for v := range 256 {
		for i, c := range g[1:] {
			t[7][v][i/8] |= uint64(gf.toDual[mul(c, gf.fromDual[v])]) << (i % 8 * 8)
		}
	}
	for k := 6; k >= 0; k-- {
		for v, r := range &t[k+1] {
			f := &t[7][byte(r[0])]
			t[k][v] = register{
				(r[0]>>8 | r[1]<<56) ^ f[0],
				(r[1]>>8 | r[2]<<56) ^ f[1],
				(r[2]>>8 | r[3]<<56) ^ f[2],
				r[3]>>8 ^ f[3],
			}
		}
	}
	return t
}

// parity returns the check symbols for data, which is one codeword's.
func parity(data []byte) register {
	// Leading zeros change nothing, so they pad the first step to eight symbols.
	var w uint64
	for _, v := range data[:len(data)%8] {
		w = w>>8 | uint64(v)<<56
	}
	data = data[len(data)%8:]

	t := feedback
	var r0, r1, r2, r3 uint64
	for {
		w ^= r0
		a, b := &t[0][byte(w)], &t[1][byte(w>>8)]
		r0, r1, r2, r3 = r1^a[0]^b[0], r2^a[1]^b[1], r3^a[2]^b[2], a[3]^b[3]
		a, b = &t[2][byte(w>>16)], &t[3][byte(w>>24)]
		r0, r1, r2, r3 = r0^a[0]^b[0], r1^a[1]^b[1], r2^a[2]^b[2], r3^a[3]^b[3]
		a, b = &t[4][byte(w>>32)], &t[5][byte(w>>40)]
		r0, r1, r2, r3 = r0^a[0]^b[0], r1^a[1]^b[1], r2^a[2]^b[2], r3^a[3]^b[3]
		a, b = &t[6][byte(w>>48)], &t[7][byte(w>>56)]
		r0, r1, r2, r3 = r0^a[0]^b[0], r1^a[1]^b[1], r2^a[2]^b[2], r3^a[3]^b[3]
		if len(data) < 8 {
			return register{r0, r1, r2, r3}
		}
		w, data = binary.LittleEndian.Uint64(data), data[8:]
	}
}

// residue returns the word's remainder by the generator, which is zero exactly
// when it is a codeword.
func residue(word []byte) register {
	data, check := word[:len(word)-ParityLen], word[len(word)-ParityLen:]
	r := parity(data)
	for i := range r {
		r[i] ^= binary.LittleEndian.Uint64(check[8*i:])
	}
	return r
}

// deinterleave returns every depth'th symbol of b from the i'th on, using buf if
// it must copy. len(b) is a multiple of depth.
func deinterleave(buf *[codewordLen]byte, b []byte, i, depth int) []byte {
	if depth == 1 {
		return b
	}
	word := buf[:len(b)/depth]
	for j := range word {
		word[j] = b[i]
		i += depth
	}
	return word
}
