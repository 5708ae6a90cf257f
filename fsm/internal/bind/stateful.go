package bind

import (
	"io"

	"github.com/tmtc/tmtc/fsm/plan"
)

// Stateful returns the public face of a binding whose own state W wraps the
// machine's state S. resume wraps a state and sets the simulated hardware to
// match it, as [Binding.Start] does for the first state.
func Stateful[S, W comparable, E, F any](b *Binding[W, E, F], resume func(S) (W, error), unwrap func(W) S) plan.Stateful[S] {
	return &stateful[S, W, E, F]{Binding: b, resume: resume, unwrap: unwrap, state: unwrap(b.Start())}
}

type stateful[S, W comparable, E, F any] struct {
	*Binding[W, E, F]
	resume func(S) (W, error)
	unwrap func(W) S

	start *S // nil for the machine's first state
	state S
}

func (m *stateful[S, W, E, F]) State() S { return m.state }

func (m *stateful[S, W, E, F]) StartFrom(s S) error {
	_, err := m.resume(s)
	if err == nil {
		m.start, m.state = &s, s
	}
	return err
}

func (m *stateful[S, W, E, F]) Run(in io.Reader, o plan.Options) (plan.Summary, error) {
	w, err := m.first()
	if err != nil {
		return plan.Summary{Aborted: true}, err
	}
	r := m.newRunner(w, o)
	summary, err := r.run(in)
	m.state = m.unwrap(r.state)
	return summary, err
}

func (m *stateful[S, W, E, F]) Compile(in io.Reader, o plan.Options) (plan.Program, error) {
	w, err := m.first()
	if err != nil {
		return plan.Program{Summary: plan.Summary{Aborted: true}}, err
	}
	r := m.newRunner(w, o)
	p, err := r.compile(in)
	m.state = m.unwrap(r.state)
	return p, err
}

func (m *stateful[S, W, E, F]) first() (W, error) {
	if m.start == nil {
		return m.Start(), nil
	}
	return m.resume(*m.start)
}
