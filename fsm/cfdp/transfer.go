package cfdp

import (
	"cmp"
	"io"
	"slices"
	"time"

	"github.com/tmtc/tmtc"
	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errBusy     = errs.New(tmtc.ErrSequence, "cfdp: the transfer already has a transaction")
	errStranger = errs.New(tmtc.ErrUnknown, "cfdp: PDU belongs to another transaction")
	errNoLink   = errs.New(tmtc.ErrConfig, "cfdp: the transfer has no link")
	errNoFile   = errs.New(tmtc.ErrConfig, "cfdp: the transfer has no file that it can read, or as a receiver write")
	errEvent    = errs.New(tmtc.ErrValue, "cfdp: a transfer gives this kind of event itself")
	errShort    = errs.New(tmtc.ErrShort, "cfdp: the file is shorter than its size")
)

// A Transfer is one end of one transaction, joined to a file and a link. It reads
// no clock and starts no goroutine. Set its fields, and then either call Put to
// send the file, or give it a sender's PDUs to receive one.
//
// A method's error is the first that the link or the file gave. The transaction
// has already allowed for it: a PDU that cannot be written is lost, and a file
// that fails is a filestore rejection. None of the fields may call the Transfer.
type Transfer struct {
	Config Config

	// Link takes one PDU in each Write, as a UDP socket does.
	Link io.Writer
	// File is the file to send. A receiver's must also be an io.WriterAt, and should
	// be a temporary one: it holds a good file only once Keep is called.
	File io.ReaderAt

	// The rest are a receiver's, and may be nil. An error is a filestore rejection.
	// The names in their arguments come from the link, unchecked.

	// Accept is shown the Metadata when it comes, which may be after data.
	Accept func(m pdu.Metadata) error
	// Keep puts the whole file in place. m.Size is the size in the EOF. A file that
	// fails its checksum is kept only if that fault's handler is to ignore or suspend,
	// which the sender's Metadata can ask for; Accept can refuse such options.
	Keep func(m pdu.Metadata) error
	// Perform carries out a filestore request. Without it none is performed.
	Perform func(r pdu.Request) pdu.ActionStatus

	m         machine
	header    pdu.Header
	metadata  pdu.Metadata // a copy
	responses pdu.TLVs
	sum       runningSum
	segment   []byte // the last File Data PDU sent
	dataStart int    // where its data starts

	arrived  []byte // the data of the PDU being received
	offset   uint64 // and its place
	requests []pdu.Range
	asks     []pdu.Range
	buf      []byte
	err      error
}

// Reset readies t for another transaction. It keeps its exported fields and its
// memory, so that the next allocates nothing.
func (t *Transfer) Reset() { t.m.State = State{} }

// State returns the machine's state. Its last gap covers all that it has no room for.
func (t *Transfer) State() State { return t.m.flat() }

// Header returns the header of the transaction's first PDU.
func (t *Transfer) Header() pdu.Header { return t.header }

// Responses returns the answers to the filestore requests, once there is a result.
// They are valid until Reset.
func (t *Transfer) Responses() pdu.TLVs { return t.responses }

// HasData is [State.HasData].
func (t *Transfer) HasData() bool { return t.m.hasData() }

// prepare readies an idle transfer for a transaction with header h.
func (t *Transfer) prepare(h pdu.Header) error {
	if t.Link == nil {
		return errNoLink
	}
	t.m.State, t.header, t.sum, t.responses = New(t.Config), h, runningSum{}, t.responses[:0]
	t.m.wideBound = int(cmp.Or(t.Config.Gaps, transferGaps))
	return t.Config.Check()
}

// Put starts to send File, which has m.Size bytes. It sends the Metadata, and
// leaves the data to SendData. The overrides among m.Options also apply here.
// In version 0 the checksum type is used, but not sent.
func (t *Transfer) Put(h pdu.Header, m pdu.Metadata) (err error) {
	if t.m.phase != Idle {
		return errBusy
	}
	if err := t.prepare(h); err != nil {
		return err
	}
	if t.buf, err = t.onWire(m).Append(t.buf[:0], h); err != nil {
		return err
	}
	if t.File == nil && m.Size > 0 {
		return errNoFile
	}
	t.buf, _ = pdu.FileData{}.Append(t.buf[:0], h)
	if t.dataStart = len(t.buf); h.CRC {
		t.dataStart -= crcLen
	}
	t.segment = t.segment[:0]
	t.adopt(m)
	t.run(&Event{Kind: Put, PDU: Message{
		Unacknowledged: h.Unacknowledged, Large: h.Large, Closure: m.Closure, ChecksumType: m.ChecksumType, Size: m.Size,
	}})
	return t.takeError()
}

func (t *Transfer) onWire(m pdu.Metadata) pdu.Metadata {
	if t.header.Version0 {
		m.ChecksumType = pdu.Modular
	}
	return m
}

// adopt copies the transaction's Metadata, and applies its overrides.
func (t *Transfer) adopt(m pdu.Metadata) {
	m.SourceName = append(t.metadata.SourceName[:0], m.SourceName...)
	m.DestName = append(t.metadata.DestName[:0], m.DestName...)
	m.Options = append(t.metadata.Options[:0], m.Options...)
	t.metadata = m
	for tlv := range m.Options.All {
		if o, ok := tlv.Override(); ok {
			t.run(&Event{Kind: Override, Condition: o.Condition, Handler: o.Handler})
		}
	}
}

// SendData sends one PDU of file data, if [Transfer.HasData]. The caller sets the pace.
func (t *Transfer) SendData() error {
	t.run(&Event{Kind: Ready})
	return t.takeError()
}

// Elapse tells the transfer that d has passed.
func (t *Transfer) Elapse(d time.Duration) error {
	_, err := t.Do(Event{Kind: Elapse, Duration: d})
	return err
}

// Do gives the machine an event of the user's: Cancel, Suspend, Resume, Prompt,
// Fail or Elapse.
func (t *Transfer) Do(ev Event) (fsm.Outcome, error) {
	if !slices.Contains([]EventKind{Cancel, Suspend, Resume, Prompt, Fail, Elapse}, ev.Kind) {
		return fsm.Reject("not an event of the user's"), errEvent
	}
	out := t.run(&ev)
	return out, t.takeError()
}

// Receive takes a PDU from the link. An idle transfer joins the transaction of the
// first PDU from a sender, whatever entity that is addressed to. It also answers a
// Finished, so one that is Reset serves for transactions that are forgotten.
func (t *Transfer) Receive(p pdu.PDU) error {
	ev := Event{Kind: Receive}
	switch {
	case p.Bytes() == nil:
		return nil
	case t.m.phase == Idle:
		if err := t.prepare(p.Header()); err != nil {
			return err
		}
		ev.PDU.Unacknowledged, ev.PDU.Large = t.header.Unacknowledged, t.header.Large
	case p.Transaction() != t.header.Transaction():
		return errStranger
	}
	if offset, data, ok := p.Segment(); ok {
		t.offset, t.arrived = offset, data
		ev.PDU.Kind, ev.PDU.Range = pdu.KindFileData, pdu.Range{Start: offset, End: offset + uint64(len(data))}
		t.run(&ev)
		t.arrived = nil
	} else {
		t.receiveDirective(p, &ev)
	}
	return t.takeError()
}

func (t *Transfer) receiveDirective(p pdu.PDU, ev *Event) {
	s, msg := &t.m, &ev.PDU
	t.requests = t.requests[:0]
	var refusal error
	switch msg.Kind = p.Kind(); msg.Kind {
	case pdu.KindMetadata:
		m, _ := p.Metadata()
		msg.Closure, msg.ChecksumType, msg.Size = m.Closure, m.ChecksumType, m.Size
		if !s.hasMetadata && (s.phase == Idle || s.phase == Receiving) {
			if t.adopt(m); t.Accept != nil {
				refusal = t.Accept(t.metadata)
			}
		}
	case pdu.KindEOF:
		e, _ := p.EOF()
		msg.Condition, msg.Checksum, msg.Size = e.Condition, e.Checksum, e.Size
	case pdu.KindFinished:
		f, _ := p.Finished()
		msg.Condition, msg.Incomplete, msg.FileStatus = f.Condition, f.Incomplete, f.FileStatus
		if s.sender && s.phase != Done {
			t.responses = append(t.responses[:0], f.Responses...)
		}
	case pdu.KindACK:
		a, _ := p.ACK()
		msg.Directive, msg.Condition, msg.Status = a.Directive, a.Condition, a.Status
	case pdu.KindNAK:
		n, _ := p.NAK(t.requests)
		msg.Range, t.requests = n.Scope, n.Requests
	case pdu.KindPrompt:
		pr, _ := p.Prompt()
		msg.KeepAlive = pr.KeepAlive
	case pdu.KindKeepAlive:
		k, _ := p.KeepAlive()
		msg.Size = k.Progress
	}
	t.m.step(ev)
	if refusal != nil {
		t.reject(refusal) // before the effects, so that a file that is already whole is not kept
	}
	for _, r := range t.requests {
		t.m.step(&Event{Kind: Asked, Range: r})
	}
	t.drain()
}

func (t *Transfer) note(err error) {
	if err != nil && t.err == nil {
		t.err = err
	}
}

func (t *Transfer) takeError() (err error) {
	err, t.err = t.err, nil
	return err
}
