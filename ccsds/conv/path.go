package conv

// A path is the set of routines for one kind of processor. All give the same results.
type path uint8

const (
	portable path = iota
	vector        // AVX2 or NEON
	wide          // AVX-512 for the trellis, and AVX2 for the rest
)

func (p path) measure(src *raw, zero byte) (sum, known int) {
	if p == portable {
		return measurePortable(src, zero)
	}
	return measureVector(src, zero)
}

func (p path) scale(dst *[segmentLen]int8, src *raw, zero byte, gain int) (sum int) {
	if p == portable {
		return scalePortable(dst, src, zero, gain)
	}
	return scaleVector(dst, src, zero, gain)
}

func (p path) measureFloats(src *floats) (exponents, known int) {
	if p == portable {
		return measureFloatsPortable(src)
	}
	return measureFloatsVector(src)
}

func (p path) scaleFloats(dst *raw, src *floats, unit int) {
	if p == portable {
		scaleFloatsPortable(dst, src, unit)
		return
	}
	scaleFloatsVector(dst, src, unit)
}

func (p path) spread(branches *[maxSteps]branch, m *marks, symbols []int8, s *spreader) {
	if p == portable {
		spreadPortable(branches, m, symbols, s)
		return
	}
	spreadVector(branches, m, &symbols[0], s)
}

func (p path) forward(sc *scores, history []origins, branches []branch) (gain, best int) {
	if p == portable {
		return forwardPortable(sc, history, branches)
	}
	return forwardVector(p, sc, &history[0], &branches[0], len(history))
}
