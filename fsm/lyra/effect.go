package lyra

import (
	"time"

	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/lyrawire"
)

// An EffectKind tells what an Effect is.
type EffectKind uint8

// The effects, with the fields of [Effect] that each uses.
const (
	// To carry out, and to log: chapter 6's commands sent and ASIC reload.
	Send   EffectKind = iota // Command, to the optical box
	Switch                   // Line, On
	Reload                   // pulse the ASIC's reload line

	// To log: the other events of chapter 6.
	Invalid        // Event was refused for Reason; Mode, Command or Line and On say more
	WrongStatus    // the bits in Status are wrong or were not reported; Event is StatusReport if they changed by themselves
	WrongLine      // Line is not as switched; Event is LineReport if it changed by itself
	SendFailed     // Command failed twice
	SwitchFailed   // Line, On failed twice
	Warned         // Warning
	ManoeuvreBegun // Value
	ManoeuvreEnded // Value
	Anomaly        // Channel, Value; On if the limit's reaction switches off
	LatchUp
	LDMChanged  // LDM, Version
	ModeChanged // Mode was added, replaced or deleted; Version
	Overflow    // FIFO

	// To carry out.
	CloseLumps    // seal the data manager's three current lumps
	ResetCounter  // restart the block counter, with a timestamp
	Timestamp     // interrupt the stream to take a timestamp
	AskForecast   // get the filling of FIFO 2 and the time to the next contact
	EmptyStore    // reset FIFO 2
	ForwardHK     // Channel, Value, to the data bank
	ForwardStatus // Status, to the data bank
	ReportEvery   // Subject, Duration
	Point         // Pointing
	Check         // Subject is ready to be judged; the manual gives no criteria

	// To show to the operator.
	Caution // a command that had to wait was carried out with the warning in Reason; fields as for Invalid
)

var effectNames = [...]string{
	"send", "switch", "reload",
	"invalid", "wrong-status", "wrong-line", "send-failed", "switch-failed", "warned",
	"manoeuvre-begun", "manoeuvre-ended", "anomaly", "latch-up", "ldm-changed", "mode-changed", "overflow",
	"close-lumps", "reset-counter", "timestamp", "ask-forecast", "empty-store",
	"forward-hk", "forward-status", "report-every", "point", "check", "caution",
}

// String returns the effect's name, such as "close-lumps".
func (k EffectKind) String() string { return enum.Name(effectNames[:], "effect", k) }

// Logged reports whether the effect belongs in the events file of chapter 6.
func (k EffectKind) Logged() bool { return k <= Overflow }

// An Effect is something for the caller to carry out or to log.
type Effect struct {
	Kind   EffectKind
	Origin Origin // of Send, Switch, Reload, Invalid and Caution

	Event    EventKind
	Activity Activity // of Invalid: the sequence that had to leave Command out, or Idle
	Mode     Mode
	Command  lyrawire.Command
	Line     Line
	On       bool
	Warning  Warning
	Channel  lyrawire.Channel
	Subject  Subject
	Pointing Pointing
	Status   lyrawire.Status
	FIFO     uint8
	LDM      LDM
	Version  uint32

	Time     time.Duration // of every effect, as State.Now counts it
	Duration time.Duration
	Value    float64
	Reason   string
}

// An Origin is why a command was sent: what chapter 6 calls its scheduling method.
type Origin uint8

// The origins.
const (
	Direct     Origin = iota // a command, carried out as it came
	Scheduled                // a task from the schedule
	Autonomous               // a warning, a timer, or the manager's reaction to an event
)

var originNames = [...]string{"direct", "scheduled", "autonomous"}

// String returns the origin's name in lower case.
func (o Origin) String() string { return enum.Name(originNames[:], "origin", o) }
