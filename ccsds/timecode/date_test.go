package timecode

import (
	"encoding/json"
	"math"
	"testing"
	"time"
)

func TestASCII(t *testing.T) {
	// The two codes' examples in CCSDS 301.0-B-4.
	d := DateOf(time.Date(1988, 1, 18, 17, 20, 43, 123456000, time.UTC))
	for f, want := range map[ASCII]string{
		{Digits: 6}: "1988-01-18T17:20:43.123456Z", {true, 6}: "1988-018T17:20:43.123456Z", {Digits: 12}: "1988-01-18T17:20:43.123456000000Z",
	} {
		if got, err := f.Append(nil, d); string(got) != want || err != nil || date(t, want) != d {
			t.Errorf("%+v: %s, %v", f, got, err)
		}
	}
	for in, want := range map[string]string{
		"1958-001": "1958-01-01T00:00:00Z", "2000-366T23Z": "2000-12-31T23:00:00Z", "0001-01-01T00:01": "0001-01-01T00:01:00Z",
		"1957-12-31T23:59:60.00000000000199": "1957-12-31T23:59:60.000000000001Z",
	} {
		if got := date(t, in).String(); got != want {
			t.Errorf("%s is %s, want %s", in, got, want)
		}
	}
	for want, ins := range map[error][]string{
		errSyntax:   {"", "2001", "2001-01", "2001-1-1", "2001-001T", "2001-001T01:02.5", "2001-001T01:02:03.", "2001-001 01:02", "2001-001ZZ", "2001-0011"},
		errCalendar: {"2001-366", "2001-000", "2001-02-29", "2001-13-01", "2001-00-01", "2001-03-00", "0000-001"},
		errClock:    {"2001-001T24", "2001-001T00:60", "2001-001T12:59:60", "2001-001T23:59:61"},
	} {
		for _, in := range ins {
			wantErr(t, in, second(ParseDate(in)), want)
		}
	}
	wantErr(t, "digits", second(ASCII{Digits: 13}.Append(nil, d)), errDigits)
	wantErr(t, "year", second(ASCII{}.Append(nil, Date{Day: 3e6})), errYear)
	wantErr(t, "time", second(ASCII{}.Append(nil, Date{Pico: -1})), errTimeOfDay)
	if got := (Date{1, -1}).String() + (Date{Day: -800000}).String()[:6]; got != "date(1, -1)-0233-" {
		t.Error(got)
	}

	var back Date
	b, _ := json.Marshal(d)
	if err := json.Unmarshal(b, &back); back != d || err != nil || back.UnmarshalText([]byte("x")) == nil || back != d {
		t.Errorf("%s came back as %v, %v", b, back, err)
	}
}

func TestEpochs(t *testing.T) {
	for _, c := range []struct {
		epoch   string
		seconds uint64
		date    string
	}{
		{"fermi", 327356660, "2011-05-17T20:24:18"},
		{"gps", 0, "1980-01-06"},
		{"gps", 1_000_000_000, "2011-09-14T01:46:25"},
		{"GPS", 1167264016, "2016-12-31T23:59:59"},
		{"gps", 1167264017, "2016-12-31T23:59:60"},
		{"gps", 1167264018, "2017-01-01"},
		{"unix", 1_000_000_000, "2001-09-09T01:46:40"},
		{"j2000", 0, "2000-01-01T11:58:55.816"},
		{"ccsds", 1861920037, "2017-01-01"},
		{"ccsds", 0, "1957-12-31T23:59:50"},
		{"2016-12-31/UTC", 86401, "2017-01-01"},
		{"2016-12-31/posix", 86400, "2017-01-01"},
	} {
		e, ok := LookupEpoch(c.epoch)
		d, err := e.Date(Ticks{Seconds: c.seconds})
		back, _ := e.Ticks(date(t, c.date))
		if !ok || err != nil || d != date(t, c.date) || back != (Ticks{Seconds: c.seconds}) {
			t.Errorf("%s %d is %v, %v, and back %v; want %s", c.epoch, c.seconds, d, err, back, c.date)
		}
	}
	for _, name := range []string{"", "2001-01-01", "2001-01-01/mars", "x/utc", "2001-01-01T23:59:60/utc"} {
		if _, ok := LookupEpoch(name); ok {
			t.Errorf("%q is an epoch", name)
		}
	}
	wantErr(t, "scale", second(Epoch{Scale: 9}.Date(Ticks{})), errScale)
	wantErr(t, "scale", second(Epoch{Scale: 9}.Ticks(Date{})), errScale)
	wantErr(t, "far", second(Epoch{}.Date(Ticks{Seconds: 1 << 55})), errDayRange)
	wantErr(t, "farther", second(Epoch{}.Date(Ticks{Seconds: math.MaxUint64})), errDayRange)
	wantErr(t, "no leap", second(Epoch{}.Ticks(date(t, "2018-12-31T23:59:60"))), errSecond)
}

func TestLeapSecond(t *testing.T) {
	var l *Leaps
	leap := date(t, "2016-12-31T23:59:60.5")
	for s, want := range map[Scale]string{TAI: "2017-01-01T00:00:36.5", GPS: "2017-01-01T00:00:17.5", TT: "2017-01-01T00:01:08.684"} {
		got, _ := l.Convert(leap, UTC, s)
		if back, _ := l.Convert(got, s, UTC); got != date(t, want) || back != leap {
			t.Errorf("on %v: %v, and back %v", s, got, back)
		}
	}
	if got := leap.Time().Format(time.RFC3339Nano); !leap.Leap() || got != "2016-12-31T23:59:59.999999999Z" {
		t.Error(got)
	}
	if l.Offset(leap) != 36 || l.Offset(Date{Day: leap.Day + 1}) != 37 || l.Offset(Date{}) != 10 || l.Expires() != date(t, "2027-06-28") {
		t.Error("wrong offsets or expiry")
	}
	if got, _ := UnixEpoch().Ticks(leap); got.String() != "1483228800.5" {
		t.Errorf("POSIX count %v", got)
	}
	wantErr(t, "TAI", second(l.Convert(leap, TAI, UTC)), errNoLeap)
	wantErr(t, "to", second(l.Convert(leap, UTC, 9)), errScale)
	wantErr(t, "time", second(l.Convert(Date{Pico: -1}, UTC, TAI)), errTimeOfDay)
}
