package lampplan

import (
	"slices"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// troubles appends what went wrong in a step, other than the refusal of its own event.
func (b *bench) troubles(t *transition, dst []bind.Trouble) []bind.Trouble {
	if tripped := t.To.Tripped() &^ t.From.Tripped(); tripped != 0 {
		return append(dst, trip(t, tripped)) // it accounts for all that it cuts short
	}
	if t.Outcome.Result == fsm.Rejected {
		return dst
	}
	// Of the errors in one step only the last stays in sight.
	for i := range slices.Backward(t.Effects) {
		if f := &t.Effects[i]; f.Kind == lamp.LogError && f.Code.Err() != nil && !droppedBy(f.Code) {
			dst = append(dst, failure(t, f.Code))
			break
		}
	}
	for i := range t.Effects {
		switch f := &t.Effects[i]; {
		case f.Kind == lamp.LogError && droppedBy(f.Code):
			dst = append(dst, drop(f))
		case f.Kind == lamp.EndCommand:
			dst = b.inVain(t, f.Op, dst)
		case (f.Kind == lamp.Restart || f.Kind == poweredOff) && t.From.hk.CriticalPending && t.Event.Kind != lamp.Command && t.Event.Kind != lamp.Receive:
			dst = append(dst, bind.Dropped("the software stopped while a critical command waited", "pending"))
		}
	}
	if doorFellShort(t) {
		dst = append(dst, bind.Failed("the aperture door did not arrive, which the instrument does not report", "door"))
	}
	return dst
}

func logged(t *transition) bool {
	for i := range t.Effects {
		if t.Effects[i].Kind == lamp.LogError {
			return true
		}
	}
	return false
}

func trip(t *transition, checks lamptm.SafetySet) bind.Trouble {
	reason, keys := "the "+checks.String()+" safety check tripped", []string{"state", "safety", "safety_timeout"}
	if t.From.hk.HVSet != t.To.hk.HVSet {
		keys = append(keys, "hv")
	}
	if logged(t) {
		keys = append(keys, "fail_code")
	}
	if c, waits := t.To.Pending(); waits && !c.Op.AllowedIn(lampcmd.Safe) {
		// The plan may show that it knows by expecting the confirmation to be refused.
		return bind.Failed(reason, keys...).Lingering()
	}
	return bind.Failed(reason, keys...)
}

// droppedBy reports whether a code tells of a command that never began.
func droppedBy(code lampcmd.ErrorCode) bool {
	switch code {
	case lampcmd.CodeMissingConfirmation, lampcmd.CodeConfirmationTimeout, lampcmd.CodeFrameCut1, lampcmd.CodeFrameCut2:
		return true
	}
	return false
}

func drop(f *lamp.Effect) bind.Trouble {
	if f.Op == 0 {
		return bind.Dropped(f.Code.Meaning(), "fail_code")
	}
	return bind.Dropped(f.Op.String()+" is dropped: "+f.Code.Meaning(), "fail_code", "pending")
}

// signs has the keys that show a failure, besides fail_code, for each run of codes.
var signs = []struct {
	first, last lampcmd.ErrorCode
	keys        []string
}{
	{lampcmd.CodeSMAStopped, lampcmd.CodeWPASwitchActive, []string{"actuator"}},
	{lampcmd.CodeDoorFailed, lampcmd.CodeDoorFailed, []string{"door"}},
	{lampcmd.CodeDumpStopped, lampcmd.CodeDumpStopped, []string{"slow_task"}},
	{lampcmd.CodeHVOffInRamp, lampcmd.CodeHVRampStopped, []string{"hv"}},
	{lampcmd.CodeStimStillOn, lampcmd.CodeStimStillOff, []string{"stim"}},
	{lampcmd.CodeHistogramSync, lampcmd.CodeAcquireTimeout, []string{"state", "slow_task", "acquiring"}},
	{lampcmd.CodeEEPROMChecksum1, lampcmd.CodeEEPROMChecksum4, []string{"test_status"}},
}

func failure(t *transition, code lampcmd.ErrorCode) bind.Trouble {
	keys := []string{"fail_code"}
	for _, s := range signs {
		if s.first <= code && code <= s.last {
			keys = append(keys, s.keys...)
		}
	}
	if t.From.Mode() != t.To.Mode() && !slices.Contains(keys, "state") {
		keys = append(keys, "state")
	}
	trouble := bind.Failed(code.Meaning(), keys...)
	// These come at once in the model, but a plan would wait for a door or a start-up.
	if code == lampcmd.CodeDoorFailed && t.Event.Kind != lamp.Elapse || !t.To.Running() {
		return trouble.Lingering()
	}
	return trouble
}

// inVain appends the failure of a command that the instrument counts as executed.
func (b *bench) inVain(t *transition, op lampcmd.Opcode, dst []bind.Trouble) []bind.Trouble {
	h, driven := &t.To.hk, t.From.Outputs().Actuator
	switch {
	case op == lampcmd.OpSelfTest && h.TestStatus != 0:
		return append(dst, bind.Failed("a self-test failed", "test_status", "fail_code"))
	case op != lampcmd.OpActuate || t.Event.Kind != lamp.Elapse:
	case driven.WaxPellet() && !h.WPASwitch && h.DetectorDoor != lamptm.DetectorOpen:
		return append(dst, bind.Failed("the wax pellet actuator timed out with the detector's door shut", "detector_open"))
	case !driven.WaxPellet() && !b.Live(driven):
		return append(dst, bind.Failed("the actuator's bus is off or has its safing plug in"))
	}
	return dst
}

// doorFellShort reports the end of a drive that no command waits for, with the
// door not where it was sent.
func doorFellShort(t *transition) bool {
	if t.Event.Kind != lamp.Elapse || !t.To.Running() {
		return false
	}
	for i := range t.Effects {
		if f := &t.Effects[i]; f.Kind == lamp.SetDoor && f.Outputs.Door == lamp.DoorIdle {
			goal := lamptm.ApertureClosed
			if t.From.Outputs().Door == lamp.DoorOpening {
				goal = lamptm.ApertureOpen
			}
			return t.To.hk.ApertureDoor != goal && !logged(t)
		}
	}
	return false
}

func unfinished(w world) (what string, keys []string) {
	if c, waits := w.Pending(); waits {
		return c.Op.String() + " waits for its confirmation", []string{"pending"}
	}
	if r := w.hk.Receiver; r == lamptm.ReceiverNextPrimary || r == lamptm.ReceiverNextRedundant {
		return "a frame has not ended", []string{"channel"}
	}
	return "", nil
}
