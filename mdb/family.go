package mdb

import "slices"

// family is a container's place in the tree of inheritance.
type family struct {
	level       int // 1 with no base; 0 if it is in no tree
	descendants int
	rank        int // among the children of its base
	children    []*Container

	// When there are many children, those that need each of keys to have one
	// value are found by a hash of the values. The others are in unkeyed.
	keys    []key
	keyed   map[uint64][]*Container
	unkeyed []*Container

	shortcut
}

// Children returns the containers whose Base is c, in the order in which a
// decoder tries them, once the database is prepared. Do not change the slice.
func (c *Container) Children() []*Container { return c.children }

// A key is a parameter by which children differ.
type key struct {
	p  *Parameter
	at int // its fixed place in the packet, or variable
}

const (
	fewChildren = 4
	maxKeys     = 4
)

// families links each container to its base, and picks the root.
func (pr *preparer) families() {
	for _, c := range slices.Backward(pr.containers) { // bases come first in the list
		if c.level > 1 {
			c.Base.children = append(c.Base.children, c)
			c.Base.descendants += 1 + c.descendants
		}
	}
	order := make(map[*Container]int, len(pr.db.Containers))
	for i, c := range pr.db.Containers {
		order[c] = i
	}
	var root *Container
	best, tie := -1, false
	for _, c := range pr.containers {
		c.index(order)
		if score := 2*c.descendants + int(truth(!c.included)); c.level == 1 && score >= best {
			root, best, tie = c, score, score == best
		}
	}
	if pr.db.Root == nil && !tie {
		pr.db.Root = root
	}
	places := map[*Parameter]int{}
	for _, c := range pr.containers {
		if c.level == 1 {
			pr.shortcuts(c, places)
		}
	}
}

// index puts the children of c in the order in which they are tried.
func (c *Container) index(order map[*Container]int) {
	class := func(c *Container) int {
		switch {
		case c.When != nil:
			return 0
		case c.Unusable != nil: // its condition may be what could not be read
			return 1
		}
		return 2
	}
	slices.SortStableFunc(c.children, func(a, b *Container) int {
		if d := class(a) - class(b); d != 0 {
			return d
		}
		return order[a] - order[b]
	})
	for i, child := range c.children {
		child.rank = i
	}
	if c.unkeyed = c.children; len(c.children) <= fewChildren {
		return
	}
	uses := map[*Parameter]int{}
	for _, child := range c.children {
		child.When.equalities(func(p *Parameter, _ uint64) {
			if uses[p]++; uses[p] == len(c.children)/2+1 && len(c.keys) < maxKeys {
				c.keys = append(c.keys, key{p, variable})
			}
		})
	}
	if len(c.keys) == 0 {
		return
	}
	c.keyed, c.unkeyed = map[uint64][]*Container{}, nil
	for _, child := range c.children {
		if h, ok := child.When.hash(c.keys); ok {
			c.keyed[h] = append(c.keyed[h], child)
		} else {
			c.unkeyed = append(c.unkeyed, child)
		}
	}
}

// equalities calls f for each unsigned field that c requires to have certain
// bits, and reports whether c requires nothing else.
func (c *Condition) equalities(f func(p *Parameter, bits uint64)) (only bool) {
	switch {
	case c == nil:
		return true
	case c.Op == And, c.Op == Or && len(c.Terms) == 1:
		only = true
		for _, term := range c.Terms {
			only = term.equalities(f) && only
		}
		return only
	case c.Op != Equal || c.Other != nil || !c.Ref.Raw:
		return false
	}
	t := c.Ref.target.Type
	bits, ok := c.Value.Uint()
	if ok = ok && t.numeric() && t.Encoding.Form == Unsigned && bits <= ones(t.bits); ok {
		f(c.Ref.target, bits)
	}
	return ok
}

func (c *Condition) hash(keys []key) (h uint64, ok bool) {
	for _, k := range keys {
		want, found := uint64(0), false
		c.equalities(func(p *Parameter, bits uint64) {
			if p == k.p {
				want, found = bits, true
			}
		})
		if !found {
			return 0, false
		}
		h = mix(h, want)
	}
	return h, true
}

// mix adds a value to a hash. A collision costs only time.
func mix(h, bits uint64) uint64 { return h*0x9e3779b97f4a7c15 + bits }

// candidates merges two lists of children, each in order of rank.
type candidates struct{ a, b []*Container }

func (cs *candidates) next() (c *Container) {
	switch {
	case len(cs.a) > 0 && (len(cs.b) == 0 || cs.a[0].rank < cs.b[0].rank):
		c, cs.a = cs.a[0], cs.a[1:]
	case len(cs.b) > 0:
		c, cs.b = cs.b[0], cs.b[1:]
	}
	return c
}
