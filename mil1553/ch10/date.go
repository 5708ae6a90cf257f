package ch10

import (
	"strconv"
	"time"

	"github.com/tmtc/tmtc/internal/enum"
)

const day = 24 * time.Hour

// A Date is a reading of the recorder's clock, on whatever time scale and in
// whatever zone that was set. Many recorders keep no year.
type Date struct {
	Year  int           // 0 if it is not known
	Day   int           // of the year, from 1
	Clock time.Duration // since midnight
}

func dateOf(t time.Time) Date {
	return Date{t.Year(), t.YearDay(), t.Sub(t.Truncate(day))}
}

// Time returns d as if it were UTC. year stands in for a Year that is not known.
func (d Date) Time(year int) time.Time {
	if d.Year != 0 {
		year = d.Year
	}
	return time.Date(year, time.January, d.Day, 0, 0, 0, 0, time.UTC).Add(d.Clock)
}

// String gives a date such as 2018-10-17T22:19:22.5 or, with no year, the day
// of the year and the time as IRIG writes them: 290:22:19:22.5.
func (d Date) String() string {
	const clock = "15:04:05.999999999"
	if d.Year != 0 {
		return d.Time(0).Format("2006-01-02T" + clock)
	}
	return strconv.Itoa(1000 + d.Day)[1:] + ":" + time.Time{}.Add(d.Clock).Format(clock)
}

// add returns the date after the given time. If d has no year, leap says whether
// that has 366 days, and ok is false where the day cannot be known.
func (d Date) add(elapsed time.Duration, leap bool) (_ Date, ok bool) {
	if d.Year != 0 {
		return dateOf(d.Time(0).Add(elapsed)), true
	}
	year := 2001
	if leap {
		year = 2004
	}
	d = dateOf(d.Time(year).Add(elapsed))
	// Only before a leap year is the length of the last year sure.
	ok, d.Year = d.Year >= year || leap, 0
	return d, ok
}

// TimeFormat is the form of a secondary header's time, and of the stamps of
// messages in a packet with the flag SecondaryTags.
type TimeFormat uint8

// The time formats.
const (
	Chapter4 TimeFormat = iota // the binary time of the year of IRIG 106 Chapter 4
	IEEE1588                   // seconds since 1970, and nanoseconds
	Extended                   // the relative time counter, in 64 bits of 1 ns
)

var timeFormatNames = [...]string{"chapter4", "ieee1588", "extended"}

// String gives the format's name.
func (f TimeFormat) String() string { return enum.Name(timeFormatNames[:], "time-format", f) }

// TimeFormat returns the format that bits 3 and 2 name.
func (f Flags) TimeFormat() TimeFormat { return TimeFormat(f >> 2 & 3) }

// since returns the time from the format's own zero to a stamp.
func (f TimeFormat) since(stamp uint64) (_ time.Duration, ok bool) {
	switch f {
	case Chapter4:
		return chapter4(stamp)
	case IEEE1588:
		nanos := time.Duration(uint32(stamp))
		return time.Duration(stamp>>32)*time.Second + nanos, nanos < time.Second
	}
	return time.Duration(stamp), f == Extended
}

// chapter4 reads 32 bits of hundredths of a second, and the microseconds past
// them. Writers disagree on the order of the four words, but one word is always
// zero and shows which was meant.
func chapter4(stamp uint64) (_ time.Duration, ok bool) {
	const microsPerHundredth = 10_000
	w0, w1, w2, w3 := stamp&0xffff, stamp>>16&0xffff, stamp>>32&0xffff, stamp>>48
	var hundredths, micros uint64
	switch {
	case w0 == 0 && (w3 != 0 || w2 >= microsPerHundredth || stamp == 0):
		hundredths, micros = w3<<16|w2, w1
	case w3 == 0 && (w0 != 0 || w1 >= microsPerHundredth):
		hundredths, micros = w0<<16|w1, w2
	default:
		return 0, false
	}
	t := time.Duration(hundredths*microsPerHundredth+micros) * time.Microsecond
	return t, micros < microsPerHundredth && t < 366*day
}

// Relative returns the stamp of one of the packet's messages as a reading of the
// relative time counter. With SecondaryTags that takes a secondary header, or
// the Extended format; ok is false without, or for a stamp that is not valid.
func (h Header) Relative(stamp Time) (t Time, ok bool) {
	if h.Flags&SecondaryTags == 0 {
		return stamp, true
	}
	const tick = 100
	f := h.Flags.TimeFormat()
	if h.Flags&Secondary == 0 {
		return stamp / tick & maxTime, f == Extended
	}
	message, ok := f.since(uint64(stamp))
	packet, packetOK := f.since(h.SecondaryTime)
	elapsed := message - packet
	return (h.Time + Time(elapsed/tick)) & maxTime, ok && packetOK && elapsed.Abs() < day
}
