package frame

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

// The two layouts, with field widths in bits. Brackets mark what is optional.
//
// TM, CCSDS 132.0-B:
//
//	version 2 | SCID 10 | VCID 3 | OCF flag 1 | master count 8 | count 8 |
//	secondary flag 1 | sync 1 | order 1 | segment length 2 | pointer 11 |
//	[version 2 | length-1 6 | secondary header] | [security header] |
//	data | [security trailer] | [OCF 32] | [FECF 16]
//
// AOS, CCSDS 732.0-B:
//
//	version 2 | SCID 8 | VCID 6 | count 24 | replay 1 | cycle used 1 | spare 2 | cycle 4 |
//	[header check 16] | [insert zone] | [security header] | [spare 5 | pointer 11] |
//	data | [security trailer] | [OCF 32] | [FECF 16]
//
// In issue 5 of AOS the two spare bits are the top of the SCID, and the pointer has
// all 16 bits. A bit stream has spare 2 | last valid bit 14 in the pointer's place.
const (
	tmOCFFlag       = 0x01 // in byte 1
	tmSecondaryFlag = 0x80 // in byte 4
	tmSyncFlag      = 0x40
	tmFixedBits     = 0b011 // order 0, segment length 11

	aosReplayFlag = 0x80 // in byte 5
	aosCycleFlag  = 0x40
	aosSpareBits  = 0x30

	pointerMask = 0x7FF
)

var (
	errVersion     = errs.New(tmtc.ErrValue, "frame: version is not TM, AOS or USLP")
	errSecondary   = errs.New(tmtc.ErrValue, "frame: secondary header has an unknown version or no content")
	errTMLen       = errs.New(tmtc.ErrLength, "frame: a TM frame is over 2048 bytes")
	errNoData      = errs.New(tmtc.ErrLength, "frame: the optional fields leave no room for data")
	errHeaderCheck = errs.New(tmtc.ErrChecksum, "frame: frame header error control field does not match")
)

// A Frame is a view of one TM, AOS or USLP frame. It is valid as long as the bytes it
// was parsed from are unchanged. The zero Frame is empty.
type Frame struct {
	b []byte
	layout
}

// A content is the kind of data that a frame holds, which decides what its pointer means.
type content uint8

const (
	private     content = iota
	packets             // with a pointer of 11 bits
	longPackets         // with a pointer of 16 bits
	bitStream
)

// special returns the two pointers that are not places. noStart is also the pointer's mask.
func (k content) special() (onlyIdle, noStart Pointer) {
	switch k {
	case longPackets:
		return Issue5OnlyIdle, Issue5NoStart
	case bitStream:
		return NoBits, AllBits
	}
	return OnlyIdle, NoStart
}

func (k content) holdsPackets() bool { return k == packets || k == longPackets }

// A layout holds offsets into a frame, and what else the Config said of it.
type layout struct {
	extra, extraEnd uint32 // the secondary header or insert zone; the security header follows
	data, dataEnd   uint32 // an AOS frame's pointer, if any, lies just before data
	ocf, ocfEnd     uint32 // the security trailer lies between dataEnd and ocf
	content         content
	issue5          bool
	fieldHead       uint8 // the size of the data field header in USLP, and otherwise 0
}

// Parse returns the frame at the start of b, and n, which is c.Len. It tells TM,
// AOS and USLP apart by the version. With [Config.Variable], n is the frame's own
// size, the least size needed if b is too short, or 0 if the header gives none.
//
// If only a checksum fails, Parse returns the frame with the error. A frame that
// fails its FECF and makes no sense either comes back empty, with the FECF's error.
func (c Config) Parse(b []byte) (f Frame, n int, err error) {
	if err := c.Check(); err != nil {
		return Frame{}, 0, err
	}
	if n = c.Len; c.Variable {
		n, err = c.measureUSLP(b)
	} else if len(b) < n {
		err = errShort
	}
	if err == nil {
		err = c.parse(&f, b[:n:n])
	}
	return f, n, err
}

// parse fills f from b, which is one frame.
func (c *Config) parse(f *Frame, b []byte) (err error) {
	if Version(b[0]>>6) == USLP || c.onlyUSLP() {
		return c.parseUSLP(f, b)
	}
	end := len(b) - size(c.FECF, FECFLen)
	extra, extraEnd, pdu, ocf := HeaderLen, HeaderLen, 0, end
	version := Version(b[0] >> 6)
	switch version {
	case TM:
		f.content = c.content(TM, VCID(b[1]>>1&7))
		ocf -= size(b[1]&tmOCFFlag != 0, OCFLen)
		switch n := int(b[HeaderLen]); {
		case len(b) > MaxLen:
			err = errTMLen
		case b[4]&tmSecondaryFlag == 0:
		case c.SecondaryLen > 0:
			extraEnd += c.SecondaryLen
		case n == 0 || n > MaxSecondaryLen:
			err = errSecondary
		default:
			extra++
			extraEnd = extra + n
		}
	case AOS:
		v := VCID(b[1] & maxVCID)
		f.content, f.issue5 = c.content(AOS, v), c.Issue5
		ocf -= size(c.hasOCF(v), OCFLen)
		extra += size(c.HeaderCheck, headerCheckLen)
		extraEnd, pdu = extra+c.InsertLen, size(f.content != private, pduHeaderLen)
	default:
		err = errVersion
	}
	data, dataEnd := extraEnd+c.SecurityHeaderLen+pdu, ocf-c.SecurityTrailerLen
	if err == nil && data >= dataEnd {
		err = errNoData
	}
	if err != nil {
		*f = Frame{}
	} else {
		f.b = b
		f.extra, f.extraEnd = uint32(extra), uint32(extraEnd)
		f.data, f.dataEnd = uint32(data), uint32(dataEnd)
		f.ocf, f.ocfEnd = uint32(ocf), uint32(end)
		if c.HeaderCheck && version == AOS && headerSyndrome(b) != 0 {
			err = errHeaderCheck
		}
	}
	if c.FECF && crc.CCITT(b) != 0 {
		return errFECF
	}
	return err
}

// Bytes returns the whole frame.
func (f Frame) Bytes() []byte { return f.b }

// Data returns the data field, without the security fields and the M_PDU, B_PDU or USLP
// data field header. It is what the pointer counts in.
func (f Frame) Data() []byte { return f.b[f.data:f.dataEnd:f.dataEnd] }

// Header returns the fields of the header.
func (f Frame) Header() Header {
	b := f.b
	if len(b) < HeaderLen {
		return Header{}
	}
	id := binary.BigEndian.Uint16(b)
	if Version(b[0]>>6) == TM {
		return Header{
			SCID:        SCID(id >> 4),
			VCID:        VCID(id >> 1 & 7),
			MasterCount: b[2],
			Count:       uint32(b[3]),
			Sync:        b[4]&tmSyncFlag != 0,
			Reserved:    b[4]>>3&7 ^ tmFixedBits,
			Pointer:     Pointer(binary.BigEndian.Uint16(b[4:]) & pointerMask),
		}
	}
	if f.fieldHead > 0 {
		return f.uslpHeader()
	}
	h := Header{
		Version:   AOS,
		SCID:      SCID(id >> 6 & 0xFF),
		VCID:      VCID(id & maxVCID),
		Count:     binary.BigEndian.Uint32(b[2:]) >> 8,
		Replay:    b[5]&aosReplayFlag != 0,
		CycleUsed: b[5]&aosCycleFlag != 0,
		Cycle:     b[5] & 15,
	}
	if spare := b[5] & aosSpareBits; f.issue5 {
		h.SCID |= SCID(spare) << 4
	} else {
		h.Reserved = spare << 1
	}
	if f.content != private {
		_, mask := f.content.special()
		word := Pointer(binary.BigEndian.Uint16(b[f.data-pduHeaderLen:]))
		h.Pointer = word & mask
		h.Reserved |= uint8(word &^ mask >> 11)
	}
	return h
}

// Extras returns the optional fields, as parts of the frame's own bytes.
func (f Frame) Extras() (x Extras) {
	if len(f.b) == 0 {
		return x
	}
	securityEnd := f.data
	if Version(f.b[0]>>6) == TM {
		x.Secondary = f.part(f.extra, f.extraEnd)
	} else {
		x.Insert = f.part(f.extra, f.extraEnd)
		securityEnd -= uint32(size(f.content != private, pduHeaderLen)) + uint32(f.fieldHead)
	}
	x.SecurityHeader, x.SecurityTrailer = f.part(f.extraEnd, securityEnd), f.part(f.dataEnd, f.ocf)
	x.OCF = f.part(f.ocf, f.ocfEnd)
	return x
}

// part returns a field, or nil if it is empty.
func (f *Frame) part(from, to uint32) []byte {
	if from == to {
		return nil
	}
	return f.b[from:to:to]
}

// Bits returns how many bits at the start of [Frame.Data] are valid. ok is false
// if the channel is not in [Config.BitStreams], or the pointer lies outside the data.
func (f Frame) Bits() (n int, ok bool) {
	if f.content != bitStream {
		return 0, false
	}
	all := 8 * len(f.Data())
	switch last := f.Header().Pointer; {
	case last == AllBits:
		return all, true
	case last == NoBits:
		return 0, true
	case int(last) < all:
		return int(last) + 1, true
	}
	return 0, false
}

// CLCW returns the operational control field, if there is one and it is a CLCW.
func (f Frame) CLCW() (w CLCW, ok bool) {
	err := w.UnmarshalBinary(f.b[f.ocf:f.ocfEnd])
	return w, err == nil
}

// Idle reports whether the frame says that its data is fill, by a pointer such
// as [OnlyIdle], the channel [IdleVCID] or [UPIDIdle]. Its other fields may still be of use.
func (f Frame) Idle() bool {
	h := f.Header()
	if h.Version == USLP {
		return h.VCID == IdleVCID || h.USLP.UPID == UPIDIdle
	}
	onlyIdle, _ := f.content.special()
	return h.VCID == IdleVCID || h.Pointer == onlyIdle && !h.Sync
}
