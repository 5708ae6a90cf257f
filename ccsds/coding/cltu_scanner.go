package coding

import (
	"bytes"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/stream"
)

// ErrIdle is what a [CLTUScanner] yields for an acquisition or idle sequence: bits
// that alternate, and so bytes of 55 or AA. It is no damage, but it is no CLTU either.
var ErrIdle = errs.New(tmtc.ErrSync, "coding: acquisition or idle sequence")

const (
	maxIdleRun = 4 << 10 // a longer one is yielded in parts
	maxCLTULen = len(cltuStart) + (MaxCLTUDataLen/bchDataLen+1)*bchBlockLen

	// plainTail is the tail of older missions, and what the idle sequence gives where there is none.
	plainTail = "\x55\x55\x55\x55\x55\x55\x55\x55"
)

// A CLTUScanner finds the CLTUs in a stream, among acquisition and idle bytes and
// noise, and decodes them. Package [stream] describes its input and its faults.
//
// The standard tail, eight bytes of 55 and [CLTUConfig.Tail] all end a CLTU. If it
// ends in any other way, the data of its good codeblocks comes beside the error,
// since a spacecraft would take that data too.
type CLTUScanner struct {
	stream.Input
	framer cltuFramer
}

// NewCLTUScanner returns a scanner that reads from r, or is fed if r is nil. If c
// fails [CLTUConfig.Check], all the input is one fault that says so.
func NewCLTUScanner(r io.Reader, c CLTUConfig) *CLTUScanner {
	s := new(CLTUScanner)
	s.framer = cltuFramer{CLTUConfig: c, invalid: c.Check(), in: (*scan.Buffer)(&s.Input), data: make([]byte, 0, MaxCLTUDataLen)}
	s.Reset(r)
	return s
}

// All yields each CLTU, or fault, in order. [ErrIdle] is among the faults.
func (s *CLTUScanner) All(yield func(CLTU, error) bool) {
	for f := &s.framer; ; {
		rec, ok, err := f.in.Next(f)
		var u CLTU
		if len(rec) > 0 && rec[0] == cltuStart[0] {
			u = f.last
		}
		if !ok || !yield(u, err) {
			return
		}
	}
}

type cltuFramer struct {
	CLTUConfig
	invalid error
	in      *scan.Buffer
	data    []byte
	last    CLTU
}

func (f *cltuFramer) Reset() {}

func isIdle(v byte) bool { return v == cltuFill || v == ^byte(cltuFill) }

func (f *cltuFramer) Cut(b []byte, end bool) scan.Cut {
	f.last = CLTU{}
	switch {
	case f.invalid != nil:
		return scan.Skip(len(b), f.invalid)
	case isIdle(b[0]) && !f.in.Lost():
		n := 1
		for n < min(len(b), maxIdleRun) && isIdle(b[n]) {
			n++
		}
		if n == len(b) && n < maxIdleRun && !end {
			return scan.Need(n+1, ErrIdle)
		}
		return scan.Reject(n, ErrIdle)
	case b[0] != cltuStart[0] || len(b) > 1 && b[1] != cltuStart[1]:
		return scan.Skip(1+indexOrLen(b[1:], cltuStart[0]), errCLTUStart)
	}
	u, n, err := f.readBlocks(f.data, b, true)
	switch {
	case err == errCLTUShort && !end:
		return scan.Need(n, err)
	case len(u.Data) == 0 && f.in.Lost():
		return scan.Skip(1, errCLTUStart) // noise has a start sequence now and then
	case err == errCLTUShort:
		n = len(b)
	case err == errBCH || err == errCLTULong:
		var known bool
		if n, known = f.rest(b, n-bchBlockLen); !known && !end {
			return scan.Need(len(b)+1, err)
		}
	}
	if f.last = u; err != nil {
		return scan.Reject(n, err)
	}
	return scan.Take(n)
}

func indexOrLen(b []byte, v byte) int {
	if i := bytes.IndexByte(b, v); i >= 0 {
		return i
	}
	return len(b)
}

// rest returns where a CLTU ends whose codeblock at b[at] has failed: after its
// tail, or at the next start sequence.
func (f *cltuFramer) rest(b []byte, at int) (n int, known bool) {
	for ; at < maxCLTULen; at += bchBlockLen {
		block := b[at:min(at+bchBlockLen+1, len(b))] // a start sequence may straddle its end
		switch i := bytes.Index(block, []byte(cltuStart)); {
		case len(block) >= bchBlockLen && f.isTail((*[bchBlockLen]byte)(block), true):
			return at + bchBlockLen, true
		case len(block) <= bchBlockLen && i < 0:
			return len(b), false
		case i >= 0:
			return at + i, len(block) >= bchBlockLen
		}
	}
	return at, true
}
