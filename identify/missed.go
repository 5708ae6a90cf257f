package identify

import (
	"bytes"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/evidence"
)

// This file looks at what a reading of packets leaves unexplained. If that has
// order in it, there is a better reading, whether or not the search has found it.

// A trail is where the packets of a reading stand, if the sample is one stream.
type trail struct {
	start int            // the place of the first packet
	last  map[uint16]int // and of each source's latest, by the first two bytes of its header
	holes []hole
}

// A hole is a stretch of the sample in which a source's packet with a certain count would stand.
type hole struct {
	from, to int
	header   [4]byte
}

const maxHoles = 128 // which bounds the search

// add notes the packet at a place in data.
func (t *trail) add(data []byte, at int) {
	if t.last == nil {
		t.last, t.start = map[uint16]int{}, at
	}
	id := binary.BigEndian.Uint16(data[at:])
	before, seen := t.last[id]
	t.last[id] = at
	switch {
	case len(t.holes) >= maxHoles:
	case !seen:
		t.holes = append(t.holes, hole{0, at, neighbour(data[at:], -1)})
	case neighbour(data[before:], 1) != [4]byte(data[at:]):
		t.holes = append(t.holes, hole{before + evidence.Size(data[before:]), at, neighbour(data[before:], 1)})
	}
}

// neighbour returns the start of a header, with its count moved on by step.
func neighbour(header []byte, step int) [4]byte {
	b, word := [4]byte(header), binary.BigEndian.Uint16(header[2:])
	binary.BigEndian.PutUint16(b[2:], word&^uint16(ccsds.MaxCount)|(word+uint16(step))&uint16(ccsds.MaxCount))
	return b
}

// missesOrder reports whether the sample holds packets or frames that t does not give.
func (t *packetTrial) missesOrder(data []byte) bool {
	if t.trail.last == nil {
		return false
	}
	lead := t.trail.start
	if t.config.Resync { // which may take a frame's header for a packet
		lead += maxGap
	}
	return t.missesNeighbour(data) || t.skipsPacket(data) || startsWithFrame(data, min(lead, len(data)))
}

// missesNeighbour reports whether a packet that the counts call for is there whole, and was not read.
func (t *packetTrial) missesNeighbour(data []byte) bool {
	holes := t.trail.holes
	if t.config.Resync { // damage costs packets, so only what comes before them all tells
		holes = slices.DeleteFunc(slices.Clone(holes), func(h hole) bool { return h.to != t.trail.start })
	}
	ends := slices.Sorted(maps.Values(t.trail.last))
	for _, at := range ends[max(0, len(ends)-maxHoles):] {
		holes = append(holes, hole{at + evidence.Size(data[at:]), len(data) - t.config.Trailer, neighbour(data[at:], 1)})
	}
	return slices.ContainsFunc(holes, func(h hole) bool {
		// Small numbers pass for the headers of continuations.
		if h.from >= h.to || h.header[0] == 0 && h.header[2]>>6 == 0 {
			return false
		}
		b := data[h.from:h.to]
		at := bytes.Index(b, h.header[:])
		return at >= 0 && at+ccsds.HeaderLen <= len(b) && evidence.Size(b[at:]) <= min(t.longest, len(b)-at)
	})
}

// skipsPacket reports whether a whole packet, with its margins, ends where the reading starts.
func (t *packetTrial) skipsPacket(data []byte) bool {
	const near = 16 // the APIDs of one instrument
	first, _, _ := ccsds.Parse(t.packets[0])
	for at := t.config.Prefix; at+ccsds.MinLen <= t.skip; at++ {
		if at+evidence.Size(data[at:])+t.config.Trailer != t.skip {
			continue
		}
		p, _, err := ccsds.Parse(data[at:])
		if err != nil {
			continue
		}
		ordinary := data[at]>>5 == 0 && p.Header().Segment == ccsds.Whole
		if ordinary || p.APID() != 0 && max(p.APID(), first.APID())-min(p.APID(), first.APID()) < near {
			return true
		}
	}
	return false
}

// startsWithFrame reports whether a TM or AOS header stands in the first lead bytes, and
// the next frame's comes later. Two frames are too few to be found as such.
func startsWithFrame(data []byte, lead int) bool {
	const maxStride = 2 * frame.MaxLen
	if bytes.Contains(data[:lead], []byte("\x1A\xCF\xFC\x1D")) && len(data) <= maxStride {
		return true // one frame, behind its marker
	}
	for at := 0; at+frame.HeaderLen <= min(lead, maxStride); at++ {
		next := [5]byte(data[at:])
		size := len(next)
		switch version := frame.Version(next[0] >> 6); {
		case version == frame.TM && next[4]&0x78 == 0x18:
			next[2], next[3], size = next[2]+1, next[3]+1, 4
		case version == frame.AOS && data[at+5] == 0:
			next[4]++
		default:
			continue
		}
		if bytes.Contains(data[at:min(len(data), at+maxStride)], next[:size]) {
			return true
		}
	}
	return false
}
