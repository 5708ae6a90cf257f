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

	muted bool // for Skip: effects are only counted
	count int64
}

func (m *machine) emit(e Effect) {
	if m.muted {
		m.count++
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

func (m *machine) invalid(t task, origin Origin, reason string) {
	m.emit(Effect{Kind: Invalid, Origin: origin, Event: t.kind, Mode: t.mode, Command: t.order.cmd,
		Line: t.order.line, On: t.order.on, Reason: reason})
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
		m.status(ev.Status)
		return accepted
	case LineReport:
		if ev.Line > UVLine {
			return fsm.Reject("no such line")
		}
		m.line(ev.Line, ev.On)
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

// tick lets time pass up to the next deadline at most.
func (m *machine) tick(d time.Duration) {
	m.now += min(d, math.MaxInt64-m.now)
	ends := func(t *time.Duration) bool {
		running := *t > 0
		*t = max(*t-d, 0)
		return running && *t == 0
	}
	ends(&m.hold)
	for i := range m.schedule.n {
		ends(&m.schedule.entries[i].left)
	}
	if ends(&m.ends) {
		m.due |= dueEnd
	}
	if ends(&m.science.left) {
		m.due |= dueScience
	}
	if ends(&m.hk.left) {
		m.due |= dueHK
	}
	if ends(&m.run.left) {
		m.waited()
	}
	for w := X1; w <= Y2; w++ {
		if ends(&m.warnIn[w-1]) {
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

func (m *machine) startNext() bool {
	due := func(d dues) bool {
		was := m.due&d != 0
		m.due &^= d
		return was
	}
	baking := m.mode == BakeOut
	switch {
	case due(dueEnd):
		m.enter(StandBy, Params{}, Autonomous)
	case !baking && due(dueNight):
		m.enter(Night, Params{}, Autonomous)
	case m.held.kind != Elapse:
		t := m.held
		m.held = task{}
		m.carryOut(t, Direct)
	case due(dueRestore):
		m.start(Reloading, reloadProgram, Autonomous, order{})
	case !baking && m.warning != 0:
		m.followWarning()
	case due(dueCadence):
		m.start(Adjusting, cadenceProgram, Autonomous, order{})
	case !baking && m.startScheduled():
	case due(dueScience):
		m.turnScience()
	case due(dueHK):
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
// refusal is only logged.
func (m *machine) carryOut(t task, origin Origin) {
	if out := m.request(t, origin); out.Result == fsm.Rejected {
		m.invalid(t, origin, out.Reason)
	}
}
