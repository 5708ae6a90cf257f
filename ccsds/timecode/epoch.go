package timecode

import (
	"math/bits"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var errBeforeEpoch = errs.New(tmtc.ErrValue, "timecode: date is before the epoch")

// An Epoch says what a count of seconds means. The zero Epoch is the one that
// CCSDS recommends, 1958-01-01 TAI.
type Epoch struct {
	// Start is the date of count zero, read on Scale.
	Start Date
	// Scale is the scale of Start. On all but POSIX the count is of every
	// second that has passed, leap seconds included.
	Scale Scale
	// Leaps is the leap-second table; nil is the built-in one.
	Leaps *Leaps
}

// TAIEpoch is the instant of the zero Epoch, for a CDS code whose days are of TAI
// and not of UTC. It is given on TT, which keeps step with TAI.
func TAIEpoch() Epoch { return Epoch{Start: Date{Pico: 32_184 * picoPerMs}, Scale: TT} }

// GPSEpoch is 1980-01-06 on the GPS scale.
func GPSEpoch() Epoch { return Epoch{Start: Date{Day: 8040}, Scale: GPS} }

// UnixEpoch is 1970-01-01 UTC, with leap seconds not counted.
func UnixEpoch() Epoch { return Epoch{Start: Date{Day: unixDay}, Scale: POSIX} }

// J2000Epoch is 2000-01-01T12:00 TT.
func J2000Epoch() Epoch { return Epoch{Start: Date{15340, picoPerDay / 2}, Scale: TT} }

// FermiEpoch is 2001-01-01 UTC, with leap seconds counted.
func FermiEpoch() Epoch { return Epoch{Start: Date{Day: 15706}, Scale: UTC} }

// Check reports whether Scale is known and Start exists on it.
func (e Epoch) Check() error {
	_, err := e.Leaps.toTAI(e.Start, e.Scale)
	return err
}

// Date returns the UTC date of a count, cut to the picosecond.
func (e Epoch) Date(t Ticks) (Date, error) {
	start, err := e.Leaps.toTAI(e.Start, e.Scale)
	if err != nil {
		return Date{}, err
	}
	if t.Seconds >= 1<<62 {
		return Date{}, errDayRange
	}
	since := instant{int64(t.Seconds), t.pico()}
	if e.Scale == POSIX {
		return e.Start.instant().add(since).date()
	}
	return e.Leaps.fromTAI(start.add(since), UTC)
}

// Ticks returns the count at a UTC date. [Epoch.Date] gives that date back,
// except that on the POSIX scale a leap second has the count of the next second.
func (e Epoch) Ticks(d Date) (Ticks, error) {
	start, err := e.Leaps.toTAI(e.Start, e.Scale)
	if err != nil {
		return Ticks{}, err
	}
	now, err := e.Leaps.toTAI(d, UTC)
	if err != nil {
		return Ticks{}, err
	}
	if e.Scale == POSIX {
		start, now = e.Start.instant(), d.instant()
	}
	since := now.sub(start)
	if since.sec < 0 {
		return Ticks{}, errBeforeEpoch
	}
	// Rounded up, because the way back rounds down.
	fraction, _ := bits.Div64(uint64(since.pico), picoPerSec-1, picoPerSec)
	return Ticks{Seconds: uint64(since.sec), Fraction: fraction}, nil
}
