package frame

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

// USLP, CCSDS 732.1-B, with field widths in bits. Brackets mark what is optional.
//
//	version 4 | SCID 16 | destination 1 | VCID 6 | MAP 4 | truncated 1 |
//	length-1 16 | bypass 1 | control 1 | spare 2 | OCF flag 1 | count length 3 | [count] |
//	[insert zone] | [security header] | rule 3 | protocol 5 | [pointer 16] |
//	data | [security trailer] | [OCF 32] | [FECF 16 or 32]
//
// A truncated frame has only the first line, the rule and protocol, and data.
const (
	MaxUSLPLen = 1 << 16 // the whole of a USLP frame

	uslpVersion        = 0b1100
	uslpHeaderLen      = 7 // without the count
	truncatedHeaderLen = 4
	minTruncatedLen    = 6
	maxTruncatedLen    = 32
	maxCountLen        = 7
	maxUSLPMAP         = 15

	uslpTruncatedFlag = 0x01 // in byte 3
	uslpSpareBits     = 0x30 // in byte 6
	uslpOCFFlag       = 0x08
)

var (
	errNotUSLP   = errs.New(tmtc.ErrValue, "frame: version is not USLP, which the settings call for")
	errUSLPLen   = errs.New(tmtc.ErrValue, "frame: version is USLP, and the length field disagrees with the size of the frame")
	errTruncated = errs.New(tmtc.ErrLength, "frame: truncated USLP frame is not of the configured length, or none is set")
	errWholeOnly = errs.New(tmtc.ErrValue, "frame: truncated USLP frame has a rule other than 7")
)

// A Rule says how the data of a USLP frame is built.
type Rule uint8

// The construction rules. The first three are for frames of fixed length, and have a pointer.
const (
	RulePackets   Rule = iota // packets, cut anywhere; the pointer is the first that starts
	RuleUnitStart             // the start or all of a unit; the pointer is its last byte
	RuleUnitMore              // more of that unit, with the same pointer
	RuleStream                // bytes of an endless stream
	RuleFirst                 // the first piece of a packet or unit
	RuleMiddle                // a further piece
	RuleLast                  // the last piece
	RuleWhole                 // whole packets, one whole unit, or control commands
)

// NoPlace is the pointer of a USLP frame in which no packet starts, or no unit ends.
const NoPlace Pointer = 0xFFFF

var ruleNames = [...]string{"packets", "unit-start", "unit-more", "stream", "first", "middle", "last", "whole"}

// String returns the rule's name, such as "whole".
func (r Rule) String() string { return enum.Name(ruleNames[:], "rule", r) }

// HasPointer reports whether a frame with this rule has a pointer.
func (r Rule) HasPointer() bool { return r <= RuleUnitMore }

// headerLen returns the size of the data field header.
func (r Rule) headerLen() int { return 1 + size(r.HasPointer(), pduHeaderLen) }

// A UPID is the USLP protocol identifier, which says what a frame's data is. It has 5 bits.
type UPID uint8

// The protocols that are not particular to Proximity-1.
const (
	UPIDPackets  UPID = 0  // space or encapsulation packets
	UPIDCOP1     UPID = 1  // a [Control] command
	UPIDCOPP     UPID = 2  // commands of COP-P
	UPIDSecurity UPID = 3  // commands of link security
	UPIDStream   UPID = 4  // the user's byte stream
	UPIDMission  UPID = 5  // a unit that the mission defines
	UPIDIdle     UPID = 31 // fill
)

var upidNames = [...]string{"packets", "cop-1", "cop-p", "security", "stream", "mission", UPIDIdle: "idle"}

// String returns the protocol's name, such as "packets".
func (p UPID) String() string { return enum.Name(upidNames[:], "upid", p) }

// USLPFields are the fields of a [Header] that only USLP has.
type USLPFields struct {
	Destination bool   // the SCID names the receiver, and not the sender
	MAP         uint8  // the multiplexer access point, 4 bits
	Truncated   bool   // the frame has no length, count or optional field, and its Type is BD
	Type        TCType // AD is sequence-controlled, and BD expedited
	Rule        Rule
	UPID        UPID
	CountLen    uint8  // the size of the count, 0 to 7 bytes
	CountHigh   uint32 // the bits of the count above the 32 of [Header.Count]
}

// LongCount returns the frame count with the bits of [USLPFields.CountHigh].
func (h Header) LongCount() uint64 { return uint64(h.USLP.CountHigh)<<32 | uint64(h.Count) }

// USLPLen returns the size that the USLP header at the start of b gives its frame,
// or 0 if b is too short to tell or starts with no such header. Seven bytes are enough.
func (c Config) USLPLen(b []byte) int { return c.uslpLen(b) }

func (c *Config) uslpLen(b []byte) int {
	switch {
	case len(b) < truncatedHeaderLen || b[0]>>4 != uslpVersion:
		return 0
	case b[3]&uslpTruncatedFlag != 0:
		return c.truncatedLen()
	case len(b) < uslpHeaderLen:
		return 0
	}
	n := int(binary.BigEndian.Uint16(b[4:])) + 1
	if n <= uslpHeaderLen+int(b[6]&maxCountLen)+c.fecfLen() || n > c.maxLen() {
		return 0
	}
	return n
}

// truncatedLen returns the size of a truncated frame, or 0 if there can be none.
// Such a frame has no FECF, so a checked link has none unless it is asked for.
func (c *Config) truncatedLen() int {
	if c.TruncatedLen == 0 && !c.Variable && c.Len <= maxTruncatedLen && c.fecfLen() == 0 {
		return c.Len
	}
	return c.TruncatedLen
}

// measureUSLP is the first step of Parse for frames of variable length.
func (c *Config) measureUSLP(b []byte) (n int, err error) {
	switch n = c.uslpLen(b); {
	case n > len(b):
		return n, errShort
	case n > 0:
		return n, nil
	case len(b) > 0 && b[0]>>4 != uslpVersion:
		return 0, errNotUSLP
	case len(b) < truncatedHeaderLen:
		return minTruncatedLen, errShort
	case b[3]&uslpTruncatedFlag != 0:
		return 0, errTruncated
	case len(b) < uslpHeaderLen:
		return uslpHeaderLen + 1, errShort
	}
	return 0, errUSLPLen
}

// parseUSLP fills f from b, which is one frame of at least four bytes.
func (c *Config) parseUSLP(f *Frame, b []byte) (err error) {
	if b[0]>>4 == uslpVersion && b[3]&uslpTruncatedFlag != 0 {
		return c.parseTruncated(f, b)
	}
	if err = c.layOutUSLP(f, b); err != nil {
		*f = Frame{}
	}
	if c.CRC32 && crc32(b) != 0 || !c.CRC32 && c.FECF && crc.CCITT(b) != 0 {
		return errFECF
	}
	return err
}

func (c *Config) layOutUSLP(f *Frame, b []byte) error {
	switch {
	case b[0]>>4 != uslpVersion && c.onlyUSLP():
		return errNotUSLP
	case b[0]>>4 != uslpVersion:
		return errVersion
	case len(b) < uslpHeaderLen || int(binary.BigEndian.Uint16(b[4:]))+1 != len(b):
		return errUSLPLen
	}
	end := len(b) - c.fecfLen()
	extra := uslpHeaderLen + int(b[6]&maxCountLen)
	field := extra + c.InsertLen + c.SecurityHeaderLen
	ocf := end - size(b[6]&uslpOCFFlag != 0, OCFLen)
	dataEnd := ocf - c.SecurityTrailerLen
	if field >= dataEnd {
		return errNoData
	}
	head := Rule(b[field] >> 5).headerLen()
	if field+head > dataEnd {
		return errNoData
	}
	f.b, f.content, f.fieldHead = b, private, uint8(head)
	f.extra, f.extraEnd = uint32(extra), uint32(extra+c.InsertLen)
	f.data, f.dataEnd = uint32(field+head), uint32(dataEnd)
	f.ocf, f.ocfEnd = uint32(ocf), uint32(end)
	return nil
}

func (c *Config) parseTruncated(f *Frame, b []byte) error {
	const at = truncatedHeaderLen
	switch *f = (Frame{}); {
	case len(b) != c.truncatedLen():
		return errTruncated
	case Rule(b[at]>>5) != RuleWhole:
		return errWholeOnly
	}
	n := uint32(len(b))
	*f = Frame{b, layout{extra: at, extraEnd: at, data: at + 1, dataEnd: n, ocf: n, ocfEnd: n, fieldHead: 1}}
	return nil
}

// uslpCount returns the type and count of a USLP frame, and the count's size.
func (f *Frame) uslpCount() (t TCType, count uint64, n uint8) {
	b := f.b
	if b[3]&uslpTruncatedFlag != 0 {
		return BD, 0, 0
	}
	for _, v := range b[uslpHeaderLen:f.extra] {
		count = count<<8 | uint64(v)
	}
	return TCType(b[6] >> 6), count, b[6] & maxCountLen
}

// uslpField returns the data field header of a USLP frame.
func (f *Frame) uslpField() (r Rule, p UPID, at Pointer) {
	head := f.b[f.data-uint32(f.fieldHead) : f.data]
	if len(head) > pduHeaderLen {
		at = Pointer(binary.BigEndian.Uint16(head[1:]))
	}
	return Rule(head[0] >> 5), UPID(head[0]) & UPIDIdle, at
}

func (f *Frame) uslpHeader() Header {
	id := binary.BigEndian.Uint32(f.b)
	h := Header{Version: USLP, SCID: SCID(id >> 12), VCID: VCID(id >> 5 & maxVCID)}
	u := &h.USLP
	u.Destination, u.MAP, u.Truncated = id>>11&1 != 0, uint8(id>>1&maxUSLPMAP), id&uslpTruncatedFlag != 0
	var count uint64
	u.Type, count, u.CountLen = f.uslpCount()
	h.Count, u.CountHigh = uint32(count), uint32(count>>32)
	u.Rule, u.UPID, h.Pointer = f.uslpField()
	if !u.Truncated {
		h.Reserved = f.b[6] & uslpSpareBits >> 4
	}
	return h
}
