package lyra

import "github.com/tmtc/tmtc/lyrawire"

func (r *run) awaitsStatus() bool { return r.attempts > 0 && !r.order.toLine() }

func (r *run) awaitsLine(l Line) bool { return r.attempts > 0 && r.order.toLine() && r.order.line == l }

// statusReport takes a status report. The last one before a wait ends is judged.
func (m *machine) statusReport(st lyrawire.Status) {
	m.emit(Effect{Kind: ForwardStatus, Status: st})
	if r := &m.run; r.awaitsStatus() {
		r.reported = true
		r.wrongBits = contradicting(st, r.order.cmd) | st&lyrawire.ChecksumError
	}
	if m.hw.isOn(swMain) {
		m.doubtChangedSwitches(st)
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
		m.emit(Effect{Kind: WrongStatus, Status: wrong})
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
		m.emit(Effect{Kind: WrongLine, Line: l})
	}
}
