package lamp

import (
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/science"
)

const (
	clearTime   = 100 * time.Millisecond
	noFrameTime = 0x7fffffff // as in flight
)

// patternSeconds is how long each test pattern takes to make (appendix F).
var patternSeconds = [...]time.Duration{0, 30, 30, 23, 0, 46, 40}

// A phase is a step of an acquisition (table 2).
type phase uint8

const (
	idle phase = iota
	movingDoor
	ramping
	clearing
	armed // waiting for the pulse
	acquiring
	stopping // waiting for the pulse
)

// An acquisition is the slow task's job of section 4.5.
type acquisition struct {
	phase             phase
	mode              lampcmd.Mode
	level             uint8  // the high voltage that the start-up waits for
	ready             bool   // there is something to send: the test pattern is made
	exposure, timeout uint16 // seconds left
	frames
}

// frames is the record of the science link.
type frames struct {
	block    uint16
	side     science.Side
	last     science.Header
	time     uint32
	overflow bool
}

// noFrames is the record at start-up. As in flight, its header is 0x6fff: the one
// that would come before block 0 in side A.
func noFrames() frames {
	return frames{last: science.Header{Side: science.SideB, Last: true, Block: science.MaxBlock}, time: noFrameTime}
}

func isStart(op lampcmd.Opcode) bool {
	return op == lampcmd.OpStartHistogram || op == lampcmd.OpStartPixelList
}

func (m *machine) startAcquisition(c *lampcmd.Command) {
	mode := lampcmd.AcquirePixel
	if c.Op == lampcmd.OpStartHistogram {
		mode = lampcmd.AcquireHistogram
	}
	m.enter(mode)
	m.slow = slowTask{op: c.Op}
	m.acq = acquisition{phase: movingDoor, mode: c.Mode, frames: m.acq.frames}
	m.acq.overflow, m.lts.cycles = false, 0

	d := &m.out.Detector
	d.Discriminator = m.param(lampcmd.ParamDiscriminator)
	d.Stim = m.flag(lampcmd.ParamStimEnable)
	d.HackRate = m.param(lampcmd.ParamHackRate) & 7
	for i := range d.Mask {
		d.Mask[i] = science.HotSegment(m.param(lampcmd.ParamHotSegment1 + lampcmd.Param(i)))
	}

	drive := DoorClosing
	if c.Door == lampcmd.DoorOpen {
		drive = DoorOpening
	}
	m.driveDoor(drive, 0)
	if m.doorArrived(drive) {
		m.startRamp()
	}
}

func (m *machine) startRamp() {
	m.acq.phase = ramping
	level := m.param(lampcmd.ParamHVLevel)
	if level > m.param(lampcmd.ParamHVMaxSet) {
		m.fail(m.slow.op, lampcmd.CodeHVLevelTooHigh)
		m.enter(lampcmd.Checkout)
		return
	}
	m.hvOn(level, m.slow.op)
	m.acq.level = level
}

// advanceStartUp moves on when the door or the ramp has finished.
func (m *machine) advanceStartUp() {
	if m.acq.phase == movingDoor && m.out.Door == DoorIdle {
		m.startRamp()
	}
	switch {
	case m.acq.phase != ramping || m.hv.op != 0:
	case m.hv.on && m.hv.level == m.acq.level:
		m.acq.phase, m.timers[slowTimer] = clearing, clearTime
	default: // the ramp was stopped short
		m.enter(lampcmd.Checkout)
	}
}

func (m *machine) acquisitionTimeUp() {
	if m.acq.phase == clearing {
		m.acq.phase = armed
		return
	}
	m.acq.ready = true
	m.executed(m.slow.op)
}

func (m *machine) acquisitionSecond() {
	a := &m.acq
	switch a.phase {
	case armed:
		a.phase, a.timeout = acquiring, m.params.Get(lampcmd.ParamAcquireTimeout)
		m.out.Acquisition = Acquisition{On: true, Mode: a.mode}
		if m.slow.op == lampcmd.OpStartHistogram {
			m.out.Acquisition.Kind = science.KindHistogram
		}
		if m.timed() {
			a.exposure = m.params.Get(lampcmd.ParamExposure)
		}
		if m.timers[slowTimer] = patternSeconds[a.mode] * time.Second; m.timers[slowTimer] == 0 {
			m.acquisitionTimeUp()
		}
	case acquiring:
		// Both counters wrap, so a parameter of 0 gives 65,536 seconds.
		if a.timeout--; a.timeout == 0 {
			m.fail(m.slow.op, lampcmd.CodeAcquireTimeout)
			m.enter(lampcmd.Checkout)
			m.stopAcquisition()
		} else if m.timed() {
			if a.exposure--; a.exposure == 0 {
				a.exposure = m.params.Get(lampcmd.ParamExposure)
				m.closeFrame(false)
			}
		}
	case stopping:
		m.stopAcquisition()
	}
}

// timed reports whether frames end by the clock, and not by filling up.
func (s *State) timed() bool {
	a := s.out.Acquisition
	return a.Kind == science.KindHistogram || a.Mode != lampcmd.ModeDetector
}

// endAcquisition follows leaving ACQUIRE. One that runs stops at the next pulse.
func (m *machine) endAcquisition() {
	var code lampcmd.ErrorCode
	switch m.acq.phase {
	case acquiring:
		m.acq.phase = stopping
		return
	case armed:
		code = lampcmd.CodeHistogramSync
	case clearing:
		code = lampcmd.CodeHistogramClear
	default:
		code = lampcmd.CodeHistogramStart
	}
	m.failStart(code)
	m.clearAcquisition()
}

// failStart reports a histogram's code, or the pixel list's that follows it.
func (m *machine) failStart(code lampcmd.ErrorCode) {
	m.fail(m.slow.op, code+lampcmd.ErrorCode(m.slow.op-lampcmd.OpStartHistogram))
}

func (m *machine) stopAcquisition() {
	if !m.acq.ready {
		m.failStart(lampcmd.CodeHistogramStart)
	}
	m.closeFrame(true)
	m.clearAcquisition()
}

func (m *machine) clearAcquisition() {
	m.out.Acquisition, m.acq = Acquisition{}, acquisition{frames: m.acq.frames}
	m.endSlowTask()
}

// closeFrame is the software's end of a frame. The fallback mode locks it out.
func (m *machine) closeFrame(last bool) {
	if m.acq.ready && !m.dog.fallback {
		m.sendFrame(last)
	}
}

func (m *machine) bufferFull() fsm.Outcome {
	if m.outputs().Acquisition != (Acquisition{On: true, Kind: science.KindPixelList}) {
		return fsm.Ignore("no pixel list is being filled")
	}
	sending := m.timers[transferTimer]
	early := sending > 0 && m.running()
	m.acq.overflow = m.acq.overflow || early
	m.sendFrame(false)
	if early {
		m.timers[transferTimer] += min(sending, science.TransferTime) // this frame waits its turn
		return fsm.Warn("the last frame is still being sent, so events are lost")
	}
	return fsm.Outcome{}
}

func (m *machine) sendFrame(last bool) {
	f, a := &m.acq.frames, m.outputs().Acquisition
	f.last = science.Header{Kind: a.Kind, Side: f.side, Last: last, Hardware: m.dog.fallback, Block: f.block}
	f.block, f.side, f.time = (f.block+1)&science.MaxBlock, f.side^1, m.clock.now.Seconds
	m.timers[transferTimer] = science.TransferTime
	m.emit(SendFrame).Frame = Frame{Header: f.last, Mode: a.Mode, Time: m.clock.now}
}
