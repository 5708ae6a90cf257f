package input_test

import (
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
)

func TestTimesOnLines(t *testing.T) {
	const record = "0864c000000511223344aabb"
	for _, c := range [][3]string{ // what stands before the time, the time, and the rest
		{"", "1700000000", ",%"},
		{"time,data\n", "1700000000", "\t%"},
		{"", "1700000000123456", " %"},
		{"", "1700000000", ",08 64 c0 00 00 05 11 22 33 44 aa bb"},
		{"", "946684800", ";%"},
		{"", "946684800", ",%"},
		{"", "20240301100000", ",%"},
		{"", "12", "|%"},
		{"", "2024:061:10:00:00", " %"},
		{"", "061:10:00:00.5", " %"},
		{"", "2024-061-10:00:00.123", ",%"},
		{"", "2024.061.10.00.00.123", " %"},
		{"", "2024-03-01_10-00-00", ",%"},
		{"", "20240301_100000", ",%"},
		{"", "Fri Mar  1 10:00:00 2024", "|%"},
		{"", "2024-03-01 10:00:00", " - %"},
		{"(", "1700000000.123456", ") %"},
		{"1,", "2024-03-01 10:00:00", ",%"},
		{"", "2024-03-01 10:00:00", "|%|the station on the roof of the north wing"},
	} {
		line := c[0] + c[1] + strings.Replace(c[2], "%", record, 1)
		s, _ := input.Options{}.Open(strings.NewReader(line + "\n"))
		if r, err := s.Next(); err != nil || string(r.Data) != "\x08\x64\xc0\x00\x00\x05\x11\x22\x33\x44\xaa\xbb" || r.Received.String() != c[1] {
			t.Errorf("%q: %x at %q, %v", line, r.Data, r.Received, err)
		}
	}
}

func TestHexOfDecimalDigitsIsNoTime(t *testing.T) {
	for _, line := range []string{
		"1001123400,0312345678", "1001123400091234 5678901234567890", "10,01,12,34,00,00,12", "1001,1234,0001,1234",
		"100112340009,12345678901234567890", "10,0112340003123456", "0x10,0x01,0x12,0x34,0,0,7",
	} {
		o := input.Options{Note: func(text string) { t.Errorf("%q: %s", line, text) }}
		if s, _ := o.Open(strings.NewReader(line + "\n")); s.Form != input.Hex {
			t.Errorf("%q is taken for %v", line, s.Form)
		}
	}
}
