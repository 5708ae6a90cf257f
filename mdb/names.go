package mdb

import (
	"cmp"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

// An Alias is what another system calls a parameter, a container or a command.
type Alias struct {
	Namespace string // who uses the name
	Name      string
}

// Parameter returns the parameter with this path, or the only one with this
// name. If none has the name, it returns the only one with this alias.
func (db *Database) Parameter(name string) (*Parameter, error) {
	return named(db.Parameters, "parameter", name, true)
}

// Container finds a container as [Database.Parameter] finds a parameter.
func (db *Database) Container(name string) (*Container, error) {
	return named(db.Containers, "container", name, true)
}

// Command finds a command as [Database.Parameter] finds a parameter.
// It searches a list, so keep the result if you send the command often.
func (db *Database) Command(name string) (*Command, error) {
	return named(db.Commands, "command", name, true)
}

// names is all that one part of a database is called.
type names struct {
	short, path string
	aliases     []Alias
}

func (p *Parameter) names() names { return names{p.Name, p.Path, p.Aliases} }
func (c *Container) names() names { return names{c.Name, c.Path, c.Aliases} }
func (c *Command) names() names   { return names{c.Name, c.Path, c.Aliases} }

func (n names) hasAlias(name string) bool {
	return slices.ContainsFunc(n.aliases, func(a Alias) bool { return a.Name == name })
}

type nameable interface {
	comparable
	names() names
}

// search returns what name means, and a second meaning if it has one.
func search[T nameable](list []T, name string, aliases bool) (first, second T) {
	var none T
	var byName, byAlias [2]T
	for _, x := range list {
		found := &byName
		switch n := x.names(); {
		case n.path == name && name != "":
			return x, none
		case n.short == name:
		case aliases && n.hasAlias(name):
			found = &byAlias
		default:
			continue
		}
		if found[0] == none {
			found[0] = x
		} else {
			found[1] = x
		}
	}
	best := cmp.Or(byName, byAlias)
	return best[0], best[1]
}

func named[T nameable](list []T, what, name string, aliases bool) (none T, err error) {
	first, second := search(list, name, aliases)
	if second != none {
		a, b := first.names(), second.names()
		how, hint := " is named ", ""
		if a.short != name {
			how, a.path, b.path = " has the alias ", cmp.Or(a.path, a.short), cmp.Or(b.path, b.short)
		}
		if a.path != b.path {
			hint = ": give a full name, such as " + text.Escape(a.path) + " or " + text.Escape(b.path)
		}
		return none, errs.New(tmtc.ErrConfig, "mdb: more than one "+what+how+text.Quote(name)+hint)
	}
	if first != none {
		return first, nil
	}
	all := make([]string, len(list))
	for i, x := range list {
		all[i] = x.names().short
	}
	return none, errs.New(tmtc.ErrUnknown, "mdb: no "+what+" is named "+text.Quote(name)+text.Escape(text.Suggest(name, all)))
}
