package cfdp

import (
	"time"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm"
)

const (
	notOpen    = "no transaction is open"
	notAwaited = "nothing waits for it"
	badConfig  = "the settings are impossible"
)

// Step returns the state after ev, and appends what the caller must do to dst.
func Step(s State, ev Event, dst []Effect) (State, []Effect, fsm.Outcome) {
	m := machine{State: s, effects: dst}
	out := m.step(&ev)
	return m.State, m.effects, out
}

// A machine is a state that is changed in place, with the effects so far.
type machine struct {
	State
	effects []Effect

	// A Transfer keeps more gaps than a State has room for. They are here if wideBound is set.
	wide      []pdu.Range
	wideBound int
}

// emit appends an effect, and returns it for its fields to be set.
func (m *machine) emit(k EffectKind) *Effect {
	m.effects = append(m.effects, Effect{})
	f := &m.effects[len(m.effects)-1]
	f.Kind = k
	return f
}

func (m *machine) send(msg Message) { m.emit(Send).PDU = msg }

func (m *machine) step(ev *Event) fsm.Outcome {
	out := m.handle(ev)
	if m.owed != 0 {
		m.pay()
	}
	return out
}

func (m *machine) handle(ev *Event) fsm.Outcome {
	switch ev.Kind {
	case Elapse:
		return m.elapse(ev.Duration)
	case Put:
		return m.put(&ev.PDU)
	case Ready:
		return m.ready()
	case Receive:
		return m.receive(&ev.PDU)
	case Asked:
		return m.asked(ev.Range)
	case Summed:
		return m.summed(ev.Checksum)
	case Kept:
		return m.kept()
	case Override:
		if ev.Condition >= pdu.SuspendRequested || ev.Handler < pdu.Cancel || ev.Handler > pdu.Abandon {
			return fsm.Reject("no such fault or handler")
		}
		m.config.Handlers[ev.Condition] = ev.Handler
		return fsm.Outcome{}
	case Fail, Cancel, Suspend, Resume, Prompt:
		if m.phase == Idle || m.phase == Done {
			return fsm.Reject(notOpen)
		}
		return m.request(ev)
	}
	return fsm.Reject("unknown event")
}

// request carries out what the user asks of an open transaction.
func (m *machine) request(ev *Event) fsm.Outcome {
	switch ev.Kind {
	case Fail:
		if ev.Condition == pdu.NoError || ev.Condition >= pdu.SuspendRequested {
			return fsm.Reject("no such fault")
		}
		m.fault(ev.Condition)
	case Cancel:
		if m.cancelling() || m.phase >= Keeping {
			return fsm.Reject("the result is already settled")
		}
		m.cancel(pdu.CancelRequested)
	case Suspend:
		if !m.canSuspend() {
			return fsm.Reject("a class 1 receiver cannot suspend")
		}
		if m.suspended {
			return fsm.Ignore("already suspended")
		}
		m.suspended = true
	case Resume:
		if !m.suspended {
			return fsm.Ignore("not suspended")
		}
		m.resume()
	case Prompt:
		if !m.sender || m.unacknowledged || m.suspended || m.cancelling() {
			return fsm.Reject("only a class 2 sender at work can prompt")
		}
		m.send(Message{Kind: pdu.KindPrompt, KeepAlive: ev.PDU.KeepAlive})
	}
	return fsm.Outcome{}
}

func (m *machine) canSuspend() bool { return m.sender || !m.unacknowledged }

func (m *machine) resume() {
	m.suspended = false
	if m.phase == Receiving && (m.hasEOF || !m.config.DeferNAK) && m.lacking() > 0 {
		m.owed |= oweNAK
	}
}

func (m *machine) receive(msg *Message) fsm.Outcome {
	switch msg.Kind {
	case pdu.KindMetadata, pdu.KindFileData, pdu.KindEOF, pdu.KindPrompt:
		if !m.sender {
			return m.fromSender(msg)
		}
	case pdu.KindFinished, pdu.KindNAK, pdu.KindKeepAlive:
		if m.sender {
			return m.fromReceiver(msg)
		}
		if m.phase == Idle && msg.Kind == pdu.KindFinished && !msg.Unacknowledged {
			m.acknowledge(msg, pdu.StatusUnknown)
			return fsm.Outcome{}
		}
	case pdu.KindACK:
		return m.acknowledged(msg)
	}
	return fsm.Ignore("not a PDU for this end")
}

// heard restarts the inactivity timer, if it runs.
func (m *machine) heard() {
	if m.silence > 0 {
		m.silence = m.config.Inactivity
	}
}

func (m *machine) acknowledge(msg *Message, status pdu.TransactionStatus) {
	if m.phase == Done {
		status = pdu.StatusEnded
	}
	if !m.unacknowledged {
		m.send(Message{Kind: pdu.KindACK, Directive: msg.Kind, Condition: msg.Condition, Status: status})
	}
}

func (m *machine) acknowledged(ack *Message) fsm.Outcome {
	switch {
	case m.phase == Finishing && ack.Directive == pdu.KindFinished && m.timer > 0:
		m.end()
	case m.phase != AwaitingACK || ack.Directive != pdu.KindEOF:
		return fsm.Ignore(notAwaited)
	case !m.cancelling():
		m.phase, m.timer, m.expiries = AwaitingFinished, 0, 0
		m.owed &^= oweEOF
		m.heard()
	case ack.Condition == pdu.NoError:
		return fsm.Ignore("it answers the EOF before the cancelling one")
	default:
		m.end()
	}
	return fsm.Outcome{}
}

// pay sends the PDUs that are due.
func (m *machine) pay() {
	if m.suspended {
		return
	}
	due := m.owed
	m.owed = 0
	if due&oweMetadata != 0 {
		m.send(Message{Kind: pdu.KindMetadata, Closure: m.closure, ChecksumType: m.checksumType, Size: m.size})
	}
	if due&oweNAK != 0 {
		m.askForAll()
	}
	if due&oweKeepAlive != 0 {
		m.send(Message{Kind: pdu.KindKeepAlive, Size: m.progress})
	}
	if due&oweEOF != 0 {
		m.sendEOF()
	}
	if due&oweFinished != 0 {
		m.sendFinished()
	}
}

func (m *machine) elapse(d time.Duration) fsm.Outcome {
	if d < 0 {
		return fsm.Reject("time cannot run backwards")
	}
	for d > 0 {
		next, running := m.deadline()
		if !running {
			break
		}
		passed := min(d, next)
		d -= passed
		expired, silent := m.timer == passed, m.silence == passed
		m.timer, m.silence = max(m.timer-passed, 0), max(m.silence-passed, 0)
		if silent {
			m.silence = m.config.Inactivity
		}
		if expired {
			m.expire()
		}
		if silent && m.silence > 0 { // the other timer's fault may have stopped it
			m.fault(pdu.Inactivity)
		}
		m.pay()
	}
	return fsm.Outcome{}
}

// expire handles the ACK, NAK or check timer. It prepares to go on, which a fault
// that is not ignored then undoes.
func (m *machine) expire() {
	limit, fault := m.config.ACKLimit, pdu.ACKLimit
	switch {
	case m.phase == AwaitingACK:
		m.owed |= oweEOF
	case m.phase == Finishing:
		m.owed |= oweFinished
	case m.unacknowledged:
		m.timer, limit, fault = m.config.CheckTimeout, m.config.CheckLimit, pdu.CheckLimit
	default:
		m.owed |= oweNAK
		limit, fault = m.config.NAKLimit, pdu.NAKLimit
		if m.lacking() < m.least {
			m.expiries = 0
			return
		}
	}
	if m.phase == AwaitingFinished && m.expiries < limit {
		m.expiries++ // one more than the receiver has, so that its verdict can arrive
		return
	}
	if m.expiries < limit-1 {
		m.expiries++
		return
	}
	m.expiries = 0
	m.fault(fault)
}
