package fsm

import (
	"slices"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// A Model is a machine with a finite choice of events, ready to be explored.
// Its functions must be pure.
type Model[S comparable, E, F any] struct {
	Start S
	Step  StepFunc[S, E, F]

	// Events appends to dst the events to try in s. The passing of time is one
	// of them: usually a wait until the state's deadline.
	Events func(s S, dst []E) []E

	// Reduce, if set, blanks what makes no difference to the future, such as
	// counters, and may rank timers with [Order]. States that it makes equal
	// count as one. Exploration goes on from the first of them that it met, not
	// from the reduced value, so every trace is a real one. A reduction that
	// drops something that matters hides states.
	Reduce func(S) S

	Properties []Property[S, E, F]

	// MaxStates bounds the exploration. Zero means two million.
	MaxStates int

	// Progress, if set, is told the number of states found, now and then.
	Progress func(states int)
}

// A Property is a claim about a model. Exactly one of State, Step and Reach is set.
type Property[S comparable, E, F any] struct {
	Name string

	// State must be true of every reachable state, or of those that satisfy Where.
	State func(S) bool

	// Step must be true of every transition from a reachable state, or of those
	// that satisfy When.
	Step func(*Transition[S, E, F]) bool

	// Reach marks goal states. Some sequence of events, perhaps an empty one,
	// must lead to a goal from every reachable state. From, if set, narrows the
	// claim to some states, and Via to sequences of some events. A model can
	// have 16 such properties.
	Reach func(S) bool
	From  func(S) bool
	Via   func(E) bool

	// Hazard marks a claim that the instrument's own design is known to break.
	// Exploration is then expected to find how.
	Hazard bool

	// Where and When are the premises of State and Step, as From is of Reach. A
	// condition stated here, and not inside the claim, lets [Finding.Witnesses]
	// show whether the claim was ever put to the test.
	Where func(S) bool
	When  func(*Transition[S, E, F]) bool
}

// A Report is what an exploration found.
type Report[E any] struct {
	States      int          // distinct states, after reduction
	Transitions int64        // steps tried
	Depth       int          // events needed to reach the farthest state
	Findings    []Finding[E] // one for each property, in their order
}

// A Finding is the verdict on one property.
type Finding[E any] struct {
	Name   string
	Hazard bool
	Broken bool

	// Trace is a shortest sequence of events from the start that breaks the
	// property. For Reach it ends in a state that is cut off from the goal.
	Trace []E

	// Witnesses is the number of states or steps in which the premise held. With
	// none the property is vacuous: nothing in the model could have broken it.
	Witnesses int64
}

// OK reports whether the property has a witness, and holds or is a known hazard
// that was found.
func (f Finding[E]) OK() bool { return f.Witnesses > 0 && f.Broken == f.Hazard }

// OK reports whether every property has a witness and holds, and every known
// hazard was found.
func (r Report[E]) OK() bool {
	return !slices.ContainsFunc(r.Findings, func(f Finding[E]) bool { return !f.OK() })
}

// Order replaces each running timer with its rank in the order of expiry, from
// 1 ns up. Timers that expire together share a rank. A timer that is not above
// zero is not running and is left alone. Order is meant for [Model.Reduce].
func Order(timers ...*time.Duration) {
	// A rank never exceeds the value it replaces, so ranked timers stay at or below last.
	var last time.Duration
	for rank := time.Duration(1); ; rank++ {
		var next time.Duration
		for _, t := range timers {
			if *t > last && (next == 0 || *t < next) {
				next = *t
			}
		}
		if next == 0 {
			return
		}
		for _, t := range timers {
			if *t == next {
				*t = rank
			}
		}
		last = next
	}
}

var (
	errModel    = errs.New(tmtc.ErrConfig, "fsm: a model needs Step and Events")
	errProperty = errs.New(tmtc.ErrConfig, "fsm: a property needs exactly one of State, Step and Reach, and From and Via need Reach")
	errPremise  = errs.New(tmtc.ErrConfig, "fsm: a property's Where needs State, and its When needs Step")
	errNode     = errs.New(tmtc.ErrConfig, "fsm: a diagram needs a function that names its nodes")
	errReaches  = errs.New(tmtc.ErrLimit, "fsm: a model has more than 16 Reach properties")
	errStates   = errs.New(tmtc.ErrLimit, "fsm: the model has more states than MaxStates")
)

func (m *Model[S, E, F]) check() error {
	if m.Step == nil || m.Events == nil {
		return errModel
	}
	reaches := 0
	for _, p := range m.Properties {
		switch narrowed := p.From != nil || p.Via != nil; {
		case p.Where != nil && p.State == nil, p.When != nil && p.Step == nil:
			return errPremise
		case p.Reach != nil && p.State == nil && p.Step == nil:
			reaches++
		case p.Reach != nil || narrowed || (p.State == nil) == (p.Step == nil):
			return errProperty
		}
	}
	if reaches > maxReaches {
		return errReaches
	}
	return nil
}
