package input_test

import (
	"bytes"
	"compress/gzip"
	"encoding/hex"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/internal/testkit"
)

// maxInput cuts short what a * line or gzip expands to.
const maxInput = 1 << 16

func readAll(t *testing.T, r io.Reader, form input.Form) (data []byte, found input.Form, faults []string) {
	t.Helper()
	r, found, err := input.Open(r, form, func(f tmtc.Fault) {
		testkit.Classed(t, f)
		testkit.Printable(t, f.Error())
		faults = append(faults, f.Error())
	})
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(r, maxInput))
	}
	if err != nil {
		t.Fatal(err)
	}
	return data, found, faults
}

func compress(b []byte) []byte {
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
		f.Add(slices.Concat(compress([]byte(s)), []byte("\x00junk"), compress(nil)), byte(input.Auto))
	}
	f.Fuzz(func(t *testing.T, in []byte, as byte) {
		form := input.Form(as % 4)
		data, found, faults := readAll(t, bytes.NewReader(in), form)
		data1, found1, faults1 := readAll(t, iotest.OneByteReader(bytes.NewReader(in)), form)
		// How far gzip has been read ahead shows in the order of faults.
		slices.Sort(faults)
		slices.Sort(faults1)
		if !bytes.Equal(data, data1) || found != found1 || len(data) < maxInput && !slices.Equal(faults, faults1) {
			t.Fatalf("whole: %v %x %q\nby bytes: %v %x %q", found, data, faults, found1, data1, faults1)
		}
		switch {
		case len(data) == maxInput:
		case found == input.Binary && (!bytes.Equal(data, in) || len(faults) > 0):
			t.Fatalf("binary is read as %x, %q", data, faults)
		case found == input.Hex && form == input.Auto:
			if zipped, _, f := readAll(t, bytes.NewReader(compress(in)), input.Auto); !bytes.Equal(zipped, data) || len(f) != len(faults) {
				t.Fatalf("compressed, it is read as %x, %q", zipped, f)
			}
		}
	})
}

// dumpOf prints data in the layout of xxd, hexdump -C or od -tx1z, with *
// for repeated rows.
func dumpOf(data []byte, tool, columns int) string {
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
			dump = dumpOf(data, int(style), n)
		} else {
			for row := range slices.Chunk(data, n) {
				dump += fmt.Sprintf([]string{"%x\n", "% X\n", "% #x\n", "% x # 00\n"}[style-3], row)
			}
		}
		got, form, faults := readAll(t, bytes.NewReader(testkit.SaveText(dump, how)), input.Auto)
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
		_, _, faults = readAll(t, bytes.NewReader(testkit.SaveText(dump, how)), input.Auto)
		if len(faults) == 0 || !strings.HasPrefix(faults[0], fmt.Sprintf("line %d:", k+1)) {
			t.Fatalf("%s\nhas a typo in line %d, and gives %q", dump, k+1, faults)
		}
	})
}
