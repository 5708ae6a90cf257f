package conv

import (
	"bytes"
	"math"
	"slices"
	"testing"
)

// sent gives the standard's puncturing patterns for G1 and G2.
var sent = [...][2]string{{"1", "1"}, {"10", "11"}, {"101", "110"}, {"10101", "11010"}, {"1000101", "1111010"}}

// depuncture returns G1 and G2 for each bit, as the plain code would have sent them.
func depuncture(c Config, symbols []int8) (pairs [][2]int) {
	for len(symbols) > 0 {
		var p [2]int
		for g, pattern := range sent[c.Rate] {
			if pattern[len(pairs)%len(pattern)] == '1' && len(symbols) > 0 {
				p[g], symbols = int(symbols[0]), symbols[1:]
			}
		}
		if c.Variant == NASADSN || c.Variant == NASADSNUninverted {
			p[0], p[1] = p[1], p[0]
		}
		if c.Rate == Rate1of2 && (c.Variant == CCSDS || c.Variant == NASADSN) {
			p[1] = -p[1]
		}
		pairs = append(pairs, p)
	}
	return pairs
}

// signs returns G1 and G2 as ±1 for a register whose newest bit is its lowest.
func signs(r int) (g1, g2 int) {
	return (r^r>>1^r>>2^r>>3^r>>6)&1*2 - 1, (r^r>>2^r>>3^r>>5^r>>6)&1*2 - 1
}

// viterbi is the textbook algorithm, with scores that cannot overflow. It
// returns the state before each step and after the last, and the best score.
// Of equal paths it takes the one that was in the higher state at the last
// multiple of six steps.
func viterbi(pairs [][2]int) (route []uint8, score int) {
	type survivor struct{ score, origin int }
	var now, next [64]survivor
	from := make([][64]uint8, len(pairs))
	for i, p := range pairs {
		for s := range now {
			if i%6 == 0 {
				now[s].origin = s
			}
		}
		for s := range next {
			next[s].score = math.MinInt
			for _, register := range [...]int{s, s | 64} {
				a, b := signs(register)
				v := now[register>>1]
				v.score += a*p[0] + b*p[1]
				if v.score > next[s].score || v.score == next[s].score && v.origin > next[s].origin {
					next[s], from[i][s] = v, uint8(register>>1)
				}
			}
		}
		now = next
	}
	var best uint8
	for s := range now {
		if now[s].score >= now[best].score {
			best = uint8(s)
		}
	}
	route = make([]uint8, len(pairs)+1)
	route[len(pairs)] = best
	for i := len(pairs) - 1; i >= 0; i-- {
		route[i] = from[i][route[i+1]]
	}
	return route, now[best].score
}

// checkTrellis runs two segments of scaled symbols, and compares all that comes out with the reference.
func checkTrellis(t *testing.T, p path, c Config, symbols *[2 * segmentLen]int8) {
	t.Helper()
	tr := trellis{path: p, spreader: newSpreader(c.code())}
	var (
		passes     [2]pass
		sc         scores
		size, cost int
	)
	for i := range passes {
		var s segment
		copy(s.at(0), symbols[i*segmentLen:])
		for _, v := range s.at(0)[:segmentLen] {
			s.size += abs(v)
		}
		passes[i].trace(tr.groups(), tr.run(&passes[i], &sc, &s, 0))
		size, cost = size+s.size, cost+passes[i].cost
	}
	passes[0].mend(tr.groups(), passes[1].route[0])

	pairs := depuncture(c, symbols[:])
	route, score := viterbi(pairs)
	want, wantWrong := make([]byte, len(pairs)/8), 0
	for i, pair := range pairs {
		want[i/8] |= route[i+1] & 1 << (7 - i%8)
		a, b := signs(int(route[i]<<1 | route[i+1]&1))
		wantWrong += min(max(-a*pair[0], 0), 1) + min(max(-b*pair[1], 0), 1)
	}
	if got := passes[1].appendBits(passes[0].appendBits(nil, tr.groups()), tr.groups()); !bytes.Equal(got, want) {
		t.Fatalf("%s: bits\n%x, want\n%x", name(c), got, want)
	}
	wrong := passes[0].wrong(tr.groups()) + passes[1].wrong(tr.groups())
	if wrong != wantWrong || cost != (size-score)/2 {
		t.Fatalf("%s: %d wrong at a cost of %d, want %d at %d", name(c), wrong, cost, wantWrong, (size-score)/2)
	}
}

func TestTrellisAgainstReference(t *testing.T) {
	eachPath(t, func(t *testing.T, p path) {
		ch := newChannel(1)
		for _, c := range codes {
			clean := encode(c, ch.data(segmentLen/4))
			full := func(i int) int { return int(int8(clean[i])) / 32 * maxSize }
			kinds := []func(i int) int{
				full, // drives the scores as far apart as they go
				func(i int) int { return full(i) * (1 - i/50%2*2) },
				func(int) int { return maxSize * (ch.IntN(2)*2 - 1) },
				func(int) int { return ch.IntN(2*maxSize+1) - maxSize },
				func(int) int { return ch.IntN(3) - 1 }, // full of ties
				func(int) int { return -maxSize },
				func(int) int { return 0 },
			}
			for _, kind := range slices.Repeat(kinds, trials(2)) {
				var symbols [2 * segmentLen]int8
				for i := range symbols {
					symbols[i] = int8(kind(i))
				}
				checkTrellis(t, p, c, &symbols)
			}
		}
	})
}

// TestScoresFit checks the argument beside maxSize.
func TestScoresFit(t *testing.T) {
	weight := 0
	for input := range states {
		n := 0
		for step := range groupSteps {
			a, b := signs(input >> step)
			n += (a+1)/2 + (b+1)/2
		}
		weight = max(weight, n)
	}
	// The origin, the rounding of the base and the odd half each take up to one more.
	if most := (weight+groupSteps+1)*maxSize + 3; most >= 512 {
		t.Errorf("six steps differ in up to %d symbols, so a score can reach %d", weight, most)
	}
}

// checkScaling compares a path with plain arithmetic on one segment, read as bytes and as floats.
func checkScaling(t *testing.T, p path, dst *raw, src *floats) {
	t.Helper()
	for _, zero := range []byte{0, unsignedZero} {
		in := (*raw)(src[len(src)-segmentLen:])
		var values []float64
		var sum, known float64
		for _, b := range in {
			v := float64(int8(b - zero))
			values, sum, known = append(values, v), sum+math.Abs(v), known+min(v*v, 1)
		}
		var s segment
		s.fill(p, in, zero)
		gain, size := math.Round(256*meanSize*known/max(sum, 1))/256, 0
		for i, v := range values {
			want := int8(math.Copysign(min(max(math.Round(math.Abs(v)*gain), min(v*v, 1)), maxSize), v))
			if got := s.at(0)[i]; got != want {
				t.Fatalf("%v times %v gives %d, want %d", v, gain, got, want)
			}
			size += abs(want)
		}
		if s.size != size || s.unknown != segmentLen-int(known) {
			t.Fatalf("size %d with %d unknown, want %d with %v known", s.size, s.unknown, size, known)
		}
	}

	var want raw
	narrow(portable, &want, src)
	narrow(p, dst, src)
	if *dst != want {
		t.Fatalf("floats give\n%x, want\n%x", *dst, want)
	}
}

func TestScalingAgainstReference(t *testing.T) {
	eachPath(t, func(t *testing.T, p path) {
		ch := newChannel(2)
		inputs := [][]byte{make([]byte, 4*segmentLen), bytes.Repeat([]byte{0x80}, 4*segmentLen), bytes.Repeat([]byte{0xFF}, 4*segmentLen)}
		for range trials(40) {
			odd := ch.noise(segmentLen, math.Pow(10, ch.Float64()*84-46))
			for _, v := range []float64{math.NaN(), -math.NaN(), math.Inf(1), math.Inf(-1), 0, math.Copysign(0, -1), 1e-45, -math.MaxFloat32} {
				odd[ch.IntN(len(odd))] = v
			}
			inputs = append(inputs, ch.data(4*segmentLen), store(F32, odd, 1),
				store(S8, ch.noise(4*segmentLen, 1), math.Pow(2, ch.Float64()*10-2)))
		}
		for _, in := range inputs {
			checkScaling(t, p, new(raw), (*floats)(in))
		}
	})
}

func TestFloatsKeepTheirProportions(t *testing.T) {
	x := slices.Repeat([]float64{1}, segmentLen)
	copy(x, []float64{-1, 1.5, -0.26, 1e-9, -1e9, math.Inf(1), math.NaN(), 0, 2, 2, 2, 2})
	var got raw
	narrow(portable, &got, (*floats)(store(F32, x, 1.0/1024)))
	if want := store(S8, []float64{-16, 24, -4, 1, -127, 127, 0, 0, 32}, 1); !bytes.HasPrefix(got[:], want) {
		t.Errorf("got % x, want % x", got[:len(want)], want)
	}
}

// FuzzPaths holds every path to the reference, and the whole decoders to each other.
func FuzzPaths(f *testing.F) {
	ch := newChannel(3)
	f.Add(uint8(0), []byte{0x80, 0x7F, 0})
	f.Add(uint8(7), store(S8, ch.send(codes[7], ch.data(200), 5), 32))
	f.Add(uint8(1+8*F32), store(F32, ch.send(codes[1], ch.data(80), 3)[1:], 1))
	f.Fuzz(func(t *testing.T, settings uint8, in []byte) {
		if len(in) == 0 {
			return
		}
		c := codes[int(settings)%len(codes)]
		c.Symbols, c.NRZM = Format(settings>>3&3), settings&32 != 0
		long := bytes.Repeat(in, 4*segmentLen/len(in)+1)
		var symbols [2 * segmentLen]int8
		for i := range symbols {
			symbols[i] = min(max(int8(long[i]), -maxSize), maxSize)
		}
		long = long[:min(len(long), c.Symbols.size(8*segmentLen))&^3]
		want, wantStats := decodeOn(t, portable, c, long)
		for p := range bestPath() + 1 {
			checkTrellis(t, p, c, &symbols)
			checkScaling(t, p, new(raw), (*floats)(bytes.Repeat(in, 4*segmentLen/len(in)+1)))
			if got, stats := decodeOn(t, p, c, long); !bytes.Equal(got, want) || stats != wantStats {
				t.Fatalf("%s and portable differ: %+v and %+v", pathNames[p], stats, wantStats)
			}
		}
	})
}
