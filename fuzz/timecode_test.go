package fuzz

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/internal/testkit"
)

// FuzzTimecode reads code as a binary time code, and text as a date, an epoch,
// a layout's name and a leap-second list.
func FuzzTimecode(f *testing.F) {
	for _, code := range []string{
		"1e 6efaa524 8000", "2f 45930911 800001", "9f 7c 00000100000000 ffffffffffffffffff80", "93 18 ff ffffffffffffffff ff",
		"41 609a 02932e7b 01c8", "4e 00542d 05265fe7 3b9ac9ff", "40 0000 ffffffff", "43", "90 80",
	} {
		for _, text := range []string{
			"2016-366T23:59:60.5Z", "1988-01-18T17:20:43.123456", "gps", "unix", "j2000", "fermi", "2000-01-01T12/utc", "cuc4.2+pa", "cds3.4",
			"#@ 3991593600\n3644697600 36 # c\n3692217600 37\n3692304000 36\n", "#$ 1\n2272060800 10\n#h 1 2 3 4 5\n",
		} {
			f.Add(testkit.Hex(f, code), text)
		}
	}
	f.Fuzz(func(t *testing.T, code []byte, text string) {
		epoch, _ := timecode.LookupEpoch(text)
		leaps, err := timecode.ReadLeaps(strings.NewReader(text))
		if fault, _ := errors.AsType[tmtc.Fault](err); err != nil && fault.Line == 0 {
			t.Fatalf("%v has no line", err)
		}
		testkit.Classed(t, err)
		epoch.Leaps = leaps
		timecodeCUC(t, code, epoch)
		timecodeCDS(t, code)

		if format, ok := timecode.LookupFormat(text); ok {
			if again, _ := timecode.LookupFormat(format.String()); again != format {
				t.Fatalf("%q is %v, which is %v", text, format, again)
			}
			_, err := format.Date(code, epoch)
			if testkit.Classed(t, err); err == nil && len(code) < format.Len() {
				t.Fatalf("%v reads %d bytes", format, len(code))
			}
		}
		d, err := timecode.ParseDate(text)
		if testkit.Classed(t, err); err == nil {
			timecodeDate(t, d, nil)
			if want, err := time.Parse("2006-01-02T15:04:05Z", text); err == nil && !want.Equal(d.Time()) {
				t.Fatalf("%q is %v, but package time says %v", text, d, want)
			}
		}
	})
}

func timecodeCUC(t *testing.T, code []byte, epoch timecode.Epoch) {
	format, ticks, n, err := timecode.ParseCUC(code)
	if testkit.Classed(t, err); err != nil {
		if errors.Is(err, tmtc.ErrShort) && n <= len(code) {
			t.Fatalf("needs %d of %d bytes", n, len(code))
		}
		return
	}
	out, _ := testkit.Append(t, func(dst []byte) ([]byte, error) { return format.Append(dst, ticks) })
	if again, _, err := format.Parse(out); err != nil || again != ticks || !bytes.HasSuffix(out, code[n-format.Coarse-format.Fine:n]) {
		t.Fatalf("%x is written as %x", code[:n], out)
	}
	d, err := epoch.Date(ticks)
	if err != nil {
		return
	}
	timecodeDate(t, d, epoch.Leaps)
	back, err := format.AppendDate(nil, d, epoch)
	if format.Fine <= 4 && !bytes.Equal(back, out) { // finer steps are below a picosecond
		t.Fatalf("%x is %v, which is %x, %v", out, d, back, err)
	}
	// Dates keep the order of counts, through leap seconds too.
	ticks.Seconds++
	if next, err := epoch.Date(ticks); err == nil && (next.Day < d.Day || next.Day == d.Day && next.Pico != d.Pico+1e12) {
		t.Fatalf("%v is followed by %v", d, next)
	}
}

func timecodeCDS(t *testing.T, code []byte) {
	format, _, n, err := timecode.ParseCDS(code)
	if testkit.Classed(t, err); err != nil {
		return
	}
	d, _ := format.Date(code, timecode.Epoch{})
	if out, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return format.AppendDate(dst, d, timecode.Epoch{}) }); !bytes.Equal(out, code[:n]) {
		t.Fatalf("%x is %v, which is %x, %v", code[:n], d, out, err)
	}
	timecodeDate(t, d, nil)
}

// timecodeDate checks that d survives both ASCII codes and every scale.
func timecodeDate(t *testing.T, d timecode.Date, leaps *timecode.Leaps) {
	for _, dayOfYear := range []bool{false, true} {
		if text, err := (timecode.ASCII{DayOfYear: dayOfYear, Digits: 12}).Append(nil, d); err == nil {
			if back, err := timecode.ParseDate(string(text)); back != d {
				t.Fatalf("%v is %s, which is %v, %v", d, text, back, err)
			}
		}
	}
	for scale := range timecode.POSIX + 1 {
		if there, err := leaps.Convert(d, timecode.UTC, scale); err == nil {
			if back, err := leaps.Convert(there, scale, timecode.UTC); back != d {
				t.Fatalf("%v is %v on %v, which is %v, %v", d, there, scale, back, err)
			}
		}
	}
}
