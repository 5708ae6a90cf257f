package lyrawire

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
)

func scanWords(t *testing.T, c Config, l Layout, data []byte) []testkit.Item {
	return testkit.Scan(t, NewWordScanner(nil, c, l), data, func(w Word) (int, string) { return WordLen, fmt.Sprint(uint64(w)) })
}

// likeWords returns words that begin alike and are mostly zeros, which is the
// hardest case for a checksum, and a layout that has them.
func likeWords(t testing.TB, c Config, rng *rand.Rand, n int) (data []byte, l Layout) {
	var patterns []Pattern
	for cmd := range Commands {
		patterns = append(patterns, Pattern{cmd, MaxWord, Word(cmd.Op)<<40 | Word(len(patterns))})
	}
	l, err := NewLayout(patterns)
	if err != nil {
		t.Fatal(err)
	}
	for at := 0; len(data) < n*WordLen; at += rng.IntN(9) {
		data, _ = c.AppendWord(data, patterns[at%len(patterns)].Bits)
	}
	return data, l
}

func TestWordScannerDamage(t *testing.T) {
	for k := range NegSum + 1 {
		c, rng := Config{Checksum: k}, rand.New(rand.NewPCG(1, uint64(k)))
		data, l := likeWords(t, c, rng, 30)
		for at := range len(data) {
			changed := slices.Clone(data)
			changed[at] ^= 0x10
			for name, damaged := range map[string][]byte{
				"changed": changed, "lost": slices.Delete(slices.Clone(data), at, at+1), "added": slices.Insert(slices.Clone(data), at, 0x5a),
			} {
				known, strange, faults := 0, 0, 0
				for w, err := range NewWordScanner(bytes.NewReader(damaged), c, l).All {
					if err != nil {
						faults++
					} else if l.Unexplained(w) == 0 && w != 0 {
						known++
					} else {
						strange++
					}
				}
				if faults == 0 || strange > 1 || known < 28 || known > 30 || name == "changed" && known != 29 {
					t.Errorf("%v, byte %d %s: %d words and %d faults", k, at, name, known, faults)
				}
			}
		}
	}
}

func TestWordScannerEnds(t *testing.T) {
	data := testkit.Hex(t, "0123456789ab22 0123456789ab23 0123456789ab22")
	if items := scanWords(t, Config{}, Layout{}, data); len(items) != 3 || !errors.Is(items[1].Fault.Err, tmtc.ErrChecksum) {
		t.Errorf("a bad checksum: %+v", items)
	}
	if items := scanWords(t, Config{}, Layout{}, data[:10]); len(items) != 2 || !errors.Is(items[1].Fault.Err, tmtc.ErrShort) {
		t.Errorf("a cut word: %+v", items)
	}
	if items := scanWords(t, Config{Checksum: 9}, Layout{}, data); len(items) != 1 || !errors.Is(items[0].Fault.Err, tmtc.ErrConfig) {
		t.Errorf("a bad Config: %+v", items)
	}
}

func TestWordScannerAllocs(t *testing.T) {
	data, l := likeWords(t, Config{}, rand.New(rand.NewPCG(2, 2)), 40)
	data[30]++
	data = slices.Delete(data, 150, 153)
	s := NewWordScanner(nil, Config{}, l)
	testkit.NoAlloc(t, func() {
		s.ResetBytes(data[:len(data)-1])
		for range s.All {
		}
	})
}

func FuzzLyraWords(f *testing.F) {
	data, l := likeWords(f, Config{}, rand.New(rand.NewPCG(3, 3)), 14)
	f.Add(data, byte(0))
	f.Add(data[3:], byte(3))
	f.Fuzz(func(t *testing.T, data []byte, how byte) {
		c, layout := Config{Checksum: Checksum(how % 3)}, Layout{}
		if how&1 != 0 {
			layout = l
		}
		for _, it := range scanWords(t, c, layout, data) {
			var w Word
			if it.Fault.Err == nil && (c.UnmarshalWord(&w, data[it.Offset:][:WordLen]) != nil || fmt.Sprint(uint64(w)) != it.Value) {
				t.Fatalf("%+v is not in the input", it)
			}
		}
	})
}

func BenchmarkWordScanner(b *testing.B) {
	data, l := likeWords(b, Config{}, rand.New(rand.NewPCG(4, 4)), 1000)
	s := NewWordScanner(nil, Config{}, l)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		s.ResetBytes(data)
		for range s.All {
		}
	}
}

func ExampleWordScanner() {
	line := []byte{0x01, 0x23, 0x45, 0x67, 0x89, 0xab, 0x22, 0, 0, 0, 0, 0, 0x2a, 0x2b}
	for w, err := range NewWordScanner(bytes.NewReader(line), Config{}, Layout{}).All {
		fmt.Printf("%012x %v\n", uint64(w), err)
	}
	// Output:
	// 0123456789ab <nil>
	// 00000000002a lyrawire: telecommand checksum does not match
}
