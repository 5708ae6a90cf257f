package lyra

import (
	"cmp"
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
	case ev.Kind == SetAnalysis && !ev.On && m.hold > 0:
		return fsm.Reject("analysis cannot be disabled so soon after an anomaly")
	case ev.Kind == SetAnalysis:
		t.noAnalysis = !ev.On
	case ev.Channel.Sensor() == lyrawire.NoSensor:
		return fsm.Reject("that channel has no limits")
	case ev.Kind == SetHKCheck:
		if t.uncheckedHK |= 1 << ev.Channel; ev.On {
			t.uncheckedHK &^= 1 << ev.Channel
		}
	case !(l.Low <= l.High) || l.Reaction > lyrawire.OffIfHigh:
		return fsm.Reject("the limits are not in order, or there is no such reaction")
	default:
		t.limits[ev.Channel-1] = change[lyrawire.Limit]{l, true}
	}
	return accepted
}

func (m *machine) reading(c lyrawire.Channel, v float64) fsm.Outcome {
	switch {
	case c < 1 || c > lyrawire.MaxChannel || math.IsNaN(v):
		return fsm.Reject("no such channel, or the value is not a number")
	case m.hw.is(swMain, false):
		return fsm.Ignore("the optical box is off")
	}
	m.emit(Effect{Kind: ForwardHK, Channel: c, Value: v})
	l := m.tables.limit(c)
	if c.Sensor() == lyrawire.NoSensor || m.tables.noAnalysis || m.tables.uncheckedHK>>c&1 != 0 || l.Allows(v) {
		return accepted
	}
	m.emit(Effect{Kind: Anomaly, Channel: c, Value: v})
	m.hold = m.config.duration(analysisHold)
	// A switch-off cannot wait, and must last: only survival is like that.
	if l.Reaction != lyrawire.LogOnly && (l.Reaction != lyrawire.OffIfHigh || v > l.High) {
		m.survive(l.Reaction == lyrawire.OffButLogic, Autonomous)
	}
	return accepted
}

// level takes the filling of a FIFO (section 5.3).
func (m *machine) level(fifo, percent uint8) fsm.Outcome {
	if fifo < 1 || fifo > 2 || percent > 100 {
		return fsm.Reject("the FIFO is not 1 or 2, or is more than 100 % full")
	}
	if percent < cmp.Or(m.config.FullPercent, 99) {
		if m.full &^= fifo; m.full == 0 {
			m.due &^= dueNight
		}
		return accepted
	}
	if m.full&fifo == 0 {
		m.emit(Effect{Kind: Overflow, FIFO: fifo})
	}
	m.full |= fifo
	if m.mode == StandBy || m.mode >= BakeOut {
		m.due |= dueNight
	}
	return accepted
}

// forecast finds the fastest cadence whose blocks fit until the next contact.
func (m *machine) forecast(free int64, contact time.Duration) fsm.Outcome {
	if free < 0 || contact < 0 {
		return fsm.Reject("the free space or the time to the contact is negative")
	}
	hi, lo := bits.Mul64(uint64(free), uint64(100-cmp.Or(m.config.MarginPercent, 10)))
	room, _ := bits.Div64(hi, lo, 100*uint64(cmp.Or(m.config.BlockBytes, lyrawire.BlockLen)))
	keep := time.Duration(max(m.tables.ldm.KeepOneIn, 1))
	for i := range lyrawire.Every10s + 1 {
		if uint64(contact/i.Duration()/keep) <= room {
			m.setFloor(i)
			return accepted
		}
	}
	m.setFloor(lyrawire.Every10s)
	return fsm.Warn("the store will fill before the contact at any cadence")
}

func (m *machine) setFloor(i lyrawire.Integration) {
	was := m.cadence()
	if m.floor = i; m.mode.Acquisition() && m.cadence() != was {
		m.due |= dueCadence
	}
}

// poll counts the empty reads of FIFO 1 that betray a latch-up (section 5.4).
func (m *machine) poll(data bool) fsm.Outcome {
	if !m.measuring() || m.run.activity == Reloading || m.due&dueRestore != 0 {
		return fsm.Ignore("no data are expected")
	}
	if m.emptyReads++; data {
		m.emptyReads = 0
	}
	if m.emptyReads == cmp.Or(m.config.LatchUpReads, 11) {
		m.emptyReads = 0
		m.due |= dueRestore
		m.emit(Effect{Kind: LatchUp})
		m.emit(Effect{Kind: CloseLumps})
	}
	return accepted
}
