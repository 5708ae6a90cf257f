package hificli

import (
	"errors"
	"flag"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/simcli"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/hifisim"
)

// startModes leaves out off, from which no telecommand leads. The default comes
// first: it is the lowest mode that answers commands that need no table.
var startModes = [...]hifi.Mode{hifi.Intermediate, hifi.Rescue, hifi.Standby1, hifi.Standby2, hifi.Primary}

func startNames() (names []string) {
	for _, m := range startModes {
		names = append(names, m.String())
	}
	return names
}

// Simulator returns the stand-in for HIFI.
func Simulator() cli.Simulator {
	return simcli.Spec{
		Name:  "hifi",
		About: "Herschel's HIFI: telecommands in, reports out",
		Help: `A simulated spacecraft switches each subsystem as its notice says. Without -start, a first
command that is for the boot software finds HIFI in rescue mode. Example:
  tmtc encode hifi connection-test | tmtc simulate hifi -speed max | tmtc decode hifi`,
		Modes: startNames(),
		Open:  openSimulator,
	}.Simulator()
}

func openSimulator(fs *flag.FlagSet) simcli.StartFunc {
	var c hifisim.Config
	var s settings
	machineFlags(fs, &c.Machine)
	s.flags(fs)
	pageFlags(fs, &s.pages)
	image := fs.String("image", "", "boot from the EEPROM image in this `file` (default software that is all zeros)")
	fs.DurationVar(&c.Period, "period", hifisim.DefaultPeriod, "send housekeeping each time this `long` has passed")
	fs.BoolVar(&c.ManualPower, "manual-power", false, "switch no subsystem, whatever the notices say")
	return func(e *cli.Env, mode int, _ *cli.Outputs) (_ simcli.Instrument, err error) {
		if c.Period <= 0 {
			return nil, errors.New("-period must be above 0")
		}
		if s.table == "-" || *image == "-" {
			return nil, errors.New("standard input is for the commands; name a file for -table or -image")
		}
		if err = s.load(e); err == nil && *image != "" {
			c.Image, err = readFile(e, *image, input.Auto)
		}
		if err != nil {
			return nil, err
		}
		c.Start, c.Commands, c.Pages, c.Telemetry = startModes[mode], s.commands, s.pages, e.Out
		c.Refused, c.AutoRescue = simcli.Refusals(e, ""), true
		fs.Visit(func(f *flag.Flag) { c.AutoRescue = c.AutoRescue && f.Name != "start" })
		in := hifisim.New(c)
		return instrument{in}, in.Advance(0)
	}
}

// An instrument is the simulated HIFI as the driver sees it.
type instrument struct{ *hifisim.Instrument }

func (instrument) Busy() bool { return false }

func (in instrument) Lingering() string {
	if in.Unreported() {
		return "housekeeping has still to show the last command"
	}
	return ""
}
