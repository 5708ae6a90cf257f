package testkit

import (
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/tmtc/tmtc"
)

// A Scanner is any of the library's scanners.
type Scanner[T any] interface {
	All(yield func(T, error) bool)
	Reset(r io.Reader)
	ResetBytes(b []byte)
	Feed(chunk []byte)
	End()
	Offset() int64
	Fault() tmtc.Fault
}

// An Item is a record or a fault that a scanner yielded.
type Item struct {
	Offset, Len int64
	Fault       tmtc.Fault // zero for a good record
	Value       string     // what describe said of a good record
}

// Scan runs s over data in every way that it can take input, and returns what
// it yields. It fails if the ways differ, if leaving the loop early loses
// anything, or if any byte is not in exactly one record or one fault.
//
// describe returns how many bytes of the stream a good record stands for, and
// any text, such as its bytes, by which to compare it.
func Scan[T any](t testing.TB, s Scanner[T], data []byte, describe func(T) (size int, value string)) []Item {
	t.Helper()
	var items []Item
	drain := func(once bool) {
		for rec, err := range s.All {
			it := Item{Offset: s.Offset()}
			if err != nil {
				Classed(t, err)
				it.Fault = s.Fault()
				it.Len = it.Fault.Len
				if it.Fault.Err != err || it.Fault.Offset != it.Offset {
					t.Fatalf("yielded %q at %d, but Fault is %q", err, it.Offset, it.Fault)
				}
			} else {
				size, value := describe(rec)
				it.Len, it.Value = int64(size), value
			}
			items = append(items, it)
			if once {
				break
			}
		}
	}

	s.ResetBytes(data)
	drain(false)
	want, pos := items, int64(0)
	for _, it := range want {
		if it.Offset != pos || it.Len < 1 {
			t.Fatalf("after %d bytes comes %+v", pos, it)
		}
		pos += it.Len
	}
	if pos != int64(len(data)) {
		t.Fatalf("%d of %d bytes are accounted for", pos, len(data))
	}

	same := func(way string) {
		t.Helper()
		if slices.Equal(items, want) {
			return
		}
		i := 0
		for i < len(items) && i < len(want) && items[i] == want[i] {
			i++
		}
		t.Fatalf("%s, item %d is %+v, but in one slice it is %+v", way, i, items[i:min(i+1, len(items))], want[i:min(i+1, len(want))])
	}

	items = nil
	s.Reset(iotest.OneByteReader(bytes.NewReader(data)))
	drain(false)
	same("read byte by byte")

	items = nil
	s.Reset(bytes.NewReader(data))
	for n := -1; n < len(items); {
		n = len(items)
		drain(true)
	}
	same("leaving the loop after each item")

	items = nil
	s.Reset(nil)
	rng := rand.New(rand.NewPCG(uint64(len(data)), 1))
	for rest := data; len(rest) > 0; {
		n := min(rng.IntN(1<<rng.IntN(12)+1), len(rest))
		s.Feed(rest[:n])
		drain(rng.IntN(4) == 0)
		rest = rest[n:]
	}
	s.End()
	drain(false)
	same("fed in chunks")
	return want
}
