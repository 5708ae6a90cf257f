package cop1

import (
	"time"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm"
)

// MaxEffects is the most effects that one step appends, so a dst with this much
// room never grows.
const MaxEffects = 2 * numbers

const (
	badSettings  = "the settings are impossible"
	negativeTime = "time cannot go back"
)

// StepFOP returns the state that follows s when ev happens, and appends to dst
// what the caller must do, in order. A CLCW or a refusal that raises an alert has
// the outcome warned. What the timer brings shows only in the effects.
func StepFOP(s FOP, ev Event, dst []Effect) (FOP, []Effect, fsm.Outcome) {
	var out fsm.Outcome
	switch ev.Kind {
	case Elapse:
		dst, out = s.elapse(ev.Duration, dst)
	case RequestAD:
		dst, out = s.requestAD(request{ev.Handle, ev.Kind}, dst)
	case RequestBD:
		dst, out = s.requestBD(request{ev.Handle, ev.Kind}, dst)
	case ReceiveCLCW:
		dst, out = s.receive(ev.CLCW, dst)
	case BadCLCW:
		dst, out = s.receive(frame.CLCW{VCID: s.config.VCID}, dst)
	case Taken, Refused:
		dst, out = s.lowerAnswers(ev.Frame.Type, ev.Kind == Taken, dst)
	case ResetLower:
		s.busyAD, s.busyBC, s.busyBD = false, false, false
		dst = s.lookBC(s.look(dst))
	default:
		dst, out = s.direct(&ev, dst)
	}
	return s, dst, out
}

func (s *FOP) requestAD(r request, dst []Effect) ([]Effect, fsm.Outcome) {
	switch {
	case s.mode == Initial || s.mode >= Initializing: // E19
		return r.reject("the AD service is not running", dst)
	case s.waiting.exists(): // E20
		return r.reject("another request is already waiting", dst)
	}
	s.waiting = r
	return s.look(dst), fsm.Outcome{}
}

func (s *FOP) requestBD(r request, dst []Effect) ([]Effect, fsm.Outcome) {
	if s.busyBD { // E22
		return r.reject("the lower layer has not taken the last BD frame", dst)
	}
	return s.send(Frame{Type: frame.BD, Handle: r.handle}, r.answer(Accept, dst)), fsm.Outcome{} // E21
}

func (s *FOP) lowerAnswers(t frame.TCType, taken bool, dst []Effect) ([]Effect, fsm.Outcome) {
	var out fsm.Outcome
	switch busy := s.busy(t); {
	case busy == nil:
		return dst, fsm.Reject("there is no such type of frame")
	case !taken: // E42, E44, E46
		return s.alert(AlertLLIF, dst)
	case !*busy:
		out = fsm.Warn("no frame of that type was with the lower layer")
	default:
		*busy = false
	}
	switch t {
	case frame.AD: // E41
		dst = s.look(dst)
	case frame.BC: // E43
		dst = s.lookBC(dst)
	}
	return dst, out
}

// elapse ends, since every expiry that restarts the timer uses up a transmission.
func (s *FOP) elapse(d time.Duration, dst []Effect) ([]Effect, fsm.Outcome) {
	if d < 0 {
		return dst, fsm.Reject(negativeTime)
	}
	for s.timer > 0 && d >= s.timer {
		d, s.timer = d-s.timer, 0
		dst = s.expire(dst)
	}
	if s.timer > 0 {
		s.timer -= d
	}
	return dst, fsm.Outcome{}
}

func (s *FOP) expire(dst []Effect) []Effect {
	switch again := s.count < s.config.limit() && s.mode != Initializing; {
	case again && s.mode == RetransmitWait: // E16, E104: only a CLCW can move the FOP on now
	case again: // E16, E104
		dst = s.lookBC(s.look(s.retransmit(dst)))
	case s.config.Timeout == TimeoutSuspend && s.mode != InitializingBC: // E18
		s.mode, s.suspended = Initial, s.mode
		dst = append(dst, Effect{Kind: Suspend})
	default: // E17
		dst, _ = s.alert(AlertT1, dst)
	}
	return dst
}
