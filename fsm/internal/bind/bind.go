// Package bind is the plan runner behind package plan. A [Binding] tells it all
// that is particular to one machine; package limplan has a short one.
package bind

import (
	"slices"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/seal"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
)

// A Binding joins a machine to the plan language. S is the machine's State, or a
// comparable struct around it if properties need to remember something.
type Binding[S comparable, E, F any] struct {
	seal.Mark

	// Start returns the first state. It is called before each run, and also
	// resets any simulated hardware that the binding's functions share.
	Start    func() S
	Step     fsm.StepFunc[S, E, F]
	Deadline func(S) (time.Duration, bool)
	Elapse   func(time.Duration) E

	// Skip, if set, makes long waits cheap for a machine with periodic work. It
	// may advance s by up to limit, if nothing in that time needs to be seen or
	// answered, and returns the state that stepping would give and the time used.
	// It returns 0 to decline. It is asked before each deadline.
	Skip func(s S, limit time.Duration) (S, time.Duration)

	Commands []Command[S, E, F]
	Keys     []Key[S]

	// Lookup, if set, turns a word that names no Command into the name of one. It
	// lets plans take the spellings of the instrument's encoder.
	Lookup func(word string) (name string, ok bool)

	// Line writes an event as the plan line that gives it; for the passing of
	// time that is [Wait]. It must be exact for every event of a Model, the
	// hardware's answers included. Otherwise it is only shown, and "" hides an
	// answer of the hardware that changes nothing else in the timeline.
	Line func(E) string

	// Effect writes an effect for the timeline. "" hides it.
	Effect func(F) string

	// Periodic, if set, marks the effects that Effect shows although they come again
	// and again. Rows that have nothing else are folded on a count of their own, so
	// they crowd out no others, and Skip is not asked until they are.
	Periodic func(F) bool

	// Sent, if set, gives plans the key "sent". It returns the effect's name,
	// one of SentNames, or "" to leave it out.
	Sent      func(F) string
	SentNames []string

	// React, if set, plays the hardware. It sees each effect and answers with
	// [Rig.After]. The plan line "hardware answers=false" silences it.
	React func(r *Rig[S, E, F], f F)

	// Observe, if set, sees each effect even then, for example to write telemetry.
	// An error ends the run.
	Observe func(r *Rig[S, E, F], f F) error

	// Troubles, if set, appends what went wrong in a step. It sees every step: the
	// plan's, the timers' and the hardware's, and each stretch that Skip passes, as
	// a wait with no effects. For a step that is not the plan's own, what it appends
	// stands in for the step's outcome.
	Troubles func(t *fsm.Transition[S, E, F], dst []Trouble) []Trouble

	// Unfinished, if set, tells what a plan that ends in s leaves undone, in words
	// that follow "the plan ends while", or returns "". That fails the plan, unless
	// it ends by expecting one of keys.
	Unfinished func(s S) (what string, keys []string)

	// Wire, if set, lets plans be compiled. It then sees each event of the plan's own
	// before the machine does, and gives its bytes, if any, to [Rig.Transmit]. An
	// Action may also do that itself.
	Wire func(r *Rig[S, E, F], ev E)

	Models  []Model[S, E, F]
	Diagram Diagram[S, E, F]
}

// A Command is a word that can start a plan line. One of Event and Action is set.
// Either asks a for all its keys, even if a is empty, and changes nothing: the
// runner checks a.Err afterwards.
type Command[S comparable, E, F any] struct {
	Name string
	Doc  string // a short phrase, for the help text

	// Event returns the one event that the line gives to the machine.
	Event func(a *args.Args) E

	// Action returns what the line does: it may send several events, or none and
	// change the hardware, to make it fail for one.
	Action func(a *args.Args) func(r *Rig[S, E, F])
}

// A Model is one exploration. The hardware is silent in it, so its answers, right
// and wrong, are among Events, and each needs a Command. See [fsm.Model].
type Model[S comparable, E, F any] struct {
	Name  string // needed if the machine has several
	Scope string // a sentence that states the reduced set of events and values

	// Setup is plan lines, run with healthy hardware, that lead to the state from
	// which to explore.
	Setup []string

	Events     func(s S, dst []E) []E
	Reduce     func(S) S
	Properties []fsm.Property[S, E, F]
	MaxStates  int
}

// A Diagram tells how to draw a machine. See [fsm.Model.Diagram].
type Diagram[S comparable, E, F any] struct {
	Model Model[S, E, F] // its properties are not used
	Node  func(S) string

	// Label is by default the first word of the event's Line.
	Label func(*fsm.Transition[S, E, F]) string
}

// Wait returns the plan line that lets d pass.
func Wait(d time.Duration) string { return "wait " + args.FormatDuration(d) }

// Vocabulary implements [plan.Machine].
func (b *Binding[S, E, F]) Vocabulary() (v plan.Vocabulary) {
	for _, c := range b.commands() {
		a := args.Parse(nil)
		c.parse(a)
		v.Events = append(v.Events, plan.Word{Name: c.Name, Doc: c.Doc, Values: a.Known()})
	}
	v.Keys = append(v.Keys, plan.Word{Name: resultKey, Values: resultNames()})
	for _, k := range b.Keys {
		v.Keys = append(v.Keys, plan.Word{Name: k.name, Values: k.values})
	}
	if b.Sent != nil {
		v.Keys = append(v.Keys, plan.Word{Name: sentKey, Values: append([]string{nothingSent}, b.SentNames...)})
	}
	return v
}

// commands returns the binding's commands and the runner's own.
func (b *Binding[S, E, F]) commands() []Command[S, E, F] {
	if b.React == nil {
		return b.Commands
	}
	n := len(b.Commands)
	return append(b.Commands[:n:n], Command[S, E, F]{
		Name: "hardware",
		Doc:  "with answers=false the simulated hardware is silent, and the plan answers for it",
		Action: func(a *args.Args) func(*Rig[S, E, F]) {
			answers := a.Bool("answers")
			return func(r *Rig[S, E, F]) {
				if r.silent = !answers; r.silent {
					r.pending = nil
				}
			}
		},
	})
}

func (b *Binding[S, E, F]) key(name string) *Key[S] {
	if i := slices.IndexFunc(b.Keys, func(k Key[S]) bool { return k.name == name }); i >= 0 {
		return &b.Keys[i]
	}
	return nil
}

func (c *Command[S, E, F]) parse(a *args.Args) func(*Rig[S, E, F]) {
	if c.Action != nil {
		return c.Action(a)
	}
	ev := c.Event(a)
	return func(r *Rig[S, E, F]) { r.Send(ev) }
}
