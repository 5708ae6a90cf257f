package bind

import (
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
)

// troubledDoor has troubles that come by a timer, by the hardware, and deep in a wait.
func troubledDoor() *doorBinding {
	b := newDoor()
	b.Troubles = func(t *fsm.Transition[door, doorEvent, string], dst []Trouble) []Trouble {
		if t.Outcome.Result == fsm.Warned {
			dst = append(dst, Failed("the door is stuck", "code"))
		}
		if t.Event.name == "arrived" && t.From.stuck && t.To.open {
			dst = append(dst, Dropped("it opened late", "open", "sent"))
		}
		if t.From.clock < 500*time.Second && t.To.clock >= 500*time.Second {
			dst = append(dst, Failed("it overheated", "ticks"))
		}
		return dst
	}
	b.Unfinished = func(s door) (string, []string) {
		if s.timeout > 0 {
			return "the door moves", []string{"moving"}
		}
		return "", nil
	}
	b.Keys = append(b.Keys, Bool("moving", func(s door) bool { return s.timeout > 0 }).Quiet())
	return b
}

func checkProblems(t *testing.T, b *doorBinding, cases map[string][]string) {
	t.Helper()
	for lines, want := range cases {
		if _, got := try(t, b, plan.Options{}, lines); !slices.EqualFunc(got, want, strings.HasPrefix) {
			t.Errorf("%q:\n got %q\nwant %q", lines, got, want)
		}
	}
}

func TestTroubles(t *testing.T) {
	const stuck = "open / jam / wait 1m"
	const late = stuck + " / expect code=14 / open / wait 3s"
	checkProblems(t, troubledDoor(), map[string][]string{
		stuck + " / expect result=warned":                            nil,
		stuck + " / expect result!=accepted":                         nil,
		stuck + " / expect code>0":                                   nil,
		stuck + " / expect open=false / expect code=14":              nil,
		stuck + " / expect code=14 / " + stuck + " / expect code=14": nil,
		late + " / expect result=rejected":                           nil,
		late + " / expect open=true":                                 nil,
		late + " / expect sent=none":                                 nil,
		"open / expect moving=true":                                  nil,
		"tick / wait 1h / expect ticks=3600":                         nil,

		stuck:                                       {"3: wait was warned: the door is stuck, at 10s (if that is meant, expect result=warned or code on the next line)"},
		stuck + " / expect open=false":              {"3: wait was warned"},
		stuck + " / expect code>=0":                 {"3: wait was warned"},
		stuck + " / expect result!=rejected":        {"3: wait was warned"},
		stuck + " / wait 1s / expect code=14":       {"3: wait was warned"},
		stuck + " / expect open=true":               {"3: wait was warned", "4: expected open=true"},
		stuck + " / expect result=accepted":         {"4: expected result=accepted, got warned"},
		stuck + " / expect result=accepted code=14": {"4: expected result=accepted, got warned"},
		late + " / expect code=14":                  {"6: wait was rejected: it opened late"},
		late + " / expect sent!=motor":              {"6: wait was rejected: it opened late"},
		"tick / wait 1h":                            {"2: wait was warned: it overheated, at 8m20s"},
		"open / expect result=accepted":             {"2: the plan ends while the door moves (if that is meant, end with an expect of moving)"},
		"open / expect moving=true / wait 1s":       {"3: the plan ends while"},
	})
}

func TestTroubleInFoldedAndSkippedWaits(t *testing.T) {
	b := troubledDoor()
	if rows, _ := try(t, b, plan.Options{}, "tick / wait 1h"); !slices.Contains(rows, `8m20s 2 timer "" warned [] [beep]`) {
		t.Errorf("the trouble is folded away: %q", rows[100:])
	}
	b.Skip = func(s door, limit time.Duration) (door, time.Duration) {
		s.clock += limit
		return s, limit
	}
	checkProblems(t, b, map[string][]string{"tick / wait 1h": {"2: wait was warned: it overheated"}})
}

func TestLateExcuses(t *testing.T) {
	const stuck = "open / jam / wait 1m"
	spanned := func(span func(Trouble) Trouble) *doorBinding {
		b := troubledDoor()
		own := b.Troubles
		b.Troubles = func(t *fsm.Transition[door, doorEvent, string], dst []Trouble) []Trouble {
			if dst = own(t, dst); len(dst) > 0 {
				dst[0] = span(dst[0])
			}
			return dst
		}
		return b
	}
	checkProblems(t, spanned(Trouble.Lasting), map[string][]string{
		stuck + " / wait 1s / expect open=false / wait 1s / expect code=14": nil,
		stuck + " / wait 1s / expect result=accepted":                       {"3: wait was warned"},
		stuck + " / tick / expect code=14":                                  {"3: wait was warned"},
	})
	checkProblems(t, spanned(Trouble.Early), map[string][]string{
		stuck + " / wait 1s / expect code=14":           nil,
		stuck + " / tick / expect code=14":              {"3: wait was warned"},
		stuck + " / wait 1s / wait 1s / expect code=14": {"3: wait was warned"},
	})
	checkProblems(t, spanned(Trouble.Refusing), map[string][]string{
		stuck + " / expect code=14":                  nil,
		stuck + " / tick / expect code=14":           {"3: wait was warned"},
		stuck + " / wait 1s / expect code=14":        {"3: wait was warned"},
		stuck + " / arrived / expect result=ignored": {"3: wait was warned"},
		stuck + " / tick / expect result=accepted":   {"3: wait was warned"},
		stuck + " / arrived":                         {"3: wait was warned", "4: arrived was ignored"},
	})
}

func TestPeriodicRowsCrowdOutNoOthers(t *testing.T) {
	b := newDoor()
	b.Periodic = func(f string) bool { return f == "beep" }
	b.Skip = func(s door, limit time.Duration) (door, time.Duration) {
		s.clock += limit
		return s, limit
	}
	const lines = "motor travel=30m / open / tick / wait 1h"
	rows, _ := try(t, b, plan.Options{}, lines)
	if len(rows) != 106 || !strings.Contains(rows[104], "arrived") || !strings.Contains(rows[105], "fold") {
		t.Errorf("%d rows, ending in %q", len(rows), rows[len(rows)-2:])
	}
	if rows, _ = try(t, b, plan.Options{Unfold: true}, lines); len(rows) != 3605 {
		t.Errorf("%d rows unfolded", len(rows))
	}
}

func TestHardwareOutcomesCount(t *testing.T) {
	b := newDoor()
	b.React = func(r *doorRig, f string) {
		if f == "motor" {
			r.After(time.Second, doorEvent{name: "arrived"})
			r.After(time.Second, doorEvent{name: "open"})
		}
	}
	checkProblems(t, b, map[string][]string{"open / wait 1s": {"2: wait was rejected: it is open"}})
}

func TestTroubleWithUnknownKey(t *testing.T) {
	b := troubledDoor()
	b.Keys = b.Keys[:1]
	if _, err := b.Run(strings.NewReader("open"), plan.Options{}); err == nil {
		t.Error("no error")
	}
}

func TestHazardPlansExcuseTheirTroubles(t *testing.T) {
	b := troubledDoor()
	b.Models[0].Properties = append(b.Models[0].Properties,
		fsm.Property[door, doorEvent, string]{Hazard: true, State: func(s door) bool { return !s.stuck || s.timeout == 0 }})
	verdicts, err := b.Verify(nil)
	if err != nil || !verdicts[0].OK() {
		t.Fatal(verdicts, err)
	}
	for _, f := range verdicts[0].Findings[1:] {
		checkProblems(t, b, map[string][]string{strings.Join(f.Trace, " / "): nil})
	}
}

func TestComparisons(t *testing.T) {
	b := newDoor()
	*b.key("ticks") = b.key("ticks").Also(func(s string) (int64, error) {
		i, err := args.ParseChoice(s, []string{"zero", "one", "two"})
		return int64(i), err
	})
	const two = "tick / wait 2s / expect "
	checkProblems(t, b, map[string][]string{
		two + "ticks>1 ticks<3 ticks>=2 ticks<=2 ticks!=3 ticks=2":             nil,
		two + "ticks > 1 open = false ticks< 3 ticks >=two travel > 1s":        nil,
		two + "open!=true last != accepted sent!=none result!=warned ticks>-1": nil,

		two + "ticks>2 ticks<2":    {"3: expected ticks>2, got 2", "3: expected ticks<2, got 2"},
		two + "ticks>=3 ticks<=1":  {"3: expected ticks>=3", "3: expected ticks<=1"},
		two + "ticks!=two":         {"3: expected ticks!=2, got 2"},
		two + "sent!=beep, beep":   {"3: expected sent!=beep,beep"},
		two + "open>false":         {`3! expect: open: "false" has no order`},
		two + "result>accepted":    {"3! expect: result"},
		two + "ticks>":             {"3! expect: ticks"},
		two + "ticks<>1":           {"3! expect: ticks"},
		two + "ticks=>1":           {"3! expect: ticks"},
		two + "ticks > open=false": {"3! expect: ticks"},
		two + "1<ticks<3":          {"3! expect: unknown key"},
		two + "> 1":                {"3! expect: "},
	})
}

func TestPlanThatIsCutShortHasNotPassed(t *testing.T) {
	in := io.MultiReader(strings.NewReader("wait 1s\n"), iotest.ErrReader(io.ErrClosedPipe))
	if sum, err := newDoor().Run(in, plan.Options{}); err == nil || sum.Passed() {
		t.Errorf("%+v, %v", sum, err)
	}
}
