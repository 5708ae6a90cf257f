package frame

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errUSLPField      = errs.New(tmtc.ErrValue, "frame: USLP MAP, frame type, rule or protocol does not fit")
	errNoPointer      = errs.New(tmtc.ErrValue, "frame: this USLP rule has no pointer to set")
	errTruncatedField = errs.New(tmtc.ErrValue, "frame: a truncated frame is of type BD, and has no count or optional field")
)

// uslpRoom returns the most data that a USLP frame can hold.
func (c *Config) uslpRoom(h *Header, x *Extras) (int, error) {
	u := &h.USLP
	switch {
	case h.VCID > maxVCID:
		return 0, errVCID
	case u.MAP > maxUSLPMAP || u.Type > BC || u.Rule > RuleWhole || u.UPID > UPIDIdle:
		return 0, errUSLPField
	case u.CountLen > maxCountLen || h.LongCount()>>(8*u.CountLen) != 0:
		return 0, errCount
	case h.Reserved > 3:
		return 0, errReserved
	case h.MasterCount != 0 || h.Sync || h.Replay || h.CycleUsed || h.Cycle != 0 || len(x.Secondary) > 0:
		return 0, errOtherVersion
	case h.Pointer != 0 && !u.Rule.HasPointer():
		return 0, errNoPointer
	case u.Truncated:
		return c.truncatedRoom(h, x)
	case len(x.Insert) != c.InsertLen:
		return 0, errInsertLen
	case len(x.OCF) != 0 && len(x.OCF) != OCFLen:
		return 0, errOCFLen
	case len(x.SecurityHeader) != c.SecurityHeaderLen || len(x.SecurityTrailer) != c.SecurityTrailerLen:
		return 0, errSecurityLen
	}
	n := c.maxLen() - c.uslpOverhead(u, x)
	if n < 0 {
		return 0, errNoData
	}
	return n, nil
}

func (c *Config) truncatedRoom(h *Header, x *Extras) (int, error) {
	switch u, n := &h.USLP, c.truncatedLen(); {
	case n == 0 || !c.Variable && n != c.Len:
		return 0, errTruncated
	case u.Rule != RuleWhole:
		return 0, errWholeOnly
	case u.Type != BD || u.CountLen != 0 || h.Reserved != 0 || x.len() > 0:
		return 0, errTruncatedField
	default:
		return n - truncatedHeaderLen - 1, nil
	}
}

func (x *Extras) len() int {
	return len(x.Secondary) + len(x.Insert) + len(x.OCF) + len(x.SecurityHeader) + len(x.SecurityTrailer)
}

// uslpOverhead returns the size of all but the data, in a frame that is not truncated.
func (c *Config) uslpOverhead(u *USLPFields, x *Extras) int {
	return uslpHeaderLen + int(u.CountLen) + u.Rule.headerLen() + x.len() + c.fecfLen()
}

// checkUSLPData reports whether n bytes of data suit a frame with room for so many.
func (c *Config) checkUSLPData(h *Header, n, room int) error {
	switch {
	case n > room || n < room && (!c.Variable || h.USLP.Truncated):
		return errDataLen
	case h.USLP.Rule.HasPointer() && h.Pointer != NoPlace && int(h.Pointer) >= n:
		return errPointer
	}
	return nil
}

// appendUSLP is Append for arguments that are known to be right.
func (c *Config) appendUSLP(dst []byte, h *Header, x *Extras, data []byte) []byte {
	be, start, u := binary.BigEndian, len(dst), &h.USLP
	dst = be.AppendUint32(dst, uslpVersion<<28|uint32(h.SCID)<<12|uint32(size(u.Destination, 1<<11))|
		uint32(h.VCID)<<5|uint32(u.MAP)<<1|uint32(flag(u.Truncated, uslpTruncatedFlag)))
	field := byte(u.Rule)<<5 | byte(u.UPID)
	if u.Truncated {
		return append(append(dst, field), data...)
	}
	dst = be.AppendUint16(dst, uint16(c.uslpOverhead(u, x)+len(data)-1))
	dst = append(dst, byte(u.Type)<<6|h.Reserved<<4|flag(len(x.OCF) > 0, uslpOCFFlag)|u.CountLen)
	for i := int(u.CountLen) - 1; i >= 0; i-- {
		dst = append(dst, byte(h.LongCount()>>(8*i)))
	}
	dst = append(append(append(dst, x.Insert...), x.SecurityHeader...), field)
	if u.Rule.HasPointer() {
		dst = be.AppendUint16(dst, uint16(h.Pointer))
	}
	dst = append(append(append(dst, data...), x.SecurityTrailer...), x.OCF...)
	switch {
	case c.CRC32:
		return be.AppendUint32(dst, crc32(dst[start:]))
	case c.FECF:
		return appendFECF(dst, start)
	}
	return dst
}
