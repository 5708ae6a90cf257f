package conv

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
)

// eachConfig calls f for every code and format, with and without NRZ-M.
func eachConfig(f func(Config)) {
	for _, c := range append(slices.Clone(codes), Config{Variant: Uncoded}) {
		for c.Symbols = range Bits + 1 {
			for _, c.NRZM = range []bool{false, true} {
				f(c)
			}
		}
	}
}

func TestRoundTrip(t *testing.T) {
	ch := newChannel(10)
	eachConfig(func(c Config) {
		lengths := []int{0, 210, 16 + ch.IntN(200), 36, 48, 54, 60, 63, 64, 72}
		if testing.Short() {
			lengths = lengths[:3]
		}
		for _, n := range lengths {
			data := ch.data(n)
			got, stats := decode(t, c, encode(c, data))
			if c.Symbols == Bits && c.Rate != Rate1of2 && stats.Bits < int64(8*n+8) {
				got, stats.Bits, stats.Wrong = got[:n], stats.Bits&^7, 0 // the last byte of symbols is filled up
			}
			if !bytes.Equal(got, data) || stats.Bits != int64(8*n) || stats.Wrong != 0 || stats.Realignments != 0 {
				t.Errorf("%+v: got %x with %+v, want %x", c, got, stats, data)
			}
		}
	})
}

func TestEveryStartAndEnd(t *testing.T) {
	ch := newChannel(11)
	for _, c := range codes {
		data := ch.data(210)
		symbols := encode(c, data)
		for start := range phases(c) {
			for end := 2*segmentLen - 8; end < 2*segmentLen+8; end += 16 / trials(16) {
				got, stats := decode(t, c, symbols[start:end])
				want := len(depuncture(c, make([]int8, end)))
				if stats.Bits != int64(want) || len(got) != (want+7)/8 || stats.Realignments != 0 {
					t.Fatalf("%s, symbols %d to %d: %d bytes with %+v, want %d bits", name(c), start, end, len(got), stats, want)
				}
				// The first bits have lost their symbols.
				if n := want / 8; !bytes.Equal(got[1:n], data[1:n]) || want%8 != 0 && got[n] != data[n]&^(0xFF>>(want%8)) {
					t.Fatalf("%s, symbols %d to %d: got %x, want %x", name(c), start, end, got, data[:len(got)])
				}
			}
		}
	}
}

func TestInvertedSymbols(t *testing.T) {
	ch := newChannel(12)
	for _, c := range codes {
		data := ch.data(105)
		if got, _ := decode(t, c, store(S8, ch.send(c, data, 20), -32)); distance(got, data) != 8*len(data) {
			t.Errorf("%s: got %x, want the inverse of %x", name(c), got, data)
		}
		c.NRZM = true
		if got, _ := decode(t, c, store(S8, ch.send(c, data, 20), -32)); !bytes.Equal(got, data) {
			t.Errorf("%s with NRZ-M: got %x, want %x", name(c), got, data)
		}
	}
}

func TestAmplitudeDoesNotMatter(t *testing.T) {
	ch := newChannel(13)
	data := ch.data(1000)
	x := ch.send(Config{}, data, 5)
	for f, amplitudes := range map[Format][]float64{S8: {2, 10, 127, 1000}, U8: {2, 10, 127, 1000}, F32: {1e-40, 1e-9, 1, 32768, 1e37}} {
		for _, a := range amplitudes {
			if got, _ := decode(t, Config{Symbols: f}, store(f, x, a)); !bytes.Equal(got, data) {
				t.Errorf("%v at ±%v: %d wrong bits", f, a, distance(data, got))
			}
		}
	}

	// The amplitude drifts over four powers of ten, and some floats are broken.
	for i := range x {
		x[i] *= math.Pow(10, 4*float64(i)/float64(len(x))-15)
		if i%97 == 0 {
			x[i] = []float64{math.NaN(), math.Copysign(math.Inf(1), x[i]), x[i] * 1e20}[i%3]
		}
	}
	if got, _ := decode(t, Config{Symbols: F32}, store(F32, x, 1)); !bytes.Equal(got, data) {
		t.Errorf("drifting floats: %d wrong bits", distance(data, got))
	}
}

// TestErrorRates holds the decoder to libfec's viterbi27, whose rates are for
// symbols of ±32 in Gaussian noise. The margin allows for chance.
func TestErrorRates(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes many bits")
	}
	for _, tt := range []struct {
		c            Config
		ebn0, libfec float64
	}{
		{Config{}, 1, 4.0e-2}, {Config{}, 2, 4.9e-3}, {Config{Symbols: F32}, 2, 4.9e-3}, {Config{Symbols: Bits}, 4, 5.2e-3},
		{Config{Rate: Rate2of3}, 3, 1.7e-3}, {Config{Rate: Rate3of4}, 3, 6.1e-3},
		{Config{Rate: Rate7of8}, 4, 7.0e-3},
	} {
		ch := newChannel(14)
		data := ch.data(63_000)
		x := ch.send(tt.c, data, tt.ebn0)
		got, stats := decode(t, tt.c, store(tt.c.Symbols, x, 32))
		if rate := float64(distance(data, got)) / float64(8*len(data)); rate > 1.3*tt.libfec || stats.Realignments != 0 {
			t.Errorf("%+v at %v dB: %.2g of the bits are wrong, and libfec has %.2g; %+v", tt.c, tt.ebn0, rate, tt.libfec, stats)
		}
		// Wrong bits hide some wrong symbols.
		want := math.Erfc(1/sigma(tt.c, tt.ebn0)/math.Sqrt2) / 2
		if rate, _ := stats.ErrorRate(); math.Abs(rate/want-1) > 0.15 {
			t.Errorf("%+v at %v dB: symbol error rate %.4f, want %.4f", tt.c, tt.ebn0, rate, want)
		}
	}
}

func TestErrorRateLeavesOutNoise(t *testing.T) {
	ch := newChannel(15)
	burst := ch.send(Config{}, ch.data(400), 40)
	for i := 0; i < len(burst); i += 48 {
		burst[i] = -burst[i]
	}
	_, stats := decode(t, Config{}, store(S8, slices.Concat(ch.noise(5001, 1), burst, ch.noise(5000, 1)), 32))
	if rate, known := stats.ErrorRate(); !known || rate != 1.0/48 {
		t.Errorf("got %v from %+v, want 1/48", rate, stats)
	}
	for _, c := range codes {
		for _, in := range [][]byte{store(S8, ch.noise(trials(40_000), 1), 32), make([]byte, 3000)} {
			if _, stats := decode(t, c, in); stats.Compared != 0 {
				t.Errorf("%s with no signal: %+v", name(c), stats)
			}
		}
	}
}

// TestLongStream decodes the same noisy symbols over and over, far beyond where
// a score that only grew would overflow.
func TestLongStream(t *testing.T) {
	ch := newChannel(16)
	data := ch.data(36 * 100)
	data[len(data)-1] = 0 // so that the symbols join up
	symbols := store(S8, ch.send(Config{}, data, 2.5), 32)
	d := newDecoder(t, Config{}, bestPath())
	d.Append(nil, symbols)
	want := d.Append(nil, symbols)
	var got []byte
	for i := range trials(*rounds) {
		if got = d.Append(got[:0], symbols); !bytes.Equal(got, want) {
			t.Fatalf("round %d differs from the first in %d bits", i, distance(want, got))
		}
	}
	t.Logf("%+v", d.Stats())
}

var rounds = flag.Int("rounds", 60, "how many times TestLongStream decodes its 28,800 bits")

// rough returns symbols with noise, silence and changes of phase.
func rough(c Config) []byte {
	ch := newChannel(17)
	x := slices.Concat(ch.send(c, ch.data(150), 6)[1:], ch.send(c, ch.data(150), 6)[1:], ch.noise(700, 3),
		make([]float64, 601), ch.send(c, ch.data(150), 6))
	return store(c.Symbols, x, 32)
}

func TestCutsAndPathsDoNotMatter(t *testing.T) {
	eachPath(t, func(t *testing.T, p path) {
		ch := newChannel(18)
		eachConfig(func(c Config) {
			if c.NRZM != (c.Symbols%2 == 0) || testing.Short() && c.Symbols != Format(c.Rate)%4 {
				return
			}
			in := rough(c)
			want, wantStats := decode(t, c, in)
			d := newDecoder(t, c, p)
			d.Append(nil, ch.data(1001))
			d.Reset()
			var got []byte
			for most := 1; len(in) > 0; most = most%3000 + 1 + most/2 {
				n := min(ch.IntN(most+1), len(in))
				got, in = d.Append(got, in[:n]), in[n:]
			}
			if got, _ = d.Flush(got); !bytes.Equal(got, want) || d.Stats() != wantStats {
				t.Errorf("%+v: in pieces %+v, and whole %+v", c, d.Stats(), wantStats)
			}
		})
	})
}

func TestFlushBeginsANewStream(t *testing.T) {
	c := Config{Rate: Rate3of4, NRZM: true, Symbols: F32}
	data := newChannel(19).data(99)
	d := newDecoder(t, c, bestPath())
	for _, extra := range []int{3, 0} {
		got, err := d.Flush(d.Append(nil, append(encode(c, data), make([]byte, extra)...)))
		if !bytes.Equal(got, data) || errors.Is(err, tmtc.ErrShort) != (extra > 0) {
			t.Errorf("%d bytes too many: got %x, %v", extra, got, err)
		}
	}
	if got := d.Stats().Bits; got != 2*8*99 {
		t.Errorf("%d bits counted in two streams", got)
	}
}

func TestZeroDecoder(t *testing.T) {
	var d Decoder
	got, _ := d.Flush(nil)
	if got, _ = d.Flush(d.Append(got, encode(Config{}, []byte("symbols")))); string(got) != "symbols" {
		t.Errorf("got %q", got)
	}
}

func TestImpossibleConfigs(t *testing.T) {
	for _, c := range []Config{{Variant: 5}, {Rate: 5}, {Symbols: 4}, {Variant: NASADSN, Rate: Rate2of3}, {Variant: Uncoded, Rate: Rate7of8}} {
		_, decodeErr := NewDecoder(c)
		_, encodeErr := NewEncoder(c)
		if !errors.Is(decodeErr, tmtc.ErrConfig) || encodeErr != decodeErr || Score(c, make([]byte, 5000)) != 0 {
			t.Errorf("%+v: %v and %v", c, decodeErr, encodeErr)
		}
		testkit.NoAlloc(t, func() { NewDecoder(c) })
	}
}

func TestNoAllocation(t *testing.T) {
	for _, c := range []Config{{}, {Rate: Rate2of3, Symbols: F32, NRZM: true}, {Symbols: Bits}, {Variant: Uncoded, Symbols: U8}} {
		in := append(rough(c), 0)
		d, e := newDecoder(t, c, bestPath()), Encoder{config: c}
		dst := make([]byte, 0, d.MaxLen(len(in)))
		testkit.NoAlloc(t, func() {
			d.Flush(d.Append(dst, in))
			e.Flush(e.Append(dst, in[:20]))
			Score(c, in[:min(len(in), 2400)])
		})
	}
}

func BenchmarkDecoder(b *testing.B) {
	for _, c := range []Config{{}, {Symbols: F32}, {Symbols: Bits}, {NRZM: true}, {Rate: Rate7of8}, {Variant: Uncoded}} {
		ch := newChannel(20)
		data := ch.data(36 * 7 * 32)
		data[len(data)-1] = 0
		symbols := store(c.Symbols, ch.send(c, data, weak[c.Rate]+2), 32)
		for p := range bestPath() + 1 {
			b.Run(fmt.Sprintf("%s-%v-nrzm=%v/%s", name(c), c.Symbols, c.NRZM, pathNames[p]), func(b *testing.B) {
				d := newDecoder(b, c, p)
				var out []byte
				for b.Loop() {
					out = d.Append(out[:0], symbols)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(d.Stats().Bits), "ns/bit")
			})
		}
	}
}

func BenchmarkEncoder(b *testing.B) {
	data := newChannel(21).data(4096)
	e := Encoder{config: Config{Symbols: Bits}}
	var out []byte
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		out = e.Append(out[:0], data)
	}
}
