package timecode

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errScale  = errs.New(tmtc.ErrConfig, "timecode: unknown time scale")
	errSecond = errs.New(tmtc.ErrValue, "timecode: that day has no such second; is the leap-second table current?")
	errNoLeap = errs.New(tmtc.ErrValue, "timecode: TAI, GPS and TT have no leap seconds")
)

// A Scale is a way to give instants their dates.
type Scale uint8

// The scales.
const (
	TAI   Scale = iota // International Atomic Time
	GPS                // TAI - 19 s
	TT                 // Terrestrial Time, TAI + 32.184 s
	UTC                // TAI less the leap seconds
	POSIX              // the dates of UTC, but a count on it leaves out leap seconds
)

var scaleNames = [...]string{"tai", "gps", "tt", "utc", "posix"}

// String gives the scale's name.
func (s Scale) String() string { return enum.Name(scaleNames[:], "scale", s) }

var aheadOfTAI = [UTC]instant{GPS: {-19, 0}, TT: {32, 184 * picoPerMs}}

// Leaps is a table of leap seconds. A nil or zero Leaps is the built-in table,
// whose last leap second ended 2016. Before a table's first entry (1972) and
// after it expires, TAI - UTC is assumed to stay at its nearest known value.
type Leaps struct {
	steps   []step // ascending
	expires Date
}

// A step says that TAI - UTC is offset seconds from the start of day.
type step struct{ day, offset int32 }

// builtin is from the IERS's leap-seconds.list of July 2026.
var builtin = Leaps{expires: Date{Day: 25380}, steps: []step{
	{5113, 10}, {5295, 11}, {5479, 12}, {5844, 13}, {6209, 14}, {6574, 15}, {6940, 16},
	{7305, 17}, {7670, 18}, {8035, 19}, {8582, 20}, {8947, 21}, {9312, 22}, {10043, 23},
	{10957, 24}, {11688, 25}, {12053, 26}, {12600, 27}, {12965, 28}, {13330, 29}, {13879, 30},
	{14426, 31}, {14975, 32}, {17532, 33}, {18628, 34}, {19905, 35}, {21000, 36}, {21550, 37},
}}

func (l *Leaps) table() *Leaps {
	if l == nil || len(l.steps) == 0 {
		return &builtin
	}
	return l
}

// Expires is the date until which the table is known to be complete.
func (l *Leaps) Expires() Date { return l.table().expires }

// Offset returns TAI - UTC in seconds on the day of a UTC date.
func (l *Leaps) Offset(d Date) int {
	offset, _ := l.on(d.Day)
	return int(offset)
}

// on returns TAI - UTC on a day and its change at that day's end.
func (l *Leaps) on(day int32) (offset, change int64) {
	steps := l.table().steps
	i := len(steps) - 1
	for i > 0 && steps[i].day > day {
		i--
	}
	if i+1 < len(steps) && steps[i+1].day-1 == day {
		change = int64(steps[i+1].offset - steps[i].offset)
	}
	return int64(steps[i].offset), change
}

// Convert returns the date on scale to of the instant that is d on scale from.
func (l *Leaps) Convert(d Date, from, to Scale) (Date, error) {
	t, err := l.toTAI(d, from)
	if err != nil {
		return Date{}, err
	}
	return l.fromTAI(t, to)
}

func (l *Leaps) toTAI(d Date, s Scale) (instant, error) {
	if err := d.Check(); err != nil {
		return instant{}, err
	}
	switch {
	case s > POSIX:
		return instant{}, errScale
	case s < UTC && d.Leap():
		return instant{}, errNoLeap
	case s < UTC:
		return d.instant().sub(aheadOfTAI[s]), nil
	}
	offset, change := l.on(d.Day)
	if d.Pico >= picoPerDay+change*picoPerSec {
		return instant{}, errSecond
	}
	return d.instant().add(instant{sec: offset}), nil
}

func (l *Leaps) fromTAI(t instant, s Scale) (Date, error) {
	switch {
	case s > POSIX:
		return Date{}, errScale
	case s < UTC:
		return t.add(aheadOfTAI[s]).date()
	}
	steps := l.table().steps
	i := len(steps) - 1
	for i > 0 && int64(steps[i].day)*secPerDay+int64(steps[i].offset) > t.sec {
		i--
	}
	t.sec -= int64(steps[i].offset)
	if i+1 < len(steps) && t.sec == int64(steps[i+1].day)*secPerDay {
		// Midnight by the old offset, and the new one has not begun.
		return Date{steps[i+1].day - 1, picoPerDay + t.pico}, nil
	}
	return t.date()
}
