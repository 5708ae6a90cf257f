package cfdpcli

import (
	"flag"
	"fmt"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plancli"
	"github.com/tmtc/tmtc/fsm/cfdp"
	"github.com/tmtc/tmtc/fsm/cfdp/cfdpplan"
	"github.com/tmtc/tmtc/fsm/plan"
)

// Machine returns the machine of a sender, a receiver and the link between them.
func Machine() plancli.Machine {
	return plancli.Machine{
		Name:  "cfdp",
		About: "a CFDP sender and receiver, and the link between them",
		Open:  openMachine,
	}
}

func openMachine(_ string, fs *flag.FlagSet) plancli.MachineFunc {
	deferNAK := fs.Bool("defer-nak", false, "ask for nothing before the EOF")
	gaps := fs.Uint("gaps", 1, "keep this `number` of gaps apart")
	return func(*cli.Env, []string) (plan.Machine, func() error, error) {
		if *gaps < 1 || *gaps > cfdp.MaxGaps {
			return nil, nil, fmt.Errorf("-gaps must be from 1 to %d", cfdp.MaxGaps)
		}
		c := cfdpplan.Small()
		c.DeferNAK, c.Gaps = *deferNAK, uint16(*gaps)
		return cfdpplan.New(c), nil, nil
	}
}
