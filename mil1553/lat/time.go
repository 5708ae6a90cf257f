package lat

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/internal/errs"
)

const (
	microsPerSec  = 1_000_000
	picosPerMicro = 1_000_000
)

var (
	errMicros    = errs.New(tmtc.ErrValue, "lat: time has a million microseconds or more")
	errTimeRange = errs.New(tmtc.ErrValue, "lat: date is past the end of the 32-bit seconds count")
)

// Time is the time since 2001-01-01 00:00:00 UTC, leap seconds included.
type Time struct{ Seconds, Micros uint32 }

// TimeOf returns the time at a UTC date, cut to the microsecond. A nil leaps
// is the built-in table.
func TimeOf(d timecode.Date, leaps *timecode.Leaps) (Time, error) {
	t, err := epoch(leaps).Ticks(d)
	switch {
	case err != nil:
		return Time{}, err
	case t.Seconds>>32 != 0:
		return Time{}, errTimeRange
	}
	return Time{uint32(t.Seconds), uint32(d.Pico / picosPerMicro % microsPerSec)}, nil
}

// Date returns the UTC date of t. A nil leaps is the built-in table.
func (t Time) Date(leaps *timecode.Leaps) (timecode.Date, error) {
	if t.Micros >= microsPerSec {
		return timecode.Date{}, errMicros
	}
	d, err := epoch(leaps).Date(timecode.Ticks{Seconds: uint64(t.Seconds)})
	d.Pico += int64(t.Micros) * picosPerMicro
	return d, err
}

func epoch(leaps *timecode.Leaps) timecode.Epoch {
	e := timecode.FermiEpoch()
	e.Leaps = leaps
	return e
}

func (t Time) append(dst []byte) []byte { return appendWords(dst, t.Seconds, t.Micros) }

func readTime(b []byte) Time { return Time{be.Uint32(b), be.Uint32(b[4:])} }
