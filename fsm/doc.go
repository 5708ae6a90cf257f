// Package fsm holds what the instrument state machines share: the [Outcome] of
// a step, [Replay], and a [Model] that explores every reachable state to prove
// properties and draw diagrams.
//
// # The shape of a machine
//
// Each of the packages lim, lamp, hifi and lyra declares
//
//	func New(c Config) State
//	func Step(s State, ev Event, dst []Effect) (State, []Effect, fsm.Outcome)
//	func (s State) Deadline() (time.Duration, bool)
//
// Package cop1 has two machines, and so adds FOP or FARM to these names.
//
// Config holds the settings for what the instrument's documents leave open.
// Its zero value selects the defaults. If some settings are impossible, it has
// a method Check that says so. New returns the machine's first state.
//
// State is a flat, comparable value. Copying it forks the machine. Its fields
// are hidden and are read through methods named for what they return, such as
// Mode. The zero State is harmless.
//
// Event and Effect are flat, comparable structs. Their field Kind, of type
// EventKind or EffectKind, says which of the other fields count.
//
// Step is pure. It returns the next state, appends what the caller must do to
// dst in order, and allocates nothing once dst has room. Hardware belongs to
// the caller, who carries out the effects and reports back with events. Queues
// are bounded, and a full one rejects.
//
// # Time
//
// No machine reads a clock. Time passes in the event
//
//	Event{Kind: Elapse, Duration: d}
//
// Elapse is the zero EventKind, so the zero Event does nothing. A negative
// duration is rejected. Step handles every deadline within d in order, one at
// exactly d included, so that two waits lead to the same state as their sum.
//
// Deadline tells how long the machine can be left alone, which is always more
// than zero, or false if no timer runs. A caller that wants each effect on time
// lets no more than that elapse in one step.
package fsm
