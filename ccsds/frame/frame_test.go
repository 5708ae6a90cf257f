package frame_test

import (
	"bufio"
	"bytes"
	"errors"
	"reflect"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/testkit"
)

// The bytes are worked out from the field lists of the standards.
func TestLayouts(t *testing.T) {
	ocf, data := []byte{1, 2, 3, 4}, []byte{0xD0, 0xD1}
	for _, test := range []struct {
		hex  string
		c    frame.Config
		h    frame.Header
		x    frame.Extras
		idle bool
	}{
		{hex: "3FFE 0102 1FFF D0D1", h: frame.Header{SCID: 1023, VCID: 7, MasterCount: 1, Count: 2, Pointer: frame.NoStart}},
		{hex: "0000 0000 1FFE D0D1", h: frame.Header{Pointer: frame.OnlyIdle}, idle: true},
		{hex: "0000 0000 67FE D0D1", h: frame.Header{Sync: true, Reserved: 7, Pointer: frame.OnlyIdle}},
		{hex: "0013 0000 9801 02AABB D0D1 01020304", h: frame.Header{SCID: 1, VCID: 1, Pointer: 1}, x: frame.Extras{Secondary: []byte{0xAA, 0xBB}, OCF: ocf}},
		{hex: "7FC1 ABCDEF C9 0001 D0D1", h: frame.Header{Version: frame.AOS, SCID: 255, VCID: 1, Count: 0xABCDEF, Replay: true, CycleUsed: true, Cycle: 9, Pointer: 1}},
		{hex: "4000 000000 20 0800 D0D1", h: frame.Header{Version: frame.AOS, Reserved: 0x41}},
		{hex: "403F 000000 00 D0D1", h: frame.Header{Version: frame.AOS, VCID: frame.IdleVCID}, idle: true},
		{hex: "4002 000000 00 D0D1", c: frame.Config{NoPackets: 1 << 2}, h: frame.Header{Version: frame.AOS, VCID: 2}},
		{hex: "4000 000000 00 AA 07FE D0D1 01020304", c: frame.Config{InsertLen: 1, OCF: true}, h: frame.Header{Version: frame.AOS, Pointer: frame.OnlyIdle}, x: frame.Extras{Insert: []byte{0xAA}, OCF: ocf}, idle: true},
	} {
		want := testkit.Hex(t, test.hex)
		c := test.c
		c.Len = len(want)
		got, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return c.Append(dst, test.h, test.x, data) })
		if err != nil || !bytes.Equal(got, want) {
			t.Errorf("Append = %X, %v; want %s", got, err, test.hex)
		}
		f, n, err := c.Parse(append(want, 0))
		if err != nil || n != c.Len || f.Header() != test.h || !reflect.DeepEqual(f.Extras(), test.x) ||
			!bytes.Equal(f.Data(), data) || !bytes.Equal(f.Bytes(), want) || f.Idle() != test.idle {
			t.Errorf("Parse(%s) = %+v, %+v, %X, %v", test.hex, f.Header(), f.Extras(), f.Data(), err)
		}
		testkit.NoAlloc(t, func() {
			f, _, _ := c.Parse(want)
			f.CLCW()
			c.Append(got[:0], f.Header(), f.Extras(), f.Data())
		})
	}
}

func TestChecksFindEveryWrongBit(t *testing.T) {
	for _, c := range []frame.Config{{Len: 14, FECF: true}, {Len: 14, HeaderCheck: true}} {
		h := frame.Header{Version: frame.AOS, SCID: 77, VCID: 5}
		b := must(c.Append(nil, h, frame.Extras{}, make([]byte, 4)))
		for bit := 2; bit < 8*len(b); bit++ {
			b[bit/8] ^= 0x80 >> (bit % 8)
			f, n, err := c.Parse(b)
			covered := c.FECF || bit < 16 || bit >= 40 && bit < 64
			if errors.Is(err, tmtc.ErrChecksum) != covered || n != 14 || len(f.Bytes()) != 14 {
				t.Errorf("%+v, bit %d: %d, %v", c, bit, n, err)
			}
			b[bit/8] ^= 0x80 >> (bit % 8)
		}
	}
}

func TestParseErrors(t *testing.T) {
	for _, test := range []struct {
		hex  string
		c    frame.Config
		want error
	}{
		{"", frame.Config{}, tmtc.ErrConfig},
		{"", frame.Config{Len: 2049}, tmtc.ErrConfig},
		{"", frame.Config{Len: 8, FECF: true}, tmtc.ErrConfig},
		{"", frame.Config{Len: 8, InsertLen: -1}, tmtc.ErrConfig},
		{"0000", frame.Config{Len: 8}, tmtc.ErrShort},
		{"C000 0000 0000 0000", frame.Config{Len: 8}, tmtc.ErrValue},
		{"C000 0000 0000 0000 00", frame.Config{Len: 9, FECF: true}, tmtc.ErrChecksum},
		{"0000 0000 8000 0000", frame.Config{Len: 8}, tmtc.ErrValue},
		{"0000 0000 8000 4100", frame.Config{Len: 8}, tmtc.ErrValue},
		{"0000 0000 8000 3F00", frame.Config{Len: 8}, tmtc.ErrLength},
		{"4000 0000 0000 0000", frame.Config{Len: 8}, tmtc.ErrLength},
	} {
		b := testkit.Hex(t, test.hex)
		f, _, err := test.c.Parse(b)
		if _, ok := f.CLCW(); !errors.Is(err, test.want) || ok || f.Idle() || len(f.Data()) > 0 || f.Extras().OCF != nil {
			t.Errorf("%+v.Parse(%s): %v, want %v and an empty frame", test.c, test.hex, err, test.want)
		}
		x := frame.NewExtractor(test.c)
		if _, err := x.Add(b); !errors.Is(err, test.want) || x.Stats() != (frame.Stats{Bad: 1}) {
			t.Errorf("%+v: Add(%s): %v", test.c, test.hex, err)
		}
		testkit.NoAlloc(t, func() { test.c.Parse(b); x.Add(b) })
	}
}

func TestAppendErrors(t *testing.T) {
	c, data := frame.Config{Len: 20}, make([]byte, 14)
	refuses := func(c frame.Config, h frame.Header, x frame.Extras, want error) {
		t.Helper()
		if _, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return c.Append(dst, h, x, data) }); !errors.Is(err, want) {
			t.Errorf("%+v, %+v: %v, want %v", h, x, err, want)
		}
		testkit.NoAlloc(t, func() { c.Append(nil, h, x, data) })
	}
	const aos = frame.AOS
	for _, h := range []frame.Header{
		{Version: 2}, {SCID: 1024}, {VCID: 8}, {Count: 256}, {Reserved: 8}, {Replay: true}, {Pointer: 14}, {Pointer: 0x800, Sync: true},
		{Version: aos, SCID: 256}, {Version: aos, VCID: 64}, {Version: aos, Count: 1 << 24}, {Version: aos, Cycle: 16},
		{Version: aos, Reserved: 128}, {Version: aos, MasterCount: 1}, {Version: aos, VCID: 63, Pointer: 1},
	} {
		refuses(c, h, frame.Extras{}, tmtc.ErrValue)
	}
	for _, x := range []frame.Extras{{Secondary: make([]byte, 64)}, {Secondary: data}, {OCF: data[:3]}, {OCF: data[:4]}} {
		refuses(c, frame.Header{}, x, tmtc.ErrLength)
	}
	refuses(c, frame.Header{Version: aos}, frame.Extras{Insert: data}, tmtc.ErrLength)
	refuses(c, frame.Header{Version: aos}, frame.Extras{OCF: data[:4]}, tmtc.ErrLength)
	refuses(frame.Config{}, frame.Header{}, frame.Extras{}, tmtc.ErrConfig)
}

func TestSplit(t *testing.T) {
	for _, test := range []struct {
		split  bufio.SplitFunc
		hex    string
		tokens int
		want   error
	}{
		{frame.Config{Len: 7}.Split, "00000000000000 FFFFFFFFFFFFFF", 2, nil},
		{frame.Config{Len: 7}.Split, "00000000000000 FF", 1, tmtc.ErrShort},
		{frame.Config{}.Split, "00", 0, tmtc.ErrConfig},
		{frame.TCConfig{}.Split, "0000000500AA 0000000600AABB", 2, nil},
		{frame.TCConfig{}.Split, "0000000500AA 00", 1, tmtc.ErrShort},
		{frame.TCConfig{}.Split, "0000000000AA", 0, tmtc.ErrLength},
	} {
		s, tokens := bufio.NewScanner(bytes.NewReader(testkit.Hex(t, test.hex))), 0
		for s.Split(test.split); s.Scan(); {
			tokens++
		}
		if tokens != test.tokens || !errors.Is(s.Err(), test.want) {
			t.Errorf("%s: %d tokens, %v", test.hex, tokens, s.Err())
		}
	}
}

func TestCLCW(t *testing.T) {
	for hex, want := range map[string]frame.CLCW{
		"1D FC 06 FF": {Status: 7, COP: 1, VCID: 63, FARMB: 3, Report: 255},
		"00 00 80 00": {NoRF: true},
		"00 00 40 00": {NoBitLock: true},
		"00 00 20 00": {Lockout: true},
		"00 00 10 00": {Wait: true},
		"00 00 08 00": {Retransmit: true},
	} {
		b, err := testkit.Append(t, want.AppendBinary)
		var got frame.CLCW
		if err != nil || !bytes.Equal(b, testkit.Hex(t, hex)) || got.UnmarshalBinary(b) != nil || got != want {
			t.Errorf("%s: %X, %+v, %v", hex, b, got, err)
		}
	}
	for _, w := range []frame.CLCW{{Status: 8}, {COP: 4}, {VCID: 64}, {FARMB: 4}} {
		if _, err := testkit.Append(t, w.AppendBinary); !errors.Is(err, tmtc.ErrValue) {
			t.Errorf("%+v: %v", w, err)
		}
	}
	for hex, want := range map[string]error{"00": tmtc.ErrShort, "0000000000": tmtc.ErrLength, "80000000": tmtc.ErrUnknown, "20000000": tmtc.ErrUnknown} {
		if err := new(frame.CLCW).UnmarshalBinary(testkit.Hex(t, hex)); !errors.Is(err, want) {
			t.Errorf("%s: %v", hex, err)
		}
	}
}
