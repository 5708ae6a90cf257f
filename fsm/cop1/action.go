package cop1

import (
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm"
)

func (r request) answer(k EffectKind, dst []Effect) []Effect {
	return append(dst, Effect{Kind: k, Request: r.kind, Handle: r.handle})
}

func (r request) reject(reason string, dst []Effect) ([]Effect, fsm.Outcome) {
	return r.answer(Reject, dst), fsm.Reject(reason)
}

func (s *FOP) startTimer() { s.timer = s.config.t1() }

func (s *FOP) send(f Frame, dst []Effect) []Effect {
	*s.busy(f.Type) = true
	return append(dst, Effect{Kind: Send, Handle: f.Handle, Frame: f})
}

// look sends the next AD frame if one may go: the first that is marked, or else a
// new one. Taken brings the one after it.
func (s *FOP) look(dst []Effect) []Effect {
	ns := s.vs - s.marked
	switch {
	case s.busyAD || s.mode != Active && s.mode != Retransmit:
		return dst
	case s.marked > 0:
		s.marked--
	case s.waiting.exists() && s.past(s.vs) < s.config.window():
		dst = s.waiting.answer(Accept, dst)
		if s.queued == 0 {
			s.count = 1
		}
		s.sent[ns], s.waiting = s.waiting.handle, request{}
		s.vs, s.queued = s.vs+1, s.queued+1
		s.startTimer()
	default:
		return dst
	}
	return s.send(Frame{Type: frame.AD, Sequence: ns, Handle: s.sent[ns]}, dst)
}

// lookBC sends the BC frame if it is marked and may go.
func (s *FOP) lookBC(dst []Effect) []Effect {
	if s.busyBC || !s.markedBC {
		return dst
	}
	s.markedBC = false
	f := Frame{Type: frame.BC, Control: frame.Control{Op: frame.Unlock}}
	if s.initiating.kind == InitiateSetVR {
		f.Control = frame.Control{Op: frame.SetVR, VR: s.vs}
	}
	return s.send(f, dst)
}

// retransmit marks all that is unacknowledged.
func (s *FOP) retransmit(dst []Effect) []Effect {
	s.count++
	s.marked, s.markedBC = s.queued, s.mode == InitializingBC
	s.startTimer()
	return append(dst, Effect{Kind: Abort})
}

// acknowledge confirms the frames before the number nr.
func (s *FOP) acknowledge(nr uint8, dst []Effect) []Effect {
	s.nnr, s.count = nr, 1
	return s.dequeue(s.vs-nr, Confirm, dst)
}

// dequeue answers the oldest frames and removes them, until no more than keep are left.
func (s *FOP) dequeue(keep uint8, answer EffectKind, dst []Effect) []Effect {
	for ; s.queued > keep; s.queued-- {
		oldest := &s.sent[s.vs-s.queued]
		dst = request{*oldest, RequestAD}.answer(answer, dst)
		*oldest = 0
	}
	s.marked = min(s.marked, s.queued)
	return dst
}

// purge gives up every AD frame and the waiting request.
func (s *FOP) purge(dst []Effect) []Effect {
	dst = s.dequeue(0, Negative, dst)
	if s.waiting.exists() {
		dst = s.waiting.answer(Reject, dst)
	}
	s.waiting = request{}
	return dst
}

// alert stops the AD service.
func (s *FOP) alert(reason AlertReason, dst []Effect) ([]Effect, fsm.Outcome) {
	s.mode, s.timer = Initial, 0
	dst = s.endInitiation(Negative, s.purge(dst))
	return append(dst, Effect{Kind: Alert, Reason: reason}), fsm.Warn(alertCauses[reason])
}
