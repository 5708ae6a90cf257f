package bind

import (
	"errors"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/plan"
)

// A Rig is a machine and its simulated hardware during one run.
type Rig[S comparable, E, F any] struct {
	b *Binding[S, E, F]
	o plan.Options

	state    S
	now      time.Duration
	pending  []answer[E] // the hardware's, in the order in which they are due
	silent   bool        // the plan has switched the hardware's answers off
	stepping bool
	last     fsm.Transition[S, E, F]
	troubles []Trouble // of the last step
	err      error     // ends the run

	out *compilation // nil in a plain run

	// These belong to the last line that was not an expect.
	line    int
	name    string // of its event
	text    string // cleared once the timeline has shown it
	outcome fsm.Outcome
	own     fsm.Result // the outcome without troubles, which no key can excuse
	doubts  []doubt
	sent    []string
	steps   int
	rows    int
	routine int // rows that show only periodic effects; rows does not count them
	folded  int // steps left out of the timeline

	shown []int64 // the keys' values as the timeline last showed them
}

type answer[E any] struct {
	due time.Duration
	ev  E
}

// State returns the machine's state. In React it is the state after the step.
func (r *Rig[S, E, F]) State() S { return r.state }

// Now returns the time since the plan began.
func (r *Rig[S, E, F]) Now() time.Duration { return r.now }

// Send gives the machine an event of the plan's own, and then the answers that the
// hardware gives at once. The worst outcome of a line's events is the line's
// result. From React, Send is After with no delay.
func (r *Rig[S, E, F]) Send(ev E) {
	if r.stepping {
		r.After(0, ev)
		return
	}
	if r.out != nil {
		r.b.Wire(r, ev)
	}
	r.step(ev, plan.FromPlan)
	r.deliver()
}

// After makes the hardware give the machine an event when d has passed; with 0,
// straight after the present step. Events due together keep their order, and
// follow a deadline of the machine's own at that time. One that the machine warns
// of or rejects is a [Trouble]; one that it ignores only shows in the timeline.
func (r *Rig[S, E, F]) After(d time.Duration, ev E) {
	due := r.now + min(max(d, 0), math.MaxInt64-r.now)
	i := sort.Search(len(r.pending), func(i int) bool { return r.pending[i].due > due })
	r.pending = slices.Insert(r.pending, i, answer[E]{due, ev})
}

// Cancel withdraws the events given to After that match and are still to come.
func (r *Rig[S, E, F]) Cancel(match func(E) bool) {
	r.pending = slices.DeleteFunc(r.pending, func(a answer[E]) bool { return match(a.ev) })
}

// going reports whether the present line may take another step.
func (r *Rig[S, E, F]) going() bool { return r.err == nil && r.steps <= r.o.MaxSteps }

func (r *Rig[S, E, F]) deliver() {
	for len(r.pending) > 0 && r.pending[0].due <= r.now && r.going() {
		ev := r.pending[0].ev
		r.pending = slices.Delete(r.pending, 0, 1)
		r.step(ev, plan.FromHardware)
	}
}

var errTooLong = errors.New("a plan cannot last more than 292 years")

// Wait moves from one deadline to the next, so it costs nothing for the time between.
func (r *Rig[S, E, F]) Wait(d time.Duration) {
	r.announce()
	if d > math.MaxInt64-r.now {
		r.err = errTooLong
		return
	}
	for end := r.now + d; r.now < end && r.going(); r.deliver() {
		d := end - r.now
		if len(r.pending) > 0 {
			d = min(d, r.pending[0].due-r.now)
		}
		if r.b.Skip != nil && !r.showsRoutine() {
			if s, used := r.b.Skip(r.state, d); used > 0 {
				r.skip(s, used)
				continue
			}
		}
		if next, ok := r.b.Deadline(r.state); ok {
			d = min(d, next)
		}
		r.now += d
		r.step(r.b.Elapse(d), plan.FromTimer)
	}
}

// skip takes the state that Skip gave. A trouble that shows in it counts as in a step.
func (r *Rig[S, E, F]) skip(s S, used time.Duration) {
	r.last = fsm.Transition[S, E, F]{From: r.state, Event: r.b.Elapse(used), To: s, Effects: r.last.Effects[:0]}
	r.state, r.now = s, r.now+used
	r.steps++
	if out, news := r.judge(plan.FromTimer); news {
		r.show(r.last.Event, plan.FromTimer, out, news)
	} else if r.b.Periodic != nil {
		r.folded++
	}
}

func (r *Rig[S, E, F]) step(ev E, from plan.Source) {
	t := &r.last
	t.From, t.Event = r.state, ev
	t.To, t.Effects, t.Outcome = r.b.Step(r.state, ev, t.Effects[:0])
	r.state = t.To
	out, news := r.judge(from)
	if r.steps++; r.steps%(1<<18) == 0 && r.o.Progress != nil {
		r.o.Progress(r.line, r.now)
	}
	r.stepping = true
	for _, f := range t.Effects {
		if r.b.Sent != nil && len(r.sent) <= maxSent {
			if name := r.b.Sent(f); name != "" {
				r.sent = append(r.sent, name)
			}
		}
		if r.b.Observe != nil && r.err == nil {
			r.err = r.b.Observe(r, f)
		}
		if r.b.React != nil && !r.silent {
			r.b.React(r, f)
		}
	}
	r.stepping = false
	r.show(ev, from, out, news)
}
