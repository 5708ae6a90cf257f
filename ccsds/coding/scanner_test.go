package coding_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/internal/testkit"
)

var (
	full  = coding.Config{FrameLen: 446, Marker: true, Randomized: true, Depth: 2}
	plain = coding.Config{FrameLen: 61, Marker: true}
)

// link returns four random frames and their CADUs.
func link(t testing.TB, c coding.Config) (frames [][]byte, stream []byte) {
	r := newRand()
	for range 4 {
		frame := random(r, c.FrameLen)
		b, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return c.Append(dst, frame) })
		if err != nil {
			t.Fatal(err)
		}
		frames, stream = append(frames, frame), append(stream, b...)
	}
	return frames, stream
}

// outline scans stream, and gives each frame's index, or ? if it was never sent,
// and for each fault - (noise), x (failed), / (cut by a marker) or $ (cut by the end).
func outline(t *testing.T, c coding.Config, frames [][]byte, stream []byte) (s string) {
	t.Helper()
	before := slices.Clone(stream)
	for _, item := range testkit.Scan(t, coding.NewScanner(nil, c), stream, func(u coding.CADU) (int, string) {
		i := slices.IndexFunc(frames, func(f []byte) bool { return bytes.Equal(f, u.Frame) })
		return c.Len() - c.Prefix - c.Trailer + len(u.Prefix) + len(u.Trailer), "?0123"[i+1 : i+2]
	}) {
		s += item.Value + mark(item.Fault.Err)
	}
	if !bytes.Equal(stream, before) {
		t.Error("the input was changed")
	}
	return s
}

func mark(err error) string {
	for class, mark := range map[error]string{tmtc.ErrSync: "-", tmtc.ErrChecksum: "x", tmtc.ErrLength: "/", tmtc.ErrShort: "$"} {
		if errors.Is(err, class) {
			return mark
		}
	}
	return ""
}

// slip inserts n zero bits before the bit at, or deletes -n from there.
func slip(b []byte, at, n int) []byte {
	out := make([]byte, (8*len(b)+n+7)/8)
	for i := range 8 * len(b) {
		to := i
		if i >= at {
			if to += n; to < at {
				continue
			}
		}
		out[to/8] |= b[i/8] >> (7 - i%8) & 1 << (7 - to%8)
	}
	return out
}

// xor returns b with mask applied to b[from:to].
func xor(b []byte, from, to int, mask byte) []byte {
	b = slices.Clone(b)
	for i := from; i < to; i++ {
		b[i] ^= mask
	}
	return b
}

func TestEveryWrapping(t *testing.T) {
	for i := range 8 {
		c := coding.Config{FrameLen: 60, Marker: i&1 != 0, Randomized: i&2 != 0, Depth: i & 4}
		frames, stream := link(t, c)
		if got := outline(t, c, frames, stream[:len(stream)-1]); got != "012$" {
			t.Errorf("%+v: %s", c, got)
		}
		u, n, err := c.Decode([]byte{9}, stream)
		if err != nil || n != len(stream)/4 || !bytes.Equal(u.Frame[1:], frames[0]) {
			t.Errorf("%+v: Decode: %d, %v", c, n, err)
		}
	}
}

func TestEveryPhase(t *testing.T) {
	for _, c := range []coding.Config{full, plain} {
		frames, stream := link(t, c)
		for i := range 16 {
			shift, inverted, want := i/2, i%2 == 1, "-0123$"
			b := slip(stream, 0, 24+shift)
			if inverted {
				b = xor(b, 0, len(b), 0xFF)
			}
			if shift == 0 {
				want = "-0123"
			}
			if got := outline(t, c, frames, b); got != want {
				t.Errorf("shift %d, inverted %t: %s", shift, inverted, got)
			}
			for u, err := range coding.NewScanner(bytes.NewReader(b), c).All {
				if err == nil && (int(u.Shift) != shift || u.Inverted != inverted) {
					t.Errorf("shift %d, inverted %t: got %d, %t", shift, inverted, u.Shift, u.Inverted)
				}
			}
		}
	}
}

func TestDamage(t *testing.T) {
	frames, b := link(t, full)
	n := full.Len()
	for name, test := range map[string]struct {
		stream []byte
		want   string
	}{
		"errors at both ends":     {xor(xor(b, n+4, n+8, 1), 2*n-4, 2*n, 1), "0123"},
		"errors in the last":      {xor(b, 3*n+4, 3*n+8, 1), "0123"},
		"fading into noise":       {slip(xor(b, 2*n-8, 2*n, 1), 16*n, 800), "01-23"},
		"too many errors":         {xor(b, n+50, n+84, 1), "0x23"},
		"4 wrong marker bits":     {xor(b, n, n+4, 1), "0123"},
		"5 wrong marker bits":     {xor(b, n, n+1, 0x1F), "0-23"},
		"bytes lost":              {slip(b, 8*(n+200), -800), "0/23"},
		"a bit lost":              {slip(b, 8*(n+200), -1), "0/23$"},
		"a bit gained":            {slip(b, 8*(n+200), 1), "0x23$"},
		"inverted between":        {xor(b, 2*n, 4*n, 0xFF), "0123"},
		"a false marker":          {slices.Concat(b[:20], b), "/0123"},
		"cut in a marker":         {b[:n+2], "0$"},
		"noise to the end":        {append(b[:n:n], make([]byte, 9)...), "0-"},
		"early byte lost":         {slip(b, 8*(n+4), -8), "0/23"},
		"early bytes lost":        {slip(b, 8*(n+7), -48), "0/23"},
		"early byte gained":       {slip(b, 8*(n+4), 8), "0x-23"},
		"early bytes gained":      {slip(b, 8*(n+7), 48), "0x-23"},
		"inverted from early on":  {xor(b, n+7, 4*n, 0xFF), "0x23"},
		"inverted from the midst": {xor(b, n+200, 4*n, 0xFF), "0x23"},
	} {
		if got := outline(t, full, frames, test.stream); got != test.want {
			t.Errorf("%s: %s, want %s", name, got, test.want)
		}
	}

	unmarked := full
	unmarked.Marker = false
	frames, b = link(t, unmarked)
	if got := outline(t, unmarked, frames, xor(b, 0, 34, 1)); got != "x123" {
		t.Errorf("without markers: %s", got)
	}
}

// A slip just after the marker can leave an exact codeword, with nothing to correct.
func TestSlipToAnotherCodeword(t *testing.T) {
	for _, c := range []coding.Config{full, {FrameLen: 223, Marker: true, Depth: 1}} {
		n, r := c.Len(), newRand()
		for _, first := range []byte{0x40, 0x1A, 0x1A ^ 0xFF} {
			var frames [][]byte
			var b []byte
			for range 4 {
				frames = append(frames, append([]byte{first}, random(r, c.FrameLen-1)...))
				b, _ = c.Append(b, frames[len(frames)-1])
			}
			lost := slices.Delete(slices.Clone(b), n+4, n+5)
			gained := slices.Insert(slices.Clone(b), n+4, b[2*n-1])
			for name, test := range map[string]struct {
				stream []byte
				want   string
			}{
				"lost":                     {lost, "0/23"},
				"lost, shifted":            {slip(lost, 0, 3), "0/23$"},
				"lost, next marker hit":    {xor(lost, 2*n+1, 2*n+2, 1), "0/-3"},
				"3 lost, next marker hit":  {xor(slip(b, 8*(n+4), -24), 2*n, 2*n+1, 1), "0/-3"},
				"9 lost, next marker hit":  {xor(slip(b, 8*(n+4), -72), 2*n-8, 2*n-7, 1), "0/23"},
				"gained":                   {gained, "0x-23"},
				"gained, shifted":          {slip(gained, 0, 3), "0x-23$"},
				"gained, inverted":         {xor(gained, 0, len(gained), 0xFF), "0x-23"},
				"gained, next marker hit":  {xor(gained, 2*n+2, 2*n+3, 1), "0x-23"},
				"a byte between two CADUs": {slices.Insert(slices.Clone(b), 2*n, b[n+4]), "01-23"},
			} {
				if got := outline(t, c, frames, test.stream); got != test.want {
					t.Errorf("depth %d, first byte %02X, %s: %s, want %s", c.Depth, first, name, got, test.want)
				}
			}
		}
	}
}

// The cases that make the scanner's guards necessary.
func TestCodeAloneIsFooled(t *testing.T) {
	frames, b := link(t, full)
	forgetful := full
	forgetful.Randomized = false
	for name, test := range map[string]struct {
		c      coding.Config
		stream []byte
	}{
		"slipped":          {full, slip(b, 8*7, 48)},
		"inverted":         {full, xor(b, 7, len(b), 0xFF)},
		"still randomised": {forgetful, b},
	} {
		if u, _, err := test.c.Decode(nil, test.stream); err != nil || bytes.Equal(u.Frame, frames[0]) {
			t.Errorf("%s: %v; the docs say that this passes as a wrong frame", name, err)
		}
	}
}

func TestMarkerInData(t *testing.T) {
	frame := append(bytes.Repeat([]byte{0x1A, 0xCF, 0xFC, 0x1D}, 15), 0)
	b, _ := plain.Append(nil, frame)
	if got := outline(t, plain, [][]byte{frame}, bytes.Repeat(b, 3)); got != "000" {
		t.Error(got)
	}
}

func TestCleanCADUIsNotHeldBack(t *testing.T) {
	_, b := link(t, full)
	s := coding.NewScanner(nil, full)
	for range 2 {
		s.Feed(xor(b, 50, 53, 1)[:full.Len()])
		got := ""
		for u, err := range s.All {
			got += fmt.Sprint(u.Corrected, err)
		}
		if got != "3 <nil>" {
			t.Errorf("got %q", got)
		}
	}
}

func TestConfigErrors(t *testing.T) {
	for _, c := range []coding.Config{{}, {FrameLen: 1<<16 + 1}, {FrameLen: 60, Depth: 6}, {FrameLen: 61, Depth: 2}} {
		_, appendErr := c.Append(nil, nil)
		_, _, decodeErr := c.Decode(nil, nil)
		all := []error{appendErr, decodeErr}
		for _, err := range coding.NewScanner(bytes.NewReader(make([]byte, 99)), c).All {
			all = append(all, err)
		}
		if len(all) != 3 || slices.ContainsFunc(all, func(err error) bool { return !errors.Is(err, tmtc.ErrConfig) }) {
			t.Errorf("%+v: %v", c, all)
		}
	}
	if _, err := full.Append(nil, make([]byte, 3)); !errors.Is(err, tmtc.ErrLength) {
		t.Error(err)
	}
}

func TestDecodeAndAllocations(t *testing.T) {
	frames, b := link(t, full)
	s, dst := coding.NewScanner(nil, full), make([]byte, 0, full.Len())
	for _, test := range []struct {
		stream []byte
		want   error
	}{
		{b, nil}, {xor(b, 0, len(b), 0xFF), nil}, {xor(b, 4, 36, 7), nil},
		{xor(b, 4, 38, 7), tmtc.ErrChecksum}, {b[1:], tmtc.ErrSync}, {b[:9], tmtc.ErrShort},
	} {
		u, _, err := full.Decode(dst, test.stream)
		if !errors.Is(err, test.want) || err == nil && !bytes.Equal(u.Frame, frames[0]) || err != nil && len(u.Frame) > 0 {
			t.Errorf("got %v, want %v", err, test.want)
		}
		testkit.NoAlloc(t, func() {
			full.Decode(dst, test.stream)
			full.Append(dst, frames[0])
			s.ResetBytes(test.stream)
			for range s.All {
			}
		})
	}
}

func BenchmarkScanner(b *testing.B) {
	c := coding.Config{FrameLen: 1115, Marker: true, Randomized: true, Depth: 5}
	_, clean := link(b, c)
	for name, stream := range map[string][]byte{
		"clean":   clean,
		"shifted": slip(clean, 0, 3),
		"noise":   random(newRand(), 1<<16),
		"markers": bytes.Repeat([]byte{0x1A, 0xCF, 0xFC, 0x1D, 0}, 1<<14),
	} {
		b.Run(name, func(b *testing.B) {
			s := coding.NewScanner(nil, c)
			b.SetBytes(int64(len(stream)))
			for b.Loop() {
				s.ResetBytes(stream)
				for range s.All {
				}
			}
		})
	}
}

func BenchmarkCLTU(b *testing.B) {
	c, data := coding.CLTUConfig{Randomized: true}, make([]byte, 1024)
	buf := make([]byte, 0, 4096)
	b.SetBytes(1024)
	for b.Loop() {
		buf, _ = c.Append(buf[:0], data)
		c.Decode(buf[len(buf):], buf)
	}
}
