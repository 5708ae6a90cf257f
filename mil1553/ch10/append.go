package ch10

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errTime          = errs.New(tmtc.ErrValue, "ch10: relative time does not fit 48 bits")
	errChecksumKind  = errs.New(tmtc.ErrValue, "ch10: checksum width is unknown, or is set in the flags")
	errSecondaryTime = errs.New(tmtc.ErrValue, "ch10: a secondary time needs the Secondary flag")
	errTag           = errs.New(tmtc.ErrValue, "ch10: time tag position does not fit 2 bits")
	errWords         = errs.New(tmtc.ErrLength, "ch10: a 1553 message holds at most 32767 words")
)

// Append is Config{}.Append.
func Append(dst []byte, h Header, data []byte) ([]byte, error) { return Config{}.Append(dst, h, data) }

// Append appends a packet of any type, with its lengths, filler and checksums.
// 1553 data must be well formed. It must not overlap dst's spare capacity.
func (c Config) Append(dst []byte, h Header, data []byte) ([]byte, error) {
	if h.Type == Type1553 {
		if f := check1553(data); f.err != nil {
			return dst, f.err
		}
	}
	return c.append(dst, h, nil, data)
}

// Append1553 appends a 1553 packet of up to [MaxLen] bytes, whatever h.Type is.
// messages is what calls of [AppendMessage] have built.
func Append1553(dst []byte, h Header, tag TimeTag, messages []byte) ([]byte, error) {
	count, f := countMessages(messages)
	switch {
	case f.err != nil:
		return dst, f.err
	case tag > 3:
		return dst, errTag
	}
	var first [countLen]byte
	le.PutUint32(first[:], uint32(tag)<<tagShift|uint32(count))
	h.Type = Type1553
	return Config{}.append(dst, h, first[:], messages)
}

// AppendMessage appends one message for [Append1553]. words are in bus order,
// as from mil1553.Append, and need not fit any format.
func AppendMessage(dst []byte, h MessageHeader, words []uint16) ([]byte, error) {
	if len(words) > 0x7fff {
		return dst, errWords
	}
	dst = le.AppendUint64(dst, uint64(h.Time))
	dst = le.AppendUint16(dst, uint16(h.Status))
	dst = le.AppendUint16(append(dst, h.Gaps[0], h.Gaps[1]), uint16(2*len(words)))
	for _, w := range words {
		dst = le.AppendUint16(dst, w)
	}
	return dst, nil
}

// append writes a packet whose data is first and then rest.
func (c Config) append(dst []byte, h Header, first, rest []byte) ([]byte, error) {
	switch err := c.Check(); {
	case err != nil:
		return dst, err
	case h.Time > maxTime:
		return dst, errTime
	case h.Checksum > Sum32 || h.Flags&checksumBits != 0:
		return dst, errChecksumKind
	case h.SecondaryTime != 0 && h.Flags&Secondary == 0:
		return dst, errSecondaryTime
	}
	dataLen := int64(len(first)) + int64(len(rest))
	used := dataLen + int64(h.Flags.headersLen()+h.Checksum.size())
	size := (used + 3) &^ 3
	limit := c.limit()
	if h.Type == TypeSetup {
		limit = c.setupLimit()
	}
	if size > int64(limit) {
		return dst, errTooLong
	}

	start := len(dst)
	dst = le.AppendUint16(le.AppendUint16(dst, syncWord), h.Channel)
	dst = le.AppendUint32(le.AppendUint32(dst, uint32(size)), uint32(dataLen))
	dst = append(dst, h.Version, h.Sequence, byte(h.Flags)|byte(h.Checksum), byte(h.Type))
	dst = le.AppendUint16(le.AppendUint32(dst, uint32(h.Time)), uint16(h.Time>>32))
	dst = le.AppendUint16(dst, sum16(dst[start:]))
	if h.Flags&Secondary != 0 {
		dst = append(le.AppendUint64(dst, h.SecondaryTime), 0, 0)
		dst = le.AppendUint16(dst, crc.Sum16(dst[start+HeaderLen:]))
	}
	start = len(dst)
	var word [4]byte
	dst = append(append(append(dst, first...), rest...), word[:size-used]...)
	le.PutUint32(word[:], h.Checksum.sum(dst[start:]))
	return append(dst, word[:h.Checksum.size()]...), nil
}
