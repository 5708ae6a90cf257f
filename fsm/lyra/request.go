package lyra

import (
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/lyrawire"
)

// A task is a command that can wait: the part of an Event that it needs.
type task struct {
	params Params
	kind   EventKind
	mode   Mode
	order  order
}

func (ev *Event) task(kind EventKind) task {
	t := task{kind: kind}
	switch kind {
	case Enter, AddMode, ReplaceMode, DeleteMode:
		t.mode, t.params = ev.Mode, ev.Params
	case Atomic:
		t.order.cmd = ev.Command
	case SetLine:
		t.order.line, t.order.on = ev.Line, ev.On
	}
	return t
}

func (t *task) survival() bool { return t.kind == Enter && t.mode == Survival }

// effect returns an effect that says something about t.
func (t *task) effect(kind EffectKind, origin Origin, reason string) Effect {
	return Effect{Kind: kind, Origin: origin, Event: t.kind, Mode: t.mode, Command: t.order.cmd,
		Line: t.order.line, On: t.order.on, Reason: reason}
}

// flaw says what is wrong with t in any state, if anything.
func (t *task) flaw() string {
	var err error
	switch {
	case t.kind < Enter || t.kind > CheckStore:
		return "this event cannot be scheduled"
	case t.kind == Atomic:
		err = t.order.cmd.Check()
	case t.order.line > UVLine:
		return "no such line"
	case t.mode > Custom4:
		return "no such mode"
	case t.mode == BakeOut, t.mode.Acquisition() && t.params != Params{}:
		err = t.params.check(t.mode)
	}
	if err != nil {
		return err.Error()
	}
	return ""
}

// barred says why the present mode does not allow t, if it does not.
func (m *machine) barred(t *task) string {
	switch t.kind {
	case Enter:
		_, stored := m.tables.params(t.mode)
		switch {
		case !m.mode.leadsTo(t.mode):
			return "that mode cannot be entered from this one"
		case t.mode.Acquisition() && !stored:
			return "that mode is not defined"
		case t.mode.Acquisition() && m.anyFIFOFull():
			return "a FIFO is full"
		}
	case Atomic:
		if m.mode.bars(t.order.cmd) {
			return "the command is not available in this mode"
		}
	case SetLine:
		if t.order.on && (m.mode == Survival || m.mode == Night && t.order.line == UVLine) {
			return "the line cannot be switched on in this mode"
		}
	case ReloadASIC:
		if m.mode != Night {
			return "the ASIC is reloaded in night mode only"
		}
	}
	return ""
}

// request checks a command as section 5.1.2 says, and starts it.
func (m *machine) request(t task, origin Origin) fsm.Outcome {
	if why := t.flaw(); why != "" {
		return fsm.Reject(why)
	}
	if why := m.barred(&t); why != "" {
		return fsm.Reject(why)
	}
	switch {
	case t.survival():
		return m.survive(false, origin)
	case t.kind == Enter && m.mode == Survival && origin != Direct:
		// A task may have been planned before the emergency.
		return fsm.Reject("only a direct command leaves survival")
	case t.kind == CheckStore:
		m.emit(Effect{Kind: AskForecast})
		return accepted
	case m.busy():
		return fsm.Reject("the previous activity has not ended")
	case t.kind == Atomic && m.hw.outOfOrder(t.order.cmd) != "":
		return fsm.Reject(m.hw.outOfOrder(t.order.cmd))
	case t.kind == Enter && t.mode == m.mode && !t.mode.Acquisition() && m.asSetUp():
		return fsm.Ignore("the instrument is in that mode already")
	case t.kind == SetLine && m.hw.is(t.order.target()):
		return fsm.Ignore("the line is switched that way already")
	case m.run.activity == Adjusting:
		// The sender cannot foresee these few milliseconds.
		m.held = t
		return accepted
	}
	switch t.kind {
	case Atomic:
		return m.atomic(t.order.cmd, origin)
	case SetLine:
		return m.setLine(t.order, origin)
	case ReloadASIC:
		m.start(Reloading, reloadProgram, origin, order{})
		return accepted
	}
	if !t.mode.Acquisition() {
		m.enter(t.mode, t.params, origin)
		return accepted
	}
	out := t.params.reconcile()
	m.enter(t.mode, t.params, origin)
	m.commanded = origin != Autonomous
	if m.cadence() != m.integration {
		return fsm.Warn(lowered)
	}
	return out
}

const lowered = "the cadence is lowered to fit the store"

// holding reports whether a command waits for the end of a calibration switch.
// The zero task, whose kind is Elapse, stands for none.
func (s *State) holding() bool { return s.held.kind != Elapse }

// busy reports whether a command must be refused for now. A calibration switch
// alone does not count, since one command can be held until after it.
func (s *State) busy() bool {
	return s.mode == BakeOut || s.holding() || s.run.activity != Idle && s.run.activity != Adjusting
}

// atomic sends one command to the optical box, and notes what it asks for so
// that a reload or a calibration cycle restores it.
func (m *machine) atomic(c lyrawire.Command, origin Origin) (out fsm.Outcome) {
	m.want.set(order{cmd: c}.target())
	switch c.Op {
	case lyrawire.OpVFCPower:
		if !c.On && m.feedsLumps(c.Unit) {
			m.emit(Effect{Kind: CloseLumps})
		}
	case lyrawire.OpSelectIntegration:
		if m.integration = c.Integration; m.cadence() != c.Integration {
			c.Integration, out = m.cadence(), fsm.Warn(lowered)
		}
	case lyrawire.OpSelectInput:
		m.inputs[c.Unit-1] = c.Input
	case lyrawire.OpSelectHK, lyrawire.OpLoopHK:
		m.hkInput = c
	}
	m.start(Commanding, singleProgram, origin, order{cmd: c})
	return out
}

// feedsLumps reports whether switching a VFC off must close the lumps: it is the
// nominal one (chapter 7), or an acquisition is using it (chapter 6, note 2).
func (m *machine) feedsLumps(vfc uint8) bool {
	return vfc == 1 || vfc <= scienceGroups && m.mode.Acquisition() && !m.hw.isOff(swVFC1.ofUnit(vfc))
}

// setLine switches a line with no procedure around it.
func (m *machine) setLine(o order, origin Origin) (out fsm.Outcome) {
	if o.line == MainLine && !o.on {
		if !m.closesLumps(Off) { // or they would be closed twice
			m.emit(Effect{Kind: CloseLumps})
		}
		if m.mode != Survival {
			m.become(Off, Params{})
		}
		if !m.hw.isOff(swOpen) {
			out = fsm.Warn("a cover is not closed")
		}
	}
	m.want.set(o.target())
	m.start(Commanding, singleProgram, origin, o)
	return out
}
