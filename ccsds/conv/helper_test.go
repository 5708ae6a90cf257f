package conv

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"
)

// eachPath runs a test on every path, and skips those that the processor lacks.
func eachPath(t *testing.T, test func(*testing.T, path)) {
	for p, name := range pathNames {
		t.Run(name, func(t *testing.T) {
			if path(p) > bestPath() {
				t.Skip("not on this processor")
			}
			test(t, path(p))
		})
	}
}

var pathNames = []string{portable: "portable", vector: "avx2-or-neon", wide: "avx512"}

// codes lists every variant and rate.
var codes = []Config{
	{}, {Variant: NASADSN}, {Variant: CCSDSUninverted}, {Variant: NASADSNUninverted},
	{Rate: Rate2of3}, {Rate: Rate3of4}, {Rate: Rate5of6}, {Rate: Rate7of8},
}

func name(c Config) string {
	return fmt.Sprint(c.Variant, "-", strings.Replace(c.Rate.String(), "/", "of", 1))
}

func phases(c Config) int { return len(patterns[c.Rate]) + 1 }

// weak is an Eb/N0, in dB, at which a rate gets about one bit in a thousand wrong.
var weak = [...]float64{2.6, 3.2, 3.7, 4.2, 4.7}

// trials returns n, or less in a short run.
func trials(n int) int {
	if testing.Short() {
		return max(n/20, 1)
	}
	return n
}

// A channel makes seeded data and noise.
type channel struct{ *rand.Rand }

func newChannel(seed uint64) channel { return channel{rand.New(rand.NewPCG(seed, 131))} }

func (ch channel) data(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(ch.Uint32())
	}
	return b
}

// noise returns n symbols with no signal.
func (ch channel) noise(n int, sigma float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = ch.NormFloat64() * sigma
	}
	return x
}

// send returns the symbols for data, as ±1 in Gaussian noise.
func (ch channel) send(c Config, data []byte, ebn0 float64) []float64 {
	c.Symbols = S8
	symbols := encode(c, data)
	x := ch.noise(len(symbols), sigma(c, ebn0))
	for i, s := range symbols {
		x[i] += float64(int8(s)) / 32
	}
	return x
}

func sigma(c Config, ebn0 float64) float64 {
	rate := 1 - 1/float64(phases(c))
	return math.Sqrt(1 / (2 * rate * math.Pow(10, ebn0/10)))
}

// store gives symbols a format and an amplitude.
func store(f Format, x []float64, amplitude float64) (b []byte) {
	var p packer
	for _, v := range x {
		v *= amplitude
		switch f {
		case S8:
			b = append(b, byte(int8(min(max(math.Round(v), -128), 127))))
		case U8:
			b = append(b, byte(min(max(math.Round(v+127.5), 0), 255)))
		case F32:
			b = binary.LittleEndian.AppendUint32(b, math.Float32bits(float32(v)))
		case Bits:
			b = p.append(b, uint(^math.Float64bits(v)>>63), 1)
		}
	}
	return p.flush(b)
}

func encode(c Config, data []byte) []byte {
	e := Encoder{config: c}
	return e.Flush(e.Append(nil, data))
}

func newDecoder(t testing.TB, c Config, p path) *Decoder {
	t.Helper()
	d, err := NewDecoder(c)
	if err != nil {
		t.Fatal(err)
	}
	d.trellis.path = p
	return d
}

func decodeOn(t testing.TB, p path, c Config, symbols []byte) ([]byte, Stats) {
	t.Helper()
	d := newDecoder(t, c, p)
	out, err := d.Flush(d.Append(nil, symbols))
	if err != nil {
		t.Fatal(err)
	}
	return out, d.Stats()
}

func decode(t testing.TB, c Config, symbols []byte) ([]byte, Stats) {
	t.Helper()
	return decodeOn(t, bestPath(), c, symbols)
}

// bitsAt returns n bytes of b from a bit offset.
func bitsAt(b []byte, offset, n int) []byte {
	out := make([]byte, n)
	for i := range out {
		at := offset/8 + i
		out[i] = b[at] << (offset % 8)
		if at+1 < len(b) {
			out[i] |= b[at+1] >> (8 - offset%8)
		}
	}
	return out
}

// distance returns the number of bits in which a differs from the start of b.
func distance(a, b []byte) (n int) {
	for i := range a {
		n += bits.OnesCount8(a[i] ^ b[i])
	}
	return n
}

// copies returns how often want occurs in got, at any bit offset, with at most the given wrong bits.
func copies(got, want []byte, wrong int) (n int) {
	for shift := range 8 {
		b := bitsAt(got, shift, len(got))
		for ; len(b) >= len(want); b = b[1:] {
			// Most places fail on the first bytes.
			if head := min(len(want), wrong/2+8); distance(want[:head], b) <= wrong && distance(want, b) <= wrong {
				n++
			}
		}
	}
	return n
}
