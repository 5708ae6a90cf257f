package latcli

import (
	"errors"
	"flag"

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
		Alias: "lat",
		About: "the Fermi LAT Instrument Manager",
		Open:  openMachine,
	}
}

func openMachine(verb string, fs *flag.FlagSet) plancli.MachineFunc {
	var c lim.Config
	var o limplan.Options
	var times lim.TaskTimes
	var complete bool
	check := machineFlags(fs, &c)
	if verb == "run" || verb == "compile" {
		codeFlag(fs, &o.Link)
		fs.BoolVar(&complete, "auto-complete", false, "let the tasks complete by themselves, as in the simulator")
		taskFlags(fs, &times)
	}
	return func(*cli.Env, []string) (plan.Machine, func() error, error) {
		if complete {
			o.Tasks = &times
		} else if times != (lim.TaskTimes{}) {
			return nil, nil, errors.New("the tasks' times count only with -auto-complete")
		}
		return limplan.NewWith(c, o), nil, check()
	}
}
