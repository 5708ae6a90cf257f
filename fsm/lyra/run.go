package lyra

import (
	"time"

	"github.com/tmtc/tmtc/lyrawire"
)

// A run is an activity in progress. It is always waiting: for an order's
// status, or in a pause.
type run struct {
	left     time.Duration // of the wait
	activity Activity
	program  program
	next     uint8 // the step after the one that waits
	origin   Origin

	order    order
	wait     span
	spared   time.Duration // taken off the wait, since the order did not arrive
	attempts uint8         // how often the order has been sent; 0 in a pause

	reported  bool            // since it was last sent
	wrongBits lyrawire.Status // in that report, for a command
	wrongLine bool            // in that report, for a line
}

func (r *run) forgetReport() { r.reported, r.wrongBits, r.wrongLine, r.spared = false, 0, false, 0 }

func (m *machine) start(a Activity, p program, origin Origin, o order) {
	m.run = run{activity: a, program: p, origin: origin, order: o}
	m.advance()
}

// advance takes steps until one has to wait or the procedure ends.
func (m *machine) advance() {
	steps := programs[m.run.program]
	for int(m.run.next) < len(steps) {
		m.run.next++
		if m.take(&steps[m.run.next-1]); m.run.left > 0 {
			return
		}
	}
	m.finish()
}

// take carries out a step, or passes over it if it has nothing to do.
func (m *machine) take(st *step) {
	o := st.order
	bit, on := o.target()
	wanted := true
	switch st.do {
	case ifWanted:
		wanted = m.want.hasAny(bit) == on && !m.hw.is(bit, on)
	case ifMoving:
		wanted = m.coverMustMove(o.cmd.Unit) && !m.hw.is(bit, on)
	case ifOpening:
		wanted = m.coverMustMove(o.cmd.Unit) && m.wantsOpen(o.cmd.Unit) && !m.hw.is(bit, on)
	case powerUp:
		coverMayBeOpen := !m.hw.isOff(swOpen)
		wanted = !m.hw.isOn(swMain) && (m.want.hasAny(swMain) || coverMayBeOpen)
	case reloadIfDue:
		if m.mode == Night || m.due.has(dueRestore) {
			m.reloadASIC()
		}
		return
	case reload:
		m.reloadASIC()
		return
	case pause:
		m.run.left = m.config.duration(st.wait)
		return
	case check:
		m.emit(Effect{Kind: Check, Subject: st.subject})
		return
	case warmUp:
		m.want |= setup(StandBy, nil)
		return
	case ownOrder:
		o = m.run.order
	case setHK:
		o, wanted = m.hkOrder()
	case setInput:
		o, wanted = m.inputOrder(o.cmd.Unit)
	case setCadence:
		o.cmd = lyrawire.Command{Op: lyrawire.OpSelectIntegration, Integration: m.cadence()}
		wanted = m.mode.Acquisition()
		m.due &^= dueCadence
	}
	if wanted {
		m.give(o, st.wait)
	}
}

func (m *machine) wantsOpen(unit uint8) bool { return m.want.hasAny(swOpen1.ofUnit(unit)) }

// coverMustMove reports whether a cover is not known to be where it is wanted.
func (m *machine) coverMustMove(unit uint8) bool {
	return !m.hw.is(swOpen1.ofUnit(unit), m.wantsOpen(unit))
}

// reloadASIC pulses the reload line, unless the optical box may be off.
func (m *machine) reloadASIC() {
	m.due &^= dueRestore
	if m.hw.isOn(swMain) {
		m.emit(Effect{Kind: Reload, Origin: m.run.origin})
		m.forget()
		m.run.left = m.config.duration(lineWait)
	}
}

// give sends an order for the first time, unless an earlier failure rules it out.
func (m *machine) give(o order, wait span) {
	stayingOff := !m.hw.isOn(swMain) && !m.want.hasAny(swMain)
	switch {
	case o.toLine():
		wait = lineWait
	case stayingOff && o.cmd.Op != lyrawire.OpCoverMove:
		return // switching off takes care of it
	case m.hw.outOfOrder(o.cmd) != "":
		m.failed = true
		m.emit(Effect{Kind: Invalid, Origin: m.run.origin, Event: Atomic, Activity: m.run.activity, Command: o.cmd, Reason: m.hw.outOfOrder(o.cmd)})
		return
	case o.cmd.Op == lyrawire.OpCoverMove, o.cmd.Op == lyrawire.OpCoverLock:
		wait = coverWait
	case o.cmd.Op == lyrawire.OpSelectIntegration:
		if m.measuring() && m.run.activity != Reloading {
			m.emit(Effect{Kind: CloseLumps})
		}
		m.emit(Effect{Kind: Timestamp})
	}
	m.run.order, m.run.wait = o, wait
	m.send()
}

// send makes one attempt. The switch is in doubt until a report confirms it.
func (m *machine) send() {
	r := &m.run
	bit, on := r.order.target()
	m.hw.on.set(bit, on)
	m.hw.doubt |= bit
	r.attempts++
	r.left = m.config.duration(r.wait)
	r.forgetReport()
	if r.order.toLine() {
		m.emit(Effect{Kind: Switch, Origin: r.origin, Line: r.order.line, On: on})
	} else {
		m.emit(Effect{Kind: Send, Origin: r.origin, Command: r.order.cmd})
	}
}

// waited ends a wait. An order that is not confirmed is sent a second time, and
// then given up (section 5.1.2).
func (m *machine) waited() {
	r := &m.run
	if r.attempts > 0 {
		switch {
		case m.answered():
			m.confirm(r.order)
		case r.attempts == 1:
			m.logWrongAnswer()
			m.send()
			return
		default:
			m.logWrongAnswer()
			m.giveUp(r.order)
		}
	}
	r.order, r.wait, r.attempts = order{}, 0, 0
	r.forgetReport()
	m.advance()
}

func (m *machine) confirm(o order) {
	bit, on := o.target()
	m.hw.doubt &^= bit
	switch {
	case bit != swMain:
	case on:
		m.forget()
	default:
		m.hw.losePower()
	}
}

// forget doubts every setting of the optical box, whose state after power-up or
// a reload is not documented. The steps that follow then send them all.
func (m *machine) forget() {
	m.hw.doubtSettings()
	m.hk.strayed = true
}

func (m *machine) giveUp(o order) {
	m.failed = true
	if !o.toLine() {
		m.emit(Effect{Kind: SendFailed, Command: o.cmd})
		return
	}
	m.emit(Effect{Kind: SwitchFailed, Line: o.line, On: o.on})
	if o.line == MainLine && o.on { // nothing else can be done
		m.run.next = uint8(len(programs[m.run.program]))
		if m.mode != Survival {
			m.become(Off, Params{})
		}
	}
}

// finish ends the activity. A timed mode is timed from here.
func (m *machine) finish() {
	was := m.run.activity
	m.run = run{}
	if was == Entering || was == FirstSwitchOn {
		m.endsIn = m.params.Duration
		if m.mode == StandBy {
			m.commissioned = true
			m.emit(Effect{Kind: Check, Subject: Temperatures})
		}
	}
	m.startCycles()
}
