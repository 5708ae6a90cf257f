package lim

// settle brings LPA into line with what is wanted of it. Every stop, start and
// resumption comes from here, after each event and each deadline.
func (m *machine) settle() {
	m.stopUnwanted()
	if m.shutdownLeft > 0 {
		return
	}
	switch {
	case m.mode == Calibration || m.mode == Diagnostic:
		// The procedure began while a ToO was waiting for a transit to end.
		if m.repointOf(ToO) == RepointReady && !m.saa {
			m.abortProcedures()
		}
	case m.lpa == Idle && (m.mode == Quiescent || m.observing()):
		m.dispatch()
	case m.lpaOverdue && m.mode == Quiescent && !m.saa:
		// HOLD is the way out when the completion message is lost (section 1.0.6).
		m.dispatch()
	}
	if m.mode == Physics && m.lpa == Running {
		m.release(ForwardLPA)
	}
}

// stopUnwanted stops LPA if its observation has ended or must give way.
func (m *machine) stopUnwanted() {
	wanted, stop := m.virtual == VirtualStarted && m.repoint == RepointIdle, StopLPA1
	if m.lpaRepointed {
		wanted, stop = m.repoint == RepointActive, StopLPA2
	}
	if m.lpa == Running && (m.saa || !wanted) {
		m.lpa = Stopping
		m.send(stop, 0)
	}
}

// dispatch gives a free LPA the observation with the highest priority. During a
// transit a suspended observation gets its mode back, and a new one just waits.
func (m *machine) dispatch() {
	var (
		mode Mode
		how  EffectKind
	)
	switch {
	case m.repoint == RepointActive:
		mode, how = m.repointMode, ResumeLPA2
	case m.repointOf(ToO) == RepointReady && !m.saa:
		mode, how = ToO, StartToO
	case m.repointOf(ARR) == RepointReady && !m.saa:
		mode, how = ARR, StartARR
	case m.virtual == VirtualStarted && !m.runEnded:
		mode, how = Physics, ResumeLPA1
	case m.virtual == VirtualReady && !m.saa:
		mode, how = Physics, StartLPA
	default:
		m.enter(Quiescent)
		return
	}
	if mode != m.mode || how == StartLPA {
		m.enter(Quiescent) // the way from one activity to the next (section 1.0.2)
	}
	if !m.saa {
		var h Handle
		switch how {
		case StartLPA:
			h, m.start, m.virtual = m.start, 0, VirtualStarted
		case StartToO, StartARR:
			h, m.repointCommand, m.repoint = m.repointCommand, 0, RepointActive
		}
		m.clash = m.busy()
		m.setLPA(Running, mode != Physics)
		m.send(how, h)
	}
	m.enter(mode)
}
