package input

import (
	"strings"
	"testing"
	"time"
)

func TestClock(t *testing.T) {
	const unknown = -1
	for pair, want := range map[string]time.Duration{
		"+5.000|+6.000000001":                                    6*time.Second + 1,
		"12.5|14.25":                                             1750 * time.Millisecond,
		"1600000000|1600000001500":                               1500 * time.Millisecond,
		"23:59:59|00:00:01.5":                                    2500 * time.Millisecond,
		"2020-02-28T23:00:00Z|2020-03-01 00:00:00+01:00":         24 * time.Hour,
		"2020/1/2 3:04|2020-002T03:04:05.25":                     5250 * time.Millisecond,
		"20200102T030405Z|2020-01-02 03:04:06,500 ":              1500 * time.Millisecond,
		"2-Jan-2020 11:59:00 AM|January 2, 2020 12:01:00 PM UTC": 2 * time.Minute,
		"2020-01-02 03:04:05 -0500|2020-01-02 08:04:04":          -time.Second,
		"03/04/2020 10:00:00|04/04/2020 10:00:00":                unknown,
		"10:00:00|2020-01-02 10:00:01":                           unknown,
		"1.0|99999999999999999999.0":                             unknown,
		"1.0|":                                                   unknown,
	} {
		var c Clock
		first, second, _ := strings.Cut(pair, "|")
		c.Since(Stamp{text: first})
		if got, ok := c.Since(Stamp{text: second}); ok != (want != unknown) || ok && got != want {
			t.Errorf("%s: %v, %v", pair, got, ok)
		}
	}
}

// A stamp that can be read at all is no time after itself.
func FuzzClock(f *testing.F) {
	for _, s := range []string{"+1.5", "1600000000123", "10:00:00", "2020-01-02T03:04:05+01", "2 Jan 20 3:04 PM"} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		var c Clock
		first, ok := c.Since(Stamp{text: s})
		if again, ok2 := c.Since(Stamp{text: s}); again != first || ok != ok2 || first != 0 && !isElapsed(s) {
			t.Errorf("%q: %v, then %v", s, first, again)
		}
	})
}
