package ccsds

import (
	"encoding/binary"
	"math/bits"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/scan"
)

// A Tally is what [Stats] has counted, for one APID or for all of them. It may
// gain fields.
type Tally struct {
	Packets     int64
	Gaps        int64 // breaks in the sequence counts, as a [Tracker] finds them
	OddVersions int64 // packets whose version is not 0

	// These say what the gaps come to. A late packet is known up to 1024 counts
	// back, and is then no longer missing. Counts that go back further, or start
	// again, are a reset, at which no loss can be told.
	Missing   int64 // counts that were passed over and have not come since
	Reordered int64 // packets that came after one with a later count
	Repeated  int64 // packets whose count had come already
	Resets    int64
}

// Stats counts packets by APID. Idle packets count under [IdleAPID]. The zero
// value is ready to use. It has room for every APID, about 500 KiB, so
// counting never allocates. Pass it by pointer.
type Stats struct {
	next   [IdleAPID + 1]Count // the count that is due, and routine if that needs no judging
	apids  [IdleAPID + 1]Tally
	orders [IdleAPID + 1]order
	seen   [(IdleAPID + 1) / 64]uint64 // a bit for each APID, so that a summary leaves most pages untouched

	begun              bool
	version            uint8 // of the first packet
	strays, strayBytes int64 // packets that are like noise
}

const routine = MaxCount + 1

// Add counts p, and reports the gap before it as [Tracker.Add] does. The zero
// Packet, which a [Scanner] yields with bytes that are no packet, is not counted.
func (s *Stats) Add(p Packet) (g Gap, found bool) {
	if len(p.b) < HeaderLen {
		return g, false
	}
	w := binary.BigEndian.Uint32(p.b)
	g.APID, g.Got = APID(w>>16)&IdleAPID, Count(w)&MaxCount
	g.Want = s.next[g.APID] & MaxCount
	return g, !s.addRoutine(w) && s.addOther(w, len(p.b))
}

// addRoutine counts the packet whose header starts with w, if it has the count that is due.
func (s *Stats) addRoutine(w uint32) bool {
	apid, got := APID(w>>16)&IdleAPID, Count(w)&MaxCount|routine
	if s.next[apid] != got {
		return false
	}
	s.next[apid] = (got+1)&MaxCount | routine
	s.apids[apid].Packets++
	if w>>(16+versionShift) != 0 {
		s.apids[apid].OddVersions++
	}
	return true
}

// addOther counts any other packet, and reports whether it follows a gap. It
// deals with a short loss and a run of repeats itself, as they can be most of a file.
func (s *Stats) addOther(w uint32, size int) (gap bool) {
	apid, got := APID(w>>16)&IdleAPID, Count(w)&MaxCount
	t, o, due := &s.apids[apid], &s.orders[apid], s.next[apid]
	switch {
	case uint8(w>>(16+versionShift))|s.version != 0 || apid == 0 || apid == IdleAPID:
	case due == got && o.replay > 0:
		s.next[apid] = got.Next()
		o.replay--
		o.packets++
		t.Packets++
		t.Repeated++
		return false
	case due&routine != 0 && o.skip(t, (got-due)&MaxCount):
		s.next[apid] = got.Next() | routine
		t.Packets++
		t.Gaps++
		return true
	}
	return s.addRare(w, size)
}

func (s *Stats) addRare(w uint32, size int) (gap bool) {
	apid, got, version := APID(w>>16)&IdleAPID, Count(w)&MaxCount, uint8(w>>(16+versionShift))
	t, o, due := &s.apids[apid], &s.orders[apid], s.next[apid]
	want, first := due&MaxCount, t.Packets == 0
	s.next[apid] = got.Next() | routine
	if apid != IdleAPID && o.add(t, got, want) {
		s.next[apid] &^= routine
	}
	s.seen[apid/64] |= 1 << (apid % 64)
	if !s.begun {
		s.begun, s.version = true, version
	}
	gap = !first && got != want && apid != IdleAPID
	// Data is full of small numbers, which read as continuations on APID 0.
	const opensGroup = 1 << segmentShift
	if (first || gap) && (version != s.version || w&opensGroup == 0 && (first || apid == 0)) {
		s.strays++
		s.strayBytes += int64(size)
	}
	if t.Packets++; gap {
		t.Gaps++
	}
	if version != 0 {
		t.OddVersions++
	}
	return gap
}

// Plausible reports whether what was counted, from size bytes of input, looks like
// real packets. Any bytes can be cut up by their length fields. What comes of
// noise or of frames is strays: packets that carry on no count, and also differ
// in version from the first or open their APID in the middle of a group. The answer
// is false if there are two or more, and they are a third of the packets or bytes.
func (s *Stats) Plausible(size int64) bool {
	return s.strays < 2 || 3*s.strays < s.Total().Packets && 3*s.strayBytes < size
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
	for i, word := range &s.seen {
		for ; word != 0; word &= word - 1 {
			if a := APID(64*i + bits.TrailingZeros64(word)); !yield(a, s.apids[a]) {
				return
			}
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
		sum.Missing += t.Missing
		sum.Reordered += t.Reordered
		sum.Repeated += t.Repeated
		sum.Resets += t.Resets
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
			s.framer.lastID = Packet{in.Take(last)}.id()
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
		// Stepping by n while the length stays the same lets the processor
		// run ahead, rather than wait for each length field in turn.
		for length := p.lengthField(); ; {
			w := binary.BigEndian.Uint32(p.b)
			if mayBeFill(w) {
				return size, last
			}
			if !s.addRoutine(w) {
				s.addOther(w, n)
			}
			if size, last = size+n, n; size > len(b)-n {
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
