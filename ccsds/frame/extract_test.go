package frame_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/testkit"
)

func packet(apid ccsds.APID, size int) []byte {
	return must(ccsds.Append(nil, ccsds.Header{APID: apid}, bytes.Repeat([]byte{byte(apid)}, size-ccsds.HeaderLen)))
}

// small frames hold 10 bytes of data in TM, and 8 in AOS.
var small = frame.Config{Len: 18, FECF: true}

func smallFrame(h frame.Header, data ...[]byte) []byte {
	return must(small.Append(nil, h, frame.Extras{}, slices.Concat(data...)))
}

func tm(count uint32, pointer frame.Pointer, data ...[]byte) []byte {
	return smallFrame(frame.Header{Count: count, Pointer: pointer}, data...)
}

func TestExtract(t *testing.T) {
	a, b, c, long, idle := packet(1, 13), packet(2, 7), packet(3, 10), packet(4, 30), packet(ccsds.IdleAPID, 13)
	start, bad := tm(0, 0, a[:10]), make([]byte, small.Len)
	end := func(count uint32) []byte { return tm(count, 3, a[10:], b) }
	master := func(m uint8, count uint32) []byte {
		return smallFrame(frame.Header{MasterCount: m, Count: count, Pointer: 3}, a[10:], b)
	}
	aos := func(h frame.Header) []byte { h.Version = frame.AOS; return smallFrame(h, packet(5, 8)) }
	outside := append(testkit.Hex(t, "0000 0001 180A"), c...)
	outside = binary.BigEndian.AppendUint16(outside, crc.CCITT(outside))
	type stats = frame.Stats
	for name, test := range map[string]struct {
		frames [][]byte
		want   string // APIDs, and ! for an error
		stats  stats  // apart from Good and Packets
	}{
		"spanning":         {[][]byte{start, end(1)}, "12", stats{}},
		"count wraps":      {[][]byte{tm(255, 0, a[:10]), end(0)}, "12", stats{}},
		"over three":       {[][]byte{tm(0, 0, long[:10]), tm(1, frame.NoStart, long[10:20]), tm(2, frame.NoStart, long[20:]), tm(3, 0, c)}, "43", stats{}},
		"split header":     {[][]byte{tm(0, 0, b, a[:3]), tm(1, frame.NoStart, a[3:])}, "21", stats{}},
		"starts midway":    {[][]byte{tm(0, frame.NoStart, c), end(1)}, "2", stats{}},
		"ends midway":      {[][]byte{start}, "", stats{Partial: 1}},
		"idle between":     {[][]byte{start, tm(1, frame.OnlyIdle, c), end(2)}, "12", stats{Idle: 1}},
		"idle packet":      {[][]byte{tm(0, 0, idle[:10]), tm(1, 3, idle[10:], b), tm(2, 0, packet(ccsds.IdleAPID, 10))}, "2", stats{IdlePackets: 2}},
		"idle packet cut":  {[][]byte{tm(0, 0, b, idle[:3]), tm(1, 0, c)}, "23", stats{}},
		"lost frames":      {[][]byte{start, end(201)}, "2", stats{Gaps: 1, Missing: 200, Partial: 1}},
		"repeat":           {[][]byte{start, start, end(1)}, "12", stats{Gaps: 1, Partial: 1}},
		"bad frame":        {[][]byte{start, bad, end(2)}, "2", stats{Bad: 1, Gaps: 1, Missing: 1, Partial: 1}},
		"bad elsewhere":    {[][]byte{start, bad, end(1)}, "12", stats{Bad: 1}},
		"256 bad frames":   {slices.Concat([][]byte{start}, slices.Repeat([][]byte{bad}, 256), [][]byte{end(1)}), "2", stats{Bad: 256, Partial: 1}},
		"bad in an outage": {[][]byte{start, bad, master(1, 1)}, "2", stats{Bad: 1, Partial: 1}},
		"bad in its place": {[][]byte{start, bad, bad, master(3, 1)}, "12", stats{Bad: 2}},
		"outage, then another channel": {[][]byte{start, bad, bad, smallFrame(frame.Header{VCID: 1, MasterCount: 2}, c), master(3, 1)},
			"32", stats{Bad: 2, Partial: 1}},
		"bad, then another craft": {[][]byte{start, bad, smallFrame(frame.Header{SCID: 1, MasterCount: 1}, c), master(2, 1)}, "312", stats{Bad: 1}},
		"too long":                {[][]byte{append(tm(0, 0, c), 0)}, "", stats{Bad: 1}},
		"pointer early":           {[][]byte{start, tm(1, 0, c)}, "!3", stats{Partial: 1, BadPointers: 1}},
		"pointer late":            {[][]byte{tm(0, 0, packet(1, 12)[:10]), end(1)}, "!2", stats{Partial: 1, BadPointers: 1}},
		"pointer missing":         {[][]byte{start, tm(1, frame.NoStart, c), tm(2, frame.NoStart, c)}, "!", stats{Partial: 1, BadPointers: 1}},
		"pointer outside":         {[][]byte{start, outside}, "!", stats{Partial: 1, BadPointers: 1}},
		"bytes of nothing":        {[][]byte{tm(0, 0, c), end(1)}, "3!2", stats{BadPointers: 1}},
		"not packets":             {[][]byte{start, smallFrame(frame.Header{Count: 1, Sync: true}, c), end(2)}, "2", stats{Partial: 1}},
		"other channels": {[][]byte{start, smallFrame(frame.Header{VCID: 1, Count: 1}, c), smallFrame(frame.Header{SCID: 1, Count: 1}, c),
			aos(frame.Header{Count: 1}), end(1)}, "33512", stats{}},
		"AOS counts": {[][]byte{aos(frame.Header{Count: 1<<24 - 1}), aos(frame.Header{}), aos(frame.Header{Count: 257}), aos(frame.Header{Count: 3})},
			"5555", stats{Gaps: 2, Missing: 256}},
		"AOS cycle": {[][]byte{aos(frame.Header{CycleUsed: true, Count: 1<<24 - 1}), aos(frame.Header{CycleUsed: true, Cycle: 1}), aos(frame.Header{CycleUsed: true, Cycle: 2, Count: 1})},
			"555", stats{Gaps: 1, Missing: 1 << 24}},
		"AOS idle": {slices.Repeat([][]byte{smallFrame(frame.Header{Version: frame.AOS, VCID: 63}, c)}, 2), "", stats{Idle: 2}},
	} {
		x, got := frame.NewExtractor(small), ""
		for _, f := range test.frames {
			x.Add(f)
			for range 4 { // leaving the loop loses nothing
				for p, err := range x.Packets {
					if testkit.Classed(t, err); err != nil {
						got += "!"
					} else if got += p.APID().String(); !bytes.Equal(p.Bytes(), packet(p.APID(), len(p.Bytes()))) {
						t.Errorf("%s: damaged packet %X", name, p.Bytes())
					}
					break
				}
			}
		}
		x.End()
		want := test.stats
		want.Good, want.Packets = int64(len(test.frames))-want.Bad, int64(len(test.want)-strings.Count(test.want, "!"))
		if got != test.want || x.Stats() != want {
			t.Errorf("%s: %q, %+v; want %q, %+v", name, got, x.Stats(), test.want, want)
		}
		testkit.NoAlloc(t, func() {
			for range 2 {
				for _, f := range test.frames {
					x.Add(f)
					for range x.Packets {
					}
				}
				x.End()
			}
		})
	}
}

func TestOutage(t *testing.T) {
	a := packet(1, 20)
	for _, test := range []struct {
		outages []int64
		want    int64
	}{{[]int64{255}, 1}, {[]int64{200, 56}, 0}, {[]int64{256, -256}, 0}, {[]int64{1<<63 - 1, 1<<63 - 1, 2}, 0}} {
		x := frame.NewExtractor(small)
		x.Add(tm(0, 0, a[:10]))
		for _, n := range test.outages {
			x.AddOutage(n)
		}
		x.Add(tm(1, frame.NoStart, a[10:]))
		if got, want := x.Stats(), (frame.Stats{Good: 2, Packets: test.want, Partial: 1 - test.want}); got != want {
			t.Errorf("%v: %+v", test.outages, got)
		}
	}
}

func TestPackThenExtract(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for round := range 120 {
		c := frame.Config{Len: 20 + round%40 + round/100*1989, FECF: round&2 != 0}
		h, extras := frame.Header{SCID: 9, Count: 250}, frame.Extras{Secondary: make([]byte, round%7)}
		if round%2 == 1 {
			c.OCF, c.HeaderCheck, c.InsertLen = true, true, 3
			h = frame.Header{Version: frame.AOS, Count: 1<<24 - 3, CycleUsed: round&4 != 0, Cycle: 15}
			extras = frame.Extras{OCF: make([]byte, 4), Insert: make([]byte, 3)}
		}
		p := must(frame.NewPacker(c, h, extras))
		var frames []byte
		var sent, got [3][]byte
		for i := range 40 {
			v, b := frame.VCID(r.IntN(3)), packet(ccsds.APID(i), 7+r.IntN(3*c.Len))
			if i == 7 && round%50 == 0 {
				b = packet(7, ccsds.MaxLen)
			}
			frames, sent[v] = must(p.Append(frames, v, b)), append(sent[v], b...)
			switch r.IntN(8) {
			case 0:
				frames = must(p.Flush(frames, v))
			case 1:
				frames = must(p.AppendIdle(frames, v))
			}
		}
		for v := range frame.VCID(3) {
			frames = must(p.Flush(frames, v))
		}
		x := frame.NewExtractor(c)
		for b := range slices.Chunk(frames, c.Len) {
			h := must(x.Add(b)).Header()
			if h.Version == frame.TM && h.MasterCount != uint8(x.Stats().Good-1) {
				t.Fatalf("master count %d in frame %d", h.MasterCount, x.Stats().Good-1)
			}
			for p, err := range x.Packets {
				got[h.VCID] = append(got[h.VCID], must(p, err).Bytes()...)
			}
		}
		x.End()
		if s := x.Stats(); !slices.EqualFunc(got[:], sent[:], bytes.Equal) || s.Gaps+s.Partial+s.BadPointers != 0 {
			t.Fatalf("%+v: packets differ, or %+v", c, s)
		}
	}
}

func TestOnlySpanningPacketsAreCopied(t *testing.T) {
	x, b := frame.NewExtractor(small), tm(0, 0, packet(1, 10))
	x.Add(b)
	var first *byte
	for p := range x.Packets {
		first = &p.Bytes()[0]
	}
	if first != &b[frame.HeaderLen] {
		t.Error("the packet is not a view of its frame")
	}
}

func TestFloodOfChannels(t *testing.T) {
	x, long := frame.NewExtractor(small), packet(1, 1000)
	var flood [][]byte
	for id := range 1000 {
		flood = append(flood, smallFrame(frame.Header{SCID: frame.SCID(1 + id)}, long[:10]))
	}
	var evicted, whole int
	for i, b := range flood {
		frames := [][]byte{b}
		if i == 0 {
			frames = append(frames, tm(0, 0, long[:10]))
		} else if i%10 == 0 {
			frames = append(frames, tm(uint32(i/10), frame.NoStart, long[i:i+10]))
		}
		for _, b := range frames {
			x.Add(b)
			for p, err := range x.Packets {
				if errors.Is(err, tmtc.ErrLimit) {
					evicted++
					break
				} else if bytes.Equal(p.Bytes(), long) {
					whole++
				}
			}
		}
	}
	if whole != 1 || evicted != 1001-frame.MaxChannels {
		t.Errorf("%d packets from the channel in use, %d evicted", whole, evicted)
	}
	testkit.NoAlloc(t, func() {
		for _, b := range flood {
			x.Add(b)
		}
	})
}

func TestPackerFill(t *testing.T) {
	c := frame.Config{Len: 12}
	p := must(frame.NewPacker(c, frame.Header{Version: frame.AOS}, frame.Extras{}))
	b := must(p.AppendIdle(must(p.AppendIdle(nil, frame.IdleVCID)), frame.IdleVCID))
	if want := "403F00000000FFFFFFFF6DB6" + "403F00000100D861451F11F1"; fmt.Sprintf("%X", b) != want {
		t.Errorf("idle frames %X, want %s", b, want)
	}

	// Three bytes are left, so the idle packet takes a second frame.
	p = must(frame.NewPacker(frame.Config{Len: 16}, frame.Header{}, frame.Extras{}))
	one := packet(1, 7)
	b = must(p.Flush(must(p.Flush(must(p.Append(nil, 0, one)), 0)), 0))
	if want := testkit.Hex(t, "0000 0000 1800 0001C000000001 07FFC0  0000 0101 1FFF 000006 55555555555555"); !bytes.Equal(b, want) {
		t.Errorf("flushed %X, want %X", b, want)
	}
	b = make([]byte, 0, 99)
	testkit.NoAlloc(t, func() {
		p.Append(b, 0, one)
		p.Append(b, 9, one)
		p.Flush(b, 0)
		p.AppendIdle(b, 0)
	})
}

func TestPackerErrors(t *testing.T) {
	for _, h := range []frame.Header{{SCID: 1024}, {Sync: true}} {
		if _, err := frame.NewPacker(small, h, frame.Extras{}); !errors.Is(err, tmtc.ErrValue) {
			t.Errorf("%+v: %v", h, err)
		}
	}
	p := must(frame.NewPacker(frame.Config{Len: 20, NoPackets: 2}, frame.Header{Version: frame.AOS}, frame.Extras{}))
	b := packet(1, 30)
	for i, test := range []struct {
		call func([]byte) ([]byte, error)
		want error
	}{
		{func(dst []byte) ([]byte, error) { return p.Append(dst, 0, b[:29]) }, tmtc.ErrLength},
		{func(dst []byte) ([]byte, error) { return p.Append(dst, 0, append(b, 0)) }, tmtc.ErrLength},
		{func(dst []byte) ([]byte, error) { return p.Append(dst, 1, b) }, tmtc.ErrValue},
		{func(dst []byte) ([]byte, error) { return p.Append(dst, 63, b) }, tmtc.ErrValue},
		{func(dst []byte) ([]byte, error) { return p.Flush(dst, 64) }, tmtc.ErrValue},
		{func(dst []byte) ([]byte, error) { return p.AppendIdle(dst, 64) }, tmtc.ErrValue},
		{func(dst []byte) ([]byte, error) { return p.AppendIdle(dst, 1) }, tmtc.ErrValue},
	} {
		if _, err := testkit.Append(t, test.call); !errors.Is(err, test.want) {
			t.Errorf("call %d: %v", i, err)
		}
	}
}

func BenchmarkPackAndExtract(b *testing.B) {
	c := frame.Config{Len: 1115, FECF: true}
	p, x, one := must(frame.NewPacker(c, frame.Header{}, frame.Extras{})), frame.NewExtractor(c), packet(1, 256)
	buf := make([]byte, 0, c.Len)
	b.SetBytes(int64(len(one)))
	for b.Loop() {
		if f, _ := p.Append(buf, 0, one); len(f) > 0 {
			x.Add(f)
		}
	}
}

func BenchmarkTCFrame(b *testing.B) {
	c, data, buf := frame.TCConfig{SegmentHeader: true, FECF: true}, packet(1, 256), make([]byte, 0, frame.TCMaxLen)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		f, _ := c.Append(buf, frame.TCHeader{}, data)
		c.Parse(f)
	}
}
