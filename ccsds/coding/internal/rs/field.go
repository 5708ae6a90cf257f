package rs

// The Reed-Solomon code works in GF(256) modulo x^8+x^7+x^2+x+1. Its generator
// has the roots β^112 to β^143, where β = α^11. β is primitive too, so
// logarithms are taken to that base and the step of 11 appears nowhere else.
const (
	fieldPoly = 0x187
	rootStep  = 11
	order     = 255 // of the field's multiplicative group

	// logZero stands for the logarithm of 0. Any sum that includes it lands in
	// the zero half of field.exp, so that multiplying needs no branch.
	logZero = 2*order + 1
)

type field struct {
	exp      [1024]byte
	log      [256]uint16
	toDual   [256]byte // conventional to dual basis, which is what is sent
	fromDual [256]byte
}

var gf field

func (f *field) build() {
	x := 1
	for i := range order {
		f.exp[i], f.exp[i+order] = byte(x), byte(x)
		f.log[x] = uint16(i)
		for range rootStep {
			if x <<= 1; x > 0xFF {
				x ^= fieldPoly
			}
		}
	}
	f.log[0] = logZero

	for v := range 256 {
		for bit, image := range [8]byte{0x7B, 0xAF, 0x99, 0xFA, 0x86, 0xEC, 0xEF, 0x8D} {
			if v>>bit&1 != 0 {
				f.toDual[v] ^= image
			}
		}
		f.fromDual[f.toDual[v]] = byte(v)
	}
}

// pow returns β to the sum of two logarithms. The mask only spares a bounds check.
func pow(a, b uint16) byte { return gf.exp[(a+b)&1023] }

func mul(a, b byte) byte { return pow(gf.log[a], gf.log[b]) }

// div needs b != 0.
func div(a, b byte) byte { return pow(gf.log[a], order-gf.log[b]) }

// eval returns the polynomial p, lowest term first, at β^x, for x below order.
func eval(p []byte, x uint16) (sum byte) {
	var e uint16
	for _, c := range p {
		sum ^= pow(gf.log[c], e)
		if e += x; e >= order {
			e -= order
		}
	}
	return sum
}
