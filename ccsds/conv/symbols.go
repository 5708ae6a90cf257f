package conv

import (
	"encoding/binary"
	"math"
)

// segmentLen is the number of symbols that are scaled, decoded and judged
// together. At every rate they hold whole periods, groups and bytes.
const segmentLen = 576

// Scaled symbols have a mean size of about meanSize, and none is above
// maxSize. That limit keeps the vector paths' scores within ten bits and a
// sign, whose range is ±512. A score is half the sum of the symbols along a
// path. Six steps lead from any state to any other and differ in 11 symbols at
// most, so scores lie within 11×maxSize of each other, and the seven steps for
// which one base serves add no more than 7×maxSize.
const meanSize, maxSize = 12, 28

const unsignedZero = 128

// zero returns the byte that stands for an unknown symbol, once floats or bits are bytes.
func (f Format) zero() byte {
	if f == U8 {
		return unsignedZero
	}
	return 0
}

// raw is a segment of symbols in bytes, as S8 or U8.
type raw = [segmentLen]byte

// A segment holds scaled symbols.
type segment struct {
	// symbols begins with the end of the segment before, since a period may
	// straddle the two. The vector paths read a little beyond the end.
	symbols [lead + segmentLen + 16]int8
	size    int // the sum of the sizes of its own symbols
	unknown int // how many of those are zero
}

// lead is the greatest number of phases.
const lead = 8

// at returns the symbols as a phase reads them: the segment begins that many earlier.
func (s *segment) at(phase int) []int8 { return s.symbols[lead-phase:] }

// sizeAt returns the sum of the sizes of the symbols that a phase reads.
func (s *segment) sizeAt(phase int) int {
	size := s.size
	for i := lead - phase; i < lead; i++ {
		size += abs(s.symbols[i]) - abs(s.symbols[i+segmentLen])
	}
	return size
}

func abs(v int8) int { return max(int(v), -int(v)) }

// fill scales src into the segment. A byte of src is zero if it equals zero.
// Each segment has its own scale, so that neither a fade nor a burst of loud
// noise reaches beyond it.
func (s *segment) fill(p path, src *raw, zero byte) {
	sum, known := p.measure(src, zero)
	gain := (meanSize<<8*known + sum/2) / max(sum, 1)
	s.size = p.scale((*[segmentLen]int8)(s.symbols[lead:]), src, zero, gain)
	s.unknown = segmentLen - known
}

// doubtFill weakens the zeros that end n packed symbols, since they may only fill
// the last byte. The later a zero is the less it counts, so that fill does not
// overrule the symbols before it.
func (s *segment) doubtFill(n int) {
	for i, size := range [...]int8{1, 2, 3, 4, 6, 8, 11} {
		v := &s.at(0)[n-1-i]
		if *v > 0 {
			return
		}
		s.size -= abs(*v) - int(size)
		*v = -size
	}
}

// measurePortable returns the sum of the symbols' sizes, and how many are not zero.
func measurePortable(src *raw, zero byte) (sum, known int) {
	for _, b := range src {
		size := abs(int8(b ^ zero))
		sum += size
		known += min(size, 1)
	}
	return sum, known
}

// scalePortable multiplies by gain/256, and returns the sum of the new sizes.
// However small a symbol is, it keeps its sign.
func scalePortable(dst *[segmentLen]int8, src *raw, zero byte, gain int) (sum int) {
	for i, b := range src {
		v := int8(b ^ zero)
		size := min(max((abs(v)*gain+128)>>8, min(abs(v), 1)), maxSize)
		sum += size
		dst[i] = (int8(size) ^ v>>7) - v>>7
	}
	return sum
}

// The fields of a float32, and some values.
const (
	floatSign     = 1 << 31
	floatFraction = 23 // bits
	floatOne      = 127 << floatFraction
	floatMaxByte  = 0x42FE0000 // 127
	floatInfinity = 255 << floatFraction
)

// floats is a segment of symbols as F32.
type floats = [4 * segmentLen]byte

// floatSize returns the bits of a float's size, and 0 for NaN.
func floatSize(f uint32) int32 {
	if f&^floatSign > floatInfinity {
		return 0
	}
	return int32(f &^ floatSign)
}

// narrow turns floats into signed bytes. It scales them by the power of two
// that brings their geometric mean to about 16, since a few wild values hardly
// move that mean.
func narrow(p path, dst *raw, src *floats) {
	exponents, known := p.measureFloats(src)
	p.scaleFloats(dst, src, max(exponents/max(known, 1)-4, 0))
}

// measureFloatsPortable returns the sum of the exponent fields of the floats
// that are neither zero nor NaN, and their number.
func measureFloatsPortable(src *floats) (exponents, known int) {
	for i := range segmentLen {
		size := floatSize(binary.LittleEndian.Uint32(src[4*i:]))
		exponents += int(size >> floatFraction)
		known += int(min(size, 1))
	}
	return exponents, known
}

// scaleFloatsPortable gives 1 for floats whose exponent field is unit, and
// sizes from 1 to 127 for all but zero and NaN. It works on the exponents as
// integers, so nothing can overflow.
func scaleFloatsPortable(dst *raw, src *floats, unit int) {
	least := int32(unit) << floatFraction
	for i := range dst {
		f := binary.LittleEndian.Uint32(src[4*i:])
		size := floatSize(f)
		scaled := min(max(size-least, 0), floatMaxByte-floatOne) + floatOne
		v := int32(math.Float32frombits(uint32(scaled))+0.5) * min(size, 1)
		sign := int32(f) >> 31
		dst[i] = byte(v ^ sign - sign)
	}
}

const (
	eachByte = 0x0101010101010101
	// A product with diagonal has a copy of the other factor every nine bits.
	// That moves the bits of one byte to the tops of eight, and back.
	diagonal = 0x8040201008040201
)

// widen turns packed bits into signed bytes.
func widen(dst *raw, src []byte) {
	for i, b := range src {
		set := uint64(b) * diagonal >> 7 & eachByte
		binary.LittleEndian.PutUint64(dst[8*i:8*i+8], ^(set * 0xFE))
	}
}

// appendSigns appends a bit for each symbol, which is 1 unless the symbol is
// below zero. So a U8 of 128 counts as above the middle of its range.
func appendSigns(dst, symbols []byte, zero byte) []byte {
	for ; len(symbols) >= 8; symbols = symbols[8:] {
		set := ^(binary.LittleEndian.Uint64(symbols) ^ uint64(zero)*eachByte) >> 7 & eachByte
		dst = append(dst, byte(set*diagonal>>56))
	}
	return dst
}
