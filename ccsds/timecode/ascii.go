package timecode

import (
	"strconv"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

const maxDigits = 12 // picoseconds

var (
	errDigits   = errs.New(tmtc.ErrConfig, "timecode: ASCII fraction must have 0 to 12 digits")
	errYear     = errs.New(tmtc.ErrValue, "timecode: ASCII year must be 0001 to 9999")
	errSyntax   = errs.New(tmtc.ErrSyntax, "timecode: date is not YYYY-MM-DDThh:mm:ss.dZ or YYYY-DDDThh:mm:ss.dZ")
	errCalendar = errs.New(tmtc.ErrValue, "timecode: no such day in the calendar")
	errClock    = errs.New(tmtc.ErrValue, "timecode: no such hour, minute or second")
)

// ASCII is a layout of the text codes. The zero value is code A to the second.
type ASCII struct {
	DayOfYear bool // code B, YYYY-DDDThh:mm:ssZ, in place of code A, YYYY-MM-DDThh:mm:ssZ
	Digits    int  // of the fraction, 0 to 12; the rest is cut off
}

// Append appends d as text.
func (f ASCII) Append(dst []byte, d Date) ([]byte, error) {
	if f.Digits < 0 || f.Digits > maxDigits {
		return dst, errDigits
	}
	if err := d.Check(); err != nil {
		return dst, err
	}
	if y := d.Time().Year(); y < 1 || y > 9999 {
		return dst, errYear
	}
	return f.append(dst, d), nil
}

func (f ASCII) append(dst []byte, d Date) []byte {
	t := d.Time()
	year, month, day := t.Date()
	hour, minute, sec := t.Clock()
	if d.Leap() {
		sec++
	}
	if year < 0 {
		dst, year = append(dst, '-'), -year
	}
	dst = append(appendPadded(dst, int64(year), 4), '-')
	if f.DayOfYear {
		dst = appendPadded(dst, int64(t.YearDay()), 3)
	} else {
		dst = append(appendPadded(dst, int64(month), 2), '-')
		dst = appendPadded(dst, int64(day), 2)
	}
	dst = appendPadded(append(dst, 'T'), int64(hour), 2)
	dst = appendPadded(append(dst, ':'), int64(minute), 2)
	dst = appendPadded(append(dst, ':'), int64(sec), 2)
	if f.Digits > 0 {
		frac := d.Pico % picoPerSec
		for range maxDigits - f.Digits {
			frac /= 10
		}
		dst = appendPadded(append(dst, '.'), frac, f.Digits)
	}
	return append(dst, 'Z')
}

func appendPadded(dst []byte, n int64, width int) []byte {
	for limit := int64(10); width > 1; width, limit = width-1, limit*10 {
		if n < limit {
			dst = append(dst, '0')
		}
	}
	return strconv.AppendInt(dst, n, 10)
}

// exact is code A with just the digits that d needs.
func (d Date) exact() ASCII {
	f := ASCII{Digits: maxDigits}
	for frac := d.Pico; f.Digits > 0 && frac%10 == 0; frac /= 10 {
		f.Digits--
	}
	return f
}

// String gives d in code A, with as many digits as it needs.
func (d Date) String() string {
	if d.Check() != nil {
		return "date(" + strconv.Itoa(int(d.Day)) + ", " + strconv.FormatInt(d.Pico, 10) + ")"
	}
	return string(d.exact().append(make([]byte, 0, 40), d))
}

// AppendText appends what String gives, for the years 0001 to 9999.
func (d Date) AppendText(dst []byte) ([]byte, error) { return d.exact().Append(dst, d) }

// MarshalText is AppendText to a new slice.
func (d Date) MarshalText() ([]byte, error) { return d.AppendText(nil) }

// UnmarshalText is [ParseDate]. On error d is unchanged.
func (d *Date) UnmarshalText(b []byte) error {
	v, err := parseDate(b)
	if err == nil {
		*d = v
	}
	return err
}

// ParseDate reads ASCII code A or B. The Z may be left out, and so may the
// fraction, the seconds, the minutes or the whole time, from the right.
// Digits past the picosecond are cut off. 23:59:60 is taken on any day; a
// conversion checks it against the leap-second table.
func ParseDate(s string) (Date, error) { return parseDate(s) }

func parseDate[S string | []byte](s S) (Date, error) {
	i, ok := 0, true
	skip := func(c byte) bool {
		found := i < len(s) && s[i] == c
		if found {
			i++
		}
		return found
	}
	digit := func() bool { return i < len(s) && s[i]-'0' <= 9 }
	number := func(width int) (n int) {
		for ; width > 0 && digit(); width, i = width-1, i+1 {
			n = n*10 + int(s[i]-'0')
		}
		ok = ok && width == 0
		return n
	}

	year := number(4)
	ok = skip('-') && ok
	month, day := 1, number(2)
	calendar := skip('-')
	if calendar {
		month, day = day, number(2)
	} else {
		day = day*10 + number(1)
	}
	var hms [3]int
	var frac int64
	fields := 0
	for ; fields < len(hms) && skip("T::"[fields]); fields++ {
		hms[fields] = number(2)
	}
	if fields == len(hms) && skip('.') {
		ok = ok && digit()
		for unit := int64(picoPerSec / 10); digit(); unit, i = unit/10, i+1 {
			frac += unit * int64(s[i]-'0')
		}
	}
	skip('Z')
	if !ok || i != len(s) {
		return Date{}, errSyntax
	}

	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if year == 0 || t.Year() != year || calendar && int(t.Month()) != month {
		return Date{}, errCalendar
	}
	if (hms[0] > 23 || hms[1] > 59 || hms[2] > 59) && hms != [3]int{23, 59, 60} {
		return Date{}, errClock
	}
	return Date{DateOf(t).Day, int64(hms[0]*3600+hms[1]*60+hms[2])*picoPerSec + frac}, nil
}
