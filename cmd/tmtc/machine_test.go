package main

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/testkit"
)

var updateDiagrams = flag.Bool("update-diagrams", false, "rewrite the diagrams in docs/")

var planFlags = regexp.MustCompile(`(?m)^# flags:(.*)$`)

// runWords returns the call that runs a plan. A plan that needs flags names them
// in a comment: "# flags: -name value".
func runWords(t *testing.T, machine, path string) []string {
	plan, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	words := []string{"run", machine, path}
	if m := planFlags.FindSubmatch(plan); m != nil {
		words = append(words, strings.Fields(string(m[1]))...)
	}
	return words
}

// TestPlans runs testdata/plans/MACHINE/*.txt.
func TestPlans(t *testing.T) {
	for _, machine := range machines() {
		name := machine.Name
		paths, _ := filepath.Glob(filepath.Join(testkit.Path(t, "testdata/plans"), name, "*.txt"))
		if len(paths) == 0 {
			t.Errorf("machine %s has no plans", name)
		}
		for _, path := range paths {
			t.Run(name+"/"+filepath.Base(path), func(t *testing.T) {
				if r := call(t, nil, runWords(t, name, path)...).Want(cli.StatusClean, ": passed"); strings.Contains(r.Out, " 0 expects") {
					t.Error("the plan checks nothing")
				}
			})
		}
	}
}

// TestPlansThatMustFail runs testdata/must-fail/MACHINE-*.txt.
func TestPlansThatMustFail(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testkit.Path(t, "testdata/must-fail"), "*.txt"))
	if len(paths) == 0 {
		t.Error("there are none")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			machine, _, _ := strings.Cut(filepath.Base(path), "-")
			call(t, nil, runWords(t, machine, path)...).Want(cli.StatusFaults, ": FAILED")
		})
	}
}

// TestDiagrams checks each mermaid block in docs/ that follows the line
// "<!-- tmtc diagram MACHINE -->". Every machine must have one. To rewrite them:
//
//	go test ./cmd/tmtc -run TestDiagrams -update-diagrams
func TestDiagrams(t *testing.T) {
	if testing.Short() {
		t.Skip("explores every machine")
	}
	pages, _ := filepath.Glob(filepath.Join(testkit.Path(t, "docs"), "*.md"))
	for _, machine := range machines() {
		name := machine.Name
		t.Run(name, func(t *testing.T) {
			head := "<!-- tmtc diagram " + name + " -->\n```mermaid\n"
			want := call(t, nil, "diagram", name).Want(cli.StatusClean, "stateDiagram").Out
			found := false
			for _, path := range pages {
				page, err := os.ReadFile(path)
				if err != nil {
					t.Fatal(err)
				}
				before, rest, ok := strings.Cut(string(page), head)
				got, after, _ := strings.Cut(rest, "```")
				switch found = found || ok; {
				case !ok || got == want:
				case !*updateDiagrams:
					t.Errorf("%s has a stale diagram; run this test with -update-diagrams", path)
				default:
					if err := os.WriteFile(path, []byte(before+head+want+"```"+after), 0o644); err != nil {
						t.Fatal(err)
					}
				}
			}
			if !found {
				t.Errorf("no page in docs/ has a block that starts\n%s", head)
			}
		})
	}
}
