package bind

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
)

// try runs a plan whose lines are parted by " / ", and returns its rows and problems as text.
func try(t *testing.T, b plan.Machine, o plan.Options, lines string) (rows, problems []string) {
	t.Helper()
	o.Row = func(r plan.Row) error {
		rows = append(rows, fmt.Sprintf("%v %d %s %q %v %v %v", r.Time, r.Line, r.Source, r.Event, r.Outcome.Result, r.Changes, r.Effects))
		return nil
	}
	invalid := 0
	o.Problem = func(p plan.Problem) {
		mark := ":"
		if p.Invalid {
			mark = "!"
			invalid++
		}
		problems = append(problems, fmt.Sprint(p.Line, mark, " ", p.Text))
	}
	sum, err := b.Run(strings.NewReader(strings.ReplaceAll(lines, " / ", "\n")), o)
	if err != nil || sum.Invalid != invalid || sum.Failed != len(problems)-invalid {
		t.Errorf("%s: %+v, %v, with the problems %q", lines, sum, err, problems)
	}
	return rows, problems
}

func TestProblems(t *testing.T) {
	b := newDoor()
	for lines, want := range map[string][]string{
		"": nil,
		"OPEN # now / Expect Open=No SENT=Motor result=ACCEPTED / wait 3S / expect open=true sent=none code=0x0 last=warned": nil,
		"motor travel=0s / open / expect open=true travel=0s":                                                                nil,
		"open / jam / wait 1m / # why /  / expect result=warned code=14 / expect result=warned":                              nil,
		"open / hardware answers=false / wait 5s / expect open=false / arrived / expect open=true":                           nil,
		"hardware answers=false / hardware answers=true / open / wait 3s / expect open=true":                                 nil,
		"motor travel=10s / open / wait 10s / expect result=warned open=false":                                               nil,
		"tick / wait 2s / expect sent=beep, beep ticks=2":                                                                    nil,

		"arrived":                                             {`1: arrived was ignored: it was not moving (if that is meant, put "expect result=ignored" on the next line)`},
		"arrived / arrived / wait 1s":                         {"1: arrived was ignored", "2: arrived was ignored"},
		"arrived / expect result=warned":                      {"2: expected result=warned, got ignored: it was not moving"},
		"motor travel=0s / open-twice":                        {"2: open-twice was rejected"},
		"open / expect sent=none code=1":                      {"2: expected code=0x01, got 0x00", "2: expected sent=none, got motor"},
		"tick / wait 1m / expect sent=none":                   {"3: expected sent=none, got " + strings.Repeat("beep,", 40) + "..."},
		"arrived / expect open=false / expect result=ignored": {"1: arrived was ignored"},

		"opne / expect open=true / tick / expect ticks=1": {`1! unknown event "opne" (did you mean open?)`, "4: expected ticks=1, got 0"},
		"expect opne=true / expect open=maybe / expect":   {`1! expect: unknown key "opne" (did you mean open?)`, `2! expect: open: "maybe" is not`, "3! expect needs"},
		"expect sent=moter / expect result=acepted":       {`1! expect: sent: "moter" names "moter", which is not an effect that sent lists (did you mean motor?)`, `2! expect: result: "acepted"`},
		"expect sent=none,motor / expect sent=motor,":     {`1! expect: sent: "none,motor" has none in a list`, `2! expect: sent: "motor," lacks a name`},
		"motor / open now":                            {"1! motor: missing travel=", `2! open: "now" is not key=value`},
		"wait / wait 5 s / wait 5 / wait -1s":         {"1! wait takes", "2! wait takes", `3! wait: "5" is not a duration`, `4! wait: "-1s" is negative`},
		"wait 2000000h / wait 2000000h":               {"2! wait: a plan cannot last"},
		"arrived / a\x00b / expect open=true / \x1bc": {"1: arrived was", "2! ", "4! unknown event \"\ufffdc\""},
		"tick / wait 1h / open / expect open=true":    {"2! the line takes more than 1000 steps"},
	} {
		_, got := try(t, b, plan.Options{MaxSteps: 1000}, lines)
		if !slices.EqualFunc(got, want, strings.HasPrefix) {
			t.Errorf("%q:\n got %q\nwant %q", lines, got, want)
		}
	}
}

func TestTimeline(t *testing.T) {
	got, _ := try(t, newDoor(), plan.Options{}, "motor travel=2s / open-twice / wait 8760h")
	want := []string{
		`0s 1 plan "motor travel=2s" accepted [{travel 3s 2s}] []`,
		`0s 2 plan "open-twice" accepted [] [motor]`,
		`0s 2 plan "open" accepted [] [motor]`,
		`0s 3 plan "wait 8760h" accepted [] []`,
		`2s 3 hardware "arrived" accepted [{open false true}] []`,
		`2s 3 hardware "arrived" ignored [] []`,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestLongWaits(t *testing.T) {
	b := newDoor()
	if _, problems := try(t, b, plan.Options{MaxSteps: 3}, "open / wait 8760h / expect open=true"); problems != nil {
		t.Errorf("a year with one deadline: %q", problems)
	}

	var progress time.Duration
	o := plan.Options{Progress: func(_ int, now time.Duration) { progress = now }}
	rows, problems := try(t, b, o, "tick / wait 100h / expect ticks=360000")
	if last := rows[len(rows)-1]; len(rows) != 102 || problems != nil || progress == 0 || last != `100h0m0s 2 fold "359901 more steps" accepted [] []` {
		t.Errorf("%d rows, the last %s; %q; progress %v", len(rows), last, problems, progress)
	}
	if rows, _ = try(t, b, plan.Options{Unfold: true}, "tick / wait 200s"); len(rows) != 202 {
		t.Errorf("%d rows unfolded", len(rows))
	}

	b.Skip = func(s door, limit time.Duration) (door, time.Duration) {
		s.clock += limit
		return s, limit
	}
	if _, problems := try(t, b, plan.Options{MaxSteps: 1}, "tick / wait 8760h / expect ticks=31536000"); problems != nil {
		t.Errorf("a year skipped: %q", problems)
	}
}

func TestErrorsEndTheRun(t *testing.T) {
	const lines = "tick\nwait 8760h\nopen\n"
	failure := errors.New("disk full")
	b := newDoor()
	if sum, err := b.Run(strings.NewReader(lines), plan.Options{Row: func(plan.Row) error { return failure }}); err != failure || sum.Events != 1 {
		t.Errorf("Row: %+v, %v", sum, err)
	}
	if _, err := b.Run(io.MultiReader(strings.NewReader("tick\n"), iotest.ErrReader(failure)), plan.Options{}); err != failure {
		t.Errorf("reader: %v", err)
	}
	b.Observe = func(r *doorRig, _ string) error {
		if r.Now() == 5*time.Second && r.State().ticking {
			return failure
		}
		return nil
	}
	if sum, err := b.Run(strings.NewReader(lines), plan.Options{}); err != failure || sum.Time != 5*time.Second {
		t.Errorf("Observe: %+v, %v", sum, err)
	}
}

func TestVerify(t *testing.T) {
	b := newDoor()
	b.Models[0].Setup = []string{"motor travel=1s"}
	verdicts, err := b.Verify(nil)
	if err != nil || !verdicts[0].OK() {
		t.Fatal(verdicts, err)
	}
	const want = "motor travel=1s / hardware answers=false / open / wait 10s / expect result=warned / open / arrived / " +
		"expect result=accepted open=true code=0x0e travel=1s sent=none"
	if got := strings.Join(verdicts[0].Findings[1].Trace, " / "); got != want {
		t.Errorf("got %s", got)
	}
	if _, problems := try(t, b, plan.Options{}, want); problems != nil {
		t.Error(problems)
	}
}

func TestVerifyRefusesFalsePlans(t *testing.T) {
	for want, spoil := range map[string]func(*doorBinding){
		"does not lead to": func(b *doorBinding) { b.Line = func(doorEvent) string { return "open" } },
		"unknown event":    func(b *doorBinding) { b.Commands = b.Commands[:1] },
		"was ignored":      func(b *doorBinding) { b.Models[0].Setup = []string{"arrived"} },
		"more states":      func(b *doorBinding) { b.Models[0].MaxStates = 2 },
	} {
		b := newDoor()
		spoil(b)
		if _, err := b.Verify(nil); err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, tmtc.ErrLimit) != (want == "more states") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDraw(t *testing.T) {
	b := newDoor()
	if d, err := b.Draw(); err != nil || fmt.Sprint(d) != "{[shut open] [{0 1 [arrived]}]}" {
		t.Error(d, err)
	}
	b.Diagram.Model.Setup = []string{"nonsense"}
	if _, err := b.Draw(); err == nil {
		t.Error("a bad set-up passes")
	}
}

func TestVocabulary(t *testing.T) {
	got := fmt.Sprint(newDoor().Vocabulary())
	for _, want := range []string{"{motor sets the travel [travel]}", "[answers]}", "{open  [true false]}", "{sent  [none motor beep]}"} {
		if !strings.Contains(got, want) {
			t.Errorf("%s lacks %s", got, want)
		}
	}
}

func TestFormatDuration(t *testing.T) {
	for _, want := range []string{"0s", "10s", "1.5s", "10m", "1m10s", "10h", "1h10m", "1h0m5s"} {
		if d, _ := time.ParseDuration(want); args.FormatDuration(d) != want {
			t.Errorf("got %s, want %s", args.FormatDuration(d), want)
		}
	}
}

// BenchmarkWait is the runner's cost for each deadline of a machine with periodic work.
func BenchmarkWait(b *testing.B) {
	lines := fmt.Sprintf("tick\nwait %ds\n", b.N)
	if _, err := newDoor().Run(strings.NewReader(lines), plan.Options{Row: func(plan.Row) error { return nil }, MaxSteps: b.N}); err != nil {
		b.Fatal(err)
	}
}
