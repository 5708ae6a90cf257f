package lamp

import (
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/lampcmd"
)

const minCriticalTimeout = 5 * time.Second

// message judges the data of a command frame.
func (m *machine) message(data []byte) fsm.Outcome {
	m.report.recent.command = true
	var c lampcmd.Command
	// A wrong message checksum has no code: the instrument does not look at it.
	if code := codeOf(c.UnmarshalBinary(data)); code != 0 {
		return m.reject(c.Op, code)
	}
	switch waiting := m.pending.Op != 0; {
	case c.Op == lampcmd.OpConfirm:
		return m.confirm(c.Confirms)
	case waiting && c.Op.Critical():
		m.takePending()
		return m.reject(c.Op, lampcmd.CodeAlreadyPending)
	case waiting:
		m.dropPending(lampcmd.CodeMissingConfirmation)
	}
	if !c.Op.Critical() {
		return m.run(&c, c.Op)
	}
	if !c.Op.AllowedIn(m.mode) {
		return m.reject(c.Op, lampcmd.CodeNeedsCheckout)
	}
	m.accept(c.Op)
	m.pending = c
	m.timers[criticalTimer] = max(m.duration(lampcmd.ParamCriticalTimeout, time.Second), minCriticalTimeout)
	return fsm.Outcome{}
}

func (m *machine) takePending() (c lampcmd.Command) {
	c, m.pending, m.timers[criticalTimer] = m.pending, lampcmd.Command{}, 0
	return c
}

func (m *machine) dropPending(code lampcmd.ErrorCode) { m.fail(m.takePending().Op, code) }

func (m *machine) confirm(op lampcmd.Opcode) fsm.Outcome {
	switch c := m.takePending(); c.Op {
	case 0:
		return m.reject(lampcmd.OpConfirm, lampcmd.CodeNothingPending)
	case op:
		return m.run(&c, lampcmd.OpConfirm)
	}
	return m.reject(lampcmd.OpConfirm, lampcmd.CodeWrongConfirmation)
}

// run checks and starts c. What counts as accepted is received: c or its confirmation.
func (m *machine) run(c *lampcmd.Command, received lampcmd.Opcode) fsm.Outcome {
	if code := m.refusal(c); code != 0 {
		return m.reject(c.Op, code)
	}
	m.accept(received)
	m.emit(BeginCommand).Op = c.Op
	if m.executeAtOnce(c) {
		m.executed(c.Op)
	} else {
		m.begin(c)
	}
	return fsm.Outcome{}
}

// refusal makes the acceptance checks of appendix F.
func (s *State) refusal(c *lampcmd.Command) lampcmd.ErrorCode {
	// The state is checked again here: a safety may have come before the confirmation.
	if !c.Op.AllowedIn(s.mode) {
		return lampcmd.CodeNeedsCheckout
	}
	if code := codeOf(c.CheckWith(&s.params)); code != 0 {
		return code
	}
	busy, start := s.slow.op != 0, isStart(c.Op)
	switch op := c.Op; {
	case op == lampcmd.OpEnterCheckout && s.held():
		return lampcmd.CodeCheckoutRefused
	case start && busy:
		return lampcmd.CodeAcquireBusy
	case start && s.held():
		return lampcmd.CodeAcquireSafety
	case op == lampcmd.OpStoreParams && s.code.EEPROM():
		return lampcmd.CodeStoreNeedsPROM
	case op == lampcmd.OpActuate && c.Actuator != lampcmd.ActuatorNone && s.out.Actuator != lampcmd.ActuatorNone:
		return lampcmd.CodeActuatorBusy
	case op == lampcmd.OpSelfTest && busy:
		return lampcmd.CodeTestBusy
	case op == lampcmd.OpCheckMemory && busy:
		return lampcmd.CodeCheckBusy
	case op == lampcmd.OpDumpMemory && busy:
		return lampcmd.CodeDumpBusy
	case op == lampcmd.OpLoadMemory && c.Memory.EEPROM() && s.code.EEPROM():
		return lampcmd.CodeLoadFromEEPROM
	case op == lampcmd.OpLoadMemory && busy:
		return lampcmd.CodeSlowTaskBusy
	}
	return 0
}

// executeAtOnce carries out c if it takes no time and cannot fail.
func (m *machine) executeAtOnce(c *lampcmd.Command) bool {
	switch c.Op {
	case lampcmd.OpNoOp:
	case lampcmd.OpEnterSafe:
		m.enter(lampcmd.Safe)
	case lampcmd.OpEnterCheckout:
		m.enter(lampcmd.Checkout)
	case lampcmd.OpSetParam:
		m.params[c.Index] = c.Value
	case lampcmd.OpSetDiscriminator:
		m.params[lampcmd.ParamDiscriminator.Index()] = c.Level
		m.out.Detector.Discriminator = c.Level
	case lampcmd.OpHVOff:
		m.params[lampcmd.ParamHVLevel.Index()] = 0
		m.hvOff()
	case lampcmd.OpControlHeater:
		m.heat.setPoints[c.Heater-lampcmd.HeaterMirror] = c.Level
	case lampcmd.OpRequestPowerOff:
		m.turnOff = c.Request == lampcmd.RequestPowerOff
	case lampcmd.OpResetStatus:
		m.resetStatus()
	default:
		return false
	}
	return true
}

// begin hands c to the subsystem that will count it as executed, or not.
func (m *machine) begin(c *lampcmd.Command) {
	switch c.Op {
	case lampcmd.OpStartHistogram, lampcmd.OpStartPixelList:
		m.startAcquisition(c)
	case lampcmd.OpStoreParams:
		m.storeParams()
	case lampcmd.OpLoadParams:
		m.loadParams(c.Source)
	case lampcmd.OpStimOn:
		m.commandStim(c.Op, 1, lampcmd.CodeStimStillOff)
	case lampcmd.OpStimOff:
		m.commandStim(c.Op, 0, lampcmd.CodeStimStillOn)
	case lampcmd.OpCloseDoor:
		m.driveDoor(DoorClosing, c.Op)
	case lampcmd.OpOpenDoor:
		m.driveDoor(DoorOpening, c.Op)
	case lampcmd.OpHVOn:
		m.params[lampcmd.ParamHVLevel.Index()] = c.Level
		m.hvOn(c.Level, c.Op)
	case lampcmd.OpActuate:
		m.actuate(c.Actuator)
	case lampcmd.OpSelfTest:
		m.startTest(c.Tests)
	case lampcmd.OpStartProgram:
		m.startProgram(c)
	default:
		m.startMemoryJob(c)
	}
}

func (m *machine) commandStim(op lampcmd.Opcode, on uint16, stuck lampcmd.ErrorCode) {
	m.params.Set(lampcmd.ParamStimEnable, on)
	if m.sensors.StimStuck && m.out.Detector.Stim != (on == 1) {
		m.fail(op, stuck)
		return
	}
	m.out.Detector.Stim = on == 1
	m.executed(op)
}
