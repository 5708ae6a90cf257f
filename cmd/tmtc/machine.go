package main

import (
	"flag"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/fsm/plan"
)

// A machine is an instrument's state machine, for run, verify and diagram. Its
// file registers it in init, and nothing else needs to know of it.
type machine struct {
	name  string
	about string // one line

	// open declares the machine's flags for a verb ("run", "verify" or
	// "diagram") on fs, and returns the function that they will configure.
	open func(verb string, fs *flag.FlagSet) machineFunc
}

// A machineFunc checks the flags and returns the binding. plans are the files
// that run will read, for createFile. finish may be nil; it is called after the
// last plan, to close files. The help text calls it too, with no flags set.
type machineFunc func(e *env, plans []string) (m plan.Machine, finish func() error, err error)

var machines = map[string]machine{}

func registerMachine(m machine) { machines[m.name] = m }

// withMachine reads a call of run, verify or diagram, and does the work.
// declare adds the verb's own flags.
func withMachine(e *env, words []string, declare func(*flag.FlagSet), work func(m plan.Machine, plans []string) error) error {
	entry, words, err := subject(e, "machine", machines, func(m machine) string { return m.about }, words)
	if err != nil {
		return err
	}
	fs := e.flagSet(entry.name)
	declare(fs)
	build := entry.open(e.verb.name, fs)
	takesPlans, help := e.verb.name == "run", ""
	if takesPlans {
		if m, _, err := build(e, nil); err == nil {
			help = planHelp(m.Vocabulary())
		}
	}
	plans, err := e.parse(fs, words, help)
	switch {
	case err != nil:
		return err
	case !takesPlans && len(plans) > 0:
		return fmt.Errorf("%s takes no files; to check a plan, use tmtc run %s", e.verb.name, entry.name)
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

// counted returns n with its noun.
func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
