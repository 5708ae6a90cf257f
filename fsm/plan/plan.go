// Package plan checks command plans against an instrument's state machine, and
// verifies the machine itself.
//
// A plan is text with one event, wait or check on each line:
//
//	main-feed-on
//	physics-start
//	wait 5s
//	expect mode=physics
//
// Get a [Machine] from the plan package below the instrument's own, such as
// limplan.New or lampplan.New. [Check] then runs a plan and returns its timeline
// and its problems. [Machine.Compile] turns a plan into the bytes to send, and a
// [Transcript] turns recorded bytes into a plan. The language is described in docs/plans.md.
package plan

import (
	"io"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/seal"
)

// A Machine is a state machine in healthy hardware, with the words that plans use
// for it. It is not safe for concurrent use. Only this module implements it.
type Machine interface {
	// Run runs one plan and reports as it goes, so a plan of any length takes
	// constant memory. Its error is one of reading, writing or set-up. What is
	// wrong with the plan goes to Options.Problem, and is counted in the Summary.
	Run(r io.Reader, o Options) (Summary, error)

	// Compile is Run, and returns the plan's commands as bytes if it passes.
	// In a plan that would pass, the first line that needs each missing number is
	// invalid. A machine whose events are not messages returns [ErrNoWire].
	Compile(r io.Reader, o Options) (Program, error)

	// Verify checks the machine's properties in every state that its models can
	// reach. It calls progress, unless that is nil, now and then.
	Verify(progress func(states int)) ([]Verdict, error)

	// Draw returns the machine's modes and the changes between them.
	Draw() (fsm.Diagram, error)

	// Vocabulary lists what a plan can say.
	Vocabulary() Vocabulary

	seal.Sealed
}

// A Stateful is a [Machine] whose state, of type S, can be set and read.
type Stateful[S any] interface {
	Machine

	// StartFrom makes every later Run start from s in place of the machine's first
	// state. It refuses a state from which the simulated hardware cannot go on.
	// Verify and Draw are not affected.
	StartFrom(s S) error

	// State returns the state in which the last Run ended. Before any Run, and
	// after StartFrom, it returns the state in which the next will start.
	State() S
}

// Options tell a run where to report. Each may be left zero.
type Options struct {
	Row      func(Row) error                   // receives the timeline; an error ends the run
	Problem  func(Problem)                     // receives each problem
	Progress func(line int, now time.Duration) // called now and then in a long wait

	Unfold    bool // show every row of a long wait, and ignore FoldAfter
	FoldAfter int  // how many rows of a line are shown before the rest are summed up; 0 means 100
	MaxSteps  int  // the most steps that one line may take; 0 means 100 million
}

// A Verdict is what [Machine.Verify] found in one of the machine's models.
type Verdict struct {
	Name  string // of the model, if the machine has several
	Scope string // the events and values that the model tries

	// In the report, each Trace is a plan, line by line, that shows the breach.
	fsm.Report[string]
}

// A Vocabulary is what plans for one machine can say, besides wait and expect.
type Vocabulary struct {
	Events []Word // Values are the event's keys
	Keys   []Word // Values are the key's choices, or the sort of value it takes
}

// A Word is an entry of a [Vocabulary].
type Word struct {
	Name, Doc string
	Values    []string
}
