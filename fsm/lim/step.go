package lim

import (
	"time"

	"github.com/tmtc/tmtc/fsm"
)

// Step gives LIM one event. It returns the next state, dst with the effects
// appended, and the outcome. An event that is ignored or rejected changes
// nothing and has no effects.
func Step(s State, ev Event, dst []Effect) (State, []Effect, fsm.Outcome) {
	m := machine{State: s}
	if out, barred := m.barred(ev.Kind); barred {
		return s, dst, out
	}
	n := len(dst)
	m.out = dst
	out := m.handle(ev)
	if out.Result >= fsm.Ignored {
		return s, dst, out
	}
	m.settle()
	if m.clash && out.Result == fsm.Accepted {
		out = fsm.Warn("a task starts while one left busy by HOLD has not completed")
	}
	for i := n; i < len(m.out) && out.Result != fsm.Accepted; i++ {
		if f := &m.out[i]; f.Kind == Report || f.Kind == Alert {
			f.Status.Result = out.Result
		}
	}
	return m.State, m.out, out
}

// A machine is a State in the middle of a step.
type machine struct {
	State
	out   []Effect
	clash bool // a task was started while one was busy
}

func (m *machine) send(k EffectKind, h Handle) { m.out = append(m.out, Effect{Kind: k, Handle: h}) }

func (m *machine) tell(k EffectKind, a Action) {
	m.out = append(m.out, Effect{Kind: k, Status: m.status(a)})
}

// enter changes the mode and reports the change (section 6.5).
func (m *machine) enter(mode Mode) {
	if m.mode != mode {
		m.mode = mode
		m.tell(Report, ActionModeChange)
	}
}

func (s *State) busy() bool { return s.lci != Idle || s.ldf != Idle || s.lpa != Idle }

// barred applies the rules by which BOOT, a shutdown, TERMINAL and HOLD shut out
// most events. The rest have their own conditions.
func (s *State) barred(k EventKind) (fsm.Outcome, bool) {
	completion := k == CalibrationComplete || k == DiagnosticComplete || k == PhysicsComplete
	abort := k == CalibrationAbort || k == DiagnosticAbort || k == ToOAbort || k == ARRAbort
	notice := k == SAAEnter || k == SAAExit
	var reason string
	switch {
	case k == Elapse:
	case s.mode == Boot:
		if k != BootRTOS && (!notice || s.bootForgetsSAA) {
			reason = "LIM is not running in BOOT"
		}
	case notice || completion || k == SafeMode || k == StatusRequest || k == BootRTOS:
	case s.shutdownLeft > 0:
		reason = "a load shed or safe mode is under way"
	case abort || k == LoadShed:
	case s.mode == Terminal && k != MainFeedOn:
		reason = "the main feed is off in TERMINAL"
	case s.mode == Hold && k != HoldExit && k != PhysicsStop:
		reason = "LIM is in HOLD"
	}
	switch {
	case reason == "":
		return fsm.Outcome{}, false
	case completion || k == ARRResponse || k == GRBAlert:
		return fsm.Ignore(reason), true // a message has no sender to refuse
	}
	return fsm.Reject(reason), true
}

// handle records what an event asks for. What follows for LPA is left to settle.
func (m *machine) handle(ev Event) fsm.Outcome {
	switch ev.Kind {
	case Elapse:
		return m.elapse(ev.Duration)
	case BootRTOS:
		if m.mode != Boot {
			return fsm.Reject("LIM is already running")
		}
		m.enter(Terminal)
	case MainFeedOn:
		return m.mainFeedOn(ev.Handle)
	case PowerOn:
		return m.power(PIGPowerOn, ev.Handle)
	case PowerOff:
		return m.power(PIGPowerOff, ev.Handle)
	case HoldEnter:
		m.lpaOverdue = false
		m.enter(Hold)
		if m.busy() {
			return fsm.Warn("HOLD does not stop the task that is busy")
		}
	case HoldExit:
		if m.mode != Hold {
			return fsm.Reject("LIM is not in HOLD")
		}
		m.lpaOverdue = m.lpa == Stopping
		m.enter(Quiescent)
		if m.busy() {
			return fsm.Warn("QUIESCENT is entered with a task still busy")
		}
	case LoadShed:
		m.beginShutdown(Terminal, ActionShedBegin)
	case SafeMode:
		m.beginShutdown(Boot, ActionSafeBegin)
	case SAAEnter:
		m.saaEnter()
	case SAAExit:
		m.saaExit()
	case CalibrationStart, DiagnosticStart:
		return m.startProcedure(ev.Kind == DiagnosticStart, ev.Handle)
	case CalibrationAbort, DiagnosticAbort:
		return m.abortProcedure(ev.Kind == DiagnosticAbort, ev.Handle)
	case CalibrationComplete, DiagnosticComplete:
		return m.completeProcedure(ev.Kind == DiagnosticComplete)
	case LCICommand, LDFCommand:
		return m.procedureCommand(ev.Kind == LDFCommand, ev.Handle)
	case PhysicsStart:
		return m.physicsStart(ev.Handle)
	case PhysicsStop:
		return m.physicsStop()
	case PhysicsComplete:
		return m.physicsComplete()
	case LPACommand:
		return m.lpaCommand(ev.Handle)
	case ToOStart:
		return m.tooStart(ev)
	case ToOAbort:
		return m.abortRepoint(ToO, "there is no ToO to abort")
	case ARRResponse:
		return m.arrResponse(ev)
	case ARRAbort:
		return m.abortRepoint(ARR, "there is no ARR to abort")
	case GRBAlert:
		if !m.observing() || m.lpa != Running {
			return fsm.Ignore("no observation is running")
		}
		m.send(ForwardLPA, ev.Handle)
	case StatusRequest:
		m.tell(Report, ActionRequest)
	default:
		return fsm.Reject("unknown event")
	}
	return fsm.Outcome{}
}

func (m *machine) elapse(d time.Duration) fsm.Outcome {
	if d < 0 {
		return fsm.Reject("time cannot run backwards")
	}
	for d > 0 {
		next, ok := m.Deadline()
		if !ok {
			break
		}
		next = min(next, d)
		d -= next
		// All timers move before any acts, so that reports show the right time left.
		saa, repoint, shutdown := expires(&m.saaLeft, next), expires(&m.repointLeft, next), expires(&m.shutdownLeft, next)
		if saa {
			m.send(PIGEnterSAA, 0)
		}
		if repoint {
			m.endRepoint()
		}
		if shutdown {
			m.endShutdown()
		}
		m.settle()
	}
	return fsm.Outcome{}
}

// expires takes d from a timer if it runs, and reports whether that ended it.
func expires(timer *time.Duration, d time.Duration) bool {
	if *timer == 0 {
		return false
	}
	*timer -= d
	return *timer == 0
}
