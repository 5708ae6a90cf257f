package box

import (
	"cmp"
	"sync"

	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/lyrawire"
)

// OwnLayout numbers the commands. These are not the instrument's bits: they serve
// between a manager and a box in one program, and no word of them is ever shown.
var OwnLayout = sync.OnceValue(func() lyrawire.Layout {
	var patterns []lyrawire.Pattern
	for c := range lyrawire.Commands {
		patterns = append(patterns, lyrawire.Pattern{Command: c, Mask: lyrawire.MaxWord, Bits: lyrawire.Word(len(patterns) + 1)})
	}
	l, _ := lyrawire.NewLayout(patterns) // each has a word of its own
	return l
})

// A Mishap is what goes wrong with a command or a switch.
type Mishap uint8

// The mishaps.
const (
	None    Mishap = iota
	Refused        // it is not carried out, and the answer shows that
	Lost           // it is not carried out, and there is no answer
)

// Carry carries out an effect of the manager's, and returns the answer if there
// is one. A command and its answer pass as bytes, so b must have [OwnLayout].
func (b *Box) Carry(f *lyra.Effect, m Mishap) (answer lyra.Event, ok bool) {
	switch f.Kind {
	case lyra.Send:
		if m != Lost && b.send(f.Command, m == Refused) {
			var s lyrawire.Set
			b.Err = cmp.Or(b.Err, b.Wire.UnmarshalSet(&s, b.answer[:]))
			return lyra.Event{Kind: lyra.StatusReport, Status: lyrawire.Status(s.Value)}, true
		}
	case lyra.Switch:
		if m == None {
			b.Switch(f.Line, f.On)
		}
		return lyra.Event{Kind: lyra.LineReport, Line: f.Line, On: f.On == (m == None)}, m != Lost
	case lyra.Reload:
		b.Reload()
	case lyra.ResetCounter:
		b.ResetCounter()
	case lyra.Timestamp:
		b.Timestamp()
	}
	return lyra.Event{}, false
}

// send gives the box the word of c. One that is to be refused is replaced by a word
// that does nothing, or is damaged if no other status bit would show the failure.
func (b *Box) send(c lyrawire.Command, refused bool) (answered bool) {
	w, err := b.Layout.Apply(0, c)
	if refused {
		w = 0
	}
	var buf [lyrawire.WordLen]byte
	_, wordErr := b.Wire.AppendWord(buf[:0], w)
	b.Err = cmp.Or(b.Err, err, wordErr)
	if mask, want := c.Status(); refused && b.status&mask == want {
		buf[lyrawire.WordLen-1]++
	}
	for _, x := range buf {
		answered = b.Receive(x)
	}
	return answered
}
