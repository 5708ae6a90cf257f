package plan_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/lim/limplan"
	"github.com/tmtc/tmtc/fsm/plan"
)

// This plan tries to start a calibration during a physics run.
func ExampleCheck() {
	const text = `main-feed-on
physics-start
wait 5s
calibration-start`

	result, err := plan.Check(limplan.New(lim.Config{}), strings.NewReader(text))
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range result.Rows {
		fmt.Println(row.Time, row.Event, row.Outcome.Result)
	}
	for _, p := range result.Problems {
		fmt.Printf("line %d: %s\n", p.Line, p.Text)
	}
	fmt.Println("passed:", result.Passed())
	// Output:
	// 0s main-feed-on accepted
	// 0s physics-start accepted
	// 0s wait 5s accepted
	// 5s calibration-start rejected
	// line 4: calibration-start was rejected: another activity has the instrument (if that is meant, put "expect result=rejected" on the next line)
	// passed: false
}

// A ground system that follows the instrument checks the next plan from there.
func ExampleStateful() {
	now, _, _ := lim.Step(lim.New(lim.Config{}), lim.Event{Kind: lim.MainFeedOn}, nil)

	m := limplan.New(lim.Config{})
	if err := m.StartFrom(now); err != nil {
		log.Fatal(err)
	}
	result, err := plan.Check(m, strings.NewReader("physics-start"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Passed(), m.State().Mode())
	// Output: true physics
}

func ExampleMachine_verify() {
	verdicts, err := limplan.New(lim.Config{SavedLimit: 1}).Verify(nil)
	if err != nil {
		log.Fatal(err)
	}
	surprises := 0
	for _, f := range verdicts[0].Findings {
		// A hazard is a property that the instrument's own design is known to break.
		if f.Broken != f.Hazard {
			surprises++
		}
	}
	fmt.Println(surprises, "surprises")
	// Output: 0 surprises
}
