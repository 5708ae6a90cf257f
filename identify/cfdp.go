package identify

import (
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/internal/evidence"
)

// pdus weighs a series of PDUs. Almost any header passes for one of file data, so the
// evidence is in transactions that recur, segments that run on, and directives that parse.
type pdus struct {
	n, vouched, bits int
	next             map[cfdp.Transaction]uint64 // where each file's last segment ended
}

func (e *pdus) add(p cfdp.PDU) {
	if e.next == nil {
		e.next = map[cfdp.Transaction]uint64{}
	}
	next, known := e.next[p.Transaction()]
	offset, data, isData := p.Segment()
	e.n++
	switch {
	case !known:
	case isData && offset == next && len(data) > 0:
		e.vouched++
		e.bits += 32
	case !isData:
		e.vouched++
		e.bits += 16
	}
	if p.Header().CRC {
		e.bits += evidence.CRC
	}
	if isData {
		next = offset + uint64(len(data))
	}
	e.next[p.Transaction()] = next
}

func (e *pdus) convincing() bool { return e.bits >= evidence.Enough && 3*e.vouched >= e.n }

func (r *Result) becauseOfPDUs(e *pdus) {
	r.Format = CFDP
	r.because(e.bits, "%s parse, of which %d carry on a transaction", evidence.Count(e.n, "PDU"), e.vouched)
}

// findPDUs looks at the start first, since a search of other data for PDUs is slow.
func findPDUs(s Sample) Result {
	const start = 4 << 16 // a few of the longest PDUs
	if len(s.Data) > start && pdusIn(Sample{Data: s.Data[:start], Cut: true}).Format == Unknown {
		return Result{}
	}
	return pdusIn(s)
}

func pdusIn(s Sample) (r Result) {
	var e pdus
	var all tally
	scanner := cfdp.NewScanner(nil)
	for _, piece := range s.pieces() {
		scanner.ResetBytes(piece)
		t := count(scanner.All, s.Cut && len(s.Records) == 0, func(p cfdp.PDU) int {
			e.add(p)
			return len(p.Bytes())
		})
		all.faults, all.covered = all.faults+t.faults, all.covered+t.covered
	}
	if e.convincing() && 4*all.covered >= 3*len(s.Data) && 8*all.faults <= e.n+8 {
		r.Faults = all.faults
		r.becauseOfPDUs(&e)
	}
	return r
}

// findPDUsIn makes r CFDP if a PDU fills the rest of nearly every packet from one place on.
func (r *Result) findPDUsIn(packets [][]byte) {
	const maxOffset, maxTrailer, voters = 32, 4, 256
	packets = packets[:min(len(packets), voters)]
	for offset := ccsds.HeaderLen; offset <= maxOffset && r.Format == Packets && !r.Packets.CRCData; offset++ {
		var e pdus
		for _, b := range packets {
			if p, n, err := cfdp.Parse(b[min(offset, len(b)):]); err == nil && offset+n+maxTrailer >= len(b) {
				e.add(p)
			}
		}
		if e.convincing() && 10*e.n >= 9*len(packets) {
			r.PDUOffset = offset
			r.becauseOfPDUs(&e)
		}
	}
}
