package frame

import (
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/encap"
)

// Stats are an [Extractor]'s counts.
type Stats struct {
	Good int64 // frames that passed their checks
	Bad  int64 // frames that did not
	Idle int64 // good frames that held only fill

	// Gaps counts the jumps in a channel's frame count, and Missing the frames
	// that they pass over, bad ones included. A repeat, or in AOS any step
	// backwards, is a gap with none missing. Missing falls again when a later count
	// shows that one was damaged. Without a FECF, a jump over 256 frames or more
	// is believed only if the counts run both before and after it.
	Gaps, Missing int64

	Packets     int64 // whole space packets, idle ones apart
	IdlePackets int64 // whole idle packets
	Partial     int64 // packets, idle ones apart, that were begun and dropped
	BadPointers int64 // first header pointers that disagreed with the lengths or the frame's size

	EncapPackets     int64 // whole encapsulation packets, idle ones apart
	OddVersions      int64 // those of Packets whose version is not 0
	ZeroFill         int64 // bytes of zeros that stood in the place of packets
	Repeats          int64 // good frames passed over for [Config.DropRepeats]
	BadCounts        int64 // times that a channel's count left its run and came back
	CorrectedHeaders int64 // good frames whose header was repaired
	PrivateUnits     int64 // what [Extractor.PrivateUnit] has had to give
}

// A Receipt says what an [Extractor] made of one good frame.
type Receipt struct {
	Skipped int64 // frames that its count passes over, if that count is right
	SCID    SCID
	VCID    VCID
	Version Version
	MAP     uint8 // in USLP and TC

	Corrected bool // its header was repaired
	Repeat    bool // it was passed over for [Config.DropRepeats]
	Unwanted  bool // it was passed over for [Config.Only] or [Config.OnlySCID]
	Searched  bool // it was searched for packets
	Uncounted bool // it goes on with a packet or unit, and has no count to show that none is missing
	Faulty    bool // [Extractor.Packets] has an error to yield
}

// A Unit is a space packet or an encapsulation packet. The other field is zero.
type Unit struct {
	Space ccsds.Packet
	Encap encap.Packet
}

// IsEncap reports whether u is an encapsulation packet.
func (u Unit) IsEncap() bool { return u.Encap.Bytes() != nil }

// Bytes returns the whole packet, of either kind.
func (u Unit) Bytes() []byte {
	if u.IsEncap() {
		return u.Encap.Bytes()
	}
	return u.Space.Bytes()
}
