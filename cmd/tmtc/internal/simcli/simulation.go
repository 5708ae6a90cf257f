package simcli

import (
	"errors"
	"io"
	"math"
	"time"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
)

// linger is how long the instrument goes on after its last command has
// finished, so that its telemetry shows that.
const linger = 2 * time.Second

// patience is how long, in real time, the clock is kept from racing while
// the first input or a script's next line is awaited. At high speed a short delay
// in reading would otherwise time out a frame or a confirmation.
const patience = time.Second

// jitter is how long, in real time, the clock stands still for the rest of a message
// on a live link. Pipes and drivers cut a stream anywhere, and that is no pause of
// the sender's.
const jitter = 50 * time.Millisecond

// A simulation is an instrument between a stream of commands and a clock.
type simulation struct {
	*cli.Env
	instrument Instrument

	speed     float64       // simulated seconds in a real one; 0 is as fast as can be
	gap       time.Duration // to leave after each message
	now, hold time.Duration // no input is taken before hold
	end       time.Duration // 0 until it is known

	fixedGap  bool // -gap was given
	script    bool // the input has no timing of its own, as a live link has
	finishing bool // the next message waits until the instrument is not busy
	timed     bool // the input tells when the bytes that wait are due
	told      bool // that the run goes on for long work

	chunks    <-chan chunk // nil once the input has ended
	waiting   []byte
	heard     bool          // some input has come
	silence   time.Duration // real time spent waiting since then
	receiving bool
	more      bool          // the last read left more to be read
	stalled   time.Duration // real time spent waiting for the rest of this message
}

func (s *simulation) run() error {
	// Real time is served in slices, which bounds the delay of a telemetry frame.
	slice := time.NewTicker(10 * time.Millisecond)
	defer slice.Stop()
	start, show := time.Now(), s.Progress()
	for late := false; s.end == 0 || s.now < s.end; {
		if err := errors.Join(s.feed(), s.Flush()); err != nil {
			return err
		}
		var chunks <-chan chunk // stays nil unless input is wanted
		if len(s.waiting) == 0 && s.hold <= s.now {
			if chunks = s.chunks; chunks == nil && s.end == 0 {
				s.finish()
			}
		}
		var c chunk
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
			if waited := time.Since(before); chunks != nil && s.timed && s.silence < patience {
				s.silence, target = s.silence+waited, s.now // the next message may be due at this very time
			} else if chunks != nil && s.restIsDue() {
				s.stalled, target = s.stalled+waited, s.now
			} else if chunks != nil && s.patient() {
				s.silence, target = s.silence+waited, min(target, s.now+waited)
			}
			if c.timed && !s.fixedGap {
				target = min(target, c.at)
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

// patient reports whether a wait for input is to pass at real speed.
func (s *simulation) patient() bool {
	inputDue := s.script || !s.heard
	return inputDue && s.silence < patience && s.speed > 1
}

// restIsDue reports whether the clock is to stand still for the rest of a message.
func (s *simulation) restIsDue() bool {
	limit := jitter
	if s.script || s.more {
		limit = patience
	}
	return s.instrument.Receiving() && s.stalled < limit
}

// finish follows the end of the input. It sets the end once the work is done.
func (s *simulation) finish() {
	var work string
	if l, ok := s.instrument.(Lingerer); ok {
		work = l.Lingering()
	}
	switch {
	case s.instrument.Busy():
	case work == "":
		s.end = s.now + linger
		return
	case !s.told && s.speed > 0:
		s.told = true
		s.Note("the input has ended, and %s; -duration or -speed shortens the wait", work)
		s.Flush() // run reports a failure
	}
	s.hold = s.now + time.Second
}

// noteUnfinished says why output that the commands asked for is missing.
func (s *simulation) noteUnfinished() {
	var what string
	if len(s.waiting) > 0 {
		what = "input left over"
	} else if x, ok := s.instrument.(Explainer); ok {
		what = x.Unfinished()
	}
	if what != "" {
		s.Note("stopped after %v with %s", s.now, what)
	}
}

func (s *simulation) take(c chunk) error {
	if len(c.data) > 0 {
		s.waiting, s.heard, s.silence = append(s.waiting, c.data...), true, 0
		s.timed, s.more = c.timed && !s.fixedGap, c.more
	}
	if c.timed && !s.fixedGap {
		s.hold, s.finishing = max(s.hold, min(c.at, math.MaxInt64/2)), false
	}
	s.script = s.script || c.script
	switch {
	case c.note != "":
		s.Note("standard input: %s", c.note)
	case c.fault != nil:
		s.Fault("standard input: %v", c.fault)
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
		if s.finishing = s.finishing && s.instrument.Busy(); s.finishing {
			s.hold = s.now + time.Second
			break
		}
		if _, err := s.instrument.Write(s.waiting[:1]); err != nil {
			return err
		}
		s.waiting = s.waiting[1:]
		was := s.receiving
		if s.receiving = s.instrument.Receiving(); !s.receiving {
			s.stalled = 0
		}
		if was && !s.receiving && !s.timed {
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
	err := s.instrument.Advance(d)
	if !s.instrument.Receiving() { // the message may have timed out
		s.stalled = 0
	}
	return err
}
