// Package cli is the frame of the command: its flags, files, faults, progress
// and help, and the verbs that all formats share. It knows no format itself.
// A family's package supplies a [Format], an [Encoder] or a [Simulator], and
// package main lists them in a [Program].
package cli

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
)

// A Status is the command's exit status.
type Status int

// The exit statuses.
const (
	StatusClean  Status = 0
	StatusFaults Status = 1 // the input has faults
	StatusUsage  Status = 2 // the call is wrong, or reading or writing failed
)

// A Verb is the first word of a call.
type Verb struct {
	Name  string
	Usage string // what follows the name, such as "FORMAT [flags] [FILE...]"
	About string // one line

	// Run does the work. An error is printed and gives status 2. Faults in the
	// input are not errors: they go to Env.Fault.
	Run func(e *Env, args []string) error
}

// Label implements [Choice].
func (v Verb) Label() (name, about string) { return v.Name, v.About }

// A Program is the whole command, or as much of it as a test needs.
type Program struct {
	Verbs   []Verb   // in the order of the help
	Formats []Format // for the help to list
}

// Run carries out one call. args leaves out the name of the command itself.
func (p Program) Run(args []string, stdin io.Reader, stdout, stderr io.Writer) Status {
	e := &Env{program: p, Stdin: stdin, stdout: stdout, errs: bufio.NewWriter(stderr), terminal: isTerminal(stderr)}
	e.screen = e.terminal && os.SameFile(fileInfo(stdout), fileInfo(stderr))
	e.Out = bufio.NewWriterSize(ordered{e, stdout}, 64<<10)
	err := e.dispatch(args)
	if werr := e.Out.Flush(); werr != nil {
		err = fmt.Errorf("cannot write the output: %w", werr)
	}
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		e.Fail(err)
	}
	e.hideProgress()
	if e.errs.Flush() != nil {
		return max(e.status, StatusUsage)
	}
	return e.status
}

func (e *Env) dispatch(args []string) error {
	if len(args) == 0 {
		e.program.overview(e.errs)
		e.status = StatusUsage
		return nil
	}
	name := args[0]
	switch {
	case isHelp(name):
		name = "help"
	case name == "-version" || name == "--version":
		name = "version"
	}
	v, err := Choose("command", byName(e.program.Verbs), name)
	if err != nil {
		return err
	}
	e.Verb = v
	return v.Run(e, args[1:])
}
