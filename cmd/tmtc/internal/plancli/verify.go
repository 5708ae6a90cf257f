package plancli

import (
	"encoding/json"
	"flag"
	"fmt"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/plan"
)

// Verify returns the verb that explores the states of one of machines.
func Verify(machines ...Machine) cli.Verb {
	return cli.Verb{
		Name:  "verify",
		Usage: "MACHINE [flags]",
		About: "check a machine's rules in every reachable state, and list its known hazards",
		Run:   func(e *cli.Env, words []string) error { return runVerify(e, machines, words) },
	}
}

func runVerify(e *cli.Env, machines []Machine, words []string) error {
	var asJSON bool
	return withMachine(e, machines, words, func(fs *flag.FlagSet) {
		fs.BoolVar(&asJSON, "json", false, "print JSON, one object for each property")
	}, func(m plan.Machine, _ []string) error {
		show := e.Progress()
		verdicts, err := m.Verify(func(states int) { show("%d states", states) })
		for i, v := range verdicts {
			if asJSON {
				verifyJSON(e, v)
			} else {
				verifyText(e, v, i == 0)
			}
			for _, f := range v.Findings {
				if !f.OK() {
					e.Fault("%s: %s", verdictOf(f), f.Name)
				}
			}
		}
		return err
	})
}

func verdictOf(f fsm.Finding[string]) string {
	switch {
	case f.Broken && f.Hazard:
		return "known-hazard"
	case f.Broken:
		return "broken"
	case f.Hazard:
		return "hazard-not-found"
	case f.Witnesses == 0:
		return "vacuous"
	}
	return "holds"
}

func witnesses(f fsm.Finding[string]) string { return counted(f.Witnesses, "witness", "witnesses") }

func verifyText(e *cli.Env, v plan.Verdict, first bool) {
	if !first {
		e.Out.WriteString("\n")
	}
	if v.Name != "" {
		e.Out.WriteString(v.Name + ": ")
	}
	fmt.Fprintf(e.Out, "%d states, %d transitions, depth %d\n%s\n\n", v.States, v.Transitions, v.Depth, v.Scope)
	for _, f := range v.Findings {
		if !f.Broken {
			fmt.Fprintf(e.Out, "%s: %s (%s)\n", verdictOf(f), f.Name, witnesses(f))
		}
	}
	for _, f := range v.Findings {
		if !f.Broken {
			continue
		}
		kind := "BROKEN"
		if f.Hazard {
			kind = "known hazard"
		}
		fmt.Fprintf(e.Out, "\n%s: this shortest plan breaks %q (%s)\n", kind, f.Name, witnesses(f))
		for _, line := range f.Trace {
			e.Out.WriteString("    " + line + "\n")
		}
	}
}

func verifyJSON(e *cli.Env, v plan.Verdict) {
	type property struct {
		Model       string   `json:"model"`
		States      int      `json:"states"`
		Transitions int64    `json:"transitions"`
		Property    string   `json:"property"`
		Verdict     string   `json:"verdict"`
		Plan        []string `json:"plan"`
		Witnesses   int64    `json:"witnesses"`
	}
	enc := json.NewEncoder(e.Out)
	for _, f := range v.Findings {
		enc.Encode(property{v.Name, v.States, v.Transitions, f.Name, verdictOf(f), append([]string{}, f.Trace...), f.Witnesses})
	}
}
