package cfdpplan

import (
	"cmp"
	"fmt"
	"slices"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm/cfdp"
)

// A name picks out a PDU as a plan does. Each request of a NAK travels by itself.
type name struct {
	kind       pdu.Kind
	directive  pdu.Kind // ACK
	condition  pdu.Condition
	start, end uint8 // File Data has only a start
}

// kindNames are the plan's words for PDUs. They go with kinds.
var (
	kindNames = []string{"metadata", "data", "eof", "ack-eof", "nak", "finished", "ack-finished"}
	kinds     = []name{
		{kind: pdu.KindMetadata}, {kind: pdu.KindFileData}, {kind: pdu.KindEOF}, {kind: pdu.KindACK, directive: pdu.KindEOF},
		{kind: pdu.KindNAK}, {kind: pdu.KindFinished}, {kind: pdu.KindACK, directive: pdu.KindFinished},
	}
)

func (n name) word() string {
	if i := slices.Index(kinds, name{kind: n.kind, directive: n.directive}); i >= 0 {
		return kindNames[i]
	}
	return n.kind.String()
}

// String returns the keys that a plan writes for the name.
func (n name) String() string {
	switch s := "pdu=" + n.word(); {
	case n.kind == pdu.KindFileData:
		return fmt.Sprintf("%s start=%d", s, n.start)
	case n.kind == pdu.KindNAK:
		return fmt.Sprintf("%s start=%d end=%d", s, n.start, n.end)
	case n.condition != pdu.NoError:
		return fmt.Sprintf("%s condition=%v", s, n.condition)
	default:
		return s
	}
}

func (n name) destination() side {
	if n.kind == pdu.KindNAK || n.kind == pdu.KindFinished || n.directive == pdu.KindEOF {
		return sender
	}
	return receiver
}

func (n name) order() uint64 {
	return uint64(n.kind)<<32 | uint64(n.directive)<<24 | uint64(n.condition)<<16 | uint64(n.start)<<8 | uint64(n.end)
}

// nameOf names what an effect puts on the link, if anything.
func nameOf(f cfdp.Effect) (n name, ok bool) {
	if f.Kind == cfdp.Ask {
		return name{kind: pdu.KindNAK, start: uint8(f.Range.Start), end: uint8(f.Range.End)}, true
	}
	m := f.PDU
	n = name{kind: m.Kind, directive: m.Directive, condition: m.Condition, start: uint8(m.Range.Start)}
	return n, f.Kind == cfdp.Send && m.Kind != pdu.KindNAK
}

// A packet is a PDU on the link, small so that states are cheap to compare.
type packet struct {
	name
	closure, incomplete bool
	checksumType        pdu.ChecksumType
	fileStatus          pdu.FileStatus
	size                uint8 // of the file, or of the data
	checksum            uint32
}

func pack(n name, m cfdp.Message) packet {
	return packet{n, m.Closure, m.Incomplete, m.ChecksumType, m.FileStatus, uint8(m.Size + m.Range.End - m.Range.Start), m.Checksum}
}

func (p packet) event(unacknowledged bool) cfdp.Event {
	if p.kind == pdu.KindNAK {
		return cfdp.Event{Kind: cfdp.Asked, Range: pdu.Range{Start: uint64(p.start), End: uint64(p.end)}}
	}
	m := cfdp.Message{
		Kind: p.kind, Unacknowledged: unacknowledged, Closure: p.closure, ChecksumType: p.checksumType, Condition: p.condition,
		Incomplete: p.incomplete, FileStatus: p.fileStatus, Directive: p.directive, Checksum: p.checksum,
	}
	if p.kind == pdu.KindFileData {
		m.Range = pdu.Range{Start: uint64(p.start), End: uint64(p.start + p.size)}
	} else {
		m.Size = uint64(p.size)
	}
	return cfdp.Event{Kind: cfdp.Receive, PDU: m}
}

// A link holds every PDU that was ever sent, in the order of their names. Any may
// arrive at any time, any number of times or never, which covers all loss,
// repetition and reordering.
type link struct {
	n uint8
	// There is room for each segment and each range of them, and for the rest: the
	// Metadata and its request, two EOFs, a Finished and their ACKs.
	packets [maxSegments + maxSegments*(maxSegments+1)/2 + 8]packet
}

func (l *link) find(n name) (i int, found bool) {
	return slices.BinarySearchFunc(l.packets[:l.n], n.order(), func(p packet, order uint64) int { return cmp.Compare(p.order(), order) })
}

func (l *link) add(p packet) {
	i, found := l.find(p.name)
	if !found {
		copy(l.packets[i+1:], l.packets[i:l.n])
		l.n++
	}
	l.packets[i] = p
}
