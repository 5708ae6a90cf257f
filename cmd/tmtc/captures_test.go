package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/testkit"
)

// A sharedCase is what independent readers got from one file.
type sharedCase struct {
	Args    []string
	Status  *cli.Status
	Stats   map[string]json.RawMessage
	Extract string `json:"extract_sha256"`
}

// TestCaptures holds the command to the figures of clean public recordings.
func TestCaptures(t *testing.T) { runCases(t, "expected.json", testkit.Capture) }

// TestRecordings does the same for public recordings with quirks.
func TestRecordings(t *testing.T) {
	runCases(t, "cases.json", func(t testing.TB, name string) []byte { return testkit.Shared(t, "recordings/"+name) })
}

// TestAwkward does the same for made-up files with one quirk each.
func TestAwkward(t *testing.T) {
	runCases(t, "cases.json", func(t testing.TB, name string) []byte {
		b, err := os.ReadFile(testkit.Path(t, "testdata/awkward/"+name))
		if err != nil {
			t.Fatal(err)
		}
		return b
	})
}

func runCases(t *testing.T, list string, read func(testing.TB, string) []byte) {
	var cases map[string]sharedCase
	if err := json.Unmarshal(read(t, list), &cases); err != nil || len(cases) == 0 {
		t.Fatal("no expected figures:", err)
	}
	for name, want := range cases {
		t.Run(name, func(t *testing.T) { want.check(t, read(t, name)) })
	}
}

func (want sharedCase) check(t *testing.T, data []byte) {
	r := call(t, data, slices.Concat([]string{"stats"}, want.Args, []string{"-json"})...)
	objects := r.Objects()
	if len(objects) != 1 {
		t.Fatalf("got %q\n%s", r.Out, r.Err)
	}
	for key, value := range want.Stats {
		if got := canonical(objects[0][key]); got != canonical(value) {
			t.Errorf("%s is %s, want %s", key, got, value)
		}
	}
	if faulty := string(objects[0]["faults"]) != "0"; faulty != (r.Status == cli.StatusFaults) {
		t.Errorf("status %d with %s faults", r.Status, objects[0]["faults"])
	}
	if want.Status != nil {
		r.Want(*want.Status)
	}
	if r.Status == cli.StatusClean && r.Err != "" {
		t.Errorf("a run that went well says %q", r.Err)
	}
	if want.Extract != "" {
		out := call(t, data, append([]string{"extract"}, want.Args...)...).Out
		if got := fmt.Sprintf("%x", sha256.Sum256([]byte(out))); got != want.Extract {
			t.Errorf("extract has SHA-256 %s, want %s", got, want.Extract)
		}
	}
}

// canonical writes a number, or an object of numbers, in one fixed way.
func canonical(value json.RawMessage) string {
	var counts map[string]int64
	if json.Unmarshal(value, &counts) == nil {
		return fmt.Sprint(counts)
	}
	return string(bytes.TrimSpace(value))
}
