package lamp

import (
	"time"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// report holds what is kept only to be told in housekeeping.
type report struct {
	packets, dumps ccsds.Count
	events         uint32
	countRate      uint16
	checksum       uint16
	testStatus     lampcmd.TestMask
	tasks          lamptm.TaskCounters // but for the clock

	lts              [2]lamptm.LTSSensor
	request, delayed lamptm.LTSRequest

	framingError, overrun  lamptm.Pair
	paramIndex, paramShown uint8 // of the cyclic report, and for how many packets so far

	recent recent
}

// recent is what has happened since the last packet.
type recent struct {
	command, time    bool
	pulses           lamptm.Pair
	maxMCP, maxStrip uint8
	samples          uint8
	lts              [2][10]uint8
	hacks            [10]uint8 // the low byte of the hack counter at each sample
}

const (
	cyclicReport = 255
	maxEvents    = 1<<24 - 1
)

func (m *machine) sendTelemetry() {
	dump, hasDump := m.takeDump()
	t := &m.emit(SendTelemetry).Telemetry
	t.Housekeeping, t.Dump, t.HasDump = m.housekeeping(), dump, hasDump

	r := &m.report
	r.packets, r.recent, m.safety.seen = r.packets.Next(), recent{}, 0
	if r.paramShown++; r.paramShown >= m.param(lampcmd.ParamReportSample) {
		r.paramIndex, r.paramShown = (r.paramIndex+1)%(lampcmd.MaxParamIndex+1), 0
	}
}

// Housekeeping returns the packet as it would be if it were made now. It is zero
// while the power is off. The processor's load and stack are not modelled, and read 0.
func (s State) Housekeeping() lamptm.Housekeeping {
	if s.mode == lampcmd.Off {
		return lamptm.Housekeeping{}
	}
	return s.housekeeping()
}

func (s *State) housekeeping() lamptm.Housekeeping {
	in, out, r, st := &s.sensors, s.outputs(), &s.report, &s.status
	h := lamptm.Housekeeping{
		Count: r.packets, Time: s.clock.now,

		State: s.mode, SafetyActive: s.safety.left > 0, LastSafety: s.safety.last,
		Power: in.Power, HVOn: in.HVOn, HVPlug: in.HVPlug, ActuatorPlug: in.ActuatorPlug,
		TurnOffRequest: s.turnOff || s.dog.resets >= resetsForTurnOff,
		WPADriven:      out.Actuator.WaxPellet(), WPASwitch: in.WPASwitch,
		MirrorHeater: out.Heaters.Mirror, GratingHeater: out.Heaters.Grating,

		CommandReceived: r.recent.command, TimeReceived: r.recent.time, PulseReceived: r.recent.pulses != 0,
		DumpAllowed: s.clock.dumpAllowed, Receiver: s.link.receiver(),
		Accepted: st.accepted, Rejected: st.rejected, Executed: st.executed,
		LastAccepted: st.lastAccepted, LastFailed: st.lastFailed, FailCode: st.failCode,
		CriticalPending: s.pending.Op != 0,
		CriticalTimeout: uint8((s.timers[criticalTimer] + time.Second - 1) / time.Second),

		LastFrame: s.acq.last, LastFrameTime: s.acq.time, Side: s.acq.side, ScienceOverflow: s.acq.overflow,
		ExposureTimeout: s.acq.exposure, AcquisitionTimeout: s.acq.timeout,
		DetectorDoor: in.DetectorDoor, ApertureDoor: in.ApertureDoor,
		HVCommanded: out.HV.On, HVSet: out.HV.SetPoint, HackRate: out.Detector.HackRate, Stim: out.Detector.Stim,
		CountRate: r.countRate, Events: r.events, HackCounter: s.hackCounter(), PixelListPointer: in.PixelListPointer,
		Supplies: in.Supplies, MaxMCP: r.recent.maxMCP, MaxStrip: r.recent.maxStrip, Discriminator: in.Discriminator,

		Dark: s.lts.dark, LTS: r.lts, LTSRequest: r.request, LTSDelayed: r.delayed, LTSCycles: s.lts.cycles,

		MirrorSet: s.heat.setPoints[0], GratingSet: s.heat.setPoints[1],
		MirrorTemp: [2]uint8(in.Temperatures[:2]), GratingTemp: [2]uint8(in.Temperatures[2:4]),
		ElectronicsTemp: in.Temperatures[4], DetectorTemp: in.Temperatures[5],

		Unsafe: s.safety.failing | s.safety.seen, SafetyTimeout: s.safety.left, SafetyMask: s.mask(),

		Code: lamptm.CodePROM, Board: lamptm.Board(s.param(lampcmd.ParamBoard)), Software: lamptm.Version{Major: 1},
		InterruptOff: s.deaf(), Pulse: r.recent.pulses, FramingError: r.framingError, Overrun: r.overrun,
		MemoryChecksum: r.checksum, TestStatus: uint8(r.testStatus), SlowTask: s.slowTaskStatus(),
		WatchdogOverflow: s.dog.resets > 15, WatchdogCount: uint8(s.dog.resets % 16),
		ParameterIndex: s.param(lampcmd.ParamReport), Spare: lamptm.SpareInFlight,
	}
	h.LTS[0].Samples, h.LTS[1].Samples = r.recent.lts[0], r.recent.lts[1]
	if s.code.EEPROM() {
		h.Code = lamptm.CodeEEPROM1 + lamptm.Code(s.code-lampcmd.MemoryEEPROM1)
	}
	switch s.param(lampcmd.ParamDebug) {
	case 1:
		tasks := r.tasks
		tasks.Clock = uint32(s.uptime / s.config.debugTick())
		h.FirstDeleted, h.Debug = lamptm.DebugTaskCounters, tasks.Bytes()
	case 2:
		h.FirstDeleted, h.Debug = lamptm.DebugLTSTimes, r.recent.hacks
	default:
		h.FirstDeleted = lamptm.NoTaskDeleted
	}
	if h.ParameterIndex == cyclicReport {
		h.ParameterIndex = r.paramIndex
	}
	if h.ParameterIndex < lampcmd.ParamsLen {
		h.ParameterValue = s.params[h.ParameterIndex]
	}
	return h
}

func (s *State) slowTaskStatus() lamptm.SlowTask {
	switch s.slow.op {
	case lampcmd.OpCheckMemory:
		return lamptm.SlowMemoryCheck
	case lampcmd.OpDumpMemory:
		return lamptm.SlowMemoryDump
	case lampcmd.OpLoadMemory:
		return lamptm.SlowMemoryLoad
	case lampcmd.OpStartHistogram:
		return lamptm.SlowHistogram
	case lampcmd.OpStartPixelList:
		return lamptm.SlowPixelList
	case lampcmd.OpSelfTest:
		return lamptm.SlowSelfTest
	}
	return lamptm.SlowIdle
}
