package scan

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

var (
	errCut   = errors.New("cut")
	errNoise = errors.New("noise")
	errBad   = errors.New("bad")
	errBang  = errors.New("bang")
)

// brackets frames records such as "<ab>". A "!" is a bad record.
type brackets struct{ calls int }

func (f *brackets) Reset() { f.calls = 0 }

func (f *brackets) Cut(b []byte, _ bool) Cut {
	f.calls++
	switch {
	case b[0] == '!':
		return Reject(1, errBang)
	case b[0] != '<':
		return Skip(1, errNoise)
	case len(b) < 4:
		return Need(4, errCut)
	case b[3] != '>':
		return Suspect(4, errBad)
	}
	return Take(4)
}

func drain(b *Buffer, f Framer) string {
	var items []string
	for {
		rec, ok, err := b.Next(f)
		if !ok {
			return strings.Join(items, " ")
		}
		if err != nil {
			items = append(items, fmt.Sprintf("%v@%d+%d%s", err, b.Offset(), b.Fault().Len, rec))
		} else {
			items = append(items, string(rec))
		}
	}
}

func TestFaults(t *testing.T) {
	for in, want := range map[string]string{
		"":             "",
		"<ab><cd>":     "<ab> <cd>",
		"xyz<ab>zz":    "noise@0+3 <ab> noise@7+2",
		"<<ab>":        "bad@0+1 <ab>",
		"<<<x..<ab>":   "bad@0+6 <ab>",
		"<abx<cdx<ef>": "bad@0+4 bad@4+4 <ef>",
		"x!!<ab><c":    "noise@0+1 bang@1+1! bang@2+1! <ab> cut@7+2<c",
	} {
		var b Buffer
		b.ResetBytes([]byte(in))
		if got := drain(&b, new(brackets)); got != want {
			t.Errorf("%q in place: %s, want %s", in, got, want)
		}
		b.Reset(iotest.DataErrReader(iotest.OneByteReader(strings.NewReader(in))))
		if got := drain(&b, new(brackets)); got != want {
			t.Errorf("%q byte by byte: %s, want %s", in, got, want)
		}
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(b []byte) (int, error) { return f(b) }

func TestReadErrorComesLastAndOnce(t *testing.T) {
	broken := errors.New("broken")
	for want, r := range map[error]io.Reader{
		broken:           iotest.ErrReader(broken),
		io.ErrNoProgress: readerFunc(func([]byte) (int, error) { return 0, nil }),
		errBadRead:       readerFunc(func([]byte) (int, error) { return -1, nil }),
	} {
		var b Buffer
		b.Reset(io.MultiReader(strings.NewReader("<ab><"), readerFunc(r.Read)))
		if want == errBadRead {
			b.Reset(r)
			b.Feed([]byte("<ab><"))
		}
		f := new(brackets)
		if got := drain(&b, f); got != fmt.Sprintf("<ab> cut@4+1< %v@5+0", want) || b.Err() != want {
			t.Errorf("got %s, then Err is %v; want %v", got, b.Err(), want)
		}
		if again := drain(&b, f); again != "" {
			t.Errorf("after the end: %s", again)
		}
	}
}

func TestFeedNeverWritesToABorrowedSlice(t *testing.T) {
	in := []byte("<ab><c????")
	var b Buffer
	b.ResetBytes(in[:6])
	b.Feed([]byte("d>"))
	if got := drain(&b, new(brackets)); got != "<ab> <cd>" || string(in) != "<ab><c????" {
		t.Errorf("got %s, and the input is now %s", got, in)
	}
}

func TestMemoryAndWorkAreBounded(t *testing.T) {
	const size = 1 << 20
	var b Buffer
	f := new(brackets)
	b.Reset(bytes.NewReader(bytes.Repeat([]byte{'<'}, size)))
	for _, ok, _ := b.Next(f); ok; _, ok, _ = b.Next(f) {
	}
	if b.Pos() != size || cap(b.store) > 2*minRead || f.calls > size+size/100 {
		t.Errorf("%d bytes took a store of %d and %d calls", b.Pos(), cap(b.store), f.calls)
	}
}
