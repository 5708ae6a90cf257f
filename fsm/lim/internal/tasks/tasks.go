// Package tasks says when LIM's healthy tasks complete, for the plan runner and
// the simulator.
package tasks

import (
	"cmp"
	"time"

	"github.com/tmtc/tmtc/fsm/lim"
)

// Owed returns the completion message that an effect leads to, and its delay. It
// replaces one of that kind which is still to come. s is the status after the step.
func Owed(t lim.TaskTimes, f lim.EffectKind, s lim.Status) (message lim.EventKind, after time.Duration, ok bool) {
	stop := cmp.Or(t.Stop, time.Second)
	switch f {
	case lim.StartLCI:
		return lim.CalibrationComplete, cmp.Or(t.Calibration, time.Minute), true
	case lim.StartLDF:
		return lim.DiagnosticComplete, cmp.Or(t.Diagnostic, time.Minute), true
	case lim.AbortLCI:
		return lim.CalibrationComplete, stop, s.LCI == lim.Stopping
	case lim.AbortLDF:
		return lim.DiagnosticComplete, stop, s.LDF == lim.Stopping
	case lim.StopLPA1, lim.StopLPA2:
		return lim.PhysicsComplete, stop, true
	}
	return 0, 0, false
}

// EndsAll reports whether an effect takes the power from the tasks, which then owe nothing.
func EndsAll(f lim.EffectKind) bool { return f == lim.PIGShed || f == lim.PIGSafe }
