// Package evidence weighs how well a reading explains unknown bytes.
//
// Weights are in bits: n bits stand for something that noise does about once in
// 2ⁿ tries. They are rounded down a long way, since other data is not noise.
package evidence

import (
	"encoding/binary"
	"fmt"
)

const (
	Enough = 40  // the least on which settings are proposed
	Plenty = 200 // what leaves no real doubt
	CRC    = 16  // a CRC-16 that matches
)

const (
	headerLen = 6
	countMask = 1<<14 - 1
	idleID    = 0x07FF
	idMask    = 0xE7FF // version and APID
	nearby    = 64     // the longest step of a count that is still a sign of order
)

// Packets weighs a series of space packet headers. The zero value is empty.
type Packets struct {
	N        int // packets, idle ones apart
	Follows  int // those whose count is a little past the last of their source
	Runs     int // those of them whose count is the very next
	Odd      int // those whose version is not 0
	Disorder int // those that neither do so nor look like the start of anything
	Resized  int // those that differ in length from the packet before
	Bits     int

	sources map[uint16]source
	length  uint16
}

// A source is the packets that share their first two bytes.
type source struct {
	count, length uint16
	packets       int32
	followed      bool // a count has followed the one before
	ordinary      bool // a header has been of version 0, and no continuation
}

// Size returns the size of the packet whose header starts b.
func Size(b []byte) int { return headerLen + 1 + int(binary.BigEndian.Uint16(b[4:])) }

// Reset empties p, and keeps its memory.
func (p *Packets) Reset() {
	clear(p.sources)
	*p = Packets{sources: p.sources}
}

// Add weighs the header that starts b.
func (p *Packets) Add(b []byte) {
	id, word, length := binary.BigEndian.Uint16(b), binary.BigEndian.Uint16(b[2:]), binary.BigEndian.Uint16(b[4:])
	if id&idMask == idleID {
		p.Bits += 8
		return
	}
	if p.sources == nil {
		p.sources = map[uint16]source{}
	}
	// Samples and pixels are small numbers, which read as continuations of version 0.
	continues := word>>14 == 0
	ordinary := id>>13 == 0 && !continues
	s, seen := p.sources[id]
	switch step := (word - s.count) & countMask; {
	case id == 0 && continues:
		p.Bits -= 12
	case !seen && ordinary:
		p.Bits++
	case !seen:
		p.Bits -= 8
	case step >= 1 && step <= nearby:
		if p.Bits += 12; step == 1 {
			p.Bits += 10
			p.Runs++
		}
		p.Follows++
		s.followed = true
	case !ordinary:
		p.Bits -= 12
		p.Disorder++
	case step != 0 || length != s.length:
		p.Bits += 4
	}
	if p.N++; p.N > 1 && length != p.length {
		p.Resized++
	}
	p.length, p.Odd = length, p.Odd+min(int(id>>13), 1)
	p.sources[id] = source{word, length, s.packets + 1, s.followed, s.ordinary || ordinary}
}

// Knows reports whether a packet has come from the source of header b.
func (p *Packets) Knows(b []byte) bool { return p.sources[binary.BigEndian.Uint16(b)].packets > 0 }

// Recurs reports whether two packets have come from the source of header b.
func (p *Packets) Recurs(b []byte) bool { return p.sources[binary.BigEndian.Uint16(b)].packets > 1 }

// Strays returns the number of packets from sources that nothing vouches for.
func (p *Packets) Strays() (n int) {
	for _, s := range p.sources {
		if !s.followed && !s.ordinary {
			n += int(s.packets)
		}
	}
	return n
}

// Mixed reports whether some sources have never had an ordinary header, while others have.
// A counter among other bytes makes such a source.
func (p *Packets) Mixed() bool {
	n := 0
	for _, s := range p.sources {
		if s.ordinary {
			n++
		}
	}
	return n > 0 && n < len(p.sources)
}

// Orderly reports whether at most one packet in the given number is a stray,
// and few are out of order.
func (p *Packets) Orderly(oneIn int) bool { return p.Strays()*oneIn <= p.N && 8*p.Disorder <= p.N }

// String says what was found.
func (p *Packets) String() string {
	return fmt.Sprintf("%s, of which %d carry on the count of an earlier one", Count(p.N, "packet"), p.Follows)
}

// ArePackets reports whether b is plainly space packets, back to back.
func ArePackets(b []byte) bool {
	var p Packets
	for ; len(b) >= headerLen && Size(b) <= len(b); b = b[Size(b):] {
		p.Add(b)
	}
	return p.Bits >= Enough && p.Orderly(16)
}

// Count gives a number with its noun.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Margins shares out the gap between units as a prefix and a trailer of each. The
// first unit starts at first, and rest bytes follow the last. rest is negative if
// the end of the data is not known. skip is what is left over at the start.
func Margins(gap, first, rest int) (skip, prefix, trailer int) {
	prefix = min(first, gap)
	if rest >= 0 && rest <= gap && gap-rest <= first {
		prefix = gap - rest
	}
	return first - prefix, prefix, gap - prefix
}
