package frame

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

// Sizes in a TM or AOS frame.
const (
	HeaderLen       = 6       // the primary header
	MaxLen          = 2048    // the whole frame
	MaxIssue5Len    = 1 << 16 // the whole frame, with [Config.Issue5]
	MaxSecondaryLen = 63      // a TM secondary header, after its first byte
	OCFLen          = 4       // the operational control field
	FECFLen         = 2       // the frame error control field, of a TC frame too

	headerCheckLen = 2
	pduHeaderLen   = 2 // of an M_PDU or a B_PDU
)

var (
	errConfigLen       = errs.New(tmtc.ErrConfig, "frame: frame length is not set, is over 2048 (65536 in USLP and AOS issue 5) or leaves no room for data")
	errConfigInsert    = errs.New(tmtc.ErrConfig, "frame: insert zone length is negative or leaves no room for data")
	errConfigSecondary = errs.New(tmtc.ErrConfig, "frame: secondary header length is negative or leaves no room for data")
	errConfigSecurity  = errs.New(tmtc.ErrConfig, "frame: security header or trailer length is negative, or they leave no room for data")
	errConfigEncap     = errs.New(tmtc.ErrConfig, "frame: limit on encapsulation packets is negative or over 1 GiB")
	errConfigHeader    = errs.New(tmtc.ErrConfig, "frame: headers cannot be corrected without their error control field")
	errConfigTruncated = errs.New(tmtc.ErrConfig, "frame: length of truncated frames is not 6 to 32, or does not suit the frame length")
	errShort           = errs.New(tmtc.ErrShort, "frame: input ends inside a frame")
	errFECF            = errs.New(tmtc.ErrChecksum, "frame: frame error control field does not match")
)

// DefaultMaxEncapLen is the longest encapsulation packet that an [Extractor]
// joins from several frames, unless [Config.MaxEncapLen] says otherwise.
const DefaultMaxEncapLen = 256 << 10

// A Config holds what a mission chooses for its TM, AOS or USLP frames and the frames
// do not say themselves. Len has no default, unless Variable is set. A field of type uint64 is a set of
// virtual channels, with bit v set for channel v.
type Config struct {
	Len  int  // of every frame, with its FECF and without marker or Reed-Solomon parity
	FECF bool // frames end in a CRC

	// The sizes of the link security fields around the data. They are neither
	// checked nor used to decrypt.
	SecurityHeaderLen, SecurityTrailerLen int

	// NoPackets are the channels that carry private data. In AOS they have no M_PDU header.
	NoPackets uint64

	// SecondaryLen, if not 0, is the whole size of a TM secondary header whose
	// first byte is not its length. A frame's flag still tells whether it has one.
	SecondaryLen int

	// These apply to AOS frames, and InsertLen to USLP too.
	OCF         bool   // all frames have an operational control field
	OCFChannels uint64 // the frames of these channels have one
	HeaderCheck bool   // the header ends in a frame header error control field
	InsertLen   int    // the size of the insert zone
	BitStreams  uint64 // these channels carry bits behind a B_PDU header; see [Frame.Bits]
	Issue5      bool   // CCSDS 732.0-B-5: SCIDs of 10 bits, pointers of 16, and long frames

	// USLP frames are told by their version. Any of the first three of these says that
	// there are no others, and lets Len be up to [MaxUSLPLen].
	USLP         bool
	Variable     bool // frames differ in length, and Len is the longest; 0 means [MaxUSLPLen]
	CRC32        bool // frames end in the CRC of 32 bits that issue 1 allowed, whatever FECF says
	TruncatedLen int  // the size of a truncated frame, 6 to 32; 0 means Len, if that is fixed and there is no FECF

	// These are for an [Extractor] only.
	SCID          SCID // with OnlySCID, take packets from this spacecraft alone
	OnlySCID      bool
	Only          uint64 // take packets from these channels alone; 0 means all
	IgnoreCounts  bool   // the sender's frame counts do not run
	DropRepeats   bool   // pass over a frame with the count and data of its channel's last
	CorrectHeader bool   // repair AOS headers with their error control field
	MaxEncapLen   int    // the longest encapsulation packet or private unit to join; 0 means [DefaultMaxEncapLen]
}

// Check reports whether frames can be laid out as c says.
func (c Config) Check() error {
	longest := c.maxLen()
	room := longest - HeaderLen
	fits := func(n int) bool { return n == 0 || n > 0 && n < room }
	switch {
	case longest > MaxIssue5Len || longest > MaxLen && !c.Issue5 && !c.onlyUSLP() || room <= c.fecfLen() && (longest != c.TruncatedLen || longest == 0):
		return errConfigLen
	case c.TruncatedLen != 0 && (c.TruncatedLen < minTruncatedLen || c.TruncatedLen > min(maxTruncatedLen, longest) || !c.Variable && c.TruncatedLen != c.Len):
		return errConfigTruncated
	case !fits(c.InsertLen):
		return errConfigInsert
	case !fits(c.SecondaryLen):
		return errConfigSecondary
	case !fits(c.SecurityHeaderLen) || !fits(c.SecurityTrailerLen) || !fits(c.SecurityHeaderLen+c.SecurityTrailerLen):
		return errConfigSecurity
	case c.MaxEncapLen < 0 || c.MaxEncapLen > 1<<30:
		return errConfigEncap
	case c.CorrectHeader && !c.HeaderCheck:
		return errConfigHeader
	}
	return nil
}

func (c *Config) onlyUSLP() bool { return c.USLP || c.Variable || c.CRC32 }

// maxLen returns the size of the longest frame.
func (c *Config) maxLen() int {
	if c.Variable && c.Len == 0 {
		return MaxUSLPLen
	}
	return c.Len
}

func (c *Config) fecfLen() int {
	if c.CRC32 {
		return crc32Len
	}
	return size(c.FECF, FECFLen)
}

func (c *Config) unwanted(s SCID, v VCID) bool {
	return c.Only != 0 && !has(c.Only, v) || c.OnlySCID && s != c.SCID
}

func has(set uint64, v VCID) bool { return set>>(v&maxVCID)&1 != 0 }

func (c *Config) hasOCF(v VCID) bool { return c.OCF || has(c.OCFChannels, v) }

// content returns what the data of a channel is.
func (c *Config) content(version Version, v VCID) content {
	switch {
	case version == AOS && v != IdleVCID && has(c.BitStreams, v):
		return bitStream
	case v == IdleVCID || has(c.NoPackets, v):
		return private
	case version == AOS && c.Issue5, version == USLP:
		return longPackets
	}
	return packets
}

// Split is a [bufio.SplitFunc] that cuts a stream of bare frames. It does not
// check them, so that a bad frame doesn't end the scan.
func (c Config) Split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	if err := c.Check(); err != nil {
		return 0, nil, err
	}
	if !c.Variable {
		return split(data, c.Len, atEOF)
	}
	n, err := c.measureUSLP(data)
	if n == 0 {
		return 0, nil, err
	}
	return split(data, n, atEOF)
}

func split(data []byte, n int, atEOF bool) (int, []byte, error) {
	switch {
	case len(data) >= n:
		return n, data[:n:n], nil
	case atEOF && len(data) > 0:
		return 0, nil, errShort
	}
	return 0, nil, nil
}

// size returns n for a field that is present and 0 for one that is not.
func size(present bool, n int) int {
	if present {
		return n
	}
	return 0
}

// flag returns mask if set and otherwise 0.
func flag(set bool, mask byte) byte { return byte(size(set, int(mask))) }

// appendFECF ends the frame that starts at dst[start] with its CRC.
func appendFECF(dst []byte, start int) []byte {
	return binary.BigEndian.AppendUint16(dst, crc.CCITT(dst[start:]))
}
