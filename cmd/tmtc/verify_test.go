package main

import (
	"flag"
	"testing"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/internal/plan"
	"github.com/tmtc/tmtc/internal/plan/limplan"
)

func TestVerifyFails(t *testing.T) {
	b := limplan.New(lim.Config{SavedLimit: 1})
	b.Models[0].Name = "modes"
	b.Models[0].Properties = []fsm.Property[limplan.World, lim.Event, lim.Effect]{
		{Name: "never HOLD", State: func(w limplan.World) bool { return w.Mode() != lim.Hold }},
		{Name: "a known mode", Hazard: true, State: func(w limplan.World) bool { return w.Mode() <= lim.Boot }},
	}
	registerMachine(machine{name: "false-claims", open: func(string, *flag.FlagSet) machineFunc {
		return func(*env, []string) (plan.Machine, func() error, error) { return b, nil, nil }
	}})
	defer delete(machines, "false-claims")
	call(t, nil, "verify", "false-claims").
		want(statusFaults, "modes: ", "BROKEN: this shortest plan breaks \"never HOLD\"\n    main-feed-on\n    hold-enter\n    expect ").
		says("broken: never HOLD", "hazard-not-found: a known mode")
}
