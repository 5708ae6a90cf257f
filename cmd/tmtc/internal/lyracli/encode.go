package lyracli

import (
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lyrawire"
)

// Encoder returns the encoder of LYRA's telecommands.
func Encoder() cli.Encoder {
	return cli.Encoder{
		Name:  "lyra",
		About: "PROBA-2 LYRA's 48-bit telecommands",
		Help:  encodeHelp,
		Open:  openEncoder,
	}
}

func encodeHelp() string {
	var b strings.Builder
	b.WriteString("The meaning of the 48 bits is not public. Give them as they are:\n  word value=0x0123456789ab\n\n" +
		"or give a -layout (see docs/lyra.md) and one of these, with your own values:\n")
	var shown lyrawire.Opcode
	for c := range lyrawire.Commands {
		if c.Op != shown {
			shown = c.Op
			fmt.Fprintf(&b, "  %v\n", c)
		}
	}
	return b.String()
}

func openEncoder(fs *flag.FlagSet) cli.EncodeFunc {
	var (
		config lyrawire.Config
		base   uint64
	)
	path := fs.String("layout", "", layoutUsage)
	checksumFlag(fs, &config.Checksum)
	fs.Func("base", "the `word` that supplies the bits which the command leaves alone (default 0)", func(s string) (err error) {
		base, err = args.ParseUint(s, 48)
		return err
	})
	return func(e *cli.Env, name string, a *args.Args) ([][]byte, error) {
		w, err := commandWord(e, *path, lyrawire.Word(base), name, a)
		if err != nil {
			return nil, err
		}
		b, err := config.AppendWord(nil, w)
		return [][]byte{b}, err
	}
}

func commandWord(e *cli.Env, path string, base lyrawire.Word, name string, a *args.Args) (lyrawire.Word, error) {
	commands := map[string]lyrawire.Command{"word": {}}
	for c := range lyrawire.Commands {
		commands[c.Op.String()] = c
	}
	c, err := cli.Choose("command", commands, text.Fold(name))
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
		return 0, cli.Refuse(c.Check())
	case path == "":
		return 0, fmt.Errorf("the bits of %v are not public: give them in a -layout file, or encode a word", c.Op)
	}
	layout, file, err := readLayout(e, path)
	if err != nil {
		return 0, err
	}
	if base, err = layout.Apply(base, c); err != nil {
		return 0, cli.Refuse(fmt.Errorf("%s: %v: %w", file, c, err))
	}
	return base, nil
}
