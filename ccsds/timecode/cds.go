package timecode

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errResolution = errs.New(tmtc.ErrConfig, "timecode: CDS resolution must be ms, us or ps")
	errCDSShort   = errs.New(tmtc.ErrShort, "timecode: CDS code ends early")
	errCDSPField  = errs.New(tmtc.ErrValue, "timecode: P-field does not describe the expected CDS layout")
	errCDSDay     = errs.New(tmtc.ErrValue, "timecode: day does not fit the CDS day segment")
	errCDSMilli   = errs.New(tmtc.ErrValue, "timecode: CDS millisecond of day is past 86400999")
	errCDSSub     = errs.New(tmtc.ErrValue, "timecode: CDS sub-millisecond segment is a millisecond or more")
	errCDSLeap    = errs.New(tmtc.ErrValue, "timecode: a CDS code whose days do not start at midnight cannot hold a leap second")
)

// Resolution is the unit of the last segment of a CDS code.
type Resolution uint8

// The resolutions, numbered as in the P-field.
const (
	Milliseconds Resolution = iota // no further segment
	Microseconds                   // 16 bits more
	Picoseconds                    // 32 bits more
)

var resolutionNames = [...]string{"ms", "us", "ps"}

// String gives the unit's symbol.
func (r Resolution) String() string { return enum.Name(resolutionNames[:], "resolution", r) }

// DayTime is the exact count in a CDS code.
type DayTime struct {
	Day   uint32 // since the epoch
	Milli uint32 // of the day, up to 86400999 in a leap second
	Pico  uint64 // of the millisecond
}

// Check reports whether each segment is within its range.
func (t DayTime) Check() error {
	switch {
	case t.Milli >= (secPerDay+1)*1000:
		return errCDSMilli
	case t.Pico >= picoPerMs:
		return errCDSSub
	}
	return nil
}

// CDS is a layout of the day-segmented code (clause 3.3): a day, a millisecond
// of that day, and perhaps a finer part. The zero value is the 6-byte form.
type CDS struct {
	LongDay    bool // the day has 24 bits, not 16
	Resolution Resolution
	PField     bool // a P-field comes first
	Agency     bool // the P-field says that the epoch is the agency's, not 1958
}

// Check reports whether the resolution is possible.
func (f CDS) Check() error {
	if f.Resolution > Picoseconds {
		return errResolution
	}
	return nil
}

// Len is the size of the code, with its P-field if it has one.
func (f CDS) Len() int { return bit(f.PField) + f.dayLen() + 4 + 2*int(f.Resolution) }

func (f CDS) dayLen() int { return 2 + bit(f.LongDay) }

// Parse reads the code at the start of b. A P-field must describe f. n is the
// size used or, if b is short, the least size needed. Segments out of range
// are returned with the error.
func (f CDS) Parse(b []byte) (t DayTime, n int, err error) {
	if err := f.Check(); err != nil {
		return DayTime{}, 0, err
	}
	if n = f.Len(); len(b) < n {
		return DayTime{}, n, errCDSShort
	}
	if f.PField && b[0] != f.pField() {
		return DayTime{}, 0, errCDSPField
	}
	b = b[bit(f.PField):n]
	day := f.dayLen()
	t = DayTime{uint32(bigEndian(b[:day])), binary.BigEndian.Uint32(b[day:]), bigEndian(b[day+4:])}
	if f.Resolution == Microseconds {
		t.Pico *= picoPerUs
	}
	return t, n, t.Check()
}

// ParseCDS reads a code that starts with a P-field, and returns the layout
// that it describes. The rest is as for [CDS.Parse].
func ParseCDS(b []byte) (f CDS, t DayTime, n int, err error) {
	if f, n, err = parseCDSPField(b); err != nil {
		return CDS{}, DayTime{}, n, err
	}
	t, n, err = f.Parse(b)
	return f, t, n, err
}

// Append appends the code for t, cut to the resolution.
func (f CDS) Append(dst []byte, t DayTime) ([]byte, error) {
	if err := f.Check(); err != nil {
		return dst, err
	}
	if err := t.Check(); err != nil {
		return dst, err
	}
	if t.Day>>(8*f.dayLen()) != 0 {
		return dst, errCDSDay
	}
	if f.PField {
		dst = append(dst, f.pField())
	}
	if f.LongDay {
		dst = append(dst, byte(t.Day>>16))
	}
	dst = binary.BigEndian.AppendUint16(dst, uint16(t.Day))
	dst = binary.BigEndian.AppendUint32(dst, t.Milli)
	switch f.Resolution {
	case Microseconds:
		dst = binary.BigEndian.AppendUint16(dst, uint16(t.Pico/picoPerUs))
	case Picoseconds:
		dst = binary.BigEndian.AppendUint32(dst, uint32(t.Pico))
	}
	return dst, nil
}

// dayScale returns the scale on which a CDS code counts its days from e.
func (e Epoch) dayScale() Scale {
	if e.Scale == POSIX || e.Scale == TAI && e.Start == (Date{}) {
		return UTC
	}
	return e.Scale
}

// Date reads the code at the start of b as a UTC date. Its days start at the
// time of day at which e does, on e's scale. Only from the zero Epoch are they
// days of UTC, as the standard has them; [TAIEpoch] counts days of TAI from there.
func (f CDS) Date(b []byte, e Epoch) (Date, error) {
	t, _, err := f.Parse(b)
	if err != nil {
		return Date{}, err
	}
	day := int64(e.Start.Day) + int64(t.Day)
	if day != int64(int32(day)) {
		return Date{}, errDayRange
	}
	d, scale := Date{int32(day), int64(t.Milli)*picoPerMs + int64(t.Pico)}, e.dayScale()
	switch {
	case e.Start.Pico == 0:
	case d.Leap():
		return Date{}, errCDSLeap
	default:
		if d, err = d.instant().add(Date{Pico: e.Start.Pico}.instant()).date(); err != nil {
			return Date{}, err
		}
	}
	if scale == UTC {
		return d, nil
	}
	return e.Leaps.Convert(d, scale, UTC)
}

// AppendDate appends the code for a UTC date.
func (f CDS) AppendDate(dst []byte, d Date, e Epoch) ([]byte, error) {
	err := d.Check()
	if scale := e.dayScale(); err == nil && scale != UTC {
		d, err = e.Leaps.Convert(d, UTC, scale)
	}
	switch {
	case err != nil, e.Start.Pico == 0:
	case d.Leap():
		err = errCDSLeap
	default:
		d, err = d.instant().sub(Date{Pico: e.Start.Pico}.instant()).date()
	}
	switch {
	case err != nil:
		return dst, err
	case d.Day < e.Start.Day:
		return dst, errBeforeEpoch
	}
	return f.Append(dst, DayTime{uint32(d.Day - e.Start.Day), uint32(d.Pico / picoPerMs), uint64(d.Pico % picoPerMs)})
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
