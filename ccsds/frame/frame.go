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
//	[version 2 | length-1 6 | secondary header] | data | [OCF 32] | [FECF 16]
//
// AOS, CCSDS 732.0-B:
//
//	version 2 | SCID 8 | VCID 6 | count 24 | replay 1 | cycle used 1 | spare 2 | cycle 4 |
//	[header check 16] | [insert zone] | [spare 5 | pointer 11] | data | [OCF 32] | [FECF 16]
const (
	tmOCFFlag       = 0x01 // in byte 1
	tmSecondaryFlag = 0x80 // in byte 4
	tmSyncFlag      = 0x40
	tmFixedBits     = 0b011 // order 0, segment length 11

	aosReplayFlag = 0x80 // in byte 5
	aosCycleFlag  = 0x40

	pointerMask = 0x7FF
)

var (
	errVersion     = errs.New(tmtc.ErrValue, "frame: version is neither TM nor AOS")
	errSecondary   = errs.New(tmtc.ErrValue, "frame: secondary header has an unknown version or no content")
	errNoData      = errs.New(tmtc.ErrLength, "frame: the optional fields leave no room for data")
	errHeaderCheck = errs.New(tmtc.ErrChecksum, "frame: frame header error control field does not match")
)

// A Frame is a view of one TM or AOS frame. It is valid as long as the bytes it
// was parsed from are unchanged. The zero Frame is empty.
type Frame struct {
	b []byte
	layout
}

// A layout holds offsets into a frame.
type layout struct {
	extra, extraEnd uint16 // the secondary header or insert zone
	data, dataEnd   uint16 // the M_PDU header, if any, lies between extraEnd and data
	ocfEnd          uint16
}

// Parse returns the frame at the start of b, and n, which is c.Len. It tells TM
// from AOS by the version.
//
// If only a checksum fails, Parse returns the frame with the error. A frame that
// fails its FECF and makes no sense either comes back empty, with the FECF's error.
func (c Config) Parse(b []byte) (f Frame, n int, err error) {
	if err := c.Check(); err != nil {
		return Frame{}, 0, err
	}
	if len(b) < c.Len {
		return Frame{}, c.Len, errShort
	}
	err = c.parse(&f, b[:c.Len:c.Len])
	return f, c.Len, err
}

// parse fills f from b, which is c.Len bytes long.
func (c *Config) parse(f *Frame, b []byte) (err error) {
	end := len(b) - size(c.FECF, FECFLen)
	extra, extraEnd, data, dataEnd := HeaderLen, HeaderLen, HeaderLen, end
	switch Version(b[0] >> 6) {
	case TM:
		dataEnd -= size(b[1]&tmOCFFlag != 0, OCFLen)
		if b[4]&tmSecondaryFlag != 0 {
			n := int(b[HeaderLen])
			if n == 0 || n > MaxSecondaryLen {
				err = errSecondary
			}
			extra++
			extraEnd, data = extra+n, extra+n
		}
	case AOS:
		dataEnd -= size(c.OCF, OCFLen)
		extra += size(c.HeaderCheck, headerCheckLen)
		extraEnd = extra + c.InsertLen
		data = extraEnd + size(c.hasMPDU(VCID(b[1]&maxVCID)), mpduHeaderLen)
	default:
		err = errVersion
	}
	if err == nil && data >= dataEnd {
		err = errNoData
	}
	if err != nil {
		*f = Frame{}
	} else {
		f.b = b
		f.extra, f.extraEnd = uint16(extra), uint16(extraEnd)
		f.data, f.dataEnd, f.ocfEnd = uint16(data), uint16(dataEnd), uint16(end)
		if c.HeaderCheck && Version(b[0]>>6) == AOS && headerCheck(b) != binary.BigEndian.Uint16(b[HeaderLen:]) {
			err = errHeaderCheck
		}
	}
	if c.FECF && crc.CCITT(b) != 0 {
		return errFECF
	}
	return err
}

func (c *Config) hasMPDU(v VCID) bool { return v != IdleVCID && c.NoPackets>>(v&maxVCID)&1 == 0 }

// Bytes returns the whole frame.
func (f Frame) Bytes() []byte { return f.b }

// Data returns the data field, without the M_PDU header of an AOS frame. It is
// what the first header pointer counts in.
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
	var mpdu uint16
	if f.data > f.extraEnd {
		mpdu = binary.BigEndian.Uint16(b[f.extraEnd:])
	}
	return Header{
		Version:   AOS,
		SCID:      SCID(id >> 6 & 0xFF),
		VCID:      VCID(id & maxVCID),
		Count:     binary.BigEndian.Uint32(b[2:]) >> 8,
		Replay:    b[5]&aosReplayFlag != 0,
		CycleUsed: b[5]&aosCycleFlag != 0,
		Cycle:     b[5] & 15,
		Reserved:  b[5]&0x30<<1 | uint8(mpdu>>11),
		Pointer:   Pointer(mpdu & pointerMask),
	}
}

// Extras returns the optional fields, as parts of the frame's own bytes.
func (f Frame) Extras() (x Extras) {
	if f.extraEnd > f.extra {
		if b := f.b[f.extra:f.extraEnd:f.extraEnd]; Version(f.b[0]>>6) == TM {
			x.Secondary = b
		} else {
			x.Insert = b
		}
	}
	if f.ocfEnd > f.dataEnd {
		x.OCF = f.b[f.dataEnd:f.ocfEnd:f.ocfEnd]
	}
	return x
}

// CLCW returns the operational control field, if there is one and it is a CLCW.
func (f Frame) CLCW() (w CLCW, ok bool) {
	err := w.UnmarshalBinary(f.b[f.dataEnd:f.ocfEnd])
	return w, err == nil
}

// Idle reports whether the frame says that its data is fill, by the pointer
// [OnlyIdle] or the channel [IdleVCID]. Its other fields may still be of use.
func (f Frame) Idle() bool {
	h := f.Header()
	return h.VCID == IdleVCID || h.Pointer == OnlyIdle && !h.Sync
}
