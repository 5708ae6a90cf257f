package bench

import (
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/tmtc/tmtc/mil1553"
	"github.com/tmtc/tmtc/mil1553/ch10"
)

// BenchmarkCh10Scan checks every packet of a recording that is all 1553, the
// dearest kind, and visits every message. Target: 4 times crc32's time.
func BenchmarkCh10Scan(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	var file []byte
	for len(file) < 1<<20 {
		var messages []byte
		for range 40 {
			c := mil1553.Command{Address: 5, Subaddress: 1, Count: uint8(1 + rng.IntN(mil1553.MaxWords))}
			words, _ := mil1553.Append(nil, mil1553.Header{Command: c}, make([]uint16, c.Count))
			messages, _ = ch10.AppendMessage(messages, ch10.MessageHeader{}, words)
		}
		file, _ = ch10.Append1553(file, ch10.Header{Checksum: ch10.Sum32}, ch10.TagStart, messages)
	}
	ch10Compare(b, file)
}

// BenchmarkCh10Recording is the same on a real recording of mixed data types.
func BenchmarkCh10Recording(b *testing.B) {
	file, err := os.ReadFile(filepath.Join(os.Getenv("TMTC_SHARED"), "captures", "mil1553", "pcm.c10"))
	if err != nil {
		b.Skip("needs TMTC_SHARED")
	}
	ch10Compare(b, file)
}

func ch10Compare(b *testing.B, file []byte) {
	b.Run("tmtc", func(b *testing.B) {
		s := ch10.NewScanner(nil, ch10.Config{})
		b.SetBytes(int64(len(file)))
		for b.Loop() {
			if ch10Visit(s, file) <= 0 {
				b.Fatal("no messages, or ", s.Fault())
			}
		}
	})
	b.Run("crc32", func(b *testing.B) {
		b.SetBytes(int64(len(file)))
		for b.Loop() {
			crc32.ChecksumIEEE(file)
		}
	})
}

func ch10Visit(s *ch10.Scanner, file []byte) (size int) {
	s.ResetBytes(file)
	for p, err := range s.All {
		if err != nil {
			return -1
		}
		for m := range p.Messages() {
			size += len(m.Data())
		}
	}
	return size
}
