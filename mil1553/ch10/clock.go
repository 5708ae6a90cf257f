package ch10

import (
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// The data of a time packet starts with a word whose bits 7..4 name the kind of
// source. Format 1 goes on in decimal digits, a byte for each pair: hundredths,
// seconds, minutes, hours, and then the day of the year, or day, month and year.
const (
	sourceShift = 4
	noSource    = 15
	leapYearBit = 1 << 8
	calendarBit = 1 << 9

	networkValid = 1 // in bits 3..0 of Format 2
	ntp, lastPTP = 0, 2
	ntpToUnix    = 2208988800
)

var (
	errTimeShort = errs.New(tmtc.ErrLength, "ch10: time packet is too short for its date")
	errTimeValue = errs.New(tmtc.ErrValue, "ch10: time packet holds a date that does not exist")
)

// A Clock gives messages their dates. A message has only a reading of the
// recorder's counter; time packets tie that counter to the calendar. The zero
// Clock has seen none.
type Clock struct {
	date Date // zero until a time packet has come
	leap bool
	at   Time
}

// Add sets the clock from a time packet, and reports whether it did. It ignores
// other packets, and a time packet that says that it has no time.
func (c *Clock) Add(p Packet) (set bool, err error) {
	if p.Type() != TypeTime && p.Type() != TypeNetworkTime {
		return false, nil
	}
	b := p.Data()
	if len(b) < countLen {
		return false, errTimeShort
	}
	word, b := le.Uint32(b), b[countLen:]
	var d Date
	switch source := word >> sourceShift & 15; {
	case p.Type() == TypeTime && source != noSource:
		d, err = parseDigits(b, word)
	case p.Type() == TypeNetworkTime && word&15 == networkValid && source <= lastPTP:
		d, err = parseNetwork(b, source == ntp)
	default:
		return false, nil
	}
	if err == nil {
		*c = Clock{d, word&leapYearBit != 0 || d.Day == 366, p.Header().Time}
	}
	return err == nil, err
}

func parseDigits(b []byte, word uint32) (Date, error) {
	calendar := word&calendarBit != 0
	if len(b) < 6 || calendar && len(b) < 8 {
		return Date{}, errTimeShort
	}
	valid := true
	pair := func(i int, bits byte, most int) int {
		v := b[i] & bits
		n := int(v>>4*10 + v&15)
		valid = valid && v&15 < 10 && n <= most
		return n
	}
	seconds := pair(3, 0x3f, 23)*3600 + pair(2, 0x7f, 59)*60 + pair(1, 0x7f, 60)
	d := Date{Clock: time.Duration(100*seconds+pair(0, 0xff, 99)) * 10 * time.Millisecond}
	if calendar {
		month, dayOfMonth := pair(5, 0x1f, 12), pair(4, 0xff, 31)
		d.Year = pair(7, 0x3f, 39)*100 + pair(6, 0xff, 99)
		t := time.Date(d.Year, time.Month(month), dayOfMonth, 0, 0, 0, 0, time.UTC)
		d.Day, valid = t.YearDay(), valid && d.Year > 0 && int(t.Month()) == month
	} else {
		d.Day = pair(5, 0x03, 3)*100 + pair(4, 0xff, 99)
	}
	if !valid || d.Day < 1 || d.Day > 366 {
		return Date{}, errTimeValue
	}
	return d, nil
}

func parseNetwork(b []byte, isNTP bool) (Date, error) {
	if len(b) < 8 {
		return Date{}, errTimeShort
	}
	seconds, nanos := le.Uint32(b), int64(le.Uint32(b[4:]))
	if isNTP { // its seconds start in 1900, and wrap in 2036
		seconds, nanos = seconds-ntpToUnix, nanos*1e9>>32
	}
	if nanos >= 1e9 {
		return Date{}, errTimeValue
	}
	return dateOf(time.Unix(int64(seconds), nanos).UTC()), nil
}

// At returns the date at a reading of the relative time counter, going by the
// latest time packet. ok is false before the first.
func (c *Clock) At(t Time) (d Date, ok bool) {
	if c.date == (Date{}) {
		return Date{}, false
	}
	return c.date.add(t.Sub(c.at), c.leap)
}

// Date returns the date of a message's stamp, in a packet with header h. A stamp
// in the Chapter4 or IEEE1588 format is a date by itself, and needs no time packet.
func (c *Clock) Date(h Header, stamp Time) (d Date, ok bool) {
	f := h.Flags.TimeFormat()
	if h.Flags&SecondaryTags == 0 || f == Extended {
		t, ok := h.Relative(stamp)
		if !ok {
			return Date{}, false
		}
		return c.At(t)
	}
	since, ok := f.since(uint64(stamp))
	switch {
	case !ok:
		return Date{}, false
	case f == IEEE1588:
		return dateOf(time.Unix(0, int64(since)).UTC()), true
	}
	return Date{Day: int(since/day) + 1, Clock: since % day}, true
}
