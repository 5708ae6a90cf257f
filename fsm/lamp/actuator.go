package lamp

import (
	"time"

	"github.com/tmtc/tmtc/lampcmd"
)

// actuate carries out LAWPASMAACT (section 4.4.7).
func (m *machine) actuate(a lampcmd.Actuator) {
	d, zero := m.duration(lampcmd.ParamSMATime, 5*time.Millisecond), lampcmd.CodeSMAZeroTime
	if a.WaxPellet() {
		d, zero = m.duration(lampcmd.ParamWPATimeout, 10*time.Second), lampcmd.CodeWPAZeroTime
	}
	switch {
	case a == lampcmd.ActuatorNone:
		m.stopActuator()
		m.executed(lampcmd.OpActuate)
	case d == 0:
		m.fail(lampcmd.OpActuate, zero)
	case a.WaxPellet() && m.atFullStroke():
		m.fail(lampcmd.OpActuate, lampcmd.CodeWPASwitchActive)
	default:
		m.out.Actuator, m.timers[actuatorTimer] = a, d
	}
}

func (s *State) atFullStroke() bool {
	return s.sensors.WPASwitch && s.flag(lampcmd.ParamWPASensorEnable)
}

func (m *machine) checkStroke() {
	if m.out.Actuator.WaxPellet() && m.atFullStroke() {
		m.actuatorDone()
	}
}

func (m *machine) actuatorDone() {
	m.out.Actuator, m.timers[actuatorTimer] = lampcmd.ActuatorNone, 0
	m.executed(lampcmd.OpActuate)
}

// stopActuator cuts a drive short.
func (m *machine) stopActuator() {
	switch a := m.out.Actuator; {
	case a.WaxPellet():
		m.fail(lampcmd.OpActuate, lampcmd.CodeWPAStopped)
	case a != lampcmd.ActuatorNone:
		m.fail(lampcmd.OpActuate, lampcmd.CodeSMAStopped)
	}
	m.out.Actuator, m.timers[actuatorTimer] = lampcmd.ActuatorNone, 0
}
