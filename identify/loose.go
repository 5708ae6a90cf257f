package identify

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/evidence"
)

// This file finds packets behind a file header, between margins, or among damage.

const (
	maxGap    = 256          // between packets
	maxFirst  = ccsds.MaxLen // the offset of the first
	searchLen = 160 << 10    // how far the search looks
	maxStarts = 1024         // offsets that are tried with each gap
	maxChains = 12           // that are then read in full
)

// A chain is a guess at where the first packet starts, and at the gap after each.
type chain struct{ first, gap, bits int }

func findLoosePackets(s Sample) Result {
	var trials []*packetTrial
	try := func(c ccsds.Config, skip int) {
		t := tryPackets(s, c, skip, len(s.Records) > 0 && skip > 0)
		if len(s.Records) > 0 && skip == 0 && !t.sound() {
			t = tryPackets(s, c, skip, true)
		}
		if t.sound() && t.marginsHold() && !t.hidesPackets() && !t.missesOrder(s.Data) {
			trials = append(trials, t)
		}
	}
	chains := findChains(s.Data[:min(len(s.Data), searchLen)])
	for _, c := range chains {
		rest := -1
		if !s.Cut {
			rest = c.rest(s.Data)
		}
		skip, prefix, trailer := evidence.Margins(c.gap, c.first, rest)
		try(ccsds.Config{Prefix: prefix, Trailer: trailer}, skip)
	}
	if slices.ContainsFunc(chains, func(c chain) bool { return c.gap == 0 }) {
		try(ccsds.Config{Resync: true}, 0)
	}
	if len(trials) == 0 {
		return Result{}
	}
	// One more packet that nothing vouches for is no reason to prefer a reading.
	const margin = 10
	best := trials[0]
	for _, t := range trials[1:] {
		if t.bits() >= best.bits()+margin {
			best = t
		}
	}
	r := best.result()
	if r.Bits < 2*evidence.Enough { // for the freedom that the search has had
		return Result{}
	}
	if r.Packets.Prefix+r.Packets.Trailer > 0 && best.headers.Resized < 3 && best.passed() == 0 {
		r.Guesses = append(r.Guesses, "the packets are all of one size, as the rows of any table are")
	}
	return r
}

// marginsHold guards against tables: any row with a counter in it reads as a packet with margins.
func (t *packetTrial) marginsHold() bool {
	h, gap := &t.headers, t.config.Prefix+t.config.Trailer
	switch {
	case 2*t.passed() > h.N:
		return true
	case 2*h.Follows < h.N || len(t.packets) == 0:
		return false
	case gap == 0 || h.Resized >= 3 && 8*h.Resized >= min(h.N, 400):
		return true
	}
	ends := slices.ContainsFunc(t.packets, func(b []byte) bool {
		p, _, _ := ccsds.Parse(b)
		segment := p.Header().Segment
		return p.APID() != 0 && (segment == ccsds.Whole || segment == ccsds.Last)
	})
	return ends && h.Odd == 0 && 2*h.Runs >= h.N && 2*gap < t.covered/h.N && gap <= 64
}

// findChains returns the few chains whose first headers weigh the most.
func findChains(b []byte) (chains []chain) {
	starts := likelyHeaders(b)
	var headers evidence.Packets
	for gap := range maxGap + 1 {
		const perGap = 3
		found, onChain := 0, map[int]bool{}
		for i := 0; found < perGap && i < gap+1+len(starts); i++ {
			// A packet at the very start needs no successor to be believed.
			c := chain{first: i, gap: gap}
			if i > gap {
				c.first = starts[i-gap-1]
			}
			if onChain[c.first] || i > gap && c.first <= gap {
				continue
			}
			if places := c.probe(b, &headers); c.bits >= evidence.Enough {
				chains, found = append(chains, c), found+1
				if headers.Recurs(b[c.first:]) {
					for _, at := range places {
						onChain[at] = true
					}
				}
			}
		}
	}
	slices.SortStableFunc(chains, func(a, b chain) int { return cmp.Compare(b.bits, a.bits) })
	chains = chains[:min(len(chains), maxChains)]
	// A first packet whose source never recurs must earn its place against those that do.
	slices.SortStableFunc(chains, func(x, y chain) int { return cmp.Compare(y.first, x.first) })
	return chains
}

// probe weighs the chain's first headers, and returns their places.
func (c *chain) probe(b []byte, headers *evidence.Packets) (places []int) {
	const few, most = 3, 64
	// Nearly all chains fail within a few steps, which this finds cheaply.
	for i, at := 0, c.first; i < few && at+ccsds.HeaderLen <= len(b); i, at = i+1, at+evidence.Size(b[at:])+c.gap {
		if b[at]>>5 != b[c.first]>>5 || b[at]|b[at+1]|b[at+2] == 0 {
			return nil
		}
	}
	headers.Reset()
	for at := c.first; len(places) < most && at+ccsds.HeaderLen <= len(b); at += evidence.Size(b[at:]) + c.gap {
		if headers.Add(b[at:]); b[at]>>5 != b[c.first]>>5 || headers.Bits < -16 || len(places) > 8 && headers.Bits < len(places)/2 {
			break
		}
		places = append(places, at)
	}
	c.bits = headers.Bits
	return places
}

// rest returns the number of bytes after the chain's last whole packet.
func (c chain) rest(b []byte) int {
	end := c.first
	for at := c.first; at+ccsds.HeaderLen <= len(b) && at+evidence.Size(b[at:]) <= len(b); at = end + c.gap {
		end = at + evidence.Size(b[at:])
	}
	return len(b) - end
}

// likelyHeaders returns the first offsets at which four bytes come again later with a count a little higher.
func likelyHeaders(b []byte) (starts []int) {
	const countMask, steps = 1<<14 - 1, 3
	key := func(at int, step uint32) uint32 {
		w := binary.BigEndian.Uint32(b[at:])
		return w&^0xFFFF | (w+step)&countMask
	}
	last := make(map[uint32]int32, len(b)/2)
	for at := 0; at+ccsds.HeaderLen <= len(b); at++ {
		last[key(at, 0)] = int32(at)
	}
	for at := 0; at+ccsds.HeaderLen <= min(len(b), maxFirst) && len(starts) < maxStarts; at++ {
		for step := range uint32(steps) {
			if int(last[key(at, step+1)]) >= at+evidence.Size(b[at:]) && b[at]|b[at+1]|b[at+2] != 0 {
				starts = append(starts, at)
				break
			}
		}
	}
	return starts
}
