package mdb

import "slices"

// An index finds the latest field of a parameter in a record. It is brought up
// to date only when asked, so a packet with no references pays nothing for it.
type index struct {
	marks   []indexMark // by parameter
	edition uint32      // marks of any other are void
	stage   stage
	seen    int // the fields that are marked
	view    int // the fields that count as earlier, once the walk is over
}

type indexMark struct {
	edition uint32
	field   int32
}

type stage uint8

const (
	stale   stage = iota // the marks are of another packet
	walking              // the record is still growing
	viewing              // the record is whole
)

func (x *index) forget() {
	if x.edition++; x.edition == 0 {
		clear(x.marks)
		x.edition++
	}
	x.seen = 0
}

// truncate takes back all but the first n fields.
func (r *Record) truncate(n int) {
	if r.cells, r.bits = r.cells[:n], r.bits[:n]; r.index.seen > n {
		r.spend(n)
		r.index.forget()
	}
}

// position returns the field that a reference to p means.
func (r *Record) position(p *Parameter) (int, bool) {
	x := &r.index
	upTo := len(r.cells)
	if x.stage != walking {
		if upTo = x.view; x.stage == stale || x.seen > upTo {
			// Start from each parameter's first field, which serves those before it.
			x.stage = viewing
			x.forget()
			for i, c := range slices.Backward(r.cells) {
				x.marks[c.p.id] = indexMark{x.edition, int32(i)}
			}
		}
	}
	for ; x.seen < upTo; x.seen++ {
		x.marks[r.cells[x.seen].p.id] = indexMark{x.edition, int32(x.seen)}
	}
	m := x.marks[p.id]
	return int(m.field), m.edition == x.edition
}

func (r *Record) latest(p *Parameter) (sample, bool) {
	if i, ok := r.position(p); ok {
		c := &r.cells[i]
		return sample{t: c.t, raw: r.raw(c, r.bits[i])}, true
	}
	x, ok := r.settings[p]
	return x, ok
}
