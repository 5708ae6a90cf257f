package itf_test

import (
	"bytes"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
)

func exchange(t testing.TB) [][]byte { return testkit.Vectors(t, "lamp-exchange.hex") }

func TestManualFrames(t *testing.T) {
	var types []itf.Type
	for _, want := range exchange(t) {
		f, n, err := itf.Parse(append(want[:len(want):len(want)], 0xfe))
		if err != nil || n != len(want) || !bytes.Equal(f.Bytes(), want) {
			t.Fatalf("Parse(% x) = %d, %v", want, n, err)
		}
		got, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return itf.Append(dst, f.Type(), f.Data()) })
		if err != nil || !bytes.Equal(got, want) {
			t.Errorf("Append gives % x, %v; want % x", got, err, want)
		}
		types = append(types, f.Type())
		for cut := range len(want) {
			if _, n, err := itf.Parse(want[:cut]); err != itf.ErrCut || n <= cut || n > len(want) {
				t.Errorf("%d of %d bytes: n = %d, %v", cut, len(want), n, err)
			}
		}
	}
	if got := fmt.Sprint(types); got != "[telemetry command time command command command command]" {
		t.Errorf("types are %s", got)
	}
}

func TestMisprintedFrame(t *testing.T) {
	b := testkit.Vectors(t, "lamp-misprinted-dump.hex")[0]
	if f, n, err := itf.Parse(b); !errors.Is(err, tmtc.ErrChecksum) || n != itf.MaxLen || len(f.Data()) != 273 {
		t.Errorf("Parse = %d bytes of data, %d, %v", len(f.Data()), n, err)
	}
}

var faults = map[string]error{
	"00":                   itf.ErrSync1,
	"fe fe":                itf.ErrSync2,
	"fe fa 31":             itf.ErrSync3,
	"fe fa 31 02 00 00 00": itf.ErrSync3,
	"fe fa 30 03":          itf.ErrType,
	"fe fa 30 00 00 00 00": itf.ErrType,
	"fe fa 30 02 00 00 90": itf.ErrCut,
	"fe fa 30 02 00 00 91": itf.ErrTooLarge,
	"fe fa 30 04 00 01 11": itf.ErrCut,
	"fe fa 30 04 00 01 12": itf.ErrTooLarge,
	"fe fa 30 01 01 00 00": itf.ErrChecksum,
}

func TestFaults(t *testing.T) {
	for text, want := range faults {
		b := testkit.Hex(t, text)
		if _, _, err := itf.Parse(b); err != want {
			t.Errorf("Parse(%s): %v, want %v", text, err, want)
		}
		testkit.NoAlloc(t, func() { itf.Parse(b) })
	}
	for kind, want := range map[itf.Type]error{0: itf.ErrType, itf.TypeCommand: itf.ErrTooLarge, itf.TypeTelemetry: nil} {
		if _, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return itf.Append(dst, kind, make([]byte, 145)) }); err != want {
			t.Errorf("Append of type %v: %v, want %v", kind, err, want)
		}
	}
	if f := (itf.Frame{}); f.Type() != 0 || f.Data() != nil || f.Bytes() != nil {
		t.Error("the zero Frame is not empty")
	}
}

func TestTimeMessage(t *testing.T) {
	frame := exchange(t)[2]
	want := itf.TimeMessage{Time: itf.Time{Seconds: 0x000cf2ff, Fraction: 0x0139}, Dump: itf.DumpAllowed}
	var m itf.TimeMessage
	if err := m.UnmarshalBinary(frame[itf.HeaderLen:]); err != nil || m != want {
		t.Errorf("got %+v, %v", m, err)
	}
	if got, err := testkit.Append(t, want.AppendFrame); err != nil || !bytes.Equal(got, frame) {
		t.Errorf("AppendFrame gives % x, %v", got, err)
	}
	if short, long := m.UnmarshalBinary(frame[:6]), m.UnmarshalBinary(frame[:8]); short != itf.ErrTimeShort || long != itf.ErrTimeLong {
		t.Errorf("wrong sizes give %v and %v", short, long)
	}
	last := itf.Time{Seconds: 1<<32 - 1, Fraction: 0xc000}
	if d := last.Duration(); d != (1<<32-1)*time.Second+750*time.Millisecond || last.String() != "4294967295.75000" {
		t.Errorf("the last time is %v, %v", d, last)
	}
	dst := make([]byte, 0, itf.MaxLen)
	testkit.NoAlloc(t, func() {
		want.AppendFrame(dst)
		m.UnmarshalBinary(frame)
	})
}

func BenchmarkParse(b *testing.B) {
	frame := exchange(b)[0]
	b.SetBytes(int64(len(frame)))
	for b.Loop() {
		itf.Parse(frame)
	}
}
