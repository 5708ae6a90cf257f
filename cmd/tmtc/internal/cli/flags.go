package cli

import (
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
)

func isHelp(arg string) bool { return arg == "-h" || arg == "-help" || arg == "--help" }

// FlagSet returns an empty set for the current verb and its subject, if any.
func (e *Env) FlagSet(subject string) *flag.FlagSet {
	fs := flag.NewFlagSet(strings.TrimSpace(e.Verb.Name+" "+subject), flag.ContinueOnError)
	fs.SetOutput(io.Discard)
	return fs
}

// Parse sets the flags, wherever they stand, and returns the other arguments.
// Asked for help, it prints the flags and then more, and returns flag.ErrHelp.
func (e *Env) Parse(fs *flag.FlagSet, words []string, more string) (rest []string, err error) {
	fs.VisitAll(func(f *flag.Flag) {
		if g, ok := f.Value.(flag.Getter); ok {
			switch g.Get().(type) {
			case int, int64, uint, uint64:
				f.Value = notOctal{f.Value}
			}
		}
	})
	for len(words) > 0 {
		if err := fs.Parse(words); err == flag.ErrHelp {
			fs.VisitAll(func(f *flag.Flag) {
				if n, ok := f.Value.(notOctal); ok {
					f.Value = n.Value // the help goes by its type
				}
			})
			e.flagHelp(fs, more)
			return nil, err
		} else if err != nil {
			return nil, flagError(fs, err)
		}
		used := len(words) - fs.NArg()
		if fs.NArg() == 0 || used > 0 && words[used-1] == "--" {
			return append(rest, fs.Args()...), nil
		}
		rest, words = append(rest, fs.Arg(0)), fs.Args()[1:]
	}
	return rest, nil
}

// UintFlag declares a flag for a field of so many bits.
func UintFlag(fs *flag.FlagSet, name string, bits int, usage string, set func(v uint64)) {
	fs.Func(name, usage, func(word string) error {
		v, err := args.ParseUint(word, bits)
		set(v)
		return err
	})
}

// Given reports whether any of the named flags was set.
func Given(fs *flag.FlagSet, names ...string) (given bool) {
	fs.Visit(func(f *flag.Flag) { given = given || slices.Contains(names, f.Name) })
	return given
}

// notOctal makes a number flag read 010 as ten, as key=value arguments do.
type notOctal struct{ flag.Value }

func (n notOctal) Set(s string) error {
	for len(s) > 1 && s[0] == '0' && '0' <= s[1] && s[1] <= '9' {
		s = s[1:]
	}
	return n.Value.Set(s)
}

func flagError(fs *flag.FlagSet, err error) error {
	if name, ok := strings.CutPrefix(err.Error(), "flag provided but not defined: "); ok {
		var names []string
		fs.VisitAll(func(f *flag.Flag) { names = append(names, "-"+f.Name) })
		err = fmt.Errorf("unknown flag %s%s", name, text.Suggest(name, names))
	}
	return fmt.Errorf("%w; see tmtc help %s", err, fs.Name())
}
