package fsm_test

import (
	"errors"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm"
)

func TestWitnesses(t *testing.T) {
	type step = fsm.Transition[int, int, int]
	type property = fsm.Property[int, int, int]
	always, even, never := func(int) bool { return true }, func(s int) bool { return s%2 == 0 }, func(s int) bool { return s > 9 }
	m := fsm.Model[int, int, int]{
		Step:   func(s, by int, dst []int) (int, []int, fsm.Outcome) { return (s + by) % 10, dst, fsm.Outcome{} },
		Events: func(_ int, dst []int) []int { return append(dst, 1, 2) },
	}
	for i, c := range []struct {
		p         property
		witnesses int64
		ok        bool
	}{
		{property{State: always}, 10, true},
		{property{Where: even, State: even}, 5, true},
		{property{Where: even, State: never, Hazard: true}, 5, true},
		{property{Where: never, State: never}, 0, false},
		{property{When: func(t *step) bool { return t.Event == 2 }, Step: func(t *step) bool { return even(t.From) == even(t.To) }}, 10, true},
		{property{When: func(t *step) bool { return t.Event == 3 }, Step: func(*step) bool { return false }}, 0, false},
		{property{From: even, Reach: even}, 5, true},
		{property{From: never, Reach: never}, 0, false},
	} {
		m.Properties = []property{c.p}
		if r, err := m.Explore(); err != nil || r.Findings[0].Witnesses != c.witnesses || r.OK() != c.ok {
			t.Errorf("%d: %+v, %v", i, r, err)
		}
	}
	m.Properties = []property{{Where: even, Reach: even}}
	if _, err := m.Explore(); !errors.Is(err, tmtc.ErrConfig) {
		t.Errorf("a premise of the wrong sort: %v", err)
	}
}
