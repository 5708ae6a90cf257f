package cop1

import (
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm"
)

const noNews = "the CLCW tells nothing new"

// past returns how far the number n lies past NN(R). Only such distances are
// compared, so the wrap from 255 to 0 is no special case.
func (s *FOP) past(n uint8) uint8 { return n - s.nnr }

// receive handles a CLCW.
func (s *FOP) receive(w frame.CLCW, dst []Effect) ([]Effect, fsm.Outcome) {
	switch {
	case w.VCID != s.config.VCID:
		return dst, fsm.Ignore("the CLCW is for another channel")
	case s.mode == Initial:
		return dst, fsm.Ignore("the AD service is not running")
	}
	fault := s.faultIn(w)
	switch {
	case s.mode == InitializingBC && fault != NoAlert && fault != AlertCLCW:
		return dst, fsm.Ignore("the CLCW may be older than the BC frame")
	case fault != NoAlert:
		return s.alert(fault, dst)
	case s.mode >= Initializing: // E1
		s.mode, s.timer = Active, 0
		return s.endInitiation(Confirm, dst), fsm.Outcome{}
	}
	waited := s.mode == RetransmitWait
	dst, out := s.follow(w, dst)
	if waited && s.config.RestartTimer && s.mode != RetransmitWait && s.queued > 0 && s.timer == 0 {
		s.startTimer()
	}
	return dst, out
}

// faultIn returns the alert that w calls for whatever the mode.
func (s *FOP) faultIn(w frame.CLCW) AlertReason {
	switch {
	case w.COP != copOne: // E15
		return AlertCLCW
	case w.Lockout: // E14
		return AlertLockout
	case s.past(w.Report) > s.past(s.vs): // E13
		return AlertNNR
	case w.Retransmit && w.Report == s.vs: // E4
		return AlertSynch
	case w.Wait && !w.Retransmit: // E3, E7
		return AlertCLCW
	}
	return NoAlert
}

// follow acts on a sound CLCW while the service is running.
func (s *FOP) follow(w frame.CLCW, dst []Effect) ([]Effect, fsm.Outcome) {
	news := w.Report != s.nnr
	if news {
		dst = s.acknowledge(w.Report, dst)
	}
	switch {
	case !w.Retransmit && news: // E2, E6
		if s.mode = Active; w.Report == s.vs {
			s.timer = 0
		}
		dst = s.look(dst)
	case !w.Retransmit && s.mode != Active: // E1, E5: only an accepted frame clears the flag
		return s.alert(AlertSynch, dst)
	case !w.Retransmit: // E1, E5
		return dst, fsm.Ignore(noNews)
	case s.config.limit() == 1: // E101, E102
		return s.alert(AlertLimit, dst)
	case !news && (w.Wait && s.mode == RetransmitWait || !w.Wait && s.mode == Retransmit): // E10 to E12, E103
		return dst, fsm.Ignore(noNews)
	case w.Wait: // E9, E11, E103
		s.mode = RetransmitWait
	case s.count < s.config.limit(): // E8, E10
		s.mode = Retransmit
		dst = s.look(s.retransmit(dst))
	default: // E12
		s.mode = Retransmit
	}
	return dst, fsm.Outcome{}
}
