package cfdp

import (
	"io"

	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/stream"
)

// A Scanner cuts a stream into PDUs. Package [stream] describes its input and
// its faults.
//
// PDUs have no sync word, so the scanner trusts each length field. After a bad
// PDU it searches byte by byte, and takes a good PDU that starts where the bad one
// claimed to end, one between the same entities as the last, or a Metadata or EOF
// of under 1 KiB.
type Scanner struct {
	stream.Input
	framer framer
}

// NewScanner returns a scanner that reads from r, or is fed if r is nil.
func NewScanner(r io.Reader) *Scanner {
	s := new(Scanner)
	s.Reset(r)
	return s
}

// All yields each PDU, or fault, in order.
func (s *Scanner) All(yield func(PDU, error) bool) {
	s.framer.in = (*scan.Buffer)(&s.Input)
	for {
		b, ok, err := s.framer.in.Next(&s.framer)
		if err != nil {
			b = nil
		}
		if !ok || !yield(PDU{b}, err) {
			return
		}
	}
}

// maxTelling bounds the Metadata that ends a search. Noise passes for longer ones too often.
const maxTelling = 1024

type framer struct {
	in      *scan.Buffer
	last    [fixedLen + 3*8]byte // the header of the last good PDU
	hasLast bool
	resume  int64 // where the last bad PDU claimed to end
	version byte  // and its version
}

func (f *framer) Reset() { *f = framer{in: f.in} }

func (f *framer) Cut(b []byte, end bool) scan.Cut {
	expected := !f.in.Lost()
	if !expected {
		if need := len(f.last) + 1; len(b) < need && !end {
			return scan.Need(need, errShort)
		}
		if len(b) < fixedLen || len(b) <= headerLen(b[3]) {
			return scan.Skip(1, errShort)
		}
		kind := PDU{b}.Kind()
		expected = f.familiar(b) || f.in.Pos() == f.resume && b[0]>>versionShift == f.version
		telling := (kind == KindMetadata || kind == KindEOF) && b[1] < maxTelling>>8
		if !expected && !telling {
			return scan.Skip(1, errVersion)
		}
	}
	_, n, err := Parse(b)
	switch {
	case err == nil:
		copy(f.last[:], b[:n])
		f.hasLast = true
		return scan.Take(n)
	case err == errShort && !end:
		return scan.Need(n, err)
	case !expected || n == 0:
		return scan.Skip(1, err)
	}
	f.resume, f.version = f.in.Pos()+int64(n), b[0]>>versionShift
	if err == errShort { // its length may be wrong, and hide good PDUs
		return scan.Suspect(n, err).With(int64(len(b)), int64(n))
	}
	return scan.Suspect(n, err)
}

// familiar reports whether the header at the front of b is laid out as the last
// good one was, and names the same entities.
func (f *framer) familiar(b []byte) bool {
	const layout = 0x77 // the two lengths in byte 3
	if !f.hasLast || (b[0]^f.last[0])>>versionShift != 0 || (b[3]^f.last[3])&layout != 0 {
		return false
	}
	h, last := PDU{b}.Header(), PDU{f.last[:]}.Header()
	return h.Source == last.Source && h.Dest == last.Dest || h.Source == last.Dest && h.Dest == last.Source
}
