package timecode

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
)

// iersList has the figures and hash of the IERS's public-domain list of July 2025.
const iersList = `#	A comment
#$	3960835200
#@	3991593600
2272060800 10
2287785600 11
2303683200 12
2335219200 13
2366755200 14
2398291200 15
2429913600 16
2461449600 17
2492985600 18
2524521600 19
2571782400 20
2603318400 21
2634854400 22
2698012800 23
2776982400 24
2840140800 25
2871676800 26
2918937600 27
2950473600 28
2982009600 29
3029443200 30
3076704000 31
3124137600 32
3345062400 33
3439756800 34
3550089600 35
3644697600 36
3692217600 37	# 1 Jan 2017
#h	49db2447 571e5e1b 2f002a53 9c8da8e4 39b8e49e
`

func TestReadLeaps(t *testing.T) {
	for _, list := range []string{iersList, "\ufeff" + strings.ReplaceAll(iersList, "\n", "\r\n")} {
		if l, err := ReadLeaps(strings.NewReader(list)); err != nil || !reflect.DeepEqual(l.steps, builtin.steps) || l.Expires() != date(t, "2026-06-28") {
			t.Errorf("got %v, %v; want the built-in leap seconds", l, err)
		}
	}
	for _, c := range []struct {
		list string
		line int
		err  error
	}{
		{"", 1, errLeapEmpty},
		{"\n2272060800", 2, errLeapLine},
		{"2272060800 ten", 1, errLeapLine},
		{iersList[:strings.Index(iersList, "3692217600")], 30, errLeapCut},
		{"#@ soon", 1, errLeapStamp},
		{"#h 1 2 3", 1, errLeapHex},
		{"#h 1 2 3 4 x", 1, errLeapHex},
		{"2272060801 10", 1, errLeapDay},
		{"2272060800 10\n2272060800 11", 2, errLeapDay},
		{"2272060800 10\n2287785600 12", 2, errLeapStep},
		{strings.Replace(iersList, "3692217600", "3692304000", 1), 32, errLeapHash},
		{strings.Repeat("#\n", 10001), 10001, errLeapLimit},
		{strings.Repeat("#", 5000), 1, tmtc.ErrLimit},
	} {
		_, err := ReadLeaps(strings.NewReader(c.list))
		if f, _ := errors.AsType[tmtc.Fault](err); f.Line != c.line || !errors.Is(err, c.err) {
			t.Errorf("%.30q: %v; want line %d: %v", c.list, err, c.line, c.err)
		}
	}
}

func TestNegativeLeapSecond(t *testing.T) {
	l, err := ReadLeaps(strings.NewReader("3692217600 37\n4102444800 36"))
	if err != nil || l.Expires() != date(t, "2030-01-01") {
		t.Fatal(l, err)
	}
	e := Epoch{date(t, "2029-12-31T23:59:58"), UTC, l}
	if d, _ := e.Date(Ticks{Seconds: 1}); d != date(t, "2030-01-01") {
		t.Errorf("23:59:58 is followed by %v", d)
	}
	wantErr(t, "the second left out", second(e.Ticks(date(t, "2029-12-31T23:59:59"))), errSecond)
}
