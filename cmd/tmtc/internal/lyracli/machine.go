package lyracli

import (
	"errors"
	"flag"
	"time"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plancli"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/lyraplan"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
)

// Machine returns the machine of LYRA's instrument manager.
func Machine() plancli.Machine {
	return plancli.Machine{
		Name:  "lyra",
		About: "the PROBA-2 LYRA instrument manager",
		Open:  openMachine,
	}
}

func openMachine(_ string, fs *flag.FlagSet) plancli.MachineFunc {
	var c lyra.Config
	// Zero would select the default in the Config, which is not what it says here.
	duration := func(d *time.Duration, name, usage string) {
		fs.Func(name, usage, func(s string) (err error) {
			if *d, err = args.ParseDuration(s); err == nil && *d == 0 {
				err = errors.New("must be more than 0")
			}
			return err
		})
	}
	number := func(n *uint8, name, usage string) {
		fs.Func(name, usage, func(s string) error {
			v, err := args.ParseUint(s, 8)
			if *n = uint8(v); err == nil && v == 0 {
				err = errors.New("must be more than 0")
			}
			return err
		})
	}
	duration(&c.StatusWait, "status-wait", "the `time` from a command to the check of its status (default 10ms)")
	duration(&c.LineWait, "line-wait", "the `time` from a switch of a line to its check (assumed 1s)")
	duration(&c.CoverWait, "cover-wait", "the `time` that a cover takes to unlock, open or close (default 200s)")
	duration(&c.CheckWait, "check-wait", "the `time` for each VFC check of the first switch-on (default 10s)")
	duration(&c.FirstBakeOut, "first-bake-out", "the `time` of the bake-out in the first switch-on (assumed 10m)")
	duration(&c.HKPeriod, "hk-period", "the `time` between housekeeping readings (default 10s)")
	duration(&c.HKCycle, "hk-cycle", "the `time` for one round of housekeeping (default 4m)")
	duration(&c.AnalysisHold, "analysis-hold", "the `time` after an anomaly in which analysis cannot be disabled (assumed 1m)")
	number(&c.FullPercent, "full-percent", "the `percent` of a FIFO that brings night mode (default 99)")
	number(&c.MarginPercent, "margin-percent", "the `percent` of the free store that is left unplanned (assumed 10)")
	number(&c.BlockBytes, "block-bytes", "the `bytes` that a block takes in the store (assumed 29)")
	number(&c.LatchUpReads, "latch-up-reads", "the `number` of empty reads that mean a latch-up (default 11)")
	fs.BoolVar(&c.Commissioned, "commissioned", false, "start with the first switch-on already done")
	path := fs.String("layout", "", "the `file` that tells which command a word is")
	return func(e *cli.Env, _ []string) (plan.Machine, func() error, error) {
		if *path == "" {
			return lyraplan.New(c), nil, c.Check()
		}
		layout, _, err := readLayout(e, *path)
		return lyraplan.NewWithLayout(c, layout), nil, errors.Join(err, c.Check())
	}
}
