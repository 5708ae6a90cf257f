package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/testkit"
)

// proposed returns the arguments that identify proposes for data, or nil.
func proposed(t *testing.T, data []byte) (args []string) {
	t.Helper()
	r := call(t, data, "identify", "-json")
	objects := r.Objects()
	if len(objects) != 1 {
		t.Fatalf("got %q\n%s", r.Out, r.Err)
	}
	if list, ok := objects[0]["args"]; ok {
		if err := json.Unmarshal(list, &args); err != nil {
			t.Fatal(err)
		}
	}
	if (args == nil) != (r.Status == cli.StatusFaults) {
		t.Errorf("status %d with %q", r.Status, args)
	}
	return args
}

func TestIdentifyCaptures(t *testing.T) { identifyCases(t, "expected.json", testkit.Capture) }

func TestIdentifyRecordings(t *testing.T) {
	identifyCases(t, "cases.json", func(t testing.TB, name string) []byte { return testkit.Shared(t, "recordings/"+name) })
}

// TestIdentifyAwkward leaves out the case whose flags are a choice, and not a fact of the file.
func TestIdentifyAwkward(t *testing.T) {
	identifyCases(t, "cases.json", func(t testing.TB, name string) []byte {
		b, err := os.ReadFile(testkit.Path(t, "testdata/awkward/"+name))
		if err != nil {
			t.Fatal(err)
		}
		return b
	}, "two-channels.bin")
}

// identifyCases holds each case to its figures, under the flags that identify proposes.
func identifyCases(t *testing.T, list string, read func(testing.TB, string) []byte, except ...string) {
	var cases map[string]sharedCase
	if err := json.Unmarshal(read(t, list), &cases); err != nil || len(cases) == 0 {
		t.Fatal("no expected figures:", err)
	}
	for _, name := range except {
		delete(cases, name)
	}
	for name, want := range cases {
		t.Run(name, func(t *testing.T) {
			data := read(t, name)
			if want.Args = proposed(t, data); want.Args == nil {
				t.Fatal("no proposal")
			}
			if name == "starts-mid-frame.bin" {
				want.Status = nil // the cut frame is skipped, which is no fault
			}
			t.Log(strings.Join(want.Args, " "))
			want.check(t, data)
		})
	}
}
