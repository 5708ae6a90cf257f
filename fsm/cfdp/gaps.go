package cfdp

import (
	"sort"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
)

// gaps is a bounded set of ranges, in order and apart. To keep its bound it
// grows, and never shrinks. It is a view of a State's array or a Transfer's
// slice. Unused entries are zero, so that equal states compare equal.
type gaps struct {
	n      *int
	ranges []pdu.Range // with room for one more
	bound  int
}

// gaps returns the machine's set, ready for one change.
func (m *machine) gaps() gaps {
	if m.wideBound == 0 {
		return gaps{&m.gapCount, m.gapRanges[:], int(m.config.Gaps)}
	}
	if len(m.wide) == m.gapCount {
		m.wide = append(m.wide, pdu.Range{})
	}
	return gaps{&m.gapCount, m.wide, m.wideBound}
}

// flat returns the state of a machine with a wide set. The last of its gaps
// stands for all that do not fit.
func (m *machine) flat() State {
	s := m.State
	if s.gapCount = copy(s.gapRanges[:s.config.Gaps], m.wide[:m.gapCount]); s.gapCount > 0 {
		s.gapRanges[s.gapCount-1].End = m.wide[m.gapCount-1].End
	}
	return s
}

func (g gaps) list() []pdu.Range { return g.ranges[:*g.n] }

func (g gaps) bytes() (n uint64) {
	for _, r := range g.list() {
		n += r.End - r.Start
	}
	return n
}

// meeting returns the ranges from i up to j, which overlap or touch r.
func (g gaps) meeting(r pdu.Range) (i, j int) {
	i = sort.Search(*g.n, func(i int) bool { return g.ranges[i].End >= r.Start })
	for j = i; j < *g.n && g.ranges[j].Start <= r.End; j++ {
	}
	return i, j
}

// replace puts those of with that are not empty in the place of the ranges from i up to j.
func (g gaps) replace(i, j int, with ...pdu.Range) {
	kept := with[:0]
	for _, r := range with {
		if r.Start < r.End {
			kept = append(kept, r)
		}
	}
	n := *g.n - (j - i) + len(kept)
	copy(g.ranges[i+len(kept):], g.ranges[j:*g.n])
	copy(g.ranges[i:], kept)
	clear(g.ranges[n:max(n, *g.n)])
	if *g.n = n; n > g.bound {
		g.joinNearest()
	}
}

func (g gaps) joinNearest() {
	between := func(i int) uint64 { return g.ranges[i+1].Start - g.ranges[i].End }
	best := 0
	for i := 1; i < *g.n-1; i++ {
		if between(i) <= between(best) {
			best = i
		}
	}
	g.ranges[best].End = g.ranges[best+1].End
	g.replace(best+1, best+2)
}

func (g gaps) add(r pdu.Range) {
	if r.Start >= r.End {
		return
	}
	i, j := g.meeting(r)
	if i < j {
		r = pdu.Range{Start: min(r.Start, g.ranges[i].Start), End: max(r.End, g.ranges[j-1].End)}
	}
	g.replace(i, j, r)
}

// remove takes out r, which is not empty.
func (g gaps) remove(r pdu.Range) {
	if i, j := g.meeting(r); i < j {
		g.replace(i, j, pdu.Range{Start: g.ranges[i].Start, End: r.Start}, pdu.Range{Start: r.End, End: g.ranges[j-1].End})
	}
}
