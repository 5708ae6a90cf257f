package lyraplan

import (
	"errors"
	"math"
	"strings"
	"time"

	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/internal/args"
)

// A clockKind is how a plan writes absolute times. It keeps to one kind, since the
// date of the mission's epoch is not known.
type clockKind uint8

const (
	unsetClock clockKind = iota
	sinceEpoch           // a duration
	utcDate              // held as the time since 1970, without leap seconds
)

// dateLayouts are the forms of a date. One without a zone is in UTC.
var dateLayouts = []string{
	"2006-01-02T15:04:05Z07:00", "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05", "2006-01-02T15:04", "2006-01-02",
	"2006-002T15:04:05Z07:00", "2006-002T15:04:05", // by the day of the year
}

var (
	errNoTime    = errors.New("is neither a duration nor a date such as 2010-01-06T12:00:00Z")
	errDateRange = errors.New("is not from 1970 to 2261")
	errNoDate    = errors.New("is a duration, but the clock was set to a date")
	errDate      = errors.New("is a date, but the clock was set to a duration")
)

func parseClock(s string) (time.Duration, clockKind, error) {
	if d, err := args.ParseDuration(s); err == nil {
		return d, sinceEpoch, nil
	}
	for _, layout := range dateLayouts {
		if t, err := time.Parse(layout, strings.ToUpper(s)); err == nil {
			d := t.Sub(time.Unix(0, 0))
			if d < 0 || d == math.MaxInt64 { // Sub saturates
				return 0, utcDate, errDateRange
			}
			return d, utcDate, nil
		}
	}
	return 0, unsetClock, errNoTime
}

// parseTime reads a time of the kind that the clock was set to.
func (p *parser) parseTime(s string) (time.Duration, error) {
	d, kind, err := parseClock(s)
	switch {
	case err != nil, p.clock == unsetClock, p.clock == kind:
		return d, err
	case kind == utcDate:
		return 0, errDate
	}
	return 0, errNoDate
}

func (p *parser) setClock(a *args.Args) func(*rig) {
	var kind clockKind
	now := args.Get(a, "time", func(s string) (time.Duration, error) {
		_, kind, _ = parseClock(s)
		return p.parseTime(s)
	})
	return func(r *rig) {
		p.clock = kind
		r.Send(lyra.Event{Kind: lyra.SetClock, Duration: now})
	}
}

// scheduled puts ev in the schedule, if a says when.
func (p *parser) scheduled(a *args.Args, ev lyra.Event) lyra.Event {
	slot := lyra.Slot{At: a.DurationOr("in", 0) + args.GetOr(a, "at", p.parseTime, 0), Absolute: a.Has("at"), ID: uint16(a.UintOr("id", 16, 0))}
	replace := a.BoolOr("replace", false)
	switch {
	case a.Has("in") && a.Has("at"):
		a.Fail("at", "cannot be given with in=")
	case !a.Has("in") && !a.Has("at"):
		for _, key := range []string{"id", "replace"} {
			if a.Has(key) {
				a.Fail(key, "needs in= or at=")
			}
		}
		return ev
	}
	ev.Task, ev.Slot = ev.Kind, slot
	ev.Kind = lyra.ScheduleAdd
	if replace {
		ev.Kind = lyra.ScheduleReplace
	}
	return ev
}
