package lyra

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/lyrawire"
)

// A rig is a manager with hardware that obeys all but the op in deaf.
type rig struct {
	State
	t      testing.TB
	status lyrawire.Status
	deaf   lyrawire.Opcode
	log    []Effect
}

func newRig(t testing.TB, c Config, modes ...Mode) *rig {
	r := &rig{State: New(c), t: t, status: lyrawire.Cover1Closed | lyrawire.Cover2Closed | lyrawire.Cover3Closed}
	for _, m := range modes {
		r.do(enter(m)).finish()
	}
	r.log = nil
	return r
}

func ready(t testing.TB, modes ...Mode) *rig {
	return newRig(t, Config{Commissioned: true}, append([]Mode{StandBy}, modes...)...)
}

func enter(m Mode) Event   { return Event{Kind: Enter, Mode: m} }
func warn(w Warning) Event { return Event{Kind: Warn, Warning: w} }

func atomic(text string) Event {
	c, err := lyrawire.ParseCommand(text)
	if err != nil {
		panic(err)
	}
	return Event{Kind: Atomic, Command: c}
}

func (r *rig) try(ev Event) (out fsm.Outcome) {
	n := len(r.log)
	r.State, r.log, out = Step(r.State, ev, r.log)
	for _, f := range r.log[n:] {
		switch mask, want := f.Command.Status(); {
		case f.Kind == Switch:
			r.try(Event{Kind: LineReport, Line: f.Line, On: f.On})
		case f.Kind == Send && f.Command.Op == r.deaf:
			r.try(Event{Kind: StatusReport, Status: r.status | lyrawire.ChecksumError})
		case f.Kind == Send:
			r.status = r.status&^mask | want
			r.try(Event{Kind: StatusReport, Status: r.status})
		}
	}
	return out
}

func (r *rig) gives(result fsm.Result, events ...Event) *rig {
	r.t.Helper()
	for _, ev := range events {
		before := r.State
		if out := r.try(ev); out.Result != result || result >= fsm.Ignored && r.State != before {
			r.t.Errorf("%v %v %v in %v: %v, want %v", ev.Kind, ev.Mode, ev.Command, before.mode, out, result)
		}
	}
	return r
}

func (r *rig) do(events ...Event) *rig { r.t.Helper(); return r.gives(fsm.Accepted, events...) }

func (r *rig) wait(d time.Duration) *rig {
	for d > 0 {
		part := d
		if next, ok := r.Deadline(); ok {
			part = min(d, next)
		}
		r.try(Event{Duration: part})
		d -= part
	}
	return r
}

func (r *rig) finish() *rig {
	for r.Activity() != Idle {
		next, _ := r.Deadline()
		r.wait(next)
	}
	return r
}

func (r *rig) in(m Mode) *rig {
	r.t.Helper()
	if r.Mode() != m {
		r.t.Errorf("mode %v, want %v", r.Mode(), m)
	}
	return r
}

// saw checks the effects since the last call: those of the given kinds, or all
// that are not merely passed on.
func (r *rig) saw(want string, kinds ...EffectKind) *rig {
	r.t.Helper()
	var got []string
	for _, f := range r.log {
		switch {
		case kinds != nil && !slices.Contains(kinds, f.Kind), f.Kind == ForwardStatus, f.Kind == ForwardHK:
		case f.Kind == Send:
			got = append(got, f.Command.String())
		case f.Kind == Switch:
			got = append(got, fmt.Sprint(f.Line, "=", f.On))
		case f.Kind == Check:
			got = append(got, f.Subject.String())
		case f.Kind == ReportEvery:
			got = append(got, fmt.Sprint(f.Subject, "/", f.Duration))
		default:
			got = append(got, f.Kind.String())
		}
	}
	if got := strings.Join(got, "; "); got != strings.Join(strings.Fields(want), " ") {
		r.t.Errorf("got  %s\nwant %s", got, want)
	}
	r.log = nil
	return r
}
