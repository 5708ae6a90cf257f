package cfdp

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// This file has the PDUs by which the two ends keep in step.

const (
	bitEndSystem  = 0x08 // in the Finished of version 0; spare since
	bitIncomplete = 0x04
	bitKeepAlive  = 0x80
	statusMask    = 0x03
)

var (
	errStatus    = errs.New(tmtc.ErrValue, "cfdp: status is above 3")
	errACKedKind = errs.New(tmtc.ErrValue, "cfdp: only EOF and Finished are acknowledged")
	errSubtype   = errs.New(tmtc.ErrValue, "cfdp: ACK subtype is above 15")
)

// Finished is the PDU in which the receiver reports the result.
type Finished struct {
	Condition  Condition
	Incomplete bool
	FileStatus FileStatus
	Responses  TLVs // to the filestore requests in the Metadata
	Location   Location
}

// Finished returns the fields of a Finished PDU.
func (p PDU) Finished() (f Finished, ok bool) {
	b, ok := p.directive(KindFinished)
	if !ok {
		return f, false
	}
	f = Finished{Condition: Condition(b[0] >> 4), Incomplete: b[0]&bitIncomplete != 0, FileStatus: FileStatus(b[0] & statusMask)}
	f.Responses, f.Location = TLVs(b[1:]).cutLocation()
	return f, true
}

// Append appends the PDU. On error it returns dst as it was. In version 0 it
// says that it comes from the end system, and not from a relay.
func (f Finished) Append(dst []byte, h Header) ([]byte, error) {
	switch {
	case f.Condition > maxNibble:
		return dst, errCondition
	case f.FileStatus > statusMask:
		return dst, errStatus
	}
	if err := f.Responses.check(); err != nil {
		return dst, err
	}
	b, err := h.begin(dst, bitToSender, 0, 2+len(f.Responses)+f.Location.size(&h), 0)
	if err != nil {
		return dst, err
	}
	b = append(b, byte(KindFinished), byte(f.Condition)<<4|flag(h.Version0, bitEndSystem)|flag(f.Incomplete, bitIncomplete)|byte(f.FileStatus))
	return h.end(f.Location.append(append(b, f.Responses...), &h), len(dst)), nil
}

// ACK is the PDU that acknowledges an EOF or a Finished.
type ACK struct {
	Directive Kind      // KindEOF or KindFinished
	Subtype   uint8     // 1 for Finished, and otherwise 0; see [Acknowledge]
	Condition Condition // that of the PDU acknowledged
	Status    TransactionStatus
}

// Acknowledge returns the ACK of a PDU of kind k, with the subtype that goes with it.
func Acknowledge(k Kind, c Condition, s TransactionStatus) ACK {
	return ACK{k, flag(k == KindFinished, 1), c, s}
}

// ACK returns the fields of an ACK PDU.
func (p PDU) ACK() (a ACK, ok bool) {
	b, ok := p.directive(KindACK)
	if !ok {
		return a, false
	}
	return ACK{Kind(b[0] >> 4), b[0] & maxNibble, Condition(b[1] >> 4), TransactionStatus(b[1] & statusMask)}, true
}

// Append appends the PDU. On error it returns dst as it was.
func (a ACK) Append(dst []byte, h Header) ([]byte, error) {
	switch {
	case a.Directive != KindEOF && a.Directive != KindFinished:
		return dst, errACKedKind
	case a.Subtype > maxNibble:
		return dst, errSubtype
	case a.Condition > maxNibble:
		return dst, errCondition
	case a.Status > statusMask:
		return dst, errStatus
	}
	b, err := h.begin(dst, flag(a.Directive == KindEOF, bitToSender), 0, 3, 0)
	if err != nil {
		return dst, err
	}
	b = append(b, byte(KindACK), byte(a.Directive)<<4|a.Subtype, byte(a.Condition)<<4|byte(a.Status))
	return h.end(b, len(dst)), nil
}

// NAK is the PDU in which the receiver asks for what it lacks.
type NAK struct {
	Scope Range // the part of the file that the requests account for

	// Requests are the ranges wanted. The zero Range asks for the Metadata.
	Requests []Range
}

// NAK returns the fields of a NAK PDU. It appends the requests to buf, which
// may be nil.
func (p PDU) NAK(buf []Range) (n NAK, ok bool) {
	b, ok := p.directive(KindNAK)
	if !ok {
		return n, false
	}
	size := p.sizeLen()
	at := func(i int) Range { return Range{readUint(b[i:][:size]), readUint(b[i+size:][:size])} }
	for i := 2 * size; i < len(b); i += 2 * size {
		buf = append(buf, at(i))
	}
	return NAK{at(0), buf}, true
}

// Append appends the PDU. On error it returns dst as it was.
func (n NAK) Append(dst []byte, h Header) ([]byte, error) {
	largest := n.Scope.Start | n.Scope.End
	for _, r := range n.Requests {
		largest |= r.Start | r.End
	}
	b, err := h.begin(dst, bitToSender, 0, 1+2*sizeLen(h.Large)*(1+len(n.Requests)), largest)
	if err != nil {
		return dst, err
	}
	b = h.appendSize(h.appendSize(append(b, byte(KindNAK)), n.Scope.Start), n.Scope.End)
	for _, r := range n.Requests {
		b = h.appendSize(h.appendSize(b, r.Start), r.End)
	}
	return h.end(b, len(dst)), nil
}

// Prompt is the PDU in which the sender asks for a NAK or a Keep Alive.
type Prompt struct {
	KeepAlive bool // and not a NAK
}

// Prompt returns the field of a Prompt PDU.
func (p PDU) Prompt() (pr Prompt, ok bool) {
	b, ok := p.directive(KindPrompt)
	return Prompt{ok && b[0]&bitKeepAlive != 0}, ok
}

// Append appends the PDU. On error it returns dst as it was.
func (p Prompt) Append(dst []byte, h Header) ([]byte, error) {
	b, err := h.begin(dst, 0, 0, 2, 0)
	if err != nil {
		return dst, err
	}
	return h.end(append(b, byte(KindPrompt), flag(p.KeepAlive, bitKeepAlive)), len(dst)), nil
}

// KeepAlive is the PDU in which the receiver tells how far it has come.
type KeepAlive struct {
	Progress uint64 // an offset in the file
}

// KeepAlive returns the field of a Keep Alive PDU.
func (p PDU) KeepAlive() (k KeepAlive, ok bool) {
	b, ok := p.directive(KindKeepAlive)
	return KeepAlive{readUint(b)}, ok
}

// Append appends the PDU. On error it returns dst as it was.
func (k KeepAlive) Append(dst []byte, h Header) ([]byte, error) {
	b, err := h.begin(dst, bitToSender, 0, 1+sizeLen(h.Large), k.Progress)
	if err != nil {
		return dst, err
	}
	return h.end(h.appendSize(append(b, byte(KindKeepAlive)), k.Progress), len(dst)), nil
}
