package lim

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/internal/testkit"
)

// usual returns an event with parameters that are in order.
func usual(k EventKind) Event { return Event{Kind: k, Accepted: true, Duration: time.Minute} }

func stateAfter(kinds ...EventKind) (s State) {
	for _, k := range kinds {
		s, _, _ = Step(s, usual(k), nil)
	}
	return s
}

// typical returns a plain state in each mode, and last one in the wait of a load shed.
func typical() []State {
	return []State{
		Terminal:    {},
		Quiescent:   stateAfter(MainFeedOn),
		Calibration: stateAfter(MainFeedOn, CalibrationStart),
		Diagnostic:  stateAfter(MainFeedOn, DiagnosticStart),
		Physics:     stateAfter(MainFeedOn, PhysicsStart),
		ToO:         stateAfter(MainFeedOn, PhysicsStart, ToOStart, PhysicsComplete),
		ARR:         stateAfter(MainFeedOn, PhysicsStart, ARRResponse, PhysicsComplete),
		Hold:        stateAfter(MainFeedOn, HoldEnter),
		Boot:        stateAfter(SafeMode, Elapse),
		Boot + 1:    stateAfter(MainFeedOn, PhysicsStart, LoadShed),
	}
}

// outcomes is worked out from chapters 1 and 2 of the design. A cell has the
// first letter of the result, and the new mode if it changes.
const outcomes = `
                      terminal quiescent calibration diagnostic physics too   arr   hold  boot  shedding
elapse                a        a         a           a          a       a     a     a     a     a:ter
boot                  r        r         r           r          r       r     r     r     a:ter r
main-feed-on          a:qui    r         r           r          r       r     r     r     r     r
power-on              r        a         r           r          r       r     r     r     r     r
power-off             r        a         r           r          r       r     r     r     r     r
hold-enter            r        a:hol     w:hol       w:hol      w:hol   w:hol w:hol r     r     r
hold-exit             r        r         r           r          r       r     r     a:qui r     r
load-shed             a        a         a           a          a       a     a     a     r     r
safe-mode             a        a         a           a          a       a     a     a     r     a
saa-enter             a        a         a           a          a       a     a     a     a     a
saa-exit              a        a         a           a          a       a     a     a     a     a
calibration-start     r        a:cal     a           r          r       r     r     r     r     r
calibration-abort     w        w         a           w          w       w     w     w     r     r
calibration-complete  w        w         a:qui       w          w       w     w     w     i     w
lci-command           r        r         a           r          r       r     r     r     r     r
diagnostic-start      r        a:dia     r           a          r       r     r     r     r     r
diagnostic-abort      w        w         w           a          w       w     w     w     r     r
diagnostic-complete   w        w         w           a:qui      w       w     w     w     i     w
ldf-command           r        r         r           a          r       r     r     r     r     r
physics-start         r        a:phy     a           a          r       r     r     r     r     r
physics-stop          r        r         r           r          a       a     a     r     r     r
physics-complete      w        w         w           w          w:qui   w:phy w:phy w     i     a
lpa-command           r        r         r           r          a       a     a     r     r     r
too-start             r        a:too     a           a          a       r     a     r     r     r
too-abort             w        w         w           w          w       a     w     w     r     r
arr-response          i        i         i           i          a       i     i     i     i     i
arr-abort             w        w         w           w          w       w     a     w     r     r
grb-alert             i        i         i           i          a       a     a     i     i     i
status-request        a        a         a           a          a       a     a     a     r     a
`

func TestEveryModeAndEvent(t *testing.T) {
	rows, states := strings.Split(strings.TrimSpace(outcomes), "\n"), typical()
	columns, rows := strings.Fields(rows[0]), rows[1:]
	if len(rows) != len(eventNames) || len(columns) != len(modeNames)+1 {
		t.Fatal("the table lacks an event or a mode")
	}
	for i, name := range modeNames {
		if got := states[i].Mode().String(); got != name || columns[i] != name {
			t.Fatalf("column %s has a state in %s", columns[i], got)
		}
	}
	for k, row := range rows {
		ev, cells := usual(EventKind(k)), strings.Fields(row)
		if cells[0] != ev.Kind.String() {
			t.Fatalf("row %s is for %v", cells[0], ev.Kind)
		}
		for i, s := range states {
			next, effects, out := Step(s, ev, nil)
			got := out.Result.String()[:1]
			if next.mode != s.mode {
				got += ":" + next.mode.String()[:3]
			}
			if got != cells[i+1] || (out.Reason == "") != (out.Result == fsm.Accepted) {
				t.Errorf("%v in %s: got %s (%v), want %s", ev.Kind, columns[i], got, out, cells[i+1])
			}
			if out.Result >= fsm.Ignored && (next != s || len(effects) > 0) {
				t.Errorf("%v in %s is %v, but does something", ev.Kind, columns[i], out)
			}
		}
	}
}

// TestEffects checks all that the last of some events sends, telemetry included.
func TestEffects(t *testing.T) {
	for _, c := range []struct{ events, result, effects string }{
		{"physics-start load-shed", "accepted", "lpa:stop1 ltc:stop alert/shed-begin/physics"},
		{"physics-start load-shed elapse", "accepted", "pig:shed report/mode-change/terminal alert/shed-end/terminal"},
		{"diagnostic-start physics-start safe-mode", "accepted", "ldf:abort discard ltc:stop alert/safe-begin/diagnostic"},
		{"safe-mode elapse", "accepted", "pig:safe report/mode-change/boot alert/safe-end/boot reboot"},
		{"physics-start saa-enter load-shed elapse", "accepted", "pig:enter-saa pig:shed report/mode-change/terminal alert/shed-end/terminal"},
		{"load-shed elapse saa-enter main-feed-on", "accepted", "pig:main-feed pig:enter-saa report/mode-change/quiescent"},
		{"physics-start physics-stop physics-start physics-complete", "accepted", "report/mode-change/quiescent lpa:start report/mode-change/physics"},
		{"physics-start saa-enter physics-complete saa-exit", "accepted", "pig:exit-saa lpa:resume1"},
		{"too-start saa-enter physics-complete saa-exit", "accepted", "pig:exit-saa lpa:resume2"},
		{"saa-enter too-start calibration-start saa-exit", "accepted", "pig:exit-saa lci:abort"},
		{"calibration-start too-start too-start", "warned", "discard"},
		{"calibration-start calibration-abort calibration-start", "rejected", ""},
		{"calibration-start calibration-abort lci-command", "rejected", ""},
		{"calibration-start hold-enter calibration-complete", "warned", ""},
		{"calibration-start hold-enter hold-exit power-off", "warned", "pig:power-off"},
		{"calibration-start hold-enter hold-exit physics-start", "warned", "lpa:start report/mode-change/physics"},
		{"physics-start hold-enter physics-stop", "accepted", "lpa:stop1"},
		{"physics-start hold-enter hold-exit physics-stop physics-complete", "warned", ""},
		{"physics-start arr-response arr-response", "warned", "discard"},
		{"physics-start too-start arr-response", "ignored", ""},
		{"status-request", "accepted", "report/request/quiescent"},
	} {
		var (
			s       = stateAfter(MainFeedOn)
			effects []Effect
			out     fsm.Outcome
			got     []string
		)
		for name := range strings.FieldsSeq(c.events) {
			s, effects, out = Step(s, usual(EventKind(slices.Index(eventNames[:], name))), nil)
		}
		for _, f := range effects {
			name := f.Kind.String()
			if f.Kind == Report || f.Kind == Alert {
				name += "/" + f.Status.Action.String() + "/" + f.Status.Mode.String()
				if f.Status.Result != out.Result {
					t.Errorf("%s: %s carries the result %v", c.events, name, f.Status.Result)
				}
			}
			got = append(got, name)
		}
		if out.Result.String() != c.result || strings.Join(got, " ") != c.effects {
			t.Errorf("%s: got %v %q, want %s %q", c.events, out, got, c.result, c.effects)
		}
	}
}

func TestStatus(t *testing.T) {
	s := stateAfter(MainFeedOn, PhysicsStart, ToOStart, SAAEnter)
	s, _, _ = Step(s, Event{Duration: time.Second}, nil)
	want := Status{Mode: Physics, Virtual: VirtualStarted, SAA: true, LPA: Stopping, ToO: RepointReady, RepointLeft: 59 * time.Second}
	if _, effects, _ := Step(s, Event{Kind: StatusRequest}, nil); s.Status() != want || effects[0].Status != want {
		t.Errorf("got %+v and %+v, want %+v", s.Status(), effects, want)
	}
	if got := want.Virtual.String() + want.LPA.String() + want.ToO.String(); got != "startedstoppingready" {
		t.Error(got)
	}
	if end, left := stateAfter(SafeMode).Shutdown(); end != Boot || left != Grace {
		t.Errorf("safe mode ends in %v after %v", end, left)
	}
}

func TestOddEvents(t *testing.T) {
	s := typical()[Physics]
	for ev, want := range map[Event]fsm.Result{
		{}:                                  fsm.Accepted,
		{Duration: math.MaxInt64}:           fsm.Accepted,
		{Kind: ARRResponse}:                 fsm.Accepted,
		{Duration: -1}:                      fsm.Rejected,
		{Kind: 200}:                         fsm.Rejected,
		{Kind: ToOStart}:                    fsm.Rejected,
		{Kind: ARRResponse, Accepted: true}: fsm.Rejected,
	} {
		if next, effects, out := Step(s, ev, nil); next != s || len(effects) > 0 || out.Result != want {
			t.Errorf("%+v: got %v, %v", ev, effects, out)
		}
	}
}

func TestBootWhileRunning(t *testing.T) {
	for _, s := range typical() {
		if _, _, out := Step(s, Event{Kind: BootRTOS}, nil); s.mode != Boot && out != fsm.Reject("LIM is already running") {
			t.Errorf("in %v: %v", s.mode, out)
		}
	}
}

func TestSavedLimit(t *testing.T) {
	for setting, want := range map[int]int{0: MaxSaved, 1: 1, MaxSaved: MaxSaved, -1: MaxSaved, MaxSaved + 1: MaxSaved} {
		c := Config{SavedLimit: setting}
		if err := c.Check(); errors.Is(err, tmtc.ErrConfig) != (setting < 0 || setting > MaxSaved) {
			t.Errorf("limit %d: Check gives %v", setting, err)
		}
		s := New(c)
		for _, k := range []EventKind{MainFeedOn, CalibrationStart, PhysicsStart} {
			s, _, _ = Step(s, Event{Kind: k}, nil)
		}
		for i := range MaxSaved + 2 {
			var out fsm.Outcome
			if s, _, out = Step(s, Event{Kind: LPACommand, Handle: Handle(i + 1)}, nil); (out.Result == fsm.Accepted) != (i < want) {
				t.Errorf("limit %d: command %d is %v", setting, i, out)
			}
		}
		_, effects, _ := Step(s, Event{Kind: CalibrationComplete}, nil)
		effects = slices.DeleteFunc(effects, func(f Effect) bool { return f.Kind != ForwardLPA })
		if s.Saved() != want || len(effects) != want || !slices.IsSortedFunc(effects, func(a, b Effect) int { return int(a.Handle) - int(b.Handle) }) {
			t.Errorf("limit %d: %d saved, and forwarded as %v", setting, s.Saved(), effects)
		}
	}
	if New(Config{}) != (State{}) {
		t.Error("the zero State is not the first state")
	}
}

func TestTransitAcrossReboot(t *testing.T) {
	for _, forgets := range []bool{false, true} {
		s := New(Config{BootForgetsSAA: forgets})
		for _, k := range []EventKind{SAAEnter, SafeMode, Elapse} {
			s, _, _ = Step(s, usual(k), nil)
		}
		if _, _, out := Step(s, usual(SAAExit), nil); s.saa == forgets || (out.Result == fsm.Rejected) != forgets {
			t.Errorf("forgets %v: transit %v, and a notice is %v", forgets, s.saa, out)
		}
	}
}

func TestReduce(t *testing.T) {
	reduced := func(length time.Duration, h Handle) State {
		s, _, _ := Step(State{mode: Calibration, lci: Running}, Event{Kind: ToOStart, Duration: length, Handle: h}, nil)
		return s.Reduce()
	}
	short, tie, long := reduced(1, 1), reduced(Grace, 1), reduced(time.Hour, 1)
	if short != reduced(Grace-1, 2) || long != reduced(Grace+1, 2) || short == tie || tie == long || short == long {
		t.Error("timers are not reduced to their order against Grace")
	}
}

func TestStepAllocatesNothing(t *testing.T) {
	states, dst := typical(), make([]Effect, 0, 32)
	testkit.NoAlloc(t, func() {
		for _, s := range states {
			for k := range StatusRequest + 2 {
				next, _, _ := Step(s, usual(k), dst)
				next.Reduce()
				next.Deadline()
				next.Status()
			}
		}
	})
}

func BenchmarkStep(b *testing.B) {
	orbit := []EventKind{PhysicsStart, LPACommand, ToOStart, PhysicsComplete, SAAEnter, PhysicsComplete, Elapse, SAAExit, PhysicsStop, PhysicsComplete}
	s, dst := stateAfter(MainFeedOn), make([]Effect, 0, 32)
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		s, _, _ = Step(s, usual(orbit[i%len(orbit)]), dst)
	}
}
