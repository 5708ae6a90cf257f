//go:build linux || darwin

package testkit

import (
	"syscall"
	"testing"
)

// GuardedPage returns a page of memory between two unmapped ones, so that code
// which reaches past either end crashes.
func GuardedPage(t testing.TB) []byte {
	t.Helper()
	size := syscall.Getpagesize()
	pages, err := syscall.Mmap(-1, 0, 3*size, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { syscall.Munmap(pages) })
	page := pages[size : 2*size : 2*size]
	if err := syscall.Mprotect(page, syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	return page
}
