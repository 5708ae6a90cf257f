package ch10

import (
	"fmt"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
)

const oneSecond = 10_000_000 // in ticks

func parsed(h Header, data []byte) Packet {
	p, _, _ := Parse(must(Append(nil, h, data)))
	return p
}

func TestTimePackets(t *testing.T) {
	for _, c := range []struct {
		kind  DataType
		data  string
		after Time
		want  string // empty for no date
		err   error
	}{
		{TypeTime, "01000000 25 12 47 16 4303", oneSecond + 1, "343:16:47:13.2500001", nil},
		{TypeTime, "01020000 00 59 59 23 2802 2420", 2 * oneSecond, "2024-02-29T00:00:01", nil},
		{TypeTime, "01000000 00 59 59 23 6503", oneSecond, "001:00:00:00", nil},
		{TypeTime, "01010000 00 59 59 23 6503", oneSecond, "366:00:00:00", nil},
		{TypeTime, "01000000 00 00 00 00 0100", maxTime, "", nil}, // the year before may have had 366 days
		{TypeTime, "ff000000 00 00 00 00 0100", 0, "", nil},
		{TypeTime, "01000000 00 1a 00 00 0100", 0, "", errTimeValue},
		{TypeTime, "01020000 00 00 00 00 3002 2420", 0, "", errTimeValue},
		{TypeTime, "01020000 00 00 00 00 0101", 0, "", errTimeShort},
		{TypeNetworkTime, "01000000 807eaa83 00000080", 0, "1970-01-01T00:00:00.5", nil},
		{TypeNetworkTime, "21000000 80510100 05000000", 0, "1970-01-02T00:00:00.000000005", nil},
		{TypeNetworkTime, "20000000 80510100 05000000", 0, "", nil},
	} {
		var clock Clock
		p := parsed(Header{Type: c.kind, Time: maxTime}, testkit.Hex(t, c.data))
		_, err := clock.Add(p)
		d, ok := clock.Date(Header{}, (maxTime+c.after)&maxTime)
		if err != c.err || ok != (c.want != "") || ok && d.String() != c.want {
			t.Errorf("%s: %v, %v, %v", c.data, d, ok, err)
		}
		testkit.NoAlloc(t, func() {
			clock.Add(p)
			clock.Date(Header{}, 0)
		})
	}
}

func TestSecondaryStamps(t *testing.T) {
	var clock Clock
	clock.Add(parsed(Header{Type: TypeTime}, testkit.Hex(t, "01000000 00 00 00 12 0001")))
	const hundredths = 8_640_000 + 150 // a day and 1.5 s
	for _, c := range []struct {
		format         TimeFormat
		packet, stamp  uint64
		date, relative string
	}{
		{IEEE1588, 1709287200 << 32, 1709287201<<32 | 500, "2024-03-01T10:00:01.0000005 true", "10000012 true"},
		{Extended, 700, 2_000_000_700, "100:12:00:02.0000007 true", "20000007 true"},
		{Chapter4, hundredths << 32, hundredths<<32 | 25<<16, "002:00:00:01.500025 true", "257 true"},
		{Chapter4, hundredths>>16 | hundredths&0xffff<<16, hundredths>>16 | hundredths&0xffff<<16 | 25<<32, "002:00:00:01.500025 true", "257 true"},
	} {
		h := Header{Flags: Secondary | SecondaryTags | Flags(c.format)<<2, Time: 7, SecondaryTime: c.packet}
		if date, relative := fmt.Sprint(clock.Date(h, Time(c.stamp))), fmt.Sprint(h.Relative(Time(c.stamp))); date != c.date || relative != c.relative {
			t.Errorf("%v: %s and %s", c.format, date, relative)
		}
	}
	if d, ok := clock.Date(Header{Flags: SecondaryTags | 3<<2}, 5); ok {
		t.Errorf("a reserved format gives %v", d)
	}
}

func FuzzClock(f *testing.F) {
	f.Add([]byte("\x01\x02\x00\x00\x00\x59\x59\x23\x28\x02\x24\x20"), uint8(0), uint64(5))
	f.Add([]byte("\x21\x00\x00\x00\x80\x51\x01\x00\x05\x00\x00\x00"), uint8(0xc5), uint64(1<<40))
	f.Fuzz(func(t *testing.T, data []byte, flags uint8, stamp uint64) {
		var c Clock
		if _, err := c.Add(parsed(Header{Type: TypeTime + DataType(flags&1)}, data)); err != nil {
			testkit.Classed(t, err)
		}
		if d, ok := c.Date(Header{Flags: Flags(flags)}, Time(stamp)); ok && (d.Day < 1 || d.Day > 366 || d.Clock < 0 || d.Clock >= day) {
			t.Errorf("%#v", d)
		}
	})
}

func BenchmarkClock(b *testing.B) {
	var c Clock
	c.Add(parsed(Header{Type: TypeTime}, testkit.Hex(b, "01000000 00 00 00 12 0001")))
	for b.Loop() {
		c.Date(Header{}, oneSecond)
	}
}

func ExampleClock() {
	// A time packet says that counter reading 0 was noon on day 100.
	b, _ := Append(nil, Header{Type: TypeTime}, []byte{1, 0, 0, 0, 0, 0, 0, 0x12, 0, 1})
	p, _, _ := Parse(b)
	var clock Clock
	clock.Add(p)
	fmt.Println(clock.Date(Header{Type: Type1553}, 25_000_000))
	// Output: 100:12:00:02.5 true
}
