package text

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tmtc/tmtc"
)

func TestReader(t *testing.T) {
	for in, want := range map[string]string{
		"":                                 "",
		"a":                                "a",
		"\xef\xbb\xbfa\tb":                 "a\tb",
		"a\r\nb\rc\nd\r\r\ne":              "a\nb\nc\nd\n\ne",
		"a\u0085b\u2028c\u2029":            "a\nb\nc\n",
		"a\u00a0b\u202fc\u3000d\fe\xa0f":   "a b c d e f",
		"a\u200bb\u2060c\ufeffd\u00ad\x1a": "abcd",
		"t=\u22125 a\u2011b":               "t=-5 a-b",
		"caf\xe9 \x85\x93 caf\u00e9 \xe2":  "caf\u00e9 \ufffd\ufffd caf\u00e9 \u00e2",
		"\xff\xfea\x00\r\x00\n\x00\x1a":    "a\n",
		"\xfe\xff\x00a\xd8\x3d\xde\x80":    "a\U0001f680",
		"\x1b[1;31ma\x1b[m\x1b[Kb":         "ab",
		"\x1b\x1b[2Ja\x1b[":                "\ufffd\ufffdJa\ufffd",
		"a\x00b\x00":                       "ab",
		"\x00a\x00b":                       "ab",
		"\x00a\xd8\x3d\x00b\xd8\x3d\x00":   "a\ufffdb\ufffd\ufffd",
		strings.Repeat("\u20ac\r\n", 2000): strings.Repeat("\u20ac\n", 2000),
	} {
		for _, r := range []io.Reader{strings.NewReader(in), iotest.OneByteReader(strings.NewReader(in))} {
			if got, err := io.ReadAll(NewReader(r)); string(got) != want || err != nil {
				t.Errorf("%.40q: got %.40q, %v; want %.40q", in, got, err, want)
			}
		}
	}
}

type stuck struct{}

func (stuck) Read([]byte) (int, error) { return 0, nil }

func TestReaderGivesUp(t *testing.T) {
	if _, err := io.ReadAll(NewReader(stuck{})); err != io.ErrNoProgress {
		t.Errorf("got %v", err)
	}
}

func TestReaderAllocatesOnlyAtFirst(t *testing.T) {
	r, b := NewReader(strings.NewReader(strings.Repeat("a \xe9\r\n", 50000))), make([]byte, 4096)
	if n := testing.AllocsPerRun(1, func() {
		for range 20 {
			r.Read(b)
		}
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestLines(t *testing.T) {
	broken := errors.New("broken")
	long := strings.Repeat("x", 100)
	then := func(s string) io.Reader { return io.MultiReader(strings.NewReader(s), iotest.ErrReader(broken)) }
	for _, c := range []struct {
		in   io.Reader
		want []string
	}{
		{strings.NewReader(""), nil},
		{strings.NewReader("abcd\r\n\rb"), []string{"1 abcd", "2 ", "3 b"}},
		{strings.NewReader("abcde\n" + long + "\nb\n" + long), []string{"1 limit", "2 limit", "3 b", "4 limit"}},
		{strings.NewReader("ab\x00\nb\n"), []string{"1 syntax", "2 b"}},
		{then("a\nb"), []string{"1 a", "2 broken"}},
		{then(long), []string{"1 limit", "1 broken"}},
	} {
		var got []string
		for line, err := range Lines(c.in, 4) {
			var f tmtc.Fault
			switch {
			case errors.As(err, &f) && f.Line != line.Number:
				t.Errorf("line %d has the fault %v", line.Number, f)
			case errors.Is(err, tmtc.ErrLimit):
				line.Text += "limit"
			case errors.Is(err, tmtc.ErrSyntax):
				line.Text += "syntax"
			case err != nil:
				line.Text += err.Error()
			}
			got = append(got, fmt.Sprint(line.Number, " ", line.Text))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestLongLineIsRefusedAtOnce(t *testing.T) {
	r := strings.NewReader(strings.Repeat("x", 1<<20))
	for _, err := range Lines(r, 100) {
		if read := r.Size() - int64(r.Len()); !errors.Is(err, tmtc.ErrLimit) || read > 8192 {
			t.Errorf("got %v after %d bytes", err, read)
		}
		break
	}
}

func TestNearest(t *testing.T) {
	names := []string{"", "on", "LAHVPSACT", "LAHVPSDEACT", "hv_level", "wait", "expect"}
	for name, want := range map[string]string{
		"lahvpsdact": "LAHVPSACT", "lahvpsdeatc": "LAHVPSDEACT", "HV-LEVEL": "hv_level", "level": "hv_level",
		"wiat": "wait", "expected": "expect", "no": "on", "": "", "x": "", "reboot": "", strings.Repeat("y", 1<<16): "",
	} {
		if got, ok := Nearest(name, names); got != want || ok != (want != "") {
			t.Errorf("%.20q: got %q, %v; want %q", name, got, ok, want)
		}
	}
	if got := Suggest("wiat", names) + Suggest("reboot", names); got != " (did you mean wait?)" {
		t.Errorf("Suggest gave %q", got)
	}
	if !SameName("HV_level", "hv-LEVEL") || SameName("hv", "hw") || SameName("hv", "hv-") {
		t.Error("SameName is wrong")
	}
}

func TestQuoting(t *testing.T) {
	const in = "a\x1b[2J\u202e\xff\u009b\\\u00e9"
	if got, want := Escape(in), `a\x1b[2J\u202e\xff\u009b\`+"\u00e9"; got != want {
		t.Errorf("Escape gave %s, want %s", got, want)
	}
	if got, want := Quote(in), `"a\x1b[2J\u202e\xff\u009b\\`+"\u00e9\""; got != want {
		t.Errorf("Quote gave %s, want %s", got, want)
	}
	if got, want := Quote("a"+strings.Repeat("\u00e9", 99)), `"a`+strings.Repeat("\u00e9", 23)+`"...`; got != want {
		t.Errorf("Quote gave %s, want %s", got, want)
	}
}

func BenchmarkLines(b *testing.B) {
	in := strings.Repeat("expect state=checkout hv=175 # ramp done\r\n", 1000)
	b.SetBytes(int64(len(in)))
	for b.Loop() {
		for range Lines(strings.NewReader(in), 4096) {
		}
	}
}

func ExampleLines() {
	for line := range Lines(strings.NewReader("\ufeffboot\r\n  wait\u00a05s # settle\r\n"), 4096) {
		fmt.Println(line.Number, StripComment(line.Text))
	}
	// Output:
	// 1 boot
	// 2 wait 5s
}
