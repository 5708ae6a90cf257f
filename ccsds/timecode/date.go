package timecode

import (
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

const (
	secPerDay   = 86400
	picoPerSec  = 1_000_000_000_000
	picoPerMs   = 1_000_000_000
	picoPerUs   = 1_000_000
	picoPerNano = 1000
	picoPerDay  = secPerDay * picoPerSec
	unixDay     = 4383 // 1970-01-01
)

var (
	errTimeOfDay = errs.New(tmtc.ErrValue, "timecode: time of day is outside the day")
	errDayRange  = errs.New(tmtc.ErrValue, "timecode: date is more than 2^31 days from 1958")
)

// A Date is a calendar reading, exact to the picosecond. It is UTC except
// where a [Scale] is given with it. The zero Date is 1958-01-01T00:00:00.
type Date struct {
	Day  int32 // days since 1958-01-01
	Pico int64 // picoseconds of the day; 86400 s or more is a leap second
}

// DateOf returns the UTC reading of t, which must be within five million
// years of 1958.
func DateOf(t time.Time) Date {
	d, _ := instant{t.Unix() + unixDay*secPerDay, int64(t.Nanosecond()) * picoPerNano}.date()
	return d
}

// Time returns d cut to the nanosecond. A time.Time has no leap seconds, so
// all of one becomes 23:59:59.999999999, which keeps times in order.
func (d Date) Time() time.Time {
	pico := min(d.Pico, picoPerDay-1)
	return time.Unix((int64(d.Day)-unixDay)*secPerDay, pico/picoPerNano).UTC()
}

// Leap reports whether d is in a leap second, 23:59:60.
func (d Date) Leap() bool { return d.Pico >= picoPerDay }

// Check reports whether the time of day is within a day that has a leap second.
func (d Date) Check() error {
	if d.Pico < 0 || d.Pico >= picoPerDay+picoPerSec {
		return errTimeOfDay
	}
	return nil
}

// An instant is a time since 1958 on a scale whose days all have 86400 s.
type instant struct{ sec, pico int64 }

// instant runs a leap second over into the next day.
func (d Date) instant() instant {
	return instant{int64(d.Day)*secPerDay + d.Pico/picoPerSec, d.Pico % picoPerSec}
}

func (t instant) add(u instant) instant {
	carry, pico := floorDiv(t.pico+u.pico, picoPerSec)
	return instant{t.sec + u.sec + carry, pico}
}

func (t instant) sub(u instant) instant { return t.add(instant{-u.sec, -u.pico}) }

func (t instant) date() (Date, error) {
	day, sec := floorDiv(t.sec, secPerDay)
	if day != int64(int32(day)) {
		return Date{}, errDayRange
	}
	return Date{int32(day), sec*picoPerSec + t.pico}, nil
}

func floorDiv(a, b int64) (q, r int64) {
	q, r = a/b, a%b
	if r < 0 {
		return q - 1, r + b
	}
	return q, r
}
