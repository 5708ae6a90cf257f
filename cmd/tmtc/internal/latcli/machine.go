package latcli

import (
	"flag"
	"fmt"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plancli"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/lim/limplan"
	"github.com/tmtc/tmtc/fsm/plan"
)

// Machine returns the machine of the LAT Instrument Manager.
func Machine() plancli.Machine {
	return plancli.Machine{
		Name:  "lim",
		About: "the Fermi LAT Instrument Manager",
		Open:  openMachine,
	}
}

func openMachine(_ string, fs *flag.FlagSet) plancli.MachineFunc {
	var c lim.Config
	fs.IntVar(&c.SavedLimit, "saved-limit", lim.MaxSaved, "assume that LIM can save this `number` of LPA commands")
	fs.BoolVar(&c.BootForgetsSAA, "boot-forgets-saa", false, "assume that a reboot forgets an SAA transit")
	return func(*cli.Env, []string) (plan.Machine, func() error, error) {
		if c.SavedLimit == 0 || c.Check() != nil { // to the library, 0 is the default
			return nil, nil, fmt.Errorf("-saved-limit must be from 1 to %d", lim.MaxSaved)
		}
		return limplan.New(c), nil, nil
	}
}
