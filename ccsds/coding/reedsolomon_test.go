package coding_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/rsref"
	"github.com/tmtc/tmtc/internal/testkit"
)

var depths = []int{1, 2, 3, 4, 5, 8}

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func random(r *rand.Rand, n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(r.Uint32())
	}
	return b
}

func codeblock(t testing.TB, data []byte, depth int) []byte {
	t.Helper()
	b, err := coding.AppendCodeblock(nil, data, depth)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// damage changes n bytes of the block's i'th codeword.
func damage(r *rand.Rand, block []byte, i, depth, n int) {
	for _, p := range r.Perm(len(block) / depth)[:n] {
		block[p*depth+i] ^= byte(1 + r.IntN(255))
	}
}

func TestParityMatchesReference(t *testing.T) {
	r := newRand()
	for k := 1; k <= coding.MaxDataLen; k++ {
		depth := depths[k%len(depths)]
		block := codeblock(t, random(r, k*depth), depth)
		for i := range depth {
			var word []byte
			for j := i; j < len(block); j += depth {
				word = append(word, block[j])
			}
			if want := rsref.Usual.Parity(word[:k]); !bytes.Equal(word[k:], want) {
				t.Fatalf("k %d, depth %d, codeword %d: parity %x, want %x", k, depth, i, word[k:], want)
			}
		}
	}
}

func TestCorrectsSixteen(t *testing.T) {
	r := newRand()
	for _, depth := range depths {
		for _, k := range []int{1, 7, 8, 100, 222, 223} {
			for n := range coding.MaxErrors + 1 {
				want := codeblock(t, random(r, k*depth), depth)
				block := slices.Clone(want)
				for i := range depth {
					damage(r, block, i, depth, n)
				}
				got, err := coding.Correct(block, depth)
				if got != n*depth || err != nil || !bytes.Equal(block, want) {
					t.Fatalf("depth %d, k %d, %d errors each: corrected %d, %v", depth, k, n, got, err)
				}
			}
		}
	}
}

func TestRefusesSeventeen(t *testing.T) {
	r := newRand()
	rounds := 3000
	if testing.Short() {
		rounds = 100
	}
	for round := range rounds {
		depth, k := depths[round%len(depths)], max(1, coding.MaxDataLen-round%2*r.IntN(223))
		block := codeblock(t, random(r, k*depth), depth)
		worst := r.IntN(depth)
		damage(r, block, worst, depth, 17)
		if depth > 1 {
			damage(r, block, (worst+1)%depth, depth, 3)
		}
		before := slices.Clone(block)
		if n, err := coding.Correct(block, depth); n != 0 || !errors.Is(err, tmtc.ErrChecksum) || !bytes.Equal(block, before) {
			t.Fatalf("depth %d, k %d: corrected %d, %v, unchanged %t", depth, k, n, err, bytes.Equal(block, before))
		}
	}
}

func TestCorrectMatchesReference(t *testing.T) {
	r := newRand()
	for n := range 10 * 24 {
		word := codeblock(t, random(r, 1+r.IntN(223)), 1)
		damage(r, word, 0, 1, n%24)
		ref := slices.Clone(word)
		got, err := coding.Correct(word, 1)
		if want, ok := rsref.Correct(ref); got != want || ok != (err == nil) || !bytes.Equal(word, ref) {
			t.Fatalf("%d errors: %d, %v; reference %d, %t", n%24, got, err, want, ok)
		}
	}
}

// A word with its first symbol cut off is one error from a full codeword, but
// that error lies in the virtual fill.
func TestRefusesErrorInVirtualFill(t *testing.T) {
	data := random(newRand(), 200)
	data[0] = 1
	if n, err := coding.Correct(codeblock(t, data, 1)[1:], 1); err == nil {
		t.Errorf("corrected %d", n)
	}
}

// The documented limit: 17 chosen errors can leave a word 16 from another codeword.
func TestSeventeenChosenErrorsMislead(t *testing.T) {
	data := make([]byte, coding.MaxDataLen)
	data[222] = 1
	other := codeblock(t, data, 1) // differs from the zero codeword in its last 33 bytes
	word := make([]byte, 255)
	copy(word[222:], other[222:222+17])
	if n, err := coding.Correct(word, 1); n != 16 || err != nil || !bytes.Equal(word, other) {
		t.Errorf("corrected %d, %v", n, err)
	}
}

func TestCodeSizes(t *testing.T) {
	for _, c := range []struct {
		n, depth int
		want     error
	}{
		{10, 0, tmtc.ErrConfig}, {12, 6, tmtc.ErrConfig}, {9, 9, tmtc.ErrConfig},
		{0, 1, tmtc.ErrLength}, {224, 1, tmtc.ErrLength}, {7, 2, tmtc.ErrLength},
	} {
		if b, err := coding.AppendCodeblock(nil, make([]byte, c.n), c.depth); b != nil || !errors.Is(err, c.want) {
			t.Errorf("AppendCodeblock of %d at depth %d: %v", c.n, c.depth, err)
		}
		if _, err := coding.Correct(make([]byte, c.n+32*c.depth), c.depth); !errors.Is(err, c.want) {
			t.Errorf("Correct of %d at depth %d: %v", c.n, c.depth, err)
		}
	}
}

// Another program coded these CADUs, and each has as many errors as its code can correct.
func TestOtherCodesFromOutside(t *testing.T) {
	const frameLen = 197
	for name, wrong := range map[string]int{"conventional-rs.bin": 16, "rs-255-239.bin": 8} {
		code := coding.Code{Basis: coding.ConventionalBasis, Errors: wrong}
		for cadu := range slices.Chunk(testkit.Shared(t, "awkward/"+name), coding.MarkerLen+frameLen+code.ParityLen()) {
			block := cadu[coding.MarkerLen:]
			if n, err := code.Correct(block, 1); n != wrong || err != nil || crc.CCITT(block[:frameLen]) != 0 {
				t.Fatalf("%s: corrected %d, %v, to %x", name, n, err, block)
			}
			if again, err := code.AppendCodeblock(nil, block[:frameLen], 1); err != nil || !bytes.Equal(again, block) {
				t.Fatalf("%s: coded as %x, %v", name, again, err)
			}
		}
	}
}

func TestCodeSettings(t *testing.T) {
	for _, c := range []struct {
		code coding.Code
		n    int
		want error
	}{
		{coding.Code{Errors: 8}, 239, nil}, {coding.Code{Errors: 8}, 240, tmtc.ErrLength},
		{coding.Code{Errors: 16}, 223, nil}, {coding.Code{Errors: 16}, 224, tmtc.ErrLength},
		{coding.Code{Errors: 4}, 10, tmtc.ErrConfig}, {coding.Code{Errors: -8}, 10, tmtc.ErrConfig},
		{coding.Code{Basis: 2}, 10, tmtc.ErrConfig},
	} {
		data, block := make([]byte, c.n), make([]byte, c.n+c.code.ParityLen())
		testkit.NoAlloc(t, func() {
			if _, err := c.code.AppendCodeblock(block[:0], data, 1); !errors.Is(err, c.want) {
				t.Errorf("%+v: AppendCodeblock of %d: %v", c.code, c.n, err)
			}
			if _, err := c.code.Correct(block, 1); !errors.Is(err, c.want) {
				t.Errorf("%+v: Correct of %d: %v", c.code, c.n, err)
			}
		})
	}
}
