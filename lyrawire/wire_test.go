package lyrawire

import (
	"bytes"
	"encoding"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
)

// Worked out from the table of section 10.1.1. The checksums are XOR, Sum and NegSum.
var blockVectors = []struct {
	hex   string
	sums  [3]byte
	block Block
}{{
	// abcde, then 1 1001 101 010 0
	"abcdecd4 440004 330003 220002 110001 888008 777007 666006 555005", [3]byte{0x1e, 0x60, 0xa0},
	Block{Counter: 0xabcde, Sync: true, Integration: Every10s, Mux2: 5, Mux1: 2,
		Nominal: [4]uint32{0x110001, 0x220002, 0x330003, 0x440004}, Backup: [4]uint32{0x555005, 0x666006, 0x777007, 0x888008}},
}, {
	// 00001, then 0 0110 000 111 1
	"0000130f 000000 000000 000000 ffffff 000000 000000 000000 000000", [3]byte{0xe3, 0x1f, 0xe1},
	Block{Counter: 1, Integration: Every1s, Mux1: 7, Reserved: true, Nominal: [4]uint32{MaxCount}},
}}

func TestBlockVectors(t *testing.T) {
	for _, v := range blockVectors {
		for k, sum := range v.sums {
			c, wire := Config{Checksum: Checksum(k)}, append(testkit.Hex(t, v.hex), sum)
			var got, damaged Block
			if err := c.UnmarshalBlock(&got, wire); got != v.block || err != nil {
				t.Errorf("%v: got %+v, %v", c.Checksum, got, err)
			}
			if got, _ := testkit.Append(t, func(dst []byte) ([]byte, error) { return c.AppendBlock(dst, v.block) }); !bytes.Equal(got, wire) {
				t.Errorf("%v: encoded % x", c.Checksum, got)
			}
			wire[BlockLen-1]++
			if err := c.UnmarshalBlock(&damaged, wire); damaged != v.block || !errors.Is(err, tmtc.ErrChecksum) {
				t.Errorf("%v, damaged: got %+v, %v", c.Checksum, damaged, err)
			}
		}
	}
}

func TestWordwiseChecksum(t *testing.T) {
	b, rng := [BlockLen]byte(bytes.Repeat([]byte{0xff}, BlockLen)), rand.NewChaCha8([32]byte{})
	for range 1000 {
		for k := range NegSum + 1 {
			if got, want := k.ofBlock(&b), k.of(b[:BlockLen-1]); got != want {
				t.Fatalf("%v of % x: %#x, want %#x", k, b, got, want)
			}
		}
		rng.Read(b[:])
	}
}

func binaryCase[T comparable, P interface {
	*T
	encoding.BinaryAppender
	encoding.BinaryUnmarshaler
}](t *testing.T, want T, hex string) {
	t.Helper()
	wire := testkit.Hex(t, hex)
	if got, err := testkit.Append(t, P(&want).AppendBinary); err != nil || !bytes.Equal(got, wire) {
		t.Errorf("%+v encodes to % x, %v", want, got, err)
	}
	bad := slices.Clone(wire)
	bad[len(bad)-1] ^= 1
	var zero T
	for _, tt := range []struct {
		in   []byte
		want T
		err  error
	}{{wire, want, nil}, {bad, want, tmtc.ErrChecksum}, {wire[1:], zero, tmtc.ErrShort}, {append(wire, 0), zero, tmtc.ErrLength}} {
		var got T
		if err := P(&got).UnmarshalBinary(tt.in); got != tt.want || !errors.Is(err, tt.err) {
			t.Errorf("% x decodes to %+v, %v", tt.in, got, err)
		}
	}
}

func TestBinary(t *testing.T) {
	binaryCase(t, blockVectors[0].block, blockVectors[0].hex+"1e")
	binaryCase(t, Set{Housekeeping: true, Address: 17, Value: 0x1234}, "91 1234 b7")
	binaryCase(t, Set{Reserved: 2, Value: 0xaa81}, "40 aa81 6b")
	binaryCase(t, Word(0x0123456789ab), "0123456789ab 22")
}

func TestErrorsAndAllocations(t *testing.T) {
	c, none, dst := Config{}, Config{Checksum: 3}, make([]byte, 0, 64)
	second := func(_ []byte, err error) error { return err }
	noise := slices.Concat(counters(1, 2, 3, 4, 5)[3:], []byte{9, 9}, sets(c, 9)[1:], counters(7, 8, 9)[:80])
	bad := []byte{0: 1, BlockLen - 1: 0}
	blocks, hk := NewScanner(nil, c), NewSetScanner(nil, Config{Checksum: c.Checksum, ConfirmSets: true})
	layout, _ := NewLayout([]Pattern{{Command{Op: OpLoopHK}, 1, 1}})
	check := func(err, class error) {
		if !errors.Is(err, class) {
			t.Errorf("got %v, want %v", err, class)
		}
	}
	testkit.NoAlloc(t, func() {
		for _, k := range [...]Block{{Counter: 1 << 20}, {Integration: 16}, {Mux1: 8}, {Mux2: 8}, {Nominal: [4]uint32{3: 1 << 24}}, {Backup: [4]uint32{1 << 24}}} {
			check(second(c.AppendBlock(dst, k)), tmtc.ErrValue)
		}
		check(second(c.AppendSet(dst, Set{Reserved: 4})), tmtc.ErrValue)
		check(second(c.AppendSet(dst, Set{Address: 32})), tmtc.ErrValue)
		check(second(c.AppendWord(dst, 1<<48)), tmtc.ErrValue)
		for _, tt := range [...]struct {
			c             Config
			encode, parse error
		}{{c, nil, tmtc.ErrChecksum}, {none, tmtc.ErrConfig, tmtc.ErrConfig}} {
			check(second(tt.c.AppendBlock(dst, Block{})), tt.encode)
			check(second(tt.c.AppendSet(dst, Set{})), tt.encode)
			check(second(tt.c.AppendWord(dst, 0)), tt.encode)
			check(tt.c.UnmarshalBlock(new(Block), bad), tt.parse)
			check(tt.c.UnmarshalSet(new(Set), bad[:SetLen]), tt.parse)
			check(tt.c.UnmarshalWord(new(Word), bad[:WordLen]), tt.parse)
		}
		blocks.ResetBytes(noise)
		for range blocks.All {
		}
		hk.ResetBytes(noise)
		for range hk.All {
		}
		DetectBlockChecksum(noise)
		DetectSetChecksum(noise)
		for cmd := range Commands {
			w, _ := layout.Apply(0, cmd)
			for range layout.Commands(w) {
			}
		}
		var conv Converter
		conv.Convert(Calibration1, 1)
	})
}

func TestNames(t *testing.T) {
	got := fmt.Sprint(NegSum, Checksum(3), Every500ms, Integration(10), TempInstrument, Channel(25), Hall, OffIfHigh, Opcode(14), HeaterCD,
		Status(0), Status(0x0541), Status(0xfabe))
	const want = "neg-sum checksum(3) 500ms integration(10) temp-instrument channel(25) hall off-if-high opcode(14) cd none " +
		"head1-on,checksum-error,vfc2-on,cover1-open " +
		"head2-on,head3-on,sb3,sb4,sb5,vfc1-on,hk-on,cover1-closed,cover2-open,cover2-closed,cover3-open,cover3-closed"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	for i := range Every10s + 1 {
		if back, ok := IntegrationOf(i.Duration()); i.Duration().String() != i.String() || back != i || !ok {
			t.Errorf("code %d is %v and %v", i, i, i.Duration())
		}
	}
	for m := range Mux(9) {
		if in := m.Input(); m.Calibration() != (in >= 6 && in <= 8) {
			t.Errorf("input %d", in)
		}
	}
}

func TestChannelOfSet(t *testing.T) {
	for _, tt := range []struct {
		c    Config
		s    Set
		want Channel
	}{
		{Config{}, Set{Housekeeping: true, Address: 24}, Calibration3},
		{Config{}, Set{Housekeeping: true}, 0},
		{Config{}, Set{Address: 1}, 0},
		{Config{HKFromZero: true}, Set{Housekeeping: true}, TempFilter1},
		{Config{HKFromZero: true}, Set{Housekeeping: true, Address: 24}, 0},
	} {
		if got, ok := tt.c.Channel(tt.s); got != tt.want || ok != (got != 0) {
			t.Errorf("%+v: %v, %v", tt, got, ok)
		}
		if _, ok := tt.s.Status(); ok == tt.s.Housekeeping {
			t.Errorf("%+v is a status: %v", tt.s, ok)
		}
	}
}

// TestLimits holds the table against section 5.2, by the manual's numbers.
func TestLimits(t *testing.T) {
	for want, numbers := range map[string][]Channel{
		"{-20 40 log-only} degC": {1, 2, 3, 4, 5, 6}, "{0 0 log-only} ": {7, 22, 23, 24, 25},
		"{8 11 off-but-logic} V": {8}, "{-11 -8 off-but-logic} V": {9}, "{4 6 off} V": {10},
		"{-20 60 off-if-high} degC": {11, 12, 19, 20}, "{-20 50 off-if-high} degC": {17, 18, 21},
		"{0 0.5 log-only} A": {13}, "{0 0.3 log-only} A": {14, 15}, "{0 0.4 log-only} A": {16},
	} {
		for _, ch := range numbers {
			if got := fmt.Sprint(ch.Limit(), " ", ch.Sensor().Unit()); got != want {
				t.Errorf("HK%d: %s, want %s", ch, got, want)
			}
		}
	}
	if l := TempFoot.Limit(); !l.Allows(-20) || !l.Allows(50) || l.Allows(50.1) || l.Allows(math.NaN()) {
		t.Error("the ends of a limit")
	}
}

func TestConverter(t *testing.T) {
	var c Converter
	for i, count := range []uint16{21000, 1000, 11000} { // out of order
		if _, ok := c.Convert(Calibration1+Channel(i), count); ok != (i == 2) {
			t.Errorf("calibrated after %d: %v", i+1, ok)
		}
	}
	for _, tt := range []struct {
		ch    Channel
		count uint16
		want  Reading
	}{
		{Current28V, 11800, Reading{2.7, 0.25, false}},
		{VoltageMinus9V5, 25000, Reading{6, -9, false}},
		{VoltagePlus9V5, 30400, Reading{7.35, 10, false}},
		{VoltagePlus5V, 19360, Reading{4.59, 4.75, false}},
		{TempVFC, 3340, Reading{0.585, 17.5, false}},
		{TempFoot, 1440, Reading{0.11, -25, true}},
		{7, 0, Reading{-0.25, 0, false}},
	} {
		got, _ := c.Convert(tt.ch, tt.count)
		if math.Abs(got.Volts-tt.want.Volts)+math.Abs(got.Value-tt.want.Value) > 1e-9 || got.Rough != tt.want.Rough {
			t.Errorf("%v: %+v, want %+v", tt.ch, got, tt.want)
		}
	}
	c.Thermistor = func(_ Channel, volts float64) float64 { return -volts }
	if got, _ := c.Convert(TempFoot, 11000); got != (Reading{2.5, -2.5, false}) {
		t.Errorf("with a curve: %+v", got)
	}
	bent := Calibration{0, 100, 300}
	low, _ := bent.Volts(50)
	if high, _ := bent.Volts(200); low != 1.25 || high != 3.75 {
		t.Errorf("a bent converter gives %v and %v", low, high)
	}
}

func BenchmarkUnmarshalBlock(b *testing.B) {
	wire, k := counters(1), new(Block)
	for b.Loop() {
		k.UnmarshalBinary(wire)
	}
}

func BenchmarkAppendBlock(b *testing.B) {
	dst := make([]byte, 0, BlockLen)
	for b.Loop() {
		Config{}.AppendBlock(dst, blockVectors[0].block)
	}
}
