package cop1_test

import (
	"fmt"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/cop1"
)

// A frame goes unacknowledged for T1, and is sent again.
func ExampleStepFOP() {
	taken := cop1.Event{Kind: cop1.Taken, Frame: cop1.Frame{Type: frame.AD}}
	s := cop1.NewFOP(cop1.FOPConfig{})
	for t := range fsm.Replay(cop1.StepFOP, s, []cop1.Event{
		{Kind: cop1.Initiate, Handle: 1},
		{Kind: cop1.RequestAD, Handle: 2},
		taken,
		{Kind: cop1.Elapse, Duration: s.Config().T1},
		taken,
		{Kind: cop1.ReceiveCLCW, CLCW: frame.CLCW{COP: 1, Report: 1}},
	}) {
		fmt.Println(t.Event, "=>", t.To, t.Effects)
	}
	// Output:
	// initiate #1 => active vs=0 nnr=0 [accept initiate #1 confirm initiate #1]
	// ad #2 => active vs=1 nnr=0 [accept ad #2 send AD 0 #2]
	// taken AD => active vs=1 nnr=0 []
	// elapse 10s => active vs=1 nnr=0 [abort send AD 0 #2]
	// taken AD => active vs=1 nnr=0 []
	// clcw 1 => active vs=1 nnr=1 [confirm ad #2]
}

// Frame 0 is lost, so the FARM drops frame 1 and asks for both.
func ExampleStepFARM() {
	for t := range fsm.Replay(cop1.StepFARM, cop1.NewFARM(cop1.FARMConfig{VR: 255}), []cop1.Event{
		{Kind: cop1.ReceiveFrame, Frame: cop1.Frame{Type: frame.AD, Sequence: 255, Handle: 7}},
		{Kind: cop1.ReceiveFrame, Frame: cop1.Frame{Type: frame.AD, Sequence: 1, Handle: 9}},
		{Kind: cop1.Poll},
	}) {
		fmt.Println(t.Event, "=>", t.Outcome, t.Effects)
	}
	// Output:
	// frame AD 255 #7 => accepted [deliver AD 255 #7]
	// frame AD 1 #9 => rejected: an earlier frame is missing []
	// poll => accepted [report 0 retransmit]
}
