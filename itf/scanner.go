package itf

import (
	"bytes"
	"io"

	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/stream"
)

// A Scanner cuts a stream into frames, and finds the next one after noise or a
// false sync word. Package [stream] describes its input and its faults.
//
// A frame with a wrong checksum is yielded beside [ErrChecksum], since the
// packets in it may pass their own checks. But if a good frame starts inside it,
// it was cut short or was no frame, and the fault is [ErrCut].
//
// A good frame is yielded as soon as its last byte arrives, unless its data holds
// the start of another frame that runs past its end. An 8-bit checksum passes one
// cut frame in 256, so the scanner then waits to see which of the two is real.
type Scanner struct {
	stream.Input
	partial []byte
}

// NewScanner returns a scanner that reads from r, or is fed if r is nil.
func NewScanner(r io.Reader) *Scanner {
	s := new(Scanner)
	s.Reset(r)
	return s
}

// All yields each frame, or fault, in order.
func (s *Scanner) All(yield func(Frame, error) bool) {
	in := (*scan.Buffer)(&s.Input)
	for {
		rec, ok, err := in.Next(framer{})
		if !ok {
			return
		}
		f := Frame{rec}
		if s.partial = nil; err == ErrCut {
			f, s.partial = Frame{}, rec
		}
		if !yield(f, err) {
			return
		}
	}
}

// Partial returns the type and the start of the data of a frame just reported as
// [ErrCut], or 0 and nil. No checksum covers them, but they may hold a whole
// packet that has its own. They are valid until the loop moves on.
func (s *Scanner) Partial() (Type, []byte) {
	f := Frame{s.partial}
	return f.Type(), f.Data()
}

type framer struct{}

func (framer) Reset() {}

func (framer) Cut(b []byte, end bool) scan.Cut {
	_, n, err := Parse(b)
	switch err {
	case nil:
		switch found, need := overrun(b, n, end); {
		case need > 0:
			return scan.Need(need, ErrCut)
		case !found:
			return scan.Take(n)
		}
	case ErrChecksum:
	case ErrCut:
		if !end {
			return scan.Need(n, err)
		}
	case ErrType:
		return scan.Suspect(offType+1, err)
	case ErrTooLarge:
		return scan.Suspect(HeaderLen, err).With(int64(dataLen(b)), int64(Type(b[offType]).maxData()))
	default:
		if i := bytes.IndexByte(b[1:], syncWord[0]); i >= 0 {
			return scan.Skip(1+i, err)
		}
		return scan.Skip(len(b), err)
	}
	return doubt(b, n, end, err)
}

// overrun reports whether the good-looking frame in the first n bytes of b is
// cut: another good frame starts inside it and runs past its end, where no sync
// word stands. If b is too short to tell, need is the size that it takes.
func overrun(b []byte, n int, end bool) (found bool, need int) {
	for at := 1; ; at++ {
		i := bytes.IndexByte(b[at:n], syncWord[0])
		if at += i; i < 0 || at+len(syncWord) > n {
			return false, 0
		}
		if _, size, _ := Parse(b[at:n]); at+size <= n {
			continue
		}
		if len(b) < n+len(syncWord) && !end {
			return false, n + len(syncWord)
		}
		if bytes.HasPrefix(b[n:], []byte(syncWord)) {
			return false, 0
		}
		switch _, size, err := Parse(b[at:]); {
		case err == nil:
			return true, 0
		case err == ErrCut && !end:
			return false, at + size
		}
	}
}

// doubt makes the fault for a frame of n bytes that failed with err or is
// overrun. It ends where a good frame starts, if one does inside.
func doubt(b []byte, n int, end bool, err error) scan.Cut {
	held := min(n, len(b))
	for at := 1; at < held; at++ {
		if b[at] != syncWord[0] {
			continue
		}
		switch _, size, inner := Parse(b[at:]); {
		case inner == nil:
			return scan.Reject(at, ErrCut).With(int64(at), int64(n))
		case inner == ErrCut && !end:
			return scan.Need(at+size, inner)
		}
	}
	if err == ErrCut {
		return scan.Reject(held, err).With(int64(held), int64(n))
	}
	return scan.Reject(n, err).With(int64(b[offChecksum]), int64(crc.XOR(b[offLength:n])))
}

// Split is a [bufio.SplitFunc] whose tokens are whole frames. It stops at the
// first fault; a [Scanner] goes on.
func Split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	f, n, err := Parse(data)
	switch {
	case err == nil:
		return n, f.b, nil
	case err == ErrCut && (!atEOF || len(data) == 0):
		return 0, nil, nil
	}
	return 0, nil, err
}
