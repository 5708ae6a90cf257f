package lyrawire

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
)

func TestCommands(t *testing.T) {
	all := slices.Collect(Commands)
	if len(all) != 99 {
		t.Errorf("%d commands", len(all))
	}
	for c := range Commands {
		if back, err := ParseCommand(strings.ToUpper(c.String())); back != c || err != nil {
			t.Errorf("%v reads as %v, %v", c, back, err)
		}
		if c.Op == OpLoopHK {
			break
		}
	}
	for text, class := range map[string]error{"": tmtc.ErrSyntax, "head-powr": tmtc.ErrUnknown} {
		if _, err := ParseCommand(text); !errors.Is(err, class) {
			t.Errorf("%q: %v", text, err)
		}
	}
	for text, want := range map[string]error{
		"head-power unit=0 on=1": errUnit, "vfc-power unit=4 on=1": errUnit, "select-integration time=3s": errTime,
		"select-input group=3 input=1": errGroup, "select-input group=1 input=4": errInput,
		"select-hk group=4 input=1": errHKGroup, "select-hk group=3 input=9": errHKInput,
	} {
		if c, err := ParseCommand(text); err != nil || c.Check() != want {
			t.Errorf("%q: %v, %v", text, err, c.Check())
		}
	}
	for c, want := range map[Command]error{{}: errOp, {Op: 99}: errOp, {Op: OpLoopHK, On: true}: errUnusedField, {Op: OpHeaterPower, Unit: 1, Heater: 2}: errHeaters} {
		if mask, _ := c.Status(); c.Check() != want || mask != 0 || c.String() == "" {
			t.Errorf("%v: %v", c, c.Check())
		}
	}
}

func TestCommandStatus(t *testing.T) {
	for text, want := range map[string][2]Status{
		"head-power unit=3 on=1": {1 << 2, 1 << 2}, "vfc-power unit=2 on=0": {1 << 8, 0}, "vfc-power unit=3 on=1": {},
		"hk-power on=1": {1 << 9, 1 << 9}, "cover-move unit=2 open=1": {3 << 12, 1 << 12}, "cover-move unit=3 open=0": {3 << 14, 1 << 15},
		"cover-power unit=1 on=1": {},
	} {
		c, _ := ParseCommand(text)
		if mask, bits := c.Status(); [2]Status{mask, bits} != want {
			t.Errorf("%v: %v, %v", c, mask, bits)
		}
	}
}

func TestOpCodeLayout(t *testing.T) {
	var patterns []Pattern
	for c := range Commands {
		patterns = append(patterns, Pattern{c, 0xff << 40, Word(len(patterns)) << 40})
	}
	l, err := NewLayout(patterns)
	if err != nil {
		t.Fatal(err)
	}
	for c := range Commands {
		w, err := l.Apply(MaxWord, c)
		if got := slices.Collect(l.Commands(w)); err != nil || !slices.Equal(got, []Command{c}) || w&0xffffffffff != 0xffffffffff {
			t.Errorf("%v gives %#x and %v, %v", c, w, got, err)
		}
	}
	if _, err := l.Apply(1<<48, Command{Op: OpLoopHK}); !errors.Is(err, tmtc.ErrValue) {
		t.Error(err)
	}
	if _, err := l.Apply(0, Command{}); !errors.Is(err, tmtc.ErrUnknown) {
		t.Error(err)
	}
	if _, err := (Layout{}).Apply(0, Command{Op: OpLoopHK}); !errors.Is(err, tmtc.ErrConfig) {
		t.Error(err)
	}
	if _, err := NewLayout([]Pattern{{Command{Op: OpLoopHK}, 1, 2}}); !errors.Is(err, tmtc.ErrConfig) {
		t.Error(err)
	}
}

// TestLayoutVersion1 guards a stored format: this file must always mean this.
func TestLayoutVersion1(t *testing.T) {
	text, err := os.ReadFile(testkit.Path(t, "testdata/lyra-example-layout.txt"))
	if err != nil {
		t.Fatal(err)
	}
	sheet := "\ufeff" + strings.NewReplacer(" ", `";"`, "\n", "\r\n", "=", " = ", ":", " : ").Replace(string(text))
	for _, text := range []string{string(text), sheet} {
		l, err := ReadLayout(strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		var words []Word
		for _, p := range l.patterns {
			words = append(words, p.Bits)
		}
		want := []Word{0x12<<40 | 1, 0x12 << 40, 0x12<<40 | 2, 0x12 << 40, 0x20<<40 | 0x200, 0x20<<40 | 0x100, 0x30 << 40, 0x30<<40 | 9, 0x40<<40 | 0x801000, 0x50 << 40}
		if !slices.Equal(words, want) {
			t.Errorf("%x", words)
		}
		for c := range l.Commands(0x12<<40 | 2) {
			if c != (Command{Op: OpHeadPower, Unit: 1}) {
				t.Error(c)
			}
			break
		}
	}
}

func TestLayoutErrors(t *testing.T) {
	const head = "lyra-layout 1\n"
	for text, want := range map[string]string{
		"":                                 "line 1: lyrawire: layout: the first line",
		"#\nloop-hk 1=1":                   "line 2: lyrawire: layout: the first line",
		"lyra-layout 2":                    "only version 1",
		head + strings.Repeat("\n", 10001): "more than 10000",
		head + strings.Repeat("x", 5000):   "line 2",
		head + "loop-hk":                   "has no bits",
		head + "loop 1=1":                  "did you mean loop-hk",
		head + "loop-hk on=1 1=1":          "on",
		head + "loop-hk 1":                 "is not BIT=VALUE",
		head + "loop-hk 48=1":              "from 47 down",
		head + "loop-hk 1:2=1":             "the higher first",
		head + "loop-hk 3:0=010":           "leading zero",
		head + "loop-hk 3:0=16":            "from 0 to 15",
		head + "loop-hk 1:0=0b100":         "from 0 to 3",
		head + "loop-hk 3:0=1 2=1":         "second time",
		head + "uv-leds unit=4 on=1 1=1":   "unit is not",
		head + "loop-hk 1=1\nloop-hk 2=1":  "line 3: lyrawire: layout: \"loop-hk\" is given twice",

		head + "hk-power on=1 0=1\nhk-power on=0 1=1":                              "no bit tells",
		head + "hk-power on=1 0=1\nloop-hk 1:0=3":                                  "overlaps",
		head + "hk-power on=1 1:0=1\nhk-power on=0 1:0=2\nvisible-leds on=1 2:1=1": "line 4: lyrawire: layout: \"visible-leds on=true\" overlaps \"hk-power on=false\"",
	} {
		_, err := ReadLayout(strings.NewReader(text))
		if _, ok := errors.AsType[tmtc.Fault](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", text, err, want)
		}
		testkit.Classed(t, err)
	}
}
