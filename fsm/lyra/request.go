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

// wrong makes the checks that do not depend on the state.
func (t *task) wrong() string {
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

// barred makes the checks of mode.
func (m *machine) barred(t *task) string {
	switch t.kind {
	case Enter:
		_, stored := m.tables.params(t.mode)
		switch {
		case !m.mode.leadsTo(t.mode):
			return "that mode cannot be entered from this one"
		case t.mode.Acquisition() && !stored:
			return "that mode is not defined"
		case t.mode.Acquisition() && m.full != 0:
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
	if why := t.wrong(); why != "" {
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
	case m.mode == BakeOut, m.held.kind != Elapse, m.run.activity != Idle && m.run.activity != Adjusting:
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
	m.enter(t.mode, t.params, origin)
	m.commanded = t.mode.Acquisition() && origin != Autonomous
	if t.mode.Acquisition() && m.cadence() != m.integration {
		return fsm.Warn(lowered)
	}
	return accepted
}

const lowered = "the cadence is lowered to fit the store"

// asSetUp reports whether entering the mode again would change nothing.
func (m *machine) asSetUp() bool {
	return !m.failed && m.hw.doubt&^swUnlocked == 0 && m.hw.on&^(swHeaters|swUnlocked) == setup(m.mode, nil)
}

// become changes the mode, and drops all that belonged to the old one.
func (m *machine) become(mode Mode, p Params) {
	heaters := m.want & swHeaters
	switch {
	case mode == Off, mode == Survival:
		heaters, m.warning, m.hkInput = 0, 0, lyrawire.Command{}
	case m.mode == Off, m.mode == Survival:
		heaters = everyUnit * swHeaterAB1 // as section 11.1 leaves them
	case mode == BakeOut:
		heaters |= swHeaterAB1 << (3 * p.Heater) * switches(p.Units)
	case m.mode == BakeOut && m.params.Heater == lyrawire.HeaterCD:
		heaters &^= swHeaterCD1 * switches(m.params.Units)
	}
	if m.mode.Acquisition() {
		m.emit(Effect{Kind: CloseLumps})
	}
	keep := dueRestore   // the ASIC stays off until it is reloaded
	if mode == StandBy { // a full store has waited for the end of a timed mode
		keep |= dueNight
	}
	m.mode, m.params, m.want = mode, p, setup(mode, &p)|heaters
	m.integration, m.inputs = p.Integration, p.inputs()
	m.due, m.ends, m.emptyReads, m.commanded, m.dawn = m.due&keep, 0, 0, false, false
	m.science = cycle{}
	m.hk.stop()
}

func (m *machine) enter(mode Mode, p Params, origin Origin) {
	switch {
	case mode == BakeOut:
		p = Params{Units: p.Units, Heater: p.Heater, Duration: p.Duration}
	case !mode.Acquisition():
		p = Params{}
	case p == Params{}:
		p, _ = m.tables.params(mode)
	}
	m.become(mode, p)
	m.failed = false
	if p.Pointing != AnyPointing {
		m.emit(Effect{Kind: Point, Pointing: p.Pointing})
	}
	if mode == StandBy && !m.checked {
		m.want &^= swHead1 | swVFC1
		m.hw.doubt |= swOpen // the initialisation closes them all
		m.start(FirstSwitchOn, firstProgram, origin, order{})
		return
	}
	m.start(Entering, enterProgram, origin, order{})
}

// survive enters survival at once. With logic, the optical box keeps its power.
func (m *machine) survive(logic bool, origin Origin) fsm.Outcome {
	if m.mode == Survival {
		switch entering := m.run.activity == Entering; {
		case entering && !logic && m.want&swMain != 0:
			m.want = 0 // the last step will now switch off
			return accepted
		case logic, entering, m.asSetUp():
			return fsm.Ignore("the instrument is in that mode already")
		}
	}
	if m.held.kind != Elapse {
		m.invalid(m.held, Direct, "survival came first")
		m.held = task{}
	}
	m.become(Survival, Params{})
	m.want.set(swMain, logic)
	m.failed = false
	m.start(Entering, enterProgram, origin, order{})
	return accepted
}

func (m *machine) atomic(c lyrawire.Command, origin Origin) (out fsm.Outcome) {
	m.want.set(order{cmd: c}.target())
	switch c.Op {
	case lyrawire.OpVFCPower:
		if c.Unit == 1 && !c.On {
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

// setLine switches a line with no procedure around it.
func (m *machine) setLine(o order, origin Origin) (out fsm.Outcome) {
	if o.line == MainLine && !o.on {
		if !m.mode.Acquisition() { // leaving that closes them
			m.emit(Effect{Kind: CloseLumps})
		}
		if m.mode != Survival {
			m.become(Off, Params{})
		}
		if !m.hw.is(swOpen, false) {
			out = fsm.Warn("a cover is not closed")
		}
	}
	m.want.set(o.target())
	m.start(Commanding, singleProgram, origin, o)
	return out
}
