package frame

import "github.com/tmtc/tmtc/internal/enum"

// A Version is the first two bits of a telemetry frame.
type Version uint8

// The versions that this package reads.
const (
	TM  Version = 0
	AOS Version = 1
)

var versionNames = [...]string{TM: "TM", AOS: "AOS"}

// String returns "TM" or "AOS".
func (v Version) String() string { return enum.Name(versionNames[:], "version", v) }

// An SCID identifies a spacecraft. It has 10 bits in TM and TC frames and 8 in AOS.
type SCID uint16

// A VCID identifies a virtual channel. It has 3 bits in TM frames and 6 in AOS and TC.
type VCID uint8

// IdleVCID is the AOS channel that carries only fill.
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

// A Header holds the fields of a TM or AOS frame's header. The fields of the
// other version are zero.
type Header struct {
	Version Version
	SCID    SCID
	VCID    VCID
	Count   uint32 // of frames on this virtual channel: 8 bits in TM, 24 in AOS

	// Pointer comes from the M_PDU header in AOS, and is 0 if there is none.
	Pointer Pointer

	MasterCount uint8 // TM: of frames on all the spacecraft's channels
	Sync        bool  // TM: the data is not packets, and Pointer has no meaning

	Replay    bool  // AOS: the frame was recorded and is played back
	CycleUsed bool  // AOS: Cycle extends Count
	Cycle     uint8 // AOS: how often Count has wrapped, in 4 bits

	// Reserved marks the fixed bits that differ from the standard, so that such a
	// frame can be written back as it came. It is normally 0. In TM it covers the
	// packet order flag and segment length identifier (3 bits); in AOS the two
	// spare bits of the signalling field and then the five of the M_PDU header.
	Reserved uint8
}

// Extras are the optional fields of a frame. Those that are absent are empty.
type Extras struct {
	Secondary []byte // TM: the secondary header, after its version and length byte
	Insert    []byte // AOS: the insert zone
	OCF       []byte // the operational control field, often a [CLCW]
}

// headerCheck returns the AOS frame header error control field for the header h:
// the parity of a Reed-Solomon (10,6) code on the nibbles of bytes 0, 1 and 5.
// Its generator is x^4 + α^3·x^3 + α·x^2 + α^3·x + 1, with α^4 = α + 1.
func headerCheck(h []byte) (r uint16) {
	timesAlpha := func(v uint16) uint16 { return v<<1 ^ v>>3*0x13 }
	for _, v := range [...]byte{h[0] >> 4, h[0] & 15, h[1] >> 4, h[1] & 15, h[5] >> 4, h[5] & 15} {
		f := r>>12 ^ uint16(v)
		f1 := timesAlpha(f)
		f3 := timesAlpha(timesAlpha(f1))
		r = r<<4 ^ (f3<<12 | f1<<8 | f3<<4 | f)
	}
	return r
}
