package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"strings"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
)

func init() {
	registerVerb(verb{name: "run", usage: "MACHINE [flags] [PLAN...]", order: 20,
		about: "check a command plan, and print its timeline", run: runPlans})
}

// A planRun is one call of run.
type planRun struct {
	*env
	json, quiet, unfold bool
}

func runPlans(e *env, words []string) error {
	p := planRun{env: e}
	return withMachine(e, words, func(fs *flag.FlagSet) {
		fs.BoolVar(&p.json, "json", false, "print the timeline as JSON, one object a line")
		fs.BoolVar(&p.quiet, "quiet", false, "print no timeline, only problems and the verdict")
		fs.BoolVar(&p.unfold, "unfold", false, "print every row of a long wait, not just the first 100")
	}, func(m plan.Machine, paths []string) error {
		for _, path := range paths {
			if err := p.file(m, path); err != nil {
				if e.flush() != nil {
					return err
				}
				e.fail(err)
			}
		}
		return nil
	})
}

func (p planRun) file(m plan.Machine, path string) error {
	in, name, err := p.open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	show := p.progress()
	o := plan.Options{
		Unfold:   p.unfold,
		Progress: func(line int, now time.Duration) { show("%s:%d: at %s", name, line, planClock(now)) },
		Problem: func(pr plan.Problem) {
			p.fault("%s:%d: %s", name, pr.Line, pr.Text)
			if pr.Invalid {
				p.status = statusUsage
			}
		},
	}
	switch {
	case p.quiet:
	case p.json:
		o.Row = p.jsonRows(name)
	default:
		o.Row = p.textRow
	}
	sum, err := m.Run(newSource(p.env, name, in), o)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if sum == (plan.Summary{}) {
		p.note("%s: the plan is empty", name)
	}
	if !p.json {
		verdict := "passed"
		if n := sum.Failed + sum.Invalid; n > 0 {
			verdict = "FAILED with " + counted(n, "problem", "problems")
		}
		fmt.Fprintf(p.out, "%s: %s (%s, %s, %s)\n", text.Escape(name), verdict,
			counted(sum.Events, "event", "events"), counted(sum.Expects, "expect", "expects"), args.FormatDuration(sum.Time))
	}
	return nil
}

// textRow prints a row as its time, line, event and outcome, with the changes and the effects below.
func (p planRun) textRow(r plan.Row) error {
	event := r.Event
	switch r.Source {
	case plan.FromTimer:
		event = "  (timer)"
	case plan.FromHardware:
		event = "  (hardware) " + event
	case plan.FromFold:
		event = "  (" + event + ")"
	}
	if r.Source == plan.FromPlan || r.Outcome.Result != fsm.Accepted {
		event = fmt.Sprintf("%-32s %v", event, r.Outcome)
	}
	head := fmt.Sprintf("%12s %4d  ", planClock(r.Time), r.Line)
	_, err := p.out.WriteString(head + event + "\n")
	indent := strings.Repeat(" ", len(head)+4)
	if len(r.Changes) > 0 {
		changes := make([]string, len(r.Changes))
		for i, c := range r.Changes {
			changes[i] = c.Key + " " + c.From + " -> " + c.To
		}
		p.out.WriteString(indent + strings.Join(changes, ", ") + "\n")
	}
	if len(r.Effects) > 0 {
		p.out.WriteString(indent + "=> " + strings.Join(r.Effects, ", ") + "\n")
	}
	return err
}

// planClock writes a time as hours, minutes and seconds, with any fraction in full.
func planClock(d time.Duration) string {
	s := fmt.Sprintf("%d:%02d:%02d", d/time.Hour, d/time.Minute%60, d/time.Second%60)
	if ns := d % time.Second; ns != 0 {
		s += strings.TrimRight(fmt.Sprintf(".%09d", ns), "0")
	}
	return s
}

func (p planRun) jsonRows(file string) func(plan.Row) error {
	type change struct {
		From string `json:"from"`
		To   string `json:"to"`
	}
	type row struct {
		File    string            `json:"file"`
		Line    int               `json:"line"`
		Time    float64           `json:"time"`
		Source  plan.Source       `json:"source"`
		Event   string            `json:"event"`
		Result  string            `json:"result"`
		Reason  string            `json:"reason"`
		Changes map[string]change `json:"changes"`
		Effects []string          `json:"effects"`
	}
	enc := json.NewEncoder(p.out)
	return func(r plan.Row) error {
		changes := map[string]change{}
		for _, c := range r.Changes {
			changes[c.Key] = change{c.From, c.To}
		}
		return enc.Encode(row{
			text.Escape(file), r.Line, r.Time.Seconds(), r.Source, r.Event,
			r.Outcome.Result.String(), r.Outcome.Reason, changes, append([]string{}, r.Effects...),
		})
	}
}
