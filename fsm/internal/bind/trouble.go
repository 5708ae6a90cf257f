package bind

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
)

// A Trouble is something that goes wrong although its line was accepted. It fails
// the plan unless an expect after that line shows that it was meant.
type Trouble struct {
	outcome fsm.Outcome
	keys    []string
	span    span
}

// A span tells which later lines a trouble's excuse may follow.
type span uint8

const (
	ownLine span = iota
	nextWait
	anyWaits
	nextRefusal
)

// Dropped returns the trouble of a command that is dropped or refused when it
// falls due. It makes the line's result rejected. The reason is one of a small
// set of phrases, and keys are those that the trouble sets.
func Dropped(reason string, keys ...string) Trouble {
	return Trouble{outcome: fsm.Reject(reason), keys: keys}
}

// Failed is like [Dropped] for a failure or a safety trip, which gives warned.
func Failed(reason string, keys ...string) Trouble {
	return Trouble{outcome: fsm.Warn(reason), keys: keys}
}

// Lasting returns t for a trouble whose keys take time to change. An expect of
// one of them may also follow the waits that come straight after its line.
func (t Trouble) Lasting() Trouble {
	t.span = anyWaits
	return t
}

// Early returns t for a trouble that the model finds at once, although a plan would
// wait for it. An expect of one of its keys may also follow one wait.
func (t Trouble) Early() Trouble {
	t.span = nextWait
	return t
}

// Refusing returns t for a trouble that will make the machine refuse the event
// that is due next. A plan may also show that it knows by expecting that refusal.
func (t Trouble) Refusing() Trouble {
	t.span = nextRefusal
	return t
}

// A doubt is a trouble that no expect has yet shown to be meant.
type doubt struct {
	Trouble
	line  int
	name  string // of the line's event
	at    time.Duration
	signs []sign

	lineResult fsm.Result // set once a later line runs
}

// A sign is a key's value on each side of a trouble.
type sign struct {
	key           string
	before, after int64
	kind          keyKind
}

// shownBy reports whether the check c, which holds now, tells of the trouble.
func (s sign) shownBy(c check, lasting bool) bool {
	switch {
	case s.key != c.key:
		return false
	case c.op.holds(s.before, c.want):
		return c.op == equal && s.before == s.after // the trouble set the value that the key had
	case s.kind == codeKey, s.kind == nameKey && s.before != s.after && !lasting:
		return c.op.holds(s.after, c.want) // any other value came from something else
	}
	return true // a number runs on, and a key may take time to change
}

func (r *Rig[S, E, F]) doubt(t Trouble, before S) doubt {
	d := doubt{Trouble: t, line: r.line, name: r.name, at: r.now}
	for _, name := range t.keys {
		if k := r.b.key(name); k != nil {
			d.signs = append(d.signs, sign{name, k.get(before), k.get(r.state), k.kind})
		} else if name == sentKey && r.b.Sent != nil {
			d.signs = append(d.signs, sign{key: name})
		} else {
			r.err = fmt.Errorf("the trouble %q names %s, which is not a key", t.outcome.Reason, name)
		}
	}
	return d
}

// is reports whether t, at a line, only repeats d. A lasting trouble does so at any line.
func (d doubt) is(t Trouble, line int) bool {
	return d.outcome == t.outcome && slices.Equal(d.keys, t.keys) && (d.line == line || d.span == anyWaits)
}

// shownBy reports whether a plan that makes the check c knows of the trouble.
func (d doubt) shownBy(c check) bool {
	return slices.ContainsFunc(d.signs, func(s sign) bool { return s.shownBy(c, d.span == anyWaits) })
}

// coveredBy reports whether a plan that expects the result of d's line knows of d.
// A refusal does not tell of a failure beside it, unless nothing else could.
func (d doubt) coveredBy(result fsm.Result) bool {
	return d.outcome.Result == result || len(d.keys) == 0
}

// judge adds the step in r.last to the line's result. It returns the step's
// outcome, troubles included, and whether one of those is new to the line.
func (r *Rig[S, E, F]) judge(from plan.Source) (out fsm.Outcome, news bool) {
	out, r.troubles = r.last.Outcome, r.troubles[:0]
	if r.b.Troubles != nil {
		r.troubles = r.b.Troubles(&r.last, r.troubles)
	}
	switch {
	case from == plan.FromPlan, from == plan.FromTimer && len(r.troubles) == 0:
		news = out.Result > r.own
		r.own, r.outcome = max(r.own, out.Result), worse(r.outcome, out)
	case len(r.troubles) > 0:
		out = fsm.Outcome{} // the binding knows better
	case out.Result == fsm.Warned || out.Result == fsm.Rejected:
		r.troubles = append(r.troubles, Trouble{outcome: out})
	}
	for _, t := range r.troubles {
		out, r.outcome = worse(out, t.outcome), worse(r.outcome, t.outcome)
		if !slices.ContainsFunc(r.doubts, func(d doubt) bool { return d.is(t, r.line) }) {
			r.doubts, news = append(r.doubts, r.doubt(t, r.last.From)), true
		}
	}
	return out, news
}

func worse(a, b fsm.Outcome) fsm.Outcome {
	if b.Result > a.Result {
		return b
	}
	return a
}

// noteUnfinished records what a plan that ended here would leave undone.
func (r *runner[S, E, F]) noteUnfinished() {
	if r.unfinished = r.unfinished[:0]; r.b.Unfinished == nil {
		return
	}
	if what, keys := r.b.Unfinished(r.state); what != "" {
		r.unfinished = append(r.unfinished, r.doubt(Failed(what, keys...), r.first))
	}
}

// settle fails the last event for all that the expects after it have not excused.
func (r *runner[S, E, F]) settle() {
	for _, d := range r.doubts {
		if d.line == r.line && r.excuse && d.coveredBy(r.outcome.Result) {
			continue // the line is reported below
		}
		ways := d.keys
		if result := cmp.Or(d.lineResult, r.outcome.Result); d.coveredBy(result) {
			ways = append([]string{"result=" + result.String()}, ways...)
		}
		r.fail(d.line, fmt.Sprintf("%s was %v, at %s (if that is meant, expect %s on the next line)",
			d.name, d.outcome, args.FormatDuration(d.at), strings.Join(ways, " or ")))
	}
	if r.excuse {
		r.fail(r.line, fmt.Sprintf("%s was %v (if that is meant, put \"expect result=%v\" on the next line)",
			r.name, r.outcome, r.outcome.Result))
	}
	r.excuse, r.doubts = false, r.doubts[:0]
}

// settleBefore is settle, unless every doubt may outlive the line that comes next.
func (r *runner[S, E, F]) settleBefore(wait bool) {
	due := func(d doubt) bool {
		switch d.span {
		case anyWaits:
			return !wait
		case nextWait:
			return !wait || d.line != r.line
		case nextRefusal:
			return wait || d.line != r.line
		}
		return true
	}
	if r.excuse || slices.ContainsFunc(r.doubts, due) {
		r.settle()
	}
	for i := range r.doubts {
		d := &r.doubts[i]
		d.lineResult = cmp.Or(d.lineResult, r.outcome.Result)
	}
}

// troubled reports whether the last line has a trouble that is not yet excused.
func (r *runner[S, E, F]) troubled() bool {
	return slices.ContainsFunc(r.doubts, func(d doubt) bool { return d.line == r.line })
}

// finish fails a plan that leaves something undone.
func (r *runner[S, E, F]) finish() {
	for _, d := range r.unfinished {
		message := "the plan ends while " + d.outcome.Reason
		if len(d.keys) > 0 {
			message += " (if that is meant, end with an expect of " + strings.Join(d.keys, " or ") + ")"
		}
		r.fail(r.latest, message)
	}
}
