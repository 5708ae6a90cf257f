package xtce

import (
	"strings"
	"time"

	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

var timeUnits = map[string]float64{
	"": 1, "seconds": 1, "milliseconds": 1e-3, "microseconds": 1e-6, "nanoseconds": 1e-9, "picoseconds": 1e-12,
	"minutes": 60, "hours": 3600, "days": 86400,
}

// clock reads what the raw value of a time means, and reports whether it could.
func (r *reader) clock(c *mdb.Clock, n *node) bool {
	e, reference := n.child("Encoding"), n.child("ReferenceTime")
	e.accept("units", "scale", "offset")
	return r.part(reference, noValues, func() {
		unit := keyword(r, e, "units", timeUnits)
		c.Tick, c.Offset = unit*r.real(e, e.or("scale", "1")), unit*r.real(e, e.or("offset", "0"))
		if c.Tick <= 0 && r.now.bad == nil {
			r.fail(e, "the scale of a time must be more than 0")
		}
		if c.Tick = max(c.Tick, 0); reference.child("Epoch") != nil {
			c.Epoch = r.epoch(reference.child("Epoch"))
		}
	})
}

var epochs = map[string]func() timecode.Epoch{
	"tai": timecode.TAIEpoch, "j2000": timecode.J2000Epoch, "gps": timecode.GPSEpoch,
	"unix": timecode.UnixEpoch, "posix": timecode.UnixEpoch,
}

// epoch returns nil if it fails.
func (r *reader) epoch(n *node) *timecode.Epoch {
	s := n.content()
	if named := epochs[plain(s)]; named != nil {
		return new(named())
	}
	start, ok := date(s)
	e := timecode.Epoch{Start: timecode.DateOf(start), Scale: timecode.UTC}
	switch {
	case !ok:
		r.fail(n, "the epoch %s is not a date, TAI, J2000, GPS or UNIX", text.Quote(s))
		return nil
	case r.cfg.EpochScale != nil:
		e.Scale = *r.cfg.EpochScale
	case !strings.Contains(s, "T"):
		r.fail(n, "the epoch %s is only a day, and no time scale is set for it", s)
		return nil
	case start.Equal(time.Unix(0, 0)):
		e.Scale = timecode.POSIX
	}
	if err := e.Check(); err != nil {
		r.fail(n, "the epoch %s cannot be used (%v)", s, err)
		return nil
	}
	return &e
}

// date reads a date as XML Schema writes it, with or without a time and a zone.
func date(s string) (time.Time, bool) {
	for _, layout := range [...]string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02Z07:00", time.DateOnly} {
		if t, err := time.ParseInLocation(layout, s, time.UTC); err == nil {
			return t, true
		}
	}
	return time.Time{}, false
}
