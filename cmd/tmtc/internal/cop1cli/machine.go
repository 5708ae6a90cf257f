// Package cop1cli gives the command COP-1, the protocol that gets telecommands
// across a lossy link.
package cop1cli

import (
	"flag"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plancli"
	"github.com/tmtc/tmtc/fsm/cop1/cop1plan"
	"github.com/tmtc/tmtc/fsm/plan"
)

// Machine returns the two ends of COP-1. It has no flags, since a plan states its
// own settings.
func Machine() plancli.Machine {
	return plancli.Machine{
		Name:  "cop1",
		About: "COP-1: a telecommand sender and receiver on a lossy link",
		Open: func(string, *flag.FlagSet) plancli.MachineFunc {
			return func(*cli.Env, []string) (plan.Machine, func() error, error) { return cop1plan.New(), nil, nil }
		},
	}
}
