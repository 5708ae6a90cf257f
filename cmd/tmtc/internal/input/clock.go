package input

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// A Clock turns the stamps of a recording into times since its start. That is
// its first stamp, or zero if stamps are written as +SECONDS.
type Clock struct {
	origin, last time.Time
	kind         stampKind
	days         int           // midnights passed, for times of day
	base, latest time.Duration // where this input began among several, and the last result
}

// A stampKind tells stamps that can be compared with each other.
type stampKind uint8

const (
	unreadable stampKind = iota
	elapsed
	timeOfDay
	dated
)

// Since returns the time of s. It reports false if s is no stamp, if it is unlike
// the first, or if it can be read in two ways, as 03/04/2020 can.
func (c *Clock) Since(s Stamp) (time.Duration, bool) {
	t, kind := s.instant()
	if c.kind == unreadable {
		if c.kind, c.origin, c.last = kind, t, t; kind == elapsed {
			c.origin = time.Unix(0, 0)
		}
	}
	if kind == unreadable || kind != c.kind {
		return 0, false
	}
	if kind == timeOfDay && c.last.Sub(t) > 12*time.Hour {
		c.days++
	}
	c.last, c.latest = t, t.AddDate(0, 0, c.days).Sub(c.origin.Add(-c.base))
	return c.latest, true
}

// NextInput makes the +SECONDS of a further input count from the last time so far.
func (c *Clock) NextInput() {
	if c.kind == elapsed {
		c.base = c.latest
	}
}

func (s Stamp) instant() (time.Time, stampKind) {
	if !s.time.IsZero() {
		return s.time, dated
	}
	if seconds, ok := strings.CutPrefix(s.text, "+"); ok {
		return afterEpoch(seconds, elapsed)
	}
	if whole := digitRun(s.text); whole == len(s.text) && whole >= 10 && whole%3 == 1 {
		return afterEpoch(s.text[:10]+"."+s.text[10:], dated) // in seconds, or a thousandth of the unit before
	} else if whole > 0 && strings.Count(s.text, ".") == 1 && s.text[whole] == '.' {
		return afterEpoch(s.text, dated)
	}
	if t, err := time.Parse("15:04:05", s.text); err == nil {
		return t, timeOfDay
	}
	return parseDated(s.text)
}

func digitRun(s string) int { return len(s) - len(strings.TrimLeft(s, "0123456789")) }

func afterEpoch(seconds string, kind stampKind) (time.Time, stampKind) {
	whole, fraction, _ := strings.Cut(seconds, ".")
	s, err := strconv.ParseUint(whole, 10, 40)
	ns, err2 := strconv.ParseUint((fraction + "000000000")[:9], 10, 32)
	if err != nil || err2 != nil {
		return time.Time{}, unreadable
	}
	return time.Unix(int64(s), int64(ns)), kind
}

// datedPattern cuts a stamp into its date, its time of day and its zone.
var datedPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(.+?)[T_,; ]+(\d\d?:[\d:.,]+(?: [AP]M)?|\d{6}(?:\.\d+)?) ?(?:Z|UTC|GMT|([+-][\d:]+))?[ |;\t]?$`)
})

// The layouts leave out dates in which the day and the month could be swapped.
var (
	dateLayouts  = [...]string{"2006-1-2", "2006-002", "20060102", "2-Jan-2006", "2-January-2006", "2-Jan-06", "Jan-2-2006", "January-2-2006"}
	clockLayouts = [...]string{"15:04:05", "15:04", "150405", "3:04:05 PM", "3:04 PM"}
	zoneLayouts  = map[int]string{3: "-07", 5: "-0700", 6: "-07:00"} // by length
	dateMarks    = strings.NewReplacer(", ", "-", "/", "-", ".", "-", " ", "-")
)

func parseDated(s string) (time.Time, stampKind) {
	if m := datedPattern().FindStringSubmatch(s); m != nil {
		s = dateMarks.Replace(m[1]) + " " + m[2] + m[3]
		for _, date := range dateLayouts {
			for _, clock := range clockLayouts {
				if t, err := time.Parse(date+" "+clock+zoneLayouts[len(m[3])], s); err == nil {
					return t, dated
				}
			}
		}
	}
	return time.Time{}, unreadable
}
