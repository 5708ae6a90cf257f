package cop1

import (
	"fmt"
	"time"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/enum"
)

// A Handle is the caller's name for a frame's data or for a directive, such as an
// index into its own store. The machines hand it back and never look into it.
type Handle uint32

// A Frame is what COP-1 needs to know of a TC frame.
type Frame struct {
	Type     frame.TCType
	Sequence uint8         // AD: the frame's number, N(S)
	Control  frame.Control // BC: the command to the FARM
	Handle   Handle        // AD, BD: the data
}

// FrameOf describes f, whose data the caller knows as h.
func FrameOf(f frame.TCFrame, h Handle) Frame {
	header := f.Header()
	d := Frame{Type: header.Type, Sequence: header.Sequence, Handle: h}
	if len(f.Data()) == 0 || d.Type == frame.BC && d.Control.UnmarshalBinary(f.Data()) != nil {
		d.Type = reservedType // so that a FARM refuses it
	}
	return d
}

const reservedType frame.TCType = 1

// String returns a text such as "AD 254 #7" or "BC set-vr 9".
func (f Frame) String() string {
	switch {
	case f.Type == frame.AD:
		return fmt.Sprintf("AD %d #%d", f.Sequence, f.Handle)
	case f.Type != frame.BC:
		return fmt.Sprintf("%v #%d", f.Type, f.Handle)
	case f.Control.Op == frame.SetVR:
		return fmt.Sprintf("BC set-vr %d", f.Control.VR)
	}
	return "BC " + f.Control.Op.String()
}

// An Event is an input of a FOP or of a FARM. Each rejects those of the other.
type Event struct {
	Kind     EventKind
	Value    uint8         // InitiateSetVR, SetVS, SetWindow, SetLimit
	Timeout  TimeoutType   // SetTimeoutType
	Full     bool          // ReceiveFrame: there is no room for an AD frame's data
	Handle   Handle        // requests and directives: comes back in their answers
	Frame    Frame         // ReceiveFrame; Taken and Refused read only its Type
	CLCW     frame.CLCW    // ReceiveCLCW
	Duration time.Duration // Elapse, SetT1
}

// An EventKind tells what an Event is.
type EventKind uint8

// The events. Those from RequestAD to SetTimeoutType are answered, as [EffectKind]
// describes, and those from Initiate to SetTimeoutType are called directives.
const (
	Elapse EventKind = iota // Duration passes

	RequestAD      // send the data Handle, in order and until it is acknowledged
	RequestBD      // send the data Handle once, in any mode
	Initiate       // start the AD service, trusting that the FARM expects V(S)
	InitiateCheck  // start it when a CLCW shows that the FARM does
	InitiateUnlock // the same, after a BC frame that ends a lockout
	InitiateSetVR  // the same, after a BC frame that makes both ends count from Value
	Terminate      // stop the AD service
	Resume         // go on after a Suspend
	SetVS          // give the next AD frame the number Value, while the service is stopped
	SetWindow      // set [FOPConfig.Window] to Value
	SetT1          // set [FOPConfig.T1] to Duration, from the timer's next start
	SetLimit       // set [FOPConfig.Limit] to Value
	SetTimeoutType // set [FOPConfig.Timeout] to Timeout

	ReceiveCLCW // a CLCW has come; one for another channel is ignored
	BadCLCW     // a CLCW for this channel has come with wrong fixed bits
	Taken       // the lower layer has taken the Frame of a Send, and can take another of its type
	Refused     // it has refused the frame, and gets no more of that type until ResetLower
	ResetLower  // it holds no frame, and can take every type again

	ReceiveFrame // to a FARM: a Frame of its channel has come
	Release      // to a FARM: there is room again
	Poll         // to a FARM: it is time for a CLCW
)

var eventNames = [...]string{
	"elapse", "ad", "bd", "initiate", "initiate-check", "initiate-unlock", "initiate-set-vr",
	"terminate", "resume", "set-vs", "set-window", "set-t1", "set-limit", "set-timeout-type",
	"clcw", "bad-clcw", "taken", "refused", "reset-lower", "frame", "release", "poll",
}

// String returns the event's name, such as "initiate-unlock".
func (k EventKind) String() string { return enum.Name(eventNames[:], "event", k) }

// String returns the kind and the fields that count, as in "set-window 5 #2".
func (ev Event) String() string {
	switch k := ev.Kind; k {
	case Elapse:
		return fmt.Sprintf("%v %v", k, ev.Duration)
	case RequestAD, RequestBD, Initiate, InitiateCheck, InitiateUnlock, Terminate, Resume:
		return fmt.Sprintf("%v #%d", k, ev.Handle)
	case InitiateSetVR, SetVS, SetWindow, SetLimit:
		return fmt.Sprintf("%v %d #%d", k, ev.Value, ev.Handle)
	case SetT1:
		return fmt.Sprintf("%v %v #%d", k, ev.Duration, ev.Handle)
	case SetTimeoutType:
		return fmt.Sprintf("%v %v #%d", k, ev.Timeout, ev.Handle)
	case ReceiveCLCW:
		return fmt.Sprintf("%v %s", k, brief(ev.CLCW))
	case Taken, Refused:
		return fmt.Sprintf("%v %v", k, ev.Frame.Type)
	case ReceiveFrame:
		return fmt.Sprintf("%v %v%s", k, ev.Frame, flag(ev.Full, "full"))
	}
	return ev.Kind.String()
}

// brief returns N(R) and the flags that COP-1 acts on.
func brief(w frame.CLCW) string {
	return fmt.Sprint(w.Report) + flag(w.Lockout, "lockout") + flag(w.Wait, "wait") + flag(w.Retransmit, "retransmit")
}

func flag(set bool, name string) string {
	if set {
		return " " + name
	}
	return ""
}
