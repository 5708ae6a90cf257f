package main

import (
	"flag"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/plan"
)

func init() {
	registerVerb(verb{name: "diagram", usage: "MACHINE [flags]", order: 22,
		about: "draw a machine's modes from its explored transitions", run: runDiagram})
}

func runDiagram(e *env, words []string) error {
	var language string
	return withMachine(e, words, func(fs *flag.FlagSet) {
		fs.StringVar(&language, "format", "mermaid", "the output's `language`: mermaid or dot")
	}, func(m plan.Machine, _ []string) error {
		write, err := choose("diagram format", map[string]func(fsm.Diagram, []byte) []byte{
			"mermaid": fsm.Diagram.AppendMermaid,
			"dot":     fsm.Diagram.AppendDOT,
		}, language)
		if err != nil {
			return err
		}
		d, err := m.Draw()
		if err == nil {
			e.out.Write(write(d, nil))
		}
		return err
	})
}
