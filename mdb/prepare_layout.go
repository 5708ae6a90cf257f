package mdb

import (
	"cmp"
	"slices"
)

// A layout is a list of entries, compiled.
type layout struct {
	state progress
	bad   *Problem
	steps []step
	items []step // one for each entry, for the encoder
	bits  int    // or variable
	depth int
	// fromEnd marks a layout that no command can use.
	fromEnd bool
}

// A step is a run of fields at fixed places, or else one entry.
type step struct {
	run   *run
	entry *Entry
	body  *layout // of a group or container
	bits  int     // of one occurrence, or variable
}

// A groupKey identifies a slice of entries, which several may share.
type groupKey struct {
	first *Entry
	n     int
}

// plan is what Prepare adds to a Container.
type plan struct {
	db       *Database
	own      *layout
	included bool
	family
}

func (c *Container) owner() owner { return owner{"container", c.Name, c.Place} }

// container prepares c and its bases.
func (pr *preparer) container(c *Container) {
	var chain []*Container
	for b := c; b != nil && b.db == nil; b = b.Base {
		b.db = pr.db
		chain = append(chain, b)
	}
	for _, c := range slices.Backward(chain) {
		pr.containers = append(pr.containers, c)
		o := c.owner()
		c.own = pr.layout(o, c.Entries, 0)
		if bad := pr.condition(o, c.When); bad != nil {
			c.When, c.Unusable = nil, cmp.Or(c.Unusable, bad)
		}
		c.Unusable = cmp.Or(c.Unusable, c.own.bad)
		switch b := c.Base; {
		case b == nil:
			c.level = 1
		case b.db != pr.db:
			c.Unusable = pr.report(o, "its base belongs to another database")
		case b.level == 0:
			if c.Unusable = b.Unusable; c.Unusable == nil {
				c.Unusable = pr.report(o, "it is its own base")
			}
		case b.level > maxNesting:
			c.Unusable = pr.report(o, "it has more than %d bases", maxNesting)
		default:
			c.level, c.Unusable = b.level+1, cmp.Or(c.Unusable, b.Unusable)
		}
	}
}

func (pr *preparer) layout(o owner, entries []Entry, depth int) *layout {
	if len(entries) == 0 {
		return &layout{state: done}
	}
	key := groupKey{&entries[0], len(entries)}
	switch l := pr.groups[key]; {
	case l != nil && l.state == done:
		return l
	case l != nil:
		return &layout{bad: pr.report(o, "it includes itself")}
	case depth > maxNesting:
		return &layout{bad: pr.report(o, "entries nest more than %d deep", maxNesting)}
	}
	l := &layout{state: entered, items: make([]step, 0, len(entries))}
	pr.groups[key] = l
	for i := range entries {
		s, bad := pr.entry(o, &entries[i], depth)
		if l.bad = cmp.Or(l.bad, bad); l.bad == nil {
			l.add(s)
		}
	}
	if l.bad == nil && l.depth > maxNesting {
		l.bad = pr.report(o, "entries nest more than %d deep", maxNesting)
	}
	if l.state = done; l.bad == nil {
		l.steps = pr.compile(l.items)
	}
	return l
}

func (l *layout) add(s step) {
	e := s.entry
	l.items = append(l.items, s)
	l.fromEnd = l.fromEnd || e.From == End
	if s.body != nil {
		l.depth, l.fromEnd = max(l.depth, s.body.depth+1), l.fromEnd || s.body.fromEnd
	}
	if e.If != nil || e.From != Previous || !e.Offset.fixed() || e.Offset.N < 0 {
		l.bits = variable
	} else if l.bits = addBits(addBits(l.bits, e.Offset.N), s.span()); l.bits > maxBits {
		l.bits = variable
	}
}

// span returns the size of all the occurrences of an entry, or variable.
func (s *step) span() int {
	r := s.entry.Repeat
	switch {
	case r == nil || s.bits == variable:
		return s.bits
	case !r.fixed():
		return variable
	case r.N == 0:
		return 0
	}
	n := int64(r.N)*int64(s.bits) + int64(r.N-1)*int64(s.entry.Gap)
	if n < int64(s.bits) || n > maxBits {
		return variable
	}
	return int(n)
}

func (pr *preparer) entry(o owner, e *Entry, depth int) (step, *Problem) {
	s := step{entry: e}
	bad := cmp.Or(pr.condition(o, e.If), pr.size(o, &e.Offset), pr.sizes(o, e.Dims))
	if e.Repeat != nil {
		bad = cmp.Or(bad, pr.size(o, e.Repeat))
	}
	switch {
	case bad != nil:
	case truth(e.Parameter != nil)+truth(e.Container != nil)+truth(e.Group != nil)+truth(e.Fixed != nil) > 1:
		bad = pr.report(o, "an entry is more than one thing")
	case e.From > End || e.Offset.Rest:
		bad = pr.report(o, "an entry has an impossible place")
	case e.Gap < -maxBits || e.Gap > maxBits, e.Repeat != nil && e.Repeat.fixed() && e.Repeat.N < 0,
		e.Fixed != nil && (e.Fixed.Len < 0 || e.Fixed.Len > maxBits):
		bad = pr.report(o, "%v", errTooLarge)
	case e.Parameter != nil:
		s.bits, bad = pr.place(o, e)
	case e.Fixed != nil:
		s.bits = e.Fixed.Len
	case e.Container != nil:
		e.Container.included = true
		s.body = pr.layout(e.Container.owner(), e.Container.Entries, depth+1)
		s.bits, bad = s.body.bits, cmp.Or(e.Container.Unusable, s.body.bad)
	case e.Group != nil:
		s.body = pr.layout(o, e.Group, depth+1)
		s.bits, bad = s.body.bits, s.body.bad
	}
	if bad == nil && e.From == End && s.span() == variable {
		bad = pr.report(o, "an entry placed from the end has no fixed size")
	}
	return s, bad
}

// place prepares the parameter of an entry, and returns its size there.
func (pr *preparer) place(o owner, e *Entry) (int, *Problem) {
	p := e.Parameter
	if bad := pr.parameter(p); bad != nil {
		return 0, bad
	}
	if !p.placed {
		p.visit(func(q *Parameter) { q.placed = true })
	}
	switch t := p.Type; {
	case len(e.Dims) == 0 && t.Class == Array && len(t.Dims) == 0:
		return 0, pr.report(o, "array %s has no size", p.Name)
	case len(e.Dims) == 0:
		return t.bits, nil
	case t.Class != Array:
		return 0, pr.report(o, "%s has dimensions but is not an array", p.Name)
	}
	bits, err := arrayBits(p.Type.Element, e.Dims)
	if err != nil {
		return 0, pr.report(o, "%s: %v", p.Name, err)
	}
	return bits, nil
}

// dims returns the dimensions of the array that e places.
func (e *Entry) dims() []Size {
	if len(e.Dims) > 0 {
		return e.Dims
	}
	return e.Parameter.Type.Dims
}
