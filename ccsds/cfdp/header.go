package cfdp

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

// The header:
//
//	byte 0     version:3 data:1 to-sender:1 unacknowledged:1 crc:1 large:1
//	bytes 1-2  the length of all that follows the header, CRC included
//	byte 3     segmentation:1 id-length:3 segment-metadata:1 seq-length:3
//	then       source, sequence number, destination
const (
	fixedLen     = 4
	minHeaderLen = fixedLen + 3
	crcLen       = 2
	maxBody      = math.MaxUint16

	versionShift      = 5
	bitData           = 0x10
	bitToSender       = 0x08
	bitUnacknowledged = 0x04
	bitCRC            = 0x02
	bitLarge          = 0x01

	bitSegmentation    = 0x80
	bitSegmentMetadata = 0x08
)

var (
	errIDLen    = errs.New(tmtc.ErrValue, "cfdp: an entity ID does not fit the header's ID length, of at most 8 bytes")
	errSeqLen   = errs.New(tmtc.ErrValue, "cfdp: the sequence number does not fit its length, of at most 8 bytes")
	errVersion0 = errs.New(tmtc.ErrValue, "cfdp: version 0 has no large files and no segment metadata")
	errLarge    = errs.New(tmtc.ErrValue, "cfdp: a size or offset of 4 GiB or more needs the header's large-file flag")
	errTooLong  = errs.New(tmtc.ErrLength, "cfdp: more than 65535 bytes would follow the header")
)

// An EntityID names one end of a link.
type EntityID uint64

// A Transaction names the transfer of one file. It does not depend on how many
// bytes a header spends on each number.
type Transaction struct {
	Source EntityID
	Seq    uint64
}

// String returns the source and the sequence number in decimal, as in "129-7".
func (t Transaction) String() string {
	return strconv.FormatUint(uint64(t.Source), 10) + "-" + strconv.FormatUint(t.Seq, 10)
}

// A Range is the bytes of a file from Start up to, and without, End.
type Range struct{ Start, End uint64 }

// String returns the range as in "0-64".
func (r Range) String() string {
	return strconv.FormatUint(r.Start, 10) + "-" + strconv.FormatUint(r.End, 10)
}

// A Header starts every PDU. The zero Header is of version 1 and class 2.
type Header struct {
	// Source and Dest are those of the file, whichever way the PDU goes.
	Source, Dest EntityID
	Seq          uint64

	// IDLen and SeqLen are sizes in bytes, from 1 to 8. In encoding, 0 picks
	// the least that fits.
	IDLen, SeqLen uint8

	Version0            bool // the layout of issue 4 of the standard
	ToSender            bool // not used in encoding, where the kind of PDU decides it
	Unacknowledged      bool // class 1
	CRC                 bool // the PDU ends in a CRC-16
	Large               bool // sizes and offsets take 8 bytes, not 4
	SegmentationControl bool // segments keep to the file's records
}

// Transaction returns the transaction that the header belongs to.
func (h Header) Transaction() Transaction { return Transaction{h.Source, h.Seq} }

func flag(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}

// width returns want, or if that is 0 the bytes that v needs, and whether v fits.
func width(want uint8, v uint64) (n int, ok bool) {
	least := (bits.Len64(v|1) + 7) / 8
	if want == 0 {
		return least, true
	}
	return int(want), least <= int(want) && want <= 8
}

func (h *Header) idLen() (n int, ok bool) { return width(h.IDLen, uint64(h.Source|h.Dest)) }

// sizeLen returns the bytes in a size or offset.
func sizeLen(large bool) int {
	if large {
		return 8
	}
	return 4
}

// begin checks that a PDU can be written, and appends its header. body is the
// length without the CRC, and largest has the bits of every size and offset.
func (h *Header) begin(dst []byte, flags0, flags3 byte, body int, largest uint64) ([]byte, error) {
	idLen, idOK := h.idLen()
	seqLen, seqOK := width(h.SeqLen, h.Seq)
	body += int(flag(h.CRC, crcLen))
	switch {
	case !idOK:
		return dst, errIDLen
	case !seqOK:
		return dst, errSeqLen
	case h.Version0 && (h.Large || flags3 != 0):
		return dst, errVersion0
	case !h.Large && largest > math.MaxUint32:
		return dst, errLarge
	case body > maxBody:
		return dst, errTooLong
	}
	flags0 |= flag(!h.Version0, 1<<versionShift) | flag(h.Unacknowledged, bitUnacknowledged) | flag(h.CRC, bitCRC) | flag(h.Large, bitLarge)
	flags3 |= flag(h.SegmentationControl, bitSegmentation) | byte(idLen-1)<<4 | byte(seqLen-1)
	dst = append(dst, flags0, byte(body>>8), byte(body), flags3)
	dst = appendUint(dst, uint64(h.Source), idLen)
	dst = appendUint(dst, h.Seq, seqLen)
	return appendUint(dst, uint64(h.Dest), idLen), nil
}

// end closes the PDU that starts at dst[start].
func (h *Header) end(dst []byte, start int) []byte {
	if h.CRC {
		return binary.BigEndian.AppendUint16(dst, crc.CCITT(dst[start:]))
	}
	return dst
}

func (h *Header) appendSize(dst []byte, v uint64) []byte {
	if h.Large {
		return binary.BigEndian.AppendUint64(dst, v)
	}
	return binary.BigEndian.AppendUint32(dst, uint32(v))
}

func appendUint(dst []byte, v uint64, n int) []byte {
	for n--; n >= 0; n-- {
		dst = append(dst, byte(v>>(8*uint(n)&63)))
	}
	return dst
}

func readUint(b []byte) (v uint64) {
	for _, c := range b {
		v = v<<8 | uint64(c)
	}
	return v
}

// fieldLens returns the sizes of an entity ID and the sequence number, from byte 3.
func fieldLens(b3 byte) (id, seq int) { return int(b3>>4&7) + 1, int(b3&7) + 1 }

func headerLen(b3 byte) int {
	id, seq := fieldLens(b3)
	return fixedLen + 2*id + seq
}
