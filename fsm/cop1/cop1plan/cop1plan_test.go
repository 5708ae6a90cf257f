package cop1plan

import (
	"errors"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm/cop1"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
)

func TestLateFailures(t *testing.T) {
	const outage = "lose frames=9\nad\nwait 1m\n"
	plantest.Problems(t, New(), "initiate", map[string]string{
		"ad":                                       "ends while a frame is unconfirmed",
		"ad\nexpect outstanding=1":                 "",
		"terminate":                                "",
		"terminate\ninitiate-check":                "ends while an Initiate directive is unconfirmed",
		"ad\nterminate":                            "negative confirmation",
		"ad\nterminate\nexpect alert=term":         "negative confirmation",
		"ad\nterminate\nexpect negative=1":         "",
		"ad count=2\nterminate\nexpect negative=1": "waiting request was rejected",
		"clcw nr=5":                                "alert nnr",
		"clcw nr=5\nexpect alert=nnr":              "",
		outage + "expect negative=1":               "alert t1",
		outage + "expect alert=t1":                 "",
		"set-timeout-type timeout=suspend\n" + outage + "expect outstanding=1":          "suspended the service",
		"farm window=2 vr=9\nad\nexpect outstanding=1":                                  "locked out",
		"farm vr=1\nad\nwait 1s":                                                        "never accepted",
		"ad\nfop\nexpect outstanding=1":                                                 "still owes an answer",
		"hardware answers=false\n" + strings.Repeat("bd\ntaken type=bd\n", maxFrames+1): "link was full",
	})
}

func TestMistakes(t *testing.T) {
	plantest.Problems(t, New(), "", map[string]string{
		"ad count=0":          "not above zero",
		"fop t1=0s":           "not above zero",
		"fop window=256":      "window",
		"farm window=5":       "odd",
		"frame type=ad":       "ns",
		"frame type=bd ns=1":  "does not go with",
		"set-window window=0": "rejected",
		"carry":               "no frame",
		"late":                "no CLCW",
	})
}

func TestStartFrom(t *testing.T) {
	m := New()
	ends := Ends{cop1.NewFOP(cop1.FOPConfig{VCID: 5}), cop1.NewFARM(cop1.FARMConfig{VCID: 5, Start: cop1.Lockout})}
	if err := m.StartFrom(ends); err != nil {
		t.Fatal(err)
	}
	plantest.Problems(t, m, "initiate-unlock", map[string]string{"wait 1s\nad\nexpect outstanding=1 delivered=1": ""})
	if err := m.StartFrom(m.State()); !errors.Is(err, tmtc.ErrValue) {
		t.Errorf("with a frame outstanding: %v", err)
	}
}

func FuzzPlanText(f *testing.F) {
	plantest.Seeds(f, "cop1")
	f.Fuzz(func(t *testing.T, text []byte) { plantest.Check(t, New(), text) })
}
