package dbcli

import (
	"errors"
	"io/fs"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/mdb"
)

// A census is what db check finds in all its databases.
type census struct {
	parameters, containers, commands int64
	badContainers, badCommands       []string
	problems, notes                  []mdb.Problem
}

func check(e *cli.Env, words []string) error {
	var l loader
	flags := e.FlagSet("check")
	json := flags.Bool("json", false, "print JSON")
	if err := l.parse(e, flags, words); err != nil {
		return err
	}
	all, err := l.loadEach(e)
	if err != nil {
		return err
	}
	var c census
	for _, d := range all {
		switch _, unreadable := errors.AsType[*fs.PathError](d.err); {
		case unreadable:
			return d.err
		case d.err != nil:
			c.problems = append(c.problems, mdb.Problem{Text: d.err.Error()})
		default:
			c.add(d)
		}
	}
	for _, p := range c.notes {
		e.Note("note: %v", p)
	}
	for _, p := range c.problems {
		e.Fault("%v", p)
	}
	c.write(report.New(e.Out, *json))
	return nil
}

func (c *census) add(d *database) {
	c.parameters += int64(len(d.Parameters))
	c.containers += int64(len(d.Containers))
	c.commands += int64(len(d.Commands))
	for _, x := range d.Containers {
		if x.Unusable != nil {
			c.badContainers = append(c.badContainers, x.Name)
		}
	}
	for _, x := range d.Commands {
		if x.Unusable != nil {
			c.badCommands = append(c.badCommands, x.Name)
		}
	}
	c.problems = append(c.problems, d.faults()...)
	for _, p := range d.Problems {
		if p.Note {
			c.notes = append(c.notes, d.problem(p))
		}
	}
}

func (c *census) write(w *report.Writer) {
	w.Summary()
	w.Int("parameters", c.parameters)
	w.Int("containers", c.containers)
	w.Int("commands", c.commands)
	w.Strings("unusable_containers", c.badContainers)
	w.Strings("unusable_commands", c.badCommands)
	writeProblems(w, "problems", c.problems)
	writeProblems(w, "notes", c.notes)
	w.End()
}

// writeProblems only counts them in text, where standard error has shown them.
func writeProblems(w *report.Writer, key string, problems []mdb.Problem) {
	if !w.JSON() {
		w.Int(key, int64(len(problems)))
		return
	}
	w.List(key)
	for _, p := range problems {
		w.Item()
		if p.Place.File != "" {
			w.String("file", p.Place.File)
			w.Int("line", int64(p.Place.Line))
		}
		w.String("text", p.Text)
		w.Close()
	}
	w.Close()
}
