package lyracli

import (
	"cmp"
	"errors"
	"flag"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/simcli"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/lyrasim"
)

// startModes are what -start takes.
var startModes = [...]lyra.Mode{
	lyra.Off, lyra.StandBy, lyra.Night, lyra.Survival, lyra.Nominal, lyra.Backup, lyra.OffPointing, lyra.Calibration,
}

// Simulator returns the stand-in for LYRA's optical box.
func Simulator() cli.Simulator {
	spec := simcli.Spec{
		Name:  "lyra",
		About: "PROBA-2 LYRA's optical box, on its command and housekeeping line",
		Help: `Standard output gets the status and housekeeping sets. The box has power in every mode.

Examples:
  tmtc compile lyra -layout bits.txt plan.txt | tmtc simulate lyra -layout bits.txt -speed max | tmtc decode lyra-hk
  tmtc simulate lyra -start nominal -duration 1m -speed max -science blocks.bin < /dev/null > sets.bin`,
		Open: openSimulator,
	}
	for _, m := range startModes {
		spec.Modes = append(spec.Modes, m.String())
	}
	return spec.Simulator()
}

func openSimulator(fs *flag.FlagSet) simcli.StartFunc {
	var c lyrasim.Config
	checksumFlag(fs, &c.Wire.Checksum)
	durationFlag(fs, &c.Period, "period", hkPeriodUsage)
	durationFlag(fs, &c.Period, "hk-period", "the same `time` as -period, under the name that run has for it")
	fs.BoolVar(&c.Wire.HKFromZero, "hk-from-zero", false, hkFromZeroUsage)
	fs.BoolVar(&c.Commissioned, "commissioned", false, "start with the covers unlocked, as a plan does with this flag")
	path := fs.String("layout", "", layoutUsage+"; without it, words are checked and answered, and change nothing")
	science := fs.String("science", "", scienceUsage)
	return func(e *cli.Env, mode int, files *cli.Outputs) (simcli.Instrument, error) {
		if *path == "-" {
			return nil, errors.New("standard input is for the commands; name a file for -layout")
		}
		layout, err := optionalLayout(e, *path)
		c.Start, c.Layout, c.Housekeeping = startModes[mode], layoutOrNone(layout), e.Out
		if err := cmp.Or(err, c.Check()); err != nil {
			return nil, err
		}
		if c.Science, err = files.Create(*science, []string{"-", *path}); err != nil {
			return nil, err
		}
		hint := ""
		if layout == nil {
			hint = " (no -layout is given, so no word changes anything)"
		}
		c.Refused = simcli.Refusals(e, hint)
		return instrument{lyrasim.New(c), c.Science != nil}, nil
	}
}

// An instrument is the simulated box as the driver sees it.
type instrument struct {
	*lyrasim.Instrument
	recording bool // science goes to a file
}

// Busy is false, since the box carries out each command at once.
func (instrument) Busy() bool { return false }

func (in instrument) Unfinished() string {
	if in.Measuring() && !in.recording {
		return "a measurement under way; -science writes its blocks"
	}
	return ""
}
