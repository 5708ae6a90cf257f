package cfdp

import (
	"math"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm"
)

func (m *machine) put(file *Message) fsm.Outcome {
	switch {
	case m.config.Segment == 0:
		return fsm.Reject(badConfig)
	case m.phase != Idle:
		return fsm.Reject("this end already has a transaction")
	case file.Size > math.MaxUint32 && !file.Large:
		return fsm.Reject("the file needs the large-file flag")
	}
	m.phase, m.sender, m.owed = Sending, true, oweMetadata
	m.unacknowledged, m.large, m.closure = file.Unacknowledged, file.Large, file.Closure
	m.size, m.checksumType = file.Size, file.ChecksumType
	if !m.checksumType.Supported() {
		if m.checksumType = pdu.Modular; !m.fault(pdu.UnsupportedChecksum) {
			return fsm.Warn("the checksum type is not supported")
		}
	}
	if m.size == 0 {
		m.sum()
	}
	return fsm.Outcome{}
}

// ready sends one segment. What is asked for again goes before what is new.
func (m *machine) ready() fsm.Outcome {
	if !m.hasData() {
		return fsm.Ignore("there is no data to send")
	}
	r := pdu.Range{Start: m.progress, End: m.size}
	again := m.gapCount > 0
	if again {
		r = m.gaps().ranges[0]
	}
	r.End = r.Start + min(r.End-r.Start, uint64(m.config.Segment))
	msg := &m.emit(Send).PDU
	msg.Kind, msg.Range = pdu.KindFileData, r
	if again {
		m.gaps().remove(r)
	} else if m.progress = r.End; m.progress == m.size {
		m.sum()
	}
	return fsm.Outcome{}
}

// sum asks for the checksum of all that has been sent or received.
func (m *machine) sum() {
	m.phase = Summing
	f := m.emit(Sum)
	f.ChecksumType, f.Range = m.checksumType, pdu.Range{End: m.progress}
}

func (m *machine) summed(checksum uint32) fsm.Outcome {
	switch {
	case m.phase != Summing:
		return fsm.Ignore(notAwaited)
	case m.sender:
		m.phase, m.checksum, m.hasEOF = AwaitingACK, checksum, true
		m.owed |= oweEOF
	case checksum == m.checksum:
		m.keep()
	case m.fault(pdu.ChecksumFailure):
		m.result.Condition = pdu.ChecksumFailure // the file is kept, but never called good
		m.keep()
	}
	return fsm.Outcome{}
}

func (m *machine) sendEOF() {
	m.send(Message{Kind: pdu.KindEOF, Condition: m.result.Condition, Checksum: m.checksum, Size: m.progress})
	switch {
	case !m.unacknowledged:
		m.timer = m.config.ACKTimeout
		if m.silence == 0 && !m.cancelling() { // until now the receiver had no need to speak
			m.silence = m.config.Inactivity
		}
	case m.closure && !m.cancelling():
		m.phase, m.timer = AwaitingFinished, m.config.CheckTimeout
	default:
		m.result.FileStatus = pdu.FileUnreported
		m.end()
	}
}

func (m *machine) fromReceiver(msg *Message) fsm.Outcome {
	m.heard()
	switch {
	case msg.Kind == pdu.KindFinished:
		return m.finished(msg)
	case m.phase == Done || m.unacknowledged || m.cancelling():
		return fsm.Ignore(notAwaited)
	case msg.Kind == pdu.KindKeepAlive:
		if limit := m.config.KeepAliveLimit; limit > 0 && m.progress-min(msg.Size, m.progress) > limit {
			m.fault(pdu.KeepAliveLimit)
		}
	}
	return fsm.Outcome{}
}

func (m *machine) finished(msg *Message) fsm.Outcome {
	eofSent := m.hasEOF && (m.phase != AwaitingACK || m.timer > 0 || m.silence > 0)
	if msg.Condition == pdu.NoError && !eofSent && !m.cancelling() && m.phase != Done {
		return fsm.Ignore("no receiver can have the file before its EOF")
	}
	m.acknowledge(msg, pdu.StatusActive)
	if m.phase == Done {
		return fsm.Outcome{}
	}
	if !m.cancelling() {
		m.result = Result{Condition: msg.Condition, Complete: !msg.Incomplete, FileStatus: msg.FileStatus}
	}
	m.end()
	return fsm.Outcome{}
}

// asked clips a request to what has been sent: the rest is still to come.
func (m *machine) asked(r pdu.Range) fsm.Outcome {
	switch {
	case !m.sender || m.phase == Done || m.unacknowledged || m.cancelling():
		return fsm.Ignore(notAwaited)
	case r == pdu.Range{}:
		m.owed |= oweMetadata
	case r.Start >= min(r.End, m.progress):
		return fsm.Ignore("the request names nothing that has been sent")
	default:
		m.gaps().add(pdu.Range{Start: r.Start, End: min(r.End, m.progress)})
	}
	return fsm.Outcome{}
}
