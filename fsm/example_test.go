package fsm_test

import (
	"fmt"

	"github.com/tmtc/tmtc/fsm"
)

// An airlock has two doors that must never be open together.
type airlock struct{ inner, outer bool }

// stepAirlock is broken on purpose: the outer door has no interlock.
func stepAirlock(s airlock, ev string, dst []string) (airlock, []string, fsm.Outcome) {
	switch ev {
	case "open-inner":
		if s.outer {
			return s, dst, fsm.Reject("the outer door is open")
		}
		s.inner = true
	case "open-outer":
		s.outer = true
	case "close":
		s = airlock{}
	}
	return s, append(dst, "motor"), fsm.Outcome{}
}

func airlockModel() fsm.Model[airlock, string, string] {
	return fsm.Model[airlock, string, string]{
		Step: stepAirlock,
		Events: func(_ airlock, dst []string) []string {
			return append(dst, "open-inner", "open-outer", "close")
		},
	}
}

func ExampleModel_Explore() {
	m := airlockModel()
	m.Properties = []fsm.Property[airlock, string, string]{
		{Name: "one door is shut", State: func(s airlock) bool { return !s.inner || !s.outer }},
		{Name: "both can be shut", Reach: func(s airlock) bool { return s == airlock{} }},
	}
	report, err := m.Explore()
	fmt.Println(report.States, "states", report.OK(), err)
	for _, f := range report.Findings {
		fmt.Println(f.Name, !f.Broken, f.Trace)
	}
	// Output:
	// 4 states false <nil>
	// one door is shut false [open-inner open-outer]
	// both can be shut true []
}

func ExampleModel_Diagram() {
	d, _ := airlockModel().Diagram(
		func(s airlock) string {
			if s.inner || s.outer {
				return "open"
			}
			return "sealed"
		},
		func(t *fsm.Transition[airlock, string, string]) string { return t.Event },
	)
	fmt.Printf("%s", d.AppendMermaid(nil))
	// Output:
	// stateDiagram-v2
	//     state "sealed" as s0
	//     state "open" as s1
	//     [*] --> s0
	//     s0 --> s1: open-inner<br>open-outer
	//     s1 --> s0: close
}

func ExampleReplay() {
	for t := range fsm.Replay(stepAirlock, airlock{}, []string{"open-outer", "open-inner"}) {
		fmt.Println(t.Event, t.Effects, t.Outcome)
	}
	// Output:
	// open-outer [motor] accepted
	// open-inner [] rejected: the outer door is open
}
