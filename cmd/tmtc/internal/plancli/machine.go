// Package plancli has the verbs that work on a state machine: run, compile,
// verify and diagram. Each instrument's package supplies its [Machine].
package plancli

import (
	"flag"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/fsm/plan"
)

// A Machine is an instrument's state machine, for run, compile, verify and diagram.
type Machine struct {
	Name  string
	Alias string // a second name; may be empty
	About string // one line

	// Open declares the machine's flags for a verb ("run", "compile",
	// "verify" or "diagram") on fs, and returns the function that they will configure.
	Open func(verb string, fs *flag.FlagSet) MachineFunc
}

// OtherName returns the alias.
func (m Machine) OtherName() string { return m.Alias }

// Label implements [cli.Choice].
func (m Machine) Label() (name, about string) { return m.Name, m.About }

// A MachineFunc checks the flags and returns the binding. plans are the files
// that run will read, for [cli.Outputs]. finish may be nil; it is called after the
// last plan, to close files. The help text calls it too, with no flags set.
type MachineFunc func(e *cli.Env, plans []string) (m plan.Machine, finish func() error, err error)

// withMachine reads a call of run, compile, verify or diagram, and does the work.
// declare adds the verb's own flags.
func withMachine(e *cli.Env, machines []Machine, words []string, declare func(*flag.FlagSet), work func(m plan.Machine, plans []string) error) error {
	entry, words, err := cli.ChooseSubject(e, "machine", machines, words)
	if err != nil {
		return err
	}
	fs := e.FlagSet(entry.Name)
	declare(fs)
	build := entry.Open(e.Verb.Name, fs)
	takesPlans, help := e.Verb.Name == "run" || e.Verb.Name == "compile", ""
	if takesPlans {
		if m, _, err := build(e, nil); err == nil {
			help = planHelp(m.Vocabulary())
		}
	}
	plans, err := e.Parse(fs, words, help)
	switch {
	case err != nil:
		return err
	case !takesPlans && len(plans) > 0:
		return fmt.Errorf("%s takes no files; to check a plan, use tmtc run %s", e.Verb.Name, entry.Name)
	case takesPlans && len(plans) == 0:
		plans = []string{"-"}
	}
	m, finish, err := build(e, plans)
	if err != nil {
		return err
	}
	err = work(m, plans)
	if finish != nil {
		if ferr := finish(); err == nil {
			err = ferr
		}
	}
	return err
}

func planHelp(v plan.Vocabulary) string {
	var b strings.Builder
	b.WriteString(`A plan has one of these on each line:
  EVENT key=value ...     an event or command
  wait 5s                 time passes
  expect key=value ...    checks the state, and the line before
  expect key>value ...    the same with <, <=, >, >= or !=
  # a comment

Events:
`)
	for _, w := range v.Events {
		line := "  " + w.Name
		for _, key := range w.Values {
			line += " " + key + "="
		}
		if w.Doc != "" {
			line = fmt.Sprintf("%-32s  %s", line, w.Doc)
		}
		b.WriteString(line + "\n")
	}
	b.WriteString("\nKeys for expect:\n")
	for _, w := range v.Keys {
		fmt.Fprintf(&b, "  %-14s %s\n", w.Name, strings.Join(w.Values, ", "))
	}
	return b.String()
}
