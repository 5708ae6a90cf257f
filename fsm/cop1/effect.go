package cop1

import (
	"fmt"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/enum"
)

// An Effect is something that a FOP or a FARM tells its caller, or asks of it.
type Effect struct {
	Kind    EffectKind
	Request EventKind   // Accept to Superseded: the request or directive that is answered
	Reason  AlertReason // Alert
	Handle  Handle      // Accept to Superseded: that of the request; Send, Deliver: that of Frame
	Frame   Frame       // Send, Deliver
	CLCW    frame.CLCW  // Report
}

// An EffectKind tells what an Effect is.
//
// Each request and directive gets one Accept or Reject. That comes at once, except
// for an AD request that has to wait its turn. After an Accept, all but a BD
// request get one Confirm, Negative or Superseded. Keep the data of an AD frame
// until then, since it may be sent again, and that of any frame until its Send has
// been carried out.
type EffectKind uint8

// The effects. The last two are a FARM's.
const (
	Accept     EffectKind = iota // the request is taken up
	Reject                       // it is refused, and nothing of it was sent
	Confirm                      // the frame is acknowledged, or the directive is carried out
	Negative                     // the FOP has given up: the frame may or may not have arrived
	Superseded                   // a suspended InitiateCheck gives way to a new Initiate directive
	Send                         // pass Frame to the lower layer, and answer with Taken or Refused
	Abort                        // the lower layer may drop the AD and BC frames it holds, but must still answer for them
	Alert                        // the AD service has stopped for Reason
	Suspend                      // the AD service has paused, with its queues kept, until Resume
	Deliver                      // the data of Frame is accepted: pass it on
	Report                       // put CLCW in the telemetry
)

var effectNames = [...]string{
	"accept", "reject", "confirm", "negative", "superseded", "send", "abort", "alert", "suspend", "deliver", "report",
}

// String returns the effect's name, such as "confirm".
func (k EffectKind) String() string { return enum.Name(effectNames[:], "effect", k) }

// String returns the kind and the fields that count, as in "confirm ad #7".
func (f Effect) String() string {
	switch k := f.Kind; k {
	case Accept, Reject, Confirm, Negative, Superseded:
		return fmt.Sprintf("%v %v #%d", k, f.Request, f.Handle)
	case Send, Deliver:
		return fmt.Sprintf("%v %v", k, f.Frame)
	case Alert:
		return fmt.Sprintf("%v %v", k, f.Reason)
	case Report:
		return fmt.Sprintf("%v %s", k, brief(f.CLCW))
	}
	return f.Kind.String()
}

// An AlertReason tells why the AD service stopped.
type AlertReason uint8

// The reasons.
const (
	NoAlert      AlertReason = iota
	AlertLimit               // the FARM asks for a frame again, and Limit is 1
	AlertT1                  // the timer ran out with no transmission left
	AlertLockout             // the FARM is locked out
	AlertSynch               // the Retransmit flag contradicts what the FOP knows
	AlertNNR                 // N(R) is no number that the FARM could want
	AlertCLCW                // a CLCW is malformed, or has Wait without Retransmit
	AlertLLIF                // the lower layer refused a frame
	AlertTerm                // the caller gave Terminate
)

var alertNames = [...]string{"none", "limit", "t1", "lockout", "synch", "nnr", "clcw", "llif", "term"}

// String returns the reason's name, such as "lockout".
func (r AlertReason) String() string { return enum.Name(alertNames[:], "alert", r) }

var alertCauses = [...]string{
	AlertLimit:   "the FARM asks for a frame again, and only one transmission is allowed",
	AlertT1:      "the timer ran out",
	AlertLockout: "the FARM is locked out",
	AlertSynch:   "the Retransmit flag contradicts what the FOP knows",
	AlertNNR:     "the CLCW asks for a frame that is neither unacknowledged nor next",
	AlertCLCW:    "the CLCW is invalid",
	AlertLLIF:    "the lower layer refused a frame",
	AlertTerm:    "the service was terminated",
}
