package ccsds

import (
	"strconv"

	"github.com/tmtc/tmtc/internal/enum"
)

// Sizes of a space packet, in bytes.
const (
	HeaderLen = 6                 // the primary header
	MinLen    = HeaderLen + 1     // the data field is never empty
	MaxLen    = HeaderLen + 1<<16 // the most that the length field can say
)

// The primary header (CCSDS 133.0-B-2, 4.1.3) is three big-endian words:
//
//	15    13  12    11   10                 0
//	| version | type | sec | APID            |  identification
//	| flags (2) | count (14)                 |  sequence control
//	| data field length - 1                  |
const (
	offID       = 0
	offSequence = 2
	offLength   = 4

	versionShift = 13
	typeShift    = 12
	secondaryBit = 1 << 11
	segmentShift = 14
	maxVersion   = 7
)

// Header is a packet's primary header, less the length, which follows from
// the data. The zero value is that of a whole telemetry packet.
type Header struct {
	Version   uint8 // 0 by the standard, though others fly
	Type      Type
	Secondary bool // the data starts with a secondary header
	APID      APID
	Segment   Segment
	Count     Count
}

// An APID is an 11-bit application process identifier.
type APID uint16

// IdleAPID marks idle packets. It is also the largest APID.
const IdleAPID APID = 1<<11 - 1

// String returns the APID in decimal.
func (a APID) String() string { return strconv.Itoa(int(a)) }

// A Count is a 14-bit sequence count. In a telecommand it may be any name.
type Count uint16

// MaxCount is the count after which the sequence wraps to 0.
const MaxCount Count = 1<<14 - 1

// Next returns the count that follows c.
func (c Count) Next() Count { return (c + 1) & MaxCount }

// Type tells telemetry from telecommands.
type Type uint8

// The packet types.
const (
	Telemetry Type = iota
	Telecommand
)

var typeNames = [...]string{"telemetry", "telecommand"}

// String returns "telemetry" or "telecommand".
func (t Type) String() string { return enum.Name(typeNames[:], "type", t) }

// Segment is a packet's place in a group, as its sequence flags give it.
//
// Its value is the complement of the two flag bits, so that a Header that
// leaves it out makes a whole packet and not a stray continuation.
type Segment uint8

// The places in a group.
const (
	Whole        Segment = iota // flags 11
	Last                        // flags 10
	First                       // flags 01
	Continuation                // flags 00
)

var segmentNames = [...]string{"whole", "last", "first", "continuation"}

// String returns the place's name, such as "first".
func (s Segment) String() string { return enum.Name(segmentNames[:], "segment", s) }
