package lampplan

import (
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

const both = lamptm.Primary | lamptm.Redundant

func keys() []bind.Key[world] {
	// A number with no name cannot be written in a plan.
	states := enum.Names(lampcmd.AcquireHistogram)
	clear(states[lampcmd.AcquirePixel+1 : lampcmd.AcquireHistogram]) // other numbers for the same states
	actuators := enum.Names(lampcmd.ActuatorDetectorBoth)
	clear(actuators[lampcmd.ActuatorVentClose+1 : lampcmd.ActuatorFailsafePrimary]) // unused
	return []bind.Key[world]{
		bind.Choice("state", states, func(w world) int { return int(w.hk.State) }).Also(stateNamed(states), "acquire-histo"),
		bind.Number("accepted", func(w world) uint16 { return w.hk.Accepted }).Quiet(),
		bind.Number("rejected", func(w world) uint16 { return w.hk.Rejected }).Quiet(),
		bind.Number("executed", func(w world) uint16 { return w.hk.Executed }).Quiet(),
		bind.Hex("fail_code", func(w world) lampcmd.ErrorCode { return w.hk.FailCode }).Also(codeNamed, "a name"),
		bind.Bool("pending", func(w world) bool { return w.hk.CriticalPending }),
		bind.Number("hv", func(w world) uint8 { return w.hk.HVSet }).Also(likeArg(lampcmd.OpHVOn, "hv_level"), "kV"),
		bind.Enum("door", lamptm.ApertureBetween, func(w world) lamptm.ApertureDoor { return w.hk.ApertureDoor }),
		bind.Bool("dark", func(w world) bool { return w.hk.Dark }),
		bind.Number("cycles", func(w world) uint8 { return w.hk.LTSCycles }),
		bind.Enum("mirror_heater", both, func(w world) lamptm.Pair { return w.hk.MirrorHeater }),
		bind.Enum("grating_heater", both, func(w world) lamptm.Pair { return w.hk.GratingHeater }),
		bind.Choice("actuator", actuators, func(w world) int { return int(w.Outputs().Actuator) }).Also(likeArg(lampcmd.OpActuate, "actuator"), "a number"),
		bind.Bool("detector_open", func(w world) bool { return w.hk.DetectorDoor == lamptm.DetectorOpen }),
		bind.Bool("stim", func(w world) bool { return w.hk.Stim }),
		bind.Bool("acquiring", func(w world) bool { return w.Outputs().Acquisition.On }),
		bind.Enum("safety", lamptm.SafetyTemperature, func(w world) lamptm.Safety { return w.hk.LastSafety }),
		bind.Number("safety_timeout", func(w world) uint16 { return w.hk.SafetyTimeout }).Also(wholeSeconds, "a duration").Quiet(),
		bind.Enum("slow_task", lamptm.SlowSelfTest, func(w world) lamptm.SlowTask { return w.hk.SlowTask }),
		bind.Hex("checksum", func(w world) uint16 { return w.hk.MemoryChecksum }),
		bind.Hex("test_status", func(w world) uint8 { return w.hk.TestStatus }),
		bind.Number("code_page", codePage),
		bind.Bool("turn_off", func(w world) bool { return w.hk.TurnOffRequest }),
		bind.Number("watchdog", func(w world) uint8 { return w.hk.WatchdogCount }),
		bind.Bool("fallback", func(w world) bool { return w.Fallback() }),
		bind.Choice("channel", []string{"either", "primary", "redundant"}, listeningTo).Quiet(),
		bind.Number("block", func(w world) uint16 { return w.hk.LastFrame.Block }).Quiet(),
		bind.Number("time", func(w world) uint32 { return w.hk.Time.Seconds }).Quiet(),
		bind.Number("parameter", func(w world) uint8 { return w.hk.ParameterValue }).Quiet(),
		bind.Number("count_rate", func(w world) uint16 { return w.hk.CountRate }).Quiet(),
		bind.Bool("overflow", func(w world) bool { return w.hk.ScienceOverflow }),
		bind.Enum("hv_plug", both, func(w world) lamptm.Pair { return w.hk.HVPlug }),
		bind.Enum("actuator_plug", both, func(w world) lamptm.Pair { return w.hk.ActuatorPlug }),
	}
}

// codePage returns the EEPROM page that runs, from 1, or 0 for the PROM.
func codePage(w world) lamptm.Code {
	if w.hk.Code < lamptm.CodeEEPROM1 {
		return 0
	}
	return w.hk.Code - lamptm.CodeEEPROM1 + 1
}

// listeningTo returns the channel that the command receiver has settled on.
func listeningTo(w world) int {
	const either, primary, redundant = 0, 1, 2
	switch w.hk.Receiver {
	case lamptm.ReceiverFirstPrimary, lamptm.ReceiverNextPrimary:
		return primary
	case lamptm.ReceiverFirstRedundant, lamptm.ReceiverNextRedundant:
		return redundant
	}
	return either
}

// stateNamed also takes table 25's name for the histogram state.
func stateNamed(names []string) func(string) (int64, error) {
	return func(s string) (int64, error) {
		if text.SameName(s, "acquire-histo") {
			return int64(lampcmd.AcquireHistogram), nil
		}
		i, err := args.ParseChoice(s, names)
		return int64(i), err
	}
}

func codeNamed(s string) (int64, error) {
	var names []string
	for i := range 256 {
		code := lampcmd.ErrorCode(i)
		if code.Meaning() == "" {
			continue
		}
		name := code.String()
		if text.SameName(s, name) || text.SameName("ec"+s, name) {
			return int64(code), nil
		}
		names = append(names, name)
	}
	return 0, errs.New(tmtc.ErrValue, "is not a number or the name of an error code"+text.Suggest(s, names))
}

// likeArg reads a key's value as a command's argument is read.
func likeArg(op lampcmd.Opcode, name string) func(string) (int64, error) {
	return func(s string) (int64, error) {
		v, err := argValue(argNamed(op, name), s)
		return int64(v), err
	}
}

func wholeSeconds(s string) (int64, error) {
	d, err := args.ParseDuration(s)
	if err != nil || d%time.Second != 0 {
		return 0, errs.New(tmtc.ErrValue, "is not a whole number of seconds, such as 60 or 1m")
	}
	return int64(d / time.Second), nil
}
