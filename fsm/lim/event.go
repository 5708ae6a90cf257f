package lim

import (
	"time"

	"github.com/tmtc/tmtc/internal/enum"
)

// A Handle is the caller's name for a command, such as an index into its own
// store. LIM does not look into it. The handle of a command that LIM saves comes
// back exactly once: in the effect that forwards it, or in a Discard. Commands
// that LIM makes itself have handle 0.
type Handle uint32

// An Event is a command, a message or the passing of time.
type Event struct {
	Kind     EventKind
	Accepted bool          // ARRResponse: the spacecraft agreed to repoint
	Handle   Handle        // comes back in the effect that carries the command out
	Duration time.Duration // Elapse: the time passed; ToOStart, ARRResponse: the repoint's length
}

// An EventKind tells what an Event is.
type EventKind uint8

// The events, with their sections of the design.
const (
	Elapse              EventKind = iota // Duration passes
	BootRTOS                             // 1.0.0: the boot code starts LIM
	MainFeedOn                           // 2.4.3
	PowerOn                              // 2.4.5
	PowerOff                             // 2.4.4
	HoldEnter                            // 2.4.0
	HoldExit                             // 2.4.1
	LoadShed                             // 2.4.2
	SafeMode                             // 2.4.8
	SAAEnter                             // 2.4.6
	SAAExit                              // 2.4.7
	CalibrationStart                     // 2.0.0
	CalibrationAbort                     // 2.0.1
	CalibrationComplete                  // 2.0.2: a message from LCI
	LCICommand                           // 2.0.3: any other command for LCI
	DiagnosticStart                      // 2.1.0
	DiagnosticAbort                      // 2.1.1
	DiagnosticComplete                   // 2.1.2: a message from LDF
	LDFCommand                           // 2.1.3: any other command for LDF
	PhysicsStart                         // 2.2.0
	PhysicsStop                          // 2.2.1
	PhysicsComplete                      // 2.2.3: a message from LPA
	LPACommand                           // 2.2.4: any other command for LPA
	ToOStart                             // 2.3.2
	ToOAbort                             // 2.3.3
	ARRResponse                          // 2.3.0: a message from the spacecraft
	ARRAbort                             // 2.3.1
	GRBAlert                             // 6.0: a message about a gamma-ray burst
	StatusRequest                        // 5.4
)

var eventNames = [...]string{
	"elapse", "boot", "main-feed-on", "power-on", "power-off", "hold-enter", "hold-exit",
	"load-shed", "safe-mode", "saa-enter", "saa-exit",
	"calibration-start", "calibration-abort", "calibration-complete", "lci-command",
	"diagnostic-start", "diagnostic-abort", "diagnostic-complete", "ldf-command",
	"physics-start", "physics-stop", "physics-complete", "lpa-command",
	"too-start", "too-abort", "arr-response", "arr-abort", "grb-alert", "status-request",
}

// String returns the event's name in a plan, such as "main-feed-on".
func (k EventKind) String() string { return enum.Name(eventNames[:], "event", k) }

// An Effect is something that LIM does, for the caller to carry out.
type Effect struct {
	Kind   EffectKind
	Handle Handle // the command that is forwarded, carried out or discarded
	Status Status // Report, Alert
}

// An EffectKind tells what an Effect is.
type EffectKind uint8

// The effects. LPA keeps two saved configurations: 1 for the physics run and 2
// for a repointed observation. PIG is the package that switches power.
const (
	Report      EffectKind = iota // send Status as diagnostic telemetry
	Alert                         // send Status as alert telemetry
	Discard                       // a saved command will never be forwarded
	StartLCI                      // forward Calibration-Start
	AbortLCI                      // forward or send Calibration-Abort
	ForwardLCI                    // forward another command to LCI
	StartLDF                      // forward Diagnostic-Start
	AbortLDF                      // forward or send Diagnostic-Abort
	ForwardLDF                    // forward another command to LDF
	StartLPA                      // forward Physics-Start
	StartToO                      // forward ToO-Start to LPA
	StartARR                      // forward the ARR response to LPA
	ForwardLPA                    // forward another command, or a burst alert, to LPA
	StopLPA1                      // send Physics-Stop, saving configuration 1
	StopLPA2                      // send Physics-Stop, saving configuration 2
	ResumeLPA1                    // send Physics-Resume with configuration 1
	ResumeLPA2                    // send Physics-Resume with configuration 2
	StopLTC                       // stop thermal control
	PIGEnterSAA                   // remove the high voltage of the anticoincidence detector
	PIGExitSAA                    // restore that high voltage
	PIGShed                       // remove power
	PIGSafe                       // put the instrument in its safe configuration
	Reboot                        // reset LIM's computer
	PIGMainFeed                   // carry out Main-Feed-On
	PIGPowerOn                    // carry out Power-On
	PIGPowerOff                   // carry out Power-Off
)

var effectNames = [...]string{
	"report", "alert", "discard",
	"lci:start", "lci:abort", "lci:command", "ldf:start", "ldf:abort", "ldf:command",
	"lpa:start", "lpa:too", "lpa:arr", "lpa:command", "lpa:stop1", "lpa:stop2", "lpa:resume1", "lpa:resume2",
	"ltc:stop", "pig:enter-saa", "pig:exit-saa", "pig:shed", "pig:safe", "reboot",
	"pig:main-feed", "pig:power-on", "pig:power-off",
}

// String returns the effect's name in a plan, such as "lpa:stop1".
func (k EffectKind) String() string { return enum.Name(effectNames[:], "effect", k) }
