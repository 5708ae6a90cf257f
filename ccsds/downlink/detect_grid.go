package downlink

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/evidence"
)

// This file finds where frames start: by a marker, or by headers at a steady stride.

const (
	standardMarker = "\x1A\xCF\xFC\x1D"

	minCell   = 12
	maxCell   = 2400      // the longest TM frame with its parity
	maxCells  = 2048      // that are looked at to find the settings
	cellBytes = 512 << 10 // and their size in all
)

// markers are those of CCSDS 131.0-B that stand before frames which this package
// can decode. Another one that keeps to whole bytes is found as a prefix.
var markers = [...]string{standardMarker, "\x03\x47\x76\xC7\x27\x28\x95\xB0", "\x35\x2E\xF8\x53"}

// randomizers lists link with no randomiser, and with each.
func randomizers(link Config) []Config {
	short, long := link, link
	short.Randomized, long.LongRandomizer = true, true
	return []Config{link, short, long}
}

// A mark is the place of a marker.
type mark struct {
	bit      int
	inverted bool
}

// findMarks returns the exact matches of a marker's first four bytes, at any bit.
func findMarks(b []byte, marker string) (marks []mark) {
	want := binary.BigEndian.Uint32([]byte(marker))
	var second [256]bool // the values that the byte after a match's first can have
	for shift := range 8 {
		v := byte(want >> (16 + shift))
		second[v], second[^v] = true, true
	}
	for i := 0; i+8 <= len(b) && len(marks) < maxCells; i++ {
		if !second[b[i+1]] {
			continue
		}
		w := binary.BigEndian.Uint64(b[i:])
		for shift := range 8 {
			if x := uint32(w>>(32-shift)) ^ want; x+1 <= 1 {
				marks = append(marks, mark{8*i + shift, x != 0})
			}
		}
	}
	return marks
}

// after returns up to n bytes that start skip bytes past m, the right way up.
func (m mark) after(b []byte, skip, n int) []byte {
	b, shift := b[min(m.bit/8+skip, len(b)):], m.bit%8
	out := make([]byte, max(0, min(n, len(b)-min(shift, 1))))
	for i := range out {
		if out[i] = b[i] << shift; shift > 0 {
			out[i] |= b[i+1] >> (8 - shift)
		}
		if m.inverted {
			out[i] ^= 0xFF
		}
	}
	return out
}

// marked tries the frames that follow markers in b, which link's symbols stand for.
func (s *search) marked(b []byte, link Config) {
	for _, marker := range markers {
		marks := findMarks(b, marker)
		if len(marks) == 0 {
			continue
		}
		g := &grid{link: link, first: marks[0].bit / 8}
		if g.link.Marker = marker == standardMarker; !g.link.Marker {
			g.link.OtherMarker = marker
		}
		if s.variable(marks[0].after(b, len(marker), minCell), g.link); len(s.found) > 0 {
			return
		}
		g.measure(marks)
		if g.size() < minCell || g.size() > frame.MaxIssue5Len {
			continue
		}
		for _, m := range marks[:min(len(marks), cellBytes/g.size())] {
			if cell := m.after(b, len(marker), g.size()); len(cell) >= minCell {
				g.cells = append(g.cells, cell)
			}
		}
		for _, c := range findParity(g, randomizers(g.link)...) {
			s.try(g, c)
		}
		if len(s.found) > 0 {
			return
		}
	}
}

// measure sets the stride, if at least half of the markers keep to one.
func (g *grid) measure(marks []mark) {
	votes, step := map[int]int{}, 0
	for i := 1; i < len(marks); i++ {
		d := marks[i].bit - marks[i-1].bit
		if votes[d]++; votes[d] > votes[step] || votes[d] == votes[step] && d < step {
			step = d
		}
	}
	if step == 0 || step%8 != 0 || 2*votes[step] < len(marks)-1 {
		return
	}
	onGrid := 0
	for d, n := range votes {
		if d%step == 0 {
			onGrid += n
		}
	}
	g.stride, g.regular = step/8, votes[step] >= 4 && 10*votes[step] >= 9*(len(marks)-1)
	g.aligned = !g.link.TakesSymbols() && marks[0].bit%8 == 0 && 4*onGrid >= 3*(len(marks)-1)
}

// A start is a place and a stride at which one spacecraft's headers recur.
type start struct {
	link                  Config
	first, stride, weight int
	stuck                 bool // the weight is that of the packets, since the counts do not run
}

// bare tries frames that have no marker.
func (s *search) bare() {
	const (
		maxFirst, nearStart = 2*maxCell + 64, 64
		maxTries, maxProbes = 3, 200
	)
	b := s.sample
	var starts []start
	for _, link := range randomizers(Config{}) {
		mask, taken, probes := link.mask(maxCell), map[[2]int]bool{}, 0
		for first := 0; first < min(maxFirst, len(b)-2*minCell); first++ {
			head := unmask(b[first:], mask)
			if !wellFormed(head[:]) && (first > 0 || frame.Version(head[0]>>6) != frame.TM) {
				continue
			}
			longest := maxFirst
			if first < nearStart {
				longest = frame.MaxIssue5Len + maxCell
			}
			stride := steadyStride(b[first:], mask, longest)
			if stride == 0 || taken[[2]int{first % stride, stride}] {
				continue
			}
			taken[[2]int{first % stride, stride}] = true
			st := start{link: link, first: first, stride: stride}
			thorough := first < nearStart || tidiness(head[:]) > 0 && probes < maxProbes
			if thorough {
				probes++
			}
			if st.probe(b, mask, thorough); st.weight >= evidence.Enough/2 {
				starts = append(starts, st)
			}
		}
	}
	slices.SortStableFunc(starts, func(a, b start) int { return cmp.Compare(b.weight, a.weight) })
	tries := map[bool]int{}
	for _, st := range starts {
		if tries[st.stuck]++; tries[st.stuck] > maxTries {
			continue
		}
		g := &grid{link: st.link, first: st.first, stride: st.stride, aligned: true}
		g.cells = st.cells(b, min(maxCells, cellBytes/st.stride))
		for _, c := range findParity(g, st.link) {
			s.try(g, c)
		}
	}
}

func (st start) cells(b []byte, most int) (cells [][]byte) {
	for at := st.first; at+minCell <= len(b) && len(cells) < most; at += st.stride {
		cells = append(cells, b[at:min(at+st.stride, len(b))])
	}
	return cells
}

// probe is a quick weighing of the first frames. If their counts are stuck, only
// the packets can show that they are frames, and thorough says to look there.
func (st *start) probe(b, mask []byte, thorough bool) {
	const few = 32
	cells := st.cells(b, few)
	heads := make([][]byte, len(cells))
	for i, cell := range cells {
		head := unmask(cell, mask)
		heads[i] = head[:]
	}
	c := countHeaders(heads)
	// With only their headers to go by, stuck frames look like repeats.
	if st.weight = c.bits(); c.runs >= 2 || 2*c.repeats <= c.later || !thorough || st.stride > maxCell {
		return
	}
	for i, cell := range cells {
		cells[i] = xor(cell, mask)
	}
	r := reading{Detection: Detection{Config: Config{FrameLen: min(st.stride, frame.MaxLen)}}, frames: cells, counts: c}
	if heads := r.findHeads(); len(heads) > 0 {
		st.weight, st.stuck = heads[0].bits, true
	}
}

// steadyStride returns the shortest stride at which most headers name the same
// spacecraft as the one that starts b, or 0.
func steadyStride(b, mask []byte, longest int) int {
	const few, maxMisses = 12, 256
	head := unmask(b, mask)
	id := spacecraft(head[:])
	end := min(longest, (len(b)-minCell)/2) + 1
	for stride, misses := minCell, 0; stride < end && misses < maxMisses+longest/64; stride++ {
		i := bytes.IndexByte(b[stride:end], b[0])
		if i < 0 {
			break
		}
		stride += i
		cells, strangers := min(few, (len(b)-minCell)/stride), 0
		for k := 1; k <= cells && 4*strangers <= cells; k++ {
			if other := unmask(b[k*stride:], mask); spacecraft(other[:]) != id {
				strangers++
			}
		}
		if 4*strangers <= cells {
			return stride
		}
		misses++
	}
	return 0
}

// mask returns the first n bytes of c's randomiser, which are zeros if it has none.
func (c Config) mask(n int) []byte {
	link := Config{FrameLen: min(n, frame.MaxIssue5Len), Randomized: c.Randomized, LongRandomizer: c.LongRandomizer}
	b, _ := link.Coding().Append(nil, make([]byte, link.FrameLen))
	return b
}

// unmask returns the header that starts b.
func unmask(b, mask []byte) (head [minCell]byte) {
	binary.BigEndian.PutUint64(head[:], binary.BigEndian.Uint64(b)^binary.BigEndian.Uint64(mask))
	binary.BigEndian.PutUint32(head[8:], binary.BigEndian.Uint32(b[8:])^binary.BigEndian.Uint32(mask[8:]))
	return head
}

func xor(b, mask []byte) []byte {
	out := make([]byte, min(len(b), len(mask)))
	for i := range out {
		out[i] = b[i] ^ mask[i]
	}
	return out
}
