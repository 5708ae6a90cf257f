package fsm

import "iter"

// A StepFunc is the Step function of a machine with states S, events E and effects F.
type StepFunc[S comparable, E, F any] func(s S, ev E, dst []F) (S, []F, Outcome)

// A Transition is one step of a machine. Functions of this package pass the
// same Transition again and again, so it and its Effects are valid only until
// the function or loop body that received it ends.
type Transition[S comparable, E, F any] struct {
	From    S
	Event   E
	To      S
	Effects []F
	Outcome Outcome
}

// Replay feeds events to a machine that starts in s, and yields each step.
func Replay[S comparable, E, F any](step StepFunc[S, E, F], s S, events []E) iter.Seq[*Transition[S, E, F]] {
	return func(yield func(*Transition[S, E, F]) bool) {
		t := Transition[S, E, F]{To: s}
		for _, ev := range events {
			t.From, t.Event = t.To, ev
			t.To, t.Effects, t.Outcome = step(t.From, ev, t.Effects[:0])
			if !yield(&t) {
				return
			}
		}
	}
}
