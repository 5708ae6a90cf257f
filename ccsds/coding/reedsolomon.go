package coding

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// The sizes of the Reed-Solomon (255,223) code, for each codeword.
const (
	MaxDataLen = 223 // data bytes; fewer make a shortened codeword
	ParityLen  = 32  // check bytes
	MaxErrors  = 16  // wrong bytes that can be corrected

	codewordLen = MaxDataLen + ParityLen
	maxDepth    = 8
)

var (
	errDepth         = errs.New(tmtc.ErrConfig, "coding: Reed-Solomon depth is not 1 to 5 or 8")
	errDataLen       = errs.New(tmtc.ErrLength, "coding: Reed-Solomon data is not 1 to 223 bytes times the depth")
	errUncorrectable = errs.New(tmtc.ErrChecksum, "coding: Reed-Solomon codeword has more than 16 errors")
)

func checkCode(dataLen, depth int) error {
	switch {
	case depth < 1 || depth > 5 && depth != maxDepth:
		return errDepth
	case dataLen < depth || dataLen > MaxDataLen*depth || dataLen%depth != 0:
		return errDataLen
	}
	return nil
}

// AppendCodeblock appends data and then its Reed-Solomon parity, [ParityLen]
// bytes for each of depth interleaved codewords, in the dual basis.
//
// The depth is 1 to 5 or 8, and len(data) a multiple of it. Less than
// [MaxDataLen] times depth shortens the code by virtual leading zeros.
func AppendCodeblock(dst, data []byte, depth int) ([]byte, error) {
	if err := checkCode(len(data), depth); err != nil {
		return dst, err
	}
	return appendParity(append(dst, data...), data, depth), nil
}

func appendParity(dst, data []byte, depth int) []byte {
	var check [ParityLen * maxDepth]byte
	for i := range depth {
		r := parity(data[i:], len(data)/depth, depth)
		for j := range ParityLen {
			check[j*depth+i] = r.symbol(j)
		}
	}
	return append(dst, check[:ParityLen*depth]...)
}

// Correct repairs a codeblock, as [AppendCodeblock] lays it out, in place and
// returns the number of bytes that it changed. On error block is unchanged.
//
// Up to [MaxErrors] wrong bytes in each codeword are always corrected. More are
// refused with an error that matches [tmtc.ErrChecksum], unless they bring the
// word within 16 bytes of another codeword, which is then taken for the one
// sent. Random errors do that less than once in 10^13 such words. A whole block
// that is inverted or displaced by a few bytes does it readily; a [Scanner]
// guards against those with the sync markers.
func Correct(block []byte, depth int) (corrected int, err error) {
	if err := checkCode(len(block)-ParityLen*depth, depth); err != nil {
		return 0, err
	}
	var residues [maxDepth]register
	n, clean := len(block)/depth, true
	for i := range depth {
		residues[i] = residue(block[i:], n, depth)
		clean = clean && residues[i] == register{}
	}
	if clean {
		return 0, nil
	}

	var found [maxDepth]errata
	for i := range depth {
		if residues[i] != (register{}) && !found[i].solve(&residues[i], n) {
			return 0, errUncorrectable
		}
	}
	for i, e := range found[:depth] {
		for j := range e.n {
			block[int(e.index[j])*depth+i] ^= e.value[j]
		}
		corrected += e.n
	}
	return corrected, nil
}

// errata are the errors of one codeword.
type errata struct {
	n     int
	index [MaxErrors]uint8
	value [MaxErrors]byte // in the dual basis
}

// solve finds the errors in a word of n symbols that left the residue r, and
// reports whether a codeword lies within MaxErrors of it.
func (e *errata) solve(r *register, n int) bool {
	var rem, syndromes [ParityLen]byte
	for i := range rem {
		rem[ParityLen-1-i] = gf.fromDual[r.symbol(i)]
	}
	for i := range syndromes {
		syndromes[i] = eval(rem[:], uint16(firstRoot+i))
	}
	locator, count := berlekampMassey(&syndromes)
	if count > MaxErrors {
		return false
	}

	// Forney's formula takes the evaluator and the locator's derivative.
	var evaluator, slope [MaxErrors]byte
	for i := range count {
		for j := range i + 1 {
			evaluator[i] ^= mul(locator[j], syndromes[i-j])
		}
		if i%2 == 0 {
			slope[i] = locator[i+1]
		}
	}

	// An error in the term x^p makes β^-p a root of the locator. Only the n real
	// places are tried: a root in the virtual fill shows that the word is beyond
	// repair, and leaves the count short.
	var sums [codewordLen]byte
	for j, c := range locator[:count+1] {
		if c == 0 {
			continue
		}
		x := int(gf.log[c])
		for p := range sums[:n] {
			sums[p] ^= gf.exp[x&1023]
			if x -= j; x < 0 {
				x += order
			}
		}
	}
	for p, sum := range sums[:n] {
		if sum != 0 {
			continue
		}
		x := (order - p) % order
		d := eval(slope[:count], uint16(x))
		if d == 0 {
			return false // a double root
		}
		v := mul(div(eval(evaluator[:count], uint16(x)), d), gf.exp[x*(firstRoot-1)%order])
		e.index[e.n], e.value[e.n] = uint8(n-1-p), gf.toDual[v]
		e.n++
	}
	return e.n == count
}

// berlekampMassey returns the shortest recurrence that yields the syndromes,
// lowest term first, and its length, which is the least number of errors.
func berlekampMassey(s *[ParityLen]byte) (c [ParityLen + 1]byte, n int) {
	c[0] = 1
	prev, prevN, prevD, shift := c, 0, byte(1), 1
	for i := range s {
		d := s[i]
		for j := 1; j <= n; j++ {
			d ^= mul(c[j], s[i-j])
		}
		if d != 0 {
			old, scale := c, gf.log[div(d, prevD)]
			for j, v := range prev[:prevN+1] {
				c[j+shift] ^= pow(scale, gf.log[v])
			}
			if 2*n <= i {
				prev, prevN, prevD, shift = old, n, d, 0
				n = i + 1 - n
			}
		}
		shift++
	}
	return c, n
}
