package dbcli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

const encodeHelp = pathHelp + `
Arguments are engineering values; raw:N gives a raw one. Write a list as 1,2,3,
or give any arguments in JSON with -args. tmtc db list shows the commands.
`

// maxArgsFile is the most that -args reads from a file.
const maxArgsFile = 16 << 20

// Encoder returns the encoder of the commands that a database describes.
func Encoder() cli.Encoder {
	return cli.Encoder{
		Name:  "db",
		About: "a command from a mission database",
		Help:  func() string { return encodeHelp },
		OpenVerbatim: func(fs *flag.FlagSet) cli.VerbatimFunc {
			enc := new(encoder)
			enc.flags(fs)
			enc.sampleFlag(fs)
			fs.Func("args", "arguments as a `JSON` object, or @FILE that holds one", appendTo(&enc.objects))
			fs.UintVar(&enc.count, "count", 0, "the sequence `count`, where the database describes whole packets")
			return enc.encode
		},
	}
}

type encoder struct {
	loader
	objects []string
	count   uint
}

func (enc *encoder) encode(e *cli.Env, name string, words []string) ([][]byte, error) {
	switch {
	case len(enc.paths) == 0:
		return nil, errors.New("name a database with -db, or give -sample")
	case enc.count > uint(ccsds.MaxCount):
		return nil, fmt.Errorf("-count must be from 0 to %d", ccsds.MaxCount)
	}
	all, err := enc.load(e)
	if err != nil {
		return nil, err
	}
	d, c, err := findCommand(all, name)
	switch {
	case err != nil:
		return nil, err
	case c.Unusable != nil:
		return nil, cli.Refuse(fmt.Errorf("%s cannot be used: %w", text.Escape(c.Name), d.problem(*c.Unusable)))
	}
	args, err := enc.arguments(e, c, words)
	if errors.Is(err, tmtc.ErrUnknown) {
		return nil, cli.Refuse(err)
	} else if err != nil {
		return nil, err
	}
	b, err := (&mdb.Encoder{Count: uint16(enc.count)}).Append(nil, c, args...)
	if err != nil {
		return nil, cli.Refuse(err)
	}
	if enc.count != 0 && c.Framing == mdb.Plain {
		e.Note("-count does not apply: the bytes of %s are just what its database lays out", c.Name)
	}
	noteCommand(e, d, c)
	return [][]byte{b}, nil
}

// noteCommand repeats what the database's reader had to say of a MIB command or
// its arguments, such as an assumed length tag.
func noteCommand(e *cli.Env, d *database, c *mdb.Command) {
	if d.kind != kindMIB {
		return
	}
	places := map[mdb.Place]bool{c.Place: true}
	for _, p := range c.Arguments {
		places[p.Place] = true
	}
	for _, p := range d.Problems {
		if places[p.Place] {
			e.Note("%v", d.problem(p))
		}
	}
}

// findCommand returns the one command of that name or, failing that, of that alias.
func findCommand(all []*database, name string) (in *database, found *mdb.Command, err error) {
	named := slices.DeleteFunc(slices.Clone(all), func(d *database) bool {
		return !slices.ContainsFunc(d.Commands, func(c *mdb.Command) bool { return c.Name == name || c.Path == name })
	})
	if len(named) > 0 {
		all = named
	}
	var unknown error
	for _, d := range all {
		switch c, err := d.Command(name); {
		case errors.Is(err, tmtc.ErrUnknown):
			if unknown == nil || len(d.Commands) > 0 {
				unknown = err
			}
		case err != nil:
			return nil, nil, err
		case found != nil:
			return nil, nil, fmt.Errorf("both %s and %s have a command %s", in.path, d.path, text.Quote(name))
		default:
			in, found = d, c
		}
	}
	if found == nil {
		return nil, nil, unknown
	}
	return in, found, nil
}

func (enc *encoder) arguments(e *cli.Env, c *mdb.Command, words []string) ([]mdb.Arg, error) {
	args, err := c.ParseArgs(words...)
	if err != nil {
		return nil, err
	}
	for _, s := range enc.objects {
		object := []byte(s)
		if path, ok := strings.CutPrefix(s, "@"); ok {
			if object, err = readArgs(e, path); err != nil {
				return nil, err
			}
		}
		more, err := mdb.JSONArgs(object)
		if err != nil {
			return nil, err
		}
		args = append(args, more...)
	}
	return args, nil
}

func readArgs(e *cli.Env, path string) ([]byte, error) {
	in, name, err := e.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	b, err := io.ReadAll(io.LimitReader(in, maxArgsFile+1))
	if len(b) > maxArgsFile {
		return nil, fmt.Errorf("%s is over 16 MiB", name)
	}
	return []byte(strings.TrimPrefix(string(b), "\ufeff")), err
}
