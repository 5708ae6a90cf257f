package plancli

import (
	"flag"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/plan"
)

// Diagram returns the verb that draws one of machines.
func Diagram(machines ...Machine) cli.Verb {
	return cli.Verb{
		Name:  "diagram",
		Usage: "MACHINE [flags]",
		About: "draw a machine's modes from its explored transitions",
		Run:   func(e *cli.Env, words []string) error { return runDiagram(e, machines, words) },
	}
}

func runDiagram(e *cli.Env, machines []Machine, words []string) error {
	var language string
	return withMachine(e, machines, words, func(fs *flag.FlagSet) {
		fs.StringVar(&language, "format", "mermaid", "the output's `language`: mermaid or dot")
	}, func(m plan.Machine, _ []string) error {
		write, err := cli.Choose("diagram format", map[string]func(fsm.Diagram, []byte) []byte{
			"mermaid": fsm.Diagram.AppendMermaid,
			"dot":     fsm.Diagram.AppendDOT,
		}, language)
		if err != nil {
			return err
		}
		d, err := m.Draw()
		if err == nil {
			e.Out.Write(write(d, nil))
		}
		return err
	})
}
