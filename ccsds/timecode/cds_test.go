package timecode

import (
	"bytes"
	"testing"
)

func TestCDSFollowsItsEpoch(t *testing.T) {
	const minute = 60_000
	for _, c := range []struct {
		epoch Epoch
		count DayTime
		want  string
	}{
		{Epoch{}, DayTime{Day: 21550, Milli: minute}, "2017-01-01T00:01:00"},
		{TAIEpoch(), DayTime{Day: 21550, Milli: minute}, "2017-01-01T00:00:23"},
		{TAIEpoch(), DayTime{Day: 21550, Milli: 36_500}, "2016-12-31T23:59:60.5"},
		{GPSEpoch(), DayTime{Day: 13510, Milli: minute}, "2017-01-01T00:00:42"},
		{J2000Epoch(), DayTime{}, "2000-01-01T11:58:55.816"},
		{Epoch{Start: date(t, "2000-01-01T12:00:00"), Scale: UTC}, DayTime{Day: 1, Milli: 13 * 60 * minute}, "2000-01-03T01:00:00"},
	} {
		code, _ := CDS{}.Append(nil, c.count)
		got, err := CDS{}.Date(code, c.epoch)
		back, _ := CDS{}.AppendDate(nil, got, c.epoch)
		if got != date(t, c.want) || err != nil || !bytes.Equal(back, code) {
			t.Errorf("%x is %v, %v, and then %x; want %s", code, got, err, back, c.want)
		}
	}
}
