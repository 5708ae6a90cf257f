package lim_test

import (
	"fmt"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lim"
)

// A transit suspends a physics run, and the high voltage goes 5 s later.
func ExampleStep() {
	s := lim.New(lim.Config{})
	var effects []lim.Effect
	give := func(ev lim.Event) {
		var out fsm.Outcome
		s, effects, out = lim.Step(s, ev, effects[:0])
		fmt.Print(ev.Kind, " ", out)
		for _, f := range effects {
			fmt.Print(", ", f.Kind)
		}
		fmt.Println()
	}
	give(lim.Event{Kind: lim.MainFeedOn})
	give(lim.Event{Kind: lim.PhysicsStart})
	give(lim.Event{Kind: lim.SAAEnter})
	if d, ok := s.Deadline(); ok {
		give(lim.Event{Kind: lim.Elapse, Duration: d})
	}
	give(lim.Event{Kind: lim.CalibrationStart})
	// Output:
	// main-feed-on accepted, pig:main-feed, report
	// physics-start accepted, lpa:start, report
	// saa-enter accepted, lpa:stop1
	// elapse accepted, pig:enter-saa
	// calibration-start rejected: another activity has the instrument
}

// Commands that arrive during a target of opportunity are saved. Their handles
// come back in order when the physics run can have them.
func ExampleHandle() {
	commands := []string{1: "too", 2: "start run 7", 3: "set filter", 4: "set prescale"}
	for t := range fsm.Replay(lim.Step, lim.State{}, []lim.Event{
		{Kind: lim.MainFeedOn},
		{Kind: lim.ToOStart, Duration: time.Minute, Handle: 1},
		{Kind: lim.PhysicsStart, Handle: 2},
		{Kind: lim.LPACommand, Handle: 3},
		{Kind: lim.LPACommand, Handle: 4},
		{Kind: lim.Elapse, Duration: time.Minute},
		{Kind: lim.PhysicsComplete},
	}) {
		for _, f := range t.Effects {
			if f.Handle != 0 {
				fmt.Printf("on %v, send %q\n", t.Event.Kind, commands[f.Handle])
			}
		}
	}
	// Output:
	// on too-start, send "too"
	// on physics-complete, send "start run 7"
	// on physics-complete, send "set filter"
	// on physics-complete, send "set prescale"
}
