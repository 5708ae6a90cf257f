package fuzz

import (
	"bytes"
	"io"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/internal/text"
)

func textDecode(r io.Reader) string {
	b, _ := io.ReadAll(text.NewReader(r))
	return string(b)
}

// FuzzTextLines checks that neither the way text was saved nor the way it is
// cut into reads changes it, and that Lines loses none of it.
func FuzzTextLines(f *testing.F) {
	for i, s := range []string{"a b\r\n\rc # d\n", "\xff\xfea\x00=\xd8\x80\xde\x1a", "\x00a\xd8\x3d", "\x1b[1mcaf\xe9\u2212\u3000\x85", "ab\x00\n" + strings.Repeat("x", 50)} {
		f.Add([]byte(s), byte(7*i+3))
	}
	f.Fuzz(func(t *testing.T, in []byte, how byte) {
		s := textDecode(bytes.NewReader(in))
		if !utf8.ValidString(s) || strings.ContainsAny(s, "\r\x1a\u00a0\u200b\ufeff") {
			t.Fatalf("%q is not plain", s)
		}
		if got := textDecode(iotest.OneByteReader(bytes.NewReader(in))); got != s {
			t.Fatalf("a byte at a time gives %q, not %q", got, s)
		}
		if got := textDecode(bytes.NewReader(testkit.SaveText("##"+s, how))); got != "##"+s {
			t.Fatalf("saved again, %q reads as %q", s, got)
		}
		want, n := slices.Collect(strings.Lines(s)), 0
		for line, err := range text.Lines(bytes.NewReader(in), int(how)) {
			w := strings.TrimSuffix(want[n], "\n")
			bad := len(w) > int(how) || strings.Contains(w, "\x00")
			if n++; line.Number != n || (err != nil) != bad || !bad && line.Text != w {
				t.Fatalf("line %d is %+v, %v; want %q", n, line, err, w)
			}
			testkit.Classed(t, err)
		}
		if n != len(want) {
			t.Fatalf("%d lines, want %d", n, len(want))
		}
		testkit.Printable(t, text.Quote(string(in))+text.Escape(string(in)))
	})
}

var textInteger = regexp.MustCompile(`^[+-]?([0-9]+|0[xX][0-9a-fA-F]+)$`)

// FuzzTextArgs compares whole numbers with math/big, and checks that no key
// passes unread.
func FuzzTextArgs(f *testing.F) {
	f.Add("u=0x7f i = -128 f=1e3 b=on d=1m30s h=01,02 c=Check_Out s= x", "-0x80", byte(7))
	f.Add("u=1 U=2 dd=1 =3 stray c=save f=nan d=-1s h=1", "18446744073709551616", byte(63))
	f.Fuzz(func(t *testing.T, line, number string, width byte) {
		bits := int(width)%64 + 1
		var want *big.Int
		if textInteger.MatchString(number) {
			base := 10
			if strings.ContainsAny(number, "xX") {
				base = 0
			}
			want, _ = new(big.Int).SetString(number, base)
		}
		u, err := args.ParseUint(number, bits)
		if fits := want != nil && want.Sign() >= 0 && want.BitLen() <= bits; fits != (err == nil) || fits && u != want.Uint64() {
			t.Fatalf("ParseUint(%q, %d) = %d, %v", number, bits, u, err)
		}
		i, err := args.ParseInt(number, bits)
		if fits := want != nil && want.IsInt64() && want.Int64()>>(bits-1) == want.Int64()>>63; fits != (err == nil) || fits && i != want.Int64() {
			t.Fatalf("ParseInt(%q, %d) = %d, %v", number, bits, i, err)
		}

		a := args.Parse(strings.Fields(line))
		a.Uint("u", bits)
		a.IntOr("i", bits, 0)
		a.FloatOr("f", 0)
		a.BoolOr("b", false)
		a.DurationOr("d", 0)
		a.BytesOr("h", nil)
		a.StringOr("s", "")
		a.ChoiceOr("c", []string{"safe", "check-out"}, 0)
		if err := a.Err(); err != nil {
			testkit.Classed(t, err)
			testkit.Printable(t, err.Error())
			return
		}
		left := a.Known()
		for _, key := range a.Keys() {
			k := slices.Index(left, text.Fold(key))
			if k < 0 {
				t.Fatalf("key %q is accepted", key)
			}
			left = slices.Delete(left, k, k+1)
		}
		if slices.Contains(left, "u") {
			t.Fatal("a missing key is accepted")
		}
	})
}
