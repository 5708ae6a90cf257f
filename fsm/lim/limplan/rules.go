package limplan

import (
	"cmp"
	"slices"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lim"
)

type (
	property   = fsm.Property[world, lim.Event, lim.Effect]
	transition = fsm.Transition[world, lim.Event, lim.Effect]
)

func has(effects []lim.Effect, kinds ...lim.EffectKind) bool {
	return slices.ContainsFunc(effects, func(f lim.Effect) bool { return slices.Contains(kinds, f.Kind) })
}

func carriedOut(t *transition) bool {
	return t.Outcome.Result == fsm.Accepted || t.Outcome.Result == fsm.Warned
}

// observing reports whether m is one of LPA's own modes.
func observing(m lim.Mode) bool { return m == lim.Physics || m == lim.ToO || m == lim.ARR }

func beginsLPA(k lim.EffectKind) bool {
	return k == lim.StartLPA || k == lim.StartToO || k == lim.StartARR || k == lim.ResumeLPA1 || k == lim.ResumeLPA2
}

// An lpaVerdict judges what one step sends to LPA, the task that takes physics data.
type lpaVerdict struct {
	startsProper bool // no start found it running
	stopsProper  bool // each stop found it running
	earlyStart   bool // a start found it still stopping
}

// judgeLPA follows LPA through a step by what it is sent.
func judgeLPA(t *transition) lpaVerdict {
	lpa := t.From.Status().LPA
	if t.Event.Kind == lim.PhysicsComplete && carriedOut(t) {
		lpa = lim.Idle
	}
	v := lpaVerdict{startsProper: true, stopsProper: true}
	for _, f := range t.Effects {
		switch {
		case beginsLPA(f.Kind):
			v.startsProper = v.startsProper && lpa != lim.Running
			v.earlyStart = v.earlyStart || lpa == lim.Stopping
			lpa = lim.Running
		case f.Kind == lim.StopLPA1 || f.Kind == lim.StopLPA2:
			v.stopsProper = v.stopsProper && lpa == lim.Running
			lpa = lim.Stopping
		case f.Kind == lim.PIGShed || f.Kind == lim.PIGSafe:
			lpa = lim.Idle
		}
	}
	// LIM's own record must agree, or the next step would start from a false one.
	if lpa != t.To.Status().LPA {
		v.startsProper, v.stopsProper = false, false
	}
	return v
}

// shutdownOnTime holds if a shutdown begins when asked, and time alone ends it,
// in the right mode, Grace after the first request.
func shutdownOnTime(t *transition) bool {
	end, left := t.From.Shutdown()
	kind := t.Event.Kind
	switch {
	case kind == lim.Elapse && left > 0 && t.Event.Duration >= left:
		return t.To.Mode() == end && !shuttingDown(t.To) &&
			has(t.Effects, lim.PIGShed, lim.PIGSafe) && has(t.Effects, lim.Reboot) == (end == lim.Boot)
	case kind == lim.Elapse && left > 0:
		left -= max(t.Event.Duration, 0)
	case t.From.Mode() == lim.Boot: // LIM does not run, so a request changes nothing
	case kind == lim.SafeMode:
		end, left = lim.Boot, cmp.Or(left, lim.Grace)
	case kind == lim.LoadShed && left == 0:
		end, left = lim.Terminal, lim.Grace
	}
	gotEnd, gotLeft := t.To.Shutdown()
	return gotEnd == end && gotLeft == left
}

func shuttingDown(w world) bool {
	_, left := w.Shutdown()
	return left > 0
}

func rules(c lim.Config) []property {
	return []property{
		{Name: "nothing starts or resumes on LPA during a transit", Hazard: c.BootForgetsSAA, Step: func(t *transition) bool {
			return !t.To.transit || !slices.ContainsFunc(t.Effects, func(f lim.Effect) bool { return beginsLPA(f.Kind) })
		}},
		{Name: "nothing starts or resumes on LPA while it runs", Step: func(t *transition) bool {
			return judgeLPA(t).startsProper
		}},
		{Name: "Stop goes only to a running LPA", Step: func(t *transition) bool {
			return judgeLPA(t).stopsProper
		}},
		{Name: "outside TERMINAL and BOOT, the high voltage follows the last SAA notice within 5 s", Hazard: c.BootForgetsSAA, State: func(w world) bool {
			next, timing := w.Deadline()
			return !w.hvWrong() || timing && next <= lim.Grace-w.lag
		}},
		{Name: "safe mode and load shed end exactly 5 s after they are first asked for", Step: shutdownOnTime},
		{
			Name:  "safe mode and load shed always complete, by time alone",
			From:  shuttingDown,
			Via:   func(ev lim.Event) bool { return ev.Kind == lim.Elapse },
			Reach: func(w world) bool { return !w.powered() && !shuttingDown(w) },
		},
		{Name: "a rejected or ignored event changes nothing", Step: func(t *transition) bool {
			return carriedOut(t) || t.To.State == t.From.State && len(t.Effects) == 0
		}},
		{Name: "every mode change is reported", Step: func(t *transition) bool {
			mode := t.From.Mode()
			for _, f := range t.Effects {
				if f.Kind == lim.Report && f.Status.Action == lim.ActionModeChange {
					mode = f.Status.Mode
				}
			}
			return mode == t.To.Mode()
		}},
		{Name: "QUIESCENT stays reachable", Reach: func(w world) bool { return w.Mode() == lim.Quiescent && !shuttingDown(w) }},
		{Name: "no task comes to be busy outside its mode without a warning", Step: func(t *transition) bool {
			return t.Outcome.Result == fsm.Warned || strays(t.To) <= strays(t.From)
		}},
		{Name: "nothing starts or resumes on a stopping LPA but after HOLD, and with a warning", Step: func(t *transition) bool {
			// Only HOLD leaves LPA busy outside its own modes.
			return !judgeLPA(t).earlyStart || !observing(t.From.Mode()) && t.Outcome.Result == fsm.Warned
		}},
		{
			Name: "HOLD gets LPA back into use when its completion message is lost",
			From: func(w world) bool { return w.Status().LPA == lim.Stopping && !shuttingDown(w) },
			Via: func(ev lim.Event) bool {
				return ev.Kind != lim.PhysicsComplete && ev.Kind != lim.LoadShed && ev.Kind != lim.SafeMode
			},
			Reach: func(w world) bool { return w.Status().LPA == lim.Running },
		},
	}
}

// busy counts the tasks that are not idle.
func busy(w world) (n int) {
	st := w.Status()
	for _, task := range [...]lim.TaskState{st.LCI, st.LDF, st.LPA} {
		if task != lim.Idle {
			n++
		}
	}
	return n
}

// strays counts the tasks that are busy although the mode is not theirs.
func strays(w world) int {
	st, own := w.Status(), lim.Idle
	switch st.Mode {
	case lim.Calibration:
		own = st.LCI
	case lim.Diagnostic:
		own = st.LDF
	case lim.Physics, lim.ToO, lim.ARR:
		own = st.LPA
	}
	if own != lim.Idle {
		return busy(w) - 1
	}
	return busy(w)
}

// hazards are claims that one would wish for, and that the design's rules break.
func hazards() []property {
	return []property{
		{Name: "no task is busy in QUIESCENT", Hazard: true, State: func(w world) bool {
			return w.Mode() != lim.Quiescent || busy(w) == 0
		}},
		{Name: "at most one task is busy", Hazard: true, State: func(w world) bool { return busy(w) <= 1 }},
		{Name: "Power-Off never meets a busy task", Hazard: true, Step: func(t *transition) bool {
			return !has(t.Effects, lim.PIGPowerOff) || busy(t.From) == 0
		}},
		{Name: "nothing starts or resumes on LPA while its completion message is due", Hazard: true, Step: func(t *transition) bool {
			return !judgeLPA(t).earlyStart
		}},
	}
}
