package xtce

import (
	"cmp"
	"slices"

	"github.com/tmtc/tmtc/mdb"
)

// A trailer is an entry that is placed from the end of the packet.
type trailer struct {
	*node
	index int
}

// checkTrailers leaves out parameters whose places are in doubt. The standard
// counts back to the end of an entry, but some files count to its start. So a
// parameter that is just its own size from the end may be meant as the last,
// unless another entry is, and then all the others would lie later too. No other
// entry moves for the loss of them.
func (r *reader) checkTrailers(list []mdb.Entry, trailers []trailer) {
	last := func(t trailer) bool { return list[t.index].Offset == mdb.Size{} }
	mayBeLast := func(t trailer) bool {
		e := list[t.index]
		return e.Parameter != nil && e.Offset == mdb.Size{N: r.width(t.node, e, 0)}
	}
	if slices.ContainsFunc(trailers, last) || !slices.ContainsFunc(trailers, mayBeLast) {
		return
	}
	for _, t := range trailers {
		name := "an entry"
		if p := list[t.index].Parameter; p != nil {
			name = p.Name
		}
		r.report(t.node, r.now.owner+": "+name+" is left out, since its offset from containerEnd may be to its start or to its end")
		list[t.index] = mdb.Entry{}
	}
}

// alignTrailers moves trailers back over the bits that fill the last byte. A
// container of fixed size that is not whole bytes ends before its packet does.
func (r *reader) alignTrailers() {
	if len(r.trailers) == 0 {
		return
	}
	users := map[*mdb.Container][]*mdb.Container{} // the containers that inherit each list of trailers
	fill := map[*mdb.Container]int{}
	for _, d := range r.all[containers] {
		c := d.container
		var chain []*mdb.Container
		for b := c; b != nil && len(chain) <= maxNesting && !c.Abstract; b = b.Base {
			if chain = append(chain, b); r.trailers[b] != nil {
				users[b] = append(users[b], c)
			}
		}
		if slices.ContainsFunc(chain, func(b *mdb.Container) bool { return r.trailers[b] != nil }) {
			fill[c] = r.spareBits(d.node, chain)
		}
	}
	for _, d := range r.all[containers] {
		list, trailers := users[d.container], r.trailers[d.container]
		agreed := !slices.ContainsFunc(list, func(c *mdb.Container) bool { return fill[c] != fill[list[0]] })
		for _, c := range list {
			if !agreed && fill[c] != 0 {
				c.Unusable = cmp.Or(c.Unusable, r.report(trailers[0].node, "container "+c.Name+": it is not whole bytes, so containerEnd is in doubt"))
			}
		}
		for _, t := range trailers {
			if e := &d.container.Entries[t.index]; agreed && list != nil && fill[list[0]] != 0 && e.From == mdb.End {
				e.Offset.N += fill[list[0]]
				r.note(t.node, "the container is not whole bytes, so containerEnd is taken to be before the bits that fill the last byte")
			}
		}
	}
}

// spareBits returns how many bits fill the last byte of a container, given
// with its bases. It is 0 if the size depends on the packet.
func (r *reader) spareBits(n *node, chain []*mdb.Container) int {
	at, tail := 0, 0
	for _, c := range slices.Backward(chain) {
		at = r.extent(n, c.Entries, at, 0)
		for _, t := range r.trailers[c] {
			e := c.Entries[t.index]
			if e.If != nil || e.Offset.Of != nil {
				return 0
			}
			tail = max(tail, e.Offset.N+r.width(n, e, 0))
		}
	}
	if at == unknown {
		return 0
	}
	return -(at + tail) & 7
}
