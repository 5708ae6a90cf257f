//go:build linux || darwin

package crc

import (
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
)

// TestEdgeOfUnmappedPage crashes if a path reads a byte outside its input.
func TestEdgeOfUnmappedPage(t *testing.T) {
	page := testkit.GuardedPage(t)
	data := noise(2048)
	eachPath(t, func(t *testing.T, p path) {
		want := reference(Init, data[:p.least]...)
		for n := p.least; ; n++ {
			for _, b := range [][]byte{page[:n], page[len(page)-n:]} {
				copy(b, data)
				if got := p.update(Init, b); got != want {
					t.Fatalf("%d bytes: got %04x, want %04x", n, got, want)
				}
			}
			if n == len(data) {
				break
			}
			want = reference(want, data[n])
		}
	})
}
