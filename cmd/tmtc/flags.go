package main

import (
	"flag"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
)

func isHelp(arg string) bool { return arg == "-h" || arg == "-help" || arg == "--help" }

// choose looks name up, and otherwise says what there is to choose from.
func choose[T any](what string, table map[string]T, name string) (T, error) {
	v, ok := table[strings.ToLower(name)]
	if ok {
		return v, nil
	}
	names := slices.Sorted(maps.Keys(table))
	return v, fmt.Errorf("unknown %s %s%s; there are: %s",
		what, text.Quote(name), text.Suggest(name, names), strings.Join(names, ", "))
}

// subject takes the format or machine that must follow the verb from table,
// and returns the other arguments. Asked for help, it lists the table.
func subject[T any](e *env, what string, table map[string]T, about func(T) string, words []string) (v T, rest []string, err error) {
	names := slices.Sorted(maps.Keys(table))
	switch {
	case len(words) > 0 && isHelp(words[0]):
		fmt.Fprintf(e.out, "Usage: tmtc %s %s\n\n%s.\n\n%s is one of:\n", e.verb.name, e.verb.usage, capital(e.verb.about), strings.ToUpper(what))
		for _, name := range names {
			fmt.Fprintf(e.out, "  %-13s %s\n", name, about(table[name]))
		}
		fmt.Fprintf(e.out, "\nFor its flags, run: tmtc help %s %s\n", e.verb.name, strings.ToUpper(what))
		return v, nil, flag.ErrHelp
	case len(words) == 0 || strings.HasPrefix(words[0], "-"):
		return v, nil, fmt.Errorf("%s must be followed by a %s: %s", e.verb.name, what, strings.Join(names, ", "))
	}
	v, err = choose(what, table, words[0])
	return v, words[1:], err
}

// flagSet returns an empty set for the current verb and its subject, if any.
func (e *env) flagSet(subject string) *flag.FlagSet {
	fs := flag.NewFlagSet(strings.TrimSpace(e.verb.name+" "+subject), flag.ContinueOnError)
	fs.SetOutput(io.Discard)
	return fs
}

// parse sets the flags, wherever they stand, and returns the other arguments.
// Asked for help, it prints the flags and then more, and returns flag.ErrHelp.
func (e *env) parse(fs *flag.FlagSet, words []string, more string) (rest []string, err error) {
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

// apidList is a flag that takes APIDs, with commas or given again and again.
type apidList []ccsds.APID

func (l *apidList) String() string { return "" }

func (l *apidList) Set(s string) error {
	for word := range strings.SplitSeq(s, ",") {
		v, err := args.ParseUint(strings.TrimSpace(word), 11)
		if err != nil {
			return fmt.Errorf("APID %s %w", text.Quote(word), err)
		}
		*l = append(*l, ccsds.APID(v))
	}
	return nil
}

// selects reports whether a is listed, or nothing is.
func (l apidList) selects(a ccsds.APID) bool { return len(l) == 0 || slices.Contains(l, a) }
