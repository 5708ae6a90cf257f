package plan

import (
	"fmt"
	"io"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

var errEarly = errs.New(tmtc.ErrValue, "plan: a time is earlier than the one before it, and no wait can go back")

// A Translator puts one recorded message in the words of a plan. Each instrument's
// plan package has one. An error says what is wrong with the message; a Statement
// beside it still holds.
type Translator func(message []byte) (Statement, error)

// A Statement is what a recorded message says.
type Statement struct {
	// Text is one or more lines of a plan. It is empty for what is no command, such as telemetry.
	Text string

	// Clock is the time that a time message tells, from any epoch, if HasClock is set.
	Clock    time.Duration
	HasClock bool
}

// A Transcript writes recorded commands as a plan, with waits where times are
// known. What it cannot express becomes a comment, and is returned as an error.
type Transcript struct {
	w         io.Writer
	translate Translator
	err       error

	now, waited time.Duration // the time reached, and how much of it the plan has
	clock       time.Duration // of the last time message
	hasClock    bool
}

// NewTranscript returns a transcript that writes to w, a line at a time.
func NewTranscript(w io.Writer, t Translator) *Transcript {
	return &Transcript{w: w, translate: t}
}

// Add writes a message whose time of arrival is not known. If it is a time
// message, the time since the last one passes first.
func (t *Transcript) Add(message []byte) error {
	s, err := t.translate(message)
	if s.HasClock && err == nil {
		if t.hasClock && s.Clock < t.clock {
			t.Comment("the clock is set back here, so the time that passed is not known")
		} else if t.hasClock {
			t.now = max(t.now, t.now+(s.Clock-t.clock)) // stops short of an overflow
		}
		t.clock, t.hasClock = s.Clock, true
	}
	return t.write(s, message, err)
}

// AddAt writes a message that arrived at the given time since the plan began.
// One that is earlier than the last is written with no wait, and is an error.
func (t *Transcript) AddAt(at time.Duration, message []byte) error {
	s, err := t.translate(message)
	if at < t.waited && s.Text != "" && err == nil {
		err = errEarly
	}
	if s.Text != "" || err != nil {
		t.now = max(t.waited, at)
	} else {
		t.now = max(t.now, at)
	}
	t.hasClock = false
	return t.write(s, message, err)
}

// End writes the wait from the last command to the given time, or to the last
// message of any kind if that is later. It returns the first error in writing.
func (t *Transcript) End(at time.Duration) error {
	t.now = max(t.now, at)
	t.wait()
	return t.err
}

// Comment writes a comment, such as one that marks damage in the recording.
func (t *Transcript) Comment(s string) { t.line("# " + text.Escape(s)) }

func (t *Transcript) write(s Statement, message []byte, fault error) error {
	if s.Text == "" && fault == nil {
		return nil
	}
	t.wait()
	switch {
	case fault == nil:
		t.line(s.Text)
	case s.Text != "":
		t.line(s.Text + "  # " + text.Escape(fault.Error()))
	default:
		const perLine = 1 << 10 // a plan's lines have a limit, comments too
		t.Comment("left out: " + fault.Error())
		for ; len(message) > 0; message = message[min(len(message), perLine):] {
			t.Comment(fmt.Sprintf("  % x", message[:min(len(message), perLine)]))
		}
	}
	return fault
}

func (t *Transcript) wait() {
	if t.now > t.waited {
		t.line("wait " + args.FormatDuration(t.now-t.waited))
		t.waited = t.now
	}
}

func (t *Transcript) line(s string) {
	if t.err == nil {
		_, t.err = io.WriteString(t.w, s+"\n")
	}
}
