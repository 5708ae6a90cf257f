package timecode_test

import (
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/ccsds/timecode"
)

func ExampleCUC() {
	ticks, _, _ := timecode.CUC{Coarse: 4, Fine: 2}.Parse([]byte{0x45, 0x93, 0x09, 0x11, 0x80, 0x00})
	date, _ := timecode.GPSEpoch().Date(ticks)
	fmt.Println(ticks, date)
	fmt.Println(date.Time())
	// Output:
	// 1167264017.5 2016-12-31T23:59:60.5Z
	// 2016-12-31 23:59:59.999999999 +0000 UTC
}

func ExampleCDS() {
	date, _ := timecode.ParseDate("2025-259T12:00:00.123456Z")
	code, _ := timecode.CDS{Resolution: timecode.Microseconds, PField: true}.AppendDate(nil, date, timecode.Epoch{})
	fmt.Printf("% x\n", code)
	// Output: 41 60 9a 02 93 2e 7b 01 c8
}

func ExampleReadLeaps() {
	leaps, _ := timecode.ReadLeaps(strings.NewReader("3644697600 36\n3692217600 37\n"))
	utc, _ := timecode.ParseDate("2020-01-01")
	fmt.Println(leaps.Convert(utc, timecode.UTC, timecode.GPS))
	// Output: 2020-01-01T00:00:18Z <nil>
}
