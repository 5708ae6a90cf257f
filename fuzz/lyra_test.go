package fuzz

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lyrawire"
)

// lyraSum is the plain reference for the checksums.
func lyraSum(k lyrawire.Checksum, b []byte) byte {
	var xor, sum byte
	for _, v := range b {
		xor, sum = xor^v, sum+v
	}
	return [...]byte{xor, sum, -sum}[k]
}

// lyraRecord repairs the first n bytes of b, and checks that they decode and
// encode to themselves, and fail with any other checksum.
func lyraRecord[T any](t *testing.T, c lyrawire.Config, b []byte, n int, decode func(*T, []byte) error, encode func([]byte, T) ([]byte, error)) (v T) {
	if len(b) < n {
		if err := decode(&v, b); !errors.Is(err, tmtc.ErrShort) {
			t.Fatalf("% x: %v", b, err)
		}
		return v
	}
	good := append(slices.Clone(b[:n-1]), lyraSum(c.Checksum, b[:n-1]))
	if err := decode(&v, b[:n]); (err == nil) != bytes.Equal(b[:n], good) {
		t.Fatalf("% x: %v", b[:n], err)
	}
	if got, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return encode(dst, v) }); err != nil || !bytes.Equal(got, good) {
		t.Fatalf("% x comes back as % x, %v", good, got, err)
	}
	return v
}

func lyraSeries(c lyrawire.Config, seed uint64, first uint32, n int) (blocks []lyrawire.Block, wire []byte) {
	rng := rand.New(rand.NewPCG(seed, 0))
	noise := []uint32{1, 4, 30, 1000, 100000}[seed%5]
	for i := range uint32(n) {
		k := lyrawire.Block{Counter: (first + i) & lyrawire.MaxCounter}
		k.Sync = k.Counter == 0
		for ch := range uint32(4) {
			k.Nominal[ch] = 0x123456*(ch+1) + rng.Uint32N(noise)
		}
		blocks = append(blocks, k)
		wire, _ = c.AppendBlock(wire, k)
	}
	return blocks, wire
}

// FuzzLyraWire drives the three records, both scanners and the detection.
func FuzzLyraWire(f *testing.F) {
	for k := range uint8(3) {
		_, wire := lyraSeries(lyrawire.Config{Checksum: lyrawire.Checksum(k)}, 2, lyrawire.MaxCounter-3, 14)
		f.Add(k, false, wire)
		f.Add(k, false, slices.Concat(wire[3:145], []byte{1, 2}, wire[145:230], wire[231:], wire[:70]))
		f.Add(k, true, []byte("\x96\x03\xe8.\x97\x2a\xf8.\x98\x52\x08.\x81\x12\x34.\x00\xaa\x81.\x8d\x2e\x18.\x01"))
	}
	f.Fuzz(func(t *testing.T, kind uint8, repair bool, b []byte) {
		c := lyrawire.Config{Checksum: lyrawire.Checksum(kind % 3), HKFromZero: kind > 127, ConfirmSets: kind&64 != 0}
		k := lyraRecord(t, c, b, lyrawire.BlockLen, c.UnmarshalBlock, c.AppendBlock)
		if len(b) >= lyrawire.BlockLen && k.Nominal[0] != uint32(b[13])<<16|uint32(b[14])<<8|uint32(b[15]) {
			t.Fatalf("% x gives %+v", b, k)
		}
		lyraRecord(t, c, b, lyrawire.SetLen, c.UnmarshalSet, c.AppendSet)
		lyraRecord(t, c, b, lyrawire.WordLen, c.UnmarshalWord, c.AppendWord)
		sealed := func(n int) []byte {
			b := slices.Clone(b)
			for i := n; repair && i <= len(b); i += n {
				b[i-1] = lyraSum(c.Checksum, b[i-n:i-1])
			}
			return b
		}
		// What a scanner yields as good must be in the input, where it says.
		present := func(in []byte, items []testkit.Item) {
			for _, it := range items {
				if wire, _, _ := strings.Cut(it.Value, " "); it.Fault.Err == nil && wire != fmt.Sprintf("%x", in[it.Offset:it.Offset+it.Len]) {
					t.Fatalf("%+v is not in the input", it)
				}
			}
		}
		in := sealed(lyrawire.BlockLen)
		present(in, testkit.Scan(t, lyrawire.NewScanner(nil, c), in, func(v lyrawire.Sample) (int, string) {
			wire, _ := c.AppendBlock(nil, v.Block)
			return len(wire), fmt.Sprintf("%x %v %v %v", wire, v.Time, v.Missing, v.Reset)
		}))
		if _, ok := lyrawire.DetectBlockChecksum(in); ok && len(in) < lyrawire.BlockLen {
			t.Fatal("a checksum is told from less than a block")
		}
		in = sealed(lyrawire.SetLen)
		var convert lyrawire.Converter
		present(in, testkit.Scan(t, lyrawire.NewSetScanner(nil, c), in, func(s lyrawire.Set) (int, string) {
			if ch, ok := c.Channel(s); ok {
				if r, _ := convert.Convert(ch, s.Value); r.Value-r.Value != 0 {
					t.Fatalf("%+v reads %+v", s, r)
				}
			}
			wire, _ := c.AppendSet(nil, s)
			return len(wire), fmt.Sprintf("%x", wire)
		}))
		if _, ok := lyrawire.DetectSetChecksum(in); ok && len(in) < lyrawire.SetLen {
			t.Fatal("a checksum is told from less than a set")
		}
	})
}

// FuzzLyraResync changes, drops or adds one byte of a stream of similar blocks.
// No block may be invented, and few lost.
func FuzzLyraResync(f *testing.F) {
	for how := range uint8(9) {
		f.Add(how, uint64(how), uint32(how)*5000, uint16(140+how), byte(how/3))
	}
	// A window that starts 3 bytes early reads as counter 7, and passes the checksum.
	f.Add(byte('0'), uint64(242), uint32(0), uint16(94), byte('#'))
	// A byte added to the last counter leaves it near, and the checksum passes.
	f.Add(byte(0x98), uint64(1), uint32(4761), uint16(436), byte('2'))
	f.Fuzz(func(t *testing.T, how uint8, seed uint64, first uint32, place uint16, value byte) {
		c := lyrawire.Config{Checksum: lyrawire.Checksum(how / 3 % 3)}
		blocks, wire := lyraSeries(c, seed, first, 16)
		switch at := int(place) % len(wire); how % 3 {
		case 0:
			wire[at] = value
		case 1:
			wire = slices.Delete(wire, at, at+1)
		case 2:
			wire = slices.Insert(wire, at, value)
			if next := (first + 16) & lyrawire.MaxCounter; at > 15*lyrawire.BlockLen && wire[len(wire)-1] == byte(next>>12) {
				t.Skip("this is also a good stream that is cut off one byte into a further block")
			}
		}
		good, last := 0, -1
		var at time.Duration
		for v, err := range lyrawire.NewScanner(bytes.NewReader(wire), c).All {
			if err != nil {
				continue
			}
			i := slices.Index(blocks, v.Block)
			if i <= last {
				t.Fatalf("invented %+v", v)
			}
			if good > 0 && !v.Reset && (int(v.Missing) != i-last-1 || v.Time-at != time.Duration(i-last)*10*time.Millisecond) {
				t.Fatalf("block %d after %d is placed as %+v", i, last, v)
			}
			good, last, at = good+1, i, v.Time
		}
		if good < len(blocks)-2 {
			t.Fatalf("only %d blocks", good)
		}
	})
}

// FuzzLyraLayout checks that in a layout that is accepted, every command comes
// back from its word, and no command sets another's value by accident.
func FuzzLyraLayout(f *testing.F) {
	example, err := os.ReadFile(testkit.Path(f, "testdata/lyra-example-layout.txt"))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(example, uint64(0))
	f.Add([]byte("lyra-layout 1\nhk-power on=1 1:0=1\nhk-power on=0 1:0=2\nselect-hk group=1 input=8 2=1\nloop-hk 2=0"), uint64(7))
	f.Add([]byte("lyra-layout 1\nhk-power on=1 1:0=1\nhk-power on=0 1:0=2\nvisible-leds on=1 2:1=3"), uint64(7))
	f.Fuzz(func(t *testing.T, text []byte, base uint64) {
		l, err := lyrawire.ReadLayout(bytes.NewReader(text))
		testkit.Classed(t, err)
		if _, again := lyrawire.ReadLayout(iotest.OneByteReader(bytes.NewReader(text))); fmt.Sprint(err) != fmt.Sprint(again) {
			t.Fatalf("whole: %v; by bytes: %v", err, again)
		}
		for c := range lyrawire.Commands {
			w, err := l.Apply(lyrawire.Word(base)&lyrawire.MaxWord, c)
			if err != nil {
				continue
			}
			held := slices.Collect(l.Commands(w))
			opposite := c
			opposite.On = !c.On
			if w > lyrawire.MaxWord || !slices.Contains(held, c) || slices.Contains(held, opposite) {
				t.Fatalf("%v gives %#x, which holds %v", c, w, held)
			}
			zeros, _ := l.Apply(0, c)
			ones, _ := l.Apply(lyrawire.MaxWord, c)
			for other := range l.Commands(zeros) {
				if other != c && slices.Contains(slices.Collect(l.Commands(ones)), other) {
					t.Fatalf("%v always sends %v too", c, other)
				}
			}
		}
	})
}
