// Package lyrasim stands in for LYRA's optical box: 48-bit telecommands go in,
// time passes, and status, housekeeping and science blocks come out. It is the
// box that the plans of package lyraplan run on.
//
// The meaning of the 48 bits is not public, so it comes from the caller. Nothing
// here reads a clock, and the same calls always give the same bytes. The signals
// and readings are made up; docs/lyra-simulator.md lists all that is.
package lyrasim

import (
	"io"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/refusal"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/internal/box"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lyrawire"
)

var (
	errBackwards = errs.New(tmtc.ErrValue, "lyrasim: time cannot go back")
	errStart     = errs.New(tmtc.ErrConfig, "lyrasim: the box cannot start in a mode that needs parameters")
	errPeriod    = errs.New(tmtc.ErrConfig, "lyrasim: the period of housekeeping is below a millisecond")
	errCodes     = errs.New(tmtc.ErrConfig, "lyrasim: the box writes only the assumed codes, so Wire.Codes must be nil")
)

// Config says how the box starts and where its output goes. With the zero Config
// it answers each word, understands none, and discards its output.
type Config struct {
	// Wire gives the checksum and the housekeeping addresses.
	Wire lyrawire.Config
	// Layout gives the words their meaning.
	Layout lyrawire.Layout

	// Start is the mode that the manager has put the box in. Each but Off comes
	// after the first switch-on. Bake-out and the custom modes are not possible.
	Start lyra.Mode
	// Commissioned starts Off with the covers unlocked, as in [lyra.Config].
	Commissioned bool
	// Period is the time between housekeeping readings. Zero means 10 s.
	Period time.Duration

	// Housekeeping gets the status and housekeeping sets, one a write.
	Housekeeping io.Writer
	// Science gets the science blocks, one a write.
	Science io.Writer

	// Refused, if set, is told why a command came to nothing, which the real box
	// does not tell.
	Refused func(why error)
}

// Check reports a setting that is impossible. A box made from such a Config
// returns the same error from Write and Advance.
func (c Config) Check() error {
	switch {
	case c.Start == lyra.BakeOut || c.Start >= lyra.Custom1:
		return errStart
	case c.Wire.Codes != nil:
		return errCodes
	case c.Period != 0 && c.Period < time.Millisecond:
		return errPeriod
	}
	return c.Wire.Check()
}

// An Instrument is a simulated optical box. The zero Instrument is that of the
// zero Config. It must not be used by two goroutines at once.
type Instrument struct {
	box   box.Box
	ready bool
}

// New returns a box in the mode c.Start. Both its supply lines are on, even in
// Off and Survival, since no telecommand can switch them.
func New(c Config) *Instrument {
	in := new(Instrument)
	in.start(c)
	return in
}

func (in *Instrument) start(c Config) {
	b := &in.box
	in.ready, b.Err = true, c.Check()
	b.Switches = box.AtRest(c.Commissioned || c.Start != lyra.Off)
	if b.Err == nil && c.Start != lyra.Off {
		b.Layout = box.OwnLayout()
		enter(b, enter(b, lyra.New(lyra.Config{Commissioned: true}), lyra.StandBy), c.Start)
	}
	b.Switch(lyra.MainLine, true)
	b.Switch(lyra.UVLine, true)
	b.Config = box.Config{
		Wire: c.Wire, Layout: c.Layout, Period: c.Period,
		Housekeeping: c.Housekeeping, Science: c.Science,
	}
	if c.Refused != nil {
		var reasons refusal.Errors[cause]
		b.Neglected = func(cmd lyrawire.Command, reason string) { c.Refused(reasons.Of(cause{cmd, reason})) }
	}
}

// A cause is why a word came to nothing. It has a command if the word was understood.
type cause struct {
	command lyrawire.Command
	reason  string
}

func (c cause) String() string {
	if c.command.Op == 0 {
		return c.reason
	}
	return c.command.String() + ": " + c.reason
}

// enter has the manager take the box to a mode. No time passes for the box.
func enter(b *box.Box, s lyra.State, mode lyra.Mode) lyra.State {
	var effects []lyra.Effect
	for ev := (lyra.Event{Kind: lyra.Enter, Mode: mode}); ; {
		s, effects, _ = lyra.Step(s, ev, effects[:0])
		for i := range effects {
			if answer, ok := b.Carry(&effects[i], box.None); ok {
				s, _, _ = lyra.Step(s, answer, nil)
			}
		}
		if s.Activity() == lyra.Idle {
			return s
		}
		d, _ := s.Deadline()
		ev = lyra.Event{Kind: lyra.Elapse, Duration: d}
	}
}

func (in *Instrument) get() *box.Box {
	if !in.ready {
		in.start(Config{})
	}
	return &in.box
}

// Write gives the box bytes on its command line, in no time. It answers each
// seventh with a status set. The error is that of the first write of output that
// failed, as with Advance.
func (in *Instrument) Write(p []byte) (n int, err error) {
	b := in.get()
	for ; n < len(p) && b.Err == nil; n++ {
		b.Receive(p[n])
	}
	return n, b.Err
}

// Advance lets time pass, and writes what the box sends in it. A telecommand that
// has not ended 2 ms after it began is dropped, with no answer.
func (in *Instrument) Advance(d time.Duration) error {
	if d < 0 {
		return errBackwards
	}
	b := in.get()
	b.Advance(d)
	return b.Err
}

// Signal carries out an effect of the manager's that reaches the box by a wire of
// its own: Switch, Reload, ResetCounter or Timestamp. It ignores the other kinds,
// but rejects Send, whose command is for Write.
func (in *Instrument) Signal(f lyra.Effect) fsm.Outcome {
	switch f.Kind {
	case lyra.Send:
		return fsm.Reject("a command reaches the box as bytes")
	case lyra.Switch, lyra.Reload, lyra.ResetCounter, lyra.Timestamp:
		if f.Line > lyra.UVLine {
			return fsm.Reject("no such line")
		}
		in.get().Carry(&f, box.None)
		return fsm.Outcome{}
	}
	return fsm.Ignore("the effect is not for the optical box")
}

// Status returns the status bits as they stand.
func (in *Instrument) Status() lyrawire.Status { return in.get().Status() }

// Holds reports whether the box is as c would leave it, for a switch or a selection.
func (in *Instrument) Holds(c lyrawire.Command) bool {
	return c.Check() == nil && in.get().InForce(c) == c
}

// Receiving reports whether a telecommand has begun and not ended.
func (in *Instrument) Receiving() bool { return in.get().Receiving() }

// Measuring reports whether the box is sending science blocks.
func (in *Instrument) Measuring() bool { return in.get().Measuring() }
