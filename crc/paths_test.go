package crc

import (
	"fmt"
	"testing"
)

// A path is one way to compute the CRC.
type path struct {
	name    string
	update  func(uint16, []byte) uint16
	least   int  // the shortest input that it takes
	missing bool // the processor cannot run it
}

var paths = []path{{name: "chosen", update: Update}, {name: "portable", update: updatePortable}, {name: "tables", update: updateTables}}

func eachPath(t *testing.T, test func(*testing.T, path)) {
	for _, p := range paths {
		t.Run(p.name, func(t *testing.T) {
			if p.missing {
				t.Skip("not on this processor")
			}
			test(t, p)
		})
	}
}

func TestEveryLengthAndAlignment(t *testing.T) {
	alignments := 64
	if testing.Short() {
		alignments = 16
	}
	data := noise(2048 + 64)
	eachPath(t, func(t *testing.T, p path) {
		for at := range alignments {
			start := Init - uint16(at*1039)
			want := start
			for n := 0; n <= 2048; n++ {
				if n >= p.least {
					if got := p.update(start, data[at:at+n]); got != want {
						t.Fatalf("%d bytes at %d: got %04x, want %04x", n, at, got, want)
					}
				}
				want = reference(want, data[at+n])
			}
		}
	})
}

func TestLongInput(t *testing.T) {
	data := noise(1<<17 + 123)
	want := reference(Init, data...)
	eachPath(t, func(t *testing.T, p path) {
		if got := p.update(Init, data); got != want {
			t.Errorf("got %04x, want %04x", got, want)
		}
	})
}

func BenchmarkPaths(b *testing.B) {
	for _, n := range []int{16, 64, 122, 256, 1115, 64 << 10} {
		data := noise(n)
		for _, p := range paths {
			if p.missing {
				continue
			}
			b.Run(fmt.Sprintf("%d/%s", n, p.name), func(b *testing.B) {
				b.SetBytes(int64(n))
				for b.Loop() {
					p.update(Init, data)
				}
			})
		}
	}
}

func BenchmarkSums(b *testing.B) {
	data := noise(122)
	run := func(name string, f func()) {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				f()
			}
		})
	}
	run("XOR", func() { XOR(data) })
	run("XOR32", func() { XOR32(data) })
	run("XORRotate", func() { XORRotate(0, data) })
	run("Sum16", func() { Sum16(data) })
	run("ISO", func() { ISO(data) })
}
