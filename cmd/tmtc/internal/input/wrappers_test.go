package input_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/internal/testkit"
)

// transcript returns the data of r, and all else that reading it says.
func transcript(t *testing.T, r io.Reader, o input.Options) (data []byte, said []string) {
	o.Note = func(text string) { said = append(said, text) }
	o.Fault = func(f tmtc.Fault) {
		testkit.Classed(t, f.Err)
		said = append(said, f.Error())
	}
	s, err := o.Open(r)
	if err == nil {
		data, err = io.ReadAll(s)
	}
	if err != nil {
		t.Fatal(err)
	}
	return data, said
}

// fuzzForm reads any bytes in a form, the same however they are cut, and gets
// back any bytes that wrap has put in it.
func fuzzForm(f *testing.F, form input.Form, wrap func(how byte, records ...[]byte) []byte) {
	for how := range byte(16) {
		f.Add(wrap(how*17, []byte("\xc0\xdb a record of some length"), []byte("another")), how)
	}
	f.Fuzz(func(t *testing.T, b []byte, how byte) {
		for _, o := range []input.Options{{Form: form}, {Skip: int64(how % 4)}} {
			data, said := transcript(t, bytes.NewReader(b), o)
			slow, saidSlowly := transcript(t, iotest.OneByteReader(bytes.NewReader(b)), o)
			if !bytes.Equal(data, slow) || !slices.Equal(said, saidSlowly) {
				t.Fatalf("%x and %q, but byte by byte %x and %q", data, said, slow, saidSlowly)
			}
		}
		if len(b) == 0 || len(b) > 60_000 {
			return
		}
		if data, said := transcript(t, bytes.NewReader(wrap(how, b, b)), input.Options{Form: form}); string(data) != string(b)+string(b) || said != nil {
			t.Fatalf("wrapped, it comes back as %x with %q", data, said)
		}
	})
}

func capture(how byte, records ...[]byte) []byte {
	return clitest.Network{
		Link: int(how) % len(clitest.Links), VLANs: int(how % 3), NG: how&1 != 0, IPv6: how&2 != 0, BigEndian: how&4 != 0, Fragment: int(how & 24),
	}.Capture(7, records...)
}

func kiss(how byte, records ...[]byte) []byte { return clitest.KISS(how&15, records...) }

func lines(how byte, records ...[]byte) []byte {
	return testkit.SaveText(string(clitest.Lines("2006-01-02 15:04:05"+string("|,;\t "[how%5]), records...)), how)
}

func FuzzCapture(f *testing.F) { fuzzForm(f, input.Pcap, capture) }
func FuzzKISS(f *testing.F)    { fuzzForm(f, input.KISS, kiss) }
func FuzzLines(f *testing.F)   { fuzzForm(f, input.Lines, lines) }

// A USLP frame, or a prefix, can start with the two bytes that KISS does.
func TestPlainFilesAreNotKISS(t *testing.T) {
	rng := rand.NewChaCha8([32]byte{})
	for i := range 300 {
		var file []byte
		for count := range 1 + i%20 {
			frame := make([]byte, 40+i)
			rng.Read(frame[:i%3*len(frame)/2])
			copy(frame, []byte{0xc0, 0, 0x10, 0, 0, byte(len(frame) - 1), 1, byte(count), 0x08, 0x64, 0xc0, byte(count)})
			file = append(file, frame...)
		}
		if s, _ := (input.Options{}).Open(bytes.NewReader(file)); s.Form != input.Binary {
			t.Errorf("file %d is taken for %v", i, s.Form)
		}
	}
}

func TestRecordsAreReadWithoutAllocation(t *testing.T) {
	records := slices.Repeat([][]byte{[]byte("a record of some length")}, 20_000)
	for _, file := range [][]byte{capture(9, records...), kiss(0, records...)} {
		s, _ := input.Options{}.Open(bytes.NewReader(file))
		s.Next()
		testkit.NoAlloc(t, func() {
			for range 100 {
				if _, err := s.Next(); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkWrappers(b *testing.B) {
	records := slices.Repeat([][]byte{bytes.Repeat([]byte("telemetry."), 100)}, 1000)
	for name, file := range map[string][]byte{"pcap": capture(0, records...), "kiss": kiss(0, records...), "lines": lines(0, records...)} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(file)))
			for b.Loop() {
				s, _ := input.Options{}.Open(bytes.NewReader(file))
				io.Copy(io.Discard, s)
			}
		})
	}
}

func ExampleStream_Next() {
	s, _ := input.Options{}.Open(bytes.NewReader([]byte("2024-03-01 10:00:00|0864C0000000AA\n")))
	r, _ := s.Next()
	fmt.Printf("%v: %x at %v\n", s.Form, r.Data, r.Received)
	// Output: lines: 0864c0000000aa at 2024-03-01 10:00:00
}
