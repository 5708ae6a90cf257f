package identify

import (
	"errors"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/evidence"
)

// A packetTrial is what the scanner makes of a sample, with no CRC checked.
type packetTrial struct {
	config ccsds.Config
	skip   int
	concat bool

	packets [][]byte // up to maxKept, without idle ones
	headers evidence.Packets
	crcs    [3]crcTally // by crcKind
	size    int         // of the sample, after skip
	covered int         // bytes in packets and their margins
	longest int
	fill    int
	faults  int
	cut     []byte // the packet that the sample ends in
	trail   trail
}

const maxKept = 4096

// tryPackets reads the sample by its records, if it has any and concat is not set.
func tryPackets(s Sample, c ccsds.Config, skip int, concat bool) *packetTrial {
	t := &packetTrial{config: c, skip: skip, concat: concat, size: len(s.Data) - skip}
	pieces := s.pieces()
	if concat || len(s.Records) == 0 {
		pieces = [][]byte{s.Data[skip:]}
	}
	scanner := ccsds.NewScanner(nil, c)
	var last []byte
	for _, piece := range pieces {
		scanner.ResetBytes(piece)
		for p, err := range scanner.All {
			switch f := scanner.Fault(); {
			case err == ccsds.ErrFill:
				t.fill += int(f.Len)
			case errors.Is(err, tmtc.ErrShort) && len(pieces) == 1:
				if t.cut = piece[min(int(f.Offset)+c.Prefix, len(piece)):]; !s.Cut {
					t.faults++
				}
			case err != nil:
				t.faults++
			default:
				t.add(p, string(p.Bytes()) == string(last))
				if last = p.Bytes(); len(pieces) == 1 && !p.Idle() {
					t.trail.add(s.Data, skip+int(scanner.Offset())+c.Prefix)
				}
			}
		}
	}
	return t
}

func (t *packetTrial) add(p ccsds.Packet, repeat bool) {
	b := p.Bytes()
	t.headers.Add(b)
	t.longest = max(t.longest, len(b))
	if t.covered += t.config.Prefix + len(b) + t.config.Trailer; p.Idle() || repeat {
		return
	}
	if len(t.packets) < maxKept {
		t.packets = append(t.packets, b)
	}
	whole := crc.CCITT(b) == 0
	t.crcs[wholeCRC].add(p.APID(), whole)
	t.crcs[dataCRC].add(p.APID(), len(b) > ccsds.HeaderLen+2 && crc.CCITT(b[ccsds.HeaderLen:]) == 0)
	if p.Secondary() {
		t.crcs[pusCRC].add(p.APID(), whole)
	}
}

// The kinds of CRC.
const (
	wholeCRC = iota
	dataCRC
	pusCRC // the whole of each packet that has a secondary header
)

// A crcTally counts the packets that pass one kind of CRC.
type crcTally struct {
	passed, failed int
	balance        map[ccsds.APID]int // those that pass, less those that fail
}

func (c *crcTally) add(apid ccsds.APID, passes bool) {
	if c.balance == nil {
		c.balance = map[ccsds.APID]int{}
	}
	if passes {
		c.passed++
		c.balance[apid]++
	} else {
		c.failed++
		c.balance[apid]--
	}
}

// holds reports whether the failures look like damage, and not like sources that have no CRC.
func (c *crcTally) holds() bool {
	for _, n := range c.balance {
		if n < -1 || n < 0 && c.passed < 16*c.failed {
			return false
		}
	}
	return c.passed > 0 && c.passed >= 3*c.failed
}

// passed returns the number of packets that a CRC vouches for, beyond chance.
func (t *packetTrial) passed() int {
	return max(0, max(t.crcs[wholeCRC].passed, t.crcs[dataCRC].passed)-t.headers.N/4096)
}

func (t *packetTrial) bits() int { return t.headers.Bits + evidence.CRC*t.passed() }

// sound reports whether the packets account for the sample, with none that looks made up.
func (t *packetTrial) sound() bool {
	h := &t.headers
	checked := 4*t.passed() >= 3*h.N
	if h.N == 0 || !checked && !h.Orderly(200) {
		return false
	}
	// A time stamp in every nth row of a table reads as a header whose count jumps by n.
	if !checked && h.Resized == 0 && 2*h.Runs < h.N-1 && (h.Odd > 0 || t.fill > 0) {
		return false
	}
	// One stream has one version, so the others are margins that pass for packets.
	if !checked && h.Odd < h.N && 8*h.Odd > h.N {
		return false
	}
	if !checked && t.faults > 0 && h.Bits < 2*evidence.Enough {
		return false
	}
	rest := t.size - t.fill
	if len(t.cut) >= ccsds.HeaderLen && h.Knows(t.cut) && len(t.cut) <= 2*t.longest {
		rest -= len(t.cut)
	}
	switch {
	case t.config.Resync:
		// Frames that were not recognised look like damage every kilobyte or two.
		const apart = 16 << 10
		return 10*t.covered >= 9*rest && (t.faults <= 2+t.size/apart || t.crcs[wholeCRC].holds() && 16*t.faults <= h.N)
	case len(t.cut) > 0 && t.faults <= 1:
		return 10*t.covered >= 9*rest
	}
	return 4*t.covered >= 3*rest && 8*(t.faults-1) <= h.N
}

// findPlainPackets tries packets that stand back to back from the first byte.
func findPlainPackets(s Sample) Result {
	t := tryPackets(s, ccsds.Config{}, 0, false)
	if len(s.Records) > 0 && t.faults > 0 {
		if joined := tryPackets(s, ccsds.Config{}, 0, true); joined.bits() > t.bits() && joined.sound() {
			t = joined
		}
	}
	// A false first packet can end where a true one starts, and so can one after damage.
	if !t.sound() || t.passed() == 0 && (t.headers.Strays() > 0 || t.startsAnywhere()) || t.hidesPackets() || t.missesOrder(s.Data) {
		return Result{}
	}
	r := t.result()
	// Packets that vouch for little may be a wrong path through true ones with margins.
	if h := &t.headers; t.passed() == 0 && (4*h.Follows < 3*h.N || t.fill > 0) {
		if loose := findLoosePackets(s); 2*loose.Bits > 3*r.Bits {
			return loose
		}
	}
	return r
}

// startsAnywhere reports whether only the end of some zeros shows where the first packet starts.
func (t *packetTrial) startsAnywhere() bool {
	return t.trail.start > 0 && !t.headers.Recurs(t.packets[0])
}

// hidesPackets reports whether a packet that is the only one of its source has true ones inside.
func (t *packetTrial) hidesPackets() bool {
	for i, b := range t.packets {
		if t.headers.Recurs(b) || crc.CCITT(b) == 0 || i > 0 && len(b) < 256 {
			continue
		}
		for at := 1; at+ccsds.MinLen <= len(b); at++ {
			if at+evidence.Size(b[at:]) == len(b) && t.headers.Recurs(b[at:]) {
				return true
			}
		}
	}
	return false
}

// result names the packets' format and CRC.
func (t *packetTrial) result() Result {
	r := Result{Format: Packets, Packets: t.config, Skip: t.skip, Concat: t.concat, Faults: t.faults}
	r.because(t.headers.Bits, "the lengths lead from header to header through %v", &t.headers)
	kind := wholeCRC
	if r.findPUS(t.packets) {
		kind = pusCRC
	}
	if !t.crcs[kind].holds() && t.crcs[dataCRC].holds() {
		kind, r.Format = dataCRC, Packets
	}
	if c := &t.crcs[kind]; c.holds() {
		r.Packets.CRC, r.Packets.CRCData, r.Packets.ExemptBare = kind != dataCRC, kind == dataCRC, kind == pusCRC
		r.Faults += c.failed
		r.because(evidence.CRC*c.passed, "a CRC ends %d of %d", c.passed, c.passed+c.failed)
		if c.passed < 16*c.failed {
			r.Guesses = append(r.Guesses, "the packets that fail are taken to be damaged, but they may have no CRC")
		}
	}
	r.findInstrument(t.packets)
	r.findPDUsIn(t.packets)
	if t.config.Resync {
		r.Guesses = append(r.Guesses, "the packets are damaged in places, and the search for the next one can err")
	}
	return r
}
