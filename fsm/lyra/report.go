package lyra

import "github.com/tmtc/tmtc/lyrawire"

func (r *run) awaitsStatus() bool { return r.attempts > 0 && !r.order.toLine() }

func (r *run) awaitsLine(l Line) bool { return r.attempts > 0 && r.order.toLine() && r.order.line == l }

// statusReport takes a status report. The last one before a wait ends is judged.
func (m *machine) statusReport(st lyrawire.Status) {
	m.emit(Effect{Kind: ForwardStatus, Status: st})
	if m.hw.isOn(swMain) {
		m.doubtChangedSwitches(st)
	}
	if r := &m.run; r.awaitsStatus() {
		r.reported = true
		r.wrongBits = contradicting(st, r.order.cmd) | st&lyrawire.ChecksumError
		m.fitWait()
	}
}

// fitWait cuts a long wait, such as a cover's, down to the usual one if the status
// shows a checksum error: the command never arrived, so nothing is under way
// (section 10.2). A later status without the error gives the time back.
func (m *machine) fitWait() {
	r := &m.run
	r.left, r.spared = r.left+r.spared, 0
	if m.wrongStatus()&lyrawire.ChecksumError == 0 {
		return
	}
	r.spared = min(r.left, max(m.config.duration(r.wait)-m.config.duration(statusWait), 0))
	if r.left -= r.spared; r.left == 0 {
		m.waited()
	}
}

// wrongStatus returns the checked bits that do not confirm the awaited command.
func (s *State) wrongStatus() lyrawire.Status {
	wrong := s.run.wrongBits
	if !s.run.reported {
		wrong, _ = s.run.order.cmd.Status()
	}
	return wrong &^ s.tables.uncheckedStatus
}

// answered reports whether the reports so far confirm the awaited order.
func (s *State) answered() bool {
	if s.run.order.toLine() {
		return s.run.reported && !s.run.wrongLine
	}
	return s.wrongStatus() == 0
}

func (m *machine) logWrongAnswer() {
	if o := m.run.order; o.toLine() {
		m.emit(Effect{Kind: WrongLine, Line: o.line})
	} else {
		m.emit(Effect{Kind: WrongStatus, Status: m.wrongStatus()})
	}
}

// contradicting returns the bits of st that say that c has not been carried out.
func contradicting(st lyrawire.Status, c lyrawire.Command) lyrawire.Status {
	mask, want := c.Status()
	return (st ^ want) & mask
}

// doubtChangedSwitches logs the switches that have changed by themselves and
// puts them in doubt, so that the next mode sets them again.
func (m *machine) doubtChangedSwitches(st lyrawire.Status) {
	var wrong lyrawire.Status
	for _, c := range reportedSwitches {
		bit := switchOf(c)
		c.On = m.hw.on.hasAny(bit)
		if bad := contradicting(st, c) &^ m.tables.uncheckedStatus; bad != 0 && !m.hw.doubt.hasAny(bit) {
			m.hw.doubt |= bit
			wrong |= bad
		}
	}
	if wrong != 0 {
		m.emit(Effect{Kind: WrongStatus, Status: wrong, Event: StatusReport})
	}
}

// reportedSwitches has a command for each switch that the status shows.
var reportedSwitches = [...]lyrawire.Command{
	{Op: lyrawire.OpHKPower},
	{Op: lyrawire.OpVFCPower, Unit: 1}, {Op: lyrawire.OpVFCPower, Unit: 2},
	{Op: lyrawire.OpHeadPower, Unit: 1}, {Op: lyrawire.OpHeadPower, Unit: 2}, {Op: lyrawire.OpHeadPower, Unit: 3},
	{Op: lyrawire.OpCoverMove, Unit: 1}, {Op: lyrawire.OpCoverMove, Unit: 2}, {Op: lyrawire.OpCoverMove, Unit: 3},
}

// lineReport takes the read-back of a line.
func (m *machine) lineReport(l Line, on bool) {
	r, bit := &m.run, lineSwitch(l)
	switch {
	case r.awaitsLine(l):
		r.reported, r.wrongLine = true, on != r.order.on
	case m.hw.is(bit, !on): // it has changed by itself
		m.hw.doubt |= bit
		m.emit(Effect{Kind: WrongLine, Line: l, Event: LineReport})
	}
}
