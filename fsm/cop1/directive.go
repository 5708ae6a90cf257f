package cop1

import "github.com/tmtc/tmtc/fsm"

// direct handles a directive.
func (s *FOP) direct(ev *Event, dst []Effect) ([]Effect, fsm.Outcome) {
	r := request{ev.Handle, ev.Kind}
	if reason := s.objection(ev); reason != "" {
		return r.reject(reason, dst)
	}
	dst = r.answer(Accept, dst)
	switch ev.Kind {
	case Initiate: // E23
		dst = s.initialize(dst)
		s.mode = Active
	case InitiateCheck, InitiateUnlock, InitiateSetVR:
		return s.initiateChecked(r, ev.Value, dst), fsm.Outcome{}
	case Terminate: // E29
		if s.mode != Initial {
			dst, _ = s.alert(AlertTerm, dst)
		}
	case Resume: // E31 to E34
		s.mode, s.suspended = s.suspended, Initial
		s.startTimer()
	case SetVS: // E35
		s.vs, s.nnr = ev.Value, ev.Value
	case SetWindow: // E36
		s.config.Window = ev.Value
	case SetT1: // E37
		s.config.T1 = ev.Duration
	case SetLimit: // E38
		s.config.Limit = ev.Value
	case SetTimeoutType: // E39
		s.config.Timeout = ev.Timeout
	}
	return r.answer(Confirm, dst), fsm.Outcome{}
}

// objection returns the reason to reject a directive, or "".
func (s *FOP) objection(ev *Event) string {
	k := ev.Kind
	initiates := k >= Initiate && k <= InitiateSetVR
	switch {
	case k < Initiate || k > SetTimeoutType: // E40
		return "not an event of the FOP"
	case (initiates || k == SetVS) && s.mode != Initial:
		return "the AD service has not been terminated"
	case initiates && s.config.Check() != nil:
		return badSettings
	case (k == InitiateUnlock || k == InitiateSetVR) && s.busyBC: // E26, E28
		return "the lower layer has not taken the last BC frame"
	case k == Resume && s.suspended == Initial: // E30
		return "the AD service is not suspended"
	case k == SetVS && s.suspended != Initial:
		return "the AD service is suspended"
	case (k == SetWindow || k == SetLimit) && ev.Value == 0, k == SetT1 && ev.Duration <= 0: // E40
		return "the value must be above zero"
	case k == SetTimeoutType && ev.Timeout > TimeoutSuspend: // E40
		return "there is no such timeout type"
	}
	return ""
}

// initiateChecked starts a directive that a CLCW must confirm: E24, E25 or E27.
func (s *FOP) initiateChecked(r request, vr uint8, dst []Effect) []Effect {
	dst = s.initialize(dst)
	s.mode, s.initiating = Initializing, r
	s.startTimer()
	if r.kind == InitiateSetVR {
		s.vs, s.nnr = vr, vr
	}
	if r.kind != InitiateCheck {
		s.mode, s.markedBC = InitializingBC, true
	}
	return s.lookBC(dst)
}

// initialize clears what an earlier service left. It goes beyond the table twice.
// There a suspended InitiateCheck is never answered, and NN(R) stays behind V(S) after
// an alert, so that frames long given up would still fill the window.
func (s *FOP) initialize(dst []Effect) []Effect {
	s.count, s.suspended, s.nnr = 1, Initial, s.vs
	return s.endInitiation(Superseded, s.purge(dst))
}

// endInitiation answers the Initiate directive that awaits a CLCW, if there is one.
func (s *FOP) endInitiation(answer EffectKind, dst []Effect) []Effect {
	if s.initiating.exists() {
		dst = s.initiating.answer(answer, dst)
	}
	s.initiating, s.markedBC = request{}, false
	return dst
}
