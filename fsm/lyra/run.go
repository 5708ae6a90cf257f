package lyra

import (
	"time"

	"github.com/tmtc/tmtc/lyrawire"
)

// A run is an activity in progress. It is always waiting: for an order's
// status, or in a pause.
type run struct {
	left     time.Duration
	activity Activity
	program  program
	next     uint8 // the step after the one that waits
	origin   Origin

	order order
	wait  span
	sent  uint8 // how often; 0 in a pause

	reported bool            // since it was last sent
	wrong    lyrawire.Status // in that report; for a line, 1 if it is wrong
}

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

func (m *machine) take(st *step) {
	o := st.order
	bit, on := o.target()
	wanted := true
	switch st.do {
	case ifWanted:
		wanted = (m.want&bit != 0) == on && !m.hw.is(bit, on)
	case ifMoving, ifOpening:
		cover := swOpen1 << (o.cmd.Unit - 1)
		open := m.want&cover != 0
		wanted = !m.hw.is(cover, open) && !m.hw.is(bit, on) && (open || st.do == ifMoving)
	case powerUp:
		wanted = !m.hw.is(swMain, true) && (m.want&swMain != 0 || !m.hw.is(swOpen, false))
	case reloadIfDue, pulse:
		wanted = st.do == pulse || m.mode == Night || m.due&dueRestore != 0
		if m.due &^= dueRestore; wanted && m.hw.is(swMain, true) {
			m.emit(Effect{Kind: Reload, Origin: m.run.origin})
			m.forget()
			m.run.left = m.config.duration(lineWait)
		}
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
	case single:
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

// give sends an order for the first time, unless an earlier failure rules it out.
func (m *machine) give(o order, wait span) {
	switch {
	case o.toLine():
		wait = lineWait
	case !m.hw.is(swMain, true) && m.want&swMain == 0 && o.cmd.Op != lyrawire.OpCoverMove:
		return // switching off takes care of it
	case m.hw.outOfOrder(o.cmd) != "":
		m.failed = true
		m.emit(Effect{Kind: Invalid, Origin: m.run.origin, Event: Atomic, Command: o.cmd, Reason: m.hw.outOfOrder(o.cmd)})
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

func (m *machine) send() {
	r := &m.run
	bit, on := r.order.target()
	m.hw.on.set(bit, on)
	m.hw.doubt |= bit
	r.sent++
	r.left, r.reported, r.wrong = m.config.duration(r.wait), false, 0
	if r.order.toLine() {
		m.emit(Effect{Kind: Switch, Origin: r.origin, Line: r.order.line, On: on})
	} else {
		m.emit(Effect{Kind: Send, Origin: r.origin, Command: r.order.cmd})
	}
}

// waited ends a wait: section 5.1.2's check, second attempt and log.
func (m *machine) waited() {
	r := &m.run
	if r.sent > 0 {
		switch ok := m.confirmed(); {
		case ok:
			m.confirm(r.order)
		case r.sent == 1:
			m.send()
			return
		default:
			m.giveUp(r.order)
		}
	}
	r.order, r.wait, r.sent, r.reported, r.wrong = order{}, 0, 0, false, 0
	m.advance()
}

// confirmed judges the order, and logs what is wrong.
func (m *machine) confirmed() bool {
	r := &m.run
	if r.order.toLine() {
		if !r.reported || r.wrong != 0 {
			m.emit(Effect{Kind: WrongLine, Line: r.order.line})
			return false
		}
		return true
	}
	wrong := r.wrong
	if !r.reported {
		wrong, _ = r.order.cmd.Status()
	}
	if wrong &^= m.tables.uncheckedStatus; wrong != 0 {
		m.emit(Effect{Kind: WrongStatus, Status: wrong})
	}
	return wrong == 0
}

func (m *machine) confirm(o order) {
	bit, on := o.target()
	m.hw.doubt &^= bit
	switch {
	case bit != swMain:
	case on:
		m.forget()
	default:
		m.hw.on &^= swElectric
		m.hw.doubt &^= swElectric
	}
}

// forget doubts every setting of the optical box, whose state after power-up or
// a reload is not documented. The steps that follow then send them all.
func (m *machine) forget() {
	m.hw.doubt |= swElectric &^ (swVFC1 << 2 &^ m.hw.on) // no procedure names a third VFC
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

func (m *machine) finish() {
	was := m.run.activity
	m.run = run{}
	if was == Entering || was == FirstSwitchOn {
		m.ends = m.params.Duration
		if m.mode == StandBy {
			m.checked = true
			m.emit(Effect{Kind: Check, Subject: Temperatures})
		}
	}
	m.startCycles()
}

// status takes a status report. The last one before a wait ends is judged.
func (m *machine) status(st lyrawire.Status) {
	m.emit(Effect{Kind: ForwardStatus, Status: st})
	r := &m.run
	if r.sent > 0 && !r.order.toLine() {
		mask, want := r.order.cmd.Status()
		r.reported, r.wrong = true, (st^want)&(mask|lyrawire.ChecksumError)
	}
	// A switch that has changed by itself is in doubt, and the next mode sets it again.
	var wrong lyrawire.Status
	for _, c := range reportedSwitches {
		bit := switchOf(c)
		c.On = m.hw.on&bit != 0
		mask, want := c.Status()
		if bad := (st ^ want) & mask &^ m.tables.uncheckedStatus; bad != 0 && m.hw.doubt&bit == 0 && m.hw.is(swMain, true) {
			m.hw.doubt |= bit
			wrong |= bad
		}
	}
	if wrong != 0 {
		m.emit(Effect{Kind: WrongStatus, Status: wrong})
	}
}

var reportedSwitches = [...]lyrawire.Command{
	{Op: lyrawire.OpHKPower},
	{Op: lyrawire.OpVFCPower, Unit: 1}, {Op: lyrawire.OpVFCPower, Unit: 2},
	{Op: lyrawire.OpHeadPower, Unit: 1}, {Op: lyrawire.OpHeadPower, Unit: 2}, {Op: lyrawire.OpHeadPower, Unit: 3},
	{Op: lyrawire.OpCoverMove, Unit: 1}, {Op: lyrawire.OpCoverMove, Unit: 2}, {Op: lyrawire.OpCoverMove, Unit: 3},
}

// line takes the read-back of a line.
func (m *machine) line(l Line, on bool) {
	r, bit := &m.run, swMain<<l
	switch {
	case r.sent > 0 && r.order.toLine() && r.order.line == l:
		if r.reported, r.wrong = true, 0; on != r.order.on {
			r.wrong = 1
		}
	case m.hw.is(bit, !on):
		m.hw.doubt |= bit
		m.emit(Effect{Kind: WrongLine, Line: l})
	}
}
