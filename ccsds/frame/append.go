package frame

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errSCID         = errs.New(tmtc.ErrValue, "frame: spacecraft identifier does not fit")
	errVCID         = errs.New(tmtc.ErrValue, "frame: virtual channel identifier does not fit")
	errCount        = errs.New(tmtc.ErrValue, "frame: frame count or cycle does not fit")
	errReserved     = errs.New(tmtc.ErrValue, "frame: reserved bits do not fit")
	errPointer      = errs.New(tmtc.ErrValue, "frame: first header pointer lies outside the data")
	errNoMPDU       = errs.New(tmtc.ErrValue, "frame: a channel without packets has no M_PDU header to set")
	errOtherVersion = errs.New(tmtc.ErrValue, "frame: a field of another frame version is set")
	errSecondaryLen = errs.New(tmtc.ErrLength, "frame: secondary header is over 63 bytes, or not of the configured length")
	errSecurityLen  = errs.New(tmtc.ErrLength, "frame: security header or trailer is not of the configured length")
	errInsertLen    = errs.New(tmtc.ErrLength, "frame: insert zone is not of the configured length")
	errOCFLen       = errs.New(tmtc.ErrLength, "frame: operational control field is missing, unexpected or not 4 bytes")
	errDataLen      = errs.New(tmtc.ErrLength, "frame: data does not fill the frame exactly")
)

// DataLen returns how many bytes of data fill a frame with the header h and the
// optional fields x, or the reason that there can be no such frame. With
// [Config.Variable] it is the most that a frame can hold.
func (c Config) DataLen(h Header, x Extras) (int, error) {
	if err := c.Check(); err != nil {
		return 0, err
	}
	switch {
	case h.Version == USLP:
		return c.uslpRoom(&h, &x)
	case c.onlyUSLP():
		return 0, errNotUSLP
	case h.USLP != USLPFields{}:
		return 0, errOtherVersion
	}
	k := c.content(h.Version, h.VCID)
	n := c.Len - HeaderLen - c.SecurityHeaderLen - c.SecurityTrailerLen - len(x.OCF) - size(c.FECF, FECFLen)
	err := errVersion
	switch h.Version {
	case TM:
		err = c.checkTM(h, x)
		n -= len(x.Secondary) + size(c.hasSecondaryLenByte(x), 1)
	case AOS:
		err = c.checkAOS(h, x)
		n -= size(c.HeaderCheck, headerCheckLen) + c.InsertLen + size(k != private, pduHeaderLen)
	}
	onlyIdle, noStart := k.special()
	places := n
	if k == bitStream {
		places *= 8
	}
	switch {
	case err != nil:
		return 0, err
	case len(x.SecurityHeader) != c.SecurityHeaderLen || len(x.SecurityTrailer) != c.SecurityTrailerLen:
		return 0, errSecurityLen
	case n < 1:
		return 0, errNoData
	case h.Pointer > noStart, h.Pointer < onlyIdle && int(h.Pointer) >= places && !h.Sync && k != private:
		return 0, errPointer
	}
	return n, nil
}

func (c *Config) hasSecondaryLenByte(x Extras) bool {
	return len(x.Secondary) > 0 && c.SecondaryLen == 0
}

func (c *Config) checkTM(h Header, x Extras) error {
	switch {
	case c.Len > MaxLen:
		return errTMLen
	case h.SCID > maxSCID:
		return errSCID
	case h.VCID > 7:
		return errVCID
	case h.Count > 0xFF:
		return errCount
	case h.Reserved > 7:
		return errReserved
	case h.Replay || h.CycleUsed || h.Cycle != 0 || len(x.Insert) > 0:
		return errOtherVersion
	case c.SecondaryLen == 0 && len(x.Secondary) > MaxSecondaryLen,
		c.SecondaryLen > 0 && len(x.Secondary) > 0 && len(x.Secondary) != c.SecondaryLen:
		return errSecondaryLen
	case len(x.OCF) != 0 && len(x.OCF) != OCFLen:
		return errOCFLen
	}
	return nil
}

func (c *Config) checkAOS(h Header, x Extras) error {
	k := c.content(AOS, h.VCID)
	_, pointerBits := k.special()
	switch {
	case h.SCID > maxSCID, h.SCID > 0xFF && !c.Issue5:
		return errSCID
	case h.VCID > maxVCID:
		return errVCID
	case h.Count > 0xFFFFFF || h.Cycle > 15:
		return errCount
	case h.Reserved > 0x7F, c.Issue5 && h.Reserved > 0x1F, Pointer(h.Reserved)<<11&pointerBits != 0:
		return errReserved
	case h.MasterCount != 0 || h.Sync || len(x.Secondary) > 0:
		return errOtherVersion
	case k == private && (h.Pointer != 0 || h.Reserved&0x1F != 0):
		return errNoMPDU
	case len(x.Insert) != c.InsertLen:
		return errInsertLen
	case len(x.OCF) != size(c.hasOCF(h.VCID), OCFLen):
		return errOCFLen
	}
	return nil
}

// Append appends one frame, working out its flags and checks. The data must be
// exactly [Config.DataLen] bytes long, or with [Config.Variable] no longer. To fill
// frames with packets, use a [Packer].
func (c Config) Append(dst []byte, h Header, x Extras, data []byte) ([]byte, error) {
	n, err := c.DataLen(h, x)
	if err != nil {
		return dst, err
	}
	if h.Version == USLP {
		if err := c.checkUSLPData(&h, len(data), n); err != nil {
			return dst, err
		}
		return c.appendUSLP(dst, &h, &x, data), nil
	}
	if len(data) != n {
		return dst, errDataLen
	}
	return c.append(dst, h, x, data), nil
}

// append is Append for arguments that are known to be right.
func (c *Config) append(dst []byte, h Header, x Extras, data []byte) []byte {
	be, start := binary.BigEndian, len(dst)
	if h.Version == TM {
		status := flag(len(x.Secondary) > 0, tmSecondaryFlag) | flag(h.Sync, tmSyncFlag) | (h.Reserved^tmFixedBits)<<3
		dst = be.AppendUint16(dst, uint16(h.SCID)<<4|uint16(h.VCID)<<1|uint16(flag(len(x.OCF) > 0, tmOCFFlag)))
		dst = append(dst, h.MasterCount, byte(h.Count), status|byte(h.Pointer>>8), byte(h.Pointer))
		if c.hasSecondaryLenByte(x) {
			dst = append(dst, byte(len(x.Secondary)))
		}
		dst = append(append(dst, x.Secondary...), x.SecurityHeader...)
	} else {
		signal := flag(h.Replay, aosReplayFlag) | flag(h.CycleUsed, aosCycleFlag) | (h.Reserved>>1|byte(h.SCID>>4))&aosSpareBits | h.Cycle
		dst = be.AppendUint16(dst, uint16(AOS)<<14|uint16(h.SCID&0xFF)<<6|uint16(h.VCID))
		dst = be.AppendUint32(dst, h.Count<<8|uint32(signal))
		if c.HeaderCheck {
			dst = be.AppendUint16(dst, headerCheck(dst[start:]))
		}
		dst = append(append(dst, x.Insert...), x.SecurityHeader...)
		if c.content(AOS, h.VCID) != private {
			dst = be.AppendUint16(dst, uint16(h.Reserved)<<11|uint16(h.Pointer))
		}
	}
	dst = append(append(append(dst, data...), x.SecurityTrailer...), x.OCF...)
	if c.FECF {
		dst = appendFECF(dst, start)
	}
	return dst
}
