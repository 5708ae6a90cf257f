package hificli

import (
	"flag"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plancli"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/hifiplan"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
)

// Machine returns the machine of HIFI's modes.
func Machine() plancli.Machine {
	return plancli.Machine{
		Name:  "hifi",
		About: "the modes of Herschel's HIFI",
		Open:  openMachine,
	}
}

func machineFlags(fs *flag.FlagSet, c *hifi.Config) {
	fs.BoolVar(&c.RequireConfigured, "require-configured", false, "let primary mode be entered only with every unit configured")
	fs.BoolVar(&c.RestartKeepsNotices, "restart-keeps-notices", false, "assume that the ICU remembers its notices when it restarts")
	fs.BoolVar(&c.LateRefusal, "late-refusal", false, "assume that a refused command fails with TM(1,8), not TM(1,2)")
}

func openMachine(verb string, fs *flag.FlagSet) plancli.MachineFunc {
	var c hifi.Config
	machineFlags(fs, &c)
	var s settings
	if verb == "run" || verb == "compile" {
		s.flags(fs)
	}
	return func(e *cli.Env, _ []string) (plan.Machine, func() error, error) {
		if err := s.load(e); err != nil {
			return nil, nil, err
		}
		return compiler{hifiplan.New(c, s.commands), e}, nil, nil
	}
}

// A compiler tells the operator what the bytes of a plan do not.
type compiler struct {
	plan.Machine
	env *cli.Env
}

// commandGap is the least time between commands (section 9.4.3.2.1).
const commandGap = 250 * time.Millisecond

// unsentSteps has the steps of a route that give no bytes.
var unsentSteps = map[string]string{
	hifi.PowerOn.String():    "this step is the spacecraft's",
	hifi.PowerOff.String():   "this step is the spacecraft's",
	hifi.OutOfLimit.String(): "go on only when the unit is back within its limits",
}

func (c compiler) Compile(in io.Reader, o plan.Options) (plan.Program, error) {
	var steps []string
	routing := false
	line := 0
	o.Row = func(r plan.Row) error {
		word, _, _ := strings.Cut(r.Event, " ")
		if r.Line != line {
			line, routing = r.Line, text.SameName(word, "route")
		}
		if what, ok := unsentSteps[word]; ok && routing {
			steps = append(steps, fmt.Sprintf("line %d, at %s: %s: %s", r.Line, args.FormatDuration(r.Time), what, r.Event))
		}
		return nil
	}
	p, err := c.Machine.Compile(in, o)
	if err != nil || !p.Passed() {
		return p, err
	}
	for _, step := range steps {
		c.env.Note("%s", step)
	}
	for i := 1; i < len(p.Commands); i++ {
		if p.Commands[i].Time-p.Commands[i-1].Time < commandGap {
			c.env.Note("from line %d on, commands come less than %v apart, which is faster than HIFI takes them: the sender must space them", p.Commands[i].Line, commandGap)
			break
		}
	}
	return p, nil
}
