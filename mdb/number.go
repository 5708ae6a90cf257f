package mdb

import "math"

// number returns the raw value that a field's bits stand for. A BCD digit
// over 9 gives no value.
func (e *Encoding) number(u uint64) Value {
	n := e.Size.N
	negative := u>>(n-1) != 0
	switch e.Form {
	case TwosComplement:
		return Int(signExtend(u, n))
	case OnesComplement:
		if negative {
			return Int(-int64(^u & ones(n)))
		}
		return Int(int64(u))
	case SignMagnitude:
		if negative {
			return Int(-int64(u & ones(n-1)))
		}
		return Int(int64(u))
	case BCD, PackedBCD:
		var sum uint64
		for step := e.digitBits(); n > 0; n -= step {
			digit := u >> (n - step) & ones(step)
			if digit > 9 {
				return Value{}
			}
			sum = 10*sum + digit
		}
		return Uint(sum)
	case IEEE754:
		switch n {
		case 16:
			return single(fromHalf(u))
		case 32:
			return single(math.Float32frombits(uint32(u)))
		}
		return Value{head: head{kind: KindFloat}, n: u}
	case MIL1750A:
		// 24 bits of fraction and 8 of exponent, and in the long form 16 more of fraction.
		more := n - 32
		fraction := signExtend(u>>(more+8)<<more|u&ones(more), 24+more)
		return Float(math.Ldexp(float64(fraction), int(int8(u>>more))-23-more))
	}
	return Uint(u)
}

func signExtend(u uint64, n int) int64 { return int64(u<<uint(64-n)) >> uint(64-n) }

func single(f float32) Value {
	return Value{head: head{kind: KindFloat, mark: markSingle}, n: uint64(math.Float32bits(f))}
}

func (e *Encoding) digitBits() int {
	if e.Form == BCD {
		return 8
	}
	return 4
}

func (e *Encoding) real() bool { return e.Form == IEEE754 || e.Form == MIL1750A }

func fromHalf(u uint64) float32 {
	exponent, f := int(u>>10&31), float64(u&1023)
	switch {
	case exponent == 0:
		f = math.Ldexp(f, -24)
	case exponent < 31:
		f = math.Ldexp(1024+f, exponent-25)
	case f == 0:
		f = math.Inf(1)
	default:
		f = math.NaN()
	}
	if u>>15 != 0 {
		f = -f
	}
	return float32(f)
}

// limits returns the least and greatest whole numbers that e can hold.
func (e *Encoding) limits() (least int64, greatest uint64) {
	n := e.Size.N
	switch e.Form {
	case TwosComplement:
		return -1 << (n - 1), ones(n - 1)
	case OnesComplement, SignMagnitude:
		return -int64(ones(n - 1)), ones(n - 1)
	case BCD, PackedBCD:
		for range n / e.digitBits() {
			greatest = 10*greatest + 9
		}
		return 0, greatest
	}
	return 0, ones(n)
}

// bitsOf is the reverse of number. It refuses a value that does not fit.
func (e *Encoding) bitsOf(v Value) (uint64, bool) {
	n := e.Size.N
	if e.real() {
		f, ok := v.Float()
		if !ok || math.IsNaN(finite(f)) {
			return 0, false
		}
		return e.realBits(f)
	}
	if f, _ := v.Float(); v.kind == KindFloat && math.Abs(f) >= 1<<53 {
		return 0, false // its last digits may already be lost
	}
	least, greatest := e.limits()
	if u, ok := v.Uint(); ok {
		if u > greatest {
			return 0, false
		}
		if e.Form != BCD && e.Form != PackedBCD {
			return u, true
		}
		var digits uint64
		for shift := 0; u > 0; shift, u = shift+e.digitBits(), u/10 {
			digits |= u % 10 << shift
		}
		return digits, true
	}
	switch i, ok := v.Int(); {
	case !ok || i < least:
		return 0, false
	case e.Form == OnesComplement:
		return ^uint64(-i) & ones(n), true
	case e.Form == SignMagnitude:
		return 1<<(n-1) | uint64(-i), true
	default:
		return uint64(i) & ones(n), true
	}
}

// realBits rounds a finite number to the nearest that e can hold.
func (e *Encoding) realBits(f float64) (uint64, bool) {
	switch n := e.Size.N; {
	case e.Form == MIL1750A:
		return to1750(f, n-32)
	case n == 64:
		return math.Float64bits(f), true
	case n == 32:
		return uint64(math.Float32bits(float32(f))), math.Abs(f) < math.MaxFloat32+0x1p103
	}
	sign, a := math.Float64bits(f)>>63<<15, math.Abs(f)
	_, exponent := math.Frexp(a)
	if a < 0x1p-14 {
		exponent = -13
	}
	// The leading 1 of the fraction, and any carry from rounding, add to the exponent.
	u := uint64(exponent+13)<<10 + uint64(math.RoundToEven(math.Ldexp(a, 11-exponent)))
	return sign | u, u < 31<<10
}

func to1750(f float64, more int) (uint64, bool) {
	_, exponent := math.Frexp(f)
	exponent = max(exponent, -128)
	one := int64(1) << (23 + more)
	fraction := int64(math.RoundToEven(math.Ldexp(f, 23+more-exponent)))
	switch {
	case fraction == 0:
		return 0, true
	case fraction == one:
		fraction, exponent = one/2, exponent+1
	case fraction == -one/2 && exponent > -128: // a normal fraction's first two bits differ
		fraction, exponent = -one, exponent-1
	}
	u := uint64(fraction) & ones(24+more)
	return u>>more<<(more+8) | uint64(uint8(exponent))<<more | u&ones(more), exponent <= 127
}
