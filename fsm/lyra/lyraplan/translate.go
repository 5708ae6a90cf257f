package lyraplan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/internal/box"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lyrawire"
)

var (
	errNoCommand   = errs.New(tmtc.ErrUnknown, "lyraplan: the word holds no command of the layout")
	errUnexplained = errs.New(tmtc.ErrUnknown, "lyraplan: the word has bits that are in none of its commands")
)

const replayLine = "replay"

// Preamble is the line that must stand before those of [NewTranslator]. It switches
// the box on and stops the manager's own commands, since a recording has those already.
const Preamble = replayLine + "\n"

// replay begins a recording.
func (p *parser) replay(*args.Args) func(*rig) {
	return func(r *rig) {
		p.replaying = true
		r.Send(lyra.Event{Kind: lyra.SetHKCalibration})
		if !r.State().Powered(lyra.MainLine) {
			r.Send(lyra.Event{Kind: lyra.SetLine, Line: lyra.MainLine, On: true})
		}
	}
}

// send gives the manager a task. In a recording, which may have no times, an
// atomic command first waits for the end of the one before.
func (p *parser) send(r *rig, ev lyra.Event) {
	for p.replaying && ev.Kind == lyra.Atomic && r.State().Activity() == lyra.Commanding {
		before := r.Now()
		d, _ := r.State().Deadline()
		if r.Wait(d); r.Now() == before {
			break // the run has ended
		}
	}
	r.Send(ev)
}

// NewTranslator returns the translator of one recording of telecommands, each of seven bytes.
// With no layout it writes word lines, which need one to be run.
func NewTranslator(l Link) plan.Translator {
	settings := box.Settings{Switches: box.AtRest(false)}
	return func(message []byte) (plan.Statement, error) {
		var w lyrawire.Word
		if err := l.wire().UnmarshalWord(&w, message); err != nil {
			return plan.Statement{}, err
		}
		if l.Layout == nil {
			return plan.Statement{Text: fmt.Sprintf("word value=0x%012x", uint64(w))}, nil
		}
		commands, err := meaning(*l.Layout, w, &settings)
		for c := range l.Layout.Commands(w) {
			settings.Set(c)
		}
		var lines []string
		for _, c := range commands {
			lines = append(lines, c.String())
		}
		return plan.Statement{Text: strings.Join(lines, "\n")}, err
	}
}

// meaning returns the commands that w was sent for. Of several, those are the ones
// that change the settings, or if none does, the first that can be repeated.
func meaning(l lyrawire.Layout, w lyrawire.Word, settings *box.Settings) (commands []lyrawire.Command, err error) {
	held := slices.Collect(l.Commands(w))
	switch {
	case len(held) == 0:
		return nil, errNoCommand
	case l.Unexplained(w) != 0:
		err = errUnexplained
	}
	powered := func(c lyrawire.Command) bool {
		return !box.Mechanical(c) || settings.InForce(lyrawire.Command{Op: lyrawire.OpCoverPower, Unit: c.Unit}).On
	}
	for _, c := range held {
		// How the locks start is not known, and one without power only shows how it stands.
		if settings.InForce(c) != c && (c.Op != lyrawire.OpCoverLock || powered(c)) {
			commands = append(commands, c)
		}
	}
	if len(commands) == 0 {
		i := max(slices.IndexFunc(held, powered), 0)
		commands = held[i : i+1]
	}
	return commands, err
}
