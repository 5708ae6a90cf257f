//go:build libfec

package bench

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/bench/internal/reedsolomon"
	"github.com/tmtc/tmtc/ccsds/coding"
)

const (
	rsDepth    = 5
	rsBlocks   = 16
	rsBlockLen = rsDepth * reedsolomon.WordLen
)

// rsWords returns libfec's codewords end to end, as libfec takes them.
func rsWords(r *rand.Rand) []byte {
	words := linkRandom(r, rsBlocks*rsBlockLen)
	reedsolomon.Encode(words)
	return words
}

func rsInterleave(words []byte) []byte {
	blocks := make([]byte, 0, len(words))
	for group := range slices.Chunk(words, rsBlockLen) {
		for i := range group {
			blocks = append(blocks, group[i%rsDepth*reedsolomon.WordLen+i/rsDepth])
		}
	}
	return blocks
}

// BenchmarkReedSolomon decodes 16 blocks of depth 5 from a fresh copy, with the
// same number of errors in each codeword. libfec gets its words already apart.
//
// Targets: 120 times libfec's speed on clean blocks, 25 times with 2 errors, and
// 20 times with 8 and 16. With AVX2 alone, 50 times when clean and 8 otherwise.
func BenchmarkReedSolomon(b *testing.B) {
	for _, wrong := range []int{0, 2, 8, 16} {
		r := rand.New(rand.NewPCG(1, 2))
		sent := rsWords(r)
		words := slices.Clone(sent)
		for word := range slices.Chunk(words, reedsolomon.WordLen) {
			for _, i := range r.Perm(len(word))[:wrong] {
				word[i] ^= byte(1 + r.IntN(255))
			}
		}
		run := func(b *testing.B, received, want []byte, correct func([]byte) int) {
			b.SetBytes(int64(len(received)))
			buf := make([]byte, len(received))
			for b.Loop() {
				copy(buf, received)
				if n := correct(buf); n != wrong*rsDepth*rsBlocks {
					b.Fatalf("corrected %d bytes", n)
				}
			}
			if !bytes.Equal(buf, want) {
				b.Fatal("not what was sent")
			}
		}
		b.Run(fmt.Sprintf("%d-errors/tmtc", wrong), func(b *testing.B) {
			run(b, rsInterleave(words), rsInterleave(sent), func(blocks []byte) (sum int) {
				for block := range slices.Chunk(blocks, rsBlockLen) {
					n, err := coding.Correct(block, rsDepth)
					if err != nil {
						b.Fatal(err)
					}
					sum += n
				}
				return sum
			})
		})
		b.Run(fmt.Sprintf("%d-errors/libfec", wrong), func(b *testing.B) { run(b, words, sent, reedsolomon.Correct) })
	}
}

func BenchmarkReedSolomonEncode(b *testing.B) {
	words := rsWords(rand.New(rand.NewPCG(1, 2)))
	blocks := rsInterleave(words)
	b.Run("tmtc", func(b *testing.B) {
		b.SetBytes(int64(len(blocks)))
		var out []byte
		for b.Loop() {
			out = out[:0]
			for block := range slices.Chunk(blocks, rsBlockLen) {
				out, _ = coding.AppendCodeblock(out, block[:rsDepth*coding.MaxDataLen], rsDepth)
			}
		}
		if !bytes.Equal(out, blocks) {
			b.Fatal("the parity is not libfec's")
		}
	})
	b.Run("libfec", func(b *testing.B) {
		b.SetBytes(int64(len(words)))
		for b.Loop() {
			reedsolomon.Encode(words)
		}
	})
}

func TestConventionalParityIsLibfecs(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, errors := range []int{8, 16} {
		code := coding.Code{Basis: coding.ConventionalBasis, Errors: errors}
		for n := 1; n+code.ParityLen() <= reedsolomon.WordLen; n++ {
			data := linkRandom(r, n)
			block, err := code.AppendCodeblock(nil, data, 1)
			if want := reedsolomon.ConventionalParity(data, code.ParityLen()); err != nil || !bytes.Equal(block[n:], want) {
				t.Fatalf("%+v, %d bytes: %x, %v; want the parity %x", code, n, block, err, want)
			}
		}
	}
}
