package plancli_test

import (
	"flag"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plancli"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/lim/limplan"
	"github.com/tmtc/tmtc/fsm/plan"
)

// falseClaims is a machine with a property that fails, a hazard that does not, and
// a property with no witness.
type falseClaims struct{ plan.Machine }

func (falseClaims) Verify(func(int)) ([]plan.Verdict, error) {
	return []plan.Verdict{{Name: "modes", Report: fsm.Report[string]{Findings: []fsm.Finding[string]{
		{Name: "never HOLD", Broken: true, Witnesses: 1, Trace: []string{"main-feed-on", "hold-enter", "expect mode=hold"}},
		{Name: "a known mode", Hazard: true, Witnesses: 2},
		{Name: "never tried"},
	}}}}, nil
}

func TestVerifyFails(t *testing.T) {
	b := falseClaims{limplan.New(lim.Config{})}
	machine := plancli.Machine{Name: "false-claims", Open: func(string, *flag.FlagSet) plancli.MachineFunc {
		return func(*cli.Env, []string) (plan.Machine, func() error, error) { return b, nil, nil }
	}}
	call := clitest.Caller(clitest.Program(nil, plancli.Verify(machine)))
	call(t, nil, "verify", "false-claims").
		Want(cli.StatusFaults, "modes: ", "BROKEN: this shortest plan breaks \"never HOLD\" (1 witness)\n    main-feed-on\n    hold-enter\n    expect ").
		Says("broken: never HOLD", "hazard-not-found: a known mode", "vacuous: never tried")
	call(t, nil, "verify", "false-claims", "-json").Want(cli.StatusFaults, `"verdict":"vacuous","plan":[],"witnesses":0`)
}
