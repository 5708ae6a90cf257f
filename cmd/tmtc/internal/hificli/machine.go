package hificli

import (
	"flag"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plancli"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/hifiplan"
	"github.com/tmtc/tmtc/fsm/plan"
)

// Machine returns the machine of HIFI's modes.
func Machine() plancli.Machine {
	return plancli.Machine{
		Name:  "hifi",
		About: "the modes of Herschel's HIFI",
		Open:  openMachine,
	}
}

func openMachine(verb string, fs *flag.FlagSet) plancli.MachineFunc {
	var c hifi.Config
	fs.BoolVar(&c.RequireConfigured, "require-configured", false, "let primary mode be entered only with every unit configured")
	fs.BoolVar(&c.RestartKeepsNotices, "restart-keeps-notices", false, "assume that the ICU remembers its notices when it restarts")
	fs.BoolVar(&c.LateRefusal, "late-refusal", false, "assume that a refused command fails with TM(1,8), not TM(1,2)")
	var s settings
	if verb == "run" {
		s.flags(fs)
	}
	return func(e *cli.Env, _ []string) (plan.Machine, func() error, error) {
		if err := s.load(e); err != nil {
			return nil, nil, err
		}
		return hifiplan.New(c, s.commands), nil, nil
	}
}
