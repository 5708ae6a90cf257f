package cfdp

import (
	"fmt"
	"time"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/internal/enum"
)

// A Message is what the machine needs of a PDU: no IDs, names or file data.
type Message struct {
	Kind pdu.Kind

	// These are from the header. Effects leave them out: they are those of the
	// transaction's first PDU throughout.
	Unacknowledged, Large bool

	Closure      bool                  // Metadata
	ChecksumType pdu.ChecksumType      // Metadata
	Condition    pdu.Condition         // EOF, Finished, ACK
	Incomplete   bool                  // Finished
	FileStatus   pdu.FileStatus        // Finished
	Directive    pdu.Kind              // ACK: what it acknowledges
	Status       pdu.TransactionStatus // ACK
	KeepAlive    bool                  // Prompt
	Checksum     uint32                // EOF
	Size         uint64                // Metadata, EOF: of the file; Keep Alive: the progress
	Range        pdu.Range             // File Data: its bytes; NAK: its scope
}

// String returns the kind and the fields that matter most, as in "data(0-64)".
func (m Message) String() string {
	switch {
	case m.Kind == pdu.KindFileData || m.Kind == pdu.KindNAK:
		return fmt.Sprintf("%v(%v)", m.Kind, m.Range)
	case m.Kind == pdu.KindACK:
		return fmt.Sprintf("ack(%v)", m.Directive)
	case m.Condition != pdu.NoError:
		return fmt.Sprintf("%v(%v)", m.Kind, m.Condition)
	case m.Kind == pdu.KindMetadata || m.Kind == pdu.KindEOF || m.Kind == pdu.KindKeepAlive:
		return fmt.Sprintf("%v(%d)", m.Kind, m.Size)
	}
	return m.Kind.String()
}

// An Event is a request of the user, a PDU, an answer or the passing of time.
type Event struct {
	Kind      EventKind
	Condition pdu.Condition // Fail, Override
	Handler   pdu.Handler   // Override
	Checksum  uint32        // Summed
	Duration  time.Duration // Elapse
	Range     pdu.Range     // Asked
	PDU       Message       // Put, Receive, Prompt
}

// An EventKind tells what an Event is.
type EventKind uint8

// The events.
const (
	Elapse   EventKind = iota // Duration passes
	Put                       // send a file; PDU is its Metadata, with the header's flags
	Ready                     // the link has room for one PDU of file data
	Receive                   // PDU has arrived; for a NAK, an Asked follows for each request
	Asked                     // a NAK asks for Range; the zero Range is the Metadata
	Summed                    // answers Sum, with Checksum
	Kept                      // answers Keep
	Fail                      // the caller has met the fault Condition, as when the filestore fails
	Override                  // the fault Condition is to have Handler
	Cancel                    // end the transaction, and tell the other end
	Suspend                   // stop the timers and send only ACKs; also for an outage of the link
	Resume                    // undo Suspend
	Prompt                    // ask the receiver for a NAK, or with PDU.KeepAlive for that
)

var eventNames = [...]string{
	"elapse", "put", "ready", "receive", "asked", "summed", "kept", "fail", "override", "cancel", "suspend", "resume", "prompt",
}

// String returns the kind's name in lower case.
func (k EventKind) String() string { return enum.Name(eventNames[:], "event", k) }

// String returns the kind and the fields that matter most.
func (e Event) String() string {
	switch e.Kind {
	case Elapse:
		return fmt.Sprintf("elapse(%v)", e.Duration)
	case Put:
		return fmt.Sprintf("put(%d)", e.PDU.Size)
	case Receive:
		return "receive:" + e.PDU.String()
	case Asked:
		return fmt.Sprintf("asked(%v)", e.Range)
	case Summed:
		return fmt.Sprintf("summed(%08x)", e.Checksum)
	case Fail:
		return fmt.Sprintf("fail(%v)", e.Condition)
	case Override:
		return fmt.Sprintf("override(%v=%v)", e.Condition, e.Handler)
	}
	return e.Kind.String()
}

// An Effect is something that the caller must do, or may want to know.
type Effect struct {
	Kind         EffectKind
	Condition    pdu.Condition    // Fault
	Handler      pdu.Handler      // Fault
	ChecksumType pdu.ChecksumType // Sum
	Range        pdu.Range        // Ask, Store, Sum
	PDU          Message          // Send
}

// An EffectKind tells what an Effect is.
type EffectKind uint8

// The effects. If the filestore fails in one, answer with Fail and
// pdu.FilestoreRejection. No timer runs while Sum or Keep waits for its answer.
const (
	Send  EffectKind = 1 + iota // send PDU; a NAK holds the requests of the Asks just before it
	Ask                         // the next NAK is to ask for Range; the zero Range is the Metadata
	Store                       // write Range, which is a part of the File Data just received
	Sum                         // answer Summed, with the ChecksumType of Range, which starts at 0
	Keep                        // the file is whole: put it in place, run its filestore requests, and answer Kept
	Fault                       // the fault Condition was raised, and went to Handler
	End                         // the transaction has ended; see [State.Result]
)

var effectNames = [...]string{"", "send", "ask", "store", "sum", "keep", "fault", "end"}

// String returns the kind's name in lower case.
func (k EffectKind) String() string { return enum.Name(effectNames[:], "effect", k) }

// String returns the kind and the fields that matter most.
func (f Effect) String() string {
	switch f.Kind {
	case Send:
		return "send:" + f.PDU.String()
	case Ask, Store, Sum:
		return fmt.Sprintf("%v(%v)", f.Kind, f.Range)
	case Fault:
		return fmt.Sprintf("fault(%v=%v)", f.Condition, f.Handler)
	}
	return f.Kind.String()
}
