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

// TestPlans runs testdata/plans/MACHINE/*.txt. A plan that needs flags names
// them in a comment: "# flags: -name value".
func TestPlans(t *testing.T) {
	flags := regexp.MustCompile(`(?m)^# flags:(.*)$`)
	for _, machine := range machines() {
		name := machine.Name
		paths, _ := filepath.Glob(filepath.Join(testkit.Path(t, "testdata/plans"), name, "*.txt"))
		if len(paths) == 0 {
			t.Errorf("machine %s has no plans", name)
		}
		for _, path := range paths {
			t.Run(name+"/"+filepath.Base(path), func(t *testing.T) {
				plan, err := os.ReadFile(path)
				if err != nil {
					t.Fatal(err)
				}
				words := []string{"run", name, path}
				if m := flags.FindSubmatch(plan); m != nil {
					words = append(words, strings.Fields(string(m[1]))...)
				}
				if r := call(t, nil, words...).Want(cli.StatusClean, ": passed"); strings.Contains(r.Out, " 0 expects") {
					t.Error("the plan checks nothing")
				}
			})
		}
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
