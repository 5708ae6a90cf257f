package lyra

import (
	"time"

	"github.com/tmtc/tmtc/lyrawire"
)

const (
	voltageCount   = 3 // 0, 2.5 and 5 V
	firstVoltage   = 6 // the multiplexer input of the first, in every group that has them
	hkVoltageGroup = 3 // the one of housekeeping's groups that has them
)

// voltageOrder returns the order that puts a group on a calibration voltage, counted from 0.
func voltageOrder(op lyrawire.Opcode, group, voltage uint8) order {
	return order{cmd: lyrawire.Command{Op: op, Unit: group, Input: firstVoltage + voltage}}
}

// A cycle puts the three calibration voltages on a converter in turn, each for
// one measurement (sections 5.2 and 8.3).
type cycle struct {
	left    time.Duration // until the next turn
	voltage uint8         // 0 to 2: the one that is on, or comes next
	on      bool          // a voltage is selected
	strayed bool          // housekeeping only: the input must be selected anew
}

// turn goes to the other half of the cycle: onto a voltage for dwell, or back to
// measuring for the rest of period.
func (c *cycle) turn(period, dwell time.Duration) {
	if c.on = !c.on; c.on {
		c.left = dwell
		return
	}
	c.voltage = (c.voltage + 1) % voltageCount
	c.left = max(period-dwell, dwell) // never more than half of the data
}

func (c *cycle) stop() {
	c.strayed = c.strayed || c.on
	c.left, c.on = 0, false
}

// startCycles starts the cycles that should run, and stops the others.
func (m *machine) startCycles() {
	switch {
	case !m.measuring() || m.params.Calibration == 0:
		m.science.stop()
		m.due &^= dueScience
	case m.science.left == 0 && !m.due.has(dueScience):
		m.science.left = m.params.Calibration
	}
	switch {
	case m.mode == Survival || !m.hw.isOn(swMain|swHK), m.tables.noHKCalibration && !m.hk.on:
		m.hk.stop()
		m.due &^= dueHK
	case m.hk.left == 0 && !m.due.has(dueHK):
		m.hk.left = m.config.duration(hkCycle)
	}
}

func (m *machine) turnScience() {
	m.science.turn(m.params.Calibration, m.cadence().Duration())
	m.start(Adjusting, scienceProgram, Autonomous, order{})
}

func (m *machine) turnHK() {
	// A voltage follows a whole round of the channels, so it lengthens the cycle.
	dwell := m.config.duration(hkPeriod)
	if m.hk.turn(0, dwell); !m.hk.on {
		m.hk.left = m.config.duration(hkCycle)
	}
	m.hk.strayed = true
	m.start(Adjusting, hkProgram, Autonomous, order{})
}

// hkOrder returns the order that selects what housekeeping should read now.
func (m *machine) hkOrder() (o order, wanted bool) {
	if !m.hk.strayed || !m.want.hasAny(swHK) {
		return order{}, false
	}
	m.hk.strayed = false
	switch {
	case m.hk.on:
		return voltageOrder(lyrawire.OpSelectHK, hkVoltageGroup, m.hk.voltage), true
	case m.hkInput.Op == lyrawire.OpSelectHK:
		return order{cmd: m.hkInput}, true
	}
	return boxOrder(lyrawire.OpLoopHK, 0, false), true
}

// inputOrder returns the order that selects what a science group should measure now.
func (m *machine) inputOrder(group uint8) (o order, wanted bool) {
	o = voltageOrder(lyrawire.OpSelectInput, group, m.science.voltage)
	if !m.science.on {
		o.cmd.Input = m.inputs[group-1]
	}
	return o, m.mode.Acquisition() && m.inputs[group-1] != 0
}
