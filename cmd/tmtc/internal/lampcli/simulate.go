package lampcli

import (
	"cmp"
	"errors"
	"flag"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/fsm/lamp/lampsim"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
)

// Simulator returns the stand-in for LAMP.
func Simulator() cli.Simulator {
	return cli.Simulator{Name: "lamp", About: "LRO's LAMP spectrograph, on its serial link", Run: runSimulate}
}

const simulateHelp = `Examples:
  tmtc encode lamp LACHKOUTMODE | tmtc simulate lamp -speed max | tmtc decode lamp
  socat PTY,link=lamp.tty,raw,echo=0 EXEC:'tmtc simulate lamp -input binary'
`

// A chunk is what one read of the input gave.
type chunk struct {
	data  []byte
	form  input.Form
	fault error // of the input's form
	err   error
}

func runSimulate(e *cli.Env, words []string) error {
	s := simulation{Env: e, speed: 1}
	var c lampsim.Config
	var form input.Form
	fs := e.FlagSet("lamp")
	machineFlags(fs, &c.Machine)
	fs.Func("speed", "run this many `times` faster than real time; max reads all input first and never waits (default 1)", s.setSpeed)
	fs.DurationVar(&s.end, "duration", 0, "stop after this simulated `time` (default 2s after the last command has finished; with -science, the acquisition too)")
	fs.DurationVar(&s.gap, "gap", 0, "let this `time` pass after each frame of input (default none, but with hex, gzip or -speed max each command finishes first)")
	fs.Var(&form, "input", "the input's `form`: auto, binary, gzip or hex")
	science := fs.String("science", "", scienceUsage)
	rest, err := e.Parse(fs, words, simulateHelp)
	switch {
	case err != nil:
		return err
	case len(rest) > 0:
		return errors.New("simulate takes no files; give the commands on standard input")
	case s.end < 0 || s.gap < 0:
		return errors.New("-duration and -gap cannot be negative")
	}
	if err := c.Machine.Check(); err != nil {
		return err
	}
	var files cli.Outputs
	if c.Science, err = files.Create(*science, []string{"-"}); err != nil {
		return err
	}
	fs.Visit(func(f *flag.Flag) { s.fixedGap = s.fixedGap || f.Name == "gap" })
	s.script, s.recording = s.speed == 0, c.Science != nil
	c.Telemetry = e.Out
	s.instrument = lampsim.New(c)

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

// readChunks reads on its own goroutine, since time passes while a read waits.
func readChunks(r io.Reader, form input.Form, done <-chan struct{}) <-chan chunk {
	chunks := make(chan chunk)
	send := func(c chunk) bool {
		select {
		case chunks <- c:
			return c.err == nil
		case <-done:
			return false
		}
	}
	go func() {
		in, form, err := input.Open(r, form, func(f tmtc.Fault) { send(chunk{fault: f}) })
		if err != nil {
			send(chunk{err: err})
			return
		}
		for more := true; more; {
			buf := make([]byte, 4096)
			n, err := in.Read(buf)
			more = send(chunk{data: buf[:n], form: form, err: err})
		}
	}()
	return chunks
}
