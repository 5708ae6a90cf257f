package cfdp

import (
	"slices"
	"sort"
)

// summed are the checksums that a listener keeps. It keeps all, because data may
// come before the Metadata that names one, and the Metadata may name the wrong one.
var summed = [...]ChecksumType{Modular, CRC32C, CRC32}

// An extent is a run of bytes that have been received, with their checksums.
// Joining those as the gaps close saves reading the file back.
type extent struct {
	Range
	sums [len(summed)]uint32
}

// extents are in order, and no two touch.
type extents []extent

// firstGap returns the first part of r that no extent covers, which may be
// empty, and the index of the first extent behind that part.
func (x extents) firstGap(r Range) (gap Range, i int) {
	i = sort.Search(len(x), func(i int) bool { return x[i].End > r.Start })
	if i < len(x) && x[i].Start <= r.Start {
		r.Start = min(x[i].End, r.End)
		i++
	}
	if i < len(x) {
		r.End = min(r.End, x[i].Start)
	}
	return r, i
}

// apart reports whether a gap from firstGap would be an extent of its own.
func (x extents) apart(gap Range, i int) bool {
	return (i == 0 || x[i-1].End < gap.Start) && (i == len(x) || gap.End < x[i].Start)
}

// fill adds the bytes of a gap from firstGap.
func (x extents) fill(gap Range, i int, data []byte) extents {
	if i > 0 && x[i-1].End == gap.Start {
		i--
	} else {
		x = slices.Insert(x, i, extent{Range: gap})
	}
	e := &x[i]
	e.End = gap.End
	for k, t := range summed {
		e.sums[k] = t.Update(e.sums[k], gap.Start, data)
	}
	if i+1 == len(x) || x[i+1].Start > e.End {
		return x
	}
	next := x[i+1]
	e.End = next.End
	for k, t := range summed {
		e.sums[k] = t.join(e.sums[k], next.sums[k], next.End-next.Start)
	}
	return slices.Delete(x, i+1, i+2)
}
