package lampcli

import (
	"flag"
	"fmt"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/simcli"
	"github.com/tmtc/tmtc/fsm/lamp/lampsim"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// startModes are what -start takes.
var startModes = [...]lampcmd.State{lampcmd.Safe, lampcmd.Checkout, lampcmd.AcquirePixel, lampcmd.AcquireHistogram}

// Simulator returns the stand-in for LAMP.
func Simulator() cli.Simulator {
	spec := simcli.Spec{
		Name:  "lamp",
		About: "LRO's LAMP spectrograph, on its serial link",
		Help: `Examples:
  tmtc encode lamp LACHKOUTMODE | tmtc simulate lamp -speed max | tmtc decode lamp
  socat PTY,link=lamp.tty,raw,echo=0 EXEC:'tmtc simulate lamp -input binary'`,
		Open: openSimulator,
	}
	for _, m := range startModes {
		spec.Modes = append(spec.Modes, m.String())
	}
	return spec.Simulator()
}

func openSimulator(fs *flag.FlagSet) simcli.StartFunc {
	var c lampsim.Config
	machineFlags(fs, &c.Machine)
	fs.BoolVar(&c.Machine.DumpAllowed, "dump-allowed", false, "start with memory dumps allowed, as a plan does")
	science := fs.String("science", "", scienceUsage+"; the run then outlasts an acquisition")
	return func(e *cli.Env, mode int, files *cli.Outputs) (_ simcli.Instrument, err error) {
		if err := c.Machine.Check(); err != nil {
			return nil, err
		}
		if c.Science, err = files.Create(*science, []string{"-"}); err != nil {
			return nil, err
		}
		c.Start, c.Telemetry = startModes[mode], e.Out
		in := instrument{lampsim.New(c), c.Science != nil}
		if got := in.State().Mode(); got != c.Start {
			return nil, fmt.Errorf("-start %v: with these parameters the instrument stays in %v", c.Start, got)
		}
		return in, nil
	}
}

// An instrument is the simulated LAMP as the driver sees it.
type instrument struct {
	*lampsim.Instrument
	recording bool // science goes to a file
}

func (in instrument) Busy() bool { return in.State().Busy() }

func (in instrument) Lingering() string {
	if s := in.State(); in.recording && s.Mode().Acquiring() {
		return fmt.Sprintf("the acquisition has %d s to go", s.Housekeeping().AcquisitionTimeout)
	}
	return ""
}

func (in instrument) Unfinished() string {
	switch h := in.State().Housekeeping(); {
	case h.SlowTask == lamptm.SlowMemoryDump && !h.DumpAllowed:
		return "a dump that waits for a time message, or -dump-allowed, to allow it"
	case h.State.Acquiring() && !in.recording:
		return "an acquisition under way; -science writes its frames"
	}
	return ""
}
