package xtce

import (
	"slices"

	"github.com/tmtc/tmtc/mdb"
)

// layOut reads the container of a command, and the bases of that container.
func (r *reader) layOut(c *command, n *node) {
	own, inherited := n.child("CommandContainer"), c.container
	if own == nil {
		if inherited == nil && !c.Abstract && r.now.bad == nil {
			r.fail(n, "it has no CommandContainer")
		}
		return
	}
	c.container, c.placed, c.layouts = own, map[*mdb.Parameter]bool{}, map[*node]bool{}
	at := own
	for s := (scope{argument: true, command: c}); at != nil && at != inherited && r.now.bad == nil; s.depth++ {
		c.Entries = append(r.commandLayout(at, s), c.Entries...)
		at = r.baseContainer(c, at.child("BaseContainer"))
	}
	for _, k := range c.read {
		if r.now.bad == nil && r.spend(k, k.weight()) {
			r.audit(k)
		}
	}
	switch {
	case at == inherited || r.now.bad != nil:
	case own.child("BaseContainer") == nil && !c.repeatsBase() && !c.layouts[inherited]:
		r.note(own, "a container with no BaseContainer follows the container of its command's base")
	default:
		if inherited != nil && own.child("BaseContainer") != nil {
			r.note(own, "a container does not extend that of its command's base, whose entries are left out though Yamcs would send them")
		}
		r.flatten(c, n)
	}
}

// commandLayout reads the entries of one container of a command.
func (r *reader) commandLayout(n *node, s scope) []mdb.Entry {
	c := s.command
	if done, met := c.layouts[n]; met && !done || s.depth > maxNesting {
		r.fail(n, "containers include or inherit from each other, or nest more than %d deep", maxNesting)
		return nil
	}
	s.depth++
	c.layouts[n] = false
	n.accept("abstract")
	list := r.entries(n, s)
	c.layouts[n], c.read = true, append(c.read, n)
	for _, e := range list {
		c.placed[e.Parameter] = e.Parameter != nil
	}
	return list
}

// baseContainer follows a BaseContainer, which may be nil, and makes
// assignments of its restrictions.
func (r *reader) baseContainer(c *command, n *node) *node {
	if n == nil {
		return nil
	}
	r.restrict(c, n, r.criteria(n.child("RestrictionCriteria"), scope{argument: true, command: c}))
	// Containers of commands often share a name, so those of the bases come first.
	ref := n.get("containerRef")
	found, _ := r.find(n, ref, commandContainers)
	for b := c.base; b != nil && b.container != nil; b = b.base {
		if b.container == n.parent {
			continue
		}
		if b.container.get("name") == ref {
			return b.container
		}
		if found != nil && b.container.get("name") == found.id && b.container.home() == found.home() {
			return b.container
		}
	}
	if d := r.resolve(n, "containerRef", commandContainers, containers); d != nil {
		return d.node
	}
	return nil
}

// restrict fixes the values that a condition requires.
func (r *reader) restrict(c *command, n *node, when *mdb.Condition) {
	switch {
	case when == nil:
	case when.Op == mdb.And:
		for _, term := range when.Terms {
			r.restrict(c, n, term)
		}
	case when.Op != mdb.Equal || when.Other != nil:
		r.fail(n, "a restriction on a command is supported only if it fixes values")
	default:
		a := mdb.Assignment{Argument: when.Ref.Parameter, Member: when.Ref.Member, Value: when.Value}
		if when.Ref.Raw {
			a.Value = mdb.Raw(a.Value)
		}
		c.Assignments = append(c.Assignments, a)
	}
}

// repeatsBase reports whether c places something that a base has placed already.
func (c *command) repeatsBase() bool {
	for p := range c.placed {
		for b := c.base; b != nil; b = b.base {
			if b.placed[p] {
				return true
			}
		}
	}
	return false
}

// flatten gives c the arguments and assignments of its bases, but not their entries.
func (r *reader) flatten(c *command, n *node) {
	for b := c.Base; b != nil && r.spend(n, len(b.Arguments)+len(b.Assignments)); b = b.Base {
		c.Arguments = slices.Concat(b.Arguments, c.Arguments)
		c.Assignments = append(c.Assignments, b.Assignments...) // the first for an argument counts
	}
	c.Base = nil
}
