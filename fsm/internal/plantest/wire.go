package plantest

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm/plan"
)

// Compile compiles a plan that must pass.
func Compile(t testing.TB, m plan.Machine, text string) plan.Program {
	t.Helper()
	p, err := m.Compile(strings.NewReader(text), plan.Options{Problem: func(p plan.Problem) { t.Errorf("line %d: %s", p.Line, p.Text) }})
	if err != nil || !p.Passed() {
		t.Fatalf("%v, in the plan\n%s", err, text)
	}
	return p
}

// A Simulator takes command bytes and the passing of time.
type Simulator interface {
	io.Writer
	Advance(time.Duration) error
}

// Play gives s each command of p at its time, and lets the rest of p's time pass.
func Play(t testing.TB, s Simulator, p plan.Program) {
	t.Helper()
	var now time.Duration
	for _, c := range slices.Concat(p.Commands, []plan.Command{{Time: p.Time}}) {
		if err := s.Advance(c.Time - now); err != nil {
			t.Fatal(err)
		}
		if _, err := s.Write(c.Bytes); err != nil {
			t.Fatal(err)
		}
		now = c.Time
	}
}

// Transcribe returns p as a plan. All of it must be expressible.
func Transcribe(t testing.TB, translate plan.Translator, p plan.Program) string {
	t.Helper()
	var text strings.Builder
	w := plan.NewTranscript(&text, translate)
	for _, c := range p.Commands {
		if err := w.AddAt(c.Time, c.Bytes); err != nil {
			t.Fatalf("%s: %v", c.Text, err)
		}
	}
	w.End(p.Time)
	return text.String()
}

// Excuse adds an expect after each line of text that needs one, so that the plan
// passes if its lines are valid and it leaves nothing undone.
func Excuse(t testing.TB, m plan.Machine, text string) string {
	t.Helper()
	r, err := plan.Check(m, strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(text, "\n")
	for _, p := range r.Problems {
		_, rest, ok := strings.Cut(p.Text, "expect result=")
		if ok && !strings.Contains(lines[p.Line-1], "\n") {
			lines[p.Line-1] += "\nexpect result=" + rest[:strings.IndexAny(rest, `" `)]
		}
	}
	return strings.Join(lines, "\n")
}

// SameCommands fails unless two programs send the same bytes at the same times.
func SameCommands(t testing.TB, got, want plan.Program) {
	t.Helper()
	same := func(a, b plan.Command) bool { return a.Time == b.Time && bytes.Equal(a.Bytes, b.Bytes) }
	if got.Time != want.Time || !slices.EqualFunc(got.Commands, want.Commands, same) {
		t.Fatalf("got  %+v\nwant %+v", got, want)
	}
}
