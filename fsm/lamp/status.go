package lamp

import (
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

const noCommand = 0xff

// status is the account of commands and errors (section 4.4.2).
type status struct {
	accepted, rejected, executed uint16
	lastAccepted, lastFailed     uint8
	failCode                     lampcmd.ErrorCode
	log                          lamptm.ErrorLog
}

func newStatus() status {
	return status{
		lastAccepted: noCommand, lastFailed: noCommand,
		failCode: lampcmd.CodeNoneSinceStart, log: lamptm.NewErrorLog(),
	}
}

func codeOf(err error) lampcmd.ErrorCode {
	code, _ := lampcmd.CodeOf(err)
	return code
}

// fail reports an error. op is the command to blame, or 0.
func (m *machine) fail(op lampcmd.Opcode, code lampcmd.ErrorCode) {
	if op != 0 {
		m.status.lastFailed = uint8(op)
	}
	m.status.failCode = code
	m.status.log.Add(lamptm.LogEntry{Seconds: m.clock.now.Seconds, Code: code})
	e := m.emit(LogError)
	e.Op, e.Code = op, code
}

// refuse reports an error that is the verdict on the event.
func (m *machine) refuse(op lampcmd.Opcode, code lampcmd.ErrorCode) fsm.Outcome {
	m.fail(op, code)
	return fsm.Reject(code.Meaning())
}

func (m *machine) reject(op lampcmd.Opcode, code lampcmd.ErrorCode) fsm.Outcome {
	m.status.rejected++
	return m.refuse(op, code)
}

func (m *machine) accept(op lampcmd.Opcode) {
	m.status.accepted++
	m.status.lastAccepted = uint8(op)
}

func (m *machine) executed(op lampcmd.Opcode) {
	m.status.executed++
	m.emit(EndCommand).Op = op
}

// resetStatus carries out LARSTTCSTAT.
func (m *machine) resetStatus() {
	m.fail(0, lampcmd.CodeNoneSinceReset)
	m.status.lastFailed = noCommand
	m.report.framingError, m.report.overrun = 0, 0
	m.link.disabled, m.link.errors = 0, [2]uint8{}
	m.release()
}
