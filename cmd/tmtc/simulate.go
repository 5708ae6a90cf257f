package main

import (
	"cmp"
	"errors"
	"flag"
	"io"
	"math"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/fsm/lamp/lampsim"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lamptm"
)

func init() {
	registerVerb(verb{name: "simulate", usage: "INSTRUMENT [flags]", order: 23,
		about: "stand in for an instrument: commands on standard input, telemetry on standard output", run: runSimulate})
}

const simulateHelp = `Examples:
  tmtc encode lamp LACHKOUTMODE | tmtc simulate lamp -speed max | tmtc decode lamp
  socat PTY,link=lamp.tty,raw,echo=0 EXEC:'tmtc simulate lamp -input binary'
`

// simulateLinger is how long the instrument goes on after its last command has
// finished, so that its telemetry shows that.
const simulateLinger = 2 * time.Second

// simulatePatience is how long, in real time, the clock is kept from racing while
// the first input or a script's next line is awaited. At high speed a short delay
// in reading would otherwise time out a frame or a confirmation.
const simulatePatience = time.Second

// A simulation is an instrument between a stream of commands and a clock.
type simulation struct {
	*env
	instrument *lampsim.Instrument

	speed     float64       // simulated seconds in a real one; 0 is as fast as can be
	gap       time.Duration // to leave after each frame of input
	now, hold time.Duration // no input is taken before hold
	end       time.Duration // 0 until it is known

	fixedGap  bool // -gap was given
	script    bool // the input has no timing of its own, as a live link has
	finishing bool // the next frame waits until the instrument is not busy
	recording bool // science goes to a file
	told      bool // that the run goes on for the acquisition

	chunks  <-chan simulateChunk // nil once the input has ended
	waiting []byte
	heard   bool          // some input has come
	silence time.Duration // real time spent waiting since then
	inFrame bool
}

// A simulateChunk is what one read of the input gave.
type simulateChunk struct {
	data  []byte
	form  input.Form
	fault error // of the input's form
	err   error
}

func runSimulate(e *env, words []string) error {
	instruments := map[string]string{"lamp": "LRO's LAMP spectrograph, on its serial link"}
	_, words, err := subject(e, "instrument", instruments, func(about string) string { return about }, words)
	if err != nil {
		return err
	}
	s := simulation{env: e, speed: 1}
	var c lampsim.Config
	var form input.Form
	fs := e.flagSet("lamp")
	lampMachineFlags(fs, &c.Machine)
	fs.Func("speed", "run this many `times` faster than real time; max reads all input first and never waits (default 1)", s.setSpeed)
	fs.DurationVar(&s.end, "duration", 0, "stop after this simulated `time` (default 2s after the last command has finished; with -science, the acquisition too)")
	fs.DurationVar(&s.gap, "gap", 0, "let this `time` pass after each frame of input (default none, but with hex, gzip or -speed max each command finishes first)")
	fs.Var(&form, "input", "the input's `form`: auto, binary, gzip or hex")
	science := fs.String("science", "", lampScienceUsage)
	rest, err := e.parse(fs, words, simulateHelp)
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
	var files outputs
	if c.Science, err = files.create(*science, []string{"-"}); err != nil {
		return err
	}
	fs.Visit(func(f *flag.Flag) { s.fixedGap = s.fixedGap || f.Name == "gap" })
	s.script, s.recording = s.speed == 0, c.Science != nil
	c.Telemetry = e.out
	s.instrument = lampsim.New(c)

	done := make(chan struct{})
	defer close(done)
	s.chunks = simulateRead(e.stdin, form, done)
	return cmp.Or(s.run(), files.close()) // a failed write fails the close too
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

// simulateRead reads on its own goroutine, since time passes while a read waits.
func simulateRead(r io.Reader, form input.Form, done <-chan struct{}) <-chan simulateChunk {
	chunks := make(chan simulateChunk)
	send := func(c simulateChunk) bool {
		select {
		case chunks <- c:
			return c.err == nil
		case <-done:
			return false
		}
	}
	go func() {
		in, form, err := input.Open(r, form, func(f tmtc.Fault) { send(simulateChunk{fault: f}) })
		if err != nil {
			send(simulateChunk{err: err})
			return
		}
		for more := true; more; {
			buf := make([]byte, 4096)
			n, err := in.Read(buf)
			more = send(simulateChunk{data: buf[:n], form: form, err: err})
		}
	}()
	return chunks
}

func (s *simulation) run() error {
	// Real time is served in slices, which bounds the delay of a telemetry frame.
	slice := time.NewTicker(10 * time.Millisecond)
	defer slice.Stop()
	start, show := time.Now(), s.progress()
	for late := false; s.end == 0 || s.now < s.end; {
		if err := errors.Join(s.feed(), s.flush()); err != nil {
			return err
		}
		var chunks <-chan simulateChunk // stays nil unless input is wanted
		if len(s.waiting) == 0 && s.hold <= s.now {
			if chunks = s.chunks; chunks == nil && s.end == 0 {
				s.finish()
			}
		}
		var c simulateChunk
		target := s.now + time.Minute
		switch {
		case s.speed > 0:
			before := time.Now()
			if chunks != nil || !late {
				select {
				case c = <-chunks:
				case <-slice.C:
				}
			}
			target = time.Duration(min(float64(time.Since(start))*s.speed, float64(target)))
			if waited := time.Since(before); chunks != nil && (s.script || !s.heard) && s.silence < simulatePatience && s.speed > 1 {
				s.silence, target = s.silence+waited, min(target, s.now+waited)
			}
		case chunks != nil:
			c, target = <-chunks, s.now
		}
		if err := errors.Join(s.advance(target), s.take(c)); err != nil {
			return err
		}
		late = s.now < target
		show("%v simulated", s.now.Truncate(time.Second))
	}
	s.noteUnfinished()
	return nil
}

// finish follows the end of the input. It sets the end once the work is done.
func (s *simulation) finish() {
	switch state := s.instrument.State(); {
	case state.Busy():
	case !s.recording || !state.Mode().Acquiring():
		s.end = s.now + simulateLinger
		return
	case !s.told && s.speed > 0:
		s.told = true
		s.note("the input has ended, and the acquisition has %d s to go; -duration or -speed shortens the wait", state.Housekeeping().AcquisitionTimeout)
		s.flush() // run reports a failure
	}
	s.hold = s.now + time.Second
}

// noteUnfinished says why output that the commands asked for is missing.
func (s *simulation) noteUnfinished() {
	switch h := s.instrument.State().Housekeeping(); {
	case len(s.waiting) > 0:
		s.note("stopped after %v with input left over", s.now)
	case h.SlowTask == lamptm.SlowMemoryDump && !h.DumpAllowed:
		s.note("stopped after %v with a dump that waits for a time message to allow it", s.now)
	case h.State.Acquiring() && !s.recording:
		s.note("stopped after %v with an acquisition under way; -science writes its frames", s.now)
	}
}

func (s *simulation) take(c simulateChunk) error {
	if len(c.data) > 0 {
		s.waiting, s.heard, s.silence = append(s.waiting, c.data...), true, 0
	}
	s.script = s.script || c.form == input.Hex || c.form == input.Gzip
	switch {
	case c.fault != nil:
		s.fault("standard input: %v", c.fault)
	case c.err == io.EOF:
		s.chunks = nil
	case c.err != nil:
		return c.err
	}
	return nil
}

// feed gives the instrument the bytes that wait, up to a gap.
func (s *simulation) feed() error {
	for len(s.waiting) > 0 && s.hold <= s.now {
		if s.finishing = s.finishing && s.instrument.State().Busy(); s.finishing {
			s.hold = s.now + time.Second
			break
		}
		if _, err := s.instrument.Write(s.waiting[:1]); err != nil {
			return err
		}
		s.waiting = s.waiting[1:]
		was := s.inFrame
		s.inFrame = s.instrument.State().Housekeeping().Receiver == lamptm.ReceiverNextPrimary
		if was && !s.inFrame {
			s.hold, s.finishing = s.now+min(s.gap, math.MaxInt64/2), s.script && !s.fixedGap
		}
	}
	return nil
}

// advance lets time pass up to target, but not past the end or the end of a gap.
func (s *simulation) advance(target time.Duration) error {
	for _, stop := range [...]time.Duration{s.end, s.hold} {
		if stop > s.now {
			target = min(target, stop)
		}
	}
	d := max(target-s.now, 0)
	s.now += d
	return s.instrument.Advance(d)
}
