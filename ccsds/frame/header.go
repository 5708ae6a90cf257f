package frame

import "github.com/tmtc/tmtc/internal/enum"

// A Version is the first two bits of a TM, AOS or USLP frame.
type Version uint8

// The versions that this package reads.
const (
	TM   Version = 0
	AOS  Version = 1
	USLP Version = 3 // whose version has two more bits, both 0
)

var versionNames = [...]string{TM: "TM", AOS: "AOS", USLP: "USLP"}

// String returns "TM", "AOS" or "USLP".
func (v Version) String() string { return enum.Name(versionNames[:], "version", v) }

// An SCID identifies a spacecraft. It has 10 bits, but 8 in AOS before issue 5 and 16 in USLP.
type SCID uint16

// A VCID identifies a virtual channel. It has 3 bits in TM frames and 6 in the others.
type VCID uint8

// IdleVCID is the AOS or USLP channel that carries only fill.
const IdleVCID VCID = 63

const (
	maxSCID = 1<<10 - 1
	maxVCID = 1<<6 - 1
)

// A Pointer is a first header pointer: the place in a frame's data where the
// first packet starts.
type Pointer uint16

// The two pointers that are not places.
const (
	OnlyIdle Pointer = 0x7FE // the data is fill
	NoStart  Pointer = 0x7FF // the data continues a packet, and no other starts
)

// The same two in AOS frames of issue 5, where 0x7FE and 0x7FF are places.
const (
	Issue5OnlyIdle Pointer = 0xFFFE
	Issue5NoStart  Pointer = 0xFFFF
)

// On a channel that carries a bit stream, the pointer is the place of the last
// valid bit, or one of these.
const (
	NoBits  Pointer = 0x3FFE // the data is fill
	AllBits Pointer = 0x3FFF // all the data is valid
)

// A Header holds the fields of a TM, AOS or USLP frame's header. The fields of the
// other versions are zero.
type Header struct {
	Version Version
	SCID    SCID
	VCID    VCID
	Count   uint32 // of frames on this virtual channel: 8 bits in TM, 24 in AOS; for USLP see [Header.LongCount]

	// Pointer comes from the M_PDU or B_PDU header in AOS, and from the data field
	// header in USLP. It is 0 if there is none.
	Pointer Pointer

	MasterCount uint8 // TM: of frames on all the spacecraft's channels
	Sync        bool  // TM: the data is not packets, and Pointer has no meaning

	Replay    bool  // AOS: the frame was recorded and is played back
	CycleUsed bool  // AOS: Cycle extends Count
	Cycle     uint8 // AOS: how often Count has wrapped, in 4 bits

	// Reserved marks the fixed bits that differ from the standard, so that such a
	// frame can be written back as it came. It is normally 0. In TM it covers the
	// packet order flag and segment length identifier (3 bits); in AOS the two
	// spare bits of the signalling field and then the top five bits of the M_PDU or
	// B_PDU header, as far as they are spare; in USLP the two spare bits.
	Reserved uint8

	USLP USLPFields
}

// Extras are the optional fields of a frame. Those that are absent are empty.
type Extras struct {
	Secondary []byte // TM: the secondary header, after its version and length byte if it has one
	Insert    []byte // AOS and USLP: the insert zone
	OCF       []byte // the operational control field, often a [CLCW]

	SecurityHeader, SecurityTrailer []byte
}
