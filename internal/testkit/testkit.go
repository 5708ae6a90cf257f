// Package testkit holds the checks that the tests of every package share.
package testkit

import (
	"bytes"
	"encoding/hex"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
)

// NoAlloc fails if f allocates once it has run before.
func NoAlloc(t testing.TB, f func()) {
	t.Helper()
	// AllocsPerRun rounds down, so the loop goes inside one run. The best of a
	// few counts, since errors.Is fills a cache at a moment of its own choice.
	var n float64
	for range 5 {
		n = testing.AllocsPerRun(1, func() {
			for range 10 {
				f()
			}
		})
		if n == 0 {
			return
		}
	}
	t.Errorf("%v allocations in 10 calls, want 0", n)
}

// SharedPath returns the path of other people's data, such as "databases/cases.json",
// in the folder that TMTC_SHARED names. Without that the test is skipped.
func SharedPath(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("TMTC_SHARED")
	if dir == "" {
		t.Skip("TMTC_SHARED is not set")
	}
	return filepath.Join(dir, name)
}

// Shared returns the file at [SharedPath].
func Shared(t testing.TB, name string) []byte {
	t.Helper()
	return read(t, SharedPath(t, name))
}

// Capture returns a public recording, such as "packets/cygnss_f7.tlm".
func Capture(t testing.TB, name string) []byte {
	t.Helper()
	return Shared(t, "captures/"+name)
}

// Path returns the path of a file given from the root of the repository.
func Path(t testing.TB, name string) string {
	t.Helper()
	dir := "."
	for range 8 {
		if _, err := os.Stat(filepath.Join(dir, "testdata", "vectors")); err == nil {
			return filepath.Join(dir, name)
		}
		dir = filepath.Join(dir, "..")
	}
	t.Fatal("the test is not run within the repository")
	return ""
}

// Vectors returns the records of a file in testdata/vectors, where a blank
// line ends each.
func Vectors(t testing.TB, name string) [][]byte {
	t.Helper()
	var out [][]byte
	for block := range strings.SplitSeq(string(read(t, Path(t, "testdata/vectors/"+name))), "\n\n") {
		if b := Hex(t, block); len(b) > 0 {
			out = append(out, b)
		}
	}
	return out
}

// Hex decodes hex digits, with any spacing and # comments.
func Hex(t testing.TB, s string) []byte {
	t.Helper()
	var digits strings.Builder
	for line := range strings.Lines(s) {
		line, _, _ = strings.Cut(line, "#")
		digits.WriteString(strings.Join(strings.Fields(line), ""))
	}
	b, err := hex.DecodeString(digits.String())
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func read(t testing.TB, path string) []byte {
	t.Helper()
	b, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// Classed fails unless err is nil or matches one of the error classes.
func Classed(t testing.TB, err error) {
	if err == nil {
		return
	}
	for _, class := range [...]error{
		tmtc.ErrShort, tmtc.ErrSync, tmtc.ErrLength, tmtc.ErrChecksum, tmtc.ErrValue,
		tmtc.ErrUnknown, tmtc.ErrSequence, tmtc.ErrLimit, tmtc.ErrSyntax, tmtc.ErrConfig,
	} {
		if errors.Is(err, class) {
			return
		}
	}
	t.Helper()
	t.Fatalf("error %q matches no class", err)
}

// Append runs an encoder twice, on nil and on a dirty buffer with guard bytes,
// and returns what it encodes. It fails if the two differ, if a byte before or
// behind the result changes, or if an error does not leave dst as it was.
func Append(t testing.TB, encode func(dst []byte) ([]byte, error)) ([]byte, error) {
	t.Helper()
	const front, back, guard = 3, 64, 0xA5
	want, wantErr := encode(nil)
	Classed(t, wantErr)
	buf := bytes.Repeat([]byte{guard}, front+len(want)+back)
	got, err := encode(buf[:front])
	intact := func(b []byte) bool { return bytes.Count(b, []byte{guard}) == len(b) }
	switch {
	case (err == nil) != (wantErr == nil):
		t.Fatalf("error is %v on a buffer and %v on nil", err, wantErr)
	case len(got) < front || !intact(got[:front]) || !intact(buf[:front]):
		t.Fatalf("the bytes already in dst were changed")
	case err != nil && (len(got) != front || len(want) != 0):
		t.Fatalf("dst grew in spite of the error %v", err)
	case !bytes.Equal(got[front:], want):
		t.Fatalf("on a dirty buffer: % x\non nil: % x", got[front:], want)
	case err == nil && !intact(buf[len(got):]):
		t.Fatalf("bytes behind the result were written")
	}
	return want, wantErr
}
