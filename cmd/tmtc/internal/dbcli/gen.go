package dbcli

import (
	"cmp"
	"errors"
	"os"
	"slices"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/gen"
)

func generate(e *cli.Env, words []string) (err error) {
	var d decoder
	fs := e.FlagSet("gen")
	path := fs.String("o", "", "write the Go to this `file`, and not to standard output")
	name := fs.String("package", "", "the `name` of the Go package (default that of go:generate, or else mission)")
	partial := fs.Bool("partial", false, "give status 0 even if containers or commands are left out")
	fs.Func("root", "the `name` of the container that the Decoder starts from; may be repeated", appendTo(&d.roots))
	if err := d.parse(e, fs, words); err != nil {
		return err
	}
	if d.databases, err = d.load(e); err != nil {
		return err
	}
	warn(e, d.databases)
	sources, err := d.allSources()
	if err != nil {
		return err
	}
	src, problems, err := gen.Generate(gen.Config{Package: cmp.Or(*name, os.Getenv("GOPACKAGE"))}, sources...)
	if err != nil {
		return err
	}
	for _, p := range problems {
		switch {
		case p.Note:
			e.Note("note: %v", p)
		case *partial:
			e.Note("left out: %v", p)
		default:
			e.Fault("left out: %v", p)
		}
	}
	var inputs []string
	for _, db := range d.databases {
		inputs = append(inputs, db.path)
	}
	return writeOut(e, *path, append(inputs, d.paths...), src)
}

// allSources is like sources, but keeps the databases that have only commands.
func (d *decoder) allSources() (sources []mdb.Source, err error) {
	if len(d.roots) > 0 || slices.ContainsFunc(d.databases, func(db *database) bool { return len(db.Containers) > 0 }) {
		sources, err = d.sources()
	}
	for _, db := range d.databases {
		if len(db.Containers) == 0 {
			sources = append(sources, mdb.Source{Database: db.Database})
		}
	}
	return sources, err
}

// writeOut writes b to a file that is none of the inputs, or to standard output.
func writeOut(e *cli.Env, path string, inputs []string, b []byte) error {
	if path == "" || path == "-" {
		e.Out.Write(b)
		return nil
	}
	var files cli.Outputs
	w, err := files.Create(path, inputs)
	if err != nil {
		return err
	}
	_, err = w.Write(b)
	return errors.Join(err, files.Close())
}
