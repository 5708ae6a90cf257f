// Package clitest runs command lines inside a test, with no new process.
package clitest

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
)

// A Result is what a call of the command gave.
type Result struct {
	t        *testing.T
	args     []string
	Out, Err string // standard output and standard error
	Status   cli.Status
}

// Program returns a program with decode, stats and extract for formats, the
// verbs in more, and help.
func Program(formats []cli.Format, more ...cli.Verb) cli.Program {
	verbs := []cli.Verb{cli.Decode(formats...), cli.Stats(formats...), cli.Extract(formats...)}
	return cli.Program{Verbs: append(append(verbs, more...), cli.Help()), Formats: formats}
}

// Caller returns a function that runs a command line of p on stdin.
func Caller(p cli.Program) func(t *testing.T, stdin []byte, args ...string) Result {
	return func(t *testing.T, stdin []byte, args ...string) Result {
		t.Helper()
		var out, errs strings.Builder
		st := p.Run(args, bytes.NewReader(stdin), &out, &errs)
		return Result{t, args, out.String(), errs.String(), st}
	}
}

// Want checks the status, and that each text is on standard output.
func (r Result) Want(st cli.Status, texts ...string) Result {
	r.t.Helper()
	if r.Status != st {
		r.t.Errorf("tmtc %q: status %d, want %d\n%.2000s", r.args, r.Status, st, r.Err)
	}
	r.contains("output", r.Out, texts)
	return r
}

// Says checks that each text is on standard error.
func (r Result) Says(texts ...string) Result {
	r.t.Helper()
	r.contains("error", r.Err, texts)
	return r
}

func (r Result) contains(stream, got string, texts []string) {
	r.t.Helper()
	for _, text := range texts {
		if !strings.Contains(got, text) {
			r.t.Errorf("tmtc %q: standard %s lacks %q:\n%.2000s", r.args, stream, text, got)
		}
	}
}

// Objects returns the members of each line of JSON on standard output.
func (r Result) Objects() []map[string]json.RawMessage {
	r.t.Helper()
	var all []map[string]json.RawMessage
	for line := range strings.Lines(r.Out) {
		var o map[string]json.RawMessage
		if err := json.Unmarshal([]byte(line), &o); err != nil {
			r.t.Fatalf("tmtc %q: %v in %q", r.args, err, line)
		}
		all = append(all, o)
	}
	return all
}

// TempFile writes data to a new file and returns its path.
func TempFile(t *testing.T, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}
