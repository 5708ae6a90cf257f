package lyra

import (
	"time"

	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/lyrawire"
)

// An EventKind tells what an Event is.
type EventKind uint8

// The events, with the fields of [Event] that each uses.
const (
	Elapse EventKind = iota // Duration passes

	// Commands that can also be scheduled.
	Enter      // Mode; Params, which may be zero for an acquisition's stored ones
	Atomic     // Command
	SetLine    // Line, On
	ReloadASIC // in night mode only
	CheckStore // ask for a Forecast

	// Other commands.
	ScheduleAdd     // Slot, and Task with its own fields
	ScheduleReplace // the same
	ScheduleDelete  // Slot.ID
	ScheduleClear
	AddMode         // Mode, Params
	ReplaceMode     // Mode, Params
	DeleteMode      // Mode
	AssignWarning   // Warning starts Mode; Off means none
	OffsetWarning   // Warning comes Duration after sunrise or sunset; negative is before
	SetLimit        // Channel, Limit
	SetAnalysis     // On: whether housekeeping is checked at all
	SetHKCheck      // Channel, On: the housekeeping table
	SetStatusTable  // Status: the bits that are checked
	SetReportPeriod // Subject, Duration
	SetLDM          // LDM
	LoadLDM         // new code for the data manager
	SetVersion      // Version
	ResetStore      // empty FIFO 2

	// From the spacecraft.
	SetClock       // Duration since the mission's epoch
	Warn           // Warning
	Sunrise        // in Duration: the machine raises X1 to X3 itself
	Sunset         // in Duration: the machine raises Y1 and Y2 itself
	ManoeuvreBegin // Value: the pointing angle, for the log
	ManoeuvreEnd   // Value
	Forecast       // Free bytes in FIFO 2; Duration until the next contact
	Level          // FIFO is Percent full

	// From the instrument and the data manager.
	StatusReport // Status
	LineReport   // Line, On
	Housekeeping // Channel, Value in its sensor's unit
	Poll         // On: a read of FIFO 1 found data

	SetHKCalibration // On: whether the manager selects housekeeping's calibration voltages
)

var eventNames = [...]string{
	"wait", "enter", "atomic", "set-line", "reload-asic", "check-store",
	"schedule-add", "schedule-replace", "schedule-delete", "schedule-clear",
	"add-mode", "replace-mode", "delete-mode", "assign-warning", "offset-warning",
	"set-limit", "set-analysis", "set-hk-check", "set-status-table", "set-report-period",
	"set-ldm", "load-ldm", "set-version", "reset-store",
	"set-clock", "warning", "sunrise", "sunset", "manoeuvre-begin", "manoeuvre-end", "forecast", "fifo",
	"status", "line", "hk", "poll",
	"set-hk-calibration",
}

// String returns the event's name, such as "schedule-add".
func (k EventKind) String() string { return enum.Name(eventNames[:], "event", k) }

// An Event is a command, a report or the passing of time.
type Event struct {
	Kind EventKind
	Task EventKind // what is scheduled: Enter to CheckStore

	Mode    Mode
	Command lyrawire.Command
	Line    Line
	On      bool
	Warning Warning
	Channel lyrawire.Channel
	Subject Subject
	Status  lyrawire.Status
	FIFO    uint8 // 1 or 2
	Percent uint8
	LDM     LDM
	Version uint32

	Duration time.Duration
	Free     int64
	Value    float64
	Params   Params
	Limit    lyrawire.Limit
	Slot     Slot
}

// A Slot is a task's name and time in the schedule.
type Slot struct {
	At       time.Duration // from now, or if Absolute on the clock of SetClock
	ID       uint16        // 0 is none: any number of tasks may go without one
	Absolute bool
}

// A Line is a supply that the instrument interface unit switches.
type Line uint8

// The lines.
const (
	MainLine Line = iota // the optical box
	UVLine               // the ultraviolet LEDs
)

var lineNames = [...]string{"main", "uv"}

// String returns "main" or "uv".
func (l Line) String() string { return enum.Name(lineNames[:], "line", l) }

// LDM holds the parameters of the data manager. The zero LDM keeps every block
// as it comes.
type LDM struct {
	Compress, Rearrange bool
	KeepOneIn           uint16 // 0 is the same as 1
}

// A Subject is what is reported or checked.
type Subject uint8

// The subjects. The first three are for ReportEvery and the others for Check.
const (
	PointingData Subject = iota
	HKData
	StatusData
	Temperatures  // on entering stand-by
	HKConverter   // the housekeeping VFC, on a calibration voltage
	AllChannels   // one round of housekeeping
	Converter1    // VFC 1, on a calibration voltage
	Converter2    // VFC 2
	DarkDetectors // with the covers closed
	OpenDetector  // with its cover open
)

var subjectNames = [...]string{
	"pointing", "hk", "status", "temperatures", "hk-converter", "all-channels",
	"converter1", "converter2", "dark-detectors", "open-detector",
}

// String returns the subject's name, such as "pointing".
func (s Subject) String() string { return enum.Name(subjectNames[:], "subject", s) }
