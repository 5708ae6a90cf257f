package lampcli

import (
	"errors"
	"flag"
	"fmt"
	"math/bits"
	"strings"
	"time"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plancli"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/lamp/lampplan"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/science"
)

// Machine returns the machine of LAMP's flight software.
func Machine() plancli.Machine {
	return plancli.Machine{
		Name:  "lamp",
		About: "the flight software of LRO's LAMP spectrograph",
		Open:  openMachine,
	}
}

const scienceUsage = "write the science frames to this `file`, as the recorder would"

func openMachine(verb string, fs *flag.FlagSet) plancli.MachineFunc {
	var c lamp.Config
	var telemetry, science string
	// The models set their own parameters, and rest on no assumption that has a flag.
	if verb == "run" || verb == "compile" {
		machineFlags(fs, &c)
	}
	if verb == "run" {
		fs.StringVar(&telemetry, "telemetry", "", "write the telemetry frames to this `file`")
		fs.StringVar(&science, "science", "", scienceUsage)
	}
	return func(e *cli.Env, plans []string) (plan.Machine, func() error, error) {
		if err := c.Check(); err != nil {
			return nil, nil, err
		}
		out := lampplan.Output{Files: files{e}}
		var files cli.Outputs
		var err error
		if out.Telemetry, err = files.Create(telemetry, plans); err == nil {
			out.Science, err = files.Create(science, plans)
		}
		if err != nil {
			return nil, nil, errors.Join(err, files.Close())
		}
		return lampplan.New(c, out), func() error {
			reported := files.Failed() // a write that fails ends the run with its error
			if err := files.Close(); !reported {
				return err
			}
			return nil
		}, nil
	}
}

// machineFlags declares the settings that run, compile and simulate share.
func machineFlags(fs *flag.FlagSet, c *lamp.Config) {
	c.Params = lampcmd.DefaultParams()
	fs.Func("param", "start with a parameter changed, as `name=value`; may be repeated", func(s string) error {
		return setParam(&c.Params, s)
	})
	numberFlag(fs, &c.ChecksumStart, "checksum-start", "assume this start `value` for the memory checksum (default 0)")
	numberFlag(fs, &c.HeaterSeconds, "heater-seconds", "assume this `period` for the heater control (default 8)")
	fs.DurationVar(&c.FrameTimeout, "frame-timeout", time.Second, "assume that a command frame may take this `long`")
	fs.DurationVar(&c.ChannelRetention, "channel-retention", 3*time.Second, "assume that a silent channel stays selected this `long`")
	fs.BoolVar(&c.DisableNoisyChannel, "disable-noisy-channel", false, "assume that too many errors disable a command channel")
	fs.BoolVar(&c.ShortSelfTests, "short-self-tests", false, "assume the self-test times of table 15, not of appendix F")
	fs.BoolVar(&c.ResetKeepsFallback, "reset-keeps-fallback", false, "assume that a reset does not end the fallback mode")
	fs.BoolVar(&c.DarkOpensDoorInSafe, "dark-opens-door-in-safe", false, "assume that the terminator sensors open the door in SAFE too")
	fs.DurationVar(&c.DebugTick, "debug-tick", science.DefaultTick, "assume this `unit` for the clock in the debug bytes")

	h := &c.Hardware
	numberFlag(fs, &h.PlugDivisor, "plug-divisor", "assume that a safing plug divides the high voltage's set point by this `number` (default 10)")
	numberFlag(fs, &h.DaylightRate, "daylight-rate", "assume this `number` of photons a second through the open door by day (default 1482, as by night)")
	fs.BoolVar(&h.SwapVentBuses, "swap-vent-buses", false, "assume that the vent valve opens on the redundant bus and closes on the primary")
	fs.Func("stim-pixels", "assume that the stimulator's pulses land at `row,column,row,column` (default 1,64,30,960)", func(s string) error {
		return setPixels(&h.StimPixels, s)
	})
}

func numberFlag[T uint8 | uint16 | uint32](fs *flag.FlagSet, p *T, name, usage string) {
	fs.Func(name, usage, func(s string) error {
		v, err := args.ParseUint(s, bits.Len32(uint32(^T(0))))
		*p = T(v)
		return err
	})
}

func setPixels(p *[2]lamp.Pixel, list string) error {
	fields, words := []*uint16{&p[0].Row, &p[0].Column, &p[1].Row, &p[1].Column}, strings.Split(list, ",")
	if len(words) != len(fields) {
		return errors.New("give four numbers with commas between them")
	}
	for i, word := range words {
		v, err := args.ParseUint(strings.TrimSpace(word), 16)
		if err != nil {
			return fmt.Errorf("%s %w", text.Quote(word), err)
		}
		*fields[i] = uint16(v)
	}
	return nil
}

func setParam(p *lampcmd.Params, setting string) error {
	name, value, _ := strings.Cut(setting, "=")
	f, ok := lampcmd.LookupParam(name)
	if !ok {
		return fmt.Errorf("unknown parameter %s%s", text.Quote(name), text.Suggest(name, paramNames()))
	}
	v, err := args.ParseUint(value, bits.Len16(f.Max()))
	if err != nil {
		return fmt.Errorf("%s %w", text.Quote(value), err)
	}
	return p.Set(f, uint16(v))
}

func paramNames() (names []string) {
	for f := range new(lampcmd.Params).All {
		names = append(names, f.String())
	}
	return names
}
