package lamp

import (
	"time"

	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/science"
)

// State is all that the instrument knows. The zero State is switched off.
type State struct {
	config  Config
	sensors Sensors
	dog     watchdog
	uptime  time.Duration

	// A restart clears everything from here on.
	mode    lampcmd.State
	code    lampcmd.MemoryType // the page that runs; MemoryCode is the PROM
	timers  [timerCount]time.Duration
	params  lampcmd.Params
	out     Outputs
	pending lampcmd.Command // the critical command that waits

	link   link
	clock  clock
	status status
	report report
	hv     ramp
	lts    lts
	safety safety
	heat   heat
	slow   slowTask
	acq    acquisition

	doorOp    lampcmd.Opcode // the command that waits for the door, if any
	paramsJob paramsJob
	choosing  bool // the start-up waits for CodeChecked
	turnOff   bool // LAREQTURNOFF's flag
}

// New returns the first state: SAFE, just started from PROM, with its parameters
// loaded. The first telemetry comes a second later. To see the start-up itself,
// give it a Reset. Give it a Sense before time passes, and a CodeChecked if
// housekeeping is to show the code's checksum.
func New(c Config) State {
	var m machine
	params := c.Params
	if params == (lampcmd.Params{}) {
		params = lampcmd.DefaultParams()
	}
	if (Config{LogLayout: c.LogLayout}).Check() != nil {
		c.LogLayout = lamptm.LogLayout{}
	}
	c.Params, c.Hardware = lampcmd.Params{}, HardwareConfig{}
	m.config = c
	m.initialize(lampcmd.MemoryCode)
	m.params, m.choosing, m.clock.dumpAllowed = params, true, c.DumpAllowed
	m.startTasks()
	return m.State
}

// Mode returns the operating state.
func (s State) Mode() lampcmd.State { return s.mode }

// Params returns the active parameter file.
func (s State) Params() lampcmd.Params { return s.params }

// Outputs returns what the hardware is told to do.
func (s State) Outputs() Outputs { return s.outputs() }

// Pending returns the critical command that waits for its confirmation.
func (s State) Pending() (lampcmd.Command, bool) { return s.pending, s.pending.Op != 0 }

// ErrorLog returns the log of the last errors.
func (s State) ErrorLog() lamptm.ErrorLog { return s.status.log }

// Code returns the memory that the software runs from: an EEPROM page, or
// [lampcmd.MemoryCode] for the PROM.
func (s State) Code() lampcmd.MemoryType { return s.code }

// Uptime returns how long the power has been on. The time-hack counter counts it.
func (s State) Uptime() time.Duration { return s.uptime }

func (s *State) hackCounter() uint16 { return uint16(s.uptime / science.DefaultTick) }

// Tripped returns the safety checks that fail now and hold the instrument in
// SAFE: those that are neither masked nor overridden.
func (s State) Tripped() lamptm.SafetySet {
	if s.overridden() {
		return 0
	}
	return s.safety.failing &^ s.mask()
}

// Fallback reports whether the hardware has taken over (section 3.3.2).
func (s State) Fallback() bool { return s.dog.fallback }

// Running reports whether the software is at work: it has power, has started,
// and neither hangs nor is suspended.
func (s State) Running() bool { return s.running() }

func (s *State) running() bool { return s.mode != lampcmd.Off && s.stalledBy() == timerCount }

// Busy reports whether work is under way that ends with no further input: a
// start-up, a drive, a ramp, a memory job, a self-test, or the start or stop of an
// acquisition. An acquisition that runs is not, nor a dump that is held.
func (s State) Busy() bool {
	switch {
	case s.stalledBy() != timerCount:
	case s.timers[doorTimer]|s.timers[actuatorTimer]|s.timers[rampTimer]|s.timers[slowTimer] != 0:
	case s.slow.op == lampcmd.OpDumpMemory:
		return s.clock.dumpAllowed
	default:
		return s.slow.op != 0 && s.acq.phase != acquiring
	}
	return true
}

// Executing returns a command that has begun and has not yet been counted as
// executed or failed, if there is one.
func (s State) Executing() (op lampcmd.Opcode, ok bool) {
	switch {
	case s.slow.op != 0 && !s.acq.ready:
		return s.slow.op, true
	case s.hv.op != 0:
		return s.hv.op, true
	case s.doorOp != 0:
		return s.doorOp, true
	case s.out.Actuator != lampcmd.ActuatorNone:
		return lampcmd.OpActuate, true
	case s.timers[suspendTimer] > 0:
		return lampcmd.OpStartProgram, true
	}
	return 0, false
}

// Deadline returns the time until the next timer expires. While the software
// runs that is at most 100 ms.
func (s State) Deadline() (time.Duration, bool) {
	d := s.deadline()
	return d, d > 0
}

// Reduce returns s without what only telemetry shows: counters, times, logs and
// the records of the last second. It also drops the receiver's state and the idle
// heaters' place in their period. It is the Reduce of a model that sends whole
// commands on one channel: the result is to be compared, not stepped.
func (s State) Reduce() State {
	s.status, s.report, s.uptime = status{}, report{}, 0
	s.clock = clock{external: s.clock.external, dumpAllowed: s.clock.dumpAllowed}
	s.link, s.timers[retentionTimer] = link{}, 0
	if s.heat.setPoints == [2]uint8{} {
		s.heat.phase = 0
	}
	s.acq.frames = frames{}
	s.safety.last, s.safety.seen = 0, 0
	s.slow.readAt = s.clock.now
	s.params.Set(lampcmd.ParamModifications, 0)
	return s
}

func (s *State) flag(p lampcmd.Param) bool { return s.params.Get(p) != 0 }

// param returns a parameter of at most one byte.
func (s *State) param(p lampcmd.Param) uint8 { return uint8(s.params.Get(p)) }

func (s *State) duration(p lampcmd.Param, unit time.Duration) time.Duration {
	return time.Duration(s.params.Get(p)) * unit
}

// enter changes the operating state, with the actions of table 8.
func (m *machine) enter(mode lampcmd.State) {
	was := m.mode
	if was == mode {
		return
	}
	m.mode = mode
	switch was {
	case lampcmd.Safe:
		m.safety.last = lamptm.SafetyNone
	case lampcmd.Checkout:
		m.haltDump()
	}
	if mode == lampcmd.Safe {
		m.hvOff()
		m.stopActuator()
		m.heat.setPoints = [2]uint8{}
		m.safeDoor()
	}
	if was.Acquiring() {
		m.endAcquisition()
	}
}
