package cli

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/tmtc/tmtc/internal/text"
)

// An Env is what a verb works with: the standard streams, and the status so far.
type Env struct {
	program Program
	Verb    Verb // the one being run
	Stdin   io.Reader
	stdout  io.Writer // only to tell which file it is; write to Out

	// Out is standard output. It remembers a failed write, which ends the
	// command with status 2, so single writes need no check.
	Out *bufio.Writer

	errs     *bufio.Writer
	terminal bool   // standard error is one
	screen   bool   // and standard output is the same one
	showing  bool   // a progress line is on the screen
	pending  func() // prints what was held back, and is due before the next line
	status   Status
}

// Note prints a line on standard error. Whatever it quotes stays data.
func (e *Env) Note(format string, a ...any) {
	if e.pending != nil {
		e.pending()
	}
	e.Out.Flush()
	e.hideProgress()
	e.errs.WriteString("tmtc: " + text.Escape(fmt.Sprintf(format, a...)) + "\n")
}

// Fault is Note for a fault in the input. It makes the status at least 1.
func (e *Env) Fault(format string, a ...any) {
	e.Note(format, a...)
	e.status = max(e.status, StatusFaults)
}

// Fail reports an error that makes the status 2.
func (e *Env) Fail(err error) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok && strings.Contains(err.Error(), "\n") {
		for _, err := range joined.Unwrap() {
			e.Fail(err)
		}
		return
	}
	e.Note("%v", err)
	e.status = StatusUsage
}

// Flush sends on all that is buffered, as is due before waiting for input. It
// returns the error of any write to standard output that has failed.
func (e *Env) Flush() error {
	e.errs.Flush()
	return e.Out.Flush()
}

// RefuseScreen returns an error if standard output is the user's terminal. what
// names the call that would write bytes to it.
func (e *Env) RefuseScreen(what string) error {
	if e.screen {
		return fmt.Errorf("%s writes bytes, which a terminal would act on; send them to a file or a pipe", what)
	}
	return nil
}

// ordered keeps the two buffered outputs in order where they share a screen.
type ordered struct {
	e *Env
	w io.Writer
}

func (o ordered) Write(b []byte) (int, error) {
	if o.e.showing && isTerminal(o.w) {
		o.e.hideProgress()
	}
	o.e.errs.Flush()
	return o.w.Write(b)
}
