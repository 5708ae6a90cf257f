// Command tmtc decodes, summarises and encodes spacecraft telemetry and
// telecommands, and checks command plans. Run "tmtc help" for its use.
//
// It exits with status 0 if all is clean, 1 if the input has faults, and 2 if
// the call is wrong or a file cannot be read or written.
package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/tmtc/tmtc/internal/text"
)

// A status is the command's exit status.
type status int

const (
	statusClean  status = 0
	statusFaults status = 1
	statusUsage  status = 2
)

// A verb is the first word of a call. Each registers itself in init.
type verb struct {
	name  string
	usage string // what follows the name, such as "FORMAT [flags] [FILE...]"
	about string // one line
	order int    // its place in the help

	// run does the work. An error is printed and gives status 2. Faults in the
	// input are not errors: they go to env.fault.
	run func(e *env, args []string) error
}

var verbs = map[string]verb{}

func registerVerb(v verb) { verbs[v.name] = v }

// An env is the command's world.
type env struct {
	verb   verb
	stdin  io.Reader
	stdout io.Writer // only to tell which file it is; write to out

	// out is standard output. It remembers a failed write, which ends the
	// command with status 2, so single writes need no check.
	out *bufio.Writer

	errs     *bufio.Writer
	terminal bool // standard error is one
	screen   bool // and standard output is the same one
	showing  bool // a progress line is on the screen
	status   status
}

func main() {
	os.Exit(int(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)))
}

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) status {
	e := &env{stdin: stdin, stdout: stdout, errs: bufio.NewWriter(stderr), terminal: isTerminal(stderr)}
	e.screen = e.terminal && os.SameFile(fileInfo(stdout), fileInfo(stderr))
	e.out = bufio.NewWriterSize(ordered{e, stdout}, 64<<10)
	err := e.dispatch(args)
	if werr := e.out.Flush(); werr != nil {
		err = fmt.Errorf("cannot write the output: %w", werr)
	}
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		e.fail(err)
	}
	e.hideProgress()
	if e.errs.Flush() != nil {
		return max(e.status, statusUsage)
	}
	return e.status
}

func (e *env) dispatch(args []string) error {
	if len(args) == 0 {
		overview(e.errs)
		e.status = statusUsage
		return nil
	}
	name := args[0]
	switch {
	case isHelp(name):
		name = "help"
	case name == "-version" || name == "--version":
		name = "version"
	}
	v, err := choose("command", verbs, name)
	if err != nil {
		return err
	}
	e.verb = v
	return v.run(e, args[1:])
}

// note prints a line on standard error. Whatever it quotes stays data.
func (e *env) note(format string, a ...any) {
	e.out.Flush()
	e.hideProgress()
	e.errs.WriteString("tmtc: " + text.Escape(fmt.Sprintf(format, a...)) + "\n")
}

// fault is note for a fault in the input. It makes the status at least 1.
func (e *env) fault(format string, a ...any) {
	e.note(format, a...)
	e.status = max(e.status, statusFaults)
}

// fail reports an error that makes the status 2.
func (e *env) fail(err error) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok && strings.Contains(err.Error(), "\n") {
		for _, err := range joined.Unwrap() {
			e.fail(err)
		}
		return
	}
	e.note("%v", err)
	e.status = statusUsage
}

// flush sends on all that is buffered, as is due before waiting for input. It
// returns the error of any write to standard output that has failed.
func (e *env) flush() error {
	e.errs.Flush()
	return e.out.Flush()
}

// ordered keeps the two buffered outputs in order where they share a screen.
type ordered struct {
	e *env
	w io.Writer
}

func (o ordered) Write(b []byte) (int, error) {
	if o.e.showing && isTerminal(o.w) {
		o.e.hideProgress()
	}
	o.e.errs.Flush()
	return o.w.Write(b)
}
