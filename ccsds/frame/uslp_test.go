package frame_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/testkit"
)

type hexBytes []byte

func (h *hexBytes) UnmarshalText(b []byte) (err error) {
	*h, err = hex.AppendDecode(nil, b)
	return err
}

type uslpVectors struct {
	Frames []struct {
		Hex    hexBytes
		FECF   bool
		Fields struct {
			SCID                                   frame.SCID
			VCID                                   frame.VCID
			Dest, MAP, Bypass, Control, Rule, UPID uint8
			CountLen                               uint8 `json:"count_len"`
			Count                                  uint64
			Pointer                                frame.Pointer
			Truncated                              bool
			Insert, Data, OCF                      hexBytes
		}
	}
	Streams []struct {
		Name     string
		FrameLen int `json:"frame_len"`
		FECF     bool
		Removed  int64 `json:"frames_removed"`
		Frames   []hexBytes
		Packets  []struct {
			VCID frame.VCID
			Hex  hexBytes
		}
	}
}

func readUSLPVectors(t *testing.T) (v uslpVectors) {
	if err := json.Unmarshal(must(os.ReadFile(testkit.Path(t, "testdata/vectors/uslp.json"))), &v); err != nil || len(v.Frames) == 0 || len(v.Streams) == 0 {
		t.Fatal("no vectors:", err)
	}
	return v
}

func TestUSLPFrameVectors(t *testing.T) {
	for i, v := range readUSLPVectors(t).Frames {
		w := v.Fields
		h := frame.Header{Version: frame.USLP, SCID: w.SCID, VCID: w.VCID, Count: uint32(w.Count), Pointer: w.Pointer, USLP: frame.USLPFields{
			Destination: w.Dest == 1, MAP: w.MAP, Truncated: w.Truncated, Type: frame.TCType(w.Bypass<<1 | w.Control),
			Rule: frame.Rule(w.Rule), UPID: frame.UPID(w.UPID), CountLen: w.CountLen, CountHigh: uint32(w.Count >> 32),
		}}
		fixed := frame.Config{Len: len(v.Hex), FECF: v.FECF, InsertLen: len(w.Insert), USLP: len(v.Hex) > frame.MaxLen}
		if w.Truncated {
			h.USLP.Type, fixed.TruncatedLen = frame.BD, len(v.Hex)
		}
		variable := fixed
		variable.Len, variable.Variable = 0, true
		for _, c := range []frame.Config{fixed, variable} {
			f, n, err := c.Parse(append(slices.Clip(v.Hex), 0xC0))
			x := f.Extras()
			if err != nil || n != len(v.Hex) || f.Header() != h || !bytes.Equal(f.Data(), w.Data) || !bytes.Equal(x.Insert, w.Insert) || !bytes.Equal(x.OCF, w.OCF) || x.SecurityHeader != nil {
				t.Fatalf("vector %d: %+v, %d, %v; want %+v", i, f.Header(), n, err, h)
			}
			b, err := testkit.Append(t, func(dst []byte) ([]byte, error) {
				return c.Append(dst, h, frame.Extras{Insert: w.Insert, OCF: w.OCF}, w.Data)
			})
			if !bytes.Equal(b, v.Hex) {
				t.Errorf("vector %d encodes as %x, %v", i, b, err)
			}
			for cut := range min(n, 20) {
				if _, need, err := c.Parse(v.Hex[:cut]); !errors.Is(err, tmtc.ErrShort) || need <= cut || need > n {
					t.Errorf("vector %d cut to %d: %d, %v", i, cut, need, err)
				}
			}
		}
	}
}

func TestUSLPStreamVectors(t *testing.T) {
	for _, v := range readUSLPVectors(t).Streams {
		x, want := frame.NewExtractor(frame.Config{Len: v.FrameLen, FECF: v.FECF}), v.Packets
		for _, b := range v.Frames {
			f := must(x.Add(b))
			for u, err := range x.Units {
				if err != nil || len(want) == 0 || f.Header().VCID != want[0].VCID || !bytes.Equal(u.Bytes(), want[0].Hex) {
					t.Fatalf("%s, with %d to come: %x, %v", v.Name, len(want), u.Bytes(), err)
				}
				want = want[1:]
			}
		}
		if len(want) > 0 || x.Stats().Missing != v.Removed {
			t.Errorf("%s: %d packets are lacking; %+v", v.Name, len(want), x.Stats())
		}
	}
}

// uslp builds a frame of variable length with a count of one byte.
func uslp(count uint32, m uint8, rule frame.Rule, upid frame.UPID, pointer frame.Pointer, data ...[]byte) []byte {
	h := frame.Header{Version: frame.USLP, Count: count, Pointer: pointer, USLP: frame.USLPFields{MAP: m, Rule: rule, UPID: upid, CountLen: 1}}
	return must(frame.Config{Variable: true}.Append(nil, h, frame.Extras{}, slices.Concat(data...)))
}

func TestUSLPReassembly(t *testing.T) {
	const first, middle, last, whole = frame.RuleFirst, frame.RuleMiddle, frame.RuleLast, frame.RuleWhole
	a, b, s := packet(1, 30), packet(2, 30), func(s string) []byte { return []byte(s) }
	piece := func(count uint32, m uint8, rule frame.Rule, data ...[]byte) []byte {
		return uslp(count, m, rule, 0, 0, data...)
	}
	expedited := piece(77, 0, whole, b)
	expedited[6] |= 0x80
	for name, c := range map[string]struct {
		frames [][]byte
		want   string
	}{
		"several whole":       {[][]byte{piece(0, 0, whole, a, []byte{0xE0}, b)}, "1 2"},
		"not whole":           {[][]byte{piece(0, 0, whole, a, b[:29])}, "error"},
		"MAPs interleaved":    {[][]byte{piece(255, 0, first, a[:3]), piece(0, 1, first, b[:9]), piece(1, 0, middle, a[3:9]), piece(2, 1, last, b[9:]), piece(3, 0, last, a[9:])}, "2 1"},
		"gap on another MAP":  {[][]byte{piece(0, 0, first, a[:9]), piece(3, 1, whole, b), piece(4, 0, last, b[9:])}, "2"},
		"repeated middle":     {[][]byte{piece(0, 0, first, a[:10]), piece(1, 0, middle, a[10:20]), piece(1, 0, middle, a[10:20]), piece(3, 0, last, a[20:])}, ""},
		"expedited between":   {[][]byte{piece(0, 0, first, a[:9]), expedited, piece(1, 0, last, a[9:])}, "2 1"},
		"idle between":        {[][]byte{piece(0, 0, first, a[:9]), uslp(1, 0, whole, frame.UPIDIdle, 0, a), piece(2, 0, last, a[9:])}, "1"},
		"no last":             {[][]byte{piece(0, 0, first, a[:9]), piece(1, 0, whole, b)}, "error 2"},
		"no first":            {[][]byte{piece(0, 0, whole, b), piece(1, 0, last, a)}, "2 error"},
		"wrong sum":           {[][]byte{piece(0, 0, first, a[:9]), piece(1, 0, last, a[10:])}, "error"},
		"rules mixed":         {[][]byte{piece(0, 0, first, a[:9]), uslp(1, 0, frame.RulePackets, 0, frame.NoPlace, a[9:])}, "error"},
		"protocols mixed":     {[][]byte{uslp(0, 0, first, 5, 0, a[:9]), piece(1, 0, last, a[9:])}, "error"},
		"unit with pointers":  {[][]byte{uslp(0, 0, frame.RuleUnitStart, 5, frame.NoPlace, s("ab")), uslp(1, 0, frame.RuleUnitMore, 5, 0, s("c.")), uslp(2, 0, frame.RuleUnitStart, 5, 1, s("de."))}, "abc de"},
		"unit in pieces":      {[][]byte{uslp(0, 0, first, 5, 0, s("a")), uslp(1, 0, middle, 5, 0, s("b")), uslp(2, 0, last, 5, 0, s("c"))}, "abc"},
		"unit that lost some": {[][]byte{uslp(0, 0, first, 5, 0, s("a")), uslp(2, 0, last, 5, 0, s("c"))}, ""},
		"stream":              {[][]byte{uslp(0, 0, frame.RuleStream, 4, 0, s("ab")), uslp(1, 0, frame.RuleStream, 4, 0, s("c"))}, "ab c"},
	} {
		x := frame.NewExtractor(frame.Config{Variable: true})
		var got []string
		for _, f := range c.frames {
			must(x.Add(f))
			for p, err := range x.Packets {
				if testkit.Classed(t, err); err != nil {
					got = append(got, "error")
				} else if got = append(got, p.APID().String()); !bytes.Equal(p.Bytes(), packet(p.APID(), 30)) {
					t.Errorf("%s: %x was not sent", name, p.Bytes())
				}
			}
			if u := x.PrivateUnit(); u != nil {
				got = append(got, string(u))
			}
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %q, want %s", name, got, c.want)
		}
		testkit.NoAlloc(t, func() {
			x.End()
			for _, f := range c.frames {
				x.Add(f)
				x.Add(f[:len(f)-1])
			}
		})
	}
}

func TestUSLPPacker(t *testing.T) {
	for _, c := range []frame.Config{{Len: 30}, {Len: 300, CRC32: true}, {Len: 30, Variable: true, FECF: true}} {
		p := must(frame.NewPacker(c, frame.Header{Version: frame.USLP, Count: 250, USLP: frame.USLPFields{CountLen: 1}}, frame.Extras{}))
		x, out := frame.NewExtractor(c), []byte(nil)
		for n := 7; n < 320; n++ {
			sent, unit := packet(1, n), bytes.Repeat([]byte{byte(n)}, n-6)
			send := func() {
				p.SetMAP(1)
				out = must(p.Append(out[:0], 2, sent))
				p.SetMAP(15)
				out = must(p.AppendIdle(must(p.AppendUnit(out, 2, frame.UPIDMission, unit)), 2))
				p.SetMAP(1)
				out = must(p.Flush(out, 2))
			}
			send()
			var packets, units []byte
			for rest := out; len(rest) > 0; {
				size, one, _ := c.Split(rest, true)
				must(x.Add(one))
				for u, err := range x.Units {
					packets = append(packets, must(u, err).Bytes()...)
				}
				units, rest = append(units, x.PrivateUnit()...), rest[size:]
			}
			if !bytes.Equal(packets, sent) || !bytes.Equal(units, unit) || x.Stats().Gaps > 0 {
				t.Fatalf("%+v, %d bytes: got %x and %x", c, n, packets, units)
			}
			if n == 319 {
				testkit.NoAlloc(t, send)
			}
		}
	}
}

func TestUSLPErrors(t *testing.T) {
	const truncated = "C0000AC9 E5 5D61CF5E22A563"
	for _, test := range []struct {
		c    frame.Config
		hex  string
		want error
	}{
		{frame.Config{Len: 12}, truncated, nil},
		{frame.Config{Len: 12, FECF: true}, truncated, tmtc.ErrLength},
		{frame.Config{Variable: true}, truncated, tmtc.ErrLength},
		{frame.Config{Len: 12}, "C0000AC9 05 5D61CF5E22A563", tmtc.ErrValue},
		{frame.Config{Len: 9}, "C0000000 0009 00 E0 AA", tmtc.ErrValue},
		{frame.Config{Variable: true}, "C0000000 0008 00 00 AA", tmtc.ErrLength},
		{frame.Config{Variable: true}, "C0000000 0008 08 E0 AA", tmtc.ErrLength},
		{frame.Config{Variable: true}, "D0000000 0008 00 E0 AA", tmtc.ErrValue},
		{frame.Config{Variable: true, CRC32: true}, "C0000000 000C 00 E0 AA 00000000", tmtc.ErrChecksum},
		{frame.Config{Len: 8, USLP: true}, "0000 0000 1800 D0D1", tmtc.ErrValue},
		{frame.Config{Variable: true, TruncatedLen: 33}, truncated, tmtc.ErrConfig},
	} {
		b := testkit.Hex(t, test.hex)
		if _, _, err := test.c.Parse(b); !errors.Is(err, test.want) {
			t.Errorf("%s: %v, want %v", test.hex, err, test.want)
		}
		testkit.NoAlloc(t, func() { test.c.Parse(b) })
	}
	for _, h := range []frame.Header{
		{VCID: 64}, {Count: 1}, {Pointer: 1}, {Sync: true}, {USLP: frame.USLPFields{MAP: 16}}, {USLP: frame.USLPFields{CountLen: 8}},
		{USLP: frame.USLPFields{CountLen: 4, CountHigh: 1}}, {Pointer: 1, USLP: frame.USLPFields{Rule: frame.RuleWhole}},
		{USLP: frame.USLPFields{Truncated: true, Rule: frame.RuleWhole}},
	} {
		h.Version = frame.USLP
		if _, err := testkit.Append(t, func(dst []byte) ([]byte, error) {
			return frame.Config{Variable: true, TruncatedLen: 6}.Append(dst, h, frame.Extras{}, []byte{1})
		}); !errors.Is(err, tmtc.ErrValue) {
			t.Errorf("%+v: %v", h, err)
		}
	}
}

func TestUSLPIdleFrame(t *testing.T) {
	p := must(frame.NewPacker(frame.Config{Len: 20}, frame.Header{Version: frame.USLP, USLP: frame.USLPFields{MAP: 3}}, frame.Extras{}))
	if b := must(p.AppendIdle(nil, frame.IdleVCID)); !bytes.Equal(b, testkit.Hex(t, "C00007E0 0013 00 3F0009 FFFFFFFF6DB6D861451F")) {
		t.Errorf("got %X", b)
	}
}

// The frame is a test value of Yamcs.
func ExampleConfig_Parse_uslp() {
	b, _ := hex.DecodeString("C00AB820001A8101E0" + strings.Repeat("AA", 16) + "F548")
	f, n, err := frame.Config{Variable: true, FECF: true}.Parse(b)
	h := f.Header()
	fmt.Println(n, err, h.Version, h.SCID, h.VCID, h.Count, h.USLP.Type, h.USLP.Rule, h.USLP.UPID, len(f.Data()))
	// Output: 27 <nil> USLP 171 1 1 BD whole packets 16
}
