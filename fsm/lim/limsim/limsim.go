// Package limsim stands in for the Fermi LAT: command packets go in, time passes,
// and state packets come out. It is the machine of package lim with tasks that
// complete by themselves, so that a ground system can be tested without hardware.
//
// Nothing here reads a clock, and the same calls always give the same bytes. The
// design has LIM report each change of mode and each shutdown. The other packets
// are made up: one at the start, one in answer to each command, and one for any
// change that would otherwise go unreported. docs/simulate.md has the whole list.
package limsim

import (
	"math"
	"slices"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/lim/internal/tasks"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/mil1553/lat"
)

var errBackwards = errs.New(tmtc.ErrValue, "limsim: time cannot go back")

// An Instrument is a simulated LAT. The zero Instrument is that of the zero
// Config. It must not be copied, or used by two goroutines at once.
type Instrument struct {
	config Config
	state  lim.State
	err    error

	owed       []completion // in the order in which they were asked for
	periodLeft time.Duration
	receiver

	clock    time.Duration // since 2001
	count    ccsds.Count
	reported lim.Status // as the last packet had it
	begun    bool       // the first packet has been sent

	effects []lim.Effect
	packet  [lat.LongStateLen]byte
}

// A completion is a message that a task has still to send.
type completion struct {
	kind lim.EventKind
	left time.Duration
}

// New returns an instrument in the mode c.Start. If c fails [Config.Check], every
// call returns that error.
func New(c Config) *Instrument {
	in := &Instrument{err: c.Check()}
	if in.err == nil {
		in.install(c)
	}
	return in
}

func (in *Instrument) install(c Config) {
	c.fill()
	in.config, in.state, in.periodLeft = c, lim.New(c.Machine), c.Period
	in.clock = time.Duration(c.Seconds) * time.Second
	in.buffer = make([]byte, 0, c.MaxLen)
	in.owed = make([]completion, 0, 3)
	for _, ev := range c.route() {
		in.step(ev)
	}
}

// begin sends the first packet if that is still due, and reports whether all is well.
func (in *Instrument) begin() bool {
	if in.err == nil && !in.begun {
		if in.buffer == nil {
			in.install(Config{})
		}
		in.begun = true
		in.answer(lat.ActionStart, fsm.Accepted)
	}
	return in.err == nil
}

// Advance lets time pass, and writes what the instrument sends in it. The error is
// that of the first write of output that failed, as with Write and Send.
func (in *Instrument) Advance(d time.Duration) error {
	if d < 0 {
		return errBackwards
	}
	for in.begin() && d > 0 {
		step := min(d, in.deadline())
		in.elapse(step)
		d -= step
	}
	return in.err
}

// deadline returns the time until the next thing happens by itself.
func (in *Instrument) deadline() time.Duration {
	next := time.Duration(math.MaxInt64)
	own, _ := in.state.Deadline()
	for _, left := range [...]time.Duration{own, in.periodLeft, in.arrivalLeft} {
		if left > 0 {
			next = min(next, left)
		}
	}
	for _, c := range in.owed {
		next = min(next, c.left)
	}
	return next
}

// elapse lets d pass, which is at most the time to the deadline.
func (in *Instrument) elapse(d time.Duration) {
	in.clock = (in.clock + d%clockSpan) % clockSpan
	for i := range in.owed {
		in.owed[i].left -= d
	}
	in.step(lim.Event{Kind: lim.Elapse, Duration: d})
	for {
		i := slices.IndexFunc(in.owed, func(c completion) bool { return c.left == 0 })
		if i < 0 {
			break
		}
		in.step(lim.Event{Kind: in.owed[i].kind})
	}
	if in.periodLeft > 0 {
		in.periodLeft -= d
	}
	if due := in.config.Period > 0 && in.periodLeft == 0; due || in.unreported() {
		in.answer(lat.ActionUnknown, fsm.Accepted)
		if due {
			in.periodLeft = in.config.Period
		}
	}
	if in.arrivalLeft > 0 {
		if in.arrivalLeft -= d; in.arrivalLeft == 0 {
			in.timeOut()
		}
	}
}

// Send gives LIM any event, such as a burst alert, a command whose code is not
// public or a task's early completion. An Elapse is an Advance.
func (in *Instrument) Send(ev lim.Event) (fsm.Outcome, error) {
	if ev.Kind == lim.Elapse {
		return fsm.Outcome{}, in.Advance(ev.Duration)
	}
	if !in.begin() {
		return fsm.Outcome{}, in.err
	}
	out := in.step(ev)
	in.answer(actionOf(ev.Kind), out.Result)
	return out, in.err
}

// State returns the machine's state.
func (in *Instrument) State() lim.State { return in.state }

// step gives the machine an event, and carries out its effects.
func (in *Instrument) step(ev lim.Event) (out fsm.Outcome) {
	in.forget(ev.Kind)
	in.state, in.effects, out = lim.Step(in.state, ev, in.effects[:0])
	for _, f := range in.effects {
		if kind, after, ok := tasks.Owed(in.config.Tasks, f.Kind, in.state.Status()); ok {
			in.forget(kind)
			in.owed = append(in.owed, completion{kind, after})
		} else if tasks.EndsAll(f.Kind) {
			in.owed = in.owed[:0]
		} else if in.begun && (f.Kind == lim.Report || f.Kind == lim.Alert) {
			in.report(f.Status, lat.ActionUnknown)
		}
	}
	return out
}

func (in *Instrument) forget(kind lim.EventKind) {
	in.owed = slices.DeleteFunc(in.owed, func(c completion) bool { return c.kind == kind })
}
