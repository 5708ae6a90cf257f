package ccsds

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/scan"
)

// A Tally is what [Stats] has counted, for one APID or for all of them. It may
// gain fields.
type Tally struct {
	Packets     int64
	Gaps        int64 // breaks in the sequence counts, as a [Tracker] finds them
	OddVersions int64 // packets whose version is not 0
}

func (t *Tally) count(p Packet, afterGap bool) {
	t.Packets++
	if afterGap {
		t.Gaps++
	}
	if p.Version() != 0 {
		t.OddVersions++
	}
}

// Stats counts packets by APID. Idle packets count under [IdleAPID]. The zero
// value is ready to use. It has room for every APID, so it never allocates and
// is best passed by pointer.
type Stats struct {
	tracker Tracker
	apids   [IdleAPID + 1]Tally
}

// Add counts p, and reports the gap before it as [Tracker.Add] does. The zero
// Packet, which a [Scanner] yields with bytes that are no packet, is not counted.
func (s *Stats) Add(p Packet) (g Gap, found bool) {
	if len(p.b) >= HeaderLen {
		g, found = s.tracker.Add(p)
		s.apids[p.APID()].count(p, found)
	}
	return g, found
}

// APID returns the tally of one APID, which is zero if none of its packets has come.
func (s *Stats) APID(a APID) Tally {
	if a > IdleAPID {
		return Tally{}
	}
	return s.apids[a]
}

// All yields each APID that has been seen and its tally, in rising order.
func (s *Stats) All(yield func(APID, Tally) bool) {
	for a := range IdleAPID + 1 {
		if t := s.apids[a]; t.Packets > 0 && !yield(a, t) {
			return
		}
	}
}

// Total returns the sum of the tallies of all APIDs.
func (s *Stats) Total() Tally {
	var sum Tally
	for _, t := range s.All {
		sum.Packets += t.Packets
		sum.Gaps += t.Gaps
		sum.OddVersions += t.OddVersions
	}
	return sum
}

// Count adds to stats each packet that [Scanner.All] would yield, refused ones
// included, and calls report with each fault, a read error included. A nil
// report ignores the faults. Like All, it returns when the input has ended or
// must be fed, and may then be called again.
//
// When the Config has nothing to check, Count is faster than a loop over All.
func (s *Scanner) Count(stats *Stats, report func(tmtc.Fault)) {
	in := (*scan.Buffer)(&s.Input)
	for p, err := range s.All {
		stats.Add(p)
		if err != nil && report != nil {
			report(s.Fault())
		}
		if s.framer.careful {
			continue
		}
		if size, last := stats.addWhole(in.Ready()); size > 0 {
			// The last packet is taken by itself so that Offset points at it.
			in.Take(size - last)
			in.Take(last)
		}
	}
}

// addWhole counts the whole packets at the front of b, with no call for each.
// It returns their size, and the size of the last.
func (s *Stats) addWhole(b []byte) (size, last int) {
	for {
		p, n, err := Parse(b[size:])
		if err != nil {
			return size, last
		}
		last = n
		// Stepping by n while the length stays the same lets the processor
		// run ahead, rather than wait for each length field in turn.
		for length := p.lengthField(); ; {
			// This is Add, which is too large to be inlined.
			g, found := s.tracker.Add(p)
			s.apids[g.APID].count(p, found)
			if size += n; size > len(b)-n {
				break
			}
			if p.b = b[size : size+n : size+n]; p.lengthField() != length {
				break
			}
		}
	}
}

// lengthField returns the length field of p, which must have a header.
func (p Packet) lengthField() uint16 { return binary.BigEndian.Uint16(p.b[offLength:HeaderLen]) }
