// Package simcli drives a simulated instrument: it gives it standard input as
// commands, and lets time pass. Each instrument's package supplies a [Spec].
package simcli

import (
	"cmp"
	"errors"
	"flag"
	"io"
	"strings"
	"time"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
)

// An Instrument is what the driver needs of a simulator.
type Instrument interface {
	// Write takes command bytes, in no time. The driver gives one at a time.
	io.Writer
	Advance(time.Duration) error

	// Receiving reports whether a message has begun and not ended.
	Receiving() bool

	// Busy reports whether a command is still being carried out. The next message
	// of a script waits for that, and so does the end, so it must come to an end.
	Busy() bool
}

// A Lingerer is an instrument with long work that holds up no command, but that
// the run should outlast.
type Lingerer interface {
	// Lingering returns "", or words such as "the calibration has 5 s to go".
	Lingering() string
}

// An Explainer is an instrument that can tell what a run has left undone.
type Explainer interface {
	// Unfinished returns "", or words that follow "stopped after 5s with".
	Unfinished() string
}

// A Spec describes one simulator.
type Spec struct {
	Name, Alias string
	About       string   // one line
	Help        string   // printed below the flags
	Modes       []string // for -start; the first is the default

	// Open declares the instrument's own flags on fs, and returns the function
	// that they will configure.
	Open func(fs *flag.FlagSet) StartFunc
}

// A StartFunc returns an instrument in Modes[mode] that writes its telemetry to
// e.Out. It makes any other files with files, which the driver closes.
type StartFunc func(e *cli.Env, mode int, files *cli.Outputs) (Instrument, error)

// Simulator returns the entry for the verb simulate.
func (spec Spec) Simulator() cli.Simulator {
	return cli.Simulator{Name: spec.Name, Alias: spec.Alias, About: spec.About, Run: spec.run}
}

func (spec Spec) run(e *cli.Env, words []string) error {
	s := simulation{Env: e, speed: 1}
	var form input.Form
	var mode int
	fs := e.FlagSet(spec.Name)
	start := spec.Open(fs)
	fs.Func("speed", "run this many `times` faster than real time; max reads all input first and never waits (default 1)", s.setSpeed)
	fs.DurationVar(&s.end, "duration", 0, "stop after this simulated `time` (default 2s after the input has ended and its commands have finished)")
	fs.DurationVar(&s.gap, "gap", 0, "let this `time` pass after each message (default the input's own times; without any, hex, gzip or -speed max lets each command finish first)")
	fs.Var(&form, "input", "the input's `form`: auto, binary, gzip, hex, pcap, kiss or lines")
	fs.Func("start", "start in this `mode`: "+strings.Join(spec.Modes, ", ")+" (default "+spec.Modes[0]+")", func(word string) (err error) {
		mode, err = args.ParseChoice(word, spec.Modes)
		return err
	})
	rest, err := e.Parse(fs, words, spec.Help)
	switch {
	case err != nil:
		return err
	case len(rest) > 0:
		return errors.New("simulate takes no files; give the commands on standard input")
	case s.end < 0 || s.gap < 0:
		return errors.New("-duration and -gap cannot be negative")
	}
	if err := e.RefuseScreen("simulate"); err != nil {
		return err
	}
	fs.Visit(func(f *flag.Flag) { s.fixedGap = s.fixedGap || f.Name == "gap" })
	s.script = s.speed == 0

	var files cli.Outputs
	if s.instrument, err = start(e, mode, &files); err != nil {
		return errors.Join(err, files.Close())
	}
	done := make(chan struct{})
	defer close(done)
	s.chunks = readChunks(e.Stdin, form, done)
	return cmp.Or(s.run(), files.Close()) // a failed write fails the close too
}

func (s *simulation) setSpeed(word string) (err error) {
	if text.SameName(word, "max") {
		s.speed = 0
		return nil
	}
	if s.speed, err = args.ParseFloat(word); err == nil && (s.speed < 0.001 || s.speed > 1000) {
		err = errors.New("is not max, or from 0.001 to 1000")
	}
	return err
}
