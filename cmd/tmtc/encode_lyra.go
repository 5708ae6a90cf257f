package main

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lyrawire"
)

func init() {
	registerEncoder(encoder{name: "lyra", about: "PROBA-2 LYRA's 48-bit telecommands", help: lyraEncodeHelp, open: lyraEncoder})
}

func lyraEncodeHelp() string {
	var b strings.Builder
	b.WriteString("The meaning of the 48 bits is not public. Give them as they are:\n  word value=0x0123456789ab\n\n" +
		"or give a -layout (see docs/lyra.md) and one of these, with your own values:\n")
	for _, c := range lyraExamples() {
		fmt.Fprintf(&b, "  %v\n", c)
	}
	return b.String()
}

// lyraExamples returns one command of each op.
func lyraExamples() []lyrawire.Command {
	return slices.CompactFunc(slices.Collect(lyrawire.Commands), func(a, b lyrawire.Command) bool { return a.Op == b.Op })
}

func lyraEncoder(fs *flag.FlagSet) encodeFunc {
	var (
		config lyrawire.Config
		base   uint64
	)
	path := fs.String("layout", "", "the `file` that gives each command its bits")
	fs.Func("checksum", "the `kind`: xor, sum or neg-sum (assumed xor)", func(s string) error {
		i, err := args.ParseChoice(s, enum.Names(lyrawire.NegSum))
		config.Checksum = lyrawire.Checksum(i)
		return err
	})
	fs.Func("base", "the `word` that supplies the bits which the command leaves alone (default 0)", func(s string) (err error) {
		base, err = args.ParseUint(s, 48)
		return err
	})
	return func(e *env, name string, a *args.Args) ([][]byte, error) {
		w, err := lyraWord(e, *path, lyrawire.Word(base), name, a)
		if err != nil {
			return nil, err
		}
		b, err := config.AppendWord(nil, w)
		return [][]byte{b}, err
	}
}

func lyraWord(e *env, path string, base lyrawire.Word, name string, a *args.Args) (lyrawire.Word, error) {
	commands := map[string]lyrawire.Command{"word": {}}
	for _, c := range lyraExamples() {
		commands[c.Op.String()] = c
	}
	c, err := choose("command", commands, text.Fold(name))
	switch {
	case err != nil:
		return 0, err
	case c.Op == 0 && base != 0:
		return 0, errors.New("word gives all 48 bits, so -base has no use")
	case c.Op == 0:
		return lyrawire.Word(a.Uint("value", 48)), a.Err()
	}
	line := c.Op.String()
	for _, key := range a.Keys() {
		line += " " + key + "=" + a.String(key)
	}
	c, err = lyrawire.ParseCommand(line)
	switch {
	case a.Err() != nil:
		return 0, a.Err()
	case err != nil:
		return 0, errors.Unwrap(err) // the caller names the command
	case c.Check() != nil:
		return 0, refusal{c.Check()}
	case path == "":
		return 0, fmt.Errorf("the bits of %v are not public: give them in a -layout file, or encode a word", c.Op)
	}
	in, file, err := e.open(path)
	if err != nil {
		return 0, err
	}
	defer in.Close()
	layout, err := lyrawire.ReadLayout(in)
	if err != nil {
		return 0, refusal{fmt.Errorf("%s: %w", file, err)}
	}
	if base, err = layout.Apply(base, c); err != nil {
		return 0, refusal{fmt.Errorf("%s: %v: %w", file, c, err)}
	}
	return base, nil
}
