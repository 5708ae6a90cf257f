package rs

// The codes work in GF(256) modulo x^8+x^7+x^2+x+1. Their generators have
// consecutive powers of β = α^11 as roots. β is primitive too, so logarithms are
// taken to that base and the step of 11 appears nowhere else.
const (
	fieldPoly = 0x187
	rootStep  = 11
	order     = 255 // of the field's multiplicative group, and a full codeword's length

	// logZero stands for the logarithm of 0. Any sum that includes it lands in
	// the zero half of field.exp, so that multiplying needs no branch.
	logZero = 2*order + 1
)

// A field does arithmetic on symbols as they are sent.
//
// A basis only renames the elements, and adding is XOR in either. So the tables
// absorb it and no symbol is ever converted, but the number one is f.one().
type field struct {
	exp [1024]byte
	log [256]uint16
}

func (f *field) build(dual bool) {
	x := 1
	for i := range order {
		v := byte(x)
		if dual {
			v = toDual(v)
		}
		f.exp[i], f.exp[i+order], f.log[v] = v, v, uint16(i)
		for range rootStep {
			if x <<= 1; x > 0xFF {
				x ^= fieldPoly
			}
		}
	}
	f.log[0] = logZero
}

func toDual(conventional byte) (dual byte) {
	for bit, image := range [8]byte{0x7B, 0xAF, 0x99, 0xFA, 0x86, 0xEC, 0xEF, 0x8D} {
		if conventional>>bit&1 != 0 {
			dual ^= image
		}
	}
	return dual
}

func (f *field) one() byte { return f.exp[0] }

// power returns β^n, for n ≥ 0.
func (f *field) power(n int) byte { return f.exp[uint(n)%order] }

// product returns β to the sum of two logarithms. The mask only spares a bounds check.
func (f *field) product(a, b uint16) byte { return f.exp[(a+b)&1023] }

func (f *field) mul(a, b byte) byte { return f.product(f.log[a], f.log[b]) }

// div needs b != 0.
func (f *field) div(a, b byte) byte { return f.product(f.log[a], order-f.log[b]) }

// eval returns the polynomial p, lowest term first, at β^x, for x below order.
func (f *field) eval(p []byte, x uint16) (sum byte) {
	var e uint16
	for _, c := range p {
		sum ^= f.product(f.log[c], e)
		if e += x; e >= order {
			e -= order
		}
	}
	return sum
}

// withRoots returns the product of x+β^j for the n values of j from first on,
// highest term first.
func (f *field) withRoots(first, n int) (p [maxParity + 1]byte) {
	p[0] = f.one()
	for i := range n {
		for j := i + 1; j > 0; j-- {
			p[j] ^= f.mul(p[j-1], f.power(first+i))
		}
	}
	return p
}
