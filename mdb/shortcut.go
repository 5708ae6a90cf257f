package mdb

import (
	"encoding/binary"
	"slices"
)

// A shortcut lets most packets be recognized by looking straight at their
// bits, and be read by one run. When it does not apply, the walk does the work.
type shortcut struct {
	static    bool // all the fields of the container and its bases have fixed places
	end, high int  // the position after them, and the bits that they need
	whole     *run // all of them, if a packet can be of this kind

	testable bool // When is just tests
	tests    []test

	looks    [2]uint64 // the bits of the first 16 bytes that choose among its children
	looksFar bool      // later bits do too
}

// A test requires bits of the eight bytes at an offset to have a value.
type test struct {
	offset     int
	mask, want uint64
}

// shortcuts works down from c. places holds where its bases last put each
// parameter that a condition may name.
func (pr *preparer) shortcuts(c *Container, places map[*Parameter]int) {
	c.testable = true
	if !c.When.equalities(func(p *Parameter, bits uint64) { c.addTest(p, bits, places) }) {
		c.testable = false
	}
	if c.Base != nil {
		c.end, c.high = c.Base.end, c.Base.high
	}
	if c.Unusable != nil || slices.ContainsFunc(c.own.steps, func(s step) bool { return s.run == nil }) {
		return
	}
	type undo struct {
		p  *Parameter
		at int
	}
	var undos []undo
	c.static = true
	c.end = c.eachRun(func(r *run, place int) {
		if c.static = c.static && place+r.low >= 0 && place+max(r.high, r.end) <= maxBits; !c.static {
			return
		}
		if len(r.cells) > 0 {
			c.high = max(c.high, place+r.high)
		}
		for i, cell := range r.cells {
			if cell.p.watched && len(c.children) > 0 {
				undos = append(undos, undo{cell.p, placeOf(cell.p, places)})
				places[cell.p] = place + int(r.at[i])
			}
		}
	})
	if c.static {
		for i, k := range c.keys {
			if c.keys[i].at = placeOf(k.p, places); c.keys[i].at != variable {
				// Whole bytes, since a little-endian field counts its bits from the other end.
				for at := c.keys[i].at / 8; 8*at < c.keys[i].at+k.p.Type.bits; at++ {
					c.look(test{offset: at, mask: 0xff << 56})
				}
			}
		}
		pr.flatten(c)
		for _, child := range c.children {
			pr.shortcuts(child, places)
			for _, t := range child.tests {
				c.look(t)
			}
		}
	}
	for _, u := range slices.Backward(undos) {
		places[u.p] = u.at
	}
}

func (c *Container) look(t test) {
	shift := 8 * uint(t.offset%8)
	for i, part := range [2]uint64{t.mask >> shift, t.mask << (64 - shift)} {
		if i += t.offset / 8; i < len(c.looks) {
			c.looks[i] |= part
		} else if part != 0 {
			c.looksFar = true
		}
	}
}

func placeOf(p *Parameter, places map[*Parameter]int) int {
	if at, ok := places[p]; ok {
		return at
	}
	return variable
}

// eachRun calls f with the place of each of a static container's own runs, and
// returns the position after them.
func (c *Container) eachRun(f func(r *run, place int)) (at int) {
	if c.Base != nil {
		at = c.Base.end
	}
	for _, s := range c.own.steps {
		if s.run.fromStart {
			at = 0
		}
		f(s.run, at)
		at = min(at+s.run.end, 2*maxBits)
	}
	return at
}

func (c *Container) addTest(p *Parameter, bits uint64, places map[*Parameter]int) {
	at, e := placeOf(p, places), &p.Type.Encoding
	offset := at / 64 * 8 // so that tests of one header share a word
	if at-8*offset+p.Type.bits > 64 {
		offset = at / 8
	}
	spare := 64 - (at - 8*offset) - p.Type.bits
	if at == variable || spare < 0 || e.LittleEndian || e.ReverseBits {
		c.testable = false
		return
	}
	t := test{offset, ones(p.Type.bits) << spare, bits << spare}
	if n := len(c.tests) - 1; n >= 0 && c.tests[n].offset == offset && c.tests[n].mask&t.mask == 0 {
		c.tests[n].mask |= t.mask
		c.tests[n].want |= t.want
	} else {
		c.tests = append(c.tests, t)
	}
}

// flatten joins the runs of c and its bases into one.
func (pr *preparer) flatten(c *Container) {
	if c.Abstract {
		return
	}
	var chain []*Container
	n := 0
	for b := c; b != nil; b = b.Base {
		chain = append(chain, b)
		for _, s := range b.own.steps {
			if n += 1 + len(s.run.cells); pr.cells+n > maxCells {
				pr.cells = maxCells
				return
			}
		}
	}
	pr.cells += n
	c.whole = &run{cells: make([]cell, 0, n), at: make([]int32, 0, n)}
	for _, b := range slices.Backward(chain) {
		b.eachRun(func(r *run, place int) { c.whole.addRun(r, place, false) })
	}
	c.whole.finish()
}

// recognize returns the container below c that b is, or nil if only the walk can tell.
func (c *Container) recognize(b []byte) *Container {
	for c.static && c.high <= 8*len(b) {
		cs := candidates{a: c.unkeyed}
		if c.keyed != nil {
			var h uint64
			for _, k := range c.keys {
				if k.at == variable {
					return nil
				}
				h = mix(h, k.p.Type.Encoding.get(b, k.at))
			}
			cs.b = c.keyed[h]
		}
		child := cs.next()
		for child != nil && child.testable && !child.passes(b) {
			child = cs.next()
		}
		switch {
		case child == nil && c.whole != nil:
			return c
		case child == nil || !child.testable:
			return nil
		}
		c = child
	}
	return nil
}

func (c *Container) passes(b []byte) bool {
	for _, t := range c.tests {
		if word(b, t.offset)&t.mask != t.want {
			return false
		}
	}
	return true
}

// A memo holds the container that a packet was found to be, with all the bits
// that decided it. The next packet with the same APID is most often the same.
type memo struct {
	c          *Container
	mask, want [2]uint64
}

// recognize is that of the source's root, made quicker by memos.
func (s *source) recognize(b []byte) *Container {
	if len(b) < 16 {
		return s.path[0].recognize(b)
	}
	m := &s.memos[int(b[1])%len(s.memos)]
	first, second := binary.BigEndian.Uint64(b), binary.BigEndian.Uint64(b[8:])
	if m.c != nil && first&m.mask[0] == m.want[0] && second&m.mask[1] == m.want[1] && m.c.high <= 8*len(b) {
		return m.c
	}
	found := s.path[0].recognize(b)
	var mask [2]uint64
	for c := found; c != nil; c = c.Base {
		if c.looksFar {
			return found
		}
		mask[0], mask[1] = mask[0]|c.looks[0], mask[1]|c.looks[1]
	}
	*m = memo{found, mask, [2]uint64{first & mask[0], second & mask[1]}}
	return found
}
