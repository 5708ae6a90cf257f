package lim

import "github.com/tmtc/tmtc/fsm"

// A procedure is a calibration or a diagnostic. Sections 2.0 and 2.1 give them the same rules.
type procedure struct {
	task                  *TaskState
	mode                  Mode
	start, abort, forward EffectKind
}

func (s *State) procedure(diagnostic bool) procedure {
	if diagnostic {
		return procedure{&s.ldf, Diagnostic, StartLDF, AbortLDF, ForwardLDF}
	}
	return procedure{&s.lci, Calibration, StartLCI, AbortLCI, ForwardLCI}
}

func (m *machine) startProcedure(diagnostic bool, h Handle) fsm.Outcome {
	p := m.procedure(diagnostic)
	switch {
	case m.mode == Quiescent:
		m.clash = m.busy()
	case m.mode != p.mode:
		return fsm.Reject("another activity has the instrument")
	case *p.task == Stopping:
		return fsm.Reject("the task is still stopping")
	}
	*p.task = Running
	m.send(p.start, h)
	m.enter(p.mode)
	return fsm.Outcome{}
}

func (m *machine) abortProcedure(diagnostic bool, h Handle) fsm.Outcome {
	p := m.procedure(diagnostic)
	m.send(p.abort, h)
	if *p.task != Running {
		return fsm.Warn("the task is not running")
	}
	*p.task = Stopping
	return fsm.Outcome{}
}

func (m *machine) completeProcedure(diagnostic bool) fsm.Outcome {
	p := m.procedure(diagnostic)
	was := *p.task
	*p.task = Idle
	switch {
	case was == Idle:
		return fsm.Warn("the task was already idle")
	case m.mode != p.mode:
		return fsm.Warn("LIM is not in the task's mode")
	case m.shutdownLeft == 0:
		m.enter(Quiescent)
	}
	return fsm.Outcome{}
}

func (m *machine) procedureCommand(diagnostic bool, h Handle) fsm.Outcome {
	p := m.procedure(diagnostic)
	switch {
	case m.mode != p.mode:
		return fsm.Reject("LIM is not in the task's mode")
	case *p.task != Running:
		return fsm.Reject("the task is not running")
	}
	m.send(p.forward, h)
	return fsm.Outcome{}
}

// abortProcedures makes way for a ToO or a shutdown.
func (m *machine) abortProcedures() {
	if m.lci == Running {
		m.abortProcedure(false, 0)
	}
	if m.ldf == Running {
		m.abortProcedure(true, 0)
	}
}
