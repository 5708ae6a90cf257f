package downlink

import (
	"math"
	"slices"

	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/evidence"
)

// This file finds the checks that frames pass, which also show where they end.

// codes has the stronger code first, since its words are words of the weaker too.
var codes = [...]coding.Code{{}, {Basis: coding.ConventionalBasis}, {Errors: 8}, {Basis: coding.ConventionalBasis, Errors: 8}}

// findParity returns links, which differ in their randomiser, each with the
// Reed-Solomon code that the cells are words of, if there is one. The short
// randomiser is itself a word of full length, so the code does not always tell.
func findParity(g *grid, links ...Config) []Config {
	const tries, voters = 4, 12
	cells := spread(g.cells, voters)
	for _, cell := range spread(cells, tries) {
		for i := range len(codes) * len(links) {
			c, ok := parityOf(cell, cells, links[i%len(links)], codes[i/len(links)])
			if !ok {
				continue
			}
			for k := range links {
				links[k].FrameLen, links[k].Depth, links[k].Code = c.FrameLen, c.Depth, c.Code
			}
			return links
		}
	}
	return links
}

// spread returns up to n cells from all over the list.
func spread(cells [][]byte, n int) (some [][]byte) {
	n = min(n, len(cells))
	for i := range n {
		some = append(some, cells[i*len(cells)/n])
	}
	return some
}

// parityOf searches cell for a codeword, and lets the voters settle its length.
func parityOf(cell []byte, voters [][]byte, link Config, code coding.Code) (best Config, ok bool) {
	w := wordTester{code: code, mask: link.mask(maxCell), short: Config{Randomized: !link.Randomized}.mask(maxCell)}
	parity := w.code.ParityLen()
	for _, w.depth = range [...]int{1, 2, 3, 4, 5, 8} {
		// The code is cyclic, so a word with a few bytes too many is corrected too.
		n, least := min(255, len(cell)/w.depth), parity+frame.HeaderLen/w.depth+1
		for n >= least && w.weigh(cell, n) == 0 {
			n -= parity / 4
		}
		for most := evidence.Enough; n >= least; n-- {
			bits, passed := 0, 0
			for _, v := range voters {
				if b := w.weigh(v, n); b > 0 {
					bits, passed = bits+b, passed+1
				}
			}
			if passed == 0 {
				break
			}
			if bits >= most && 4*passed >= len(voters) {
				best, most, ok = link, bits, true
				best.FrameLen, best.Depth, best.Code = (n-parity)*w.depth, w.depth, w.code
			}
		}
		if ok {
			return best, true
		}
	}
	return link, false
}

// A wordTester tests the first of the codewords that are interleaved in a cell.
type wordTester struct {
	code        coding.Code
	depth       int
	mask, short []byte // the randomiser, and one that might be mistaken for it
	word        [255]byte
}

// weigh returns the evidence that the word has n bytes.
func (w *wordTester) weigh(cell []byte, n int) int {
	if n*w.depth > len(cell) {
		return 0
	}
	// Fill is a word of any code, and so are a few bytes among zeros.
	parity := w.code.ParityLen()
	var plain, other [256]bool
	for i := range n {
		at := i * w.depth
		if w.word[i] = cell[at] ^ w.mask[at]; i >= n-parity {
			plain[w.word[i]], other[cell[at]^w.short[at]] = true, true
		}
	}
	if 4*min(kinds(&plain), kinds(&other)) < 3*parity {
		return 0
	}
	wrong, err := w.code.Correct(w.word[:n], 1)
	if err != nil || !slices.ContainsFunc(w.word[:n], func(b byte) bool { return b != w.word[0] }) {
		return 0
	}
	// The parity's bits, less those that it takes to say where the errors are and what they are.
	orders, _ := math.Lgamma(float64(wrong + 1))
	return 8*(parity-2*wrong) + int(orders/math.Ln2)
}

func kinds(seen *[256]bool) (n int) {
	for _, is := range seen {
		if is {
			n++
		}
	}
	return n
}

// decode undoes the randomiser and the code. It fails if the code does not hold.
func (r *reading) decode() bool {
	c := &r.Config
	if c.Depth == 0 {
		mask := c.mask(r.grid.size())
		for _, cell := range r.grid.cells {
			r.frames = append(r.frames, xor(cell, mask))
		}
		c.FrameLen = len(mask)
		return len(r.frames) >= 2
	}
	link, corrected := c.Coding(), 0
	link.Marker, link.OtherMarker = false, ""
	for _, cell := range r.grid.cells {
		if u, _, err := link.Decode(nil, cell); err == nil && len(u.Frame) >= minCell {
			r.frames, corrected = append(r.frames, u.Frame), corrected+u.Corrected
		}
	}
	r.sized = true
	r.because(max(12*len(r.frames), 8*c.Code.ParityLen()*len(r.frames)-16*corrected/c.Depth), "Reed-Solomon parity fits %d of %s tried", len(r.frames), evidence.Count(len(r.grid.cells), "frame"))
	return len(r.frames) > 0 && 4*len(r.frames) >= len(r.grid.cells)
}

// findEnd reads the headers, and looks for a length field or a FECF.
func (r *reading) findEnd() {
	c := &r.Config
	r.counts = countHeaders(r.frames)
	if r.counts.version() == frame.USLP {
		r.findStatedLen()
	}
	const voters = 24
	some := slices.CompactFunc(spread(r.frames, voters), slices.Equal)
	votes := make([]int, c.FrameLen+1)
	for _, b := range some {
		b = b[:min(len(b), c.FrameLen)]
		if r.sized {
			if len(b) == c.FrameLen && crc.CCITT(b) == 0 {
				votes[len(b)]++
			}
			continue
		}
		sum := crc.CCITT(b[:minCell-1])
		for n := minCell; n <= len(b); n++ {
			if sum = crc.Update(sum, b[n-1:n]); sum == 0 {
				votes[n]++
			}
		}
	}
	// Zeros behind a FECF leave the sum at zero, so the shortest length wins.
	most := slices.Max(votes)
	if 3*most >= len(some) && (most >= 2 || r.sized && most == len(some)) {
		c.FrameLen, c.FECF, r.sized = slices.Index(votes, most), true, true
		r.because(evidence.CRC*(most-1), "a CRC ends %d of %s tried", most, evidence.Count(len(some), "frame"))
	}
	if r.counts.version() == frame.TM && !r.sized {
		c.FrameLen = min(c.FrameLen, frame.MaxLen)
	}
}

// unevenness returns how many bits the frames' bytes fall short of noise. It is
// all that tells the randomiser of frames whose layout is not known.
func (r *reading) unevenness() int {
	var seen [256]int
	total := 0
	for _, b := range r.frames {
		for _, v := range b[:min(len(b), r.Config.FrameLen)] {
			seen[v]++
			total++
		}
	}
	const chance = 400 // twice what noise gives
	bits := 0.0
	for _, n := range seen {
		if n > 0 {
			bits += float64(n) * math.Log2(256*float64(n)/float64(total))
		}
	}
	return max(0, int(bits)-chance)
}
