package lamp

import (
	"time"

	"github.com/tmtc/tmtc/lampcmd"
)

// A ramp is the control of the high voltage (section 4.4.6).
type ramp struct {
	on            bool
	level, target uint8          // level is the set point before the terminator sensors limit it
	op            lampcmd.Opcode // the command that waits for the target, if any
}

// hvOn sends the high voltage to target: down at once, or up in steps.
func (m *machine) hvOn(target uint8, op lampcmd.Opcode) {
	m.stopRamp(lampcmd.CodeHVRampStopped)
	m.hv.on, m.hv.target, m.hv.op = true, target, op
	m.rampStep()
}

func (m *machine) rampStep() {
	r := &m.hv
	if r.target > m.param(lampcmd.ParamHVMaxSet) {
		m.stopRamp(lampcmd.CodeHVLevelTooHigh)
		return
	}
	if r.level < r.target {
		left, step := int(r.target-r.level), int(m.param(lampcmd.ParamHVStepSize))
		if step >= 16 {
			step = left * 16 / step
		}
		r.level += uint8(min(max(step, 1), left))
	}
	if r.level < r.target {
		m.timers[rampTimer] = max(m.duration(lampcmd.ParamHVStepTime, time.Second), samplePeriod)
		return
	}
	op := r.op
	r.level, r.op = r.target, 0
	if op == lampcmd.OpHVOn {
		m.executed(op)
	}
}

// stopRamp leaves the level where it is, and reports a ramp that was under way.
func (m *machine) stopRamp(code lampcmd.ErrorCode) {
	if m.hv.op != 0 {
		m.fail(m.hv.op, code)
	}
	m.hv.target, m.hv.op, m.timers[rampTimer] = m.hv.level, 0, 0
}

func (m *machine) hvOff() {
	if m.hv.op != 0 {
		m.fail(m.hv.op, lampcmd.CodeHVOffInRamp)
	}
	m.stopRamp(lampcmd.CodeHVRampStopped)
	m.hv = ramp{}
}

// limitHV derives the output from the ramp, the terminator sensors and the limit.
func (m *machine) limitHV() {
	if !m.hv.on {
		m.out.HV = HV{}
		return
	}
	// Lowering the limit does not lower the set point: that is for the safety check.
	level := min(m.hv.level, max(m.out.HV.SetPoint, m.param(lampcmd.ParamHVMaxSet)))
	if m.flag(lampcmd.ParamHVAuto) && !m.lts.dark {
		level = min(level, m.param(lampcmd.ParamHVSafeLevel))
	}
	m.out.HV = HV{On: m.pair(lampcmd.ParamHV1Enable, lampcmd.ParamHV2Enable), SetPoint: level}
}
