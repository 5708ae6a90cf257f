package plantest

import (
	"strings"
	"testing"

	"github.com/tmtc/tmtc/fsm"
)

// Breaks reports whether a step, or the state that it leads to, breaks p.
func Breaks[S comparable, E, F any](p fsm.Property[S, E, F], t *fsm.Transition[S, E, F]) bool {
	return p.State != nil && (p.Where == nil || p.Where(t.To)) && !p.State(t.To) ||
		p.Step != nil && (p.When == nil || p.When(t)) && !p.Step(t)
}

// Named returns the first property whose name starts with prefix.
func Named[S comparable, E, F any](t *testing.T, list []fsm.Property[S, E, F], prefix string) (p fsm.Property[S, E, F]) {
	t.Helper()
	for _, p := range list {
		if strings.HasPrefix(p.Name, prefix) {
			return p
		}
	}
	t.Fatalf("no property starts with %q", prefix)
	return p
}
