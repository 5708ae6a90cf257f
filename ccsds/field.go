package ccsds

import (
	"encoding/binary"
	"math"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errFieldShape = errs.New(tmtc.ErrConfig, "ccsds: field needs an offset from 0 and a width of 1 to 64 bits")
	errFloatWidth = errs.New(tmtc.ErrConfig, "ccsds: float field must be 32 or 64 bits wide")
	errFieldShort = errs.New(tmtc.ErrShort, "ccsds: field reaches past the data")
	errFieldValue = errs.New(tmtc.ErrValue, "ccsds: value does not fit its field")
)

// A Field is a run of bits that holds a big-endian value. Bit 0 is the most
// significant bit of the first byte, as CCSDS counts.
//
// The Put methods change no other bit, and nothing at all on error.
type Field struct {
	Offset int // of its first bit
	Width  int // in bits, 1 to 64
}

// Uint reads the field from b as an unsigned number.
func (f Field) Uint(b []byte) (uint64, error) {
	if err := f.within(b); err != nil {
		return 0, err
	}
	b, skip := b[f.Offset>>3:], uint(f.Offset&7)
	var w uint64
	if len(b) > 8 {
		w = binary.BigEndian.Uint64(b)<<skip | uint64(b[8])>>(8-skip)
	} else {
		for i, c := range b {
			w |= uint64(c) << (56 - 8*uint(i))
		}
		w <<= skip
	}
	return w >> f.spare(), nil
}

// Int reads the field from b as a two's complement number.
func (f Field) Int(b []byte) (int64, error) {
	u, err := f.Uint(b)
	return int64(u<<f.spare()) >> f.spare(), err
}

// Float reads the field from b as an IEEE 754 number of 32 or 64 bits.
func (f Field) Float(b []byte) (float64, error) {
	u, err := f.Uint(b)
	switch f.Width {
	case 32:
		return float64(math.Float32frombits(uint32(u))), err
	case 64:
		return math.Float64frombits(u), err
	}
	return 0, errFloatWidth
}

// PutUint writes v to the field in b.
func (f Field) PutUint(b []byte, v uint64) error {
	if err := f.within(b); err != nil {
		return err
	}
	if v<<f.spare()>>f.spare() != v {
		return errFieldValue
	}
	b = b[f.Offset>>3:]
	for i, skip, left := 0, f.Offset&7, f.Width; left > 0; i, skip = i+1, 0 {
		n := min(8-skip, left)
		left -= n
		shift := 8 - skip - n
		mask := byte(1<<n-1) << shift
		b[i] = b[i]&^mask | byte(v>>left)<<shift&mask
	}
	return nil
}

// PutInt writes v to the field in b, in two's complement.
func (f Field) PutInt(b []byte, v int64) error {
	if err := f.within(b); err != nil {
		return err
	}
	if v<<f.spare()>>f.spare() != v {
		return errFieldValue
	}
	return f.PutUint(b, uint64(v)<<f.spare()>>f.spare())
}

// PutFloat writes v to the field in b. A 32-bit field rounds it, and refuses a
// finite value that would become infinite.
func (f Field) PutFloat(b []byte, v float64) error {
	switch f.Width {
	case 32:
		// From half a step above the largest float32, rounding gives infinity.
		if math.Abs(v) >= math.MaxFloat32+0x1p103 && !math.IsInf(v, 0) {
			return errFieldValue
		}
		return f.PutUint(b, uint64(math.Float32bits(float32(v))))
	case 64:
		return f.PutUint(b, math.Float64bits(v))
	}
	return errFloatWidth
}

// spare returns how many bits of a uint64 the field leaves unused.
func (f Field) spare() uint { return uint(64 - f.Width) }

func (f Field) within(b []byte) error {
	if f.Offset < 0 || uint(f.Width-1) > 63 {
		return errFieldShape
	}
	if (uint64(f.Offset)+uint64(f.Width)+7)>>3 > uint64(len(b)) {
		return errFieldShort
	}
	return nil
}
