package ccsds_test

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/testkit"
)

func TestFieldAgainstSingleBits(t *testing.T) {
	rng := rand.NewChaCha8([32]byte{})
	bit := func(b []byte, i int) uint64 { return uint64(b[i/8] >> (7 - i%8) & 1) }
	from, to := make([]byte, 11), make([]byte, 11)
	for width := 1; width <= 64; width++ {
		for offset := 0; offset+width <= 88; offset++ {
			rng.Read(from)
			rng.Read(to)
			f, old := ccsds.Field{Offset: offset, Width: width}, bytes.Clone(to)
			unsigned, signed := uint64(0), -int64(bit(from, offset))
			for i := range width {
				unsigned, signed = unsigned<<1|bit(from, offset+i), signed<<1|int64(bit(from, offset+i))
			}
			u, err1 := f.Uint(from)
			s, err2 := f.Int(from)
			if err := errors.Join(err1, err2, f.PutInt(to, s)); err != nil || u != unsigned || s != signed {
				t.Fatalf("%+v of % x: %d and %d, %v", f, from, u, s, err)
			}
			for i := range 88 {
				want := bit(old, i)
				if i >= offset && i < offset+width {
					want = bit(from, i)
				}
				if bit(to, i) != want {
					t.Fatalf("%+v: bit %d is wrong after a write", f, i)
				}
			}
		}
	}
}

func TestFieldFloat(t *testing.T) {
	for width, wire := range map[int]string{32: "0C02 0000 00", 64: "0C00 4000 0000 0000 00"} {
		f, want := ccsds.Field{Offset: 4, Width: width}, testkit.Hex(t, wire)
		got := make([]byte, len(want))
		v, err := f.Float(want)
		if err := errors.Join(err, f.PutFloat(got, -2.5)); err != nil || v != -2.5 || !bytes.Equal(got, want) {
			t.Errorf("%d bits: %v and % x, %v", width, v, got, err)
		}
	}
}

// The position in a JPSS-1 attitude and ephemeris packet must lie on its orbit,
// some 830 km up.
func TestFieldOnJPSS(t *testing.T) {
	p, _, _ := ccsds.Parse(testkit.Capture(t, "packets/jpss1_apid11.dat"))
	var sum float64
	for axis := range 3 {
		v, _ := ccsds.Field{Offset: 136 + 32*axis, Width: 32}.Float(p.Data())
		sum += v * v
	}
	if km := math.Sqrt(sum) / 1000; !(km > 7180 && km < 7230) {
		t.Errorf("%.0f km from the Earth's centre", km)
	}
}

func TestFieldRefuses(t *testing.T) {
	b := make([]byte, 4)
	field := func(offset, width int) ccsds.Field { return ccsds.Field{Offset: offset, Width: width} }
	second := func(_ float64, err error) error { return err }
	for i, v := range [][2]error{
		{field(0, 0).PutUint(b, 0), tmtc.ErrConfig},
		{field(0, 65).PutInt(b, 0), tmtc.ErrConfig},
		{field(-1, 8).PutUint(b, 1), tmtc.ErrConfig},
		{field(25, 8).PutUint(b, 1), tmtc.ErrShort},
		{field(math.MaxInt, 64).PutUint(b, 1), tmtc.ErrShort},
		{field(1, 3).PutUint(b, 8), tmtc.ErrValue},
		{field(1, 3).PutInt(b, 4), tmtc.ErrValue},
		{field(1, 3).PutInt(b, -5), tmtc.ErrValue},
		{field(0, 32).PutFloat(b, -1e39), tmtc.ErrValue},
		{field(0, 16).PutFloat(b, 1), tmtc.ErrConfig},
		{second(field(0, 16).Float(b)), tmtc.ErrConfig},
		{second(field(1, 32).Float(b)), tmtc.ErrShort},
	} {
		if !errors.Is(v[0], v[1]) {
			t.Errorf("case %d: %v, want %v", i, v[0], v[1])
		}
	}
	if !bytes.Equal(b, make([]byte, 4)) {
		t.Errorf("a refused write left % x", b)
	}
}

func BenchmarkField(b *testing.B) {
	data := make([]byte, 64)
	b.ReportAllocs()
	for b.Loop() {
		ccsds.Field{Offset: 77, Width: 13}.Int(data)
	}
}
