package fsm_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/internal/testkit"
)

type (
	intModel      = fsm.Model[int, int, int]
	intProperty   = fsm.Property[int, int, int]
	intTransition = fsm.Transition[int, int, int]
)

// numbers returns a model whose events are 0 to events-1.
func numbers(events int, next func(s, ev int) int) intModel {
	return intModel{
		Step: func(s, ev int, dst []int) (int, []int, fsm.Outcome) { return next(s, ev), dst, fsm.Outcome{} },
		Events: func(_ int, dst []int) []int {
			for ev := range events {
				dst = append(dst, ev)
			}
			return dst
		},
	}
}

// distances is the slow reference: it relaxes every edge until nothing changes.
func distances(next [][3]int, start, events int) map[int]int {
	dist := map[int]int{start: 0}
	for range next {
		for s := range next {
			for _, to := range next[s][:events] {
				d, reached := dist[s]
				if old, ok := dist[to]; reached && (!ok || d+1 < old) {
					dist[to] = d + 1
				}
			}
		}
	}
	return dist
}

func TestExploreRandomMachines(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var broken, held [4]int
	for range 400 {
		next := make([][3]int, 1+rng.IntN(12))
		n := len(next)
		for s := range next {
			next[s] = [3]int{rng.IntN(n), min(s+rng.IntN(2), n-1), s + rng.IntN(n-s)}
		}
		bad, goal := rng.IntN(n+2), rng.IntN(n)
		cutOff := func(s, events int) bool {
			_, ok := distances(next, s, events)[goal]
			return !ok
		}
		m := numbers(3, func(s, ev int) int { return next[s][ev] })
		m.Properties = []intProperty{
			{State: func(s int) bool { return s != bad }},
			{Step: func(t *intTransition) bool { return t.From != bad || t.Event != 2 }},
			{Reach: func(s int) bool { return s == goal }},
			{Reach: func(s int) bool { return s == goal }, From: func(s int) bool { return s%2 == 1 }, Via: func(ev int) bool { return ev < 2 }},
		}
		breaks := [4]func(int) bool{
			func(s int) bool { return s == bad },
			func(s int) bool { return s == bad },
			func(s int) bool { return cutOff(s, 3) },
			func(s int) bool { return s%2 == 1 && cutOff(s, 2) },
		}

		report, err := m.Explore()
		dist, depth := distances(next, 0, 3), 0
		for _, d := range dist {
			depth = max(depth, d)
		}
		if err != nil || report.States != len(dist) || report.Transitions != int64(3*len(dist)) || report.Depth != depth {
			t.Fatalf("%v: got %+v, %v; want %d states, depth %d", next, report, err, len(dist), depth)
		}
		for i, f := range report.Findings {
			shortest := -1
			for s, d := range dist {
				if breaks[i](s) && (shortest < 0 || d < shortest) {
					shortest = d
				}
			}
			if f.Broken != (shortest >= 0) {
				t.Fatalf("%v: property %d: broken is %v", next, i, f.Broken)
			}
			if !f.Broken {
				held[i]++
				continue
			}
			broken[i]++
			trace, end := f.Trace, 0
			if i == 1 {
				if trace[len(trace)-1] != 2 {
					t.Fatalf("%v: the trace %v does not end with the bad step", next, trace)
				}
				trace = trace[:len(trace)-1]
			}
			for step := range fsm.Replay(m.Step, 0, trace) {
				end = step.To
			}
			if len(trace) != shortest || !breaks[i](end) {
				t.Fatalf("%v: property %d: trace %v ends in %d; the shortest has %d events", next, i, f.Trace, end, shortest)
			}
		}
	}
	if slices.Contains(broken[:], 0) || slices.Contains(held[:], 0) {
		t.Errorf("some verdicts never came up: broken %v, held %v", broken, held)
	}
}

func TestHazards(t *testing.T) {
	for _, c := range []struct{ hazard, holds, ok bool }{
		{false, true, true}, {false, false, false}, {true, false, true}, {true, true, false},
	} {
		m := numbers(1, func(int, int) int { return 1 })
		m.Properties = []intProperty{{Hazard: c.hazard, State: func(s int) bool { return c.holds || s == 0 }}}
		if report, err := m.Explore(); err != nil || report.OK() != c.ok {
			t.Errorf("%+v: got %+v, %v", c, report, err)
		}
	}
}

func TestReduceKeepsTracesReal(t *testing.T) {
	m := numbers(1, func(s, _ int) int { return s + 7 })
	m.Reduce = func(s int) int { return s % 5 }
	m.Properties = []intProperty{{State: func(s int) bool { return s != 21 }}}
	report, err := m.Explore()
	if err != nil || report.States != 5 || len(report.Findings[0].Trace) != 3 {
		t.Errorf("got %+v, %v", report, err)
	}
}

func TestStateLimit(t *testing.T) {
	m := numbers(1, func(s, _ int) int { return s + 1 })
	told := 0
	m.MaxStates, m.Progress = 5000, func(n int) { told = n }
	m.Properties = []intProperty{{State: func(s int) bool { return s != 3 }}, {Reach: func(int) bool { return false }}}
	report, err := m.Explore()
	if !errors.Is(err, tmtc.ErrLimit) || report.States != 5000 || !report.Findings[0].Broken || report.Findings[1].Broken || told == 0 {
		t.Errorf("got %+v, %v, progress %d", report, err, told)
	}
	if _, err := m.Diagram(func(int) string { return "" }, nil); !errors.Is(err, tmtc.ErrLimit) {
		t.Errorf("Diagram: %v", err)
	}
}

func TestBadModels(t *testing.T) {
	yes, step := func(int) bool { return true }, func(*intTransition) bool { return true }
	for i, list := range [][]intProperty{
		{{}}, {{State: yes, Step: step}}, {{State: yes, Reach: yes}}, {{State: yes, Via: yes}}, {{Step: step, From: yes}},
		slices.Repeat([]intProperty{{Reach: yes}}, 17),
	} {
		m := numbers(1, func(s, _ int) int { return s })
		m.Properties = list
		if _, err := m.Explore(); !errors.Is(err, tmtc.ErrConfig) && !errors.Is(err, tmtc.ErrLimit) {
			t.Errorf("list %d: %v", i, err)
		}
	}
	if _, err := (intModel{}).Explore(); !errors.Is(err, tmtc.ErrConfig) {
		t.Errorf("zero model: %v", err)
	}
}

func TestOrder(t *testing.T) {
	for in, want := range map[[4]time.Duration][4]time.Duration{
		{}:                           {},
		{time.Hour, 0, 5, time.Hour}: {2, 0, 1, 2},
		{4, 3, 2, 1}:                 {4, 3, 2, 1},
		{2, 3, -1, 9}:                {1, 2, -1, 3},
	} {
		got := in
		if fsm.Order(&got[0], &got[1], &got[2], &got[3]); got != want {
			t.Errorf("Order(%d) = %d, want %d", in, got, want)
		}
	}
}

func TestOutcome(t *testing.T) {
	for want, o := range map[string]fsm.Outcome{
		"accepted": {}, "warned: a": fsm.Warn("a"), "ignored: b": fsm.Ignore("b"), "rejected: c": fsm.Reject("c"), "result(9)": {Result: 9},
	} {
		if o.String() != want {
			t.Errorf("got %q, want %q", o, want)
		}
	}
	var sink fsm.Outcome
	testkit.NoAlloc(t, func() {
		a, b := time.Second, time.Minute
		fsm.Order(&a, &b)
		sink = fsm.Reject(sink.Result.String())
	})
}

func TestReplayStops(t *testing.T) {
	steps := 0
	for range fsm.Replay(numbers(1, func(s, _ int) int { steps++; return s }).Step, 0, []int{0, 0, 0}) {
		break
	}
	if steps != 1 {
		t.Errorf("%d steps", steps)
	}
}

func TestDiagramWithoutFunctions(t *testing.T) {
	m := numbers(3, func(s, _ int) int { return 1 - s })
	if _, err := m.Diagram(nil, nil); !errors.Is(err, tmtc.ErrConfig) {
		t.Errorf("no node function: %v", err)
	}
	d, err := m.Diagram(func(s int) string { return "ab"[s : s+1] }, nil)
	if err != nil || len(d.Edges) != 2 || d.Edges[0].Labels != nil {
		t.Errorf("no label function: %+v, %v", d, err)
	}
}

func TestDiagramText(t *testing.T) {
	d, err := numbers(3, func(s, _ int) int { return 1 - s }).Diagram(
		func(s int) string { return []string{`a "b"`, `c\`}[s] },
		func(t *intTransition) string {
			if t.From == 1 {
				return ""
			}
			return []string{"z", "x:y;\n", "z"}[t.Event]
		})
	const mermaid = `stateDiagram-v2
    state "a #34;b#34;" as s0
    state "c\" as s1
    [*] --> s0
    s0 --> s1: x#58;y#59;#10;<br>z
    s1 --> s0
`
	const dot = `digraph {
    node [shape=box, style=rounded];
    s0 [label="a \"b\""];
    s1 [label="c\\"];
    start [shape=point];
    start -> s0;
    s0 -> s1 [label="x:y;\n\nz"];
    s1 -> s0 [label=""];
}
`
	if got := string(d.AppendDOT(d.AppendMermaid(nil))); err != nil || got != mermaid+dot {
		t.Errorf("%v; got\n%s", err, got)
	}
}

// BenchmarkExplore explores 65,536 states of 512 bytes, with 8 events each.
func BenchmarkExplore(b *testing.B) {
	type state [512]byte
	m := fsm.Model[state, int, int]{
		Step: func(s state, ev int, dst []int) (state, []int, fsm.Outcome) {
			s[ev*64] = (s[ev*64] + 1) % 4
			return s, dst, fsm.Outcome{}
		},
		Events:     func(_ state, dst []int) []int { return append(dst, 0, 1, 2, 3, 4, 5, 6, 7) },
		Properties: []fsm.Property[state, int, int]{{Reach: func(s state) bool { return s == state{} }}},
	}
	for b.Loop() {
		if r, err := m.Explore(); err != nil || r.States != 1<<16 || !r.OK() {
			b.Fatal(r, err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(8<<16), "ns/transition")
}
