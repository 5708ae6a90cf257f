package frame_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/testkit"
)

func TestTCLayouts(t *testing.T) {
	both := frame.TCConfig{SegmentHeader: true, FECF: true}
	for _, test := range []struct {
		hex  string
		c    frame.TCConfig
		h    frame.TCHeader
		data []byte
	}{
		{"301B 0007 00 00 4CA9", both, frame.TCHeader{Type: frame.BC, SCID: 27}, must(frame.Control{Op: frame.Unlock}.AppendBinary(nil))},
		{"301B 0009 00 820000 F6F0", both, frame.TCHeader{Type: frame.BC, SCID: 27}, must(frame.Control{Op: frame.SetVR}.AppendBinary(nil))},
		{"03FF FC05 09 AA", frame.TCConfig{}, frame.TCHeader{SCID: 1023, VCID: 63, Sequence: 9}, []byte{0xAA}},
		{"2000 0006 00 7F AA", frame.TCConfig{SegmentHeader: true}, frame.TCHeader{Type: frame.BD, Segment: ccsds.First, MAP: 63}, []byte{0xAA}},
	} {
		want := testkit.Hex(t, test.hex)
		got, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return test.c.Append(dst, test.h, test.data) })
		if err != nil || !bytes.Equal(got, want) {
			t.Errorf("Append = %X, %v; want %s", got, err, test.hex)
		}
		f, n, err := test.c.Parse(append(want, 0x55))
		if err != nil || n != len(want) || f.Header() != test.h || !bytes.Equal(f.Data(), test.data) || !bytes.Equal(f.Bytes(), want) {
			t.Errorf("Parse(%s) = %+v, %X, %v", test.hex, f.Header(), f.Data(), err)
		}
		testkit.NoAlloc(t, func() {
			f, _, _ := test.c.Parse(want)
			test.c.Append(got[:0], f.Header(), f.Data())
		})
	}
}

func TestTCErrors(t *testing.T) {
	c := frame.TCConfig{SegmentHeader: true, FECF: true}
	for _, test := range []struct {
		hex  string
		n    int
		want error
	}{
		{"30", 8, tmtc.ErrShort}, {"301B 03FF 00", 1024, tmtc.ErrShort}, {"701B 0007 00", 0, tmtc.ErrValue},
		{"001B 0007 00 00 0000", 0, tmtc.ErrLength}, {"301B 0007 00 00 4CA8", 8, tmtc.ErrChecksum},
	} {
		b := testkit.Hex(t, test.hex)
		f, n, err := c.Parse(b)
		if n != test.n || !errors.Is(err, test.want) || (f.Header().SCID == 27) != (test.want == tmtc.ErrChecksum) {
			t.Errorf("Parse(%s) = %d, %v", test.hex, n, err)
		}
		testkit.NoAlloc(t, func() { c.Parse(b) })
	}
	for _, test := range []struct {
		h    frame.TCHeader
		n    int
		want error
	}{
		{frame.TCHeader{Type: 1}, 1, tmtc.ErrValue}, {frame.TCHeader{SCID: 1024}, 1, tmtc.ErrValue},
		{frame.TCHeader{VCID: 64}, 1, tmtc.ErrValue}, {frame.TCHeader{Type: frame.BD, Sequence: 1}, 1, tmtc.ErrValue},
		{frame.TCHeader{MAP: 64}, 1, tmtc.ErrValue}, {frame.TCHeader{Type: frame.BC, MAP: 1}, 1, tmtc.ErrValue},
		{frame.TCHeader{Type: frame.BC}, 2, tmtc.ErrUnknown},
		{frame.TCHeader{}, 0, tmtc.ErrLength}, {frame.TCHeader{}, 1016, nil}, {frame.TCHeader{}, 1017, tmtc.ErrLength},
	} {
		data, dst := make([]byte, test.n), make([]byte, 0, frame.TCMaxLen)
		if _, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return c.Append(dst, test.h, data) }); !errors.Is(err, test.want) {
			t.Errorf("%+v with %d bytes: %v", test.h, test.n, err)
		}
		testkit.NoAlloc(t, func() { c.Append(dst, test.h, data) })
	}
	for c, want := range map[frame.Control]error{{Op: 1}: tmtc.ErrUnknown, {VR: 1}: tmtc.ErrValue} {
		if _, err := testkit.Append(t, c.AppendBinary); !errors.Is(err, want) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
