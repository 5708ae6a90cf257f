package fuzz

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/input"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/internal/text"
)

// textSave returns s as one of many editors would save it.
func textSave(s string, how byte) []byte {
	s = strings.ReplaceAll(s, "\n", []string{"\n", "\r\n", "\r", "\u2028"}[how&3])
	if how&4 != 0 {
		s = "\ufeff" + strings.ReplaceAll(s, " ", "\u00a0\u200b") + "\x1a"
	}
	if how&8 == 0 {
		return []byte(s)
	}
	b, _ := binary.Append(nil, []binary.ByteOrder{binary.LittleEndian, binary.BigEndian}[how>>4&1], utf16.Encode([]rune(s)))
	return b
}

func textDecode(r io.Reader) string {
	b, _ := io.ReadAll(text.NewReader(r))
	return string(b)
}

func textPrintable(t *testing.T, message string) {
	t.Helper()
	if !utf8.ValidString(message) || strings.ContainsFunc(message, func(c rune) bool { return !strconv.IsPrint(c) }) {
		t.Fatalf("%q is not safe for a terminal", message)
	}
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
		if got := textDecode(bytes.NewReader(textSave("##"+s, how))); got != "##"+s {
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
		textPrintable(t, text.Quote(string(in))+text.Escape(string(in)))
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
			textPrintable(t, err.Error())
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

// textMaxInput cuts short what a * line or gzip expands to.
const textMaxInput = 1 << 16

func textOpen(t *testing.T, r io.Reader, form input.Form) (data []byte, found input.Form, faults []string) {
	t.Helper()
	r, found, err := input.Open(r, form, func(f tmtc.Fault) {
		testkit.Classed(t, f)
		textPrintable(t, f.Error())
		faults = append(faults, f.Error())
	})
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(r, textMaxInput))
	}
	if err != nil {
		t.Fatal(err)
	}
	return data, found, faults
}

func textGzip(b []byte) []byte {
	var out bytes.Buffer
	z, _ := gzip.NewWriterLevel(&out, gzip.HuffmanOnly)
	z.Write(b)
	z.Close()
	return out.Bytes()
}

// FuzzTextInput gives any bytes to the reader of input forms.
func FuzzTextInput(f *testing.F) {
	for _, s := range []string{
		"\x1f\x8b\x08\x00\x00\x07\x00\x00\x00\x00\x03\x00",
		"\xfe\xff\xc0\x00\x00\x00\x01",
		"fe fa 30 # c\n0x01,0x2 3O\n04:05:06\n1acffc1d 08 81\n*\n",
		"char a[] = {0x01, /* 2\n */ 10};\nint a_len = 1;\nb = [0x01]\n",
		"00000000: 6162 0001  ab..\n00000004: 6162 0001  ab..\n*\n00000010: 63  c\n00000020: 6x\n",
		"00000000  61 62  |ab|\n*\n00000008\n0000000 61 62\n*\n0000010 63\n0000011\n",
		"0000000 6261 6463\n0000004\n0000000  97  98\n0: 64636261  abcd\n0: 01020304  ....\n",
		"f000 01 02\nf002 03 04  >..<\n",
	} {
		f.Add([]byte(s), byte(input.Auto))
		f.Add(slices.Concat(textGzip([]byte(s)), []byte("\x00junk"), textGzip(nil)), byte(input.Auto))
	}
	f.Fuzz(func(t *testing.T, in []byte, as byte) {
		form := input.Form(as % 4)
		data, found, faults := textOpen(t, bytes.NewReader(in), form)
		data1, found1, faults1 := textOpen(t, iotest.OneByteReader(bytes.NewReader(in)), form)
		// How far gzip has been read ahead shows in the order of faults.
		slices.Sort(faults)
		slices.Sort(faults1)
		if !bytes.Equal(data, data1) || found != found1 || len(data) < textMaxInput && !slices.Equal(faults, faults1) {
			t.Fatalf("whole: %v %x %q\nby bytes: %v %x %q", found, data, faults, found1, data1, faults1)
		}
		switch {
		case len(data) == textMaxInput:
		case found == input.Binary && (!bytes.Equal(data, in) || len(faults) > 0):
			t.Fatalf("binary is read as %x, %q", data, faults)
		case found == input.Hex && form == input.Auto:
			if zipped, _, f := textOpen(t, bytes.NewReader(textGzip(in)), input.Auto); !bytes.Equal(zipped, data) || len(f) != len(faults) {
				t.Fatalf("compressed, it is read as %x, %q", zipped, f)
			}
		}
	})
}

// textDump prints data in the layout of xxd, hexdump -C or od -tx1z, with *
// for repeated rows.
func textDump(data []byte, tool, columns int) string {
	var b strings.Builder
	offset := []string{"%08x:", "%08x ", "%07o"}[tool]
	var last []byte
	at, starred := 0, false
	for row := range slices.Chunk(data, columns) {
		same := tool > 0 && bytes.Equal(row, last)
		if same && !starred {
			b.WriteString("*\n")
		} else if !same {
			digits := fmt.Sprintf("% x", row)
			if tool == 0 {
				digits = ""
				for word := range slices.Chunk(row, 2) {
					digits += hex.EncodeToString(word) + " "
				}
			}
			shown := bytes.Clone(row)
			for i, c := range shown {
				if c < ' ' || c > '~' {
					shown[i] = '.'
				}
			}
			fmt.Fprintf(&b, offset+" %-*s "+[]string{"%s", "|%s|", ">%s<"}[tool]+"\n", at, 3*columns, digits, shown)
		}
		at, last, starred = at+len(row), row, same
	}
	if tool > 0 {
		fmt.Fprintf(&b, offset+"\n", at)
	}
	return b.String()
}

// FuzzTextDump checks that any bytes come back from any dump of them, however
// it is saved, and that a mistyped digit is reported on its line.
func FuzzTextDump(f *testing.F) {
	for style := range byte(7) {
		f.Add([]byte("\x08\x81#ab cd 12 |>"+strings.Repeat("3", 70)+" 0123 "), style, byte(15), 5*style, uint16(style))
	}
	f.Fuzz(func(t *testing.T, data []byte, style, columns, how byte, typo uint16) {
		if len(data) == 0 || len(data) > 1024 {
			return
		}
		var dump string
		n := int(columns)%32 + 1
		if style %= 7; style < 3 {
			dump = textDump(data, int(style), n)
		} else {
			for row := range slices.Chunk(data, n) {
				dump += fmt.Sprintf([]string{"%x\n", "% X\n", "% #x\n", "% x # 00\n"}[style-3], row)
			}
		}
		got, form, faults := textOpen(t, bytes.NewReader(textSave(dump, how)), input.Auto)
		if !bytes.Equal(got, data) || form != input.Hex || len(faults) > 0 {
			t.Fatalf("%s\nis read as %v: %x %q", dump, form, got, faults)
		}

		lines := slices.Collect(strings.Lines(dump))
		k := int(typo) % len(lines)
		at := 0
		if style < 3 {
			at = []int{10, 10, 8}[style]
		}
		if len(lines[k]) <= at+1 {
			return
		}
		lines[k] = lines[k][:at] + "O" + lines[k][at+1:]
		dump = strings.Join(lines, "")
		_, _, faults = textOpen(t, bytes.NewReader(textSave(dump, how)), input.Auto)
		if len(faults) == 0 || !strings.HasPrefix(faults[0], fmt.Sprintf("line %d:", k+1)) {
			t.Fatalf("%s\nhas a typo in line %d, and gives %q", dump, k+1, faults)
		}
	})
}
