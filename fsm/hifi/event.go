package hifi

import (
	"time"

	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/enum"
)

// An EventKind says what happens, and which fields of an [Event] count.
type EventKind uint8

// The kinds of event. Those from Command to LOOff, and from FTO on, are
// telecommands and use Ack.
const (
	Elapse   EventKind = iota // Duration passes
	PowerOn                   // the spacecraft switches Unit on
	PowerOff                  // the spacecraft switches Unit off

	Command // the telecommand in Op
	Notify  // HIFI_notify_PDU_status: Unit is about to be On, or off
	Laser   // a configuration of the WBS in Unit that switches its laser On, or off
	LOOn    // the LCU's whole procedure: nominal, a band, then HIFI_HL_switchon
	LOOff   // the command that puts the LCU in stand-by

	OutOfLimit       // a monitor parameter of Unit is invalid or out of limits (On), or none is any more
	SilentBoard      // the FCU board numbered Part does not answer
	HeaterCurrent    // current flows in the heater of section Part, which should be off
	LaserTemperature // the temperature of the WBS in Unit leaves its limits

	// FTO is the procedure that follows the switching on of the HRS in Unit
	// (section 11.1.1.1). The manual gives only its name; it is taken to be one command.
	FTO

	// With LOOff, these are the steps on leaving primary mode (section 8.2.5).
	RemoveBias // a configuration of the FCU that takes the bias off the focal-plane unit
	Attenuate  // a configuration of the spectrometer in Unit that sets its attenuators to their maximum
	ZeroWBS    // a configuration of the WBS in Unit that switches its zero on
)

func (k EventKind) leavesPrimary() bool { return RemoveBias <= k && k <= ZeroWBS }

func (k EventKind) isTelecommand() bool {
	return Command <= k && k <= LOOff || FTO <= k && k <= ZeroWBS
}

var eventNames = [...]string{
	"elapse", "power-on", "power-off", "command", "notify", "laser", "lo-on", "lo-off",
	"out-of-limit", "silent-board", "heater-current", "laser-temperature",
	"hrs-fto", "remove-bias", "attenuators-max", "wbs-zero",
}

// String returns the kind's name in lower case.
func (k EventKind) String() string { return enum.Name(eventNames[:], "event", k) }

// An Event is an input of the machine.
type Event struct {
	Kind     EventKind
	Op       hifitc.Opcode
	Ack      pus.Ack // the reports that a telecommand asks for
	Unit     Unit
	On       bool
	Part     uint8
	Memory   hifitc.Memory // the memory that OpCheckMemory checks
	Duration time.Duration

	// Partial marks a command that leaves its work undone: a check of program memory
	// that fails or leaves loaded words unchecked, a copy that leaves some out or does
	// not fit in high memory, or a Laser that keeps the zero on or the attenuators
	// at their maximum.
	Partial bool
}

// An EffectKind says what the ICU does, and which fields of an [Effect] count.
type EffectKind uint8

// The kinds of effect.
const (
	Send             EffectKind = iota // send a Report, about Unit if that is set
	SwitchOffBoard                     // switch off the FCU board numbered Part
	SwitchOffSection                   // switch off the section numbered Part
	SwitchOffLaser                     // switch off the laser of Unit
	LCUStandby                         // command the LCU to stand-by
	FCUBandZero                        // command the FCU to band 0
)

var effectNames = [...]string{"send", "switch-off-board", "switch-off-section", "switch-off-laser", "lcu-standby", "fcu-band-0"}

// String returns the kind's name in lower case.
func (k EffectKind) String() string { return enum.Name(effectNames[:], "effect", k) }

// An Effect is something that the ICU does in answer to an event.
type Effect struct {
	Kind   EffectKind
	Report hifitc.Kind
	Unit   Unit
	Part   uint8
}

func send(k hifitc.Kind) Effect { return Effect{Kind: Send, Report: k} }
