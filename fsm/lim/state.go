// Package lim models the LAT Instrument Manager (LIM), the flight software task
// that keeps the operating mode of the Fermi Large Area Telescope. It follows
// LIM Package Design V1-0-0, whose section numbers the comments cite.
//
// LIM stands between commands and three tasks: charge injection calibration
// (LCI), diagnostics (LDF) and physics acquisition (LPA). It forwards, saves or
// refuses each command, and suspends a physics run for a target of opportunity
// (ToO), an autonomous repoint (ARR) or a transit of the South Atlantic Anomaly
// (SAA).
//
// The machine has the shape that package [fsm] describes. The readings chosen
// where the design is silent or at odds with itself are in docs/lim.md.
package lim

import (
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

// A Mode is an operating mode (section 1.0). Its number is not the one in flight telemetry.
type Mode uint8

// The operating modes.
const (
	Terminal    Mode = iota // LIM runs, and only its own computer has power
	Quiescent               // ready for an activity
	Calibration             // LCI has the instrument
	Diagnostic              // LDF has the instrument
	Physics                 // sky survey or pointed observation
	ToO                     // observing a target of opportunity
	ARR                     // observing after an autonomous repoint request
	Hold                    // frozen for troubleshooting
	Boot                    // only the boot code runs, not LIM
)

var modeNames = [...]string{"terminal", "quiescent", "calibration", "diagnostic", "physics", "too", "arr", "hold", "boot"}

// String returns the mode's name in lower case.
func (m Mode) String() string { return enum.Name(modeNames[:], "mode", m) }

// A VirtualMode tells what the physics run would be doing if nothing had
// priority over it (section 1.2).
type VirtualMode uint8

// The virtual modes.
const (
	VirtualIdle    VirtualMode = iota // there is no run
	VirtualReady                      // a start command is saved
	VirtualStarted                    // a run has begun, and may be suspended
)

var virtualNames = [...]string{"idle", "ready", "started"}

// String returns "idle", "ready" or "started".
func (v VirtualMode) String() string { return enum.Name(virtualNames[:], "virtual-mode", v) }

// A TaskState is what LIM believes that LCI, LDF or LPA is doing (section 1.5).
type TaskState uint8

// The task states.
const (
	Idle     TaskState = iota
	Running            // started, and not told to stop
	Stopping           // told to stop; its completion message is due
)

var taskNames = [...]string{"idle", "running", "stopping"}

// String returns "idle", "running" or "stopping".
func (t TaskState) String() string { return enum.Name(taskNames[:], "task-state", t) }

// A RepointState is the progress of a ToO or an ARR.
type RepointState uint8

// The repoint states.
const (
	RepointIdle   RepointState = iota
	RepointReady               // accepted, and waiting for LPA
	RepointActive              // sent to LPA; a transit may have suspended it
)

var repointNames = [...]string{"idle", "ready", "active"}

// String returns "idle", "ready" or "active".
func (r RepointState) String() string { return enum.Name(repointNames[:], "repoint-state", r) }

// Grace is how long the tasks get to stop before the high voltage or the power goes.
const Grace = 5 * time.Second

// MaxSaved is the most LPA commands that a State can save.
const MaxSaved = 16

// Config holds the assumptions: what the design leaves open.
type Config struct {
	// SavedLimit is how many LPA commands LIM saves before it rejects one, up
	// to MaxSaved. Zero means MaxSaved. The design names no limit.
	SavedLimit int

	// BootForgetsSAA makes a reboot forget a transit, and BOOT reject the SAA
	// notices. By default the last notice outlives the reboot, since table 2
	// supports a transit in every mode. The design does not say how it would.
	BootForgetsSAA bool
}

var errSavedLimit = errs.New(tmtc.ErrConfig, "lim: the limit on saved commands is not between 0 and 16")

// Check reports a setting that is out of range.
func (c Config) Check() error {
	if c.SavedLimit < 0 || c.SavedLimit > MaxSaved {
		return errSavedLimit
	}
	return nil
}

// State is all that LIM knows. The zero State is the first state of the zero Config.
type State struct {
	repointLeft  time.Duration
	saaLeft      time.Duration // until the high voltage goes
	shutdownLeft time.Duration // until the power goes

	start, repointCommand Handle // the saved Physics-Start, and ToO-Start or ARR response
	saved                 [MaxSaved]Handle
	nSaved                uint8

	mode          Mode
	virtual       VirtualMode
	lci, ldf, lpa TaskState
	saa           bool
	lpaRepointed  bool // LPA is busy with a repointed observation, not the physics run
	lpaOverdue    bool // LPA was stopping at Hold-Exit, so its completion message is no longer waited for
	runEnded      bool // LPA ended the physics run unasked, so there is nothing to resume

	// A ToO displaces an ARR, so one set of fields serves both.
	repoint     RepointState
	repointMode Mode

	shutdownMode Mode // Terminal or Boot, while shutdownLeft runs

	unusedSlots    uint8 // MaxSaved less the limit
	bootForgetsSAA bool
}

// New returns the first state: TERMINAL, with everything idle. A SavedLimit
// that fails [Config.Check] counts as zero.
func New(c Config) State {
	s := State{bootForgetsSAA: c.BootForgetsSAA}
	if c.SavedLimit != 0 && c.Check() == nil {
		s.unusedSlots = uint8(MaxSaved - c.SavedLimit)
	}
	return s
}

// Mode returns the operating mode.
func (s State) Mode() Mode { return s.mode }

// Saved returns how many LPA commands wait for the physics run.
func (s State) Saved() int { return int(s.nSaved) }

// Shutdown returns the mode that a load shed or safe mode will end in, Terminal
// or Boot, and the time left until then. left is 0 if neither is under way.
func (s State) Shutdown() (end Mode, left time.Duration) { return s.shutdownMode, s.shutdownLeft }

// Deadline returns the time until the next timer expires, or false if none runs.
func (s State) Deadline() (time.Duration, bool) {
	var next time.Duration
	for _, t := range [...]time.Duration{s.repointLeft, s.saaLeft, s.shutdownLeft} {
		if t > 0 && (next == 0 || t < next) {
			next = t
		}
	}
	return next, next > 0
}

// Reduce returns s without its handles, and with its timers reduced to the order
// in which they would expire, among themselves and against a new wait of Grace.
// It is for [fsm.Model.Reduce]: the result is to be compared, not stepped.
func (s State) Reduce() State {
	s.start, s.repointCommand, s.saved = 0, 0, [MaxSaved]Handle{}
	grace := Grace
	fsm.Order(&s.repointLeft, &s.saaLeft, &s.shutdownLeft, &grace)
	for _, t := range [...]*time.Duration{&s.repointLeft, &s.saaLeft, &s.shutdownLeft} {
		if *t > 0 {
			*t += Grace - grace // ranks count from that of Grace, so that it is part of the result
		}
	}
	return s
}
