package limplan

import (
	"cmp"
	"slices"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lim"
)

type (
	model      = bind.Model[world, lim.Event, lim.Effect]
	property   = fsm.Property[world, lim.Event, lim.Effect]
	transition = fsm.Transition[world, lim.Event, lim.Effect]
)

func verified(c lim.Config) model {
	return model{
		Scope:      "Every event in every state, with timers reduced to the order in which they expire.",
		Events:     events,
		Reduce:     reduce,
		Properties: append(rules(c), hazards()...),
	}
}

// events offers every event, with waits and repoint lengths that give each order
// of the timers. The longest repoint is only just longer than Grace, so that it
// can come within Grace of its end while another timer runs.
func events(w world, dst []lim.Event) []lim.Event {
	lengths := append(make([]time.Duration, 0, 5), lim.Grace+time.Second/2, lim.Grace, 2*time.Second)
	if w.hvWrong() && w.lag > 0 && w.lag < lim.Grace {
		hv := lim.Grace - w.lag
		lengths = append(lengths[:2], hv/2, hv, (hv+lim.Grace)/2)
	}
	for k := lim.Elapse + 1; k <= lim.StatusRequest; k++ {
		if k != lim.ToOStart {
			dst = append(dst, lim.Event{Kind: k})
		}
	}
	for _, d := range lengths {
		dst = append(dst, lim.Event{Kind: lim.ToOStart, Duration: d}, lim.Event{Kind: lim.ARRResponse, Accepted: true, Duration: d})
	}
	if next, ok := w.Deadline(); ok {
		dst = append(dst, elapse(next), elapse(min(time.Second, next/2)))
		if d := w.Status().RepointLeft - lim.Grace; d > 0 && d < next {
			dst = append(dst, elapse(d), elapse(d/2))
		}
	}
	return dst
}

func reduce(w world) world {
	w.State, w.lag = w.Reduce(), 0
	return w
}

func has(effects []lim.Effect, kinds ...lim.EffectKind) bool {
	return slices.ContainsFunc(effects, func(f lim.Effect) bool { return slices.Contains(kinds, f.Kind) })
}

func beginsLPA(k lim.EffectKind) bool {
	return k == lim.StartLPA || k == lim.StartToO || k == lim.StartARR || k == lim.ResumeLPA1 || k == lim.ResumeLPA2
}

// lpaOrders follows LPA through a step by what it is sent, and reports whether
// no start found it running, each stop found it running, and a start found it stopping.
func lpaOrders(t *transition) (starts, stops, early bool) {
	lpa := t.From.Status().LPA
	if t.Event.Kind == lim.PhysicsComplete && t.Outcome.Result < fsm.Ignored {
		lpa = lim.Idle
	}
	starts, stops = true, true
	for _, f := range t.Effects {
		switch {
		case beginsLPA(f.Kind):
			starts, early, lpa = starts && lpa != lim.Running, early || lpa == lim.Stopping, lim.Running
		case f.Kind == lim.StopLPA1 || f.Kind == lim.StopLPA2:
			stops, lpa = stops && lpa == lim.Running, lim.Stopping
		case f.Kind == lim.PIGShed || f.Kind == lim.PIGSafe:
			lpa = lim.Idle
		}
	}
	// LIM's own record must agree, or the next step would start from a false one.
	agrees := lpa == t.To.Status().LPA
	return starts && agrees, stops && agrees, early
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
	case t.From.Mode() == lim.Boot:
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
			starts, _, _ := lpaOrders(t)
			return starts
		}},
		{Name: "Stop goes only to a running LPA", Step: func(t *transition) bool {
			_, stops, _ := lpaOrders(t)
			return stops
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
			return t.Outcome.Result < fsm.Ignored || t.To.State == t.From.State && len(t.Effects) == 0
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
			_, _, early := lpaOrders(t)
			// Only HOLD leaves LPA busy outside its own modes.
			observing := t.From.Mode() >= lim.Physics && t.From.Mode() <= lim.ARR
			return !early || !observing && t.Outcome.Result == fsm.Warned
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
			_, _, early := lpaOrders(t)
			return !early
		}},
	}
}

// diagram draws the operating modes. A step that passes through QUIESCENT on
// its way is one arrow, from where it began to where it ended.
func diagram() bind.Diagram[world, lim.Event, lim.Effect] {
	return bind.Diagram[world, lim.Event, lim.Effect]{
		Model: model{
			Events: func(w world, dst []lim.Event) []lim.Event {
				return slices.DeleteFunc(events(w, dst), func(ev lim.Event) bool { return ev.Kind == lim.LPACommand })
			},
			Reduce: reduce,
		},
		Node: func(w world) string { return w.Mode().String() },
		Label: func(t *transition) string {
			switch {
			case t.Event.Kind != lim.Elapse:
				return t.Event.Kind.String()
			case t.To.Mode() == lim.Terminal:
				return "load-shed + 5 s"
			case t.To.Mode() == lim.Boot:
				return "safe-mode + 5 s"
			}
			return "repoint ends"
		},
	}
}
