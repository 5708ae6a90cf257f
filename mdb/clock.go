package mdb

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/tmtc/tmtc/ccsds/timecode"
)

// maxSeconds is past any date, and small enough to add to without overflow.
const maxSeconds = 1 << 50

// perSecond returns the ticks in a second, or 0 if that is not a whole number.
// Dividing by it keeps a count of milliseconds exact.
func (c *Clock) perSecond() uint64 {
	if c.Tick == 0 {
		return 1
	}
	if n := math.Round(1 / c.Tick); n >= 1 && n <= 1<<62 && math.Abs(n*c.Tick-1) < 1e-15 {
		return uint64(n)
	}
	return 0
}

func (c *Clock) tick() float64 {
	if c.Tick == 0 {
		return 1
	}
	return c.Tick
}

// seconds splits the time that has passed at a raw value into whole seconds
// and the rest, which is not negative.
func (c *Clock) seconds(raw Value, width int) (whole int64, part float64, ok bool) {
	u, exact := raw.Uint()
	switch n := c.perSecond(); {
	case c.Code == DaySegmented:
		more := width - 48
		milli, micro := u>>more&ones(32), u&ones(more)
		return int64(u>>(more+32))*86400 + int64(milli/1000), float64(milli%1000*1000+micro) / 1e6, milli < 86401000 && micro < 1000
	case c.Code == SecondsMicros:
		return int64(u >> 32), float64(u&ones(32)) / 1e6, u&ones(32) < 1e6
	case exact && n != 0 && u/n < maxSeconds:
		whole, part = int64(u/n), float64(u%n)/float64(n)
	default:
		f, _ := raw.Float()
		part = f * c.tick()
	}
	if !raw.isNumber() || !(math.Abs(part) < maxSeconds) || math.Abs(c.Offset) > maxSeconds {
		return 0, 0, false
	}
	offset := math.Floor(c.Offset)
	part += c.Offset - offset
	carry := math.Floor(part)
	return whole + int64(offset) + int64(carry), part - carry, true
}

// value returns the engineering value of a raw time, or none if it is no date.
func (c *Clock) value(raw Value, width int) Value {
	if c.Epoch == nil && c.Code == Count && c.tick() == 1 && c.Offset == 0 {
		return raw
	}
	whole, part, ok := c.seconds(raw, width)
	switch {
	case !ok:
		return Value{}
	case c.Epoch == nil:
		return Float(float64(whole) + part)
	case c.Code == DaySegmented:
		var b [8]byte
		binary.BigEndian.PutUint64(b[:], raw.n<<(64-width))
		return dateValue(cds(width).Date(b[:width/8], *c.Epoch))
	}
	nanos := int64(math.Round(part * 1e9))
	whole, nanos = whole+nanos/1e9, nanos%1e9
	if whole < 0 && c.Epoch.Scale == timecode.POSIX {
		start := c.Epoch.Start.Time()
		if t := time.Unix(start.Unix()+whole, int64(start.Nanosecond())+nanos); t.UTC().Year() > 0 {
			return Instant(t)
		}
	}
	// Half a nanosecond more, since a date is cut to the nanosecond.
	fraction := uint64((float64(nanos) + 0.5) / 1e9 * (1 << 64))
	return dateValue(c.Epoch.Date(timecode.Ticks{Seconds: uint64(whole), Fraction: fraction}))
}

func dateValue(d timecode.Date, err error) Value {
	if err != nil {
		return Value{}
	}
	return Instant(d.Time())
}

func cds(width int) timecode.CDS {
	if width == 64 {
		return timecode.CDS{Resolution: timecode.Microseconds}
	}
	return timecode.CDS{}
}

// raw returns the raw value nearest to an instant or a number of seconds.
func (c *Clock) raw(v Value, e *Encoding) (Value, bool) {
	width := e.Size.N
	var whole, part float64
	switch {
	case v.isNumber() && c.Code == Count && c.tick() == 1 && c.Offset == 0:
		return v, true
	case v.isNumber():
		f, _ := v.Float()
		whole = math.Floor(f)
		part = f - whole
	case v.kind != KindTime || c.Epoch == nil:
		return Value{}, false
	case c.Code == DaySegmented:
		var b [8]byte
		_, err := cds(width).AppendDate(b[:0], timecode.DateOf(v.Time()), *c.Epoch)
		return Uint(binary.BigEndian.Uint64(b[:]) >> (64 - width)), err == nil
	default:
		t, err := c.Epoch.Ticks(timecode.DateOf(v.Time()))
		if err != nil {
			return Value{}, false
		}
		whole, part = float64(t.Seconds), float64(t.Fraction)/(1<<64)
	}
	if c.Code == Count {
		offset := math.Floor(c.Offset)
		whole, part = whole-offset, part-(c.Offset-offset)
	}
	if !(math.Abs(whole) < maxSeconds) {
		return Value{}, false
	}
	return c.count(int64(whole), part, e)
}

func (c *Clock) count(whole int64, part float64, e *Encoding) (Value, bool) {
	more, n := e.Size.N-48, int64(c.perSecond())
	switch {
	case c.Code == SecondsMicros:
		micro := uint64(math.Round(part * 1e6))
		s := uint64(whole) + micro/1e6
		return Uint(s<<32 | micro%1e6), whole >= 0 && s <= ones(32)
	case c.Code == DaySegmented:
		unit := uint64(1 + 999*truth(more > 0)) // in a millisecond
		u := uint64(whole)*1000*unit + uint64(math.Round(part*1000*float64(unit)))
		day, milli := u/unit/86400000, u/unit%86400000
		return Uint((day<<32|milli)<<more | u%unit), whole >= 0 && whole < 1<<33 && day <= ones(16)
	case e.real():
		return Float((float64(whole) + part) / c.tick()), true
	case n != 0 && math.Abs(float64(whole)*float64(n)) < 1<<62:
		return Int(whole*n + int64(math.Round(part*float64(n)))), true
	case n != 0 && whole > 0 && part >= 0 && uint64(whole) < math.MaxUint64/uint64(n):
		return Uint(uint64(whole)*uint64(n) + uint64(math.Round(part*float64(n)))), true
	}
	return Float(math.Round((float64(whole) + part) / c.tick())), true
}
