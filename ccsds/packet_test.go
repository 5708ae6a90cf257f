package ccsds_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/testkit"
)

// ping is a PUS-C TC(17,1) with its CRC.
const ping = "1864 C001 0006 29 11 01 0010 071D"

func build(t testing.TB, c ccsds.Config, h ccsds.Header, data []byte) []byte {
	t.Helper()
	b, err := c.Append(nil, h, data)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestVectors(t *testing.T) {
	for _, v := range []struct {
		wire []byte
		c    ccsds.Config
		h    ccsds.Header
		data int
	}{
		{testkit.Hex(t, ping), ccsds.Config{CRC: true}, ccsds.Header{Type: ccsds.Telecommand, Secondary: true, APID: 100, Count: 1}, 5},
		{testkit.Vectors(t, "alice-housekeeping-packets.hex")[1], ccsds.Config{}, ccsds.Header{Secondary: true, APID: 0x482, Count: 1}, 90},
		{testkit.Hex(t, "A013 3FFF 0000 55"), ccsds.Config{}, ccsds.Header{Version: 5, APID: 19, Segment: ccsds.Continuation, Count: 16383}, 1},
		{testkit.Hex(t, "0001 4000 0000 55"), ccsds.Config{}, ccsds.Header{APID: 1, Segment: ccsds.First}, 1},
		{testkit.Hex(t, "0001 8000 0000 55"), ccsds.Config{CRC: true, ExemptBare: true}, ccsds.Header{APID: 1, Segment: ccsds.Last}, 1},
		{testkit.Hex(t, "07FF C000 0000 55"), ccsds.Config{CRC: true, APIDs: []ccsds.APID{1}}, ccsds.Header{APID: ccsds.IdleAPID}, 1},
	} {
		p, n, err := v.c.Parse(append(v.wire[:len(v.wire):len(v.wire)], 0xEE))
		if err != nil || n != len(v.wire) || p.Header() != v.h || len(p.Data()) != v.data || !bytes.Equal(p.Bytes(), v.wire) {
			t.Errorf("% x: %+v with data % x, %d, %v", v.wire, p.Header(), p.Data(), n, err)
		}
		got, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return v.c.Append(dst, v.h, p.Data()) })
		if err != nil || !bytes.Equal(got, v.wire) {
			t.Errorf("%+v gives % x, %v; want % x", v.h, got, err, v.wire)
		}
	}
}

func TestParseShort(t *testing.T) {
	wire := testkit.Hex(t, ping)
	for i := range wire {
		want := len(wire)
		if i < ccsds.HeaderLen {
			want = ccsds.MinLen
		}
		p, n, err := ccsds.Config{}.Parse(wire[:i])
		if !errors.Is(err, tmtc.ErrShort) || n != want || p.Bytes() != nil || p.Data() != nil || p.Header() != (ccsds.Header{}) {
			t.Errorf("%d bytes: %v, %d, %v", i, p, n, err)
		}
	}
}

func TestConfigRefuses(t *testing.T) {
	for _, v := range []struct {
		c    ccsds.Config
		wire string
		want error
	}{
		{ccsds.Config{CRC: true}, "1864 C001 0006 29 11 01 0010 071E", tmtc.ErrChecksum},
		{ccsds.Config{CRC: true}, "0001 C000 0000 00", tmtc.ErrLength},
		{ccsds.Config{Strict: true}, "A013 C000 0000 00", tmtc.ErrValue},
		{ccsds.Config{MaxLen: 12}, ping, tmtc.ErrLimit},
		{ccsds.Config{APIDs: []ccsds.APID{99}}, ping, tmtc.ErrUnknown},
	} {
		wire := testkit.Hex(t, v.wire)
		if p, n, err := v.c.Parse(wire); !errors.Is(err, v.want) || n != len(wire) || !bytes.Equal(p.Bytes(), wire) {
			t.Errorf("%+v: %v, %d, %v; want the packet and %v", v.c, p, n, err, v.want)
		}
		testkit.NoAlloc(t, func() { v.c.Parse(wire) })
	}
	for _, c := range []ccsds.Config{{Prefix: -1}, {Prefix: 4097}, {MaxLen: 6}, {MaxLen: ccsds.MaxLen + 1}, {APIDs: []ccsds.APID{2048}}} {
		if c.Check() == nil {
			t.Errorf("%+v passes Check", c)
		}
	}
}

func TestAppendRefuses(t *testing.T) {
	big, buf := make([]byte, 1<<16+1), make([]byte, 0, 1<<17)
	for _, v := range []struct {
		h    ccsds.Header
		size int
		want string
	}{
		{ccsds.Header{Version: 8}, 1, "version"},
		{ccsds.Header{Type: 2}, 1, "type"},
		{ccsds.Header{APID: 2048}, 1, "APID"},
		{ccsds.Header{Segment: 4}, 1, "segment"},
		{ccsds.Header{Count: 16384}, 1, "count"},
		{ccsds.Header{}, 0, "data"},
		{ccsds.Header{}, 1<<16 + 1, "data"},
	} {
		for _, appendTo := range []func([]byte, ccsds.Header, []byte) ([]byte, error){ccsds.Append, ccsds.Config{}.Append} {
			_, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return appendTo(dst, v.h, big[:v.size]) })
			if err == nil || !bytes.Contains([]byte(err.Error()), []byte(v.want)) {
				t.Errorf("%+v with %d bytes: %v, want it to name %s", v.h, v.size, err, v.want)
			}
			testkit.NoAlloc(t, func() { appendTo(buf, v.h, big[:v.size]) })
		}
	}
	if b, err := ccsds.Append(nil, ccsds.Header{}, big[:1<<16]); err != nil || len(b) != ccsds.MaxLen || b[4]&b[5] != 0xFF {
		t.Errorf("the largest packet: %d bytes, %v", len(b), err)
	}
	if _, err := (ccsds.Config{CRC: true}).Append(nil, ccsds.Header{}, big[:1<<16-1]); !errors.Is(err, tmtc.ErrLength) {
		t.Errorf("no room for the CRC: %v", err)
	}
	if _, err := (ccsds.Config{MaxLen: 7}).Append(nil, ccsds.Header{}, big[:2]); !errors.Is(err, tmtc.ErrLimit) {
		t.Errorf("past MaxLen: %v", err)
	}
}

func TestIdle(t *testing.T) {
	got, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return ccsds.AppendIdle(dst, 8, 0x55) })
	if p, _, _ := ccsds.Parse(got); err != nil || !p.Idle() || !bytes.Equal(got, testkit.Hex(t, "07FF C000 0001 5555")) {
		t.Errorf("got % x, %v", got, err)
	}
	for _, size := range []int{-1, 6, ccsds.MaxLen + 1} {
		if _, err := ccsds.AppendIdle(nil, size, 0); !errors.Is(err, tmtc.ErrLength) {
			t.Errorf("size %d: %v", size, err)
		}
	}
}

func TestNames(t *testing.T) {
	if got := fmt.Sprint(ccsds.Telecommand, ccsds.Last, ccsds.Segment(9), ccsds.IdleAPID); got != "telecommand last segment(9) 2047" {
		t.Error(got)
	}
}

func TestSplit(t *testing.T) {
	one := "AA" + ping
	for wire, want := range map[string]error{one + one: nil, one + one + "AA": tmtc.ErrShort, one + one + one[:len(one)-1] + "0": tmtc.ErrChecksum} {
		s := bufio.NewScanner(bytes.NewReader(testkit.Hex(t, wire)))
		s.Buffer(make([]byte, 1), 100)
		s.Split(ccsds.Config{Prefix: 1, CRC: true}.Split)
		n := 0
		for ; s.Scan() && bytes.Equal(s.Bytes(), testkit.Hex(t, ping)); n++ {
		}
		if n != 2 || !errors.Is(s.Err(), want) {
			t.Errorf("%s: %d packets, then %v; want 2, then %v", wire, n, s.Err(), want)
		}
	}
}

func TestTracker(t *testing.T) {
	var tr ccsds.Tracker
	for _, v := range []struct {
		apid    ccsds.APID
		count   ccsds.Count
		missing int
	}{{1, 16382, 0}, {2, 9, 0}, {1, 16383, 0}, {1, 0, 0}, {2, 12, 2}, {1, 0, 16383}, {2047, 5, 0}, {2047, 5, 0}, {0, 16383, 0}, {0, 2, 2}} {
		p, _, _ := ccsds.Parse(build(t, ccsds.Config{}, ccsds.Header{APID: v.apid, Count: v.count}, []byte{0}))
		g, found := tr.Add(p)
		if found != (v.missing > 0) || found && (g.Missing() != v.missing || g.APID != v.apid || g.Got != v.count) {
			t.Errorf("%+v: %+v, %v", v, g, found)
		}
	}
	if _, found := tr.Add(ccsds.Packet{}); found {
		t.Error("the zero Packet makes a gap")
	}
}

func TestNoAlloc(t *testing.T) {
	wire, buf, c := testkit.Hex(t, ping), make([]byte, 0, 256), ccsds.Config{CRC: true, MaxLen: 13}
	var tr ccsds.Tracker
	testkit.NoAlloc(t, func() {
		for i := range len(wire) + 1 {
			p, _, _ := c.Parse(wire[:i])
			c.Split(wire[:i], true)
			tr.Add(p)
			ccsds.Append(buf, p.Header(), p.Data())
			c.Append(buf, p.Header(), wire[:i])
			c.AppendSegments(buf, p.Header(), wire[:i])
			ccsds.AppendIdle(buf, i, 0)
			f := ccsds.Field{Offset: 3, Width: 8 * i}
			f.Int(wire)
			f.Float(wire)
			f.PutInt(buf[:4], 200)
			f.PutFloat(buf[:9], 1e300)
		}
	})
}
