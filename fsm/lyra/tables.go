package lyra

import (
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/lyrawire"
)

// tables holds what the ground can change. The zero value is the manual's.
type tables struct {
	modes           [Custom4 - Nominal + 1]change[Params] // a deleted mode has zero Params
	limits          [lyrawire.TempFoot]change[lyrawire.Limit]
	orbit           [Y2]change[Mode]
	offsets         [Y2]time.Duration
	version         uint32
	uncheckedHK     uint32 // bit n is channel n
	uncheckedStatus lyrawire.Status
	noAnalysis      bool
	ldm             LDM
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
	return t.orbit[w-1].or([...]Mode{X1: StandBy, X2: Calibration, X3: Nominal, Y1: Calibration, Y2: Night}[w])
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
	m.tables.modes[ev.Mode-Nominal] = change[Params]{p, true}
	m.tables.version++
	m.emit(Effect{Kind: ModeChanged, Mode: ev.Mode, Version: m.tables.version})
	return accepted
}

// service takes the events that do not touch the instrument.
func (m *machine) service(ev *Event) fsm.Outcome {
	t := &m.tables
	switch ev.Kind {
	case SetStatusTable:
		t.uncheckedStatus = ^ev.Status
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
		m.setFloor(0)
		return m.level(2, 0)
	case SetReportPeriod:
		if ev.Subject > StatusData || ev.Duration <= 0 {
			return fsm.Reject("a report needs pointing, housekeeping or status, and a period")
		}
		m.emit(Effect{Kind: ReportEvery, Subject: ev.Subject, Duration: ev.Duration})
	case ManoeuvreBegin:
		m.emit(Effect{Kind: ManoeuvreBegun, Value: ev.Value})
		m.emit(Effect{Kind: ReportEvery, Subject: PointingData, Duration: time.Second})
	case ManoeuvreEnd:
		m.emit(Effect{Kind: ManoeuvreEnded, Value: ev.Value})
		m.emit(Effect{Kind: ReportEvery, Subject: PointingData, Duration: 10 * time.Second})
	default:
		return fsm.Reject("no such event")
	}
	return accepted
}
