package lim

import "github.com/tmtc/tmtc/fsm"

func (s *State) powered() bool { return s.mode != Terminal && s.mode != Boot }

func (m *machine) mainFeedOn(h Handle) fsm.Outcome {
	if m.mode != Terminal {
		return fsm.Reject("the main feed is already on")
	}
	m.send(PIGMainFeed, h)
	if m.saa {
		m.send(PIGEnterSAA, 0)
	}
	m.enter(Quiescent)
	return fsm.Outcome{}
}

func (m *machine) power(k EffectKind, h Handle) fsm.Outcome {
	if m.mode != Quiescent {
		return fsm.Reject("power is switched only in QUIESCENT")
	}
	m.send(k, h)
	if m.busy() {
		return fsm.Warn("power is switched while a task is busy")
	}
	return fsm.Outcome{}
}

func (m *machine) saaEnter() {
	m.saa = true
	switch {
	case m.lpa == Running:
		m.saaLeft = Grace
	case m.powered() && m.saaLeft == 0: // a repeated notice neither cuts nor lengthens the wait
		m.send(PIGEnterSAA, 0)
	}
}

func (m *machine) saaExit() {
	m.saa, m.saaLeft = false, 0
	if m.powered() {
		m.send(PIGExitSAA, 0)
	}
}

// beginShutdown starts a load shed or safe mode. A Safe-Mode during the wait
// keeps the first deadline, so that no stream of commands can put it off.
func (m *machine) beginShutdown(end Mode, a Action) {
	m.abortProcedures()
	m.endRun()
	m.endRepoint()
	m.stopUnwanted()
	m.send(StopLTC, 0)
	m.shutdownMode, m.lpaOverdue = end, false
	if m.shutdownLeft == 0 {
		m.shutdownLeft = Grace
	}
	m.tell(Alert, a)
}

// endShutdown also gives up on tasks that never completed (sections 1.0.4 to 1.0.6).
func (m *machine) endShutdown() {
	end := m.shutdownMode
	m.shutdownMode, m.lci, m.ldf = Terminal, Idle, Idle
	m.setLPA(Idle, false)
	if end == Terminal {
		m.send(PIGShed, 0)
		m.enter(Terminal)
		m.tell(Alert, ActionShedEnd)
		return
	}
	m.send(PIGSafe, 0)
	m.enter(Boot)
	m.tell(Alert, ActionSafeEnd)
	m.send(Reboot, 0)
	if m.bootForgetsSAA {
		m.saa = false
	}
}
