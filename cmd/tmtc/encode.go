package main

import (
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/internal/args"
)

func init() {
	registerVerb(verb{name: "encode", usage: "FORMAT [flags] NAME [key=value...]", order: 10,
		about: "print a command as spaced hex, one message a line", run: runEncode})
}

// An encoder makes the commands of one format. Its file registers it in init.
type encoder struct {
	name  string
	about string        // one line
	help  func() string // lists the commands and their keys

	// open declares the format's flags on fs, and returns the function that
	// they will configure.
	open func(fs *flag.FlagSet) encodeFunc
}

// An encodeFunc returns the messages for the named command. It reads its keys
// from a and checks a.Err. Nothing is printed unless all of it succeeds. An
// error gives status 2, unless it is wrapped in a refusal.
type encodeFunc func(e *env, name string, a *args.Args) (messages [][]byte, err error)

// A refusal is the error of a well-formed call: the instrument would refuse
// the command, or a file that it is made from has faults. It gives status 1.
type refusal struct{ error }

var encoders = map[string]encoder{}

func registerEncoder(enc encoder) { encoders[enc.name] = enc }

func runEncode(e *env, words []string) error {
	enc, words, err := subject(e, "format", encoders, func(enc encoder) string { return enc.about }, words)
	if err != nil {
		return err
	}
	fs := e.flagSet(enc.name)
	binary := fs.Bool("binary", false, "write bytes, not hex")
	encode := enc.open(fs)
	if words, err = e.parse(fs, words, enc.help()); err != nil {
		return err
	}
	if len(words) == 0 || strings.Contains(words[0], "=") {
		return fmt.Errorf("name the command to encode; see tmtc help %s", fs.Name())
	}
	messages, err := encode(e, words[0], args.Parse(words[1:]))
	if r, ok := errors.AsType[refusal](err); ok {
		for line := range strings.Lines(r.Error()) {
			e.fault("%s", strings.TrimSuffix(line, "\n"))
		}
		return nil
	} else if err != nil {
		return err
	}
	for _, m := range messages {
		if *binary {
			e.out.Write(m)
		} else {
			fmt.Fprintf(e.out, "% x\n", m)
		}
	}
	return nil
}
