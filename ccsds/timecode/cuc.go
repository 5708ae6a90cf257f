package timecode

import (
	"encoding/binary"
	"math/bits"
	"strconv"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

const (
	maxCoarse = 7
	maxFine   = 10
)

var (
	errCUCSizes  = errs.New(tmtc.ErrConfig, "timecode: CUC must have 1 to 7 coarse and 0 to 10 fine octets")
	errCUCShort  = errs.New(tmtc.ErrShort, "timecode: CUC code ends early")
	errCUCPField = errs.New(tmtc.ErrValue, "timecode: P-field does not describe the expected CUC layout")
	errCUCRange  = errs.New(tmtc.ErrValue, "timecode: seconds do not fit the CUC coarse time")
)

// Ticks is the exact count in a CUC code: seconds since an epoch and a binary
// fraction. The fine octets fill the fraction from the top, so two of them
// are Fraction >> 48.
type Ticks struct {
	Seconds  uint64
	Fraction uint64 // in units of 2^-64 s
	Tail     uint16 // the ninth and tenth fine octets, in units of 2^-80 s
}

// String gives the count in decimal seconds, cut to the picosecond.
func (t Ticks) String() string {
	b := strconv.AppendUint(make([]byte, 0, 40), t.Seconds, 10)
	if pico := t.pico(); pico != 0 {
		b = appendPadded(append(b, '.'), pico, maxDigits)
		for b[len(b)-1] == '0' {
			b = b[:len(b)-1]
		}
	}
	return string(b)
}

func (t Ticks) pico() int64 {
	pico, _ := bits.Mul64(t.Fraction, picoPerSec)
	return int64(pico)
}

// CUC is a layout of the unsegmented code (clause 3.2): a binary count of
// seconds and their fraction. CUC{Coarse: 4, Fine: 2} is the commonest.
type CUC struct {
	Coarse int  // octets of seconds, 1 to 7
	Fine   int  // octets of fraction, 0 to 10
	PField bool // a P-field comes first
	Agency bool // the P-field says that the epoch is the agency's, not 1958 TAI
}

// Check reports whether the sizes are possible.
func (f CUC) Check() error {
	if f.Coarse < 1 || f.Coarse > maxCoarse || f.Fine < 0 || f.Fine > maxFine {
		return errCUCSizes
	}
	return nil
}

// Len is the size of the code that Append writes, with its P-field if it has one.
func (f CUC) Len() int {
	n := f.Coarse + f.Fine
	if f.PField {
		n++
		if f.extended() {
			n++
		}
	}
	return n
}

// Parse reads the code at the start of b. A P-field must describe f. n is the
// size used or, if b is short, the least size needed.
func (f CUC) Parse(b []byte) (t Ticks, n int, err error) {
	if err := f.Check(); err != nil {
		return Ticks{}, 0, err
	}
	if len(b) < f.Len() {
		return Ticks{}, f.Len(), errCUCShort
	}
	if f.PField {
		var got CUC
		if got, n, err = parseCUCPField(b); err != nil {
			return Ticks{}, 0, err
		}
		if got != f {
			return Ticks{}, 0, errCUCPField
		}
	}
	return f.body(b, n)
}

// ParseCUC reads a code that starts with a P-field, and returns the layout
// that it describes. n is as for [CUC.Parse].
func ParseCUC(b []byte) (f CUC, t Ticks, n int, err error) {
	if f, n, err = parseCUCPField(b); err != nil {
		return CUC{}, Ticks{}, n, err
	}
	t, n, err = f.body(b, n)
	return f, t, n, err
}

func (f CUC) body(b []byte, start int) (t Ticks, n int, err error) {
	n = start + f.Coarse + f.Fine
	if len(b) < n {
		return Ticks{}, n, errCUCShort
	}
	t.Seconds = bigEndian(b[start : start+f.Coarse])
	fine := b[start+f.Coarse : n]
	if len(fine) > 8 {
		t.Tail = uint16(bigEndian(fine[8:])) << (8 * (maxFine - len(fine)))
		fine = fine[:8]
	}
	t.Fraction = bigEndian(fine) << (64 - 8*len(fine))
	return t, n, nil
}

// Append appends the code for t, rounded to the nearest fine step so that a
// count survives a trip through decimal time. It refuses seconds that do not fit.
func (f CUC) Append(dst []byte, t Ticks) ([]byte, error) {
	if err := f.Check(); err != nil {
		return dst, err
	}
	var half uint64
	switch {
	case f.Fine < 8:
		half = 1 << (63 - 8*f.Fine)
	case f.Fine < maxFine:
		tail := uint64(t.Tail) + 1<<(79-8*f.Fine)
		t.Tail, half = uint16(tail), tail>>16
	}
	fraction, carry := bits.Add64(t.Fraction, half, 0)
	if t.Seconds >= 1<<(8*f.Coarse)-carry {
		return dst, errCUCRange
	}
	var all [8 + maxFine]byte
	binary.BigEndian.PutUint64(all[:], t.Seconds+carry)
	binary.BigEndian.PutUint64(all[8:], fraction)
	binary.BigEndian.PutUint16(all[16:], t.Tail)
	if f.PField {
		dst = f.appendPField(dst)
	}
	return append(dst, all[8-f.Coarse:8+f.Fine]...), nil
}

// Unwrap undoes the roll-over of the seconds counter. Of all the counts that
// f shows as t it returns the one nearest to near, such as the one before it
// in the stream.
func (f CUC) Unwrap(t, near Ticks) Ticks {
	if f.Check() != nil {
		return t
	}
	period := uint64(1) << (8 * f.Coarse)
	ahead := (t.Seconds - near.Seconds) % period
	t.Seconds = near.Seconds + ahead
	if ahead > period/2 && period-ahead <= near.Seconds {
		t.Seconds -= period
	}
	return t
}

// Date reads the code at the start of b as a UTC date.
func (f CUC) Date(b []byte, e Epoch) (Date, error) {
	t, _, err := f.Parse(b)
	if err != nil {
		return Date{}, err
	}
	return e.Date(t)
}

// AppendDate appends the code for a UTC date.
func (f CUC) AppendDate(dst []byte, d Date, e Epoch) ([]byte, error) {
	t, err := e.Ticks(d)
	if err != nil {
		return dst, err
	}
	return f.Append(dst, t)
}

func bigEndian(b []byte) (v uint64) {
	for _, c := range b {
		v = v<<8 | uint64(c)
	}
	return v
}
