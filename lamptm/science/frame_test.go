package science_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/science"
)

var histogramHeader = science.Header{Kind: science.KindHistogram}

// frame parses what an encoder returned.
func frame(b []byte, err error) science.Frame {
	f, _, short := science.Parse(b)
	if err = errors.Join(err, short); err != nil {
		panic(err)
	}
	return f
}

func list(h science.Header, entries ...science.Entry) science.Frame {
	return frame(science.AppendPixelList(nil, h, entries))
}

func TestHeader(t *testing.T) {
	for word, want := range map[string]science.Header{
		"8000": {Kind: science.KindHistogram}, "4000": {Side: science.SideB}, "2000": {Last: true}, "1000": {Hardware: true}, "0abc": {Block: 0xabc},
	} {
		b, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return science.Append(dst, want, []byte{1, 2}) })
		if f := frame(b, err); f.Header() != want || !bytes.HasPrefix(f.Bytes(), testkit.Hex(t, word+"01020000")) || len(f.Data()) != 65534 {
			t.Errorf("%+v is % x, and reads as %+v", want, b[:6], f.Header())
		}
	}
	if err := new(science.Header).UnmarshalBinary([]byte{1}); !errors.Is(err, tmtc.ErrLength) {
		t.Errorf("one byte: %v", err)
	}
	if got := fmt.Sprint(science.KindHistogram, science.SideB, science.TimingWrapped, science.LayoutBare); got != "histogram b wrapped bare" {
		t.Errorf("names are %s", got)
	}
}

func TestRefusals(t *testing.T) {
	var h science.Header
	big, many, empty, corner := make([]byte, 1<<16), make([]science.Entry, 1<<15), new(science.Histogram), new(science.Histogram)
	corner.Counts[3][31] = 1
	room := make([]byte, 0, science.RecordLen)
	for i, encode := range []func([]byte) ([]byte, error){
		func(b []byte) ([]byte, error) { return science.Append(b, h, big) },
		func(b []byte) ([]byte, error) { return science.Append(b, h, big[:1]) },
		func(b []byte) ([]byte, error) { return science.Append(b, science.Header{Kind: 2}, nil) },
		func(b []byte) ([]byte, error) { return science.AppendPixelList(b, h, many) },
		func(b []byte) ([]byte, error) { return science.AppendPixelList(b, histogramHeader, nil) },
		func(b []byte) ([]byte, error) { return science.AppendPixelList(b, science.Header{Side: 2}, nil) },
		func(b []byte) ([]byte, error) { return science.AppendHistogram(b, h, empty) },
		func(b []byte) ([]byte, error) { return science.AppendHistogram(b, histogramHeader, corner) },
		func(b []byte) ([]byte, error) {
			return science.AppendHistogram(b, science.Header{Kind: science.KindHistogram, Block: 4096}, empty)
		},
		func(b []byte) ([]byte, error) { return science.AppendPattern(b, h, lampcmd.ModeUnchanged, 0) },
		func(b []byte) ([]byte, error) { return science.AppendPattern(b, h, lampcmd.ModePixelList, 8) },
		func(b []byte) ([]byte, error) {
			return science.AppendPattern(b, science.Header{Side: 2}, lampcmd.ModeConstant, 0)
		},
		science.Record{}.AppendBinary,
	} {
		if _, err := testkit.Append(t, encode); !errors.Is(err, tmtc.ErrValue) && !errors.Is(err, tmtc.ErrLength) {
			t.Errorf("case %d: %v", i, err)
		}
		testkit.NoAlloc(t, func() { encode(room) })
	}
	if f, n, err := science.Parse(big[1:]); !errors.Is(err, tmtc.ErrShort) || n != science.FrameLen ||
		f.Bytes() != nil || f.Data() != nil || f.Len() != 0 || f.Header() != h || f.Pattern() != lampcmd.ModeDetector {
		t.Errorf("a short frame gives %d, %v", n, err)
	}
}

func TestPixelList(t *testing.T) {
	photon, err := science.PhotonEntry(17, 600)
	row, column := photon.Pixel()
	if hack := science.HackEntry(1<<15 + 5); err != nil || photon != 0x4658 || row != 17 || column != 600 || hack != 0x8005 || hack.Counter() != 5 {
		t.Errorf("photon %#x at %d, %d; hack %#x; %v", photon, row, column, hack, err)
	}
	for _, p := range [][2]int{{3, 31}, {32, 40}, {-1, 40}, {5, 1024}} {
		if _, err := science.PhotonEntry(p[0], p[1]); !errors.Is(err, tmtc.ErrValue) {
			t.Errorf("pixel %v: %v", p, err)
		}
	}
	for _, n := range []int{0, 1, 2, 3, 4, 5, 6, 9, science.MaxEntries} {
		entries := slices.Repeat([]science.Entry{0x4600, 0x8000, 0, 0x0020}, 1<<13)[:n]
		photons, hacks := (n+3)/4+n/4, (n+2)/4
		if n%4 == 3 {
			entries = entries[:n-1] // a zero at the end is padding
		}
		f, img := list(science.Header{}, entries...), new(science.Image)
		img.Add(f)
		p, h := f.Totals()
		if !slices.Equal(slices.Collect(f.Entries), entries) || f.Len() != len(entries) || p != photons || h != hacks {
			t.Errorf("%d entries read as %d, with %d photons and %d hacks", n, f.Len(), p, h)
		}
		if img.Total() != uint64(photons) || img.At(17, 512) != uint64(n+3)/4 || img.Spectrum()[32] != uint64(n/4) || img.At(32, 0) != 0 {
			t.Errorf("%d entries bin to %d photons", n, img.Total())
		}
		if f.Count(17, 512) != 0 || f.Saturated() != 0 || f.PulseHeights() != [64]uint16{} {
			t.Error("a pixel list reads as a histogram")
		}
	}
}

func TestHistogram(t *testing.T) {
	h := new(science.Histogram)
	for range science.MaxCount + 2 {
		h.Add(31, 1023, 63)
	}
	if h.Add(0, 32, 1) != nil || h.Add(0, 31, 1) == nil || h.Add(9, 9, 64) == nil {
		t.Error("Add takes or refuses the wrong photons")
	}
	b, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return science.AppendHistogram(dst, histogramHeader, h) })
	want := make([]byte, science.FrameLen)
	for at, w := range map[int]string{0: "8000", 32: "0001", 1024 + 1: "0001", 2048 + 31: "ffff", 32767: "ffff"} {
		copy(want[2*at:], testkit.Hex(t, w))
	}
	if !bytes.Equal(b, want) {
		t.Error("the frame is not laid out as appendix E says")
	}
	f, img := frame(b, err), new(science.Image)
	img.Add(f)
	img.Add(f)
	photons, _ := f.Totals()
	got := fmt.Sprint(f.Count(31, 1023), f.Count(0, 0), f.Count(2, 31), f.Saturated(), f.Len(), photons, img.Total(), img.At(0, 32))
	if got != "65535 0 0 1 0 65536 131072 2" || f.PulseHeights() != h.PulseHeights {
		t.Errorf("got %s", got)
	}
}

func TestDetector(t *testing.T) {
	s, ok := science.HotSegmentAt(9, 100)
	if row, column := s.Corner(); !ok || s != 2<<5|3 || row != 8 || column != 96 {
		t.Errorf("segment %#x starts at %d, %d", s, row, column)
	}
	m, dropped := science.Mask{s, 0xff, s, s, s, s, s, s}, 0
	for i := range science.Rows * science.Columns {
		if !m.Passes(i/science.Columns, i%science.Columns) {
			dropped++
		}
	}
	if dropped != 3*4*32 || m.Passes(11, 127) || !m.Passes(12, 127) || m.Passes(28, 992) || m.Passes(40, 500) {
		t.Errorf("the mask drops %d pixels", dropped)
	}
	if got := fmt.Sprintf("%.0f %.0f", science.Wavelength(150), science.Wavelength(900)); got != "65 199" {
		t.Errorf("the passband is %s nm", got)
	}
}

func TestPatterns(t *testing.T) {
	for mode, start := range map[lampcmd.Mode]string{
		lampcmd.ModeIncrementing: "0001 0002 0003",
		lampcmd.ModeDecrementing: "ffff fffe fffd",
		lampcmd.ModeConstant:     "a5c3 a5c3 a5c3",
		lampcmd.ModeHistogram:    "0000 0000 0000",
		lampcmd.ModePixelList:    "8000 0870 6071 7964", // hack 0, (2,112), (24,112+1), (30,358-2)
	} {
		for _, h := range []science.Header{{}, histogramHeader} {
			b, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return science.AppendPattern(dst, h, mode, 2) })
			f := frame(b, err)
			if f.Pattern() != mode || f.Header() != h || !bytes.HasPrefix(f.Data(), testkit.Hex(t, start)) {
				t.Errorf("%v starts % x and is taken for %v", mode, f.Data()[:8], f.Pattern())
			}
			if b[2*(16*1024+500)] ^= 0x40; f.Pattern() != lampcmd.ModeDetector {
				t.Errorf("%v with a wrong bit is taken for %v", mode, f.Pattern())
			}
		}
	}
	entries := slices.Collect(frame(science.AppendPattern(nil, science.Header{}, lampcmd.ModePixelList, 2)).Entries)
	if entries[31] != 0x8004 || entries[62] != 0x8008 {
		t.Errorf("hacks are %#x and %#x", entries[31], entries[62])
	}
	if entries[40] = 0x8005; list(science.Header{}, entries...).Pattern() != lampcmd.ModeDetector {
		t.Error("uneven hacks are taken for the pattern")
	}
	f := frame(science.AppendPattern(nil, histogramHeader, lampcmd.ModeHistogram, 0))
	bins := f.PulseHeights()
	got := fmt.Sprint(f.Count(16, 466), f.Count(16, 97), f.Count(16, 917), f.Count(1, 466), f.Count(30, 466), bins[23], bins[11], bins[35])
	if got != "65025 0 0 0 0 64005 40489 40489" {
		t.Errorf("the histogram pattern has %s", got)
	}
}

func TestWalkDoesNotAllocate(t *testing.T) {
	b, hist, img := make([]byte, 0, science.FrameLen), new(science.Histogram), new(science.Image)
	var line science.Timeline
	testkit.NoAlloc(t, func() {
		science.AppendHistogram(b, histogramHeader, hist)
		f := frame(science.AppendPattern(b, science.Header{}, lampcmd.ModePixelList, 0))
		f.Pattern()
		f.Totals()
		img.Add(f)
		line.Add(science.Record{Frame: f})
		for range line.Photons {
		}
	})
}

func BenchmarkPixelList(b *testing.B) {
	f := frame(science.AppendPattern(nil, science.Header{}, lampcmd.ModePixelList, 0))
	img, line := new(science.Image), new(science.Timeline)
	b.Run("bin", func(b *testing.B) {
		b.SetBytes(science.FrameLen)
		for b.Loop() {
			img.Add(f)
		}
	})
	b.Run("photons", func(b *testing.B) {
		b.SetBytes(science.FrameLen)
		for b.Loop() {
			line.Add(science.Record{Frame: f})
			for range line.Photons {
			}
		}
	})
}
