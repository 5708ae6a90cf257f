package input

import (
	"compress/gzip"
	"encoding/hex"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tmtc/tmtc"
)

func read(t testing.TB, r io.Reader, form Form) ([]byte, Form, []tmtc.Fault) {
	t.Helper()
	var faults []tmtc.Fault
	r, form, err := Open(r, form, func(f tmtc.Fault) { faults = append(faults, f) })
	if err != nil {
		t.Fatal(err)
	}
	b, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return b, form, faults
}

// check reads in, whole and a byte at a time, and compares the bytes and the
// start of each fault's text.
func check(t *testing.T, in string, as, wantForm Form, want string, wantFaults ...string) {
	t.Helper()
	for _, r := range []io.Reader{strings.NewReader(in), iotest.OneByteReader(strings.NewReader(in))} {
		got, form, faults := read(t, r, as)
		ok := string(got) == want && form == wantForm && len(faults) == len(wantFaults)
		for i := 0; ok && i < len(faults); i++ {
			ok = strings.HasPrefix(faults[i].Error(), wantFaults[i])
		}
		if !ok {
			t.Errorf("%.200q\n got %v %.60x %v\nwant %v %.60x %q", in, form, got, faults, wantForm, want, wantFaults)
			return
		}
	}
}

func TestFormIsAFlag(t *testing.T) {
	var f Form
	var v flag.Value = &f
	if err := v.Set("HEX"); err != nil || v.String() != "hex" {
		t.Errorf("Set gave %v, %v", f, err)
	}
	if err := v.Set("bin"); !errors.Is(err, tmtc.ErrValue) || !strings.Contains(err.Error(), "did you mean binary?") {
		t.Errorf("Set gave %v", err)
	}
}

func TestBinaryThatLooksLikeSomethingElse(t *testing.T) {
	for _, in := range []string{
		"",
		"\x1a",
		"\x1b\x5b\xc0\x00\x00\x00\x01",
		"STATION LABEL 01\x08\x81\xc0\x00\x00\x00\x01",
		"\xfe\xfa\x30",
		"\x1f\x8b",
		"\x1f\x8b\xc0\x00\x00\x00\x01",
		"\x1f\x8b\x08\x00\x00\x00\x01",
		"\x1f\x8b\x08\x00\x00\x07" + strings.Repeat("\x00", 8),
		"\x1f\x8b\x08\x08\x00\x07\x01\x02\x00\x00abcd",
		"\xfe\xff\xc0\x00\x00\x03abcd",
		"\xff\xfe\xc0\x31\x00\x43" + strings.Repeat("\x91\xa7", 34),
		"\xef\xbb\xbf\x01\x00\x01ab",
		"\x00\x23\xc0\x01\x00\x47" + strings.Repeat("\x91\xa7", 36),
		"\x0a\x23\xc0\x00\x00\x1f" + strings.Repeat("0123 ", 6) + "\n\n",
		strings.Repeat("\x55", 5000) + "\xeb\x90",
		strings.Repeat("3", 100) + "\xeb\x90\x00",
		strings.Repeat("\xff", 5000),
	} {
		check(t, in, Auto, Binary, in)
	}
	check(t, "fe fa 30 04\n", Binary, Binary, "fe fa 30 04\n")
}

// A pipe stays open after its first bytes; reading on would wait for ever.
type pipe struct{ t *testing.T }

func (p pipe) Read([]byte) (int, error) {
	p.t.Error("waited for more input")
	return 0, io.EOF
}

func TestLivePipe(t *testing.T) {
	for in, want := range map[string]string{
		"\x08\x81\xc0\x0c\x00\x00\x01": "\x08\x81\xc0\x0c\x00\x00\x01",
		"\xfe\xfa\x30\x04":             "\xfe\xfa\x30\x04",
		"\x1a\xcf\xfc\x1d":             "\x1a\xcf\xfc\x1d",
		"fe fa 30 04\n":                "\xfe\xfa\x30\x04",
		"0881 c00c\r":                  "\x08\x81\xc0\x0c",
	} {
		r, _, err := Open(io.MultiReader(strings.NewReader(in), pipe{t}), Auto, nil)
		if err != nil {
			t.Fatal(err)
		}
		b := make([]byte, 100)
		if n, err := r.Read(b); string(b[:n]) != want || err != nil {
			t.Errorf("%q: read %x, %v", in, b[:n], err)
		}
	}
}

type stuck struct{}

func (stuck) Read([]byte) (int, error) { return 0, nil }

func TestReadErrorsAreNotFaults(t *testing.T) {
	broken := errors.New("broken")
	if _, _, err := Open(iotest.ErrReader(broken), Auto, nil); err != broken {
		t.Errorf("Open gave %v", err)
	}
	z := zip("\x00\x01\x02\x03")
	for _, in := range []string{"\x00\x01", "\xfe", "fe fa 30 04\n", z[:12], z} {
		for want, after := range map[error]io.Reader{broken: iotest.ErrReader(broken), io.ErrNoProgress: stuck{}} {
			r, _, err := Open(io.MultiReader(strings.NewReader(in), after), Auto, func(f tmtc.Fault) { t.Errorf("%q: %v", in, f) })
			if err == nil {
				_, err = io.ReadAll(r)
			}
			if err != want {
				t.Errorf("%q: got %v, want %v", in, err, want)
			}
		}
	}
}

func zip(s string) string {
	var b strings.Builder
	z, _ := gzip.NewWriterLevel(&b, gzip.NoCompression)
	io.WriteString(z, s)
	z.Close()
	return b.String()
}

func TestGzip(t *testing.T) {
	const data = "\x00\x01\x02\x03"
	z := zip(data)
	with := func(i int, c string) string { return z[:i] + c + z[i+1:] }
	check(t, z, Auto, Gzip, data)
	check(t, with(9, "\x00"), Auto, Gzip, data)
	check(t, zip(""), Auto, Gzip, "")
	check(t, z+zip("")+z+"\x00\x00", Auto, Gzip, data+data)
	check(t, zip("00 01\n")+zip("02 0x3\nzz"), Auto, Gzip, data, "line 3")
	check(t, z[:17], Auto, Gzip, data[:2], "offset 17: gzip: the compressed file is cut")
	check(t, with(16, "\x07")+z, Auto, Gzip, "\x00\x07\x02\x03"+data, fmt.Sprintf("offset %d (8 bytes): gzip: checksum", len(z)-8))
	check(t, with(10, "\x07")+z, Auto, Gzip, data, "offset 11: gzip: the compressed data is damaged")
	check(t, z+"junk"+z, Auto, Gzip, data+data, fmt.Sprintf("offset %d (4 bytes): gzip: these bytes", len(z)))
	check(t, "\x00\x00", Gzip, Gzip, "", "offset 0 (2 bytes): gzip: these bytes")
	for n := gzipHeaderLen; n < len(z); n++ {
		if _, _, faults := read(t, strings.NewReader(z[:n]), Auto); len(faults) != 1 || !errors.Is(faults[0], tmtc.ErrShort) {
			t.Errorf("cut at %d: %v", n, faults)
		}
	}
}

// endless repeats its text for ever.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

func TestMemoryIsBounded(t *testing.T) {
	const size = 2 << 20
	for _, unit := range []string{"fe", "fe ", "fe\n", "#", "z", "0: 00\n", "\n"} {
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		n := int64(size)
		if strings.Contains(unit, "\n") {
			n /= 8
		}
		r, _, _ := Open(io.LimitReader(&endless{text: strings.Repeat(unit, 999)}, n), Hex, nil)
		io.Copy(io.Discard, r)
		runtime.GC()
		runtime.ReadMemStats(&after)
		if held := int64(after.HeapAlloc - before.HeapAlloc); held > 128<<10 {
			t.Errorf("%q: holds %d bytes", unit, held)
		}
		runtime.KeepAlive(r)
	}
}

func TestBinaryIsReadWithoutAllocation(t *testing.T) {
	r, _, _ := Open(&endless{text: "\x00\x01\x02"}, Auto, nil)
	b := make([]byte, 100)
	if n := testing.AllocsPerRun(1, func() {
		for range 1000 {
			r.Read(b)
		}
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkOpen(b *testing.B) {
	data := make([]byte, 64<<10)
	rand.NewChaCha8([32]byte{}).Read(data)
	for _, c := range [][2]string{{"binary", string(data)}, {"plain", fmt.Sprintf("% x", data)}, {"dump", hex.Dump(data)}} {
		b.Run(c[0], func(b *testing.B) {
			b.SetBytes(int64(len(c[1])))
			for b.Loop() {
				r, _, _ := Open(strings.NewReader(c[1]), Auto, nil)
				io.Copy(io.Discard, r)
			}
		})
	}
}

func ExampleOpen() {
	const pasted = "# a time message\n0xFE, 0xFA, 0x30\n01 3g\n00 07\n"
	r, form, _ := Open(strings.NewReader(pasted), Auto, func(f tmtc.Fault) { fmt.Println(f) })
	b, _ := io.ReadAll(r)
	fmt.Printf("%v: % x\n", form, b)
	// Output:
	// line 3: hex: "3g" is not hex
	// hex: fe fa 30 00 07
}
