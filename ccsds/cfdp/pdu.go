package cfdp

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errShort     = errs.New(tmtc.ErrShort, "cfdp: PDU is cut short")
	errVersion   = errs.New(tmtc.ErrSync, "cfdp: protocol version is not 0 or 1")
	errEmpty     = errs.New(tmtc.ErrLength, "cfdp: PDU length leaves no room for its contents")
	errCRC       = errs.New(tmtc.ErrChecksum, "cfdp: PDU CRC does not match")
	errDirective = errs.New(tmtc.ErrUnknown, "cfdp: unknown directive code")
	errFields    = errs.New(tmtc.ErrLength, "cfdp: PDU length does not agree with the fields of its kind")
)

// A PDU is a view of one checked PDU. It, and every slice in what its methods
// return, is valid as long as the input is unchanged. The zero PDU is empty.
type PDU struct{ b []byte }

// Parse checks the PDU at the front of b, with its CRC if it has one. n is the
// length that its header gives, even if the rest is bad. If b is short, n is the
// least length needed, and if b starts with no header it is 0. Spare bits are
// not checked.
func Parse(b []byte) (p PDU, n int, err error) {
	switch {
	case len(b) > 0 && b[0]>>versionShift > 1:
		return PDU{}, 0, errVersion
	case len(b) < fixedLen:
		return PDU{}, minHeaderLen, errShort
	}
	body := int(binary.BigEndian.Uint16(b[1:]))
	n = headerLen(b[3]) + body
	switch {
	case len(b) < n:
		return PDU{}, n, errShort
	case body <= int(b[0]&bitCRC):
		return PDU{}, n, errEmpty
	case b[0]&bitCRC != 0 && crc.CCITT(b[:n]) != 0:
		return PDU{}, n, errCRC
	}
	p = PDU{b[:n:n]}
	if err := p.check(); err != nil {
		return PDU{}, n, err
	}
	return p, n, nil
}

// check sees that the body holds exactly the fields of its kind.
func (p PDU) check() error {
	body, size := p.body(), p.sizeLen()
	if p.b[0]&bitData != 0 {
		return lengthIf(len(body) >= p.segmentMetadataLen(body)+size)
	}
	code, body := Kind(body[0]), body[1:]
	switch code {
	case KindMetadata:
		_, rest, ok := cutLV(body[min(1+size, len(body)):])
		_, rest, ok2 := cutLV(rest)
		if !ok || !ok2 {
			return errFields
		}
		return TLVs(rest).check()
	case KindEOF:
		if len(body) < eofFixed+size {
			return errFields
		}
		return checkLocation(body[eofFixed+size:])
	case KindFinished:
		if len(body) == 0 {
			return errFields
		}
		return TLVs(body[1:]).check()
	case KindACK:
		return lengthIf(len(body) == 2)
	case KindNAK:
		return lengthIf(len(body) > 0 && len(body)%(2*size) == 0)
	case KindPrompt:
		return lengthIf(len(body) == 1)
	case KindKeepAlive:
		return lengthIf(len(body) == size)
	}
	return errDirective
}

func lengthIf(right bool) error {
	if right {
		return nil
	}
	return errFields
}

// body returns what lies between the header and the CRC, whose flag has the
// value of its length.
func (p PDU) body() []byte {
	end := len(p.b) - int(p.b[0]&bitCRC)
	return p.b[headerLen(p.b[3]):end:end]
}

func (p PDU) version0() bool { return p.b[0]>>versionShift == 0 }

// large is false in version 0, where the bit is spare.
func (p PDU) large() bool { return p.b[0]&bitLarge != 0 && !p.version0() }

func (p PDU) sizeLen() int { return sizeLen(p.large()) }

// Bytes returns the whole PDU.
func (p PDU) Bytes() []byte { return p.b }

// Kind tells which of the methods that are named for a kind will succeed.
func (p PDU) Kind() Kind {
	switch {
	case len(p.b) == 0:
		return 0
	case p.b[0]&bitData != 0:
		return KindFileData
	}
	return Kind(p.b[headerLen(p.b[3])])
}

// Transaction returns the transaction that the PDU belongs to.
func (p PDU) Transaction() Transaction {
	if len(p.b) == 0 {
		return Transaction{}
	}
	id, seq := fieldLens(p.b[3])
	b := p.b[fixedLen:]
	return Transaction{EntityID(readUint(b[:id])), readUint(b[id : id+seq])}
}

// Header returns the fields of the header.
func (p PDU) Header() Header {
	if len(p.b) == 0 {
		return Header{}
	}
	id, seq := fieldLens(p.b[3])
	t := p.Transaction()
	return Header{
		Source: t.Source, Seq: t.Seq, Dest: EntityID(readUint(p.b[fixedLen+id+seq:][:id])),
		IDLen: uint8(id), SeqLen: uint8(seq),
		Version0:            p.version0(),
		ToSender:            p.b[0]&bitToSender != 0,
		Unacknowledged:      p.b[0]&bitUnacknowledged != 0,
		CRC:                 p.b[0]&bitCRC != 0,
		Large:               p.large(),
		SegmentationControl: p.b[3]&bitSegmentation != 0,
	}
}

// directive returns what follows the code, if the PDU is of kind k.
func (p PDU) directive(k Kind) ([]byte, bool) {
	if p.Kind() != k {
		return nil, false
	}
	return p.body()[1:], true
}
