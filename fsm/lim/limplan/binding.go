package limplan

import (
	"fmt"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lim"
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
		Commands:  commands(lim.Link{}),
		Lookup:    lookup,
		Troubles:  troubles,
		Keys:      keys(),
		Line:      line,
		Effect:    effect,
		Sent:      sent,
		SentNames: enum.Names(lim.Reboot)[lim.StartLCI:],
		Wire:      func(*rig, lim.Event) {}, // an event lacks its payload, so each line transmits for itself
		Models:    []model{verified(c)},
		Diagram:   diagram(),
	}
}

func elapse(d time.Duration) lim.Event { return lim.Event{Kind: lim.Elapse, Duration: d} }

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

// troubles names the saved commands that a step discards. One that the step's own
// event withdraws, such as the start that a Physics-Stop cancels, is no trouble;
// nor is a repoint that another of its kind replaces, which LIM itself warns of.
func troubles(t *transition, dst []bind.Trouble) []bind.Trouble {
	if !has(t.Effects, lim.Discard) {
		return dst
	}
	from, to, kind := t.From.Status(), t.To.Status(), t.Event.Kind
	if t.From.Saved() > 0 && to.Virtual == lim.VirtualIdle {
		dst = append(dst, bind.Dropped("saved LPA commands were dropped", "saved"))
	}
	if from.Virtual == lim.VirtualReady && to.Virtual == lim.VirtualIdle && kind != lim.PhysicsStop {
		dst = append(dst, bind.Dropped("the saved Physics-Start was dropped", "virtual"))
	}
	if from.ToO == lim.RepointReady && to.ToO == lim.RepointIdle && kind != lim.ToOAbort {
		dst = append(dst, bind.Dropped("the ToO was dropped before it could start", "too"))
	}
	if from.ARR == lim.RepointReady && to.ARR == lim.RepointIdle && kind != lim.ARRAbort {
		dst = append(dst, bind.Dropped("the ARR was dropped before it could start", "arr"))
	}
	return dst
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
	transit bool           // the last notice of the South Atlantic Anomaly (SAA) was an entry
	hv      bool           // the anticoincidence detector may have its high voltage
	lag     time.Duration  // how long hv has been at odds with transit, up to the end of the last step
	stop    lim.EffectKind // the Stop that suits what LPA was last told to run, until it stops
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
	if ev.Kind == lim.PhysicsComplete {
		w.stop = 0
	}
	for _, f := range dst[n:] {
		w.stop = stopAfter(w.stop, f.Kind)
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
