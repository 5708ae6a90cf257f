package cfdp

import (
	"math"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm"
)

func (m *machine) fromSender(msg *Message) fsm.Outcome {
	opens := m.phase == Idle
	if opens {
		if m.config.Segment == 0 {
			return fsm.Reject(badConfig)
		}
		m.open(msg)
	}
	m.heard()
	if msg.Kind == pdu.KindEOF {
		m.acknowledge(msg, pdu.StatusActive)
	}
	if opens && m.config.OnlyClass != 0 && m.unacknowledged != (m.config.OnlyClass == 1) {
		m.fault(pdu.InvalidMode)
	}
	var out fsm.Outcome
	switch {
	case msg.Kind == pdu.KindEOF:
		m.eof(msg)
	case m.phase != Receiving:
		return fsm.Ignore("nothing more is wanted")
	case msg.Kind == pdu.KindFileData:
		out = m.data(msg.Range)
	case msg.Kind == pdu.KindMetadata:
		out = m.metadata(msg)
	case m.unacknowledged:
		out = fsm.Ignore("class 1 has no prompts")
	case msg.KeepAlive:
		m.owed |= oweKeepAlive
	default:
		m.owed |= oweNAK
	}
	switch {
	case m.phase != Receiving:
	case m.hasEOF && m.hasMetadata && m.gapCount == 0:
		m.verify()
	case opens && !m.hasMetadata && m.asksAtOnce():
		m.owed |= oweNAK
	}
	return out
}

func (m *machine) open(first *Message) {
	m.phase, m.silence, m.least = Receiving, m.config.Inactivity, math.MaxUint64
	m.unacknowledged, m.large, m.closure = first.Unacknowledged, first.Large, first.Closure
}

func (m *machine) asksAtOnce() bool { return !m.unacknowledged && !m.config.DeferNAK && !m.suspended }

// lacking returns how many bytes are missing, and counts the Metadata as one.
func (m *machine) lacking() uint64 {
	n := m.gaps().bytes()
	if !m.hasMetadata && n < math.MaxUint64 {
		n++
	}
	return n
}

func (m *machine) metadata(msg *Message) fsm.Outcome {
	if m.hasMetadata {
		return fsm.Ignore("repeated Metadata")
	}
	m.hasMetadata, m.closure, m.checksumType = true, msg.Closure, msg.ChecksumType
	if m.config.ForceChecksum {
		m.checksumType = m.config.Checksum
	}
	switch {
	case msg.Size > m.config.MaxSize:
		m.fault(pdu.FilestoreRejection)
	case !m.checksumType.Supported():
		m.checksumType = pdu.Null
		m.fault(pdu.UnsupportedChecksum)
	}
	return fsm.Outcome{}
}

func (m *machine) data(r pdu.Range) fsm.Outcome {
	if r.Start == r.End {
		return fsm.Ignore("no data")
	}
	if r.End < r.Start { // it wraps around
		r.End = math.MaxUint64
	}
	if m.hasEOF && r.End > m.size {
		if r.End = m.size; !m.fault(pdu.FileSizeError) || r.Start >= r.End {
			return fsm.Outcome{}
		}
	}
	if r.End > m.config.MaxSize {
		m.fault(pdu.FilestoreRejection)
		return fsm.Outcome{}
	}
	before, reached := len(m.effects), m.progress
	if m.hasEOF { // which has made the file's tail a gap
		reached = m.size
	}
	m.progress = max(m.progress, r.End)
	if r.Start < reached {
		m.fill(r)
	}
	if r.End > reached {
		m.emit(Store).Range = pdu.Range{Start: max(r.Start, reached), End: r.End}
	}
	if r.Start > reached {
		m.missed(pdu.Range{Start: reached, End: r.Start})
	}
	if len(m.effects) == before {
		return fsm.Ignore("repeated data")
	}
	return fsm.Outcome{}
}

// fill stores the parts of r that lie in gaps.
func (m *machine) fill(r pdu.Range) {
	set := m.gaps()
	i, j := set.meeting(r)
	for _, g := range set.list()[i:j] {
		if part := (pdu.Range{Start: max(g.Start, r.Start), End: min(g.End, r.End)}); part.Start < part.End {
			m.emit(Store).Range = part
		}
	}
	set.remove(r)
}

// missed notes a gap that has just shown.
func (m *machine) missed(gap pdu.Range) {
	m.gaps().add(gap)
	// If the Metadata is missing and this is the first data, one NAK asks for both.
	switch {
	case !m.asksAtOnce():
	case gap.Start == 0 && !m.hasMetadata:
		m.owed |= oweNAK
	default:
		m.emit(Ask).Range = gap
		m.send(Message{Kind: pdu.KindNAK, Range: pdu.Range{Start: gap.Start, End: m.progress}})
	}
}

func (m *machine) eof(msg *Message) {
	switch {
	case msg.Condition != pdu.NoError && m.phase == Finishing:
		m.end()
		return
	case msg.Condition != pdu.NoError && m.phase < Keeping:
		m.fail(msg.Condition)
		m.end()
		return
	case m.phase != Receiving || m.hasEOF:
		return
	}
	m.hasEOF, m.size, m.checksum = true, msg.Size, msg.Checksum
	if m.size > m.config.MaxSize {
		m.fault(pdu.FilestoreRejection)
		return
	}
	if m.progress > m.size {
		if !m.fault(pdu.FileSizeError) {
			return
		}
		m.gaps().remove(pdu.Range{Start: m.size, End: m.progress})
	}
	m.gaps().add(pdu.Range{Start: m.progress, End: m.size})
	if m.unacknowledged {
		m.timer = m.config.CheckTimeout
	} else {
		m.owed |= oweNAK
	}
}

// askForAll sends as many NAKs as it takes to list all that is missing. Their
// scopes join end to start.
func (m *machine) askForAll() {
	room, held := m.nakRoom(), 0
	scope := pdu.Range{End: m.progress}
	if m.hasEOF {
		// Only a new low counts as progress, since a joined gap makes old data new.
		scope.End, m.timer, m.least = m.size, m.config.NAKTimeout, min(m.least, m.lacking())
	}
	if !m.hasMetadata {
		m.emit(Ask)
		held++
	}
	for _, g := range m.gaps().list() {
		if held == room {
			m.send(Message{Kind: pdu.KindNAK, Range: pdu.Range{Start: scope.Start, End: g.Start}})
			scope.Start, held = g.Start, 0
		}
		m.emit(Ask).Range = g
		held++
	}
	m.send(Message{Kind: pdu.KindNAK, Range: scope})
}

// nakRoom returns how many requests one NAK may hold.
func (m *machine) nakRoom() int {
	if m.config.NAKRequests > 0 {
		return int(m.config.NAKRequests)
	}
	size := 4
	if m.large {
		size = 8
	}
	// File Data has an offset beside its segment, and a NAK has a code and a scope.
	return max((size+int(m.config.Segment)-1-2*size)/(2*size), 1)
}

func (m *machine) verify() {
	m.stop()
	if m.progress = m.size; m.checksumType == pdu.Null {
		m.keep()
	} else {
		m.sum()
	}
}

func (m *machine) keep() {
	m.phase = Keeping
	m.emit(Keep)
}

func (m *machine) kept() fsm.Outcome {
	if m.phase != Keeping {
		return fsm.Ignore(notAwaited)
	}
	m.result.Complete, m.result.FileStatus = m.result.Condition == pdu.NoError, pdu.FileKept
	m.finish()
	return fsm.Outcome{}
}

func (m *machine) finish() {
	if m.unacknowledged && !m.closure {
		m.end()
		return
	}
	m.phase, m.owed = Finishing, oweFinished
}

func (m *machine) sendFinished() {
	r := m.result
	m.send(Message{Kind: pdu.KindFinished, Condition: r.Condition, Incomplete: !r.Complete, FileStatus: r.FileStatus})
	if m.timer = m.config.ACKTimeout; m.unacknowledged {
		m.end()
	}
}
