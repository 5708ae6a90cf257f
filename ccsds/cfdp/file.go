package cfdp

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// This file has the three PDUs that carry a file.

const (
	bitClosure         = 0x40
	maxNibble          = 15
	maxSegmentMetadata = 63
	eofFixed           = 5 // the condition and the checksum
)

var (
	errChecksumType    = errs.New(tmtc.ErrValue, "cfdp: checksum type is above 15")
	errOldMetadata     = errs.New(tmtc.ErrValue, "cfdp: version 0 has no closure flag and no checksum type")
	errSegmentMetadata = errs.New(tmtc.ErrValue, "cfdp: segment metadata needs HasMetadata, at most 63 bytes and a record state of at most 3")
	errCondition       = errs.New(tmtc.ErrValue, "cfdp: condition is above 15")
	errLocation        = errs.New(tmtc.ErrValue, "cfdp: only an entity ID TLV may follow the size in an EOF")
)

// Metadata is the PDU that opens a transaction.
type Metadata struct {
	Closure      bool         // in class 1, the receiver is to answer with Finished
	ChecksumType ChecksumType // version 0 has none, and reads as Modular
	Size         uint64       // 0 may mean that it is not yet known

	// The names are at most 255 bytes, and both are empty if there is no file.
	// From a link they may hold anything, so never use one as a path unchecked.
	SourceName, DestName []byte

	Options TLVs
}

// Metadata returns the fields of a Metadata PDU.
func (p PDU) Metadata() (m Metadata, ok bool) {
	b, ok := p.directive(KindMetadata)
	if !ok {
		return m, false
	}
	if !p.version0() {
		m.Closure, m.ChecksumType = b[0]&bitClosure != 0, ChecksumType(b[0]&maxNibble)
	}
	names := 1 + p.sizeLen()
	m.Size = readUint(b[1:names])
	m.SourceName, b, _ = cutLV(b[names:])
	m.DestName, m.Options, _ = cutLV(b)
	return m, true
}

// Append appends the PDU. On error it returns dst as it was.
func (m Metadata) Append(dst []byte, h Header) ([]byte, error) {
	switch {
	case m.ChecksumType > maxNibble:
		return dst, errChecksumType
	case h.Version0 && (m.Closure || m.ChecksumType != Modular):
		return dst, errOldMetadata
	case len(m.SourceName) > maxLV || len(m.DestName) > maxLV:
		return dst, errLV
	}
	if err := m.Options.check(); err != nil {
		return dst, err
	}
	b, err := h.begin(dst, 0, 0, 4+sizeLen(h.Large)+len(m.SourceName)+len(m.DestName)+len(m.Options), m.Size)
	if err != nil {
		return dst, err
	}
	b = append(b, byte(KindMetadata), flag(m.Closure, bitClosure)|byte(m.ChecksumType))
	b = appendLV(appendLV(h.appendSize(b, m.Size), m.SourceName), m.DestName)
	return h.end(append(b, m.Options...), len(dst)), nil
}

// FileData is the PDU that carries one segment of the file.
type FileData struct {
	Offset uint64
	Data   []byte

	// HasMetadata says that RecordState and Metadata are present.
	HasMetadata bool
	RecordState RecordState
	Metadata    []byte // at most 63 bytes
}

// segmentMetadataLen returns how many bytes of a File Data body precede the offset.
func (p PDU) segmentMetadataLen(body []byte) int {
	if p.b[3]&bitSegmentMetadata == 0 || p.version0() {
		return 0
	}
	return 1 + int(body[0]&maxSegmentMetadata)
}

// FileData returns the fields of a File Data PDU.
func (p PDU) FileData() (d FileData, ok bool) {
	if d.Offset, d.Data, ok = p.Segment(); !ok {
		return d, false
	}
	b := p.body()
	if n := p.segmentMetadataLen(b); n > 0 {
		d.HasMetadata, d.RecordState, d.Metadata = true, RecordState(b[0]>>6), b[1:n:n]
	}
	return d, true
}

// Segment is a faster [PDU.FileData] that leaves out the segment metadata. The
// offset is whatever the link gave, so its sum with the length may overflow.
func (p PDU) Segment() (offset uint64, data []byte, ok bool) {
	if len(p.b) == 0 || p.b[0]&bitData == 0 {
		return 0, nil, false
	}
	b := p.body()
	b = b[p.segmentMetadataLen(b):]
	if p.large() {
		return binary.BigEndian.Uint64(b), b[8:], true
	}
	return uint64(binary.BigEndian.Uint32(b)), b[4:], true
}

// Append appends the PDU. On error it returns dst as it was. Data may already
// lie where it belongs in the spare room of dst, which saves a copy.
func (d FileData) Append(dst []byte, h Header) ([]byte, error) {
	body := sizeLen(h.Large) + len(d.Data)
	switch {
	case d.HasMetadata && len(d.Metadata) <= maxSegmentMetadata && d.RecordState <= RecordWhole:
		body += 1 + len(d.Metadata)
	case d.HasMetadata || len(d.Metadata) > 0 || d.RecordState != 0:
		return dst, errSegmentMetadata
	}
	b, err := h.begin(dst, bitData, flag(d.HasMetadata, bitSegmentMetadata), body, d.Offset)
	if err != nil {
		return dst, err
	}
	if d.HasMetadata {
		b = append(append(b, byte(d.RecordState)<<6|byte(len(d.Metadata))), d.Metadata...)
	}
	return h.end(append(h.appendSize(b, d.Offset), d.Data...), len(dst)), nil
}

// EOF is the PDU that follows the file's data. With a condition other than
// NoError it cancels the transaction, and describes only what was sent.
type EOF struct {
	Condition Condition
	Checksum  uint32
	Size      uint64
	Location  Location
}

// A Location names the entity at which a fault arose. The standard wants one
// with every fault but, in Finished, an unsupported checksum type.
type Location struct {
	Entity  EntityID
	Present bool
}

// At returns the location of a fault at id.
func At(id EntityID) Location { return Location{id, true} }

// idLen returns the size of the ID: that of the header's, or more if it needs more.
func (l Location) idLen(h *Header) int {
	n, _ := h.idLen()
	least, _ := width(0, uint64(l.Entity))
	return max(n, least)
}

func (l Location) size(h *Header) int {
	if !l.Present {
		return 0
	}
	return 2 + l.idLen(h)
}

func (l Location) append(dst []byte, h *Header) []byte {
	if !l.Present {
		return dst
	}
	n := l.idLen(h)
	return appendUint(append(dst, byte(TypeEntityID), byte(n)), uint64(l.Entity), n)
}

func checkLocation(b []byte) error {
	if len(b) > 0 && (len(b) < 2 || TLVType(b[0]) != TypeEntityID || int(b[1]) != len(b)-2) {
		return errLocation
	}
	return TLVs(b).check()
}

// EOF returns the fields of an EOF PDU.
func (p PDU) EOF() (e EOF, ok bool) {
	b, ok := p.directive(KindEOF)
	if !ok {
		return e, false
	}
	end := eofFixed + p.sizeLen()
	e = EOF{Condition: Condition(b[0] >> 4), Checksum: binary.BigEndian.Uint32(b[1:]), Size: readUint(b[eofFixed:end])}
	_, e.Location = TLVs(b[end:]).cutLocation()
	return e, true
}

// Append appends the PDU. On error it returns dst as it was.
func (e EOF) Append(dst []byte, h Header) ([]byte, error) {
	if e.Condition > maxNibble {
		return dst, errCondition
	}
	b, err := h.begin(dst, 0, 0, 1+eofFixed+sizeLen(h.Large)+e.Location.size(&h), e.Size)
	if err != nil {
		return dst, err
	}
	b = binary.BigEndian.AppendUint32(append(b, byte(KindEOF), byte(e.Condition)<<4), e.Checksum)
	return h.end(e.Location.append(h.appendSize(b, e.Size), &h), len(dst)), nil
}
