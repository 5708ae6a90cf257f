package limplan

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/plan"
)

func TestVerify(t *testing.T) {
	for _, forgets := range []bool{false, true} {
		b := newBinding(lim.Config{SavedLimit: 1, BootForgetsSAA: forgets})
		verdicts, err := b.Verify(nil)
		if err != nil || !verdicts[0].OK() {
			t.Fatalf("forgets %v: %+v, %v", forgets, verdicts, err)
		}
		for _, f := range verdicts[0].Findings {
			sum, err := b.Run(strings.NewReader(strings.Join(f.Trace, "\n")), plan.Options{})
			if err != nil || sum.Failed+sum.Invalid > 0 || f.Broken && sum.Expects == 0 {
				t.Errorf("the plan %q: %+v, %v", f.Trace, sum, err)
			}
		}
	}
}

// TestTimerOrders checks the reduction against an exploration that has none, on
// a grid of time fine enough to hold every order of the timers.
func TestTimerOrders(t *testing.T) {
	if testing.Short() {
		t.Skip("explores without reduction")
	}
	const tick = lim.Grace / 4
	c := lim.Config{SavedLimit: 1}
	classes := func(m fsm.Model[world, lim.Event, lim.Effect]) map[world]bool {
		seen := map[world]bool{}
		m.Start, m.Step = newBinding(c).Start(), step
		// Diagnostics and saved commands multiply the states, and have no timers.
		offered := m.Events
		m.Events = func(w world, dst []lim.Event) []lim.Event {
			return slices.DeleteFunc(offered(w, dst), func(ev lim.Event) bool { return ev.Kind == lim.DiagnosticStart || ev.Kind == lim.LPACommand })
		}
		m.Properties = append(rules(c), property{Step: func(t *transition) bool {
			if t.Event.Kind == lim.StatusRequest { // once for each state
				seen[reduce(t.From)] = true
			}
			return true
		}})
		if report, err := m.Explore(); err != nil || !report.OK() {
			t.Fatal(report, err)
		}
		return seen
	}
	reduced := classes(fsm.Model[world, lim.Event, lim.Effect]{Events: events, Reduce: reduce})
	exact := classes(fsm.Model[world, lim.Event, lim.Effect]{Events: func(_ world, dst []lim.Event) []lim.Event {
		for k := lim.Elapse + 1; k <= lim.StatusRequest; k++ {
			dst = append(dst, lim.Event{Kind: k})
		}
		for d := tick; d <= lim.Grace+2*tick; d += tick {
			dst = append(dst, lim.Event{Kind: lim.ToOStart, Duration: d}, lim.Event{Kind: lim.ARRResponse, Accepted: true, Duration: d})
		}
		return append(dst, elapse(tick))
	}})
	if !maps.Equal(reduced, exact) {
		t.Errorf("the reduced model has %d classes of states and the exact one %d", len(reduced), len(exact))
	}
}

// TestBrokenMachines breaks LIM on purpose, once for each rule, and expects the
// explorer to find a plan of the least length that breaks the rule.
func TestBrokenMachines(t *testing.T) {
	type stepFunc = fsm.StepFunc[world, lim.Event, lim.Effect]
	// swap makes the machine take another event for one, when the condition holds.
	swap := func(k, as lim.EventKind, when func(world) bool) stepFunc {
		return func(w world, ev lim.Event, dst []lim.Effect) (world, []lim.Effect, fsm.Outcome) {
			if ev.Kind != k || !when(w) {
				return step(w, ev, dst)
			}
			w, dst, out := step(w, lim.Event{Kind: as}, dst)
			w.transit = w.transit || k == lim.SAAEnter
			return w, dst, out
		}
	}
	// after tampers with the results of one kind of event.
	after := func(k lim.EventKind, tamper func([]lim.Effect, *fsm.Outcome) []lim.Effect) stepFunc {
		return func(w world, ev lim.Event, dst []lim.Effect) (world, []lim.Effect, fsm.Outcome) {
			w, dst, out := step(w, ev, dst)
			if ev.Kind == k {
				dst = tamper(dst, &out)
			}
			return w, dst, out
		}
	}
	also := func(k lim.EffectKind) func([]lim.Effect, *fsm.Outcome) []lim.Effect {
		return func(f []lim.Effect, out *fsm.Outcome) []lim.Effect {
			if out.Result == fsm.Accepted {
				f = append(f, lim.Effect{Kind: k})
			}
			return f
		}
	}
	in := func(m lim.Mode) func(world) bool { return func(w world) bool { return w.Mode() == m } }
	// replace makes the machine send one effect for another, or leave it out if by is empty.
	replace := func(k lim.EffectKind, by ...lim.Effect) stepFunc {
		return func(w world, ev lim.Event, dst []lim.Effect) (world, []lim.Effect, fsm.Outcome) {
			w, dst, out := step(w, ev, dst)
			if i := slices.IndexFunc(dst, func(f lim.Effect) bool { return f.Kind == k }); i >= 0 {
				dst = slices.Replace(dst, i, i+1, by...)
			}
			return w, dst, out
		}
	}
	// outsideHold makes HOLD treat an event as QUIESCENT would.
	outsideHold := func(k lim.EventKind) stepFunc {
		return func(w world, ev lim.Event, dst []lim.Effect) (world, []lim.Effect, fsm.Outcome) {
			if ev.Kind == k && w.Mode() == lim.Hold {
				w, _, _ = step(w, lim.Event{Kind: lim.HoldExit}, nil)
			}
			return step(w, ev, dst)
		}
	}
	c := lim.Config{SavedLimit: 1}
	tried := map[string]bool{}
	for _, broken := range []struct {
		rule   string // the start of its name
		step   stepFunc
		length int
	}{
		{"nothing starts or resumes on LPA during", swap(lim.SAAEnter, lim.Elapse, in(lim.Terminal)), 3},
		{"nothing starts or resumes on LPA while", after(lim.GRBAlert, also(lim.ResumeLPA1)), 3},
		{"Stop goes", after(lim.PowerOn, also(lim.StopLPA1)), 2},
		{"LIM's record", replace(lim.StopLPA1), 3},
		{"Stop saves", replace(lim.StopLPA1, lim.Effect{Kind: lim.StopLPA2}), 3},
		{"Stop saves", replace(lim.StopLPA2, lim.Effect{Kind: lim.StopLPA1}), 3},
		{"Resume restores", replace(lim.ResumeLPA1, lim.Effect{Kind: lim.ResumeLPA2}), 5},
		{"Resume restores", replace(lim.ResumeLPA2, lim.Effect{Kind: lim.ResumeLPA1}), 5},
		{"high voltage", swap(lim.SAAEnter, lim.Elapse, in(lim.Hold)), 3},
		{"safe mode and load shed end", swap(lim.SafeMode, lim.LoadShed, in(lim.Diagnostic)), 3},
		{"safe mode and load shed stop", replace(lim.StopLTC), 1},
		{"safe mode and load shed stop", replace(lim.AbortLDF), 3},
		{"time alone", swap(lim.Elapse, lim.Elapse, in(lim.Calibration)), 3},
		{"HOLD and TERMINAL", outsideHold(lim.PhysicsStart), 3},
		{"no task is started", outsideHold(lim.CalibrationStart), 3},
		{"a rejected", after(lim.HoldEnter, func(f []lim.Effect, out *fsm.Outcome) []lim.Effect { *out = fsm.Reject("no"); return f }), 2},
		{"a step that changes", after(lim.HoldExit, func([]lim.Effect, *fsm.Outcome) []lim.Effect { return nil }), 3},
		{"QUIESCENT can", swap(lim.BootRTOS, lim.Elapse, in(lim.Boot)), 1},
		{"the number of tasks", after(lim.HoldEnter, func(f []lim.Effect, out *fsm.Outcome) []lim.Effect { *out = fsm.Outcome{}; return f }), 3},
		{"a stopping LPA is", after(lim.PhysicsStop, also(lim.ResumeLPA1)), 3},
		{"a stopping LPA can", swap(lim.HoldEnter, lim.Elapse, in(lim.Physics)), 3},
	} {
		rule := plantest.Named(t, rules(c), broken.rule)
		tried[rule.Name] = true
		m := fsm.Model[world, lim.Event, lim.Effect]{
			Start: newBinding(c).Start(), Step: broken.step, Events: events, Reduce: reduce, Properties: []property{rule},
			MaxStates: 1500, // the breaches lie near the start
		}
		if rule.Reach != nil {
			// These need the whole graph, which is small without repoints.
			m.MaxStates, m.Events = 0, func(w world, dst []lim.Event) []lim.Event {
				return slices.DeleteFunc(events(w, dst), func(ev lim.Event) bool { return ev.Kind >= lim.LPACommand && ev.Kind <= lim.ARRAbort })
			}
		}
		if report, _ := m.Explore(); len(report.Findings[0].Trace) != broken.length {
			t.Errorf("%s: got %+v; want a trace of %d events", rule.Name, report, broken.length)
		}
	}
	if len(tried) != len(rules(c)) {
		t.Errorf("only %d of %d rules have a broken machine", len(tried), len(rules(c)))
	}
}

func TestLinesAreExact(t *testing.T) {
	b := newBinding(lim.Config{})
	var got []lim.Event
	b.Step = func(w world, ev lim.Event, dst []lim.Effect) (world, []lim.Effect, fsm.Outcome) {
		got = append(got, ev)
		return w, dst, fsm.Outcome{}
	}
	want := append(events(world{}, nil), elapse(time.Hour+time.Nanosecond))
	var text strings.Builder
	for _, ev := range want {
		text.WriteString(line(ev) + "\n")
	}
	if _, err := b.Run(strings.NewReader(text.String()), plan.Options{}); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v from\n%s", got, err, &text)
	}
}

func TestFalseClaims(t *testing.T) {
	b := newBinding(lim.Config{SavedLimit: 1})
	b.Models[0].Events = func(_ world, dst []lim.Event) []lim.Event {
		return append(dst, lim.Event{Kind: lim.MainFeedOn}, lim.Event{Kind: lim.HoldEnter})
	}
	b.Models[0].Properties = []fsm.Property[world, lim.Event, lim.Effect]{
		{Name: "never HOLD", State: func(w world) bool { return w.Mode() != lim.Hold }},
		{Name: "a known mode", Hazard: true, State: func(w world) bool { return w.Mode() <= lim.Boot }},
	}
	verdicts, err := b.Verify(nil)
	if err != nil {
		t.Fatal(err)
	}
	hold, known := verdicts[0].Findings[0], verdicts[0].Findings[1]
	if !hold.Broken || !strings.HasPrefix(strings.Join(hold.Trace, "\n"), "main-feed-on\nhold-enter\nexpect ") || known.Broken {
		t.Errorf("%+v", verdicts[0].Findings)
	}
}
