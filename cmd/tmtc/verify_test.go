package main

import (
	"flag"
	"testing"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/lim/limplan"
	"github.com/tmtc/tmtc/fsm/plan"
)

// falseClaims is a machine with a property that fails, and a hazard that does not.
type falseClaims struct{ plan.Machine }

func (falseClaims) Verify(func(int)) ([]plan.Verdict, error) {
	return []plan.Verdict{{Name: "modes", Report: fsm.Report[string]{Findings: []fsm.Finding[string]{
		{Name: "never HOLD", Broken: true, Trace: []string{"main-feed-on", "hold-enter", "expect mode=hold"}},
		{Name: "a known mode", Hazard: true},
	}}}}, nil
}

func TestVerifyFails(t *testing.T) {
	b := falseClaims{limplan.New(lim.Config{})}
	registerMachine(machine{name: "false-claims", open: func(string, *flag.FlagSet) machineFunc {
		return func(*env, []string) (plan.Machine, func() error, error) { return b, nil, nil }
	}})
	defer delete(machines, "false-claims")
	call(t, nil, "verify", "false-claims").
		want(statusFaults, "modes: ", "BROKEN: this shortest plan breaks \"never HOLD\"\n    main-feed-on\n    hold-enter\n    expect ").
		says("broken: never HOLD", "hazard-not-found: a known mode")
}
