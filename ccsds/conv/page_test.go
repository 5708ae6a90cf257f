//go:build linux || darwin

package conv

import (
	"bytes"
	"slices"
	"testing"
	"unsafe"

	"github.com/tmtc/tmtc/internal/testkit"
)

// atEdge returns a zero T at the start or the end of a page between two unmapped ones.
func atEdge[T any](t *testing.T, end bool) *T {
	page := testkit.GuardedPage(t)
	if end {
		var v T
		page = page[len(page)-int(unsafe.Sizeof(v)):]
	}
	return (*T)(unsafe.Pointer(&page[0]))
}

// TestEdgeOfUnmappedPage crashes if a path reaches outside what it is given.
func TestEdgeOfUnmappedPage(t *testing.T) {
	eachPath(t, func(t *testing.T, p path) {
		ch := newChannel(4)
		for _, end := range []bool{false, true} {
			src := atEdge[floats](t, end)
			copy(src[:], ch.data(len(src)))
			checkScaling(t, p, atEdge[raw](t, end), src)
			scaled := atEdge[[segmentLen]int8](t, end)
			p.scale(scaled, (*raw)(src[:]), 0, 256)

			symbols := atEdge[[len(segment{}.symbols)]int8](t, end)
			copy(symbols[lead:], scaled[:])
			branches, s := atEdge[[maxSteps]branch](t, end), atEdge[spreader](t, end)
			for _, c := range codes {
				*s = newSpreader(c.code())
				p.spread(branches, atEdge[marks](t, end), symbols[lead:], s)
			}

			const groups = 8
			last := atEdge[[groups * groupSteps]branch](t, end)
			copy(last[:], branches[:])
			gain, best := p.forward(atEdge[scores](t, end), atEdge[[groups]origins](t, end)[:], last[:])
			if g, b := forwardPortable(new(scores), make([]origins, groups), last[:]); gain != g || best != b {
				t.Errorf("gain %d in state %d, want %d in %d", gain, best, g, b)
			}
		}
	})
}

func TestInputAtEdgeOfUnmappedPage(t *testing.T) {
	page := testkit.GuardedPage(t)
	copy(page, newChannel(5).data(len(page)))
	eachPath(t, func(t *testing.T, p path) {
		for f := range Bits + 1 {
			c, size := Config{Symbols: f}, f.size(segmentLen)
			for _, n := range []int{4, size - 4, size, size + 4} {
				for _, in := range [][]byte{page[:n], page[len(page)-n:]} {
					want, _ := decodeOn(t, portable, c, slices.Clone(in))
					if got, _ := decodeOn(t, p, c, in); !bytes.Equal(got, want) {
						t.Errorf("%d bytes of %v: got %x, want %x", n, f, got, want)
					}
				}
			}
		}
	})
}
