package latcli

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/simcli"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/lim/limsim"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
)

// Simulator returns the stand-in for the LAT.
func Simulator() cli.Simulator {
	return simcli.Spec{
		Name:  "lat",
		Alias: "lim",
		About: "the Fermi LAT's instrument manager: command packets in, state packets out",
		Help: `Example:
  tmtc encode lat main-feed-on siu=0 | tmtc simulate lat -speed max | tmtc decode lat`,
		Modes: enum.Names(lim.Boot),
		Open:  openSimulator,
	}.Simulator()
}

func openSimulator(fs *flag.FlagSet) simcli.StartFunc {
	var c limsim.Config
	check := machineFlags(fs, &c.Machine)
	taskFlags(fs, &c.Tasks)
	codeFlag(fs, &c.Link)
	positive(fs, &c.Link.ARRDuration, "arr-duration", "assume that an accepted repoint lasts this `long` (default 1h)")
	positive(fs, &c.Timeout, "timeout", "assume that a command may take this `long` to arrive (default 1s)")
	fs.DurationVar(&c.Period, "period", 0, "also send a state packet each time this `long` has passed")
	fs.IntVar(&c.MaxLen, "max-length", 62, "refuse a command of more than this many `bytes`")
	fs.BoolVar(&c.Link.Long, "long", false, "send the later, 44-byte state packet")
	fs.BoolVar(&c.Link.SAAModes, "saa-modes", false, "report the flight modes physics-saa, too-saa and arr-saa")
	fs.Func("virtual", "assume these `numbers` for the virtual modes idle, ready and started (default 0,1,2)", func(s string) error {
		return setVirtual(&c.Link.Virtual, s)
	})
	fs.Func("seconds", "start the clock at this many `seconds` since 2001 (default 0)", func(s string) error {
		v, err := args.ParseUint(s, 32)
		c.Seconds = uint32(v)
		return err
	})
	return func(e *cli.Env, mode int, _ *cli.Outputs) (simcli.Instrument, error) {
		c.Start, c.Telemetry = lim.Mode(mode), e.Out
		c.Refused = simcli.Refusals(e, "")
		return instrument{limsim.New(c)}, cmp.Or(check(), c.Check())
	}
}

func setVirtual(numbers *[3]uint8, list string) error {
	words := strings.Split(list, ",")
	for i, word := range words[:min(len(words), len(numbers))] {
		v, err := args.ParseUint(strings.TrimSpace(word), 8)
		if err != nil {
			return err
		}
		numbers[i] = uint8(v)
	}
	if len(words) != len(numbers) || *numbers == [3]uint8{} {
		return errors.New("is not three different numbers")
	}
	return nil
}

// An instrument is the simulated LAT as the driver sees it.
type instrument struct{ *limsim.Instrument }

func (in instrument) Busy() bool {
	s := in.State().Status()
	_, shutdown := in.State().Shutdown()
	return shutdown > 0 || s.LCI == lim.Stopping || s.LDF == lim.Stopping || s.LPA == lim.Stopping
}

func (in instrument) Lingering() string {
	switch s := in.State().Status(); {
	case s.LCI == lim.Running:
		return "a calibration is under way"
	case s.LDF == lim.Running:
		return "a diagnostic is under way"
	case in.Receiving():
		return "a command is cut short"
	}
	return ""
}

func (in instrument) Unfinished() string {
	if left := in.State().Status().RepointLeft; left > 0 {
		return fmt.Sprintf("%s left to a repoint", args.FormatDuration(left))
	}
	return ""
}
