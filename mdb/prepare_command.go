package mdb

import (
	"cmp"
	"slices"
)

// commandPlan is what Prepare adds to a Command.
type commandPlan struct {
	db    *Database
	state progress
	level int
	own   *layout
}

func (pr *preparer) command(c *Command, depth int) *Problem {
	o := owner{"command", c.Name, c.Place}
	switch {
	case c.db != nil && c.db != pr.db:
		return pr.report(o, "it belongs to another database")
	case c.state == done:
		return c.Unusable
	case c.state == entered:
		return pr.report(o, "it is its own base")
	case depth > maxNesting:
		return pr.report(o, "it has more than %d bases", maxNesting)
	}
	c.db, c.state = pr.db, entered
	bad := c.Unusable
	if c.Base != nil {
		bad = cmp.Or(bad, pr.command(c.Base, depth+1))
		c.level = c.Base.level + 1
	}
	c.own = pr.layout(o, c.Entries, 0)
	switch bad = cmp.Or(bad, c.own.bad); {
	case bad != nil:
	case c.level > maxNesting:
		bad = pr.report(o, "it has more than %d bases", maxNesting)
	case c.own.fromEnd:
		bad = pr.report(o, "an entry is placed from the end")
	case c.Framing > PacketCRC || hasNil(c.Arguments):
		bad = pr.report(o, "its framing is unknown, or an argument is nil")
	default:
		bad = cmp.Or(pr.arguments(o, c), pr.assignments(o, c))
	}
	pr.verifiers(c)
	c.state, c.Unusable = done, bad
	return bad
}

// arguments prepares the arguments of c, and lists those that are only placed.
func (pr *preparer) arguments(o owner, c *Command) (bad *Problem) {
	listed := make(map[string]*Parameter, len(c.Arguments))
	for _, p := range c.Arguments {
		if q := listed[p.Name]; q != nil && q != p {
			bad = cmp.Or(bad, pr.report(o, "two arguments are named %s", p.Name))
		}
		listed[p.Name] = p
		bad = cmp.Or(bad, pr.parameter(p))
	}
	c.Arguments = slices.Clip(c.Arguments) // the reader may have shared the array
	type visit struct {
		l        *layout
		repeated bool
	}
	seen := map[visit]bool{}
	var walk func(v visit)
	walk = func(v visit) {
		for _, s := range v.l.items {
			if pr.listing++; pr.listing > maxListing {
				return
			}
			inner := visit{s.body, v.repeated || s.entry.Repeat != nil}
			if s.body != nil && !seen[inner] {
				seen[inner] = true
				walk(inner)
			}
			p := s.entry.Parameter
			if p == nil {
				continue
			}
			if inner.repeated && !p.repeated {
				p.visit(func(q *Parameter) { q.repeated = true })
			}
			switch q := listed[p.Name]; {
			case q == p:
			case q != nil:
				bad = cmp.Or(bad, pr.report(o, "two arguments are named %s", p.Name))
			case !pr.inherits(c, p):
				listed[p.Name], c.Arguments = p, append(c.Arguments, p)
			}
		}
	}
	walk(visit{l: c.own})
	return bad
}

// inherits reports whether a base of c lists p.
func (pr *preparer) inherits(c *Command, p *Parameter) bool {
	for b := c.Base; b != nil; b = b.Base {
		if pr.listing += len(b.Arguments) / 16; slices.Contains(b.Arguments, p) {
			return true
		}
	}
	return false
}

func (pr *preparer) assignments(o owner, c *Command) *Problem {
	for i := range c.Assignments {
		a := &c.Assignments[i]
		if a.Argument == nil {
			return pr.report(o, "an assignment names no argument")
		}
		if bad := pr.parameter(a.Argument); bad != nil {
			return bad
		}
		if a.target = a.Argument.member(a.Member); a.target == nil {
			return pr.report(o, "%s has no member %s", a.Argument.Name, a.Member)
		}
		v, ok := a.target.Type.settle(a.Value)
		if !ok {
			return pr.report(o, "it fixes %s at %v, which is not %s", a.target.Name, a.Value, a.target.Type.Allowed())
		}
		a.Value = v
	}
	return nil
}

// argument returns the argument of c or its bases, or the member of one, with
// this name. It returns nil if there is none.
func (c *Command) argument(name string) *Parameter {
	var member *Parameter
	for ; c != nil; c = c.Base {
		for _, p := range c.Arguments {
			if p.Name == name {
				return p
			}
			if n := len(p.Name); member == nil && len(name) > n+1 && name[n] == '.' && name[:n] == p.Name {
				member = p.member(name[n+1:])
			}
		}
	}
	return member
}

// Inputs returns the arguments that a caller may give to a usable command:
// those of its bases first, and without checksums or those that an assignment
// fixes whole.
func (c *Command) Inputs() []*Parameter {
	if c.state != done || c.Unusable != nil {
		return nil
	}
	taken := map[*Parameter]bool{}
	var list []*Parameter
	var add func(c *Command)
	add = func(c *Command) {
		for _, a := range c.Assignments {
			taken[a.target] = true
		}
		if c.Base != nil {
			add(c.Base)
		}
		for _, p := range c.Arguments {
			if !taken[p] && !p.Type.Encoding.XOR {
				taken[p], list = true, append(list, p)
			}
		}
	}
	add(c)
	return list
}
