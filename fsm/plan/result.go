package plan

import (
	"io"
	"time"

	"github.com/tmtc/tmtc/fsm"
)

// Check runs the plan that r holds and returns all that happened. Its error is
// one of reading or writing: a plan that fails gives none, so ask [Summary.Passed].
// The result grows with the plan, which [Machine.Run] avoids.
func Check(m Machine, r io.Reader) (res Result, err error) {
	res.Summary, err = m.Run(r, Options{
		Row:     func(row Row) error { res.Rows = append(res.Rows, row); return nil },
		Problem: func(p Problem) { res.Problems = append(res.Problems, p) },
	})
	return res, err
}

// A Result is all that a run reported.
type Result struct {
	Summary
	Rows     []Row // the timeline
	Problems []Problem
}

// A Summary counts what a run did.
type Summary struct {
	Events, Expects int // lines that ran; a wait counts as an event
	Failed, Invalid int // problems
	Time            time.Duration
	Aborted         bool // an error ended the run, so the rest of the plan is unchecked
}

// Passed reports whether the whole plan ran and had no problem.
func (s Summary) Passed() bool { return s.Failed+s.Invalid == 0 && !s.Aborted }

// A Problem is something wrong at a line of a plan.
type Problem struct {
	Line    int
	Invalid bool   // the line cannot be understood, as opposed to a check that fails
	Text    string // safe for a terminal
}

// A Row is one entry of the timeline.
type Row struct {
	Time    time.Duration // since the plan began
	Line    int
	Source  Source
	Event   string // as a plan would write it; for a fold, how much it hides
	Outcome fsm.Outcome
	Changes []Change
	Effects []string
}

// A Source is the cause of a row of the timeline.
type Source string

// The sources.
const (
	FromPlan     Source = "plan"
	FromTimer    Source = "timer"    // a deadline of the machine
	FromHardware Source = "hardware" // an answer of the simulated hardware
	FromFold     Source = "fold"     // the net changes of steps that are not shown
)

// A Change is a key's move from one value to another.
type Change struct{ Key, From, To string }
