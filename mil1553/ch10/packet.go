package ch10

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errMaxLen       = errs.New(tmtc.ErrConfig, "ch10: the packet length limit must be 24 bytes to 128 MiB")
	errSync         = errs.New(tmtc.ErrSync, "ch10: no sync word")
	errShortHeader  = errs.New(tmtc.ErrShort, "ch10: packet header is cut short")
	errShortPacket  = errs.New(tmtc.ErrShort, "ch10: packet is cut short of its length")
	errHeaderSum    = errs.New(tmtc.ErrChecksum, "ch10: header checksum does not match")
	errSecondarySum = errs.New(tmtc.ErrChecksum, "ch10: secondary header checksum does not match")
	errDataSum      = errs.New(tmtc.ErrChecksum, "ch10: data checksum does not match")
	errTooLong      = errs.New(tmtc.ErrLimit, "ch10: packet is longer than the limit")
	errAlignment    = errs.New(tmtc.ErrLength, "ch10: packet length is not a multiple of 4")
	errDataLen      = errs.New(tmtc.ErrLength, "ch10: packet length has no room for the headers, data and checksum")
)

// Config holds the limit for reading and writing.
type Config struct {
	// MaxLen is the longest packet, up to 128 MiB; 0 means [MaxLen], and
	// 128 MiB for a setup record. A longer one is refused on its header alone.
	MaxLen int
}

// Check reports whether the limit is in range.
func (c Config) Check() error {
	if c.MaxLen != 0 && (c.MaxLen < HeaderLen || c.MaxLen > maxMaxLen) {
		return errMaxLen
	}
	return nil
}

func (c Config) limit() int {
	if c.MaxLen == 0 {
		return MaxLen
	}
	return c.MaxLen
}

func (c Config) setupLimit() int {
	if c.MaxLen == 0 {
		return maxMaxLen
	}
	return c.MaxLen
}

// A Packet is a view of one packet, valid as long as the bytes it was parsed
// from are unchanged. The zero Packet has no bytes and a zero Header.
type Packet struct{ b []byte }

// Parse is Config{}.Parse.
func Parse(b []byte) (p Packet, n int, err error) { return Config{}.Parse(b) }

// Parse returns the packet at the front of b and its size n. If b is too
// short, the error matches [tmtc.ErrShort] and n is the least size needed.
// If the header is good but a later checksum fails, or 1553 messages do not
// fill the data, the packet and n come with the error.
func (c Config) Parse(b []byte) (p Packet, n int, err error) {
	if err := c.Check(); err != nil {
		return Packet{}, 0, err
	}
	n, f := checkHeader(b, c.limit(), c.setupLimit())
	switch {
	case f.err != nil:
		return Packet{}, n, f.err
	case len(b) < n:
		return Packet{}, n, errShortPacket
	}
	p = Packet{b[:n:n]}
	return p, n, p.check().err
}

// A flaw is an error with its numbers.
type flaw struct {
	err       error
	got, want int64
}

// checkHeader returns the length of the packet whose header starts b.
func checkHeader(b []byte, limit, setupLimit int) (n int, f flaw) {
	switch {
	case len(b) > 0 && b[0] != syncWord&0xff, len(b) > 1 && b[1] != syncWord>>8:
		return 0, flaw{err: errSync}
	case len(b) < HeaderLen:
		return HeaderLen, flaw{err: errShortHeader}
	}
	if got, want := le.Uint16(b[offHeaderSum:]), headerSum(b); got != want {
		return 0, flaw{errHeaderSum, int64(got), int64(want)}
	}
	if DataType(b[offType]) == TypeSetup {
		limit = setupLimit
	}
	size := int64(le.Uint32(b[offPacketLen:]))
	least := int64(le.Uint32(b[offDataLen:])) + int64(Flags(b[offFlags]).headersLen()+Checksum(b[offFlags]&checksumBits).size())
	switch {
	case size > int64(limit):
		return 0, flaw{errTooLong, size, int64(limit)}
	case size%4 != 0:
		return 0, flaw{errAlignment, size, (size + 3) &^ 3}
	case size < least:
		return 0, flaw{errDataLen, size, least}
	}
	return int(size), flaw{}
}

// check checks all that follows the header.
func (p Packet) check() flaw {
	b := p.b
	start, kind := Flags(b[offFlags]).headersLen(), Checksum(b[offFlags]&checksumBits)
	if start > HeaderLen {
		if f := p.checkSecondary(); f.err != nil {
			return f
		}
	}
	// The walk mostly waits for loads, so it goes first and the sum overlaps it.
	var f flaw
	if p.Type() == Type1553 {
		f = check1553(p.Data())
	}
	got := kind.stored(b)
	if want := kind.sum(b[start : len(b)-kind.size()]); got != want {
		return flaw{errDataSum, int64(got), int64(want)}
	}
	return f
}

// checkSecondary checks the secondary header, if there is one. Its sum is of
// bytes; some writers, and earlier versions of this package, sum words.
func (p Packet) checkSecondary() flaw {
	if Flags(p.b[offFlags])&Secondary == 0 {
		return flaw{}
	}
	s := p.b[HeaderLen : HeaderLen+secondaryLen-2]
	if got, want := le.Uint16(p.b[HeaderLen+len(s):]), crc.Sum16(s); got != want && got != sum16(s) {
		return flaw{errSecondarySum, int64(got), int64(want)}
	}
	return flaw{}
}

// Bytes returns the whole packet, or only the headers of a setup record that was
// too long for its [Scanner] to hold.
func (p Packet) Bytes() []byte { return p.b }

// Data returns the packet's data, without filler or checksum.
func (p Packet) Data() []byte {
	if p.b == nil {
		return nil
	}
	start := Flags(p.b[offFlags]).headersLen()
	end := min(start+int(le.Uint32(p.b[offDataLen:])), len(p.b))
	return p.b[start:end:end]
}

// Type returns the data type.
func (p Packet) Type() DataType {
	if p.b == nil {
		return 0
	}
	return DataType(p.b[offType])
}

// Header returns the header.
func (p Packet) Header() Header {
	b := p.b
	if b == nil {
		return Header{}
	}
	h := Header{
		Channel:  le.Uint16(b[offChannel:]),
		Version:  b[offVersion],
		Sequence: b[offSequence],
		Flags:    Flags(b[offFlags] &^ checksumBits),
		Checksum: Checksum(b[offFlags] & checksumBits),
		Type:     DataType(b[offType]),
		Time:     Time(le.Uint64(b[offTime:]) & maxTime),
	}
	if h.Flags&Secondary != 0 {
		h.SecondaryTime = le.Uint64(b[HeaderLen:])
	}
	return h
}
