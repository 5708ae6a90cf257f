package lyrawire

import (
	"fmt"
	"iter"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var errNotInLayout = errs.New(tmtc.ErrConfig, "lyrawire: the layout has no bits for this command")

// A Pattern gives one command its bits: those in Mask take the values in Bits.
type Pattern struct {
	Command    Command
	Mask, Bits Word
}

// A Layout maps atomic commands to the bits of a [Word] and back. The real one
// is not public, so the caller supplies it.
//
// It can describe a word that holds one command under an op-code, a word that
// holds the state of every switch at once, or a mixture. It need not have every
// command. The zero Layout has none. A Layout does not change once it is made.
type Layout struct {
	patterns []Pattern
}

// NewLayout checks the patterns and makes a layout of them.
//
// Two commands that exclude each other, such as a switch's on and off, must
// differ in a bit that both set. Any other two must do the same, or else leave
// each other's values alone, sharing at most an op-code.
func NewLayout(patterns []Pattern) (Layout, error) {
	l, _, err := newLayout(patterns)
	return l, err
}

// newLayout also returns the index of the pattern at fault.
func newLayout(ps []Pattern) (Layout, int, error) {
	// Since no command may come twice, this also bounds the loops below.
	seen := make(map[Command]bool)
	for i, p := range ps {
		switch err := p.Command.Check(); {
		case err != nil:
			return Layout{}, i, err
		case seen[p.Command]:
			return Layout{}, i, layoutError("%q is given twice", p.Command)
		case p.Mask == 0:
			return Layout{}, i, layoutError("%q has no bits", p.Command)
		case p.Mask > MaxWord || p.Bits&^p.Mask != 0:
			return Layout{}, i, layoutError("%q has bits outside its mask or past bit 47", p.Command)
		}
		seen[p.Command] = true
	}
	value := make(map[Command]Word) // the bits that tell a setting's commands apart
	for _, p := range ps {
		for _, q := range ps {
			if p.Command.setting() == q.Command.setting() {
				value[p.Command] |= (p.Bits ^ q.Bits) & p.Mask & q.Mask
			}
		}
	}
	for i, p := range ps {
		for _, q := range ps[:i] {
			shared := p.Mask & q.Mask
			switch {
			case (p.Bits^q.Bits)&shared != 0: // no word holds both
			case p.Command.setting() == q.Command.setting():
				return Layout{}, i, layoutError("no bit tells %q from %q", p.Command, q.Command)
			case shared == p.Mask, shared == q.Mask, shared&(value[p.Command]|value[q.Command]) != 0:
				return Layout{}, i, layoutError("%q overlaps %q in the bits %#012x", p.Command, q.Command, uint64(shared))
			}
		}
	}
	return Layout{slices.Clone(ps)}, 0, nil
}

func layoutError(format string, a ...any) error {
	return errs.New(tmtc.ErrConfig, "lyrawire: layout: "+fmt.Sprintf(format, a...))
}

// setting is equal for commands that choose among the states of one thing.
func (c Command) setting() Command {
	if c.Op == OpSelectHK || c.Op == OpLoopHK {
		return Command{Op: OpSelectHK}
	}
	return Command{Op: c.Op, Unit: c.Unit, Heater: c.Heater}
}

// Apply returns w with the bits of c put in. If a word holds every switch, w is
// the word last sent; if it holds one command, w is 0. On error it returns w.
func (l Layout) Apply(w Word, c Command) (Word, error) {
	if w > MaxWord {
		return w, errWord
	}
	for i := range l.patterns {
		if p := &l.patterns[i]; p.Command == c {
			return w&^p.Mask | p.Bits, nil
		}
	}
	if err := c.Check(); err != nil {
		return w, err
	}
	return w, errNotInLayout
}

// Commands yields each command whose bits w holds, in the layout's order.
func (l Layout) Commands(w Word) iter.Seq[Command] {
	return func(yield func(Command) bool) {
		for _, p := range l.patterns {
			if w&p.Mask == p.Bits && !yield(p.Command) {
				return
			}
		}
	}
}

// Unexplained returns the bits of w that are set and belong to none of the
// commands that it holds.
func (l Layout) Unexplained(w Word) Word {
	rest := w
	for _, p := range l.patterns {
		if w&p.Mask == p.Bits {
			rest &^= p.Mask
		}
	}
	return rest
}
