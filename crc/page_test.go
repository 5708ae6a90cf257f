//go:build linux || darwin

package crc

import (
	"syscall"
	"testing"
)

// TestEdgeOfUnmappedPage crashes if a path reads a byte outside its input.
func TestEdgeOfUnmappedPage(t *testing.T) {
	size := syscall.Getpagesize()
	pages, err := syscall.Mmap(-1, 0, 3*size, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	defer syscall.Munmap(pages)
	page := pages[size : 2*size]
	if err := syscall.Mprotect(page, syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	data := noise(2048)
	eachPath(t, func(t *testing.T, p path) {
		want := reference(Init, data[:p.least]...)
		for n := p.least; ; n++ {
			for _, b := range [][]byte{page[:n], page[size-n:]} {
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
