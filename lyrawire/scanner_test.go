package lyrawire

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
)

// series returns blocks as the Sun gives them: nearly alike, with no backup unit.
func series(rng *rand.Rand, first uint32, n int, noise uint32) []Block {
	blocks := make([]Block, n)
	for i := range blocks {
		blocks[i].Counter = (first + uint32(i)) & MaxCounter
		for ch := range 4 {
			blocks[i].Nominal[ch] = 0x012345*uint32(ch+1) + rng.Uint32N(noise+1)
		}
	}
	return blocks
}

func encode(c Config, blocks ...Block) (b []byte) {
	for _, k := range blocks {
		b, _ = c.AppendBlock(b, k)
	}
	return b
}

func counters(ns ...uint32) []byte {
	var blocks []Block
	for _, n := range ns {
		blocks = append(blocks, Block{Counter: n, Nominal: [4]uint32{0x111111, 0x223344, 0x556677, 0x8899aa}})
	}
	return encode(Config{}, blocks...)
}

// story gives the counter of each good block and a word for each fault.
func story(t *testing.T, c Config, b []byte) string {
	t.Helper()
	return tell(testkit.Scan(t, NewScanner(nil, c), b, func(s Sample) (int, string) { return BlockLen, fmt.Sprint(s.Counter) }))
}

func tell(items []testkit.Item) string {
	names := map[error]string{
		errBlockChecksum: "bad", errSetChecksum: "bad", errBlockShort: "short", errSetShort: "short",
		errNoBlock: "noise", errNoSet: "noise", errUnconfirmed: "doubt", errSetUnconfirmed: "doubt", errChecksumKind: "config",
	}
	var words []string
	for _, it := range items {
		if it.Fault.Err != nil {
			it.Value = fmt.Sprint(names[it.Fault.Err], it.Len)
		}
		words = append(words, it.Value)
	}
	return strings.Join(words, " ")
}

func flip(b []byte, i int) []byte {
	b = slices.Clone(b)
	b[i] ^= 0x40
	return b
}

func TestScannerStories(t *testing.T) {
	const L = BlockLen
	ten := counters(1, 2, 3, 4, 5, 6, 7, 8, 9, 10)
	for _, tt := range []struct {
		name string
		in   []byte
		want string
	}{
		{"one block", counters(7), "7"},
		{"one bad block", flip(counters(7), 9), "bad29"},
		{"two blocks", counters(7, 8), "7 8"},
		{"thinned out", counters(10, 20, 30, 5000, 6000, 7000), "10 20 30 5000 6000 7000"},
		{"a gap and a reset", counters(1, 2, 3, 4, 900, 901, 902, 903, 0, 1, 2, 3), "1 2 3 4 900 901 902 903 0 1 2 3"},
		{"a start inside a block", ten[5:], "noise24 2 3 4 5 6 7 8 9 10"},
		{"an end inside a block", ten[:2*L+9], "1 2 short9"},
		{"an end inside the second block", ten[:L+9], "1 short9"},
		{"an end inside a counter", ten[:5*L+1], "1 2 3 4 5 short1"},
		{"a changed count", flip(ten, 4*L+9), "1 2 3 4 bad29 6 7 8 9 10"},
		{"a changed counter", flip(ten, 4*L), "1 2 3 4 bad29 6 7 8 9 10"},
		{"a lost zero, which XOR misses", slices.Concat(ten[:4*L+20], ten[4*L+21:]), "1 2 3 4 noise28 6 7 8 9 10"},
		{"a lost counter", slices.Concat(ten[:5*L], ten[5*L+5:]), "1 2 3 4 doubt29 noise24 7 8 9 10"},
		{"bytes between blocks", slices.Concat(ten[:5*L], []byte{0xde, 0xad}, ten[5*L:]), "1 2 3 4 5 noise2 6 7 8 9 10"},
		{"a dead line", slices.Concat(ten[:5*L], make([]byte, 20*L), ten[5*L:]), "1 2 3 4 5 noise580 6 7 8 9 10"},
		{"a stray block", counters(1, 2, 3, 4, 77777, 5, 6), "1 2 3 4 doubt29 5 6"},
		{"zeros", make([]byte, 3*L), "noise87"},
	} {
		if got := story(t, Config{}, tt.in); got != tt.want {
			t.Errorf("%s: got %s, want %s", tt.name, got, tt.want)
		}
	}
	if got := story(t, Config{Checksum: NegSum}, ten[:3*L]); got != "bad29 bad29 bad29" {
		t.Errorf("the wrong checksum: %s", got)
	}
	if got := story(t, Config{Checksum: 9}, ten); got != "config290" {
		t.Errorf("no such checksum: %s", got)
	}
}

// TestCleanFiles reads short files without damage, whatever their counters do.
func TestCleanFiles(t *testing.T) {
	values := []uint32{0, 1, 2, 3, 256, 0xabcde, MaxCounter}
	failures := 0
	for kind, like := range []Block{{}, {Sync: true}, {Nominal: [4]uint32{1, 2, 3, 4}}, blockVectors[0].block} {
		c := Config{Checksum: Checksum(kind / 3)}
		s := NewScanner(nil, c)
		var try func(blocks []Block)
		try = func(blocks []Block) {
			var got []Block
			s.ResetBytes(encode(c, blocks...))
			for v, err := range s.All {
				if err == nil {
					got = append(got, v.Block)
				}
			}
			if !slices.Equal(got, blocks) {
				if failures++; failures < 30 {
					var ns []uint32
					for _, k := range blocks {
						ns = append(ns, k.Counter)
					}
					t.Errorf("%d %v: %s", kind, ns, story(t, c, encode(c, blocks...)))
				}
			}
			for _, like.Counter = range values {
				// A block of zeros is a dead line, unless it starts the file.
				if len(blocks) < 4-int(bit(testing.Short())) && (like != Block{} || len(blocks) == 0) {
					try(append(blocks, like))
				}
			}
		}
		try(nil)
	}
}

func TestCodes(t *testing.T) {
	c := Config{Codes: &Codes{Times: [16]time.Duration{1: 10 * time.Second, 12: time.Second}}}
	var got []time.Duration
	wire := encode(c, Block{Counter: 1, Integration: 1}, Block{Counter: 2, Integration: 1}, Block{Counter: 3, Integration: 12}, Block{Counter: 4})
	for v := range NewScanner(bytes.NewReader(wire), c).All {
		got = append(got, v.Time)
	}
	if fmt.Sprint(got, c.Duration(16), c.Input(5), c.Input(8)) != "[0s 10s 11s 11s] 0s 6 0" {
		t.Error(got, c.Duration(16), c.Input(5), c.Input(8))
	}
	c.Codes = &Codes{Inputs: [8]uint8{8, 1}}
	if got := fmt.Sprint(c.Input(0), c.Input(1), c.Input(2), c.Duration(1)); got != "8 1 0 20ms" {
		t.Error(got)
	}
	for _, c.Codes = range []*Codes{{Times: [16]time.Duration{15: -1}}, {Inputs: [8]uint8{7: 9}}} {
		for _, err := range NewScanner(bytes.NewReader(wire), c).All {
			if !errors.Is(err, tmtc.ErrConfig) {
				t.Errorf("%v: %v", c.Codes, err)
			}
		}
	}
}

// TestScannerInventsNothing damages every place of a stream in turn.
func TestScannerInventsNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	rounds := 24
	if testing.Short() {
		rounds = 3
	}
	var trials, invented, chances int
	for round := range rounds {
		c := Config{Checksum: Checksum(round % 3)}
		first := []uint32{0, 4090, 700000, MaxCounter - 6}[round/3%4]
		blocks := series(rng, first, 14, []uint32{20, 0, 3, 500, 70000}[round%5])
		clean, s := encode(c, blocks...), NewScanner(nil, c)
		try := func(what string, sure bool, most int, b []byte) {
			s.ResetBytes(b)
			got := 0
			for v, err := range s.All {
				switch {
				case err != nil:
				case slices.Contains(blocks, v.Block):
					got++
				case sure:
					t.Fatalf("round %d, %s: invented %+v", round, what, v.Block)
				default:
					invented++
				}
			}
			if trials++; !sure {
				chances++
			}
			if first > MaxCounter-14 {
				most += 2 // a counter that wraps to 0 is no evidence
			}
			if got < len(blocks)-most {
				t.Fatalf("round %d, %s: only %d blocks", round, what, got)
			}
		}
		for i := range clean {
			n := 2 + rng.IntN(BlockLen-2)
			junk := make([]byte, n)
			for j := range junk {
				junk[j] = byte(rng.Uint32())
			}
			try(fmt.Sprint("change at ", i), true, 1, flip(clean, i))
			try(fmt.Sprint("loss at ", i), true, 2, slices.Concat(clean[:i], clean[i+1:]))
			try(fmt.Sprint("zero at ", i), true, 2, slices.Concat(clean[:i], []byte{0}, clean[i:]))
			try(fmt.Sprint("byte at ", i), true, 2, slices.Concat(clean[:i], junk[:1], clean[i:]))
			try(fmt.Sprint(n, " lost at ", i), false, 3, slices.Concat(clean[:i], clean[min(i+n, len(clean)):]))
			try(fmt.Sprint(n, " added at ", i), false, 2, slices.Concat(clean[:i], junk, clean[i:]))
		}
	}
	t.Logf("%d trials; %d invented in %d bursts", trials, invented, chances)
	if invented*1000 > chances {
		t.Errorf("%d blocks invented in %d bursts", invented, chances)
	}
}

func TestScannerOnNoise(t *testing.T) {
	b := make([]byte, 1<<18)
	rand.NewChaCha8([32]byte{}).Read(b)
	for v, err := range NewScanner(bytes.NewReader(b), Config{}).All {
		if !errors.Is(err, tmtc.ErrSync) {
			t.Fatalf("got %+v, %v", v, err)
		}
	}
	if k, ok := DetectBlockChecksum(b); ok {
		t.Errorf("blocks in noise, with %v", k)
	}
	if k, ok := DetectSetChecksum(b); ok {
		t.Errorf("sets in noise, with %v", k)
	}
}

func TestSamplePlaces(t *testing.T) {
	const ms = time.Millisecond
	want := []Sample{
		{Block: Block{Counter: MaxCounter - 1}},
		{Block: Block{Counter: MaxCounter}, Time: 10 * ms},
		{Block: Block{Counter: 0, Sync: true}, Time: 20 * ms}, // a wrap
		{Block: Block{Counter: 1}, Time: 30 * ms},
		{Block: Block{Counter: 1}, Time: 30 * ms},
		{Block: Block{Counter: 5}, Time: 70 * ms, Missing: 3},
		{Block: Block{Counter: 6, Integration: Every1s}, Time: 1070 * ms},
		{Block: Block{Counter: 2, Integration: Every20ms}, Time: 1130 * ms, Missing: 2, Reset: true},
		{Block: Block{Counter: 3, Integration: 12}, Time: 1130 * ms},
	}
	var b []byte
	for _, v := range want {
		b, _ = v.AppendBinary(b)
	}
	s := NewScanner(nil, Config{})
	for range 2 { // a new stream starts at time 0 again
		s.ResetBytes(b)
		var got []Sample
		for v := range s.All {
			got = append(got, v)
		}
		if !slices.Equal(got, want) {
			t.Errorf("got  %+v\nwant %+v", got, want)
		}
	}
	late := Sample{Block: Block{Counter: 9}}
	if late.follow(1, math.MaxInt64-1, ms); late.Time != math.MaxInt64 {
		t.Errorf("time overflows to %v", late.Time)
	}
}

func sets(c Config, n int) (b []byte) {
	for i := range n {
		b, _ = c.AppendSet(b, Set{Housekeeping: true, Address: uint8(i%24 + 1), Value: uint16(0x7a61 + 0x0123*i)})
	}
	return b
}

func TestSetScannerStories(t *testing.T) {
	eight := sets(Config{}, 8)
	odd, _ := Set{Reserved: 2, Address: 30}.AppendBinary(nil)
	for _, tt := range []struct {
		in   []byte
		want string
	}{
		{eight[:10], "1 2 short2"},
		{eight[1:], "noise3 2 3 4 5 6 7 8"},
		{flip(eight, 9), "1 2 bad4 4 5 6 7 8"},
		{flip(flip(eight, 9), 17), "1 2 bad4 4 bad4 6 7 8"},
		{flip(eight, 30), "1 2 3 4 5 6 7 bad4"},
		{slices.Concat(eight[:9], eight[10:]), "1 2 noise3 4 5 6 7 8"},
		{slices.Concat(eight[:28], []byte{0xff}, eight[28:]), "1 2 3 4 5 6 7 noise1 8"},
		{slices.Concat(eight[:4], odd, eight[4:8]), "1 30 2"},
		{slices.Concat(eight[:4], odd, odd, odd, eight[4:8]), "1 30 30 30 2"},
		{bytes.Repeat([]byte{0xfe}, 9), "noise9"},
	} {
		got := tell(testkit.Scan(t, NewSetScanner(nil, Config{}), tt.in, func(s Set) (int, string) { return SetLen, fmt.Sprint(s.Address) }))
		if got != tt.want {
			t.Errorf("% x: got %s, want %s", tt.in, got, tt.want)
		}
	}
	for _, err := range NewSetScanner(bytes.NewReader(eight), Config{Checksum: 3}).All {
		if !errors.Is(err, tmtc.ErrConfig) {
			t.Errorf("no such checksum: %v", err)
		}
	}
}

// Damage that an 8-bit checksum passes must not outvote the sets around it.
func TestSetScannerHeedsNeighbours(t *testing.T) {
	for _, tt := range []struct {
		name, in, want string
		confirm        bool
	}{
		{"an added byte, after which a repeated set passes rotated", "8523298f 852329 53 8f 8523298f 8523298f 8523298f 85232a8c 8523288e", "5 noise5 5 5 5 5 5", false},
		{"a lost byte that equals the next header", "811020b1 822120 831020b3 841020b4 851020b5 861020b6 871020b7", "1 doubt4 noise3 4 5 6 7", true},
	} {
		s := NewSetScanner(nil, Config{ConfirmSets: tt.confirm})
		if got := tell(testkit.Scan(t, s, testkit.Hex(t, tt.in), func(s Set) (int, string) { return SetLen, fmt.Sprint(s.Address) })); got != tt.want {
			t.Errorf("%s: got %s, want %s", tt.name, got, tt.want)
		}
	}
}

func TestDetect(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for k := range NegSum + 1 {
		c := Config{Checksum: k}
		for _, noise := range []uint32{0, 20, 70000} {
			b := encode(c, series(rng, 50, 30, noise)...)
			if got, ok := DetectBlockChecksum(slices.Concat(b[7:200], b[203:])); got != k || !ok {
				t.Errorf("blocks with %v, noise %d: %v, %v", k, noise, got, ok)
			}
		}
		if got, ok := DetectSetChecksum(sets(c, 30)[1:]); got != k || !ok {
			t.Errorf("sets with %v: %v, %v", k, got, ok)
		}
	}
	for _, b := range [][]byte{nil, make([]byte, 400), {0x81, 0x02, 0x04, 0x87}} { // the last fits XOR and Sum
		if k, ok := DetectSetChecksum(b); ok {
			t.Errorf("% x gives %v", b, k)
		}
	}
}

func BenchmarkScanner(b *testing.B) {
	noise := make([]byte, 1<<18)
	rand.NewChaCha8([32]byte{}).Read(noise)
	for name, in := range map[string][]byte{
		"clean": encode(Config{}, series(rand.New(rand.NewPCG(1, 1)), 0, 9000, 50)...),
		"noise": noise,
	} {
		b.Run(name, func(b *testing.B) {
			s := NewScanner(nil, Config{})
			b.SetBytes(int64(len(in)))
			for b.Loop() {
				s.ResetBytes(in)
				for range s.All {
				}
			}
		})
	}
}

func BenchmarkSetScanner(b *testing.B) {
	in, s := sets(Config{}, 9000), NewSetScanner(nil, Config{})
	b.SetBytes(int64(len(in)))
	for b.Loop() {
		s.ResetBytes(in)
		for range s.All {
		}
	}
}
