package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A result is what a call of the command gave.
type result struct {
	t        *testing.T
	args     []string
	out, err string
	status   status
}

// call runs the command on stdin.
func call(t *testing.T, stdin []byte, args ...string) result {
	t.Helper()
	var out, errs strings.Builder
	st := run(args, bytes.NewReader(stdin), &out, &errs)
	return result{t, args, out.String(), errs.String(), st}
}

// want checks the status, and that each text is on standard output.
func (r result) want(st status, texts ...string) result {
	r.t.Helper()
	if r.status != st {
		r.t.Errorf("tmtc %q: status %d, want %d\n%.2000s", r.args, r.status, st, r.err)
	}
	r.contains("output", r.out, texts)
	return r
}

// says checks that each text is on standard error.
func (r result) says(texts ...string) result {
	r.t.Helper()
	r.contains("error", r.err, texts)
	return r
}

func (r result) contains(stream, got string, texts []string) {
	r.t.Helper()
	for _, text := range texts {
		if !strings.Contains(got, text) {
			r.t.Errorf("tmtc %q: standard %s lacks %q:\n%.2000s", r.args, stream, text, got)
		}
	}
}

// objects returns the members of each line of JSON on standard output.
func (r result) objects() []map[string]json.RawMessage {
	r.t.Helper()
	var all []map[string]json.RawMessage
	for line := range strings.Lines(r.out) {
		var o map[string]json.RawMessage
		if err := json.Unmarshal([]byte(line), &o); err != nil {
			r.t.Fatalf("tmtc %q: %v in %q", r.args, err, line)
		}
		all = append(all, o)
	}
	return all
}

// tempFile writes data to a new file and returns its path.
func tempFile(t *testing.T, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestHelp(t *testing.T) {
	call(t, nil).want(statusUsage).says("Usage:", "packets")
	for _, arg := range []string{"help", "-h", "--help"} {
		call(t, nil, arg).want(statusClean, "tmtc decode FORMAT", "packets")
	}
	for name := range verbs {
		call(t, nil, "help", name).want(statusClean, "Usage:", "tmtc "+name)
	}
	call(t, nil, "help", "stats", "packets").want(statusClean, "tmtc stats packets [flags]", "-prefix bytes")
	call(t, nil, "version").want(statusClean, "tmtc ", " go1.")
}

func TestWrongCalls(t *testing.T) {
	for line, message := range map[string]string{
		"decod packets":                   "did you mean decode?",
		"decode":                          "must be followed by a format",
		"decode -json packets":            "must be followed by a format",
		"decode pakets":                   "did you mean packets?",
		"decode packets -jsno":            "did you mean -json?",
		"decode packets -prefix -1":       "prefix must be",
		"decode packets -input morse":     "morse",
		"decode packets -sample file":     "not both",
		"decode packets no-such-file":     "no-such-file",
		"decode packets -- -json":         "open -json",
		"decode packets .":                "is a directory",
		"extract packets -apid 1,2048":    `APID "2048"`,
		"stats packets -sample -known 12": "no sample fits",
		"version now":                     "no arguments",
	} {
		if r := call(t, nil, strings.Fields(line)...).want(statusUsage).says(message); r.out != "" {
			t.Errorf("tmtc %s prints %q", line, r.out)
		}
	}
}
