package fuzz

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/internal/plan"
	"github.com/tmtc/tmtc/internal/plan/limplan"
	"github.com/tmtc/tmtc/internal/testkit"
)

// planSeeds adds the plans in testdata for a machine.
func planSeeds(f *testing.F, machine string) {
	paths, _ := filepath.Glob(filepath.Join(testkit.Path(f, "testdata/plans"), machine, "*.txt"))
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text)
	}
}

type planResult struct {
	rows     []plan.Row
	problems []plan.Problem
	summary  plan.Summary
}

func planRun(t *testing.T, m plan.Machine, in io.Reader) (r planResult) {
	var err error
	r.summary, err = m.Run(in, plan.Options{
		Row:      func(row plan.Row) error { r.rows = append(r.rows, row); return nil },
		Problem:  func(p plan.Problem) { r.problems = append(r.problems, p) },
		MaxSteps: 1000,
	})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// planCheck runs text on any machine, and checks that chunking changes nothing,
// that the timeline is in order and adds up, and that all output is harmless.
func planCheck(t *testing.T, m plan.Machine, text []byte) planResult {
	r := planRun(t, m, bytes.NewReader(text))
	if again := planRun(t, m, iotest.OneByteReader(bytes.NewReader(text))); !reflect.DeepEqual(r, again) {
		t.Fatalf("read whole: %+v\nread by bytes: %+v", r, again)
	}
	harmless := func(s string) {
		if !utf8.ValidString(s) || strings.ContainsFunc(s, unicode.IsControl) {
			t.Fatalf("%q reaches the terminal", s)
		}
	}
	var (
		now    time.Duration
		line   int
		lines  int
		values = map[string]string{}
	)
	for _, row := range r.rows {
		if row.Time < now || row.Time > r.summary.Time || row.Line < max(line, 1) {
			t.Fatalf("%+v is out of order", row)
		}
		if row.Line > line {
			lines++
		}
		now, line = row.Time, row.Line
		harmless(row.Event)
		for _, c := range row.Changes {
			if was, ok := values[c.Key]; ok && was != c.From || c.From == c.To {
				t.Fatalf("%+v does not follow from %s", c, was)
			}
			values[c.Key] = c.To
		}
	}
	line = 1
	for _, p := range r.problems {
		if harmless(p.Text); p.Line < line {
			t.Fatalf("%+v is out of order", p)
		}
		line = p.Line
	}
	if lines != r.summary.Events || len(r.problems) != r.summary.Failed+r.summary.Invalid {
		t.Fatalf("%d lines in the timeline and %d problems, against %+v", lines, len(r.problems), r.summary)
	}
	return r
}

// FuzzPlanText also writes the timeline back as a plan that expects each result
// and change. That plan must pass, and without its results must fail as often as
// an event was not accepted.
func FuzzPlanText(f *testing.F) {
	planSeeds(f, "lim")
	f.Add([]byte("\xef\xbb\xbfMAIN_FEED_ON id = 0x10\r\nwait 5 s\rwait 2562047h\nwait 1h\nexpect\nexpect sent=lpa:stop, x saa=2 mod=1\n\x1b[2J\x00"))
	f.Add([]byte("\xff\xfeb\x00o\x00o\x00t\x00\n\x00"))
	f.Fuzz(func(t *testing.T, text []byte) {
		m := limplan.New(lim.Config{})
		r := planCheck(t, m, text)
		var bare, checked strings.Builder
		unaccepted := 0
		for i, row := range r.rows {
			if row.Source == plan.FromPlan {
				bare.WriteString(row.Event + "\n")
				fmt.Fprintf(&checked, "%s\nexpect result=%v\n", row.Event, row.Outcome.Result)
				if row.Outcome.Result != fsm.Accepted {
					unaccepted++
				}
			}
			if i+1 == len(r.rows) || r.rows[i+1].Line != row.Line {
				for _, c := range row.Changes {
					fmt.Fprintf(&checked, "expect %s=%s\n", c.Key, c.To)
				}
			}
		}
		if again := planRun(t, m, strings.NewReader(checked.String())); again.problems != nil || again.summary.Time != r.summary.Time {
			t.Fatalf("%+v in\n%s", again.problems, &checked)
		}
		if again := planRun(t, m, strings.NewReader(bare.String())); again.summary.Failed != unaccepted {
			t.Fatalf("%+v in\n%s", again.problems, &bare)
		}
	})
}
