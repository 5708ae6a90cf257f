package plancli

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/fsm/plan"
)

// Compile returns the verb that turns a plan for one of machines into its commands.
func Compile(machines ...Machine) cli.Verb {
	return cli.Verb{
		Name:  "compile",
		Usage: "MACHINE [flags] [PLAN]",
		About: "check a command plan and, if it passes, print its commands as bytes with their times",
		Run:   func(e *cli.Env, words []string) error { return runCompile(e, machines, words) },
	}
}

func runCompile(e *cli.Env, machines []Machine, words []string) error {
	var asJSON, binary bool
	return withMachine(e, machines, words, func(fs *flag.FlagSet) {
		fs.BoolVar(&asJSON, "json", false, "print JSON, one object for each command")
		fs.BoolVar(&binary, "binary", false, "write the bytes alone, with no times")
	}, func(m plan.Machine, paths []string) error {
		switch {
		case len(paths) > 1:
			return errors.New("compile takes one plan")
		case asJSON && binary:
			return errors.New("give -json or -binary, not both")
		case binary:
			if err := e.RefuseScreen("compile -binary"); err != nil {
				return err
			}
		}
		p, name, err := compileFile(e, m, paths[0])
		if errors.Is(err, plan.ErrNoWire) {
			return fmt.Errorf("the events of %s have no form as bytes, so its plans can be run but not compiled", words[0])
		} else if err != nil {
			return err
		}
		switch {
		case !p.Passed():
			e.Note("%s: FAILED with %s, so nothing is written", name, counted(p.Failed+p.Invalid, "problem", "problems"))
			return nil
		case asJSON:
			printJSON(e, p)
		case binary:
			for _, c := range p.Commands {
				e.Out.Write(c.Bytes)
			}
		default:
			printLines(e, p)
		}
		noteLosses(e, name, p, asJSON)
		return nil
	})
}

func compileFile(e *cli.Env, m plan.Machine, path string) (p plan.Program, name string, err error) {
	in, name, err := e.Open(path)
	if err != nil {
		return p, name, err
	}
	defer in.Close()
	if p, err = m.Compile(e.Watch(name, in), reporting(e, name)); err != nil {
		err = fmt.Errorf("%s: %w", name, err)
	}
	return p, name, err
}

// printLines prints lines with times, as package input reads them.
func printLines(e *cli.Env, p plan.Program) {
	var last time.Duration
	for _, c := range p.Commands {
		about := "line " + strconv.Itoa(c.Line)
		if c.Counted {
			about += ", count " + strconv.Itoa(c.Count)
		}
		if c.Channel != "" {
			about += ", channel " + c.Channel
		}
		var defaults string
		if len(c.Defaults) > 0 {
			defaults = "; by default " + strings.Join(c.Defaults, " ")
		}
		fmt.Fprintf(e.Out, "%s  % x  # %s: %.100s%s\n", stamp(c.Time), c.Bytes, about, c.Text, defaults)
		last = c.Time
	}
	if p.Time > last {
		fmt.Fprintf(e.Out, "%s  # the plan ends\n", stamp(p.Time))
	}
}

// stamp writes a time in seconds, to the millisecond or as much finer as it needs.
func stamp(d time.Duration) string {
	s := fmt.Sprintf("+%d.%09d", d/time.Second, d%time.Second)
	return strings.TrimSuffix(strings.TrimSuffix(s, "000"), "000")
}

func printJSON(e *cli.Env, p plan.Program) {
	type command struct {
		Time     float64  `json:"time"`
		Line     int      `json:"line"`
		Event    string   `json:"event"`
		Count    *int     `json:"count,omitempty"`
		Channel  string   `json:"channel,omitempty"`
		Bytes    string   `json:"bytes"`
		Defaults []string `json:"defaults,omitempty"`
	}
	enc := json.NewEncoder(e.Out)
	for _, c := range p.Commands {
		row := command{c.Time.Seconds(), c.Line, c.Text, nil, c.Channel, hex.EncodeToString(c.Bytes), c.Defaults}
		if c.Counted {
			row.Count = &c.Count
		}
		enc.Encode(row)
	}
}

// noteLosses says where the plan and its bytes differ.
func noteLosses(e *cli.Env, name string, p plan.Program, channelsShown bool) {
	if n := len(p.Unsent); n > 0 {
		list := strings.Trim(fmt.Sprint(p.Unsent[:min(n, 10)]), "[]")
		if n > 10 {
			list += " ..."
		}
		e.Note("%s: these lines are not commands on the link, and give no bytes: %s", name, list)
	} else if len(p.Commands) == 0 {
		e.Note("%s: the plan has no commands", name)
	}
	if i := slices.IndexFunc(p.Commands, func(c plan.Command) bool { return len(c.Defaults) > 0 }); i >= 0 {
		c := p.Commands[i]
		e.Note("%s:%d: from here on, commands take defaults that may not be fit for flight, such as %s", name, c.Line, strings.Join(c.Defaults, " "))
	}
	if i := slices.IndexFunc(p.Commands, func(c plan.Command) bool { return c.Channel != "" }); i >= 0 && !channelsShown {
		e.Note("%s:%d: the bytes do not tell that they go on the %s channel; -json does", name, p.Commands[i].Line, p.Commands[i].Channel)
	}
}
