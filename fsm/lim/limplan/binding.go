package limplan

import (
	"fmt"
	"strconv"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
)

// binding is the plan runner's view of LIM.
type binding = bind.Binding[world, lim.Event, lim.Effect]

type command = bind.Command[world, lim.Event, lim.Effect]

// newBinding returns LIM's binding under the assumptions c.
func newBinding(c lim.Config) *binding {
	return &binding{
		Start:     func() world { return world{State: lim.New(c)} },
		Step:      step,
		Deadline:  world.Deadline,
		Elapse:    elapse,
		Commands:  commands(),
		Keys:      keys(),
		Line:      line,
		Effect:    effect,
		Sent:      sent,
		SentNames: enum.Names(lim.Reboot)[lim.StartLCI:],
		Models:    []model{verified(c)},
		Diagram:   diagram(),
	}
}

func elapse(d time.Duration) lim.Event { return lim.Event{Kind: lim.Elapse, Duration: d} }

func commands() (list []command) {
	for k := lim.Elapse + 1; k <= lim.StatusRequest; k++ {
		list = append(list, command{Name: k.String(), Event: func(a *args.Args) lim.Event {
			ev := lim.Event{Kind: k}
			switch k {
			case lim.ToOStart:
				ev.Duration = a.Duration("duration")
			case lim.ARRResponse:
				// A refusal needs no duration.
				if ev.Accepted = a.Bool("accepted"); a.Has("duration") || ev.Accepted {
					ev.Duration = a.Duration("duration")
				}
			}
			if hasHandle(k) {
				ev.Handle = lim.Handle(a.UintOr("id", 32, 0))
			}
			return ev
		}})
	}
	return list
}

// hasHandle reports whether an event's handle can come back in an effect.
func hasHandle(k lim.EventKind) bool {
	switch k {
	case lim.BootRTOS, lim.HoldEnter, lim.HoldExit, lim.LoadShed, lim.SafeMode, lim.SAAEnter, lim.SAAExit,
		lim.CalibrationComplete, lim.DiagnosticComplete, lim.PhysicsComplete,
		lim.PhysicsStop, lim.ToOAbort, lim.ARRAbort, lim.StatusRequest:
		return false
	}
	return true
}

// line words an event as a plan would.
func line(ev lim.Event) string {
	s := ev.Kind.String()
	switch ev.Kind {
	case lim.Elapse:
		return bind.Wait(ev.Duration)
	case lim.ARRResponse:
		s += " accepted=" + strconv.FormatBool(ev.Accepted)
		fallthrough
	case lim.ToOStart:
		s += " duration=" + args.FormatDuration(ev.Duration)
	}
	return s
}

func keys() []bind.Key[world] {
	return []bind.Key[world]{
		bind.Enum("mode", lim.Boot, world.Mode),
		bind.Enum("virtual", lim.VirtualStarted, func(w world) lim.VirtualMode { return w.Status().Virtual }),
		bind.Enum("lci", lim.Stopping, func(w world) lim.TaskState { return w.Status().LCI }),
		bind.Enum("ldf", lim.Stopping, func(w world) lim.TaskState { return w.Status().LDF }),
		bind.Enum("lpa", lim.Stopping, func(w world) lim.TaskState { return w.Status().LPA }),
		bind.Bool("saa", func(w world) bool { return w.Status().SAA }),
		bind.Enum("too", lim.RepointActive, func(w world) lim.RepointState { return w.Status().ToO }),
		bind.Enum("arr", lim.RepointActive, func(w world) lim.RepointState { return w.Status().ARR }),
		bind.Number("saved", world.Saved),
		bind.Choice("shutdown", []string{"none", "load-shed", "safe-mode"}, func(w world) int {
			const none, loadShed, safeMode = 0, 1, 2
			switch end, left := w.Shutdown(); {
			case left == 0:
				return none
			case end == lim.Terminal:
				return loadShed
			}
			return safeMode
		}),
		bind.Bool("hv", func(w world) bool { return w.hv }),
		bind.Duration("repoint_left", func(w world) time.Duration { return w.Status().RepointLeft }).Quiet(),
	}
}

func effect(f lim.Effect) string {
	switch st := f.Status; {
	case f.Kind == lim.Report && st.Action == lim.ActionModeChange:
		return "report:" + st.Mode.String()
	case f.Kind == lim.Report:
		return fmt.Sprintf("report(mode=%v virtual=%v saa=%v lci=%v ldf=%v lpa=%v too=%v arr=%v)",
			st.Mode, st.Virtual, st.SAA, st.LCI, st.LDF, st.LPA, st.ToO, st.ARR)
	case f.Kind == lim.Alert:
		return "alert:" + st.Action.String()
	case f.Handle != 0:
		return fmt.Sprintf("%v(id=%d)", f.Kind, f.Handle)
	}
	return f.Kind.String()
}

// sent leaves out telemetry, discards, and power commands carried out as given.
func sent(f lim.Effect) string {
	if f.Kind < lim.StartLCI || f.Kind > lim.Reboot {
		return ""
	}
	return f.Kind.String()
}

// A world is LIM with an account of the instrument that is kept from events and
// effects alone, so that properties need not take LIM's word.
type world struct {
	lim.State
	transit bool          // the last notice of the South Atlantic Anomaly (SAA) was an entry
	hv      bool          // the anticoincidence detector may have its high voltage
	lag     time.Duration // how long hv has been at odds with transit, up to the end of the last step
}

func (w world) powered() bool { return w.Mode() != lim.Terminal && w.Mode() != lim.Boot }

// hvWrong reports whether the high voltage is on during a transit, whose radiation
// it must be kept from, or off outside one.
func (w world) hvWrong() bool { return w.powered() && w.hv == w.transit }

// step is lim.Step, with the account kept beside it.
func step(w world, ev lim.Event, dst []lim.Effect) (world, []lim.Effect, fsm.Outcome) {
	var out fsm.Outcome
	n := len(dst)
	switch {
	case ev.Kind == lim.SAAEnter || ev.Kind == lim.SAAExit:
		w.transit = ev.Kind == lim.SAAEnter
	case ev.Kind == lim.Elapse && w.hvWrong():
		passed := min(max(ev.Duration, 0), lim.Grace) // bounded first, so that the sum cannot overflow
		w.lag = min(w.lag+passed, lim.Grace)
	}
	w.State, dst, out = lim.Step(w.State, ev, dst)
	for _, f := range dst[n:] {
		switch f.Kind {
		case lim.PIGMainFeed, lim.PIGExitSAA:
			w.hv = true
		case lim.PIGEnterSAA, lim.PIGShed, lim.PIGSafe:
			w.hv = false
		}
	}
	if !w.hvWrong() {
		w.lag = 0
	}
	return w, dst, out
}
