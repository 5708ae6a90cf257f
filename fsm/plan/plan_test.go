package plan_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/hifiplan"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/lamp/lampplan"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/lim/limplan"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/lyraplan"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/hifitc"
)

// end runs a plan that must pass, with its lines parted by " / ", and returns its last state.
func end[S comparable](t *testing.T, m plan.Stateful[S], lines string) S {
	t.Helper()
	result, err := plan.Check(m, strings.NewReader(strings.ReplaceAll(lines, " / ", "\n")))
	if err != nil || !result.Passed() {
		t.Fatalf("%s: %v %v", lines, err, result.Problems)
	}
	return m.State()
}

// inTwoParts checks that a plan which is cut in two ends as it does when whole.
func inTwoParts[S comparable](t *testing.T, m plan.Stateful[S], first, second string) {
	t.Helper()
	whole := end(t, m, first+" / "+second)
	if err := m.StartFrom(end(t, m, first)); err != nil {
		t.Fatal(err)
	}
	for range 2 {
		if end(t, m, second) != whole {
			t.Errorf("%s: ends in another state than the whole plan", second)
		}
	}
}

func TestStartFrom(t *testing.T) {
	inTwoParts(t, limplan.New(lim.Config{}), "main-feed-on / physics-start / saa-enter / wait 1s",
		"expect hv=true / wait 4s / expect hv=false")
	inTwoParts(t, limplan.New(lim.Config{}), "main-feed-on / saa-enter / wait 5s", "expect hv=false / saa-exit / expect hv=true")
	inTwoParts(t, hifiplan.New(hifi.Config{}, hifitc.Config{}), "route mode=standby1", "expect mode=standby1 / route mode=primary")
	inTwoParts(t, lyraplan.New(lyra.Config{Commissioned: true}), "stand-by / wait 30m / acquire submode=nominal / wait 30m",
		"night / wait 30m / expect mode=night failed=false")
	inTwoParts(t, lampplan.New(lamp.Config{}, lampplan.Output{}), "LACHKOUTMODE / LAAPDOROPN / LACRITCONF opcode=LAAPDOROPN / wait 5s",
		"wait 2s / expect door=open / LAAPDORCLS / wait 5s / expect door=closed")
}

func TestStartFromRefuses(t *testing.T) {
	lyraBusy := lyraplan.New(lyra.Config{})
	lampBusy := lampplan.New(lamp.Config{}, lampplan.Output{})
	for _, err := range []error{
		lyraBusy.StartFrom(end(t, lyraBusy, "stand-by")),
		lampBusy.StartFrom(end(t, lampBusy, "LACHKOUTMODE / LAAPDOROPN / LACRITCONF opcode=LAAPDOROPN")),
	} {
		if !errors.Is(err, tmtc.ErrConfig) {
			t.Errorf("got %v for a state in the middle of a command", err)
		}
	}
}
