// Package plantest holds the checks that the plan fuzz targets of all machines share.
package plantest

import (
	"bytes"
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

	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/testkit"
)

// Seeds adds the plans in testdata for a machine.
func Seeds(f *testing.F, machine string) {
	paths, _ := filepath.Glob(filepath.Join(testkit.Path(f, "testdata/plans"), machine, "*.txt"))
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text)
	}
}

// Run runs a plan with a low limit on its steps.
func Run(t *testing.T, m plan.Machine, in io.Reader) (r plan.Result) {
	var err error
	r.Summary, err = m.Run(in, plan.Options{
		Row:      func(row plan.Row) error { r.Rows = append(r.Rows, row); return nil },
		Problem:  func(p plan.Problem) { r.Problems = append(r.Problems, p) },
		MaxSteps: 1000,
	})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// Problems runs each line of cases after the line first. It must give one problem
// that contains the line's text, or none if that is empty.
func Problems(t *testing.T, m plan.Machine, first string, cases map[string]string) {
	t.Helper()
	for line, want := range cases {
		got := Run(t, m, strings.NewReader(first+"\n"+line)).Problems
		if len(got) != min(len(want), 1) || want != "" && !strings.Contains(got[0].Text, want) {
			t.Errorf("%s: got %+v, want %q", line, got, want)
		}
	}
}

// Check runs text on any machine, and checks that chunking changes nothing,
// that the timeline is in order and adds up, and that all output is harmless.
func Check(t *testing.T, m plan.Machine, text []byte) plan.Result {
	r := Run(t, m, bytes.NewReader(text))
	if again := Run(t, m, iotest.OneByteReader(bytes.NewReader(text))); !reflect.DeepEqual(r, again) {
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
	for _, row := range r.Rows {
		if row.Time < now || row.Time > r.Summary.Time || row.Line < max(line, 1) {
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
	for _, p := range r.Problems {
		if harmless(p.Text); p.Line < line {
			t.Fatalf("%+v is out of order", p)
		}
		line = p.Line
	}
	if lines != r.Summary.Events || len(r.Problems) != r.Summary.Failed+r.Summary.Invalid {
		t.Fatalf("%d lines in the timeline and %d problems, against %+v", lines, len(r.Problems), r.Summary)
	}
	return r
}
