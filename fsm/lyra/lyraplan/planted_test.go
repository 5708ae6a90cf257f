package lyraplan

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/lyrawire"
)

// misreading returns a manager that takes each event as change leaves it.
func misreading(change func(*lyra.Event)) manager {
	return func(s lyra.State, ev lyra.Event, dst []lyra.Effect) (lyra.State, []lyra.Effect, fsm.Outcome) {
		change(&ev)
		return lyra.Step(s, ev, dst)
	}
}

// omitting returns a manager that leaves out the effects for which drop, given
// the kind of the effect before, is true.
func omitting(drop func(before, k lyra.EffectKind) bool) manager {
	return func(s lyra.State, ev lyra.Event, dst []lyra.Effect) (lyra.State, []lyra.Effect, fsm.Outcome) {
		s, effects, out := lyra.Step(s, ev, nil)
		before := lyra.Check
		for _, f := range effects {
			if !drop(before, f.Kind) {
				dst = append(dst, f)
			}
			before = f.Kind
		}
		return s, dst, out
	}
}

// shortcut goes from night to an acquisition in one step.
func shortcut(s lyra.State, ev lyra.Event, dst []lyra.Effect) (lyra.State, []lyra.Effect, fsm.Outcome) {
	if s.Mode() == lyra.Night && ev.Kind == lyra.Enter && ev.Mode.Acquisition() {
		s, _, _ = lyra.Step(s, lyra.Event{Kind: lyra.SetStatusTable}, nil) // so that stand-by needs no answers
		s, _, _ = lyra.Step(s, enter(lyra.StandBy), nil)
		s, _, _ = lyra.Step(s, elapse(time.Second), nil)
		s, _, _ = lyra.Step(s, lyra.Event{Kind: lyra.SetStatusTable, Status: ^lyrawire.Status(0)}, nil)
	}
	return lyra.Step(s, ev, dst)
}

func TestVerifyCatchesPlantedFaults(t *testing.T) {
	if testing.Short() {
		t.Skip("explores many states")
	}
	for _, tt := range []struct {
		fault, model, property string
		step                   manager
	}{
		{"no limit reaction", "commands", "with the power on, a reading", misreading(func(ev *lyra.Event) {
			if *ev == overVoltage {
				ev.Value = 9.5
			}
		})},
		{"no night on a full store", "orbit", "once the store fills", misreading(func(ev *lyra.Event) { ev.Percent = 0 })},
		{"no nightly reload", "failures", "the entry into night", omitting(func(_, k lyra.EffectKind) bool { return k == lyra.Reload })},
		{"no resend", "failures", "unless survival interrupts, a command that is refused once",
			omitting(func(before, k lyra.EffectKind) bool { return before == lyra.WrongStatus && k == lyra.Send })},
		{"night straight to acquisition", "commands", "night is left only", shortcut},
	} {
		b := commissionedBinding()
		b.Step = tt.step.step
		b.Models = slices.DeleteFunc(b.Models, func(m model) bool { return m.Name != tt.model })
		m := &b.Models[0]
		m.Properties = slices.DeleteFunc(m.Properties, func(p property) bool { return !strings.HasPrefix(p.Name, tt.property) })
		// One way into the fault is enough, and leaving survival out saves most of the states.
		events := m.Events
		m.Events = func(w world, dst []lyra.Event) []lyra.Event {
			return slices.DeleteFunc(events(w, dst), func(ev lyra.Event) bool { return ev == enter(lyra.Survival) || ev.Kind == lyra.Atomic })
		}
		verdicts, err := b.Verify(nil)
		if err != nil || len(verdicts[0].Findings) != 1 || !verdicts[0].Findings[0].Broken {
			t.Errorf("%s: %+v, %v", tt.fault, verdicts, err)
		}
	}
}
