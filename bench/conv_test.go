//go:build libfec

package bench

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/bench/internal/viterbi"
	"github.com/tmtc/tmtc/ccsds/conv"
)

// BenchmarkViterbi decodes 100,800 bits from soft symbols in memory. libfec is
// told the alignment and given its symbols depunctured. tmtc works both out
// afresh for each block, scales the symbols and counts their errors.
func BenchmarkViterbi(b *testing.B) {
	const n = 12600
	for _, link := range []struct {
		rate conv.Rate
		ebn0 float64
	}{{conv.Rate1of2, 5}, {conv.Rate7of8, 7}} {
		block := viterbi.NewBlock(rand.New(rand.NewPCG(1, 2)), link.rate, n, link.ebn0)
		run := func(b *testing.B, decode func() []byte) {
			b.SetBytes(n)
			var got []byte
			for b.Loop() {
				got = decode()
			}
			if !bytes.Equal(got, block.Data) {
				b.Fatal("wrong bits")
			}
		}
		b.Run(strings.Replace(link.rate.String(), "/", "of", 1), func(b *testing.B) {
			b.Run("tmtc", func(b *testing.B) {
				d, err := conv.NewDecoder(conv.Config{Variant: conv.CCSDSUninverted, Rate: link.rate})
				if err != nil {
					b.Fatal(err)
				}
				out := make([]byte, 0, d.MaxLen(len(block.Symbols)))
				run(b, func() []byte {
					bits, _ := d.Flush(d.Append(out, block.Symbols))
					return bits
				})
			})
			b.Run("libfec", func(b *testing.B) {
				l := viterbi.NewLibfec(n)
				defer l.Close()
				run(b, func() []byte { return l.Decode(block) })
			})
		})
	}
}
