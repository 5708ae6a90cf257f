package xtce

import (
	"cmp"

	"github.com/tmtc/tmtc/mdb"
)

// layouts is the state of reading containers.
type layouts struct {
	inclusions []inclusion
	trailers   map[*mdb.Container][]trailer
}

// An inclusion is a ContainerRefEntry in telemetry, which can be checked only
// when all containers are read.
type inclusion struct {
	entry        *node
	outer, inner *mdb.Container
}

func (r *reader) container(d *def) {
	c := d.container
	c.Unusable = r.define("container", d.id, d.node, func() {
		c.Abstract = r.flag(d.node, "abstract", false)
		if base := d.child("BaseContainer"); base != nil {
			if b := r.resolve(base, "containerRef", containers); b != nil {
				c.Base = b.container
			}
			c.When = r.criteria(base.child("RestrictionCriteria"), scope{})
		}
		c.Entries = r.entries(d.node, scope{container: c})
	})
}

// checkInclusions spoils the containers that include another in a way that
// tools disagree on, or that the decoder would read wrongly.
func (r *reader) checkInclusions() {
	chooses := map[*mdb.Container]bool{}
	for _, c := range r.db.Containers {
		chooses[c.Base] = chooses[c.Base] || c.When != nil
	}
	for _, in := range r.inclusions {
		bad := r.define("container", in.outer.Name, nil, func() {
			r.spend(in.entry, 1+len(in.inner.Entries)/16)
			for _, e := range in.inner.Entries {
				if e.From == mdb.End {
					r.fail(in.entry, "including %s is not supported, since it places an entry from its end", in.inner.Name)
					break
				}
			}
			if chooses[in.inner] && in.inner.Abstract && in.outer.Base != nil {
				r.fail(in.entry, "including %s is not supported, since it stands for those derived from it", in.inner.Name)
			}
			if b := ownBase(in.inner, in.outer); b != nil {
				r.fail(in.entry, "including %s is not supported, since it inherits entries from %s", in.inner.Name, b.Name)
			}
		})
		in.outer.Unusable = cmp.Or(in.outer.Unusable, bad)
		if chooses[in.inner] {
			r.note(in.entry, "an included container gives only its own entries, not those of containers derived from it")
		}
	}
}

// ownBase returns a base of c that has entries, and that other does not share.
func ownBase(c, other *mdb.Container) *mdb.Container {
	for i := 0; c.Base != nil && i < maxNesting; i++ {
		if c = c.Base; len(c.Entries) == 0 {
			continue
		}
		for j := 0; other != nil && j < maxNesting; j++ {
			if other = other.Base; other == c {
				return nil
			}
		}
		return c
	}
	return nil
}

// entries reads the layout of a container, without that of its base.
func (r *reader) entries(n *node, s scope) (list []mdb.Entry) {
	n.accept("idlePattern")
	all := n.child("EntryList")
	if r.err == nil && r.spend(n, n.weight()) && all != nil {
		var trailers []trailer
		list = make([]mdb.Entry, 0, len(all.kids))
		for k := range all.each("ParameterRefEntry", "ArrayParameterRefEntry", "ContainerRefEntry",
			"ArgumentRefEntry", "ArrayArgumentRefEntry", "FixedValueEntry") {
			e := r.entry(k, s)
			if e.From == mdb.End && !s.argument {
				trailers = append(trailers, trailer{k, len(list)})
			}
			list = append(list, e)
		}
		if trailers != nil {
			r.checkTrailers(list, trailers)
			r.trailers[s.container] = trailers
		}
	}
	e := n.child("BinaryEncoding")
	r.checksum(e, s.argument)
	if keyword(r, e, "bitOrder", bitOrders) || keyword(r, e, "byteOrder", byteOrders) {
		r.fail(e, "a container with an order of bits or bytes is not supported")
	}
	if size := e.child("SizeInBits"); size != nil {
		list = r.sized(list, size, n.child("BaseContainer") != nil, s)
	}
	return list
}

// sized fills a layout to the size that its container states.
func (r *reader) sized(list []mdb.Entry, n *node, derived bool, s scope) []mdb.Entry {
	size, bits := r.size(n, s), r.extent(n, list, 0, 0)
	switch {
	case size.Of == nil && size.N == bits:
	case !derived && (bits == 0 || size.Of == nil && bits != unknown && bits < size.N):
		return append(list, mdb.Entry{From: mdb.Start, Offset: size})
	case derived && !s.argument:
		r.note(n, "the stated size of a derived container is not checked")
	default:
		r.fail(n, "the container's stated size cannot be matched with its entries")
	}
	return list
}

// extent returns where entries that start at a place end, or unknown if that
// depends on the packet. It leaves out those that are placed from the end.
func (r *reader) extent(n *node, list []mdb.Entry, at, depth int) int {
	if depth > maxNesting || !r.spend(n, len(list)) {
		return unknown
	}
	for _, e := range list {
		switch {
		case e.From == mdb.End:
			continue
		case e.If != nil || e.Offset.Of != nil || e.Repeat != nil && e.Gap != 0:
			return unknown
		case e.From == mdb.Start:
			at = 0
		}
		if at = addBits(addBits(at, max(e.Offset.N, unknown)), r.width(n, e, depth)); at == unknown {
			break
		}
	}
	return at
}

// width returns the bits that an entry takes, or unknown.
func (r *reader) width(n *node, e mdb.Entry, depth int) (bits int) {
	switch {
	case e.Fixed != nil:
		bits = max(e.Fixed.Len, 0)
	case e.Container != nil && e.Container.Entries == nil: // it may not be read yet
		return unknown
	case e.Container != nil:
		bits = r.extent(n, e.Container.Entries, 0, depth+1)
	case e.Parameter == nil || e.Parameter.Type == nil:
	case e.Dims != nil:
		bits = arrayBits(r.shapes[e.Parameter.Type.Element].bits, e.Dims)
	default:
		bits = r.shapes[e.Parameter.Type].bits
	}
	if e.Repeat != nil {
		return arrayBits(bits, []mdb.Size{*e.Repeat})
	}
	return bits
}
