package fsm

import (
	"hash/maphash"
	"math"
	"slices"
)

// Explore visits every reachable state, breadth first, and checks the properties.
//
// A visited state is remembered by a 128-bit hash, so that its size does not
// matter: it costs under 100 bytes, and about 12 more for each distinct
// successor if there is a Reach property. Only the frontier is kept whole.
//
// Past MaxStates, Explore stops with an error that matches [tmtc.ErrLimit]. The
// properties that the report shows as broken are then really broken, and the
// others are undecided.
func (m Model[S, E, F]) Explore() (Report[E], error) {
	if err := m.check(); err != nil {
		return Report[E]{}, err
	}
	x := explorer[S, E, F]{
		Model: m,
		seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()},
		seen:  make(map[[2]uint64]int32),
	}
	if x.MaxStates <= 0 {
		x.MaxStates = 2_000_000
	}
	x.MaxStates = min(x.MaxStates, math.MaxInt32)
	for i, p := range m.Properties {
		x.report.Findings = append(x.report.Findings, Finding[E]{Name: p.Name, Hazard: p.Hazard})
		switch {
		case p.State != nil:
			x.onState = append(x.onState, i)
		case p.Step != nil:
			x.onStep = append(x.onStep, i)
		default:
			x.onReach = append(x.onReach, i)
		}
	}
	err := x.search()
	x.report.States = len(x.origins)
	if err == nil && len(x.onReach) > 0 {
		x.checkReach()
	}
	return x.report, err
}

// An origin tells how a state was first reached: from which state, and by which
// of that state's events. States are numbered in the order of discovery.
type origin struct{ state, event int32 }

type explorer[S comparable, E, F any] struct {
	Model[S, E, F]
	onState, onStep, onReach []int // indices of the properties of each sort

	seeds   [2]maphash.Seed
	seen    map[[2]uint64]int32
	origins []origin
	next    []S // the states one event deeper than those being expanded
	graph   graph
	report  Report[E]

	events []E
	step   Transition[S, E, F]
}

func (x *explorer[S, E, F]) search() error {
	x.visit(&x.Start, origin{-1, 0})
	var level []S
	for id := int32(0); ; x.report.Depth++ {
		level, x.next = x.next, level[:0]
		for i := range level {
			if !x.expand(id, &level[i]) {
				return errStates
			}
			if id++; id%4096 == 0 && x.Progress != nil {
				x.Progress(len(x.origins))
			}
		}
		if len(x.next) == 0 {
			return nil
		}
	}
}

// expand tries every event in state id. It returns false at the state limit.
func (x *explorer[S, E, F]) expand(id int32, s *S) bool {
	t := &x.step
	t.From = *s
	x.events = x.Events(*s, x.events[:0])
	x.graph.open()
	for i, ev := range x.events {
		by := origin{id, int32(i)}
		t.Event = ev
		t.To, t.Effects, t.Outcome = x.Step(*s, ev, t.Effects[:0])
		x.report.Transitions++
		x.checkStep(t, by)
		if t.To == *s {
			continue
		}
		to, ok := x.visit(&t.To, by)
		if !ok {
			return false
		}
		if to != id && len(x.onReach) > 0 {
			x.graph.link(to, x.via(ev))
		}
	}
	return true
}

// visit returns the number of s, and queues s if it is new. State properties are
// checked on every state met, even one that the reduction then merges with another.
func (x *explorer[S, E, F]) visit(s *S, by origin) (id int32, ok bool) {
	key := *s
	if x.Reduce != nil {
		key = x.Reduce(key)
	}
	hash := [2]uint64{maphash.Comparable(x.seeds[0], key), maphash.Comparable(x.seeds[1], key)}
	id, known := x.seen[hash]
	x.checkState(s, by, known)
	if known {
		return id, true
	}
	if len(x.origins) == x.MaxStates {
		return 0, false
	}
	id = int32(len(x.origins))
	x.seen[hash] = id
	x.origins = append(x.origins, by)
	x.next = append(x.next, *s)
	if len(x.onReach) > 0 {
		x.mark(s)
	}
	return id, true
}

func (x *explorer[S, E, F]) checkStep(t *Transition[S, E, F], by origin) {
	for _, i := range x.onStep {
		p, f := &x.Properties[i], &x.report.Findings[i]
		if p.When != nil && !p.When(t) {
			continue
		}
		if f.Witnesses++; !f.Broken && !p.Step(t) {
			x.broken(i, by)
		}
	}
}

// checkState counts a known state as a witness only if it is the first.
func (x *explorer[S, E, F]) checkState(s *S, by origin, known bool) {
	for _, i := range x.onState {
		p, f := &x.Properties[i], &x.report.Findings[i]
		if p.Where != nil && !p.Where(*s) {
			continue
		}
		if !known || f.Witnesses == 0 {
			f.Witnesses++
		}
		if !f.Broken && !p.State(*s) {
			x.broken(i, by)
		}
	}
}

// broken records that the step by breaks property p. The events that lead
// there are not stored, only their places in each state's list.
func (x *explorer[S, E, F]) broken(p int, by origin) {
	var choices []int32
	for ; by.state >= 0; by = x.origins[by.state] {
		choices = append(choices, by.event)
	}
	f := &x.report.Findings[p]
	f.Broken = true
	s := x.Start
	for _, i := range slices.Backward(choices) {
		ev := x.Events(s, nil)[i]
		f.Trace = append(f.Trace, ev)
		s, _, _ = x.Step(s, ev, nil)
	}
}
