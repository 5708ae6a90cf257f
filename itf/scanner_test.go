package itf_test

import (
	"bufio"
	"bytes"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
)

// scan returns the good frames and the faults in the joined parts.
func scan(t *testing.T, parts ...[]byte) (frames []string, faults []tmtc.Fault) {
	t.Helper()
	describe := func(f itf.Frame) (int, string) { return len(f.Bytes()), string(f.Bytes()) }
	for _, it := range testkit.Scan(t, itf.NewScanner(nil), slices.Concat(parts...), describe) {
		if it.Fault.Err != nil {
			faults = append(faults, it.Fault)
		} else {
			frames = append(frames, it.Value)
		}
	}
	return frames, faults
}

func TestOneFaultBetweenGoodFrames(t *testing.T) {
	v := exchange(t)
	hk, command := v[0], v[1]
	for name, c := range map[string]struct {
		damage []byte
		want   tmtc.Fault
	}{
		"noise":      {testkit.Hex(t, "00 fe 01 fe fa 02 fe"), tmtc.Fault{Err: itf.ErrSync1}},
		"half sync":  {testkit.Hex(t, "fe fa"), tmtc.Fault{Err: itf.ErrSync3}},
		"bare sync":  {testkit.Hex(t, "fe fa 30"), tmtc.Fault{Err: itf.ErrType}},
		"false sync": {testkit.Hex(t, "fe fa 30 04 00 00 7d"), tmtc.Fault{Err: itf.ErrCut, Got: 7, Want: 132}},
		"oversize":   {testkit.Hex(t, "fe fa 30 02 00 ff ff 01 02"), tmtc.Fault{Err: itf.ErrTooLarge, Got: 0xffff, Want: 144}},
		"cut body":   {hk[:100], tmtc.Fault{Err: itf.ErrCut, Got: 100, Want: 132}},
		"misprint":   {testkit.Vectors(t, "lamp-misprinted-dump.hex")[0], tmtc.Fault{Err: itf.ErrChecksum, Got: 0x52, Want: 0x3c}},
	} {
		frames, faults := scan(t, command, c.damage, command, hk)
		c.want.Offset, c.want.Len = int64(len(command)), int64(len(c.damage))
		if !slices.Equal(frames, []string{string(command), string(command), string(hk)}) || !slices.Equal(faults, []tmtc.Fault{c.want}) {
			t.Errorf("%s: %d frames and %v, want 3 and %v", name, len(frames), faults, c.want)
		}
	}
}

// Some checksum makes each cut frame look good, with the next frame's bytes in it.
func TestCutFrameThatPassesItsChecksum(t *testing.T) {
	hk := exchange(t)[0]
	for _, size := range []int{itf.HeaderLen, 60, len(hk) - 3} {
		cut := slices.Clone(hk[:size])
		for sum := range 256 {
			cut[4] = byte(sum)
			if frames, faults := scan(t, cut, hk); len(faults) != 1 || !slices.Equal(frames, []string{string(hk)}) {
				t.Fatalf("%d bytes with checksum %#x: %d frames and %v", size, sum, len(frames), faults)
			}
		}
	}
}

// A dump of the receive buffer holds frames, the last of them perhaps cut.
func TestFramesInsideGoodFrame(t *testing.T) {
	v := exchange(t)
	outer, _ := itf.Append(nil, itf.TypeTelemetry, slices.Concat(v[1], v[3][:10]))
	for _, next := range [][]byte{nil, v[1], {1, 2, 3, 4}, make([]byte, 40)} {
		if frames, _ := scan(t, outer, next); len(frames) == 0 || frames[0] != string(outer) {
			t.Errorf("before % x: frames are %q", next, frames)
		}
	}
}

func TestGoodFrameIsNotHeldBack(t *testing.T) {
	frame, _ := itf.Append(nil, itf.TypeCommand, []byte{1, 0xfe, 0xfa})
	s, n := itf.NewScanner(nil), 0
	s.Feed(frame)
	for _, err := range s.All {
		if n++; err != nil {
			t.Error(err)
		}
	}
	if n != 1 {
		t.Errorf("%d frames before the input's end", n)
	}
}

func TestDamagedFramesAreReadable(t *testing.T) {
	b := testkit.Vectors(t, "lamp-misprinted-dump.hex")[0]
	s := itf.NewScanner(bytes.NewReader(slices.Concat(b, b[:200])))
	var sizes []int
	for f := range s.All {
		kind, partial := s.Partial()
		sizes = append(sizes, len(f.Data()), int(kind), len(partial))
	}
	if want := []int{273, 0, 0, 0, int(itf.TypeTelemetry), 193}; !slices.Equal(sizes, want) {
		t.Errorf("got %v, want %v", sizes, want)
	}
}

func TestSplit(t *testing.T) {
	all := slices.Concat(exchange(t)...)
	for tail, want := range map[string]error{"": nil, "\xfe": itf.ErrCut, "x": itf.ErrSync1} {
		s, n := bufio.NewScanner(bytes.NewReader(append(slices.Clip(all), tail...))), 0
		for s.Split(itf.Split); s.Scan(); {
			n += len(s.Bytes())
		}
		if n != len(all) || s.Err() != want {
			t.Errorf("tail %q: %d bytes, %v", tail, n, s.Err())
		}
	}
}

func TestScannerDoesNotAllocate(t *testing.T) {
	b := slices.Concat(exchange(t)...)
	for text := range faults {
		b = slices.Concat(b, testkit.Hex(t, text), exchange(t)[1])
	}
	s, r := itf.NewScanner(nil), bytes.NewReader(nil)
	testkit.NoAlloc(t, func() {
		r.Reset(b)
		s.Reset(r)
		for range s.All {
		}
	})
}

func BenchmarkScanner(b *testing.B) {
	for name, unit := range map[string][]byte{"housekeeping": exchange(b)[0], "false-syncs": testkit.Hex(b, "fe fa 30 04 00 01 11")} {
		data, s := bytes.Repeat(unit, 1000), itf.NewScanner(nil)
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				s.ResetBytes(data)
				for range s.All {
				}
			}
		})
	}
}
