package cop1plan

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/cop1"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
)

var sound = machines{cop1.StepFOP, cop1.StepFARM}

func TestVerify(t *testing.T) {
	b := newBinding(sound)
	if testing.Short() {
		b.Models = b.Models[len(b.Models)-1:]
	} else { // the largest model takes seconds whole, so it gets one request less
		smaller := transfer
		smaller.requests--
		b.Models[0].Events = smaller.events
	}
	verdicts, err := b.Verify(nil)
	if err != nil || len(verdicts) != len(b.Models) {
		t.Fatal(err)
	}
	for _, v := range verdicts {
		for _, f := range v.Findings {
			if !f.OK() {
				t.Errorf("%s: %+v", v.Name, f)
			}
		}
	}
}

// TestWideWindow walks at random where exploring would not end. CLCWs are rare, so
// that the window fills.
func TestWideWindow(t *testing.T) {
	w := startOf(t, model{Setup: setup("window=127 limit=255 t1=1s restart_timer=true", 254)})
	choices := scope{frames: maxFrames - 1, fills: true, delays: true, more: resuming}
	rng, properties := rand.New(rand.NewPCG(1, 1)), slices.Concat(delivery(), answers(), progress())
	var (
		step   transition
		events []event
		widest int
	)
	for range 15_000 {
		events = choices.events(w, events[:0])
		ev := events[rng.IntN(len(events))]
		if rare := ev.act == drop || ev.act == delay || ev.act == fill || ev == elapse(time.Second); rare && rng.IntN(200) > 0 {
			continue
		}
		step.From, step.Event = w, ev
		step.To, step.Effects, step.Outcome = sound.step(w, ev, step.Effects[:0])
		w, widest = step.To, max(widest, step.To.FOP.Outstanding())
		for _, p := range properties {
			if plantest.Breaks(p, &step) || w.alert != cop1.NoAlert {
				t.Fatalf("%s in %v gives %v: %s", line(ev), step.From.Ends, step.Effects, p.Name)
			}
		}
	}
	if widest != 127 || w.confirmed < 2*256 {
		t.Errorf("%d frames were confirmed, and at most %d outstanding", w.confirmed, widest)
	}
}

type (
	fopStep  = fsm.Transition[cop1.FOP, cop1.Event, cop1.Effect]
	farmStep = fsm.Transition[cop1.FARM, cop1.Event, cop1.Effect]
)

// tamper returns step with each of its results passed through change.
func tamper[S comparable](step fsm.StepFunc[S, cop1.Event, cop1.Effect], change func(*fsm.Transition[S, cop1.Event, cop1.Effect])) fsm.StepFunc[S, cop1.Event, cop1.Effect] {
	t := new(fsm.Transition[S, cop1.Event, cop1.Effect])
	return func(s S, ev cop1.Event, dst []cop1.Effect) (S, []cop1.Effect, fsm.Outcome) {
		t.From, t.Event = s, ev
		t.To, t.Effects, t.Outcome = step(s, ev, t.Effects[:0])
		change(t)
		return t.To, append(dst, t.Effects...), t.Outcome
	}
}

func badFOP(change func(*fopStep)) machines { return machines{tamper(sound.fop, change), sound.farm} }

func badFARM(change func(*farmStep)) machines { return machines{sound.fop, tamper(sound.farm, change)} }

func omit(match func(cop1.Effect) bool) machines {
	return badFOP(func(t *fopStep) { t.Effects = slices.DeleteFunc(t.Effects, match) })
}

func ofKind(k cop1.EffectKind) func(cop1.Effect) bool {
	return func(f cop1.Effect) bool { return f.Kind == k }
}

// stallAtWrap compares V(S) with NN(R) + K in a byte, which overflows.
var stallAtWrap = badFOP(func(t *fopStep) {
	if s := t.From; t.Event.Kind == cop1.RequestAD && t.Outcome.Result == fsm.Accepted && s.VS() >= s.NNR()+s.Config().Window {
		t.To, t.Effects = s, nil
	}
})

var planted = []struct {
	name, model, property string
	machines
}{
	{"the window test overflows at the wrap", "circle", "when both ends are in step", stallAtWrap},
	{"and so the request is never confirmed", "circle", "while the FOP runs", stallAtWrap},
	{"N(R) is compared without the wrap", "circle", "when a CLCW reaches", badFOP(func(t *fopStep) {
		if t.Event.Kind == cop1.ReceiveCLCW && t.Event.CLCW.Report < t.From.NNR() {
			t.To, t.Effects, t.Outcome = cop1.StepFOP(t.From, cop1.Event{Kind: cop1.BadCLCW}, nil)
		}
	})},
	{"N(R) acknowledges its own frame", "recovery", "when the FOP confirms a frame, the FARM", badFOP(func(t *fopStep) {
		if ev := t.Event; ev.Kind == cop1.ReceiveCLCW && ev.CLCW.Report != t.From.VS() {
			ev.CLCW.Report++
			t.To, t.Effects, t.Outcome = cop1.StepFOP(t.From, ev, nil)
		}
	})},
	{"confirmations come newest first", "recovery", "when the FOP confirms a frame, the one", badFOP(func(t *fopStep) {
		if !slices.ContainsFunc(t.Effects, ofKind(cop1.Accept)) {
			slices.Reverse(t.Effects)
		}
	})},
	{"a frame is confirmed twice", "circle", "when the FOP answers", badFOP(func(t *fopStep) {
		if i := slices.IndexFunc(t.Effects, confirmsAD); i >= 0 {
			t.Effects = append(t.Effects, t.Effects[i])
		}
	})},
	{"the timer sends nothing again", "circle", "while the FOP runs", badFOP(func(t *fopStep) {
		if t.Event.Kind == cop1.Elapse {
			t.To, t.Effects = t.From, nil
		}
	})},
	{"a purge gives no negative confirmation", "recovery", "while an AD request is owed", omit(ofKind(cop1.Negative))},
	{"an alert forgets the Initiate directive", "recovery", "while the FOP is stopped", omit(func(f cop1.Effect) bool {
		return f.Kind == cop1.Negative && f.Request != cop1.RequestAD
	})},
	{"a suspended check is never answered", "lower-layer", "while the FOP is stopped", omit(ofKind(cop1.Superseded))},
	{"a BD request gets no answer", "lower-layer", "when a BD request", omit(func(f cop1.Effect) bool { return f.Request == cop1.RequestBD })},
	{"the FARM accepts a repeat", "circle", "when the FARM accepts", badFARM(func(t *farmStep) {
		if t.Outcome.Result == fsm.Ignored {
			t.Effects = append(t.Effects, cop1.Effect{Kind: cop1.Deliver, Frame: t.Event.Frame})
		}
	})},
	{"the FARM counts a frame that it has no room for", "transfer", "when the FOP confirms a frame, the FARM", badFARM(func(t *farmStep) {
		if ev := t.Event; ev.Full {
			ev.Full = false
			t.To, _, _ = cop1.StepFARM(t.From, ev, nil)
		}
	})},
	{"Unlock does nothing", "recovery", "from every other state", badFARM(func(t *farmStep) {
		if f := t.Event.Frame; f.Type == frame.BC && f.Control.Op == frame.Unlock {
			t.To = t.From
		}
	})},
}

func TestPlantedFaults(t *testing.T) {
	for _, c := range planted {
		b := newBinding(c.machines)
		m := b.Models[slices.IndexFunc(b.Models, func(m model) bool { return m.Name == c.model })]
		p := plantest.Named(t, m.Properties, c.property)
		start := startOf(t, m)
		search := fsm.Model[world, event, cop1.Effect]{
			Start: start, Step: b.Step, Events: m.Events, Reduce: m.Reduce, Properties: []property{p},
		}
		if p.Reach == nil {
			search.MaxStates = 1500 // what is broken by then is really broken
		} else if testing.Short() {
			continue
		}
		if report, err := search.Explore(); !report.Findings[0].Broken {
			t.Errorf("%s: not caught in %d states (%v)", c.name, report.States, err)
		}
	}
}

// startOf returns the state from which m is explored. No request is open in it,
// so the ends say all.
func startOf(t *testing.T, m model) world {
	machine := New()
	if r := plantest.Run(t, machine, strings.NewReader(strings.Join(m.Setup, "\n"))); r.Problems != nil {
		t.Fatal(r.Problems)
	}
	return world{Ends: machine.State()}
}
