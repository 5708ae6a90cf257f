package frame_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/encap"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/testkit"
)

// units returns the APID of each space packet, e for an encapsulation packet and ! for an error.
func units(t *testing.T, c frame.Config, frames ...[]byte) (got string, s frame.Stats) {
	t.Helper()
	x := frame.NewExtractor(c)
	for _, f := range frames {
		x.Add(f)
		for u, err := range x.Units {
			switch testkit.Classed(t, err); {
			case err != nil:
				got += "!"
			case u.IsEncap():
				got += "e"
			default:
				got += u.Space.APID().String()
			}
		}
	}
	x.End()
	s = x.Stats()
	testkit.NoAlloc(t, func() {
		for range 2 {
			for _, f := range frames {
				x.Add(f)
				for range x.Units {
				}
			}
			x.End()
		}
	})
	return got, s
}

func TestFillAndEncapsulation(t *testing.T) {
	a, b, c := packet(1, 13), packet(2, 7), packet(3, 10)
	zero := packet(0, 12)
	zeros, hex := func(n int) []byte { return make([]byte, n) }, func(s string) []byte { return testkit.Hex(t, s) }
	type stats = frame.Stats
	for name, test := range map[string]struct {
		frames [][]byte
		want   string
		stats  stats // apart from Good
	}{
		"a frame of fill":       {[][]byte{tm(0, 0, zeros(10)), tm(1, 0, c)}, "3", stats{Packets: 1, ZeroFill: 10}},
		"short fill":            {[][]byte{tm(0, 0, b, zeros(3)), tm(1, 0, c)}, "23", stats{Packets: 2, ZeroFill: 3}},
		"short fill at the end": {[][]byte{tm(0, 0, b, zeros(3))}, "2", stats{Packets: 1}},
		"fill runs on":          {[][]byte{tm(0, 0, b, zeros(3)), tm(1, frame.NoStart, zeros(10)), tm(2, 3, zeros(3), b)}, "22", stats{Packets: 2, ZeroFill: 16}},
		"fill after an end":     {[][]byte{tm(0, 0, a[:10]), tm(1, frame.NoStart, a[10:], zeros(7))}, "1", stats{Packets: 1, ZeroFill: 7}},
		"bytes after fill":      {[][]byte{tm(0, 0, zeros(9), hex("08")), tm(1, 3, zeros(3), b)}, "!2", stats{Packets: 1}},
		"APID 0 is no fill":     {[][]byte{tm(0, 1, zeros(1), b, zero[:2]), tm(1, frame.NoStart, zero[2:])}, "20", stats{Packets: 2}},
		"among space packets":   {[][]byte{tm(0, 0, hex("ED0361"), b)}, "e2", stats{Packets: 1, EncapPackets: 1}},
		"idle bytes":            {[][]byte{tm(0, 0, hex("E0"), b, hex("E102"))}, "2", stats{Packets: 1, IdlePackets: 2}},
		"header cut":            {[][]byte{tm(0, 0, b, hex("E0 EE00")), tm(1, 3, hex("0005AA"), b)}, "2e2", stats{Packets: 2, EncapPackets: 1, IdlePackets: 1}},
		"length below header":   {[][]byte{tm(0, 0, hex("ED0100"), b), tm(1, 0, c)}, "!3", stats{Packets: 1}},
		"over the limit":        {[][]byte{tm(0, 0, hex("EF00000001000000 AAAA")), tm(1, frame.NoStart, c), tm(2, 0, c)}, "!3", stats{Packets: 1, Partial: 1}},
		"fill of ones":          {[][]byte{tm(0, 0, b, hex("FFFF FF")), tm(1, 0, hex("E0"), b, hex("FFFF")), tm(2, 0, bytes.Repeat(hex("FF"), 10)), tm(3, 0, c)}, "223", stats{Packets: 3, IdlePackets: 1}},
		"ones in a header":      {[][]byte{tm(0, 0, hex("E0"), b, hex("FFFF")), tm(1, 7, hex("0000 00000009 AA E0E0E0"))}, "2e", stats{Packets: 1, EncapPackets: 1, IdlePackets: 4}},
		"odd version":           {[][]byte{tm(0, 0, hex("8001C0000003 AABBCCDD"))}, "1", stats{Packets: 1, OddVersions: 1}},
	} {
		test.stats.Good = int64(len(test.frames))
		if got, s := units(t, small, test.frames...); got != test.want || s != test.stats {
			t.Errorf("%s: %q, %+v; want %q, %+v", name, got, s, test.want, test.stats)
		}
	}
	if _, s := units(t, frame.Config{Len: 18}, zeros(18)); s != (stats{Bad: 1}) {
		t.Errorf("a frame of zeros: %+v", s)
	}
}

func TestDamagedCounts(t *testing.T) {
	const far = 0x400000
	for name, test := range map[string]struct {
		version frame.Version
		counts  []uint32
		missing int64
	}{
		"ahead":             {frame.AOS, []uint32{1, 2, far + 3, 4, 5}, 0},
		"behind":            {frame.AOS, []uint32{far + 1, far + 2, 3, far + 4, far + 5}, 0},
		"slightly":          {frame.AOS, []uint32{1, 2, 19, 4, 5}, 0},
		"two in a row":      {frame.AOS, []uint32{1, 2, far, 2 * far / 3, 5, 6}, 0},
		"beside a gap":      {frame.AOS, []uint32{1, 2, far, 7, 8}, 3},
		"the first":         {frame.AOS, []uint32{1, far + 2, far + 3}, 0},
		"the last":          {frame.AOS, []uint32{1, 2, far + 3}, 0},
		"a true long gap":   {frame.AOS, []uint32{1, 2, far + 3, far + 4}, far},
		"true gaps":         {frame.AOS, []uint32{1, 3, 6, 10}, 6},
		"TM":                {frame.TM, []uint32{1, 2, 131, 4, 5}, 0},
		"TM swapped":        {frame.TM, []uint32{1, 3, 2, 4, 5}, 0},
		"TM gaps that wrap": {frame.TM, []uint32{0, 1, 202, 47, 48}, 300},
	} {
		c := frame.Config{Len: 16}
		var frames [][]byte
		for _, count := range test.counts {
			h := frame.Header{Version: test.version, Count: count, Pointer: frame.OnlyIdle}
			frames = append(frames, must(c.Append(nil, h, frame.Extras{}, make([]byte, must(c.DataLen(h, frame.Extras{}))))))
		}
		if _, s := units(t, c, frames...); s.Missing != test.missing {
			t.Errorf("%s: %d missing, want %d", name, s.Missing, test.missing)
		}
	}
}

func TestLongPacketsShareBuffers(t *testing.T) {
	c := frame.Config{Len: 40000, Issue5: true}
	long := must(encap.Append(nil, encap.Header{Protocol: encap.IP}, make([]byte, 70000)))
	p := must(frame.NewPacker(c, frame.Header{Version: frame.AOS}, frame.Extras{}))
	var starts, ends, inTurn [][]byte
	for v := range frame.VCID(20) {
		start, end := must(p.Append(nil, v, long)), must(p.Flush(nil, v))
		starts, ends, inTurn = append(starts, start), append(ends, end), append(inTurn, start, end)
	}
	if got, _ := units(t, c, inTurn...); got != strings.Repeat("e", 20) {
		t.Errorf("one after another: %q", got)
	}
	if got, s := units(t, c, append(starts, ends...)...); got != "!!!"+strings.Repeat("e", 17) || s.Partial != 3 {
		t.Errorf("all at once: %q, %+v", got, s)
	}
}

func TestStuckCountsAndLoss(t *testing.T) {
	c, a := small, packet(1, 20)
	c.IgnoreCounts = true
	start, end := tm(7, 0, a[:10]), tm(7, frame.NoStart, a[10:])
	if got, s := units(t, c, start, end, start, make([]byte, c.Len), end); got != "1" || s.Gaps != 0 || s.Partial != 1 {
		t.Errorf("%q, %+v", got, s)
	}
}

func TestHeaderCorrection(t *testing.T) {
	c := frame.Config{Len: 17, HeaderCheck: true, CorrectHeader: true}
	build := func(count uint32) []byte {
		return must(c.Append(nil, frame.Header{Version: frame.AOS, SCID: 0xAB, VCID: 5, Count: count}, frame.Extras{}, packet(1, 7)))
	}
	first, second := build(0), build(1)
	spoil := func(b []byte, nibble int, v byte) []byte {
		b = slices.Clone(b)
		b[[]int{0, 1, 5, 6, 7}[nibble/2]] ^= v << (nibble % 2 * 4)
		return b
	}
	x := frame.NewExtractor(c)
	x.Add(first)
	for i := range 10 * 15 {
		for j := range i / 15 * 16 {
			b := spoil(spoil(second, i/15, byte(1+i%15)), j/16, byte(j%16))
			if f, err := x.Add(b); err != nil || !bytes.Equal(f.Bytes(), second) || !x.Receipt().Corrected || bytes.Equal(b, second) {
				t.Fatalf("%X: %X, %v", b, f.Bytes(), err)
			}
		}
	}
	one, two := spoil(first, 2, 1), spoil(spoil(first, 2, 1), 3, 1)
	if got, s := units(t, c, two, one, two); got != "11" || s.Bad != 1 || s.CorrectedHeaders != 2 {
		t.Errorf("two errors are corrected only on a known channel: %q, %+v", got, s)
	}
}

func TestBitStream(t *testing.T) {
	c := frame.Config{Len: 10, BitStreams: 1 << 3}
	for _, test := range []struct {
		pdu      string
		bits     int
		ok, idle bool
	}{{"3FFF", 16, true, false}, {"3FFE", 0, true, true}, {"0004", 5, true, false}, {"C00F", 16, true, false}, {"0010", 0, false, false}} {
		b := testkit.Hex(t, "4003 000000 00"+test.pdu+"ABCD")
		f, _, _ := c.Parse(b)
		if n, ok := f.Bits(); n != test.bits || ok != test.ok || f.Idle() != test.idle || !bytes.Equal(f.Data(), b[8:]) {
			t.Errorf("%s: %d, %t, data %X", test.pdu, n, ok, f.Data())
		}
		if again, _ := c.Append(nil, f.Header(), f.Extras(), f.Data()); bytes.Equal(again, b) != test.ok {
			t.Errorf("%s is written as %X", test.pdu, again)
		}
		if got, _ := units(t, c, b); (got == "") != test.ok {
			t.Errorf("%s yields %q", test.pdu, got)
		}
	}
}

func TestIssue5AndSecurity(t *testing.T) {
	c := frame.Config{Len: 20, Issue5: true, InsertLen: 1, SecurityHeaderLen: 2, SecurityTrailerLen: 3, OCFChannels: 1 << 1}
	b := testkit.Hex(t, "48C1 000007 20  11 2222 FFFF 3333 444444 01000000")
	f, _, err := c.Parse(b)
	h, x := f.Header(), f.Extras()
	if want := (frame.Header{Version: frame.AOS, SCID: 0x223, VCID: 1, Count: 7, Pointer: frame.Issue5NoStart}); err != nil || h != want {
		t.Errorf("%+v, %v", h, err)
	}
	if got := slices.Concat(x.Insert, x.SecurityHeader, f.Data(), x.SecurityTrailer, x.OCF); !bytes.Equal(got, testkit.Hex(t, "11 2222 3333 444444 01000000")) {
		t.Errorf("%+v", x)
	}
	if again, err := c.Append(nil, h, x, f.Data()); !bytes.Equal(again, b) {
		t.Errorf("written as %X, %v", again, err)
	}
}

func TestOptionErrors(t *testing.T) {
	for _, c := range []frame.Config{
		{Len: frame.MaxIssue5Len + 1, Issue5: true}, {Len: 20, SecondaryLen: 14}, {Len: 20, SecurityHeaderLen: 7, SecurityTrailerLen: 7},
		{Len: 20, SecurityTrailerLen: -1}, {Len: 20, MaxEncapLen: -1}, {Len: 20, CorrectHeader: true},
	} {
		if err := c.Check(); !errors.Is(err, tmtc.ErrConfig) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
