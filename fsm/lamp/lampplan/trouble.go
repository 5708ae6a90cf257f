package lampplan

import (
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// troubles appends what went wrong in a step, other than the refusal of its own event.
func (b *bench) troubles(t *transition, dst []bind.Trouble) []bind.Trouble {
	switch {
	case t.Event.Kind == lamp.BufferFull && t.Outcome.Result == fsm.Warned:
		return append(dst, bind.Failed(t.Outcome.Reason, "overflow"))
	case t.Outcome.Result == fsm.Rejected:
		return dst
	}
	tripped := t.To.Tripped() &^ t.From.Tripped()
	if tripped != 0 {
		dst = append(dst, trip(t, tripped))
	}
	for i := range t.Effects {
		switch f := &t.Effects[i]; {
		case f.Kind == lamp.LogError && droppedBy(f.Code):
			dst = append(dst, drop(f))
		case tripped != 0: // the trip accounts for all that it cuts short
		case f.Kind == lamp.LogError && f.Code.Err() != nil && !blames(t.Effects[i+1:], f.Op):
			dst = append(dst, failure(t, f.Code)) // the last word on each command
		case f.Kind == lamp.EndCommand:
			dst = b.inVain(t, f.Op, dst)
		case f.Kind == lamp.Restart || f.Kind == poweredOff:
			dst = stopped(t, dst)
		case f.Kind == lamp.SetHeaters && (b.cold(f.Outputs.Heaters.Mirror) || b.cold(f.Outputs.Heaters.Grating)):
			dst = append(dst, bind.Failed("a heater is switched on with its bus off"))
		}
	}
	if doorFellShort(t) {
		dst = append(dst, bind.Failed("the aperture door did not arrive, which the instrument does not report", "door"))
	}
	return dst
}

// cold reports whether some heaters of a pair are switched on, and none has power.
func (b *bench) cold(on lamptm.Pair) bool { return on != 0 && on&b.PoweredBuses() == 0 }

// blames reports whether one of the effects is an error of the command op.
func blames(effects []lamp.Effect, op lampcmd.Opcode) bool {
	for i := range effects {
		if f := &effects[i]; f.Kind == lamp.LogError && f.Op == op && !droppedBy(f.Code) {
			return true
		}
	}
	return false
}

// stopped appends what is lost when the software restarts or its power goes.
func stopped(t *transition, dst []bind.Trouble) []bind.Trouble {
	byCommand := t.Event.Kind == lamp.Command || t.Event.Kind == lamp.Receive // what waited was that command
	if t.From.hk.CriticalPending && !byCommand {
		dst = append(dst, bind.Dropped("the software stopped while a critical command waited", "pending"))
	}
	byWatchdog := t.Event.Kind == lamp.Elapse
	switch op, busy := t.From.Executing(); {
	case t.To.Fallback() && !t.From.Fallback():
		return append(dst, bind.Failed("the hardware has taken over in the fallback mode", "fallback", "hv", "acquiring", "watchdog"))
	case byWatchdog && (busy || t.From.Mode() != lampcmd.Safe):
		return append(dst, bind.Failed("the watchdog reset the instrument", "state", "watchdog"))
	case busy:
		return append(dst, bind.Failed("the software stopped before "+op.String()+" had finished", "state"))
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

func begins(t *transition, op lampcmd.Opcode) bool {
	for i := range t.Effects {
		if f := &t.Effects[i]; f.Kind == lamp.BeginCommand && f.Op == op {
			return true
		}
	}
	return false
}

func trip(t *transition, checks lamptm.SafetySet) bind.Trouble {
	from, to := t.From.Outputs(), t.To.Outputs()
	keys := []string{"state", "safety", "safety_timeout"}
	for _, k := range []struct {
		name string
		set  bool
	}{
		{"hv", t.From.hk.HVSet != t.To.hk.HVSet},
		{"fail_code", logged(t)},
		{"acquiring", from.Acquisition.On != to.Acquisition.On},
		{"slow_task", t.From.hk.SlowTask != t.To.hk.SlowTask},
		{"actuator", from.Actuator != to.Actuator},
		{"mirror_heater", from.Heaters.Mirror != to.Heaters.Mirror},
		{"grating_heater", from.Heaters.Grating != to.Heaters.Grating},
		// Not if daylight or a command closes it anyway.
		{"door", t.From.hk.ApertureDoor == lamptm.ApertureOpen && from.Door != to.Door && t.From.hk.Dark == t.To.hk.Dark},
	} {
		if k.set {
			keys = append(keys, k.name)
		}
	}
	trouble := bind.Failed("the "+checks.String()+" safety check tripped", keys...)
	if c, waits := t.To.Pending(); waits && !c.Op.AllowedIn(lampcmd.Safe) {
		return trouble.Refusing()
	}
	return trouble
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
	{lampcmd.CodeHistogramSync, lampcmd.CodeAcquireTimeout, []string{"slow_task", "acquiring"}},
	{lampcmd.CodeEEPROMChecksum1, lampcmd.CodeEEPROMChecksum4, []string{"test_status"}},
}

func failure(t *transition, code lampcmd.ErrorCode) bind.Trouble {
	keys := []string{"fail_code"}
	for _, s := range signs {
		if s.first <= code && code <= s.last {
			keys = append(keys, s.keys...)
		}
	}
	// A state that the plan has asked for is the same with the failure as without.
	asked := begins(t, lampcmd.OpEnterSafe) || begins(t, lampcmd.OpEnterCheckout)
	if t.From.Mode() != t.To.Mode() && !asked || begins(t, lampcmd.OpStartHistogram) || begins(t, lampcmd.OpStartPixelList) {
		keys = append(keys, "state")
	}
	trouble := bind.Failed(code.Meaning(), keys...)
	// These come at once in the model, but a plan would wait for a door or a start-up.
	if code == lampcmd.CodeDoorFailed && t.Event.Kind != lamp.Elapse || !t.To.Running() {
		return trouble.Early()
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
