package lim

import "github.com/tmtc/tmtc/fsm"

// observing reports whether the mode is one of LPA's.
func (s *State) observing() bool { return s.mode == Physics || s.mode == ToO || s.mode == ARR }

// setLPA records that LPA has begun or ended an observation.
func (s *State) setLPA(t TaskState, repointed bool) {
	s.lpa, s.lpaRepointed, s.lpaOverdue = t, repointed, false
}

func (m *machine) physicsStart(h Handle) fsm.Outcome {
	if m.virtual != VirtualIdle {
		return fsm.Reject("the last physics run has not been stopped")
	}
	m.virtual, m.start = VirtualReady, h
	return fsm.Outcome{}
}

func (m *machine) physicsStop() fsm.Outcome {
	if m.virtual == VirtualIdle {
		return fsm.Reject("there is no physics run to stop")
	}
	m.endRun()
	return fsm.Outcome{}
}

// endRun forgets the physics run and the commands saved for it.
func (m *machine) endRun() {
	if m.virtual == VirtualReady {
		m.send(Discard, m.start)
	}
	m.release(Discard)
	m.virtual, m.start, m.runEnded = VirtualIdle, 0, false
}

func (m *machine) lpaCommand(h Handle) fsm.Outcome {
	switch {
	case m.virtual == VirtualIdle:
		return fsm.Reject("there is no physics run for the command")
	case m.nSaved+m.unusedSlots == MaxSaved:
		return fsm.Reject("the queue of saved commands is full")
	}
	m.saved[m.nSaved] = h
	m.nSaved++
	return fsm.Outcome{}
}

// release empties the queue of saved commands, oldest first.
func (m *machine) release(as EffectKind) {
	for i := range m.nSaved {
		m.send(as, m.saved[i])
		m.saved[i] = 0
	}
	m.nSaved = 0
}

func (m *machine) physicsComplete() fsm.Outcome {
	was, repointed := m.lpa, m.lpaRepointed
	m.setLPA(Idle, false)
	switch {
	case was == Idle:
		return fsm.Warn("the task was already idle")
	case was == Running:
		// Without a Physics-Stop no configuration was saved, so there is none to resume.
		if repointed {
			m.endRepoint()
		} else {
			m.runEnded = true
		}
		return fsm.Warn("LPA stopped without being told to")
	case !m.observing() && m.mode != Hold:
		return fsm.Warn("LIM is not in the task's mode")
	}
	return fsm.Outcome{}
}

func (m *machine) tooStart(ev Event) fsm.Outcome {
	switch {
	case m.mode == ToO:
		return fsm.Reject("a ToO is in progress")
	case ev.Duration <= 0:
		return fsm.Reject("the repoint has no length")
	}
	out := fsm.Outcome{}
	if m.repointOf(ToO) != RepointIdle {
		out = fsm.Warn("this ToO replaces an earlier one")
	}
	m.beginRepoint(ToO, ev)
	if m.mode == Calibration || m.mode == Diagnostic {
		m.abortProcedures()
	}
	return out
}

func (m *machine) arrResponse(ev Event) fsm.Outcome {
	switch {
	case m.mode != Physics:
		return fsm.Ignore("an ARR response counts only in PHYSICS")
	case !ev.Accepted:
		return fsm.Outcome{}
	case m.repointOf(ToO) != RepointIdle:
		return fsm.Ignore("a ToO has priority")
	case ev.Duration <= 0:
		return fsm.Reject("the repoint has no length")
	}
	out := fsm.Outcome{}
	if m.repoint != RepointIdle {
		out = fsm.Warn("this ARR replaces an earlier one")
	}
	m.beginRepoint(ARR, ev)
	return out
}

// beginRepoint starts the timer at once, whether or not LPA is free (section 4.2).
func (m *machine) beginRepoint(kind Mode, ev Event) {
	m.endRepoint()
	m.repoint, m.repointMode, m.repointLeft, m.repointCommand = RepointReady, kind, ev.Duration, ev.Handle
}

func (m *machine) abortRepoint(kind Mode, warning string) fsm.Outcome {
	if m.repointOf(kind) == RepointIdle {
		return fsm.Warn(warning)
	}
	m.endRepoint()
	return fsm.Outcome{}
}

func (m *machine) endRepoint() {
	if m.repoint == RepointReady {
		m.send(Discard, m.repointCommand)
	}
	m.repoint, m.repointMode, m.repointLeft, m.repointCommand = RepointIdle, 0, 0, 0
}
