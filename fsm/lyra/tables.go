package lyra

import (
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/lyrawire"
)

// tables holds what the ground can change. The zero value is the manual's.
type tables struct {
	modes           [Custom4 - Nominal + 1]change[Params]     // a deleted mode has zero Params
	limits          [lyrawire.TempFoot]change[lyrawire.Limit] // by channel, from 1 to the last with a sensor
	orbit           [Y2]change[Mode]                          // the mode that each warning starts, from X1
	offsets         [Y2]time.Duration                         // of each warning from its sunrise or sunset
	version         uint32
	uncheckedHK     channelSet
	uncheckedStatus lyrawire.Status
	noAnalysis      bool
	noHKCalibration bool
	ldm             LDM
}

// A channelSet has bit n set if it holds housekeeping channel n.
type channelSet uint32

func (s channelSet) has(c lyrawire.Channel) bool { return s&(1<<c) != 0 }

func (s *channelSet) set(c lyrawire.Channel, member bool) {
	if member {
		*s |= 1 << c
	} else {
		*s &^= 1 << c
	}
}

// checks reports whether the readings of c are held against its limits.
func (t *tables) checks(c lyrawire.Channel) bool {
	return c.Sensor() != lyrawire.NoSensor && !t.noAnalysis && !t.uncheckedHK.has(c)
}

// A change overrides a default, if it is made.
type change[T any] struct {
	to   T
	made bool
}

func (c *change[T]) or(def T) T {
	if c.made {
		return c.to
	}
	return def
}

func (t *tables) params(m Mode) (p Params, ok bool) {
	if m.Acquisition() {
		p = t.modes[m-Nominal].or(defaults(m))
	}
	return p, p != Params{}
}

func (t *tables) limit(c lyrawire.Channel) lyrawire.Limit {
	if c.Sensor() == lyrawire.NoSensor {
		return lyrawire.Limit{}
	}
	return t.limits[c-1].or(c.Limit())
}

// starts returns the mode that a warning starts, or Off for none.
func (t *tables) starts(w Warning) Mode {
	usual := [...]Mode{X1: StandBy, X2: Calibration, X3: Nominal, Y1: Calibration, Y2: Night}
	return t.orbit[w-1].or(usual[w])
}

func (m *machine) changeMode(ev *Event) fsm.Outcome {
	_, defined := m.tables.params(ev.Mode)
	p := ev.Params
	switch {
	case !ev.Mode.Acquisition():
		return fsm.Reject("only sub-modes of acquisition can be changed")
	case ev.Kind == AddMode && defined:
		return fsm.Reject("that mode is defined already")
	case ev.Kind != AddMode && !defined:
		return fsm.Reject("that mode is not defined")
	case ev.Mode == m.mode:
		return fsm.Reject("that mode is running")
	case ev.Kind == DeleteMode:
		p = Params{}
	case p.check(ev.Mode) != nil:
		return fsm.Reject(p.check(ev.Mode).Error())
	}
	out := p.reconcile()
	m.tables.modes[ev.Mode-Nominal] = change[Params]{p, true}
	m.tables.version++
	m.emit(Effect{Kind: ModeChanged, Mode: ev.Mode, Version: m.tables.version})
	return out
}

// How often the spacecraft is asked to report where it points.
const (
	usualPointingPeriod     = 10 * time.Second
	manoeuvrePointingPeriod = time.Second
)

// service takes the events that do not touch the instrument.
func (m *machine) service(ev *Event) fsm.Outcome {
	t := &m.tables
	switch ev.Kind {
	case SetStatusTable:
		t.uncheckedStatus = ^ev.Status
	case SetHKCalibration:
		if t.noHKCalibration = !ev.On; m.run.activity == Idle { // or else its end sees to that
			m.startCycles()
		}
	case SetVersion:
		t.version = ev.Version
	case SetLDM, LoadLDM:
		if ev.Kind == SetLDM {
			t.ldm = ev.LDM
			m.emit(Effect{Kind: CloseLumps})
		}
		t.version++
		m.emit(Effect{Kind: LDMChanged, LDM: t.ldm, Version: t.version})
	case ResetStore:
		m.emit(Effect{Kind: EmptyStore})
		m.setMinIntegration(lyrawire.Every10ms)
		return m.level(storeFIFO, 0)
	case SetReportPeriod:
		if ev.Subject > StatusData || ev.Duration <= 0 {
			return fsm.Reject("a report needs pointing, housekeeping or status, and a period")
		}
		m.emit(Effect{Kind: ReportEvery, Subject: ev.Subject, Duration: ev.Duration})
	case ManoeuvreBegin:
		m.emit(Effect{Kind: ManoeuvreBegun, Value: ev.Value})
		m.emit(Effect{Kind: ReportEvery, Subject: PointingData, Duration: manoeuvrePointingPeriod})
	case ManoeuvreEnd:
		m.emit(Effect{Kind: ManoeuvreEnded, Value: ev.Value})
		m.emit(Effect{Kind: ReportEvery, Subject: PointingData, Duration: usualPointingPeriod})
	default:
		return fsm.Reject("no such event")
	}
	return accepted
}
