package cli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"

	"github.com/tmtc/tmtc/internal/args"
)

// Encode returns the verb that makes a command with one of encoders.
func Encode(encoders ...Encoder) Verb {
	return Verb{
		Name:  "encode",
		Usage: "FORMAT [flags] NAME [key=value...]",
		About: "print a command as spaced hex, one message a line",
		Run:   func(e *Env, words []string) error { return runEncode(e, encoders, words) },
	}
}

// An Encoder makes the commands of one format.
type Encoder struct {
	Name  string
	About string        // one line
	Help  func() string // lists the commands and their keys

	// Open declares the format's flags on fs, and returns the function that
	// they will configure.
	Open func(fs *flag.FlagSet) EncodeFunc

	// OpenVerbatim replaces Open for a format in which the case of a key, or
	// the spaces around a value, can matter.
	OpenVerbatim func(fs *flag.FlagSet) VerbatimFunc
}

// A VerbatimFunc is an [EncodeFunc] that gets its arguments as they were typed.
type VerbatimFunc func(e *Env, name string, words []string) (messages [][]byte, err error)

func (enc Encoder) open(fs *flag.FlagSet) VerbatimFunc {
	if enc.Open == nil {
		return enc.OpenVerbatim(fs)
	}
	encode := enc.Open(fs)
	return func(e *Env, name string, words []string) ([][]byte, error) { return encode(e, name, args.Parse(words)) }
}

// Label implements [Choice].
func (enc Encoder) Label() (name, about string) { return enc.Name, enc.About }

// An EncodeFunc returns the messages for the named command. It reads its keys
// from a and checks a.Err. Nothing is printed unless all of it succeeds. An
// error gives status 2, unless it comes from [Refuse].
type EncodeFunc func(e *Env, name string, a *args.Args) (messages [][]byte, err error)

// Refuse marks err as the error of a well-formed call: the instrument would
// refuse the command, or a file that it is made from has faults. It gives status 1.
func Refuse(err error) error { return refusal{err} }

type refusal struct{ error }

func runEncode(e *Env, encoders []Encoder, words []string) error {
	enc, words, err := ChooseSubject(e, "format", encoders, words)
	if err != nil {
		return err
	}
	fs := e.FlagSet(enc.Name)
	binary := fs.Bool("binary", false, "write bytes, not hex")
	encode := enc.open(fs)
	if words, err = e.Parse(fs, words, enc.Help()); err != nil {
		return err
	}
	if len(words) == 0 || strings.Contains(words[0], "=") {
		return fmt.Errorf("name the command to encode; see tmtc help %s", fs.Name())
	}
	messages, err := encode(e, words[0], words[1:])
	if r, ok := errors.AsType[refusal](err); ok {
		for line := range strings.Lines(r.Error()) {
			e.Fault("%s", strings.TrimSuffix(line, "\n"))
		}
		return nil
	} else if err != nil {
		return err
	}
	for _, m := range messages {
		writeMessage(e.Out, m, *binary)
	}
	return nil
}

// writeMessage writes m as bytes or as a line of spaced hex, to a writer that remembers its errors.
func writeMessage(w io.Writer, m []byte, binary bool) {
	if binary {
		w.Write(m)
	} else {
		fmt.Fprintf(w, "% x\n", m)
	}
}
