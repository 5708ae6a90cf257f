// Package ccsds reads and writes the space packets of CCSDS 133.0-B-2.
//
// [Parse] and [Append] handle one packet, and a [Config] adds a mission's
// choices, such as a trailing CRC. A [Scanner] cuts a stream into packets, a
// [Tracker] finds gaps in their counts, [Stats] counts packets and gaps by
// APID, a [Reassembler] joins segments, and a [Field] reads or writes a value
// at any bit offset.
package ccsds

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errShortHeader = errs.New(tmtc.ErrShort, "ccsds: packet header is cut short")
	errShortData   = errs.New(tmtc.ErrShort, "ccsds: packet is cut short of its length")
)

// A Packet is a view of one space packet, valid as long as the bytes it was
// parsed from are unchanged. The zero Packet has no bytes and a zero Header.
type Packet struct {
	// The capacity ends where the packet does; the length leaves out a CRC.
	b []byte
}

// Parse returns the packet at the front of b and its size n. If b is too
// short, the error matches [tmtc.ErrShort] and n is the least size needed.
// Nothing else is refused; see [Config.Parse].
func Parse(b []byte) (p Packet, n int, err error) {
	if len(b) < HeaderLen {
		return p, MinLen, errShortHeader
	}
	n = int(b[offLength])<<8 | int(b[offLength+1])
	n += MinLen
	if len(b) < n {
		return p, n, errShortData
	}
	return Packet{b[:n:n]}, n, nil
}

// Bytes returns the whole packet, from its header to its CRC if it has one.
func (p Packet) Bytes() []byte { return p.b[:cap(p.b)] }

// Data returns the data field, secondary header included. It leaves out the
// CRC if the packet was parsed with [Config.CRC].
func (p Packet) Data() []byte {
	if len(p.b) < HeaderLen {
		return nil
	}
	return p.b[HeaderLen:len(p.b):len(p.b)]
}

// Header returns the primary header.
func (p Packet) Header() Header {
	return Header{p.Version(), p.Type(), p.Secondary(), p.APID(), p.Segment(), p.Count()}
}

// Version returns the packet version number.
func (p Packet) Version() uint8 { return uint8(p.id() >> versionShift) }

// Type returns the packet type.
func (p Packet) Type() Type { return Type(p.id() >> typeShift & 1) }

// Secondary reports whether the data starts with a secondary header.
func (p Packet) Secondary() bool { return p.id()&secondaryBit != 0 }

// APID returns the application process identifier.
func (p Packet) APID() APID { return APID(p.id()) & IdleAPID }

// Idle reports whether p is an idle packet, which receivers drop.
func (p Packet) Idle() bool { return p.APID() == IdleAPID }

// Segment returns the packet's place in its group.
func (p Packet) Segment() Segment { return Segment(^p.sequence() >> segmentShift) }

// Count returns the sequence count.
func (p Packet) Count() Count { return Count(p.sequence()) & MaxCount }

func (p Packet) id() uint16 {
	if len(p.b) < HeaderLen {
		return 0
	}
	return binary.BigEndian.Uint16(p.b[offID:])
}

func (p Packet) sequence() uint16 {
	if len(p.b) < HeaderLen {
		return ^uint16(MaxCount)
	}
	return binary.BigEndian.Uint16(p.b[offSequence:])
}
