package rs

import "encoding/binary"

// A register holds up to 32 symbols, the first in the low byte of word 0.
type register [4]uint64

func (r *register) symbol(i int) byte { return byte(r[i/8] >> (i % 8 * 8)) }

// feedback[k][v] is the parity of the symbol v followed by 7-k zeros. As in a
// CRC sliced by eight, it lets the division take eight symbols a step.
type feedback [8][256]register

func (t *feedback) build(code *Code) {
	g := code.withRoots(code.firstRoot(), code.parity)
	for v := range 256 {
		for i, c := range g[1:] {
			t[7][v][i/8] |= uint64(code.mul(c, byte(v))) << (i % 8 * 8)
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
}

func (c *Code) encodePortable(block []byte, depth int) {
	n := len(block)/depth - c.parity
	for i := range depth {
		r := c.feedback.parity(block[i:], n, depth)
		for j := range c.parity {
			block[(n+j)*depth+i] = r.symbol(j)
		}
	}
}

// parity returns the check symbols for the n data symbols b[0], b[depth], and so on.
func (t *feedback) parity(b []byte, n, depth int) register {
	// Leading zeros change nothing, so they pad the first step to eight symbols.
	var w uint64
	i := 0
	for range n % 8 {
		w = w>>8 | uint64(b[i])<<56
		i += depth
	}

	var r0, r1, r2, r3 uint64
	for {
		w ^= r0
		p, q := &t[0][byte(w)], &t[1][byte(w>>8)]
		r0, r1, r2, r3 = r1^p[0]^q[0], r2^p[1]^q[1], r3^p[2]^q[2], p[3]^q[3]
		p, q = &t[2][byte(w>>16)], &t[3][byte(w>>24)]
		r0, r1, r2, r3 = r0^p[0]^q[0], r1^p[1]^q[1], r2^p[2]^q[2], r3^p[3]^q[3]
		p, q = &t[4][byte(w>>32)], &t[5][byte(w>>40)]
		r0, r1, r2, r3 = r0^p[0]^q[0], r1^p[1]^q[1], r2^p[2]^q[2], r3^p[3]^q[3]
		p, q = &t[6][byte(w>>48)], &t[7][byte(w>>56)]
		r0, r1, r2, r3 = r0^p[0]^q[0], r1^p[1]^q[1], r2^p[2]^q[2], r3^p[3]^q[3]
		switch n -= 8; {
		case n < 0:
			return register{r0, r1, r2, r3}
		case depth == 1:
			w = binary.LittleEndian.Uint64(b[i:])
		default:
			w = gather4(b, i, depth) | gather4(b, i+4*depth, depth)<<32
		}
		i += 8 * depth
	}
}

// gather4 returns four symbols of one codeword, b[i] in the low byte. It is as
// much as the compiler will inline.
func gather4(b []byte, i, depth int) uint64 {
	return uint64(b[i]) | uint64(b[i+depth])<<8 | uint64(b[i+2*depth])<<16 | uint64(b[i+3*depth])<<24
}

// residue returns the remainder by the generator of the word of n symbols b[0],
// b[depth], and so on. It is zero exactly when the word is a codeword.
func (c *Code) residue(b []byte, n, depth int) register {
	r := c.feedback.parity(b, n-c.parity, depth)
	for k := range c.parity / 8 {
		i := (n - c.parity + 8*k) * depth
		r[k] ^= gather4(b, i, depth) | gather4(b, i+4*depth, depth)<<32
	}
	return r
}
