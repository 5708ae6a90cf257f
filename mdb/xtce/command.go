package xtce

import (
	"slices"

	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

// A command is what is known of a MetaCommand. Its arguments come from its
// base, but its layout comes from the base of its container, which is usually
// that same command's.
type command struct {
	*mdb.Command
	base      *command
	level     int
	arguments map[string]*mdb.Parameter // its own
	container *node                     // its own, or else that of its base
	placed    map[*mdb.Parameter]bool   // by its own entries
	layouts   map[*node]bool            // the containers that it has read; false until it is done with one
	read      []*node                   // the same, in order
}

// argument returns the argument of c or its bases that ref names, and the path
// of a member within it. c may be nil.
func (c *command) argument(ref string) (*mdb.Parameter, string) {
	if len(ref) > maxName {
		return nil, ""
	}
	return splitMember(ref, func(name string) *mdb.Parameter {
		for b := c; b != nil; b = b.base {
			if p := b.arguments[name]; p != nil {
				return p
			}
		}
		return nil
	})
}

func (r *reader) command(d *def, depth int) *command {
	if d.command != nil {
		return d.command
	}
	c := &command{Command: &mdb.Command{Name: d.id, Path: d.path(), Aliases: d.aliases(), Description: d.description(), Place: d.place()}}
	d.command, d.busy = c, true
	c.Unusable = r.define("command", d.id, d.node, func() {
		if d.name != "MetaCommand" {
			r.fail(d.node, "%s is not supported", d.name)
			return
		}
		if d.home().defs[commands][d.id].twin != nil { // a caller could not say which is meant
			r.fail(d.node, "more than one command has this name")
		}
		c.Abstract = r.flag(d.node, "abstract", false)
		base := d.child("BaseMetaCommand")
		r.baseCommand(c, base, depth)
		r.arguments(c, d.node)
		r.assignments(c, base)
		r.checkHidden(c, d.node)
		r.layOut(c, d.node)
		r.verifiers(c, d.node)
		r.pass(d.node, "TransmissionConstraintList", "Interlock", "DefaultSignificance",
			"ContextSignificanceList", "ParameterToSetList", "ParametersToSuspendAlarmsOnSet")
	})
	d.busy = false
	return c
}

func (r *reader) baseCommand(c *command, n *node, depth int) {
	if n == nil {
		return
	}
	switch d := r.resolve(n, "metaCommandRef", commands); {
	case d == nil:
	case d.busy:
		r.fail(n, "it is its own base")
	case depth >= maxNesting || r.command(d, depth+1).level >= maxNesting:
		r.fail(n, "it has more than %d bases", maxNesting)
	default:
		b := d.command
		c.base, c.Base, c.level, c.container = b, b.Command, b.level+1, b.container
		r.spoil(b.Unusable)
	}
}

func (r *reader) arguments(c *command, n *node) {
	list := slices.Collect(n.child("ArgumentList").each("Argument"))
	c.arguments = make(map[string]*mdb.Parameter, len(list))
	for _, k := range list { // first, since a type may name an argument that comes later
		p := &mdb.Parameter{Name: k.get("name"), Description: k.description(), Place: k.place()}
		if p.Name == "" || c.arguments[p.Name] != nil {
			r.fail(k, "an argument has no name, or that of another: %s", text.Quote(p.Name))
		}
		c.Arguments, c.arguments[p.Name] = append(c.Arguments, p), p
	}
	for i, p := range c.Arguments {
		p.Type, p.Default = r.typeOf(list[i], "argumentTypeRef", scope{argument: true, command: c, owner: p})
		if p.Type == nil || p.Type.Unusable != nil {
			p.Unusable = r.now.bad
		}
	}
}

func (r *reader) assignments(c *command, base *node) {
	type target struct {
		p      *mdb.Parameter
		member string
	}
	given := map[target]string{}
	for k := range base.child("ArgumentAssignmentList").each("ArgumentAssignment") {
		name, value := k.get("argumentName"), r.need(k, "argumentValue")
		var t target
		if t.p, t.member = c.base.argument(name); t.p == nil {
			t.p, t.member = c.argument(name)
		}
		switch earlier, twice := given[t]; {
		case t.p == nil && c.base != nil:
			r.missing(k, "argumentName", "argument")
		case t.p == nil: // the base is missing, which is already reported
		case twice && earlier != value:
			r.fail(k, "it gives %s two values", name)
		default:
			given[t], c.Assignments = value, append(c.Assignments, mdb.Assignment{Argument: t.p, Member: t.member, Value: mdb.Text(value)})
		}
	}
}

// checkHidden fails for an argument that hides one which a caller could give to a base.
func (r *reader) checkHidden(c *command, n *node) {
	for _, p := range c.Arguments {
		hidden, member := c.base.argument(p.Name)
		if hidden == nil || member != "" {
			continue
		}
		fixed := false
		for b := c; b != nil && !fixed && r.spend(n, len(b.Assignments)); b = b.base {
			fixed = slices.ContainsFunc(b.Assignments, func(a mdb.Assignment) bool { return a.Argument == hidden && a.Member == "" })
		}
		if !fixed {
			r.fail(n, "it and its base each have an argument named %s", p.Name)
		}
	}
}
