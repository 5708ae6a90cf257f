package dbcli

import (
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/mdb"
)

func list(e *cli.Env, words []string) error {
	var l loader
	fs := e.FlagSet("list")
	json := fs.Bool("json", false, "print JSON, one object a line")
	if err := l.parse(e, fs, words); err != nil {
		return err
	}
	all, err := l.load(e)
	if err != nil {
		return err
	}
	warn(e, all)
	w := report.New(e.Out, *json)
	for _, d := range all {
		for _, c := range d.Containers {
			listContainer(w, c)
		}
		for _, p := range d.Parameters {
			listParameter(w, p)
		}
		for _, c := range d.Commands {
			listCommand(w, c)
		}
	}
	return nil
}

// An item is one line of db list. Text shows its facts, and JSON has a key for each.
type item struct {
	record, name, path, description string
	aliases                         []mdb.Alias
	unusable                        *mdb.Problem
	facts                           []string
}

// start writes the item, and leaves it open for more.
func (it item) start(w *report.Writer) {
	w.Summary()
	if !w.JSON() {
		for _, a := range it.aliases {
			fact := "alias " + a.Name
			if a.Namespace != "" {
				fact += " (" + a.Namespace + ")"
			}
			it.facts = append(it.facts, fact)
		}
		if it.unusable != nil {
			it.facts = append(it.facts, "unusable: "+it.unusable.Error())
		}
		if it.description != "" {
			it.facts = append(it.facts, strings.Join(strings.Fields(it.description), " "))
		}
		if key := it.record + " " + w.Name(it.name); it.facts == nil {
			w.Phrase(key, "-")
		} else {
			w.Phrase(key, strings.Join(it.facts, "; "))
		}
		return
	}
	w.String("record", it.record)
	w.String("name", it.name)
	optional(w, "path", it.path)
	optional(w, "description", it.description)
	if it.unusable != nil {
		w.String("unusable", it.unusable.Error())
	}
	if len(it.aliases) > 0 {
		w.List("aliases")
		for _, a := range it.aliases {
			w.Item()
			w.String("name", a.Name)
			optional(w, "namespace", a.Namespace)
			w.Close()
		}
		w.Close()
	}
}

// optional writes text that is not empty, in JSON only.
func optional(w *report.Writer, key, s string) {
	if w.JSON() && s != "" {
		w.String(key, s)
	}
}

func listContainer(w *report.Writer, c *mdb.Container) {
	it := item{"container", c.Name, c.Path, c.Description, c.Aliases, c.Unusable, nil}
	if c.Abstract {
		it.facts = append(it.facts, "abstract")
	}
	if c.ID != 0 {
		it.facts = append(it.facts, fmt.Sprint("SPID ", c.ID))
	}
	base := ""
	if c.Base != nil {
		base, it.facts = c.Base.Name, append(it.facts, "extends "+c.Base.Name)
	}
	if it.start(w); w.JSON() {
		w.Bool("abstract", c.Abstract)
		if optional(w, "base", base); c.ID != 0 {
			w.Uint("spid", uint64(c.ID))
		}
	}
	w.End()
}

func listParameter(w *report.Writer, p *mdb.Parameter) {
	it := item{"parameter", p.Name, p.Path, p.Description, p.Aliases, p.Unusable, nil}
	if p.Unusable != nil {
		it.start(w)
		w.End()
		return
	}
	t, fact := p.Type, p.Type.Class.String()
	bits, fixed := t.FixedBits()
	if fixed {
		fact += fmt.Sprintf(", %d-bit", bits)
	}
	if t.Unit != "" {
		fact += ", in " + t.Unit
	}
	it.facts = []string{fact}
	if it.start(w); w.JSON() {
		w.String("class", t.Class.String())
		if optional(w, "unit", t.Unit); fixed {
			w.Int("bits", int64(bits))
		}
	}
	w.End()
}

func listCommand(w *report.Writer, c *mdb.Command) {
	it := item{"command", c.Name, c.Path, c.Description, c.Aliases, c.Unusable, nil}
	if c.Abstract {
		it.facts = []string{"abstract"}
	}
	if it.start(w); w.JSON() {
		w.Bool("abstract", c.Abstract)
		w.List("arguments")
	}
	for _, p := range c.Inputs() {
		if w.JSON() {
			w.Item()
			w.String("name", p.Name)
			w.String("allowed", p.Type.Allowed())
			optional(w, "unit", p.Type.Unit)
			optional(w, "default", defaultOf(p))
			optional(w, "description", p.Description)
			w.Close()
			continue
		}
		words := p.Type.Allowed()
		for _, more := range [][2]string{{", in ", p.Type.Unit}, {"; default ", defaultOf(p)}, {"; ", p.Description}} {
			if more[1] != "" {
				words += more[0] + more[1]
			}
		}
		w.Phrase("  "+w.Name(p.Name), words)
	}
	if w.JSON() {
		w.Close()
	}
	listVerifiers(w, c.Verifiers)
	w.End()
}

// defaultOf returns the default of an argument as it would be typed, if it has one.
func defaultOf(p *mdb.Parameter) string {
	switch v := p.Default; {
	case v.Kind() == mdb.KindNone:
		return ""
	case v.IsRaw() && converts(p.Type):
		return "raw:" + v.String()
	default:
		return v.String()
	}
}
