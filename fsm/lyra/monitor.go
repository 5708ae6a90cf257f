package lyra

import (
	"math"
	"math/bits"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/lyrawire"
)

// monitor takes housekeeping and the changes to its checks (section 5.2).
func (m *machine) monitor(ev *Event) fsm.Outcome {
	t := &m.tables
	switch l := ev.Limit; {
	case ev.Kind == Housekeeping:
		return m.reading(ev.Channel, ev.Value)
	case ev.Kind == SetAnalysis && !ev.On && m.analysisLock > 0:
		return fsm.Reject("analysis cannot be disabled so soon after an anomaly")
	case ev.Kind == SetAnalysis:
		t.noAnalysis = !ev.On
	case ev.Channel.Sensor() == lyrawire.NoSensor:
		return fsm.Reject("that channel has no limits")
	case ev.Kind == SetHKCheck:
		t.uncheckedHK.set(ev.Channel, !ev.On)
	case !(l.Low <= l.High) || l.Reaction > lyrawire.OffIfHigh: // written so that NaN is refused too
		return fsm.Reject("the limits are not in order, or there is no such reaction")
	default:
		t.limits[ev.Channel-1] = change[lyrawire.Limit]{l, true}
	}
	return accepted
}

// reading passes on a housekeeping value, and reacts if it is out of limits.
func (m *machine) reading(c lyrawire.Channel, v float64) fsm.Outcome {
	switch {
	case c < 1 || c > lyrawire.MaxChannel || math.IsNaN(v):
		return fsm.Reject("no such channel, or the value is not a number")
	case m.hw.isOff(swMain):
		return fsm.Ignore("the optical box is off")
	}
	m.emit(Effect{Kind: ForwardHK, Channel: c, Value: v})
	l := m.tables.limit(c)
	if !m.tables.checks(c) || l.Allows(v) {
		return accepted
	}
	m.emit(Effect{Kind: Anomaly, Channel: c, Value: v, On: switchesOff(l, v)})
	m.analysisLock = m.config.duration(analysisHold)
	// A switch-off cannot wait, and must last: only survival is like that.
	if switchesOff(l, v) {
		m.survive(l.Reaction == lyrawire.OffButLogic, Autonomous)
	}
	return accepted
}

// switchesOff reports whether v, which is outside l, calls for a switch-off.
func switchesOff(l lyrawire.Limit, v float64) bool {
	if l.Reaction == lyrawire.OffIfHigh {
		return v > l.High
	}
	return l.Reaction != lyrawire.LogOnly
}

// The two queues that blocks pass through.
const (
	inputFIFO = 1 // from the optical box to the data manager
	storeFIFO = 2 // from there to the ground
)

// level takes the filling of a FIFO (section 5.3).
func (m *machine) level(fifo, percent uint8) fsm.Outcome {
	if fifo < inputFIFO || fifo > storeFIFO || percent > 100 {
		return fsm.Reject("the FIFO is not 1 or 2, or is more than 100 % full")
	}
	full := &m.fifoFull[fifo-inputFIFO]
	if percent < m.config.fullPercent() {
		if *full = false; !m.anyFIFOFull() {
			m.due &^= dueNight
		}
		return accepted
	}
	if !*full {
		m.emit(Effect{Kind: Overflow, FIFO: fifo})
	}
	*full = true
	if m.mode.suspendedWhenFull() {
		m.due |= dueNight
	}
	return accepted
}

func (s *State) anyFIFOFull() bool { return s.fifoFull[0] || s.fifoFull[1] }

// forecast finds the fastest cadence whose blocks fit until the next contact.
func (m *machine) forecast(free int64, contact time.Duration) fsm.Outcome {
	if free < 0 || contact < 0 {
		return fsm.Reject("the free space or the time to the contact is negative")
	}
	room := m.config.blocksThatFit(uint64(free))
	keepOneIn := time.Duration(max(m.tables.ldm.KeepOneIn, 1))
	for i := range lyrawire.Every10s + 1 {
		if blocks := uint64(contact / i.Duration() / keepOneIn); blocks <= room {
			m.setMinIntegration(i)
			return accepted
		}
	}
	m.setMinIntegration(lyrawire.Every10s)
	return fsm.Warn("the store will fill before the contact at any cadence")
}

// blocksThatFit returns how many blocks may be planned for so many free bytes,
// less the margin. It works in 128 bits, since free times a percentage can overflow.
func (c *Config) blocksThatFit(free uint64) uint64 {
	hi, lo := bits.Mul64(free, uint64(100-c.marginPercent()))
	blocks, _ := bits.Div64(hi, lo, 100*uint64(c.blockBytes()))
	return blocks
}

// setMinIntegration sets the shortest integration time that the store allows.
func (m *machine) setMinIntegration(i lyrawire.Integration) {
	was := m.cadence()
	if m.minIntegration = i; m.mode.Acquisition() && m.cadence() != was {
		m.due |= dueCadence
	}
}

// poll counts the empty reads of FIFO 1 that betray a latch-up (section 5.4).
func (m *machine) poll(data bool) fsm.Outcome {
	if !m.measuring() || m.run.activity == Reloading || m.due.has(dueRestore) {
		return fsm.Ignore("no data are expected")
	}
	if m.emptyReads++; data {
		m.emptyReads = 0
	}
	if m.emptyReads == m.config.latchUpReads() {
		m.emptyReads = 0
		m.due |= dueRestore
		m.emit(Effect{Kind: LatchUp})
		m.emit(Effect{Kind: CloseLumps})
	}
	return accepted
}
