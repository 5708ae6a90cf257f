package limplan

import (
	"slices"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/lim"
)

// limEvent reads an event from two bytes. Durations run from -0.25 s to about a minute.
func limEvent(kind, arg byte, h lim.Handle) lim.Event {
	return lim.Event{
		Kind:     lim.EventKind(kind & 31),
		Accepted: kind < 128,
		Handle:   h,
		Duration: (time.Duration(arg) - 1) * time.Second / 4,
	}
}

// FuzzLIMStep drives the machine with real durations and handles. It checks the
// verified properties at each step, that a wait can be cut anywhere, and that
// every saved command comes back once and in order.
func FuzzLIMStep(f *testing.F) {
	for config, kinds := range [][]lim.EventKind{
		{lim.PhysicsStart, lim.ToOStart, lim.PhysicsComplete, lim.LPACommand, lim.LPACommand, lim.SAAEnter, lim.PhysicsComplete, lim.SAAExit, lim.Elapse, lim.PhysicsComplete},
		{lim.PhysicsStart, lim.GRBAlert, lim.ARRResponse, lim.ARRResponse, lim.PhysicsComplete, lim.LPACommand, lim.LPACommand, lim.ARRAbort, lim.PhysicsStop, lim.PhysicsComplete},
		{lim.CalibrationStart, lim.LCICommand, lim.PhysicsStart, lim.HoldEnter, lim.HoldExit, lim.PhysicsComplete, lim.PowerOff, lim.CalibrationComplete, lim.PowerOn, lim.StatusRequest},
		{lim.DiagnosticStart, lim.LDFCommand, lim.ToOStart, lim.ToOStart, lim.DiagnosticAbort, lim.DiagnosticComplete, lim.ToOAbort, lim.LoadShed, lim.Elapse, lim.ToOAbort},
		{lim.PhysicsStart, lim.SAAEnter, lim.LoadShed, lim.SafeMode, lim.PhysicsStop, lim.Elapse, lim.GRBAlert, lim.BootRTOS, lim.MainFeedOn, lim.CalibrationAbort, 31},
		{lim.PhysicsStart, lim.ToOStart, lim.SAAEnter, lim.HoldEnter, lim.HoldExit, lim.LPACommand, lim.SAAExit, lim.PhysicsComplete, lim.PhysicsStop},
	} {
		seed := []byte{byte(lim.MainFeedOn), 0}
		for _, k := range kinds {
			seed = append(seed, byte(k), 41)
		}
		f.Add(byte(config), seed)
	}
	f.Fuzz(func(t *testing.T, config byte, data []byte) {
		b := newBinding(lim.Config{SavedLimit: int(config % 17), BootForgetsSAA: config >= 128})
		var events []lim.Event
		for i := 0; i+1 < len(data); i += 2 {
			events = append(events, limEvent(data[i], data[i+1], lim.Handle(i+1)))
		}
		saved := map[lim.Handle]lim.EventKind{}
		for step := range fsm.Replay(b.Step, b.Start(), events) {
			for _, p := range b.Models[0].Properties {
				if !p.Hazard && plantest.Breaks(p, step) {
					t.Fatalf("%+v breaks: %s", step, p.Name)
				}
			}
			limCheckWait(t, step.From.State, step.Event)
			limCheckHandles(t, saved, step)
		}
	})
}

func limCheckWait(t *testing.T, s lim.State, ev lim.Event) {
	if ev.Kind != lim.Elapse || ev.Duration < 0 {
		return
	}
	whole, all, _ := lim.Step(s, ev, nil)
	half, parts, _ := lim.Step(s, lim.Event{Duration: ev.Duration / 3}, nil)
	cut, parts, _ := lim.Step(half, lim.Event{Duration: ev.Duration - ev.Duration/3}, parts)
	if cut != whole || !slices.Equal(parts, all) {
		t.Fatalf("from %+v, %v at once gives %v, and in two parts %v", s, ev.Duration, all, parts)
	}
	if next, ok := s.Deadline(); ok && next <= 0 || (!ok || ev.Duration < next) && len(all) > 0 {
		t.Fatalf("from %+v, the deadline is %v, yet %v gives %v", s, next, ev.Duration, all)
	}
}

func limCheckHandles(t *testing.T, saved map[lim.Handle]lim.EventKind, step *fsm.Transition[world, lim.Event, lim.Effect]) {
	ev := step.Event
	saves := ev.Kind == lim.PhysicsStart || ev.Kind == lim.LPACommand || ev.Kind == lim.ToOStart || ev.Kind == lim.ARRResponse && ev.Accepted
	if saves && step.Outcome.Result < fsm.Ignored {
		saved[ev.Handle] = ev.Kind
	}
	forwards := map[lim.EventKind]lim.EffectKind{
		lim.PhysicsStart: lim.StartLPA, lim.LPACommand: lim.ForwardLPA, lim.ToOStart: lim.StartToO, lim.ARRResponse: lim.StartARR,
	}
	for _, f := range step.Effects {
		kind, ok := saved[f.Handle]
		delete(saved, f.Handle)
		switch {
		case !ok && f.Kind != lim.Discard && (f.Handle == 0 || f.Handle == ev.Handle && !saves):
		case !ok || f.Kind != lim.Discard && f.Kind != forwards[kind]:
			t.Fatalf("%v brings %v for command %d, saved: %v", ev.Kind, f.Kind, f.Handle, ok)
		case kind == lim.LPACommand:
			for h := range saved {
				if h < f.Handle && (saved[h] == lim.LPACommand || saved[h] == lim.PhysicsStart) {
					t.Fatalf("command %d overtakes %d", f.Handle, h)
				}
			}
		}
	}
	st, want := step.To.Status(), step.To.Saved()
	for _, holds := range []bool{st.Virtual == lim.VirtualReady, st.ToO == lim.RepointReady, st.ARR == lim.RepointReady} {
		if holds {
			want++
		}
	}
	if len(saved) != want {
		t.Fatalf("after %v LIM holds %d commands, and owes %v", ev.Kind, want, saved)
	}
}
