package lamp

import (
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/lampcmd"
)

// Step gives the instrument one event. It returns the next state, dst with the
// effects appended, and the outcome.
func Step(s State, ev Event, dst []Effect) (State, []Effect, fsm.Outcome) {
	m := machine{State: s, effects: dst, told: s.outputs()}
	out := m.handle(&ev)
	m.settle()
	return m.State, m.effects, out
}

// A machine is a State in the middle of a step.
type machine struct {
	State
	effects []Effect
	told    Outputs // as the caller knows them
}

// emit appends an effect and returns it, to be filled in at once.
func (m *machine) emit(k EffectKind) *Effect {
	m.effects = append(m.effects, Effect{})
	e := &m.effects[len(m.effects)-1]
	e.Kind = k
	return e
}

func (m *machine) handle(ev *Event) fsm.Outcome {
	switch ev.Kind {
	case Elapse:
		return m.elapse(ev.Duration)
	case Sense:
		if !ev.Sensors.fits() {
			return fsm.Reject("a sensor's value does not fit its field")
		}
		m.sensors = ev.Sensors
		return fsm.Outcome{}
	case PowerOn:
		return m.powerOn()
	}
	switch {
	case ev.Kind > MemoryTested:
		return fsm.Reject("unknown event")
	case m.mode == lampcmd.Off:
		return fsm.Ignore("the power is off")
	}
	switch ev.Kind {
	case PowerOff:
		m.State = State{config: m.config, sensors: m.sensors}
		return fsm.Outcome{}
	case Reset:
		m.dog = watchdog{fallback: m.dog.fallback && m.config.ResetKeepsFallback}
		m.restart(lampcmd.MemoryCode)
		return fsm.Outcome{}
	case Hang:
		return m.hang()
	case BufferFull:
		return m.bufferFull()
	case MemoryRead:
		return m.memoryRead(&ev.Block)
	case ParamsRead:
		return m.paramsRead(&ev.Copies)
	case CodeChecked:
		return m.codeChecked(&ev.Pages)
	case MemoryTested:
		return m.memoryTested(ev.Passed)
	}
	switch {
	case !m.running():
		return fsm.Ignore("the software is not running")
	case ev.Kind == Pulse:
		return m.pulse(ev.Sides)
	}
	return m.arrive(ev)
}

// settle applies the rules that hold at every moment, whatever has just changed.
func (m *machine) settle() {
	if m.running() {
		m.enforceSafety()
		m.advanceStartUp()
	}
	m.limitHV()
	m.limitHeaters()
	m.drive()
}

// A timer counts down in State.timers, and runs while it is above zero. Timers
// that expire together are served in this order.
type timer uint8

const (
	// While one of these three runs, the first that does, all later ones stand still.
	watchdogTimer timer = iota
	bootTimer
	suspendTimer

	transferTimer
	frameTimer
	retentionTimer
	criticalTimer
	doorTimer
	actuatorTimer
	rampTimer
	slowTimer
	sampleTimer
	secondTimer
	timerCount
)

const samplePeriod = 100 * time.Millisecond

// stalledBy returns the timer that holds up the software, or timerCount.
func (s *State) stalledBy() timer {
	for t := watchdogTimer; t <= suspendTimer; t++ {
		if s.timers[t] > 0 {
			return t
		}
	}
	return timerCount
}

func (s *State) deadline() (next time.Duration) {
	if t := s.stalledBy(); t != timerCount {
		return s.timers[t]
	}
	for _, left := range &s.timers {
		if left > 0 && (next == 0 || left < next) {
			next = left
		}
	}
	return next
}

func (m *machine) elapse(d time.Duration) fsm.Outcome {
	switch {
	case d < 0:
		return fsm.Reject("time cannot go back")
	case d > MaxElapse && m.mode != lampcmd.Off:
		return fsm.Reject("more than an hour cannot pass in one event")
	}
	for d > 0 {
		step := min(d, m.deadline())
		if step == 0 {
			break
		}
		d -= step
		m.uptime += step
		if t := m.stalledBy(); t != timerCount {
			if m.timers[t] -= step; m.timers[t] == 0 {
				m.expire(t)
			}
			continue
		}
		// A due timer is marked by being negative, so that one served earlier can
		// still stop or restart it.
		for t, left := range &m.timers {
			switch {
			case left == step:
				m.timers[t] = -1
			case left > 0:
				m.timers[t] -= step
			}
		}
		for t := range timerCount {
			if m.timers[t] < 0 {
				m.timers[t] = 0
				m.expire(t)
			}
		}
	}
	return fsm.Outcome{}
}

func (m *machine) expire(t timer) {
	switch t {
	case watchdogTimer:
		m.watchdogReset()
	case bootTimer:
		m.startTasks()
		m.safeDoor()
	case suspendTimer:
		m.executed(lampcmd.OpStartProgram)
	case frameTimer:
		m.linkError(lampcmd.CodeFrameCut1)
	case retentionTimer:
		m.retentionOver()
	case criticalTimer:
		m.dropPending(lampcmd.CodeConfirmationTimeout)
	case doorTimer:
		m.stopDoor()
	case actuatorTimer:
		m.actuatorDone()
	case rampTimer:
		m.rampStep()
	case slowTimer:
		m.slowTimeUp()
	case sampleTimer:
		m.sample()
	case secondTimer:
		m.assumePulse()
	}
	m.settle()
}

// sample is the work of every 100 ms.
func (m *machine) sample() {
	m.timers[sampleTimer] = samplePeriod
	m.report.tasks.Safety++
	m.report.framingError |= m.sensors.FramingError
	m.report.overrun |= m.sensors.Overrun
	m.checkHV()
	m.sampleLTS()
	m.checkCycles()
	m.checkStroke()
	m.paceCheck()
}

// second is the work of every pulse, real or assumed.
func (m *machine) second() {
	m.clock.advance()
	m.report.tasks.Pulses++
	m.link.second()
	m.checkSlowly()
	m.settle()
	m.controlHeaters()
	m.acquisitionSecond()
	m.settle()
	m.sendTelemetry()
	m.testSecond()
}
