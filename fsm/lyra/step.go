package lyra

import (
	"math"
	"time"

	"github.com/tmtc/tmtc/fsm"
)

// machine is a state on its way to the next, with the effects so far.
type machine struct {
	State
	out []Effect

	muted      bool // for Skip: effects are only counted
	mutedCount int64
}

func (m *machine) emit(e Effect) {
	if m.muted {
		m.mutedCount++
		return
	}
	e.Time = m.now
	m.out = append(m.out, e)
}

var accepted fsm.Outcome

// Step gives the manager one event. It returns the next state, dst with the
// effects appended, and the outcome. An event that is ignored or rejected leaves
// the state as it was; a rejected one has the single effect [Invalid].
func Step(s State, ev Event, dst []Effect) (State, []Effect, fsm.Outcome) {
	m := machine{State: s, out: dst}
	out := m.handle(&ev)
	switch out.Result {
	case fsm.Rejected:
		m.invalid(ev.task(ev.Kind), Direct, out.Reason)
	case fsm.Accepted, fsm.Warned:
		m.settle()
	}
	return m.State, m.out, out
}

// invalid logs a task that was refused.
func (m *machine) invalid(t task, origin Origin, reason string) {
	m.emit(t.effect(Invalid, origin, reason))
}

func (m *machine) handle(ev *Event) fsm.Outcome {
	if err := m.config.Check(); err != nil {
		return fsm.Reject(err.Error())
	}
	switch ev.Kind {
	case Elapse:
		return m.elapse(ev.Duration)
	case Enter, Atomic, SetLine, ReloadASIC, CheckStore:
		return m.request(ev.task(ev.Kind), Direct)
	case ScheduleAdd, ScheduleReplace, ScheduleDelete, ScheduleClear, SetClock:
		return m.changeSchedule(ev)
	case AddMode, ReplaceMode, DeleteMode:
		return m.changeMode(ev)
	case Warn, Sunrise, Sunset, AssignWarning, OffsetWarning:
		return m.orbit(ev)
	case Housekeeping, SetLimit, SetAnalysis, SetHKCheck:
		return m.monitor(ev)
	case Level:
		return m.level(ev.FIFO, ev.Percent)
	case Forecast:
		return m.forecast(ev.Free, ev.Duration)
	case Poll:
		return m.poll(ev.On)
	case StatusReport:
		m.statusReport(ev.Status)
		return accepted
	case LineReport:
		if ev.Line > UVLine {
			return fsm.Reject("no such line")
		}
		m.lineReport(ev.Line, ev.On)
		return accepted
	}
	return m.service(ev)
}

func (m *machine) elapse(d time.Duration) fsm.Outcome {
	if d < 0 || d > MaxElapse {
		return fsm.Reject("time must pass by 0 to 24 hours")
	}
	for d > 0 {
		part := d
		if next, ok := m.deadline(); ok {
			part = min(d, next)
		}
		d -= part
		m.tick(part)
	}
	return accepted
}

// advanceClock stops the clock at its greatest value rather than let it overflow.
func (s *State) advanceClock(d time.Duration) { s.now += min(d, math.MaxInt64-s.now) }

// tick lets time pass up to the next deadline at most.
func (m *machine) tick(d time.Duration) {
	m.advanceClock(d)
	// runsOut counts a timer down, and reports whether it has just reached zero.
	runsOut := func(t *time.Duration) bool {
		running := *t > 0
		*t = max(*t-d, 0)
		return running && *t == 0
	}
	runsOut(&m.analysisLock)
	for i := range m.schedule.n {
		runsOut(&m.schedule.entries[i].left)
	}
	if runsOut(&m.endsIn) {
		m.due |= dueEnd
	}
	if runsOut(&m.science.left) {
		m.due |= dueScience
	}
	if runsOut(&m.hk.left) {
		m.due |= dueHK
	}
	if runsOut(&m.run.left) {
		m.waited()
	}
	for w := X1; w <= Y2; w++ {
		if runsOut(&m.warnIn[w-1]) {
			m.warn(w)
		}
	}
	m.settle()
}

// settle starts whatever has been waiting, the most urgent first, until the
// manager is busy or nothing is left.
func (m *machine) settle() {
	for {
		if t, ok := m.schedule.takeDue(true); ok {
			m.carryOut(t, Scheduled)
		} else if m.run.activity != Idle || !m.startNext() {
			return
		}
	}
}

// startNext starts the most urgent thing that waits, and reports whether there was one.
func (m *machine) startNext() bool {
	baking := m.mode == BakeOut
	switch {
	case m.due.take(dueEnd):
		m.enter(StandBy, Params{}, Autonomous)
	case !baking && m.due.take(dueNight):
		m.enter(Night, Params{}, Autonomous)
	case m.holding():
		t := m.held
		m.held = task{}
		m.carryOut(t, Direct)
	case m.due.take(dueRestore):
		m.start(Reloading, reloadProgram, Autonomous, order{})
	case !baking && m.warning != noWarning:
		m.followWarning()
	case m.due.take(dueCadence):
		m.start(Adjusting, cadenceProgram, Autonomous, order{})
	case !baking && m.startScheduled():
	case m.due.take(dueScience):
		m.turnScience()
	case m.due.take(dueHK):
		m.turnHK()
	default:
		return false
	}
	return true
}

func (m *machine) startScheduled() bool {
	t, ok := m.schedule.takeDue(false)
	if ok {
		m.carryOut(t, Scheduled)
	}
	return ok
}

// carryOut does a task that has had to wait. Nobody awaits its outcome, so a
// refusal or a warning becomes an effect.
func (m *machine) carryOut(t task, origin Origin) {
	switch out := m.request(t, origin); out.Result {
	case fsm.Rejected:
		m.invalid(t, origin, out.Reason)
	case fsm.Warned:
		m.emit(t.effect(Caution, origin, out.Reason))
	}
}
