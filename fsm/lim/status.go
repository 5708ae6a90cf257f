package lim

import (
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/internal/enum"
)

// An Action is the cause of a status report. Its number is not the one in flight telemetry.
type Action uint8

// The actions.
const (
	ActionRequest    Action = iota // the report was asked for
	ActionModeChange               // the operating mode has changed
	ActionShedBegin                // a load shed has begun its wait
	ActionShedEnd                  // a load shed has removed the power
	ActionSafeBegin                // safe mode has begun its wait
	ActionSafeEnd                  // the instrument is safe, and the reboot follows
)

var actionNames = [...]string{"request", "mode-change", "shed-begin", "shed-end", "safe-begin", "safe-end"}

// String returns the action's name, such as "mode-change".
func (a Action) String() string { return enum.Name(actionNames[:], "action", a) }

// Status is the report of chapter 3, with the time left to a repoint added.
type Status struct {
	Action Action

	// Result is that of the event behind the action. It stands in for the
	// flight software's status code, whose values are not public.
	Result fsm.Result

	Mode          Mode
	Virtual       VirtualMode
	SAA           bool // a transit is in progress
	LCI, LDF, LPA TaskState
	ToO, ARR      RepointState

	// RepointLeft is the time left to whichever of ToO and ARR is not idle.
	RepointLeft time.Duration
}

// Status returns the report that a request would bring.
func (s State) Status() Status { return s.status(ActionRequest) }

func (s *State) status(a Action) Status {
	return Status{
		Action: a, Mode: s.mode, Virtual: s.virtual, SAA: s.saa,
		LCI: s.lci, LDF: s.ldf, LPA: s.lpa,
		ToO: s.repointOf(ToO), ARR: s.repointOf(ARR), RepointLeft: s.repointLeft,
	}
}

// repointOf returns the state of the ToO or of the ARR.
func (s *State) repointOf(kind Mode) RepointState {
	if s.repointMode != kind {
		return RepointIdle
	}
	return s.repoint
}
