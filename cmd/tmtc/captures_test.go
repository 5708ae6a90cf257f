package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/testkit"
)

// TestCaptures holds the command to the figures that independent readers got
// from public recordings.
func TestCaptures(t *testing.T) {
	var expected map[string]struct {
		Args    []string
		Stats   map[string]json.RawMessage
		Extract string `json:"extract_sha256"`
	}
	if err := json.Unmarshal(testkit.Capture(t, "expected.json"), &expected); err != nil || len(expected) == 0 {
		t.Fatal("no expected figures:", err)
	}
	for name, want := range expected {
		t.Run(name, func(t *testing.T) {
			data := testkit.Capture(t, name)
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
			if want.Extract != "" {
				out := call(t, data, append([]string{"extract"}, want.Args...)...).Out
				if got := fmt.Sprintf("%x", sha256.Sum256([]byte(out))); got != want.Extract {
					t.Errorf("extract has SHA-256 %s, want %s", got, want.Extract)
				}
			}
		})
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
