//lint:file-ignore U1000 generated code uses these

package support

import "math"

// A number is the n bits that stand for a value, if it fits them.
type number struct {
	u            uint64
	n            int
	fits, little bool
}

func (x number) littleEndian() number {
	x.little = true
	return x
}

func (x number) reversed() number {
	x.u = reverse(x.u, x.n)
	return x
}

func unsigned(u uint64, n int) number { return number{u: u, n: n, fits: u>>n == 0} }

func fromTwos(u uint64, n int) int64 { return int64(u) << (64 - n) >> (64 - n) }

func toTwos(i int64, n int) number {
	u := uint64(i) << (64 - n) >> (64 - n)
	return number{u: u, n: n, fits: fromTwos(u, n) == i}
}

func fromOnes(u uint64, n int) int64 { return fromTwos(u, n) + int64(u>>(n-1)) }

func toOnes(i int64, n int) number {
	x := toTwos(i+i>>63, n)
	x.fits = x.fits && i != math.MinInt64
	return x
}

func fromSignMagnitude(u uint64, n int) int64 {
	magnitude := int64(u &^ (1 << (n - 1)))
	return either(u>>(n-1) == 0, magnitude, -magnitude)
}

func toSignMagnitude(i int64, n int) number {
	magnitude := uint64(max(i, -i))
	return number{u: uint64(i)>>63<<(n-1) | magnitude, n: n, fits: magnitude>>(n-1) == 0}
}

// fromBCD reads digits of a width. If one is over 9, it sets every bit of the result.
func fromBCD(u uint64, width int) (v uint64) {
	for weight := uint64(1); u != 0; u, weight = u>>width, 10*weight {
		if u&(1<<width-1) > 9 {
			return math.MaxUint64
		}
		v += u & (1<<width - 1) * weight
	}
	return v
}

func toBCD(v uint64, n, width int) number {
	x := number{n: n}
	for at := 0; at < n; at, v = at+width, v/10 {
		x.u |= v % 10 << at
	}
	x.fits = v == 0
	return x
}

func toFloat32(f float32) number { return unsigned(uint64(math.Float32bits(f)), 32) }
func toFloat64(f float64) number { return unsigned(math.Float64bits(f), 64) }

func fromFloat16(u uint64) float32 {
	sign, rest := uint32(u>>15)<<31, uint32(u&0x7fff)<<13
	if u&0x7c00 == 0x7c00 {
		return math.Float32frombits(sign | 0x7f800000 | rest)
	}
	return math.Float32frombits(sign|rest) * 0x1p112 // the difference between the two biases
}

func toFloat16(f float32) number {
	sign, size := uint64(math.Float32bits(f)>>31<<15), math.Abs(float64(f))
	if math.IsNaN(finite(size)) {
		return unsigned(sign|either[uint64](math.IsNaN(size), 0x7e00, 0x7c00), 16)
	}
	exponent := max(math.Ilogb(size), -14)
	u := uint64(exponent+14)<<10 + uint64(math.RoundToEven(math.Ldexp(size, 10-exponent)))
	return number{u: sign | u, n: 16, fits: u < 0x7c00}
}

// from1750 reads a float of MIL-STD-1750A, in which the exponent follows the
// first 24 bits of the fraction.
func from1750(u uint64, n int) float64 {
	u <<= 48 - n
	return math.Ldexp(float64(fromTwos(u>>24<<16|u&0xffff, 40)), int(int8(u>>16))-39)
}

func to1750(f float64, n int) number {
	if math.IsNaN(finite(f)) {
		return number{n: n}
	}
	// The least exponent at which the fraction fits makes it normal.
	for exponent := max(math.Ilogb(f), -128); exponent <= 127; exponent++ {
		x := toTwos(int64(math.RoundToEven(math.Ldexp(f, n-9-exponent))), n-8)
		if x.fits && x.u == 0 {
			return unsigned(0, n)
		}
		if u := x.u << (48 - n); x.fits {
			return unsigned((u>>16<<24|uint64(uint8(exponent))<<16|u&0xffff)>>(48-n), n)
		}
	}
	return number{n: n}
}

// finite turns an infinity into NaN.
func finite(x float64) float64 { return either(math.IsInf(x, 0), math.NaN(), x) }
