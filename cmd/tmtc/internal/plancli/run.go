package plancli

import (
	"flag"
	"fmt"
	"time"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
)

// Run returns the verb that checks plans against one of machines.
func Run(machines ...Machine) cli.Verb {
	return cli.Verb{
		Name:  "run",
		Usage: "MACHINE [flags] [PLAN...]",
		About: "check a command plan, and print its timeline",
		Run:   func(e *cli.Env, words []string) error { return runPlans(e, machines, words) },
	}
}

// A planRun is one call of run.
type planRun struct {
	*cli.Env
	json, quiet, unfold bool
}

func runPlans(e *cli.Env, machines []Machine, words []string) error {
	p := planRun{Env: e}
	return withMachine(e, machines, words, func(fs *flag.FlagSet) {
		fs.BoolVar(&p.json, "json", false, "print the timeline as JSON, one object a line")
		fs.BoolVar(&p.quiet, "quiet", false, "print no timeline, only problems and the verdict")
		fs.BoolVar(&p.unfold, "unfold", false, "print every row of a long wait, not just the first 100 (100,000 with -json)")
	}, func(m plan.Machine, paths []string) error {
		for _, path := range paths {
			if err := p.file(m, path); err != nil {
				if e.Flush() != nil {
					return err
				}
				e.Fail(err)
			}
		}
		return nil
	})
}

func (p planRun) file(m plan.Machine, path string) error {
	in, name, err := p.Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	o := reporting(p.Env, name)
	o.Unfold = p.unfold
	switch {
	case p.quiet:
	case p.json:
		o.Row, o.FoldAfter = p.jsonRows(name), 100_000 // a program reads these
	default:
		o.Row = p.textRow
	}
	sum, err := m.Run(p.Watch(name, in), o)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if sum == (plan.Summary{}) {
		p.Note("%s: the plan is empty", name)
	}
	if !p.json {
		verdict := "passed"
		if n := sum.Failed + sum.Invalid; n > 0 {
			verdict = "FAILED with " + counted(n, "problem", "problems")
		}
		fmt.Fprintf(p.Out, "%s: %s (%s, %s, %s)\n", text.Escape(name), verdict,
			counted(sum.Events, "event", "events"), counted(sum.Expects, "expect", "expects"), args.FormatDuration(sum.Time))
	}
	return nil
}

// reporting returns the options that show the progress and the problems of the named plan.
func reporting(e *cli.Env, name string) plan.Options {
	show := e.Progress()
	return plan.Options{
		Progress: func(line int, now time.Duration) { show("%s:%d: at %s", name, line, clockTime(now)) },
		Problem: func(p plan.Problem) {
			if p.Invalid {
				e.Fail(fmt.Errorf("%s:%d: %s", name, p.Line, p.Text))
			} else {
				e.Fault("%s:%d: %s", name, p.Line, p.Text)
			}
		},
	}
}

// counted returns n with its noun.
func counted[N int | int64](n N, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
