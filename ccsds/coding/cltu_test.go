package coding_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/internal/testkit"
)

func cltu(t *testing.T, c coding.CLTUConfig, data []byte) []byte {
	t.Helper()
	b, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return c.Append(dst, data) })
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestRandomizers(t *testing.T) {
	for want, randomize := range map[string]func([]byte){"FF480EC09A": coding.Randomize, "FF399E5A68": coding.RandomizeTC} {
		b := make([]byte, 5003)
		randomize(b)
		if !bytes.HasPrefix(b, testkit.Hex(t, want)) || !bytes.Equal(b[255:], b[:len(b)-255]) {
			t.Errorf("sequence starts %X, want %s and a period of 255 bytes", b[:5], want)
		}
	}
}

func TestCLTUAgainstLongDivision(t *testing.T) {
	r := newRand()
	for n := 1; n < 30; n++ {
		data, want := random(r, n), []byte{0xEB, 0x90}
		filled := append(slices.Clone(data), bytes.Repeat([]byte{0x55}, (7-n%7)%7)...)
		for block := range slices.Chunk(filled, 7) {
			var v uint64
			for _, b := range block {
				v = v<<8 | uint64(b)
			}
			v <<= 7
			for bit := 62; bit >= 7; bit-- {
				v ^= v >> bit * 0b1100_0101 << (bit - 7)
			}
			want = append(append(want, block...), ^byte(v)<<1)
		}
		want = append(want, testkit.Hex(t, "C5C5C5C5C5C5C579")...)
		if got := cltu(t, coding.CLTUConfig{}, data); !bytes.Equal(got, want) {
			t.Fatalf("got %X, want %X", got, want)
		}
		u, used, err := coding.CLTUConfig{}.Decode([]byte{1}, append(want, 0x55))
		if err != nil || used != len(want) || !bytes.Equal(u.Data[1:], filled) {
			t.Fatalf("Decode = %X, %d, %v", u.Data, used, err)
		}
	}
}

func TestCLTURandomized(t *testing.T) {
	c, data := coding.CLTUConfig{Randomized: true}, random(newRand(), 1024)
	b := cltu(t, c, data)
	if u, _, err := c.Decode([]byte{1}, b); err != nil || !bytes.HasPrefix(u.Data[1:], data) {
		t.Errorf("round trip: %v", err)
	}
	coding.RandomizeTC(data)
	if !bytes.Equal(b, cltu(t, coding.CLTUConfig{}, data)) {
		t.Error("not the CLTU of the randomised data with plain fill")
	}
}

func TestBCHErrors(t *testing.T) {
	data := []byte("7 bytes")
	good := cltu(t, coding.CLTUConfig{}, data)
	decode := func(correct bool, bits ...int) (coding.CLTU, error) {
		b := slices.Clone(good)
		for _, bit := range bits {
			b[2+bit/8] ^= 0x80 >> (bit % 8)
		}
		u, _, err := coding.CLTUConfig{Correct: correct}.Decode(nil, b)
		return u, err
	}
	for i := range 63 {
		if u, err := decode(true, i); err != nil || u.Corrected != 1 || !bytes.Equal(u.Data, data) {
			t.Fatalf("bit %d: %+v, %v", i, u, err)
		}
		if _, err := decode(false, i); !errors.Is(err, tmtc.ErrChecksum) {
			t.Fatalf("bit %d, detecting: %v", i, err)
		}
		for j := range i {
			if u, err := decode(true, i, j); !errors.Is(err, tmtc.ErrChecksum) || u.Data != nil {
				t.Fatalf("bits %d and %d: %v", i, j, err)
			}
			for k := range j {
				if _, err := decode(false, i, j, k); err == nil {
					t.Fatalf("bits %d, %d and %d pass", i, j, k)
				}
			}
		}
	}
	if u, err := decode(false, 63); err != nil || u.Corrected != 0 {
		t.Errorf("filler bit: %+v, %v", u, err)
	}
}

func TestCLTUErrors(t *testing.T) {
	var c coding.CLTUConfig
	longest := cltu(t, c, make([]byte, coding.MaxCLTUDataLen))
	dst := make([]byte, 0, len(longest))
	for _, test := range []struct {
		b    []byte
		n    int
		want error
	}{
		{longest, len(longest), nil},
		{nil, 10, tmtc.ErrShort},
		{longest[:1], 10, tmtc.ErrShort},
		{longest[:10], 18, tmtc.ErrShort},
		{testkit.Hex(t, "5555 EB90"), 2, tmtc.ErrSync},
		{testkit.Hex(t, "EB55 55EB"), 3, tmtc.ErrSync},
		{testkit.Hex(t, "EB90 C5C5C5C5C5C5C579"), 1, tmtc.ErrLength},
		{testkit.Hex(t, "EB90 5555555555555555"), 1, tmtc.ErrChecksum},
		{slices.Concat(longest[:10], longest[2:]), 1, tmtc.ErrLimit},
	} {
		if _, n, err := c.Decode(nil, test.b); n != test.n || !errors.Is(err, test.want) {
			t.Errorf("Decode(%.12X) = %d, %v; want %d, %v", test.b, n, err, test.n, test.want)
		}
		testkit.NoAlloc(t, func() { c.Decode(dst, test.b) })
	}
	for n, want := range map[int]error{0: tmtc.ErrLength, 9: nil, coding.MaxCLTUDataLen + 1: tmtc.ErrLimit} {
		if _, err := c.Append(nil, longest[:n]); !errors.Is(err, want) {
			t.Errorf("Append of %d bytes: %v", n, err)
		}
		testkit.NoAlloc(t, func() { c.Append(dst, longest[:n]) })
	}
}
