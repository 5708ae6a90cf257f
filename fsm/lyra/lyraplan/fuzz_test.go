package lyraplan

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/lyrawire"
)

func FuzzLyraPlan(f *testing.F) {
	plantest.Seeds(f, "lyra")
	b := commissionedBinding()
	freezeAfter(b, 200)
	f.Fuzz(func(t *testing.T, text []byte) { plantest.Check(t, b, text[:min(len(text), 600)]) })
}

// freezeAfter stops the manager's timers after so many steps of a run. The
// calibration cycles never end, so otherwise each wait costs all that it may.
func freezeAfter(b *binding, steps int) {
	var left int
	start, step := b.Start, b.Step
	b.Start = func() world { left = steps; return start() }
	b.Deadline = func(w world) (time.Duration, bool) {
		next, timing := w.Deadline()
		return next, timing && left > 0
	}
	b.Step = func(w world, ev lyra.Event, dst []lyra.Effect) (world, []lyra.Effect, fsm.Outcome) {
		if left <= 0 && ev.Kind == lyra.Elapse {
			return w, dst, fsm.Outcome{}
		}
		left--
		return step(w, ev, dst)
	}
}

var lyraCommands = slices.Collect(lyrawire.Commands)

// lyraEvent makes an event of any kind from two bytes, mostly a valid one.
func lyraEvent(kind lyra.EventKind, x, y byte) lyra.Event {
	d := []time.Duration{0, 10 * time.Millisecond, time.Second, 10 * time.Second, 200 * time.Second, 11 * time.Minute, -1}[y%7]
	ev := lyra.Event{
		Kind: kind, Task: lyra.Enter + lyra.EventKind(y>>3%5), Mode: lyra.Mode(x % 14), Command: lyraCommands[int(x)%len(lyraCommands)],
		Line: lyra.Line(x & 1), On: y&1 != 0, Warning: lyra.Warning(x % 6), Channel: lyrawire.Channel(x % 25), Subject: lyra.Subject(x % 4),
		Status: lyrawire.Status(x)<<8 | lyrawire.Status(y), FIFO: 1 + x&1, Percent: 97 + y%4, Duration: d, Free: int64(x) << 10, Value: float64(int8(y)),
		Limit: lyrawire.Limit{High: float64(y), Reaction: lyrawire.Reaction(y % 4)}, Slot: lyra.Slot{At: d, ID: uint16(x % 20), Absolute: x > 200},
	}
	if y > 127 {
		ev.Params = lyra.Params{Units: lyra.Units(1 << (y % 3)), VFCs: lyra.Units(1 + y&1), Covers: lyra.Units(y >> 1 & 7), UVLEDs: lyra.Units(y >> 4 & 7),
			Integration: lyrawire.Integration(y % 10), Heater: lyrawire.HeaterCD, Duration: d, Calibration: d}
	}
	return ev
}

// FuzzLyraMachine holds the verified properties against any events at all, and
// checks that two waits lead where their sum does, and a skip where a wait does.
func FuzzLyraMachine(f *testing.F) {
	rng := rand.NewChaCha8([32]byte{})
	for i := range 12 {
		b := make([]byte, 240)
		rng.Read(b)
		f.Add(i > 1, append([]byte{byte(lyra.Enter), byte(lyra.StandBy), 0, 255, 0, 0, byte(lyra.Enter), byte(lyra.Nominal) + byte(i%4), 0, 255, 0, 0}, b...))
	}
	f.Fuzz(func(t *testing.T, commissioned bool, script []byte) {
		b := newBinding(lyra.Config{Commissioned: commissioned})
		model, claims, w := b.Models[0], rules(), b.Start()
		step := func(ev lyra.Event) {
			tr := fsm.Transition[world, lyra.Event, lyra.Effect]{From: w, Event: ev}
			tr.To, tr.Effects, tr.Outcome = b.Step(w, ev, nil)
			for _, p := range claims {
				if plantest.Breaks(p, &tr) {
					t.Fatalf("%+v in %v breaks %q: %+v", ev, w.Mode(), p.Name, tr.Effects)
				}
			}
			if next, timing := tr.To.Deadline(); timing && next <= 0 || !timing && tr.To.Activity() != lyra.Idle {
				t.Fatalf("%+v leaves the manager stuck", ev)
			}
			w = tr.To
		}
		// healthy lets the hardware see the present activity through.
		healthy := func() {
			for n := 0; w.Activity() != lyra.Idle && n < 400; n++ {
				for _, ev := range model.Events(w, nil) {
					if ev.Kind == lyra.StatusReport || ev.Kind == lyra.LineReport {
						step(ev)
					}
				}
				next, _ := w.Deadline()
				step(lyra.Event{Duration: next})
			}
		}
		for ev := range slices.Chunk(script[:min(len(script), 600)/3*3], 3) {
			if ev[0] > 160 {
				healthy()
				continue
			}
			ev := lyraEvent(lyra.EventKind(ev[0])%(lyra.SetHKCalibration+2), ev[1], ev[2])
			if ev.Kind != lyra.Elapse || ev.Duration <= 0 {
				step(ev)
				continue
			}
			whole, _, _ := lyra.Step(w.State, ev, nil)
			// One deadline at a time, since the properties judge a step by how it ends.
			for left := ev.Duration; left > 0; {
				part := left
				if next, ok := w.Deadline(); ok {
					part = min(left, next)
				}
				step(lyra.Event{Duration: part})
				left -= part
			}
			if skipped, used, sent := w.Skip(ev.Duration); used > 0 {
				if stepped, effects, _ := lyra.Step(w.State, lyra.Event{Duration: used}, nil); stepped != skipped || int64(len(effects)) != sent {
					t.Fatalf("a skip of %v differs from the wait", used)
				}
			}
			if w.State != whole {
				t.Fatalf("a wait of %v differs from its parts", ev.Duration)
			}
		}
	})
}
