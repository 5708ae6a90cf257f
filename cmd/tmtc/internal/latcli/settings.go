package latcli

import (
	"errors"
	"flag"
	"fmt"
	"strings"
	"time"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/mil1553/lat"
)

// machineFlags declares the machine's assumptions, and returns their check.
func machineFlags(fs *flag.FlagSet, c *lim.Config) func() error {
	fs.IntVar(&c.SavedLimit, "saved-limit", lim.MaxSaved, "assume that LIM can save this `number` of LPA commands")
	fs.BoolVar(&c.BootForgetsSAA, "boot-forgets-saa", false, "assume that a reboot forgets an SAA transit")
	return func() error {
		if c.SavedLimit == 0 || c.Check() != nil { // to the library, 0 is the default
			return fmt.Errorf("-saved-limit must be from 1 to %d", lim.MaxSaved)
		}
		return nil
	}
}

func taskFlags(fs *flag.FlagSet, t *lim.TaskTimes) {
	positive(fs, &t.Calibration, "calibration-time", "assume that a calibration takes this `long` (default 1m)")
	positive(fs, &t.Diagnostic, "diagnostic-time", "assume that a diagnostic takes this `long` (default 1m)")
	positive(fs, &t.Stop, "stop-time", "assume that a task takes this `long` to stop (default 1s)")
}

// positive declares a duration that cannot be zero, which the library takes for the default.
func positive(fs *flag.FlagSet, d *time.Duration, name, usage string) {
	fs.Func(name, usage, func(s string) (err error) {
		if *d, err = args.ParseDuration(s); err == nil && *d == 0 {
			err = errors.New("must be above zero")
		}
		return err
	})
}

func codeFlag(fs *flag.FlagSet, link *lim.Link) {
	fs.Func("code", "give a command the code that is not public, as `name=APID:FUNCTION`; may be repeated", func(s string) error {
		name, code, _ := strings.Cut(s, "=")
		names := enum.Names(lim.StatusRequest)
		for _, k := range [...]lim.EventKind{lim.Elapse, lim.CalibrationComplete, lim.DiagnosticComplete, lim.PhysicsComplete, lim.GRBAlert} {
			names[k] = "" // no command
		}
		kind, err := args.ParseChoice(name, names)
		if err != nil {
			return fmt.Errorf("the name %w", err)
		}
		apid, function, _ := strings.Cut(code, ":")
		a, err1 := args.ParseUint(apid, 11)
		f, err2 := args.ParseUint(function, 15)
		if err1 != nil || err2 != nil {
			return errors.New("give an APID of 11 bits and a function code of 15, as in arr-abort=0x663:10")
		}
		op := lat.MakeOpcode(ccsds.APID(a), lat.Function(f))
		if other, taken := link.Codes[op]; taken && other != lim.EventKind(kind) {
			return fmt.Errorf("that code has been given to %v", other)
		}
		if link.Codes == nil {
			link.Codes = map[lat.Opcode]lim.EventKind{}
		}
		link.Codes[op] = lim.EventKind(kind)
		return nil
	})
}
