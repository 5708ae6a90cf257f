package bind

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
)

const (
	MaxLine  = 64 << 10    // bytes in a line
	maxSent  = MaxLine / 2 // more effects than a line can list
	maxSteps = 100_000_000 // three years of work each second
)

// A runner reads a plan one line at a time, so its length costs no memory.
type runner[S comparable, E, F any] struct {
	Rig[S, E, F]
	commands []Command[S, E, F]
	summary  plan.Summary

	first      S       // the state in which the plan began
	unfinished []doubt // what is undone if the plan ends here

	latest   int  // the last line that was more than a comment
	excuse   bool // the last event was not accepted, so the next line must expect that
	skipped  bool // it was invalid, so the expects after it mean nothing
	overtime bool // a line ran out of steps, so the state is not the plan's
}

func (b *Binding[S, E, F]) newRunner(start S, o plan.Options) *runner[S, E, F] {
	if o.MaxSteps <= 0 {
		o.MaxSteps = maxSteps
	}
	if o.FoldAfter <= 0 {
		o.FoldAfter = foldAfter
	}
	r := &runner[S, E, F]{Rig: Rig[S, E, F]{b: b, o: o, state: start}, commands: b.commands(), first: start}
	for _, k := range b.Keys {
		r.shown = append(r.shown, k.get(r.state))
	}
	return r
}

// Run implements [plan.Machine].
func (b *Binding[S, E, F]) Run(in io.Reader, o plan.Options) (plan.Summary, error) {
	return b.newRunner(b.Start(), o).run(in)
}

func (r *runner[S, E, F]) run(in io.Reader) (plan.Summary, error) {
	r.noteUnfinished() // a state of the caller's own may start with something undone
	for line, err := range text.Lines(in, MaxLine) {
		if fault, ok := errors.AsType[tmtc.Fault](err); ok {
			r.settle()
			r.invalid(fault.Line, fault.Err.Error())
			r.skipped = true
		} else if err != nil {
			r.err = err
		} else {
			r.do(line.Number, line.Text)
		}
		if r.err != nil || r.overtime {
			break
		}
	}
	r.settle()
	if r.err == nil && r.summary.Invalid == 0 {
		r.finish()
	}
	r.summary.Time, r.summary.Aborted = r.now, r.err != nil
	return r.summary, r.err
}

func (r *runner[S, E, F]) do(number int, line string) {
	words := strings.Fields(text.StripComment(line))
	if len(words) == 0 {
		return
	}
	r.latest = number
	if text.SameName(words[0], "expect") {
		r.expect(number, words[1:])
		return
	}
	r.settleBefore(text.SameName(words[0], "wait"))
	action, err := r.parse(words)
	if r.skipped = err != nil; r.skipped {
		r.settle()
		r.invalid(number, err.Error())
		return
	}
	r.name, r.line, r.text = words[0], number, text.Escape(strings.Join(words, " "))
	r.outcome, r.own, r.sent, r.steps, r.rows, r.routine, r.folded = fsm.Outcome{}, fsm.Accepted, r.sent[:0], 0, 0, 0, 0
	r.summary.Events++
	r.beginWire()
	action(&r.Rig)
	r.announce()
	r.deliver()
	r.closeLine()
	r.endWire()
	r.excuse = r.own != fsm.Accepted
	r.noteUnfinished()
	if r.overtime = r.steps > r.o.MaxSteps; r.overtime {
		r.settle()
		r.invalid(number, fmt.Sprintf("the line takes more than %d steps, so the run ends here; use several shorter waits", r.o.MaxSteps))
	}
}

func (r *runner[S, E, F]) parse(words []string) (func(*Rig[S, E, F]), error) {
	if text.SameName(words[0], "wait") {
		return r.parseWait(words[1:])
	}
	c := r.command(words[0])
	if c == nil && r.b.Lookup != nil {
		if name, ok := r.b.Lookup(words[0]); ok {
			c = r.command(name)
		}
	}
	if c != nil {
		a := args.Parse(words[1:])
		action := c.parse(a)
		if err := a.Err(); err != nil {
			return nil, fmt.Errorf("%s: %w", c.Name, err)
		}
		return action, nil
	}
	names := []string{"wait", "expect"}
	for _, c := range r.commands {
		names = append(names, c.Name)
	}
	return nil, errors.New("unknown event " + text.Quote(words[0]) + text.Suggest(words[0], names))
}

func (r *runner[S, E, F]) command(word string) *Command[S, E, F] {
	for i := range r.commands {
		if c := &r.commands[i]; text.SameName(word, c.Name) {
			return c
		}
	}
	return nil
}

func (r *runner[S, E, F]) parseWait(words []string) (func(*Rig[S, E, F]), error) {
	if len(words) != 1 {
		return nil, errors.New("wait takes one duration with no space in it, such as 5s or 1h30m")
	}
	d, err := args.ParseDuration(words[0])
	switch {
	case err != nil:
		return nil, fmt.Errorf("wait: %s %w", text.Quote(words[0]), err)
	case d > math.MaxInt64-r.now:
		return nil, fmt.Errorf("wait: %w", errTooLong)
	}
	return func(r *Rig[S, E, F]) { r.Wait(d) }, nil
}

func (r *runner[S, E, F]) fail(line int, message string) {
	r.summary.Failed++
	r.report(plan.Problem{Line: line, Text: message})
}

func (r *runner[S, E, F]) invalid(line int, message string) {
	r.summary.Invalid++
	r.report(plan.Problem{Line: line, Invalid: true, Text: message})
}

func (r *runner[S, E, F]) report(p plan.Problem) {
	if r.o.Problem != nil {
		r.o.Problem(p)
	}
}
