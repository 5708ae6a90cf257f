package ccsds

import (
	"bytes"
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
)

const (
	maxChain   = 8       // how many length fields are followed for evidence
	maxLoss    = 16      // how far a count may jump and still vouch for its header
	maxJunk    = 1 << 16 // how far behind a packet of a new kind the next may start
	maxLitter  = 16      // how many bytes of junk, zeros aside, may stand before a packet that only its successor vouches for
	minSegment = 16      // the least length field of a segment that can vouch for itself
)

var (
	errNoPacket = errs.New(tmtc.ErrSync, "ccsds: no plausible packet starts here")
	errFill     = errs.New(tmtc.ErrSync, "ccsds: fill in place of a packet")
	errOverrun  = errs.New(tmtc.ErrLength, "ccsds: packet length runs over the next packet")
)

// A search frames packets on evidence.
type search struct {
	*Config
	in *scan.Buffer

	seen    [IdleAPID + 1]head // the last good header of each APID
	version uint8              // of the stream's packets
	litter  int                // bytes other than zero that have been passed over since the last good packet, up to just past maxLitter
	begun   bool               // there has been a good packet

	// The bytes being judged. A look past their end sets need, and the
	// judgement is void unless the input has ended.
	b    []byte
	end  bool
	need int

	inner int // how far overrun got before it needed more, so that no byte is searched twice
}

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
		// One packet of another version is no reason to search for that one alone.
		if !s.begun || h.like(s.seen[h.apid()]) {
			s.version = h.version()
		}
		s.seen[h.apid()], s.begun, s.litter = h, true, 0
	} else if b[0] != 0 && s.litter <= maxLitter {
		s.litter++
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

	if s.crcSize(h.apid(), h.id&secondaryBit != 0) > 0 {
		if lost && !known && !s.leadsOn(h, 1) {
			return s.fail(h, errNoPacket), false
		}
		end := n - s.Trailer
		if got, want, err := s.check(Packet{s.b[s.Prefix:end:end]}); err != nil {
			return s.fail(h, err).With(got, want), false
		}
		return scan.Take(n), true
	}

	if known && s.confirmed(0, h) || !lost && s.head(n).follows(h) {
		return scan.Take(n), true
	}
	if lost && !s.continues(h) && !s.sure(0) && !s.isolated(h) {
		return s.fail(h, errNoPacket), false
	}
	if !known && s.hidesHeader(h) {
		return s.fail(h, errNoPacket), false
	}
	if !lost && !known && !s.leadsOn(h, maxChain) {
		if !s.beforeJunk(h) {
			return s.fail(h, errNoPacket), false
		}
		return scan.Take(n), true
	}
	if at := s.overrun(n); at > 0 {
		return scan.Reject(at, errOverrun).With(int64(n), int64(at)), false
	}
	return scan.Take(n), true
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
	s.has(at + s.Prefix + HeaderLen)
	return s.Config.head(s.b, at)
}

// refuse says why h cannot be a header at all.
func (s *search) refuse(h head) (got, want int64, err error) {
	if h.fill() {
		return 0, 0, errFill
	}
	return s.admit(h.version(), h.apid(), int(h.size)-s.Prefix-s.Trailer)
}

func (s *search) allowed(h head) bool {
	_, _, err := s.refuse(h)
	return err == nil
}

// known reports whether h is of a kind that was seen before, or was listed.
func (s *search) known(h head) bool {
	last := s.seen[h.apid()]
	switch {
	case h.id == 0: // zeros are everywhere, so the count must speak too
		return h.follows(last) && s.allowed(h)
	case len(s.APIDs) > 0 && h.version() == s.version && h.distinct():
		return s.allowed(h)
	}
	return h.like(last) && s.allowed(h)
}

// continues reports whether h carries on its APID's count.
func (s *search) continues(h head) bool { return h.follows(s.seen[h.apid()]) }

// neighbour reports whether next could stand behind h.
func (s *search) neighbour(h, next head) bool {
	return s.known(next) || next.version() == h.version() && (next.distinct() || next.like(h)) && s.allowed(next)
}

// ends reports whether the input ends exactly at the given offset.
func (s *search) ends(at int) bool { return s.end && at == len(s.b) }

// confirmed reports whether the length of h, which stands at the given offset,
// leads to a known header or to the end.
func (s *search) confirmed(at int, h head) bool {
	at += int(h.size)
	return s.ends(at) || s.known(s.head(at))
}

// sure reports whether a packet starts at the given offset, with no help from
// the packet before it: the lengths must lead on from its header, and that
// must match an earlier header or the next one of its APID.
func (s *search) sure(at int) bool {
	h := s.head(at)
	known := s.known(h)
	if !known && !(h.distinct() && s.allowed(h) && (!s.begun || h.version() == s.version)) {
		return false
	}
	if known && s.confirmed(at, h) {
		return true
	}
	for prev, i := h, 0; i < maxChain; i++ {
		at += int(prev.size)
		next := s.head(at)
		switch {
		case !s.neighbour(prev, next):
			return false
		case known && (i > 0 || s.continues(h)):
			return true
		case next.apid() == h.apid():
			return next.follows(h)
		}
		prev = next
	}
	return false
}

// leadsOn reports whether the lengths from h lead to a known header, to the
// end, or through that many neighbours.
func (s *search) leadsOn(h head, steps int) bool {
	for at := 0; steps > 0; steps-- {
		if s.confirmed(at, h) {
			return true
		}
		at += int(h.size)
		next := s.head(at)
		if next.size == 0 {
			return !s.in.Lost() // the input ends in a cut packet
		}
		if !s.neighbour(h, next) {
			return false
		}
		h = next
	}
	return true
}

// beforeJunk reports whether h, which stands where a packet is due but leads to
// none, is still a packet: it ends before the next sure one, and is of its kind.
func (s *search) beforeJunk(h head) bool {
	at := s.overrun(int(h.size) + maxJunk)
	if at < int(h.size) {
		return at == 0 && s.isolated(h)
	}
	next := s.head(at)
	return next.follows(h) || h.whole() && h.id != 0 && h.version() == next.version()
}

// hidesHeader reports whether h is only junk before a header that was due. A few
// stray bytes and the start of a header make a fair header too.
func (s *search) hidesHeader(h head) bool {
	reach := HeaderLen
	if h.version() != s.version {
		reach = min(int(h.size), maxLitter)
	}
	for at := 1; at < reach; at++ {
		if next := s.head(at); next.whole() && s.continues(next) {
			return true
		}
	}
	return false
}

// isolated reports whether h is a packet with fill or junk on both sides, as in a
// file of padded blocks. Lengths lead nowhere there, so the next of its APID must
// vouch for it. A header read one byte early can seem to have a successor too.
func (s *search) isolated(h head) bool {
	return !s.CRC && !s.CRCData && s.litter <= maxLitter && s.hasSuccessor(0, h) && !s.hasSuccessor(1, s.head(1))
}

// hasSuccessor reports whether the header with the next count comes behind h, which
// stands at the given offset, and not inside it.
func (s *search) hasSuccessor(at int, h head) bool {
	if s.need > 0 && !s.end || !h.whole() || h.id == 0 || !s.allowed(h) {
		return false
	}
	var next [4]byte
	binary.BigEndian.PutUint32(next[:], uint32(h.id)<<16|uint32(h.sequence+1|^uint16(MaxCount)))
	limit := at + int(h.size) + maxJunk
	i := bytes.Index(s.b[at+s.Prefix:min(len(s.b), limit)], next[:])
	if i < 0 && len(s.b) < limit {
		s.has(min(2*len(s.b), limit)) // doubling keeps the searches linear
	}
	return i >= int(h.size)
}

// overrun returns where a sure packet starts within the first n bytes, which
// shows them to be a packet that was cut; or 0.
func (s *search) overrun(n int) int {
	for at := max(s.inner, 1); at < n && (s.need == 0 || s.end && at < len(s.b)); at++ {
		s.inner = at
		if s.sure(at) {
			return at
		}
	}
	return 0
}
