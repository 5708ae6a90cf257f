package bind

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/plan"
)

// Verify implements [plan.Machine].
func (b *Binding[S, E, F]) Verify(progress func(states int)) ([]plan.Verdict, error) {
	var verdicts []plan.Verdict
	for i := range b.Models {
		m := &b.Models[i]
		model, err := b.model(m)
		if err != nil {
			return verdicts, err
		}
		model.Progress = progress
		report, err := model.Explore()
		if err != nil {
			return verdicts, err
		}
		v := plan.Verdict{Name: m.Name, Scope: m.Scope, Report: fsm.Report[string]{States: report.States, Transitions: report.Transitions, Depth: report.Depth}}
		for _, f := range report.Findings {
			found := fsm.Finding[string]{Name: f.Name, Hazard: f.Hazard, Broken: f.Broken, Witnesses: f.Witnesses}
			if f.Broken {
				if found.Trace, err = b.planFor(m, model.Start, f.Trace); err != nil {
					return verdicts, fmt.Errorf("the plan for %q: %w", f.Name, err)
				}
			}
			v.Findings = append(v.Findings, found)
		}
		verdicts = append(verdicts, v)
	}
	return verdicts, nil
}

// Draw implements [plan.Machine].
func (b *Binding[S, E, F]) Draw() (fsm.Diagram, error) {
	model, err := b.model(&b.Diagram.Model)
	if err != nil {
		return fsm.Diagram{}, err
	}
	label := b.Diagram.Label
	if label == nil {
		label = func(t *fsm.Transition[S, E, F]) string {
			word, _, _ := strings.Cut(b.Line(t.Event), " ")
			return word
		}
	}
	return model.Diagram(b.Diagram.Node, label)
}

func (b *Binding[S, E, F]) model(m *Model[S, E, F]) (fsm.Model[S, E, F], error) {
	w := b.newWriter(m)
	return fsm.Model[S, E, F]{
		Start: w.state, Step: b.Step,
		Events: m.Events, Reduce: m.Reduce, Properties: m.Properties, MaxStates: m.MaxStates,
	}, w.problem
}

// A writer runs a plan while writing it, so that what it writes is known to pass.
type writer[S comparable, E, F any] struct {
	*runner[S, E, F]
	lines   []string
	problem error
}

// newWriter returns a writer that stands where the model's exploration starts.
func (b *Binding[S, E, F]) newWriter(m *Model[S, E, F]) *writer[S, E, F] {
	w := new(writer[S, E, F])
	w.runner = b.newRunner(b.Start(), plan.Options{Problem: func(p plan.Problem) {
		w.problem = errors.Join(w.problem, fmt.Errorf("line %q: %s", w.lines[p.Line-1], p.Text))
	}})
	for _, line := range m.Setup {
		w.add(line)
	}
	w.settle()
	if b.React != nil {
		w.add("hardware answers=false")
	}
	return w
}

func (w *writer[S, E, F]) add(line string) {
	w.lines = append(w.lines, line)
	w.do(len(w.lines), line)
}

// expectation returns a line that expects the last result, the keys that are
// wanted, and those of the troubles that the result does not cover.
func (w *writer[S, E, F]) expectation(wanted func(*Key[S]) bool) string {
	line := "expect result=" + w.outcome.Result.String()
	for _, k := range w.b.Keys {
		needs := func(d doubt) bool { return !d.coveredBy(w.outcome.Result) && slices.Contains(d.keys, k.name) }
		if wanted(&k) || slices.ContainsFunc(w.doubts, needs) {
			line += " " + k.name + "=" + k.format(k.get(w.state))
		}
	}
	return line
}

var errDiverged = errors.New("the plan does not lead to the state that was explored")

// planFor turns a trace into a plan that ends by expecting all that can be seen.
func (b *Binding[S, E, F]) planFor(m *Model[S, E, F], s S, trace []E) ([]string, error) {
	w := b.newWriter(m)
	for t := range fsm.Replay(b.Step, s, trace) {
		if w.excuse || w.troubled() {
			w.add(w.expectation(func(*Key[S]) bool { return false }))
		}
		w.add(b.Line(t.Event))
		s = t.To
	}
	last := w.expectation(func(k *Key[S]) bool {
		return !k.quiet || slices.ContainsFunc(w.unfinished, func(d doubt) bool { return slices.Contains(d.keys, k.name) })
	})
	if b.Sent != nil && len(w.sent) <= 40 {
		last += " sent=" + formatSent(w.sent)
	}
	w.add(last)
	w.finish()
	if w.problem == nil && w.state != s {
		return nil, errDiverged
	}
	return w.lines, errors.Join(w.problem, w.err)
}
