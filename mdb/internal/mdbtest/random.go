package mdbtest

import (
	"fmt"
	"math/rand/v2"

	"github.com/tmtc/tmtc/mdb"
)

// Random returns a small database, not yet prepared, that is the same for each
// seed. Its conditions and sizes depend on narrow fields, so that random
// packets reach most of it. Seeds that divide by 3 give only fixed layouts.
func Random(seed uint64) *mdb.Database {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1)), db: new(mdb.Database), fixed: seed%3 == 0}
	g.db.Root = g.container(nil, 0)
	return g.db
}

type generator struct {
	*rand.Rand
	db    *mdb.Database
	fixed bool
	keys  []*mdb.Parameter // the narrow fields that have been placed so far
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) varies(n int) bool { return !g.fixed && len(g.keys) > 0 && g.oneIn(n) }

func (g *generator) container(base *mdb.Container, depth int) *mdb.Container {
	c := &mdb.Container{Name: fmt.Sprint("C", len(g.db.Containers)), Base: base}
	g.db.Containers = append(g.db.Containers, c)
	if base != nil && !g.oneIn(8) {
		c.When = g.condition(0)
	}
	keys := len(g.keys)
	c.Entries = append([]mdb.Entry{{Parameter: g.key()}}, g.entries(0)...)
	if depth == 0 || depth < 3 && g.oneIn(3) {
		c.Abstract = !g.oneIn(3)
		for range 1 + g.IntN(8) {
			g.container(c, depth+1)
		}
	}
	g.keys = g.keys[:keys]
	return c
}

func (g *generator) parameter(t *mdb.Type) *mdb.Parameter {
	p := &mdb.Parameter{Name: fmt.Sprint("P", len(g.db.Parameters)), Type: t, Hidden: g.oneIn(20)}
	g.db.Parameters = append(g.db.Parameters, p)
	return p
}

func (g *generator) key() *mdb.Parameter {
	p := g.parameter(&mdb.Type{Encoding: mdb.Encoding{Size: mdb.Size{N: 1 + g.IntN(2)}, LittleEndian: g.oneIn(12)}})
	g.keys = append(g.keys, p)
	return p
}

func (g *generator) ref() *mdb.Ref {
	i := g.IntN(len(g.keys))
	if g.oneIn(2) {
		i = 0 // so that siblings share a key
	}
	return &mdb.Ref{Parameter: g.keys[i], Raw: g.oneIn(2)}
}

func (g *generator) condition(depth int) *mdb.Condition {
	if depth < 2 && g.oneIn(3) {
		c := &mdb.Condition{Op: mdb.And, Terms: []*mdb.Condition{g.condition(depth + 1), g.condition(depth + 1)}}
		if g.oneIn(5) {
			c.Op = mdb.Or
		}
		return c
	}
	c := &mdb.Condition{Ref: *g.ref(), Value: mdb.Uint(g.Uint64N(4))}
	if g.oneIn(8) {
		c.Op = mdb.Op(g.IntN(int(mdb.And)))
	}
	if g.oneIn(20) {
		c.Other = g.ref()
	}
	return c
}

func (g *generator) size(times int) mdb.Size {
	if g.varies(2) {
		return mdb.Size{Of: g.ref(), Times: float64(times), N: times * (g.IntN(6) - 1) / 2}
	}
	return mdb.Size{N: times * g.IntN(4)}
}

func (g *generator) entries(depth int) (list []mdb.Entry) {
	for range g.IntN(6 - depth) {
		var e mdb.Entry
		switch n := g.IntN(16); {
		case n == 0 && depth < 2:
			e.Group = g.entries(depth + 1)
		case n == 1 && depth < 2:
			e.Container = &mdb.Container{Name: "included", Entries: g.entries(depth + 1)}
		case n == 2 && !g.fixed:
			e.Fixed = &mdb.Bits{Len: g.IntN(12)}
		case n == 3:
			e.Parameter = g.key()
		case n == 4:
			e.Parameter = g.ref().Parameter
		case n == 5 && !g.fixed:
			list = append(list, mdb.Entry{Parameter: g.parameter(g.number()), From: mdb.End, Offset: g.size(4)})
			continue
		case n > 6:
			e.Parameter = g.parameter(g.anyType(0))
		}
		g.arrange(&e)
		list = append(list, e)
	}
	return list
}

func (g *generator) arrange(e *mdb.Entry) {
	switch g.IntN(12) {
	case 0:
		e.From, e.Offset = mdb.Start, g.size(24)
	case 1:
		e.Offset = g.size(3)
	case 2:
		e.Offset.N = -g.IntN(4)
	}
	if g.varies(8) {
		e.If = g.condition(0)
	}
	if g.oneIn(8) {
		n := g.size(1)
		e.Repeat, e.Gap = &n, g.IntN(4)*g.IntN(2)
	}
}

func (g *generator) anyType(depth int) *mdb.Type {
	switch n := g.IntN(12); {
	case n == 0 && depth < 2:
		t := &mdb.Type{Class: mdb.Array, Element: g.anyType(depth + 1)}
		for range 1 + g.IntN(2) {
			t.Dims = append(t.Dims, g.size(1))
		}
		if g.varies(6) {
			t.Element, t.Dims = g.number(), []mdb.Size{{Rest: true, N: 8 * g.IntN(40)}}
		}
		return t
	case n == 4 && depth == 0 && g.oneIn(2):
		t := &mdb.Type{Class: mdb.Array, Element: g.number(), Dims: []mdb.Size{{N: 14 + g.IntN(12)}}}
		t.Element.Encoding.Form, t.Element.Encoding.Size.N = mdb.Form(g.IntN(2)), 8
		return t
	case n == 1 && depth < 2:
		t := &mdb.Type{Class: mdb.Aggregate}
		for i := range 1 + g.IntN(3) {
			t.Members = append(t.Members, mdb.Member{Name: fmt.Sprint("m", i), Type: g.anyType(depth + 1)})
		}
		return t
	case n == 2 && !g.fixed:
		return &mdb.Type{Class: mdb.Binary, Encoding: mdb.Encoding{Form: mdb.Octets, Size: g.size(4 + 4*g.IntN(2))}}
	case n == 3 && !g.fixed:
		t := &mdb.Type{Class: mdb.String, Encoding: mdb.Encoding{Form: mdb.UTF8, Size: mdb.Size{N: 8 * g.IntN(4)}}}
		if e := &t.Encoding; g.oneIn(2) {
			e.Terminator = []byte{0}
		} else if e.Size.N == 0 {
			e.LengthBits = 2
		}
		return t
	}
	return g.number()
}

func (g *generator) number() *mdb.Type {
	e := mdb.Encoding{Size: mdb.Size{N: 8 << g.IntN(4)}, LittleEndian: g.oneIn(8), ReverseBits: g.oneIn(30)}
	if g.oneIn(3) {
		e.Size.N = 1 + g.IntN(64)
	}
	if g.oneIn(2) {
		e.Form = mdb.Form(g.IntN(4))
	} else if g.oneIn(4) {
		e.Form, e.Size.N = mdb.IEEE754, 32<<g.IntN(2)
	}
	t := &mdb.Type{Encoding: e}
	if g.oneIn(6) {
		t.Calibrator = mdb.Polynomial{1, 0.5}
	}
	if len(g.keys) > 0 && g.oneIn(6) {
		t.Contexts = []mdb.Context{{When: g.condition(1), Calibrator: mdb.Polynomial{-3, 2}}}
	}
	return t
}
