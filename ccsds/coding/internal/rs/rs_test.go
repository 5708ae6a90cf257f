package rs

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/tmtc/tmtc/internal/rsref"
	"github.com/tmtc/tmtc/internal/testkit"
)

var (
	paths  = map[string]path{"portable": portable}
	depths = []int{1, 2, 3, 4, 5, 8}
	refs   = []rsref.Code{{Roots: 32}, {Roots: 16}, {Roots: 32, Conventional: true}, {Roots: 16, Conventional: true}}
)

// forced holds each code on each path that the processor has. A processor that
// has a path has those before it too.
var forced = sync.OnceValue(func() map[rsref.Code]map[string]*Code {
	codes := map[rsref.Code]map[string]*Code{}
	for _, ref := range refs {
		codes[ref] = map[string]*Code{}
		for name, p := range paths {
			if p <= bestPath() {
				codes[ref][name] = new(Code)
				codes[ref][name].build(ref.Roots, !ref.Conventional, p)
			}
		}
	}
	return codes
})

// TestPaths shows, with -v, which paths the other tests cover on this processor.
func TestPaths(t *testing.T) {
	for _, name := range slices.Sorted(maps.Keys(paths)) {
		t.Run(name, func(t *testing.T) {
			c := forced()[rsref.Usual][name]
			if c == nil {
				t.Skip("not on this processor")
			}
			block := codeblock(rsref.Usual, random(newRand(), 200*5), 5)
			testkit.NoAlloc(t, func() {
				c.Encode(block, 5)
				block[7]++
				if n, ok := c.Correct(block, 5); n != 1 || !ok {
					t.Errorf("corrected %d, %t", n, ok)
				}
				if _, ok := c.Correct(block[:500], 5); ok {
					t.Error("took half a block")
				}
			})
		})
	}
	for _, ref := range refs {
		if c := Get(ref.Roots, !ref.Conventional); c.path != bestPath() || c.parity != ref.Roots || (c.one() == 1) != ref.Conventional {
			t.Errorf("%+v: got %d check symbols on path %d", ref, c.parity, c.path)
		}
	}
}

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func random(r *rand.Rand, n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(r.Uint32())
	}
	return b
}

// eachWord replaces each of a block's interleaved words with what f makes of it.
func eachWord(block []byte, depth int, f func(word []byte)) {
	word := make([]byte, len(block)/depth)
	for i := range depth {
		for j := range word {
			word[j] = block[j*depth+i]
		}
		f(word)
		for j, v := range word {
			block[j*depth+i] = v
		}
	}
}

func codeblock(ref rsref.Code, data []byte, depth int) []byte {
	block, n := append(slices.Clone(data), make([]byte, ref.Roots*depth)...), len(data)/depth
	eachWord(block, depth, func(word []byte) { copy(word[n:], ref.Parity(word[:n])) })
	return block
}

// damaged returns a copy of the block with wrong() errors in each codeword.
func damaged(r *rand.Rand, block []byte, depth int, wrong func() int) []byte {
	block = slices.Clone(block)
	eachWord(block, depth, func(word []byte) {
		for _, p := range r.Perm(len(word))[:min(wrong(), len(word))] {
			word[p] ^= byte(1 + r.IntN(255))
		}
	})
	return block
}

// checkEncode has every path encode the block's data, working in buf.
func checkEncode(t *testing.T, ref rsref.Code, buf, block []byte, depth int) {
	t.Helper()
	for name, c := range forced()[ref] {
		for i := copy(buf, block[:len(block)-ref.Roots*depth]); i < len(buf); i++ {
			buf[i] = 0xA5
		}
		if c.Encode(buf, depth); !bytes.Equal(buf, block) {
			t.Fatalf("%s, %+v, depth %d: encoded\n%x, want\n%x", name, ref, depth, buf, block)
		}
	}
}

// checkCorrect has every path decode the block as the reference does, working in
// buf. It returns the outcome.
func checkCorrect(t *testing.T, ref rsref.Code, buf, block []byte, depth int) (want []byte, wantOK bool) {
	t.Helper()
	want, wantOK = slices.Clone(block), true
	wantN := 0
	eachWord(want, depth, func(word []byte) {
		n, ok := ref.Correct(word)
		wantN, wantOK = wantN+n, wantOK && ok
	})
	if !wantOK {
		want, wantN = block, 0
	}
	for name, c := range forced()[ref] {
		copy(buf, block)
		if n, ok := c.Correct(buf, depth); n != wantN || ok != wantOK || !bytes.Equal(buf, want) {
			t.Fatalf("%s, %+v, depth %d: corrected %d, %t; want %d, %t, in\n%x", name, ref, depth, n, ok, wantN, wantOK, block)
		}
	}
	return want, wantOK
}

// eachSize calls f with a clean block of every code, depth and length. With
// -short it takes the extreme lengths and a sample of the rest.
func eachSize(r *rand.Rand, f func(ref rsref.Code, block []byte, depth int)) {
	for _, ref := range refs {
		most := order - ref.Roots
		for k := 1; k <= most; k++ {
			for _, depth := range depths {
				if !testing.Short() || k == 1 || k >= most-1 || r.IntN(40) == 0 {
					f(ref, codeblock(ref, random(r, k*depth), depth), depth)
				}
			}
		}
	}
}

func TestEveryErrorCount(t *testing.T) {
	r := newRand()
	for _, ref := range refs {
		for wrong := range ref.Roots + 2 {
			for _, depth := range depths {
				if testing.Short() && depth != depths[wrong%len(depths)] {
					continue
				}
				for _, k := range []int{order - ref.Roots, 1 + r.IntN(200)} {
					sent := codeblock(ref, random(r, k*depth), depth)
					block := damaged(r, sent, depth, func() int { return wrong })
					got, _ := checkCorrect(t, ref, slices.Clone(block), block, depth)
					if wrong <= ref.Roots/2 && !bytes.Equal(got, sent) {
						t.Fatalf("%+v: the reference does not correct %d errors", ref, wrong)
					}
				}
			}
		}
	}
}

// One error must be found at each place. In the virtual fill it must be refused.
func TestEveryPlace(t *testing.T) {
	for _, ref := range refs {
		for p := range order {
			word := make([]byte, order)
			word[p] = byte(1 + p)
			checkCorrect(t, ref, make([]byte, order), word, 1)
			if p < order-ref.Roots-1 {
				cut := codeblock(ref, word[p:order-ref.Roots], 1)[1:]
				if _, ok := checkCorrect(t, ref, slices.Clone(cut), cut, 1); ok {
					t.Fatalf("%+v: the reference corrects the fill at %d", ref, p)
				}
			}
		}
	}
}

// Random errors seldom make a syndrome zero. A multiple of some of the
// generator's factors has a run of zeros, and a few errors added to it look like
// no more than those until the run ends. No path may stop short there.
func TestRunsOfZeroSyndromes(t *testing.T) {
	r := newRand()
	for _, ref := range refs {
		c := forced()[ref]["portable"]
		for n := 1; n < ref.Roots; n++ {
			for _, first := range []int{0, 1, ref.Roots - n} {
				for _, wrong := range []int{0, 1, n / 2} {
					word, factors := make([]byte, order), c.withRoots(c.firstRoot()+first, n)
					copy(word[r.IntN(order-n):], factors[:n+1])
					word = damaged(r, word, 1, func() int { return wrong })
					checkCorrect(t, ref, make([]byte, order), word, 1)
				}
			}
		}
	}
}

// edits holds a place of two bytes and a mask for each error. Cutting symbols off
// the front puts errors in the virtual fill.
func FuzzPaths(f *testing.F) {
	var edits []byte
	for i := range 48 {
		f.Add(uint8(i), uint8(i%5/4), bytes.Repeat([]byte{byte(i), 7, 0}, 1+i*i/3), edits)
		edits = append(slices.Clone(edits), 0, byte(5*i), byte(1+i))
	}
	f.Fuzz(func(t *testing.T, kind, cut uint8, data, edits []byte) {
		ref, depth := refs[kind%4], depths[int(kind/4)%len(depths)]
		k := min(len(data)/depth, order-ref.Roots)
		if k == 0 {
			return
		}
		block := codeblock(ref, data[:k*depth], depth)
		checkEncode(t, ref, slices.Clone(block), block, depth)
		block = block[int(cut)%k*depth:]
		for ; len(edits) >= 3; edits = edits[3:] {
			block[int(binary.BigEndian.Uint16(edits))%len(block)] ^= edits[2]
		}
		checkCorrect(t, ref, slices.Clone(block), block, depth)
	})
}

func BenchmarkPaths(b *testing.B) {
	for _, size := range [][2]int{{223, 5}, {200, 5}, {223, 1}, {32, 1}} {
		r, depth := newRand(), size[1]
		sent := codeblock(rsref.Usual, random(r, size[0]*depth), depth)
		buf := slices.Clone(sent)
		for _, name := range slices.Sorted(maps.Keys(forced()[rsref.Usual])) {
			c := forced()[rsref.Usual][name]
			b.Run(fmt.Sprintf("%dx%d/encode/%s", size[0], depth, name), func(b *testing.B) {
				for b.Loop() {
					c.Encode(buf, depth)
				}
			})
			for _, wrong := range []int{0, 2, 8, 16} {
				var blocks [64][]byte
				for i := range blocks {
					blocks[i] = damaged(r, sent, depth, func() int { return wrong })
				}
				b.Run(fmt.Sprintf("%dx%d/%d/%s", size[0], depth, wrong, name), func(b *testing.B) {
					for i := 0; b.Loop(); i++ {
						copy(buf, blocks[i%len(blocks)])
						c.Correct(buf, depth)
					}
				})
			}
		}
	}
}
