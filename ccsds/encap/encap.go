// Package encap reads and writes the encapsulation packets of CCSDS 133.1-B,
// which carry other protocols, such as IP or CFDP, beside space packets.
//
//	version 3 (7) | protocol 3 | size code 2 | [user 4 | extension 4] | [reserved 16] | [length 8, 16 or 32] | data
//
// The header has 1, 2, 4 or 8 bytes, and the length counts the whole packet.
// There is no checksum, count or address.
package encap

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

const (
	version      = 7
	maxHeaderLen = 8
)

var (
	errShort     = errs.New(tmtc.ErrShort, "encap: input ends inside a packet")
	errVersion   = errs.New(tmtc.ErrValue, "encap: packet version is not 7")
	errLength    = errs.New(tmtc.ErrLength, "encap: packet length is less than its header")
	errNoLength  = errs.New(tmtc.ErrValue, "encap: a packet of one byte is not idle")
	errHuge      = errs.New(tmtc.ErrLimit, "encap: packet is 2 GiB or longer")
	errField     = errs.New(tmtc.ErrValue, "encap: protocol, user field or extension does not fit")
	errHeaderLen = errs.New(tmtc.ErrLength, "encap: header length is not 1, 2, 4 or 8, or is too short for the fields and the data")
)

// A Protocol says what a packet carries.
type Protocol uint8

// The protocols. The value 5 is unassigned.
const (
	Idle     Protocol = 0 // fill
	LTP      Protocol = 1 // the Licklider Transmission Protocol
	IP       Protocol = 2 // the Internet Protocol extension
	CFDP     Protocol = 3 // the CCSDS File Delivery Protocol
	Bundle   Protocol = 4 // the Bundle Protocol
	Extended Protocol = 6 // see [Header.Extension]
	Mission  Protocol = 7 // defined by the mission
)

var protocolNames = [...]string{Idle: "idle", LTP: "ltp", IP: "ip", CFDP: "cfdp", Bundle: "bundle", Extended: "extended", Mission: "mission"}

// String returns the protocol's name in lower case.
func (p Protocol) String() string { return enum.Name(protocolNames[:], "protocol", p) }

// A Header holds the fields of a packet's header, less the packet's length.
type Header struct {
	Protocol  Protocol
	User      uint8 // 4 bits that the mission defines
	Extension uint8 // 4 bits that name the protocol, if that is Extended

	// Len is the header's own size: 1, 2, 4 or 8. Given 0, Append takes the least that will do.
	Len int
}

// A Packet is a view of one encapsulation packet, valid as long as the bytes it
// was parsed from are unchanged. The zero Packet has no bytes.
type Packet struct{ b []byte }

// Starts reports whether a packet with this first byte has the version of an
// encapsulation packet.
func Starts(first byte) bool { return first>>5 == version }

func headerLen(first byte) int       { return 1 << (first & 3) }
func protocolOf(first byte) Protocol { return Protocol(first >> 2 & 7) }

// Parse returns the packet at the front of b and its size n. If b is too short,
// the error matches [tmtc.ErrShort] and n is the least size needed, which a
// reader should hold to a limit of its own. After other errors n is 0.
func Parse(b []byte) (p Packet, n int, err error) {
	switch {
	case len(b) == 0:
		return p, 1, errShort
	case !Starts(b[0]):
		return p, 0, errVersion
	}
	head := headerLen(b[0])
	if len(b) < head {
		return p, head, errShort
	}
	size := uint32(1)
	switch head {
	case 1:
		if protocolOf(b[0]) != Idle {
			return p, 0, errNoLength
		}
	case 2:
		size = uint32(b[1])
	case 4:
		size = uint32(binary.BigEndian.Uint16(b[2:]))
	default:
		size = binary.BigEndian.Uint32(b[4:])
	}
	switch n = int(size); {
	case size > math.MaxInt32:
		return p, 0, errHuge
	case n < head:
		return p, 0, errLength
	case len(b) < n:
		return p, n, errShort
	}
	return Packet{b[:n:n]}, n, nil
}

// Append appends one packet, working out its length. The data must not overlap
// dst's spare capacity.
func Append(dst []byte, h Header, data []byte) ([]byte, error) {
	switch {
	case h.Protocol > Mission || h.User > 15 || h.Extension > 15:
		return dst, errField
	case len(data) > math.MaxInt32-maxHeaderLen:
		return dst, errHuge
	}
	least := h.leastLen(len(data))
	if h.Len == 0 {
		h.Len = least
	}
	if h.Len < least || h.Len > maxHeaderLen || bits.OnesCount(uint(h.Len)) != 1 {
		return dst, errHeaderLen
	}
	n, fields := h.Len+len(data), h.User<<4|h.Extension
	dst = append(dst, version<<5|byte(h.Protocol)<<2|byte(bits.TrailingZeros(uint(h.Len))))
	switch h.Len {
	case 2:
		dst = append(dst, byte(n))
	case 4:
		dst = binary.BigEndian.AppendUint16(append(dst, fields), uint16(n))
	case 8:
		dst = binary.BigEndian.AppendUint32(append(dst, fields, 0, 0), uint32(n))
	}
	return append(dst, data...), nil
}

// leastLen returns the size of the shortest header for h and n bytes of data.
func (h Header) leastLen(n int) int {
	switch {
	case 4+n > math.MaxUint16:
		return 8
	case 2+n > math.MaxUint8, h.User != 0, h.Extension != 0, h.Protocol == Extended:
		return 4
	case n > 0, h.Protocol != Idle:
		return 2
	}
	return 1
}

// Bytes returns the whole packet.
func (p Packet) Bytes() []byte { return p.b }

// Data returns what follows the header.
func (p Packet) Data() []byte { return p.b[p.Header().Len:] }

// Idle reports whether the packet is fill, which receivers drop.
func (p Packet) Idle() bool { return len(p.b) > 0 && protocolOf(p.b[0]) == Idle }

// Header returns the fields of the header. It ignores the reserved bytes.
func (p Packet) Header() Header {
	if len(p.b) == 0 {
		return Header{}
	}
	h := Header{Protocol: protocolOf(p.b[0]), Len: headerLen(p.b[0])}
	if h.Len >= 4 {
		h.User, h.Extension = p.b[1]>>4, p.b[1]&15
	}
	return h
}
