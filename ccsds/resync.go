package ccsds

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
)

const (
	maxChain = 8  // how many length fields are followed for evidence
	maxLoss  = 16 // how far a count may jump and still vouch for its header
)

var (
	errNoPacket = errs.New(tmtc.ErrSync, "ccsds: no plausible packet starts here")
	errZeroFill = errs.New(tmtc.ErrSync, "ccsds: zero fill in place of a packet")
	errOverrun  = errs.New(tmtc.ErrLength, "ccsds: packet length runs over the next packet")
)

// A search frames packets on evidence.
type search struct {
	*Config
	in *scan.Buffer

	seen    [IdleAPID + 1]head // the last good header of each APID
	version uint8              // of the last good packet
	begun   bool               // there has been a good packet

	// The bytes being judged. A look past their end sets need, and the
	// judgement is void unless the input has ended.
	b    []byte
	end  bool
	need int

	inner int // how far overrun got before it needed more, so that no byte is searched twice
}

// A head is the header of what may be a packet. The zero head is none.
type head struct {
	id, sequence uint16
	size         int32 // with the prefix
}

func (h head) apid() APID     { return APID(h.id) & IdleAPID }
func (h head) version() uint8 { return uint8(h.id >> versionShift) }

// ahead returns how many counts h comes after prev.
func (h head) ahead(prev head) Count { return Count(h.sequence-prev.sequence) & MaxCount }

func (s *search) reset() { *s = search{Config: s.Config, in: s.in} }

func (s *search) cut(b []byte, end bool) scan.Cut {
	s.b, s.end, s.need = b, end, 0
	h := s.head(0)
	c, good := s.judge(h)
	if s.need > 0 && !end {
		return scan.Need(s.need, errShortData)
	}
	s.inner = 0
	if good {
		s.seen[h.apid()], s.version, s.begun = h, h.version(), true
	}
	return c
}

func (s *search) judge(h head) (c scan.Cut, good bool) {
	n, lost := int(h.size), s.in.Lost()
	if n == 0 {
		return s.fail(h, errShortHeader).With(int64(len(s.b)), int64(s.Prefix+MinLen)), false
	}
	if got, want, err := s.refuse(h); err != nil {
		return s.fail(h, err).With(got, want), false
	}
	// Among noise a CRC passes by chance once in 65536 bytes, and is dear to
	// try, so a stranger must first look like its neighbours.
	known := s.known(h)
	if lost && !known && s.begun && h.version() != s.version {
		return s.fail(h, errNoPacket), false
	}
	if !s.has(n) {
		return s.fail(h, errShortData).With(int64(len(s.b)), int64(n)), false
	}

	if s.trailer(h.apid(), h.id&secondaryBit != 0) > 0 {
		if lost && !known && !s.leadsOn(h, 1) {
			return s.fail(h, errNoPacket), false
		}
		if got, want, err := s.check(Packet{s.b[s.Prefix:n:n]}); err != nil {
			return s.fail(h, err).With(got, want), false
		}
		return scan.Take(n), true
	}

	switch {
	case s.sure(0):
		return scan.Take(n), true
	case !lost && (known || s.leadsOn(h, maxChain)), lost && (s.continues(h) || s.recurs(h)):
		if at := s.overrun(n); at > 0 {
			return scan.Reject(at, errOverrun).With(int64(n), int64(at)), false
		}
		return scan.Take(n), true
	}
	return s.fail(h, errNoPacket), false
}

// fail moves on by a byte. Within noise, only the very packet that was due
// starts a fault of its own.
func (s *search) fail(h head, err error) scan.Cut {
	if s.in.Lost() && !s.continues(h) {
		return scan.Skip(1, err)
	}
	if err == errCRC {
		return scan.Suspect(int(h.size), err)
	}
	return scan.Suspect(s.Prefix+HeaderLen, err)
}

// has reports whether the first n bytes are at hand, and asks for them if not.
func (s *search) has(n int) bool {
	if n > len(s.b) && s.need == 0 {
		s.need = n
	}
	return n <= len(s.b)
}

// head returns the header of the record that would start at the given offset.
func (s *search) head(at int) head {
	at += s.Prefix
	if !s.has(at + HeaderLen) {
		return head{}
	}
	b, be := s.b[at:at+HeaderLen], binary.BigEndian
	return head{be.Uint16(b[offID:]), be.Uint16(b[offSequence:]), int32(s.Prefix+MinLen) + int32(be.Uint16(b[offLength:]))}
}

// refuse says why h cannot be a header at all.
func (s *search) refuse(h head) (got, want int64, err error) {
	if h.id == 0 && h.sequence == 0 {
		return 0, 0, errZeroFill
	}
	return s.admit(h.version(), h.apid(), int(h.size)-s.Prefix)
}

func (s *search) allowed(h head) bool {
	_, _, err := s.refuse(h)
	return err == nil
}

// known reports whether h is of a kind that was seen before, or was listed.
func (s *search) known(h head) bool {
	last := s.seen[h.apid()]
	listed := len(s.APIDs) > 0 && h.version() == s.version
	return (listed || last.size != 0 && last.id == h.id) && s.allowed(h)
}

// continues reports whether h carries on its APID's count.
func (s *search) continues(h head) bool {
	last := s.seen[h.apid()]
	return last.size != 0 && last.id == h.id && h.ahead(last)-1 < maxLoss
}

// ends reports whether the input ends exactly at the given offset.
func (s *search) ends(at int) bool { return s.end && at == len(s.b) }

// sure reports whether a known header stands at the given offset, and its
// length leads to another or to the end.
func (s *search) sure(at int) bool {
	h := s.head(at)
	next := at + int(h.size)
	return s.known(h) && (s.ends(next) || s.known(s.head(next)))
}

// leadsOn reports whether the lengths from h lead to a known header, to the
// end, or through that many headers of h's version.
func (s *search) leadsOn(h head, steps int) bool {
	at := int(h.size)
	for range steps {
		next := s.head(at)
		switch {
		case s.ends(at) || s.known(next):
			return true
		case next.size == 0:
			return !s.in.Lost() // the input ends in a cut packet
		case next.version() != h.version() || !s.allowed(next):
			return false
		}
		at += int(next.size)
	}
	return true
}

// recurs reports whether the lengths from h lead to the next packet of its APID.
func (s *search) recurs(h head) bool {
	at := int(h.size)
	for range maxChain {
		next := s.head(at)
		if next.version() != h.version() || !s.allowed(next) {
			return false
		}
		if next.id == h.id {
			return next.ahead(h) == 1
		}
		at += int(next.size)
	}
	return false
}

// overrun returns where a sure packet starts within the first n bytes, which
// shows them to be a packet that was cut; or 0.
func (s *search) overrun(n int) int {
	for at := max(s.inner, 1); at < n && (s.need == 0 || s.end); at++ {
		s.inner = at
		if s.sure(at) {
			return at
		}
	}
	return 0
}
