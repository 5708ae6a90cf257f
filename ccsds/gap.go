package ccsds

import "encoding/binary"

// A Gap is a break in the sequence counts of one APID.
type Gap struct {
	APID      APID
	Got, Want Count
}

// Missing returns how many counts were passed over, modulo 16384. A repeated
// count gives 16383, and a counter that was reset gives any number; the
// [Tally] of a [Stats] tells these from loss.
func (g Gap) Missing() int { return int((g.Got - g.Want) & MaxCount) }

// A Tracker finds gaps in the counts of each APID, across their wrap. The zero
// value is ready to use.
type Tracker struct {
	// One more than the last count, unwrapped, so that 0 means none yet.
	next [IdleAPID + 1]Count
}

// Add notes p, and reports the gap before it if there is one. The first packet
// of an APID has none, nor has an idle packet.
func (t *Tracker) Add(p Packet) (g Gap, found bool) {
	if len(p.b) >= HeaderLen {
		w := binary.BigEndian.Uint32(p.b)
		g.APID, g.Got = APID(w>>16)&IdleAPID, Count(w)&MaxCount
		next := &t.next[g.APID]
		g.Want = *next & MaxCount
		found = g.Got != g.Want && *next != 0 && g.APID != IdleAPID
		*next = g.Got + 1
	}
	return g, found
}
