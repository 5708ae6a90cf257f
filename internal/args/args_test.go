package args

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
)

func TestValues(t *testing.T) {
	modes := []string{"safe", "", "check-out"}
	getters := map[string]func(*Args) any{
		"u8":       func(a *Args) any { return a.Uint("k", 8) },
		"u64":      func(a *Args) any { return a.Uint("k", 64) },
		"i8":       func(a *Args) any { return a.Int("k", 8) },
		"i64":      func(a *Args) any { return a.Int("k", 64) },
		"float":    func(a *Args) any { return a.Float("k") },
		"bool":     func(a *Args) any { return a.Bool("k") },
		"duration": func(a *Args) any { return a.Duration("k") },
		"bytes":    func(a *Args) any { return a.Bytes("k") },
		"string":   func(a *Args) any { return a.String("k") },
		"choice":   func(a *Args) any { return a.Choice("k", modes) },
	}
	for _, c := range [][3]string{
		{"u8", "255", "255"}, {"u8", "010", "10"}, {"u8", "0XfF", "255"}, {"u8", "+1", "1"}, {"u8", "-0", "0"},
		{"u8", "256", "is outside 0 to 255"}, {"u8", "-1", "is outside"}, {"u8", "1.0", "is not a whole"},
		{"u8", "", "is not a whole"}, {"u8", "0x", "is not a whole"}, {"u8", "ff", "is not a whole"}, {"u8", "1_0", "is not a whole"},
		{"u64", "18446744073709551615", "18446744073709551615"}, {"u64", "18446744073709551616", "is outside"},
		{"i8", "-128", "-128"}, {"i8", "127", "127"}, {"i8", "-0x10", "-16"}, {"i8", "--1", "is not a whole"},
		{"i8", "128", "is outside -128 to 127"}, {"i8", "-129", "is outside"}, {"i8", "0xff", "is outside"},
		{"i64", "-9223372036854775808", "-9223372036854775808"},
		{"float", "-2.5e1", "-25"}, {"float", "0x10", "16"}, {"float", "1,5", "is not a number"},
		{"float", "NaN", "is not a number"}, {"float", "inf", "is not a number"}, {"float", "1e999", "is not a number"},
		{"bool", "TRUE", "true"}, {"bool", "off", "false"}, {"bool", "2", "is not true"},
		{"duration", "1M30S", "1m30s"}, {"duration", "5", "is not a duration"}, {"duration", "-1s", "is negative"},
		{"bytes", "0x01,02 0304:05", "[1 2 3 4 5]"}, {"bytes", "", "[]"}, {"bytes", "1,2", "is not hex"},
		{"string", "A=b", "A=b"},
		{"choice", "Check_Out", "2"}, {"choice", "", "is not one of"},
		{"choice", "save", "is not one of safe, check-out (did you mean safe?)"},
	} {
		a := Parse([]string{"K=" + c[1]})
		got := fmt.Sprint(getters[c[0]](a))
		if err := a.Err(); err != nil {
			if !strings.HasPrefix(c[2], "is ") || !strings.HasPrefix(err.Error(), fmt.Sprintf("k: %q %s", c[1], c[2])) ||
				!errors.Is(err, tmtc.ErrValue) && !errors.Is(err, tmtc.ErrSyntax) {
				t.Errorf("%q: got %v", c, err)
			}
		} else if got != c[2] {
			t.Errorf("%q: got %s", c, got)
		}
	}
}

func TestDefaults(t *testing.T) {
	for line, want := range map[string]string{
		"":                                     "1 -2 0.5 true 1s [7] x 1",
		"u=2 i = 3 f= 4 b =no d=1h h= s=y c=p": "2 3 4 false 1h0m0s [] y 0",
	} {
		a := Parse(strings.Fields(line))
		got := fmt.Sprintln(a.UintOr("u", 8, 1), a.IntOr("i", 8, -2), a.FloatOr("f", 0.5), a.BoolOr("b", true),
			a.DurationOr("d", time.Second), a.BytesOr("h", []byte{7}), a.StringOr("s", "x"), a.ChoiceOr("c", []string{"p", "q"}, 1))
		if got != want+"\n" || a.Err() != nil {
			t.Errorf("%q: got %s%v", line, got, a.Err())
		}
	}
}

func TestEveryMistakeIsReported(t *testing.T) {
	a := Parse(strings.Fields("stray hv-levl=1 n=6 N=7 zzz=1 yyy=2 spare=0 \x1b"))
	a.Uint("hv_level", 8)
	if a.Uint("n", 8)%4 != 0 && a.Has("spare") {
		a.Fail("n", "is not a multiple of 4")
	}
	want := []string{
		`unknown key "hv-levl" (did you mean hv_level?)`, `unknown key "zzz" (the keys are hv_level, n, spare)`, `unknown key "yyy"`,
		`key "spare" has no use here`, `"stray" is not key=value`, `key "N" is given twice`, `"\x1b" is not key=value`,
		`missing hv_level=`, `n: "6" is not a multiple of 4`,
	}
	if got := strings.Split(a.Err().Error(), "; "); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	for _, class := range []error{tmtc.ErrUnknown, tmtc.ErrSyntax, tmtc.ErrConfig, tmtc.ErrValue} {
		if !errors.Is(a.Err(), class) {
			t.Errorf("does not match %v", class)
		}
	}
	if got := fmt.Sprint(a.Keys(), a.Known()); got != "[hv-levl n zzz yyy spare] [hv_level n spare]" {
		t.Errorf("Keys and Known are %s", got)
	}
}

func BenchmarkParse(b *testing.B) {
	words := strings.Fields("start_address=0 length=512 memory_type=0x56")
	for b.Loop() {
		a := Parse(words)
		if a.Uint("start_address", 32)+a.Uint("length", 16)+a.Uint("memory_type", 8) == 0 || a.Err() != nil {
			b.Fatal(a.Err())
		}
	}
}

func Example() {
	a := Parse([]string{"HV-Level=0xaf", "door=ajar"})
	fmt.Println(a.Uint("hv_level", 8))
	a.ChoiceOr("door", []string{"closed", "open"}, 0)
	fmt.Println(a.Err())
	// Output:
	// 175
	// door: "ajar" is not one of closed, open
}
