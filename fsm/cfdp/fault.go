package cfdp

import (
	"cmp"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
)

// cancelling reports whether this end is telling the other of a fault.
func (m *machine) cancelling() bool {
	return m.result.Condition != pdu.NoError && (m.sender || m.phase == Finishing)
}

// fault raises a fault, and reports whether the transaction is to go on.
func (m *machine) fault(c pdu.Condition) (goOn bool) {
	h := cmp.Or(m.config.Handlers[c], pdu.Cancel)
	if h == pdu.Suspend && !m.canSuspend() || c == pdu.FilestoreRejection && h != pdu.Abandon {
		h = pdu.Cancel
	}
	// A receiver that is Finishing has given its verdict, and has nothing left to cancel.
	if m.cancelling() || m.phase == Finishing && h == pdu.Cancel {
		h = pdu.Abandon
	}
	f := m.emit(Fault)
	f.Condition, f.Handler = c, h
	switch h {
	case pdu.Cancel:
		m.cancel(c)
	case pdu.Abandon:
		if !m.cancelling() && m.phase != Finishing {
			m.fail(c)
		}
		m.result.Abandoned = true
		m.end()
	case pdu.Suspend:
		m.suspended = true
	}
	return h == pdu.Ignore || h == pdu.Suspend
}

// fail sets the result of a transaction that has not delivered its file.
func (m *machine) fail(c pdu.Condition) {
	m.result = Result{Condition: c}
	switch {
	case m.sender:
		m.result.FileStatus = pdu.FileUnreported
	case c == pdu.FilestoreRejection:
		m.result.FileStatus = pdu.FileRefused
	case m.config.KeepIncomplete:
		m.result.FileStatus = pdu.FileKept
	}
}

func (m *machine) cancel(c pdu.Condition) {
	m.fail(c)
	m.stop()
	switch m.suspended = false; {
	case !m.sender:
		m.finish()
	case m.hasEOF:
		m.phase, m.owed = AwaitingACK, oweEOF
	default:
		m.sum()
	}
}

// stop drops the timers, and all that was to be sent.
func (m *machine) stop() {
	m.timer, m.silence, m.expiries, m.least, m.owed = 0, 0, 0, 0, 0
	m.gaps().replace(0, m.gapCount)
}

func (m *machine) end() {
	m.stop()
	m.phase, m.suspended = Done, false
	m.emit(End)
}
