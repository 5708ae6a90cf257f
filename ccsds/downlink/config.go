package downlink

import (
	"cmp"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/conv"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/errs"
)

var errTwoCRCs = errs.New(tmtc.ErrConfig, "downlink: a packet's CRC covers either all of it or its data, not both")

// Channels is a set of virtual channels, with bit v set for channel v.
type Channels uint64

// ChannelsOf returns the set of the given channels. It leaves out any above 63.
func ChannelsOf(list ...frame.VCID) (set Channels) {
	for _, v := range list {
		set |= 1 << v
	}
	return set
}

// Has reports whether v is in the set.
func (set Channels) Has(v frame.VCID) bool { return set>>v&1 != 0 }

// A Config describes a telemetry link, from the outside in. With only FrameLen
// set, it describes bare TM, AOS or USLP frames, back to back. Configs are comparable.
type Config struct {
	// FrameLen is the size of a frame, with its FECF and without marker and
	// parity. Only USLP frames can do without it, since they give their own.
	FrameLen int

	// What the receiver gives, if it is not bytes.
	Symbols bool        // the input is symbols: signed bytes of the CCSDS convolutional code
	Conv    conv.Config // or is symbols as this describes them

	// What the receiver has done.
	Prefix, Trailer int  // bytes of its own before and after each frame or CADU
	Resync          bool // frames without markers may start anywhere; search for them by their FECF

	// The channel coding.
	Marker         bool        // each frame follows the sync marker 1A CF FC 1D
	OtherMarker    string      // or follows these 2 to 32 bytes
	Randomized     bool        // frame and parity are randomised
	LongRandomizer bool        // or are so by the sequence of 131,071 bits
	Depth          int         // of Reed-Solomon interleaving: 1 to 5 or 8, or 0 for no parity
	Code           coding.Code // which Reed-Solomon code
	Unchecked      bool        // the parity is there, and is passed over

	// The layout of any frame.
	FECF                                  bool     // frames end in a CRC
	SecurityHeaderLen, SecurityTrailerLen int      // link security fields, which are passed over
	NoPackets                             Channels // these carry private data

	// The layout of a TM frame.
	SecondaryLen int // the whole size of a secondary header whose first byte is not its length

	// The layout of an AOS frame.
	Issue5      bool     // CCSDS 732.0-B-5: SCIDs of 10 bits, pointers of 16, and long frames
	HeaderCheck bool     // the header ends in an error control field, which is used to correct it
	InsertLen   int      // the size of the insert zone
	OCF         bool     // all frames have an operational control field
	OCFChannels Channels // or the frames of these have one
	BitStreams  Channels // these carry bits behind a B_PDU header

	// The layout of a USLP frame, which may have an insert zone too.
	Variable     bool // frames differ in length, and FrameLen, if set, is the longest
	CRC32        bool // frames end in a CRC of 32 bits, whatever FECF says
	TruncatedLen int  // the size of a truncated frame

	// Which frames to take.
	SCID         frame.SCID // with OnlySCID, those of this spacecraft
	OnlySCID     bool
	Only         Channels // those of these channels; 0 means all
	IgnoreCounts bool     // the sender's frame counts do not run
	DropRepeats  bool     // not one with the count and data of its channel's last
	Raw          bool     // any that passes its checks, whatever its header says; there are then no packets

	// The packets.
	PacketCRC   bool // space packets end in a CRC of all before it
	DataCRC     bool // or in a CRC of their data field alone
	MaxEncapLen int  // the longest encapsulation packet or private unit to join; 0 means [frame.DefaultMaxEncapLen]
}

// Check reports whether there can be such a link. A setting that is possible
// but has no effect is left to [Receiver.Warnings].
func (c Config) Check() error {
	if c.PacketCRC && c.DataCRC {
		return errTwoCRCs
	}
	if c.VariesInLength() {
		return cmp.Or(c.Conv.Check(), c.Frame().Check(), c.Coding().CheckVariable())
	}
	return cmp.Or(c.Conv.Check(), c.Frame().Check(), c.Coding().Check())
}

// Coding returns the part of c that package coding takes, such as to write CADUs.
func (c Config) Coding() coding.Config {
	crc16 := c.FECF && !c.CRC32
	return coding.Config{
		FrameLen: c.longest(), Prefix: c.Prefix, Trailer: c.Trailer, CRC: crc16, Resync: c.Resync && crc16,
		Marker: c.Marker, OtherMarker: c.OtherMarker, Randomized: c.Randomized, LongRandomizer: c.LongRandomizer,
		Depth: c.Depth, Code: c.Code, Unchecked: c.Unchecked,
	}
}

// Frame returns the part of c that package frame takes, such as to pack frames.
func (c Config) Frame() frame.Config {
	return frame.Config{
		Len: c.FrameLen, FECF: c.FECF, NoPackets: uint64(c.NoPackets), SecondaryLen: c.SecondaryLen,
		SecurityHeaderLen: c.SecurityHeaderLen, SecurityTrailerLen: c.SecurityTrailerLen,
		Issue5:   c.Issue5 || c.Raw && c.FrameLen > frame.MaxLen,
		USLP:     c.FrameLen > frame.MaxLen && !c.Issue5 && !c.Raw,
		Variable: c.VariesInLength(), CRC32: c.CRC32, TruncatedLen: c.TruncatedLen, SCID: c.SCID, OnlySCID: c.OnlySCID,
		HeaderCheck: c.HeaderCheck, CorrectHeader: c.HeaderCheck, InsertLen: c.InsertLen,
		OCF: c.OCF, OCFChannels: uint64(c.OCFChannels), BitStreams: uint64(c.BitStreams),
		Only: uint64(c.Only), IgnoreCounts: c.IgnoreCounts, DropRepeats: c.DropRepeats, MaxEncapLen: c.MaxEncapLen,
	}
}

// Packet returns the part of c that package ccsds takes, such as to write packets.
func (c Config) Packet() ccsds.Config { return ccsds.Config{CRC: c.PacketCRC, CRCData: c.DataCRC} }

// Marked reports whether frames follow a sync marker, of either kind.
func (c Config) Marked() bool { return c.Marker || c.OtherMarker != "" }
