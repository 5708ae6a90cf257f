package cop1

import (
	"errors"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/internal/testkit"
)

var (
	takenAD  = Event{Kind: Taken}
	t1Passes = Event{Duration: 10 * time.Second}
)

func ad(h Handle) Event { return Event{Kind: RequestAD, Handle: h} }

func clcw(w frame.CLCW) Event {
	w.COP = 1
	return Event{Kind: ReceiveCLCW, CLCW: w}
}

func TestFOP(t *testing.T) {
	start := Event{Kind: Initiate}
	// The FARM has no room, the timer stops, and then one of two frames gets through.
	stall := []Event{start, ad(1), takenAD, ad(2), takenAD, clcw(frame.CLCW{Retransmit: true, Wait: true}), t1Passes, clcw(frame.CLCW{Report: 1}), t1Passes}
	for name, c := range map[string]struct {
		config FOPConfig
		events []Event
		want   string // of the last step
	}{
		"the table's stall": {FOPConfig{Window: 2}, stall, "active vs=2 nnr=1 [] accepted"},
		"RestartTimer":      {FOPConfig{Window: 2, RestartTimer: true}, stall, "active vs=2 nnr=1 [abort send AD 1 #2] accepted"},
		"frames given up leave the window": {
			FOPConfig{}, []Event{start, ad(1), takenAD, {Kind: Terminate}, start, ad(2)},
			"active vs=2 nnr=1 [accept ad #2 send AD 1 #2] accepted",
		},
		"a suspended check is answered": {
			FOPConfig{Timeout: TimeoutSuspend}, []Event{{Kind: InitiateCheck, Handle: 5}, t1Passes, start},
			"active vs=0 nnr=0 [accept initiate #0 superseded initiate-check #5 confirm initiate #0] accepted",
		},
		"another channel": {
			FOPConfig{VCID: 3}, []Event{start, clcw(frame.CLCW{Lockout: true})},
			"active vs=0 nnr=0 [] ignored: the CLCW is for another channel",
		},
		"a bad CLCW":      {FOPConfig{VCID: 3}, []Event{start, {Kind: BadCLCW}}, "initial vs=0 nnr=0 [alert clcw] warned: the CLCW is invalid"},
		"another COP":     {FOPConfig{}, []Event{start, {Kind: ReceiveCLCW}}, "initial vs=0 nnr=0 [alert clcw] warned: the CLCW is invalid"},
		"time going back": {FOPConfig{}, []Event{{Duration: -1}}, "initial vs=0 nnr=0 [] rejected: time cannot go back"},
		"no such type": {
			FOPConfig{}, []Event{{Kind: Taken, Frame: Frame{Type: 9}}}, "initial vs=0 nnr=0 [] rejected: there is no such type of frame",
		},
		"bad settings": {FOPConfig{T1: -1}, []Event{start}, "initial vs=0 nnr=0 [reject initiate #0] rejected: the settings are impossible"},
	} {
		var got string
		for step := range fsm.Replay(StepFOP, NewFOP(c.config), c.events) {
			got = fmt.Sprint(step.To, " ", step.Effects, " ", step.Outcome)
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

// fullest returns a FOP with 255 frames outstanding across the wrap, and one waiting.
func fullest() FOP {
	s := NewFOP(FOPConfig{Window: 255, Limit: 255})
	events := []Event{{Kind: SetVS, Value: 200}, {Kind: Initiate}}
	for h := range Handle(256) {
		events = append(events, ad(h), takenAD)
	}
	for _, ev := range events {
		s, _, _ = StepFOP(s, ev, nil)
	}
	return s
}

func TestLargestWindow(t *testing.T) {
	s := fullest()
	if s.Outstanding() != 255 || !s.Waiting() {
		t.Fatal(s)
	}
	_, effects, _ := StepFOP(s, clcw(frame.CLCW{Report: s.VS()}), nil)
	for h := range Handle(255) {
		if want := (Effect{Kind: Confirm, Request: RequestAD, Handle: h}); effects[h] != want {
			t.Fatalf("got %v, want %v", effects[h], want)
		}
	}
	if got := fmt.Sprint(effects[255:]); got != "[accept ad #255 send AD 199 #255]" {
		t.Error(got)
	}
	if _, effects, _ = StepFOP(s, Event{Duration: math.MaxInt64}, nil); len(effects) != MaxEffects {
		t.Errorf("the longest step has %d effects", len(effects))
	}
}

func TestFARMWindows(t *testing.T) {
	for _, c := range []struct {
		config             FARMConfig
		positive, negative int
	}{
		{FARMConfig{}, 127, 127},
		{FARMConfig{Window: 2, VR: 255}, 1, 1},
		{FARMConfig{Positive: 256, VR: 7}, 256, 0},
		{FARMConfig{Positive: 1, Negative: 255}, 1, 255},
		{FARMConfig{Positive: 5, VR: 253}, 5, 0},
	} {
		for k := range 256 {
			s, effects, _ := StepFARM(NewFARM(c.config), Event{Kind: ReceiveFrame, Frame: Frame{Sequence: c.config.VR + uint8(k)}}, nil)
			w := s.CLCW()
			if (len(effects) == 1) != (k == 0) || w.Retransmit != (k > 0 && k < c.positive) || w.Lockout != (k >= c.positive && k < 256-c.negative) {
				t.Errorf("%+v, %d ahead: %+v, %v", c.config, k, w, effects)
			}
		}
	}
}

func TestFARMStartsInAnyMode(t *testing.T) {
	for mode := range Lockout + 1 {
		s, effects, _ := StepFARM(NewFARM(FARMConfig{Start: mode}), Event{Kind: ReceiveFrame}, nil)
		if s.Mode() != mode || (len(effects) == 1) != (mode == Open) {
			t.Errorf("%v: %v, %v", mode, s, effects)
		}
	}
}

func TestInvalidFrames(t *testing.T) {
	for _, f := range []Frame{FrameOf(frame.TCFrame{}, 0), {Type: frame.BC, Control: frame.Control{Op: 1}}} {
		if s, effects, out := StepFARM(FARM{}, Event{Kind: ReceiveFrame, Frame: f}, nil); s != (FARM{}) || effects != nil || out.Result != fsm.Rejected {
			t.Errorf("%v: %v, %v, %v", f, s, effects, out)
		}
	}
}

var badFARMs = []FARMConfig{{VCID: 64}, {Start: 3}, {Window: 3}, {Window: 2, Positive: 1}, {Negative: 1}, {Positive: 256, Negative: 1}}

func TestCheck(t *testing.T) {
	for _, c := range badFARMs {
		if _, _, out := StepFARM(NewFARM(c), Event{Kind: ReceiveFrame}, nil); !errors.Is(c.Check(), tmtc.ErrConfig) || out.Result != fsm.Rejected {
			t.Errorf("%+v: %v, %v", c, c.Check(), out)
		}
	}
	for _, c := range []FOPConfig{{VCID: 64}, {Timeout: 2}, {T1: -1}} {
		if !errors.Is(c.Check(), tmtc.ErrConfig) {
			t.Errorf("%+v passes", c)
		}
	}
}

func TestEventStrings(t *testing.T) {
	for want, ev := range map[string]Event{
		"set-window 5 #2":                {Kind: SetWindow, Value: 5, Handle: 2},
		"set-t1 1s #0":                   {Kind: SetT1, Duration: time.Second},
		"set-timeout-type suspend #0":    {Kind: SetTimeoutType, Timeout: TimeoutSuspend},
		"clcw 9 lockout wait retransmit": clcw(frame.CLCW{Report: 9, Lockout: true, Wait: true, Retransmit: true}),
		"frame BD #3 full":               {Kind: ReceiveFrame, Frame: Frame{Type: frame.BD, Handle: 3}, Full: true},
		"frame BC unlock":                {Kind: ReceiveFrame, Frame: Frame{Type: frame.BC}},
		"event(99)":                      {Kind: 99},
	} {
		if ev.String() != want {
			t.Errorf("got %q, want %q", ev, want)
		}
	}
}

func TestNoAlloc(t *testing.T) {
	events, full, dst := script(4, 3000), fullest(), make([]Effect, 0, MaxEffects)
	testkit.NoAlloc(t, func() {
		var (
			s FOP
			r FARM
		)
		for b := events; len(b) > 0; b = b[3:] {
			ev := eventFrom(b, s, 1)
			ev.Frame.Sequence, ev.Full = r.VR()+b[1]%3, b[2] > 200
			s, _, _ = StepFOP(s, ev, dst)
			r, _, _ = StepFARM(r, ev, dst)
		}
		StepFOP(full, Event{Duration: math.MaxInt64}, dst)
		for _, c := range badFARMs {
			StepFARM(NewFARM(c), Event{Kind: ReceiveFrame, Frame: FrameOf(frame.TCFrame{}, 0)}, dst)
		}
	})
}

// BenchmarkCommand takes one command from its request to its confirmation: three
// steps of the FOP and one of the FARM.
func BenchmarkCommand(b *testing.B) {
	s, dst, _ := StepFOP(FOP{}, Event{Kind: Initiate}, nil)
	var r FARM
	b.ReportAllocs()
	for b.Loop() {
		s, dst, _ = StepFOP(s, ad(1), dst[:0])
		r, dst, _ = StepFARM(r, Event{Kind: ReceiveFrame, Frame: dst[1].Frame}, dst[:0])
		s, dst, _ = StepFOP(s, takenAD, dst[:0])
		s, dst, _ = StepFOP(s, Event{Kind: ReceiveCLCW, CLCW: r.CLCW()}, dst[:0])
	}
	if len(dst) != 1 || dst[0].Kind != Confirm {
		b.Fatal(dst)
	}
}
