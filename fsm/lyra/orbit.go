package lyra

import (
	"time"

	"github.com/tmtc/tmtc/fsm"
)

// orbit takes the warnings, their predictions and the changes to their table.
func (m *machine) orbit(ev *Event) fsm.Outcome {
	w := ev.Warning
	switch {
	case ev.Kind == Sunrise:
		return m.predict(X1, X3, ev.Duration)
	case ev.Kind == Sunset:
		return m.predict(Y1, Y2, ev.Duration)
	case w < X1 || w > Y2:
		return fsm.Reject("no such warning")
	case ev.Kind == Warn:
		return m.warn(w)
	case ev.Kind == OffsetWarning:
		if ev.Duration.Abs() > MaxElapse {
			return fsm.Reject(tooFar)
		}
		if m.warnIn[w-1] > 0 {
			m.warnAfter(w, m.warnIn[w-1]+ev.Duration-m.tables.offsets[w-1])
		}
		m.tables.offsets[w-1] = ev.Duration
		return accepted
	}
	if _, ok := m.tables.params(ev.Mode); !ok && ev.Mode > Night {
		return fsm.Reject("a warning can start stand-by, night or a defined acquisition")
	}
	m.tables.orbit[w-1] = change[Mode]{ev.Mode, true}
	return accepted
}

const tooFar = "the time is negative or more than 24 hours away"

// predict sets the timers of the warnings that belong to one sunrise or sunset.
func (m *machine) predict(first, last Warning, in time.Duration) fsm.Outcome {
	if in < 0 || in > MaxElapse {
		return fsm.Reject(tooFar)
	}
	for w := first; w <= last; w++ {
		m.warnAfter(w, in+m.tables.offsets[w-1])
	}
	return accepted
}

// warnAfter raises a warning later, or now if its time has passed.
func (m *machine) warnAfter(w Warning, d time.Duration) {
	if m.warnIn[w-1] = max(d, 0); d <= 0 {
		m.warn(w)
	}
}

// warn takes a warning. The mode that it stands for waits until the manager is free.
func (m *machine) warn(w Warning) fsm.Outcome {
	m.emit(Effect{Kind: Warned, Warning: w})
	if m.mode.dormant() {
		return fsm.Ignore("only a command leaves this mode")
	}
	if w == X2 { // once an orbit (sections 5.3 and 6)
		m.emit(Effect{Kind: CloseLumps})
		m.emit(Effect{Kind: ResetCounter})
		m.emit(Effect{Kind: AskForecast})
	}
	if w == m.params.End {
		m.commanded = false
	}
	if next := m.tables.starts(w); next != Off || w == m.params.End {
		m.dawn = m.mode == Night && next.Acquisition() && m.endsNight()
		m.warning = w
	}
	return accepted
}

// endsNight reports whether the waiting warning leads from night to stand-by, as
// X2 does on the way to its own mode (section 8.4).
func (m *machine) endsNight() bool {
	if m.warning == noWarning {
		return false
	}
	next := m.tables.starts(m.warning)
	return next == StandBy || next.Acquisition() && (m.warning == X2 || m.dawn)
}

// runsPast reports whether the acquisition has an end of its own, which the one
// that w starts must not forestall: a duration, or a commanded end other than w.
func (m *machine) runsPast(w Warning) bool {
	return m.params.Duration != 0 || m.commanded && m.params.End != noWarning && m.params.End != w
}

// followWarning applies the mode that the latest warning stands for.
func (m *machine) followWarning() {
	w, endsNight := m.warning, m.endsNight()
	next := m.tables.starts(w)
	m.warning, m.dawn = noWarning, false
	if next == Off && w == m.params.End {
		next = StandBy
	}
	switch {
	case next == Off:
		return
	case m.mode == Night && next != Night && m.anyFIFOFull():
		m.invalid(task{kind: Enter, mode: next}, Autonomous, "a FIFO is full")
		return
	case m.mode == Night && next.Acquisition() && endsNight:
		// Night does not lead to an acquisition, so the warning is kept for after stand-by.
		next, m.warning = StandBy, w
	case next.Acquisition() && m.runsPast(w):
		return
	}
	t := task{kind: Enter, mode: next}
	if out := m.request(t, Autonomous); out.Result == fsm.Rejected {
		m.invalid(t, Autonomous, out.Reason)
		if w == m.params.End {
			m.enter(StandBy, Params{}, Autonomous)
		}
	}
}
