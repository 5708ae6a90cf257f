package lyraplan

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/internal/box"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/lyrawire"
)

// maxWords bounds the memory of a program. The calibration cycles of an acquisition
// send this many in about eight weeks.
const maxWords = 1_000_000

var (
	errNoLayout = errors.New("the bits of LYRA's commands are not public, so they need a layout (-layout)")
	errTooMany  = fmt.Errorf("the manager sends more than %d commands; compile a shorter plan", maxWords)
)

// A compiler turns the commands that the manager sends into words. A nil one does nothing.
type compiler struct {
	link   Link
	last   lyrawire.Word
	sent   []lyrawire.Command // one for each word
	failed bool               // so no bytes will be written
}

func (c *compiler) active() bool { return c != nil && !c.failed }

// markRequest keeps a line from being listed as giving no bytes, if its words are
// only to come later. [compiler.finish] takes the mark out again.
func markRequest(r *rig, ev lyra.Event) {
	if slices.Contains([]lyra.EventKind{lyra.Enter, lyra.Atomic, lyra.ReloadASIC, lyra.ScheduleAdd, lyra.ScheduleReplace}, ev.Kind) {
		r.Transmit(func(bind.Counts) (plan.Command, error) { return plan.Command{}, nil })
	}
}

// finish gives each word the text of its command, since its line is most often a wait.
func (c *compiler) finish(p *plan.Program) {
	p.Commands = slices.DeleteFunc(p.Commands, func(c plan.Command) bool { return len(c.Bytes) == 0 })
	for i := range p.Commands {
		p.Commands[i].Text = c.sent[i].String()
	}
}

// transmit adds the word of cmd, which settings have already taken in.
func (c *compiler) transmit(r *rig, cmd lyrawire.Command, settings *box.Settings) {
	if c == nil || c.failed && c.link.Layout == nil { // that needs saying only once
		return
	}
	r.Transmit(func(bind.Counts) (plan.Command, error) {
		b, err := c.encode(cmd, settings)
		c.failed = c.failed || err != nil
		return plan.Command{Bytes: b}, err
	})
}

func (c *compiler) encode(cmd lyrawire.Command, settings *box.Settings) (b []byte, err error) {
	switch {
	case c.link.Layout == nil:
		return nil, errNoLayout
	case len(c.sent) == maxWords:
		return nil, errTooMany
	}
	if c.last, err = wordOf(*c.link.Layout, cmd, c.last, settings); err != nil {
		return nil, err
	}
	c.sent = append(c.sent, cmd)
	return c.link.wire().AppendWord(nil, c.last)
}

// wordOf returns a word that holds c, and that changes none of the other settings.
func wordOf(l lyrawire.Layout, c lyrawire.Command, last lyrawire.Word, settings *box.Settings) (lyrawire.Word, error) {
	alone, err := l.Apply(0, c)
	if err != nil {
		return 0, fmt.Errorf("the layout has no bits for %q", c)
	}
	// The fields of the last word stay, unless c takes their op-code away.
	kept := slices.DeleteFunc(slices.Collect(l.Commands(last)), func(k lyrawire.Command) bool { return settings.InForce(k) != k })
	w, ok := wordOfAll(l, append(kept, c))
	if !ok {
		w, kept = alone, nil
	}
	// Bits that are left at zero may be a command too, such as another head's "off".
	// Each round adds a setting to kept, so this ends.
	for {
		stray, found := firstChange(l, w, settings)
		if !found {
			return w, nil
		}
		kept = append(kept, settings.InForce(stray))
		if w, ok = wordOfAll(l, append(kept, c)); !ok {
			return 0, fmt.Errorf("the word for %q would also say %q, and the layout has no bits for %q to go with it", c, stray, settings.InForce(stray))
		}
	}
}

// wordOfAll returns the word that holds all of commands, if there is one.
func wordOfAll(l lyrawire.Layout, commands []lyrawire.Command) (w lyrawire.Word, ok bool) {
	for _, c := range commands {
		w, _ = l.Apply(w, c) // one without bits is not among those held
	}
	held := slices.Collect(l.Commands(w))
	return w, !slices.ContainsFunc(commands, func(c lyrawire.Command) bool { return !slices.Contains(held, c) })
}

// firstChange returns a command in w that would undo one of the settings.
func firstChange(l lyrawire.Layout, w lyrawire.Word, settings *box.Settings) (lyrawire.Command, bool) {
	for c := range l.Commands(w) {
		if now := settings.InForce(c); now != c && now.Op != 0 {
			return c, true
		}
	}
	return lyrawire.Command{}, false
}
