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
	recorded     bool // LIM's own record agrees, so the next step starts from a true one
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
	v.recorded = lpa == t.To.Status().LPA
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

func startsLPA(t *transition) bool {
	return slices.ContainsFunc(t.Effects, func(f lim.Effect) bool { return beginsLPA(f.Kind) })
}

func stopsLPA(t *transition) bool { return has(t.Effects, lim.StopLPA1, lim.StopLPA2) }

// stopAfter follows which Stop suits LPA through one effect. Zero is none.
func stopAfter(stop, k lim.EffectKind) lim.EffectKind {
	switch k {
	case lim.StartLPA, lim.ResumeLPA1:
		return lim.StopLPA1
	case lim.StartToO, lim.StartARR, lim.ResumeLPA2:
		return lim.StopLPA2
	case lim.StopLPA1, lim.StopLPA2:
		return 0
	}
	return stop
}

func savesOwnConfiguration(t *transition) bool {
	stop := t.From.stop
	for _, f := range t.Effects {
		if (f.Kind == lim.StopLPA1 || f.Kind == lim.StopLPA2) && f.Kind != stop {
			return false
		}
		stop = stopAfter(stop, f.Kind)
	}
	return true
}

func resumesOwnConfiguration(t *transition) bool {
	mode := t.To.Mode()
	return has(t.Effects, lim.ResumeLPA1) == (mode == lim.Physics) && has(t.Effects, lim.ResumeLPA2) == (mode == lim.ToO || mode == lim.ARR)
}

func asksShutdown(t *transition) bool {
	return t.Event.Kind == lim.LoadShed || t.Event.Kind == lim.SafeMode
}

func stopsEverything(t *transition) bool {
	st := t.From.Status()
	return has(t.Effects, lim.StopLTC) && (st.LPA == lim.Running) == stopsLPA(t) &&
		(st.LCI == lim.Running) == has(t.Effects, lim.AbortLCI) && (st.LDF == lim.Running) == has(t.Effects, lim.AbortLDF)
}

// asksWork reports whether k starts an activity, commands a task or switches power.
func asksWork(k lim.EventKind) bool {
	switch k {
	case lim.CalibrationStart, lim.DiagnosticStart, lim.PhysicsStart, lim.ToOStart,
		lim.LCICommand, lim.LDFCommand, lim.LPACommand, lim.PowerOn, lim.PowerOff:
		return true
	}
	return false
}

func frozen(w world) bool { return w.Mode() == lim.Hold || w.Mode() == lim.Terminal }

func reportsMode(t *transition) bool {
	mode := t.From.Mode()
	for _, f := range t.Effects {
		if f.Kind == lim.Report && f.Status.Action == lim.ActionModeChange {
			mode = f.Status.Mode
		}
	}
	return mode == t.To.Mode()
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
