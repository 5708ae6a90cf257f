package ccsds

import (
	"encoding/binary"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

const (
	crcLen    = 2
	maxPrefix = 1 << 12
)

var (
	errPrefix       = errs.New(tmtc.ErrConfig, "ccsds: prefix must be 0 to 4096 bytes")
	errTrailer      = errs.New(tmtc.ErrConfig, "ccsds: trailer must be 0 to 4096 bytes")
	errShortTrailer = errs.New(tmtc.ErrShort, "ccsds: the trailer after the packet is cut short")
	errMaxLen       = errs.New(tmtc.ErrConfig, "ccsds: length limit must be 0 (none) or 7 to 65542 bytes")
	errVersion      = errs.New(tmtc.ErrValue, "ccsds: packet version is not 0")
	errTooLong      = errs.New(tmtc.ErrLimit, "ccsds: packet length is past the limit")
	errAPID         = errs.New(tmtc.ErrUnknown, "ccsds: APID is not one of those listed")
	errNoRoom       = errs.New(tmtc.ErrLength, "ccsds: packet is too short to hold a CRC")
	errCRC          = errs.New(tmtc.ErrChecksum, "ccsds: packet CRC does not match")
)

// Config holds a mission's choices. The zero value takes every packet as it
// comes, with no CRC.
type Config struct {
	// CRC says that packets end in a CRC-16/CCITT-FALSE of all that is before
	// it. Idle packets are never checked and never given one.
	CRC bool
	// CRCData says that packets end in that CRC, but of the data field alone,
	// as on GK-2A and GOES. It needs no CRC beside it.
	CRCData bool
	// ExemptBare says that packets with no secondary header have no CRC either,
	// as with the time packets of PUS missions.
	ExemptBare bool

	Strict bool   // refuse any packet version but 0
	MaxLen int    // refuse packets longer than this; 0 means no limit
	APIDs  []APID // refuse other APIDs, idle packets aside; empty means any

	// Prefix is how many bytes, up to 4096, stand before each packet of a
	// stream. Only a [Scanner] and [Config.Split] use it.
	Prefix int
	// Trailer is how many bytes, up to 4096, stand after each packet of a
	// stream. It is used where Prefix is.
	Trailer int
	// Resync lets a [Scanner] search for the next packet after damage.
	Resync bool
}

// Check reports a setting that is out of range.
func (c Config) Check() error {
	switch {
	case c.Prefix < 0 || c.Prefix > maxPrefix:
		return errPrefix
	case c.Trailer < 0 || c.Trailer > maxPrefix:
		return errTrailer
	case c.MaxLen != 0 && (c.MaxLen < MinLen || c.MaxLen > MaxLen):
		return errMaxLen
	}
	for _, a := range c.APIDs {
		if a > IdleAPID {
			return errAPIDRange
		}
	}
	return nil
}

// Parse is like the function [Parse], and also applies c. A complete packet
// that c refuses is still returned, with its size, beside the error.
func (c Config) Parse(b []byte) (p Packet, n int, err error) {
	if p, n, err = Parse(b); err != nil {
		return p, n, err
	}
	_, _, err = c.check(p)
	return c.trim(p), n, err
}

// Append is like the function [Append], and also adds the CRC if c has one. It
// refuses a packet that c.Parse would refuse.
func (c Config) Append(dst []byte, h Header, data []byte) ([]byte, error) {
	size := len(data) + c.crcSize(h.APID, h.Secondary)
	if err := h.check(size); err != nil {
		return dst, err
	}
	if _, _, err := c.admit(h.Version, h.APID, HeaderLen+size); err != nil {
		return dst, err
	}
	out := append(h.append(dst, size), data...)
	if size > len(data) {
		out = binary.BigEndian.AppendUint16(out, c.sum(out[len(dst):]))
	}
	return out, nil
}

// Split is a [bufio.SplitFunc] whose tokens are packets, without their prefix
// and trailer. Unlike a [Scanner], it stops at the first fault, [ErrFill]
// included, and between packets it knows no fill that is shorter than a header.
// Give the bufio.Scanner room for [MaxLen] bytes and those two, which is more
// than its default.
func (c Config) Split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	if err := c.Check(); err != nil || len(data) == 0 {
		return 0, nil, err
	}
	b := data[min(c.Prefix, len(data)):]
	if isFill(b, atEOF) {
		return 0, nil, ErrFill
	}
	p, n, err := c.Parse(b)
	switch n += c.Prefix + c.Trailer; {
	case n > len(data) && !atEOF:
		return 0, nil, nil
	case n > len(data) && err == nil:
		return 0, nil, errShortTrailer
	case err == nil:
		return n, p.Bytes(), nil
	}
	return 0, nil, err
}

// crcSize returns the size of the CRC that such a packet ends in.
func (c *Config) crcSize(apid APID, secondary bool) int {
	if (c.CRC || c.CRCData) && apid != IdleAPID && (secondary || !c.ExemptBare) {
		return crcLen
	}
	return 0
}

// sum returns the CRC of a packet that lacks only that.
func (c *Config) sum(b []byte) uint16 {
	if c.CRCData {
		b = b[HeaderLen:]
	}
	return crc.CCITT(b)
}

// trim hides the CRC, if p has one, from p.Data.
func (c *Config) trim(p Packet) Packet {
	if n := len(p.b) - c.crcSize(p.APID(), p.Secondary()); n >= HeaderLen {
		p.b = p.b[:n]
	}
	return p
}

// admit judges what a header alone can show.
func (c *Config) admit(version uint8, apid APID, size int) (got, want int64, err error) {
	switch {
	case c.Strict && version != 0:
		return int64(version), 0, errVersion
	case c.MaxLen != 0 && size > c.MaxLen:
		return int64(size), int64(c.MaxLen), errTooLong
	case len(c.APIDs) > 0 && apid != IdleAPID && !slices.Contains(c.APIDs, apid):
		return 0, 0, errAPID
	}
	return 0, 0, nil
}

// check judges a whole, untrimmed packet.
func (c *Config) check(p Packet) (got, want int64, err error) {
	got, want, err = c.admit(p.Version(), p.APID(), len(p.b))
	if err != nil || c.crcSize(p.APID(), p.Secondary()) == 0 {
		return got, want, err
	}
	n := len(p.b) - crcLen
	if n < HeaderLen {
		return int64(len(p.b)), HeaderLen + crcLen, errNoRoom
	}
	if got, want := binary.BigEndian.Uint16(p.b[n:]), c.sum(p.b[:n]); got != want {
		return int64(got), int64(want), errCRC
	}
	return 0, 0, nil
}
