package lyracli

import (
	"cmp"
	"errors"
	"flag"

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

func openMachine(verb string, fs *flag.FlagSet) plancli.MachineFunc {
	var c lyra.Config
	number := func(n *uint8, name, usage string) {
		fs.Func(name, usage, func(s string) error {
			v, err := args.ParseUint(s, 8)
			if *n = uint8(v); err == nil && v == 0 {
				err = errors.New("must be more than 0")
			}
			return err
		})
	}
	durationFlag(fs, &c.StatusWait, "status-wait", "the `time` from a command to the check of its status (default 10ms)")
	durationFlag(fs, &c.LineWait, "line-wait", "the `time` from a switch of a line to its check (assumed 1s)")
	durationFlag(fs, &c.CoverWait, "cover-wait", "the `time` that a cover takes to unlock, open or close (default 200s)")
	durationFlag(fs, &c.CheckWait, "check-wait", "the `time` for each VFC check of the first switch-on (default 10s)")
	durationFlag(fs, &c.FirstBakeOut, "first-bake-out", "the `time` of the bake-out in the first switch-on (assumed 10m)")
	durationFlag(fs, &c.HKPeriod, "hk-period", hkPeriodUsage)
	durationFlag(fs, &c.HKCycle, "hk-cycle", "the `time` for one round of housekeeping (default 4m)")
	durationFlag(fs, &c.AnalysisHold, "analysis-hold", "the `time` after an anomaly in which analysis cannot be disabled (assumed 1m)")
	number(&c.FullPercent, "full-percent", "the `percent` of a FIFO that brings night mode (default 99)")
	number(&c.MarginPercent, "margin-percent", "the `percent` of the free store that is left unplanned (assumed 10)")
	number(&c.BlockBytes, "block-bytes", "the `bytes` that a block takes in the store (assumed 29)")
	number(&c.LatchUpReads, "latch-up-reads", "the `number` of empty reads that mean a latch-up (default 11)")
	fs.BoolVar(&c.Commissioned, "commissioned", false, "start with the first switch-on already done")
	return openLink(verb, fs, &c)
}

// openLink declares the flags for the lines between the manager and the box.
func openLink(verb string, fs *flag.FlagSet, c *lyra.Config) plancli.MachineFunc {
	var (
		link                  lyraplan.Link
		science, housekeeping string
	)
	path := fs.String("layout", "", layoutUsage)
	switch verb {
	case "run":
		fs.StringVar(&science, "science", "", scienceUsage)
		fs.StringVar(&housekeeping, "housekeeping", "", "write the status and housekeeping sets to this `file`; their readings are made up")
		fs.BoolVar(&link.HKFromZero, "hk-from-zero", false, hkFromZeroUsage)
		fallthrough
	case "compile":
		checksumFlag(fs, &link.Checksum)
	}
	return func(e *cli.Env, plans []string) (_ plan.Machine, _ func() error, err error) {
		link.Layout, err = optionalLayout(e, *path)
		if err := cmp.Or(err, c.Check()); err != nil {
			return nil, nil, err
		}
		files, inputs := new(cli.Outputs), append([]string{*path}, plans...)
		if link.Science, err = files.Create(science, inputs); err == nil {
			link.Housekeeping, err = files.Create(housekeeping, inputs)
		}
		if err != nil {
			return nil, nil, errors.Join(err, files.Close())
		}
		return lyraplan.NewWithLink(*c, link), func() error {
			if files.Failed() { // that has ended the run with its error
				files.Close()
				return nil
			}
			return files.Close()
		}, nil
	}
}
