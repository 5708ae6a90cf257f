//go:build linux || darwin

package rs

import (
	"testing"

	"github.com/tmtc/tmtc/internal/rsref"
	"github.com/tmtc/tmtc/internal/testkit"
)

// TestEverySize works against either edge of an unmapped page, and so crashes if
// a path touches a byte outside its block.
func TestEverySize(t *testing.T) {
	page, r := testkit.GuardedPage(t), newRand()
	eachSize(r, func(ref rsref.Code, block []byte, depth int) {
		start, end := page[:len(block)], page[len(page)-len(block):]
		checkEncode(t, ref, start, block, depth)
		checkEncode(t, ref, end, block, depth)
		checkCorrect(t, ref, start, block, depth)
		checkCorrect(t, ref, end, damaged(r, block, depth, func() int { return r.IntN(ref.Roots/2 + 1) }), depth)
	})
}
