package bind

import (
	"io"
	"slices"

	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/text"
)

const maxRefusals = 100

// Assumed ends a line that a translator adds to the commands of a recording.
const Assumed = "  # assumed: not in the recording"

// A compilation collects what a run would send.
type compilation struct {
	plan.Program
	counts   Counts
	refusals []plan.Problem // each reason at its first line

	// These belong to the present line.
	text    string
	gives   bool  // it has bytes, or is a wait
	refusal error // why it cannot have them
}

// Compile implements [plan.Machine].
func (b *Binding[S, E, F]) Compile(in io.Reader, o plan.Options) (plan.Program, error) {
	return b.newRunner(b.Start(), o).compile(in)
}

func (r *runner[S, E, F]) compile(in io.Reader) (plan.Program, error) {
	if r.b.Wire == nil {
		return plan.Program{Summary: plan.Summary{Aborted: true}}, plan.ErrNoWire
	}
	r.out = &compilation{counts: Counts{}}
	summary, err := r.run(in)
	if err == nil && summary.Passed() { // a plan that fails is told only that, as in a plain run
		for _, p := range r.out.refusals {
			r.invalid(p.Line, p.Text)
		}
		summary = r.summary
	}
	if err != nil || !summary.Passed() {
		return plan.Program{Summary: summary}, err
	}
	r.out.Summary = summary
	return r.out.Program, nil
}

func (r *runner[S, E, F]) beginWire() {
	if c := r.out; c != nil {
		c.text, c.gives, c.refusal = r.text, text.SameName(r.name, "wait"), nil
	}
}

func (r *runner[S, E, F]) endWire() {
	switch c := r.out; {
	case c == nil:
	case c.refusal != nil:
		why := text.Escape(r.name + " cannot be compiled: " + c.refusal.Error())
		if len(c.refusals) < maxRefusals && !slices.ContainsFunc(c.refusals, func(p plan.Problem) bool { return p.Text == why }) {
			c.refusals = append(c.refusals, plan.Problem{Line: r.line, Text: why})
		}
	case !c.gives:
		c.Unsent = append(c.Unsent, r.line)
	}
}

// Transmit adds a message to the plan that is being compiled, and in a plain run
// does nothing. encode gives the message's Bytes, and its Count and Channel if it
// has them. Its error makes the line invalid, and should name what is missing.
func (r *Rig[S, E, F]) Transmit(encode func(Counts) (plan.Command, error)) {
	out := r.out
	if out == nil || out.refusal != nil {
		return
	}
	c, err := encode(out.counts)
	if out.refusal = err; err == nil {
		c.Time, c.Line, c.Text, c.Bytes = r.now, r.line, out.text, slices.Clone(c.Bytes)
		out.Commands, out.gives = append(out.Commands, c), true
	}
}

// Counts holds the next sequence count of each stream of commands, such as an
// APID. Each starts from zero.
type Counts map[int]int

// Use records that a stream has used the count n, after which its counts run on
// modulo size. It reports whether n was the next one, which a plan need not give.
func (c Counts) Use(stream, n, size int) (next bool) {
	next, c[stream] = c[stream] == n, (n+1)%size
	return next
}
