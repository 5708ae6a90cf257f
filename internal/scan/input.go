package scan

import (
	"errors"
	"io"
)

const (
	cacheLine     = 64 // the kernel copies faster when reads start and end on one
	minStore      = 4 << 10
	minRead       = 160 << 10 // few system calls, yet within the cache
	maxEmptyReads = 100
)

var errBadRead = errors.New("stream: reader returned an impossible count")

// Reset starts a new stream, read from r, or fed if r is nil.
func (b *Buffer) Reset(r io.Reader) { *b = Buffer{r: r, store: b.store} }

// ResetBytes starts a new stream that is all of p, with no copy.
func (b *Buffer) ResetBytes(p []byte) {
	*b = Buffer{data: p, borrowed: true, end: true, store: b.store}
}

// Feed copies p to the end of the stream.
func (b *Buffer) Feed(p []byte) {
	b.makeRoom(len(p))
	b.data = append(b.data, p...)
	b.end = false
}

// End marks the end of the stream.
func (b *Buffer) End() { b.end = true }

// makeRoom leaves the unread bytes in the store with n free bytes behind them.
func (b *Buffer) makeRoom(n int) {
	if !b.borrowed && cap(b.data)-len(b.data) >= n {
		return
	}
	// Leaving as much free as is moved keeps the moving linear in the input.
	unread := b.data[b.at:]
	pad := -len(unread) & (cacheLine - 1)
	if size := pad + 2*len(unread) + n; cap(b.store) < size {
		b.store = make([]byte, 0, max(minStore, size+size/2)&^(cacheLine-1)+cacheLine)
	}
	b.base += int64(b.at - pad)
	b.data, b.at, b.borrowed = append(b.store[:pad], unread...), pad, false
}

// read reads once, so that a live stream's records come out as they arrive.
func (b *Buffer) read() {
	b.makeRoom(minRead)
	free := b.data[len(b.data):cap(b.data)]
	for range maxEmptyReads {
		n, err := b.r.Read(free)
		if n < 0 || n > len(free) {
			n, err = 0, errBadRead
		}
		b.data = b.data[:len(b.data)+n]
		if err != nil {
			b.stop(err)
		}
		if n > 0 || err != nil {
			return
		}
	}
	b.stop(io.ErrNoProgress)
}

func (b *Buffer) stop(err error) {
	b.end = true
	if err != io.EOF {
		b.err = err
	}
}
