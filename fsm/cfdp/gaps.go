package cfdp

import pdu "github.com/tmtc/tmtc/ccsds/cfdp"

// gaps is a bounded set of ranges, in order and apart. To keep its bound it
// grows, and never shrinks. Unused entries are zero, so equal sets compare equal.
type gaps struct {
	n      int
	ranges [MaxGaps + 1]pdu.Range // one spare, for the moment before the bound is restored
}

func (g *gaps) list() []pdu.Range { return g.ranges[:g.n] }

func (g *gaps) bytes() (n uint64) {
	for _, r := range g.list() {
		n += r.End - r.Start
	}
	return n
}

// replace puts with in the place of the ranges from i up to j.
func (g *gaps) replace(i, j int, with ...pdu.Range) {
	n := g.n - (j - i) + len(with)
	copy(g.ranges[i+len(with):], g.ranges[j:g.n])
	copy(g.ranges[i:], with)
	clear(g.ranges[n:max(n, g.n)])
	g.n = n
}

func (g *gaps) add(r pdu.Range, bound uint8) {
	if r.Start >= r.End {
		return
	}
	i := 0
	for i < g.n && g.ranges[i].End < r.Start {
		i++
	}
	j := i
	for ; j < g.n && g.ranges[j].Start <= r.End; j++ {
		r = pdu.Range{Start: min(r.Start, g.ranges[j].Start), End: max(r.End, g.ranges[j].End)}
	}
	g.replace(i, j, r)
	g.limit(bound)
}

// remove takes r out, and leaves the bound to the caller: it may split one range.
func (g *gaps) remove(r pdu.Range) {
	for i := g.n - 1; i >= 0; i-- {
		old := g.ranges[i]
		before, after := pdu.Range{Start: old.Start, End: r.Start}, pdu.Range{Start: r.End, End: old.End}
		switch {
		case old.End <= r.Start || r.End <= old.Start:
		case old.Start < r.Start && r.End < old.End:
			g.replace(i, i+1, before, after)
		case old.Start < r.Start:
			g.ranges[i] = before
		case r.End < old.End:
			g.ranges[i] = after
		default:
			g.replace(i, i+1)
		}
	}
}

// limit joins the two nearest ranges if there is one too many.
func (g *gaps) limit(bound uint8) {
	if g.n <= int(bound) {
		return
	}
	between := func(i int) uint64 { return g.ranges[i+1].Start - g.ranges[i].End }
	best := 0
	for i := 1; i < g.n-1; i++ {
		if between(i) <= between(best) {
			best = i
		}
	}
	g.replace(best, best+2, pdu.Range{Start: g.ranges[best].Start, End: g.ranges[best+1].End})
}
