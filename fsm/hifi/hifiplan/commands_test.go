package hifiplan

import (
	"strings"
	"testing"

	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/hifitc"
)

func TestEncoderWords(t *testing.T) {
	table, err := hifitc.ReadTable(strings.NewReader("command,function,activity,parameters\nHIFI_force_boot,112,9,spare:8=0 partition:8\n"))
	if err != nil {
		t.Fatal(err)
	}
	m := New(hifi.Config{}, hifitc.Config{Table: table})
	for op := range hifitc.Opcodes {
		if name, ok := lookup(op.String()); !ok || name != word(op) {
			t.Errorf("%v is %q", op, name)
		}
	}
	plantest.Problems(t, m, "power-on unit=icu", map[string]string{
		"HIFI_force_boot partition=1":                "",
		"HIFIForceBoot":                              "",
		"function function=112 activity=9 data=0001": "",
		"load-pram start=0":                          "",
		"force-boot partition=256":                   "outside 0 to 255",
		"load-boot partition=1":                      "unknown key",
		"load-pram start=0 data=0102":                "whole words",
		"load-pram data=0102":                        "whole words",
		"check-memory words=0":                       "word count",
		"check-memory memory=rom":                    "is not pram",
		"copy-memory direction=3":                    "is not 1",
		"function function=1 activity=2 data=00":     "16-bit",
	})
}

func FuzzHIFIPlanText(f *testing.F) {
	plantest.Seeds(f, "hifi")
	f.Fuzz(func(t *testing.T, text []byte) { plantest.Check(t, New(hifi.Config{}, hifitc.Config{}), text) })
}
