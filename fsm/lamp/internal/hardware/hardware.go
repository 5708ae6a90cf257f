// Package hardware is LAMP's healthy hardware and memory, for the plan runner and
// the simulator. Read-backs follow their set points at once, and the doors take
// the times that the manual measured. The code in memory and the sky are made up.
package hardware

import (
	"cmp"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lamptm"
)

const (
	doorTravel = 74 * time.Millisecond // table 10
	wpaStroke  = 150 * time.Second     // for the wax pellet actuator to open the detector (appendix F)

	roomTemperature = 168  // a sensor's reading at 20 °C
	nightSide       = 1000 // a terminator sensor's reading, well below the default threshold

	// Counts a second (table 12).
	skyRate  = 1500
	stimRate = 18 // from the test pulses alone
)

// How a healthy high-voltage supply answers its set point, all in raw counts. The
// MCP is the detector's microchannel plate, and the strip current flows through it.
const (
	mcpReading, mcpAtSetPoint     = 208, 240
	stripReading, stripAtSetPoint = 75, 175

	nominalAnode  = 192
	regulatedFrom = 58  // the set point at which the anode voltage has settled
	gainFrom      = 119 // the set point from which the detector sees photons
)

// healthySupply returns the read-backs of a supply that is on. Each rises in
// proportion to the set point, the anode's only until it is regulated.
func healthySupply(setPoint int) lamptm.Supply {
	return lamptm.Supply{
		MCP:   uint8(setPoint * mcpReading / mcpAtSetPoint),
		Anode: uint8(min(setPoint, regulatedFrom) * nominalAnode / regulatedFrom),
		Strip: uint8(setPoint * stripReading / stripAtSetPoint),
	}
}

// Hardware answers one machine. Times are on the caller's clock, which starts at
// zero and never goes back.
type Hardware struct {
	// Override, if set, edits the healthy readings before the machine sees them.
	Override func(*lamp.Sensors)

	memory
	detector
	recorder *Recorder

	out          lamp.Outputs // as the machine last set them
	sensed       lamp.Sensors // as the machine was last told
	scratch      lamp.Sensors // for Override
	door         lamptm.ApertureDoor
	detectorOpen bool // the wax pellet actuator has opened the detector's door

	doorDue, strokeDue time.Duration // 0 if at rest
}

// Start returns new hardware, and the machine's first state in it. Science frames
// go to r, which may be nil.
func Start(c lamp.Config, r *Recorder) (*Hardware, lamp.State) {
	s := lamp.New(c)
	h := &Hardware{recorder: r, door: lamptm.ApertureClosed}
	s = h.connect(c, s)
	s, _, _ = lamp.Step(s, h.checkCode(), nil)
	return h, s
}

var errNotAtRest = errs.New(tmtc.ErrConfig, "lamp: the simulated hardware cannot take over a command, an acquisition or a door that is under way")

// Resume is [Start] for a machine that is already in the state s.
func Resume(c lamp.Config, s lamp.State, r *Recorder) (*Hardware, lamp.State, error) {
	hk := s.Housekeeping()
	doorAtRest := hk.ApertureDoor == lamptm.ApertureOpen || hk.ApertureDoor == lamptm.ApertureClosed
	if s.Busy() || s.Outputs().Acquisition.On || !doorAtRest {
		return nil, s, errNotAtRest
	}
	h := &Hardware{recorder: r, door: hk.ApertureDoor, detectorOpen: hk.DetectorDoor == lamptm.DetectorOpen}
	return h, h.connect(c, s), nil
}

// connect sets the hardware to the machine's outputs, and gives the machine its first readings.
func (h *Hardware) connect(c lamp.Config, s lamp.State) lamp.State {
	h.out = s.Outputs()
	h.install(s.Params(), c.ChecksumStart)
	h.entries = h.buffer[:0]
	h.sensed = h.Sensors()
	s, _, _ = lamp.Step(s, lamp.Event{Kind: lamp.Sense, Sensors: h.sensed}, nil)
	return s
}

// Sensors returns the readings as they stand.
func (h *Hardware) Sensors() lamp.Sensors {
	const both = lamptm.Primary | lamptm.Redundant
	s := lamp.Sensors{
		Power: both, LTS: [2]uint16{nightSide, nightSide}, Discriminator: h.out.Detector.Discriminator,
		ApertureDoor: h.door, DetectorDoor: lamptm.DetectorNotOpen, WPASwitch: h.detectorOpen,
		PixelListPointer: uint16(len(h.entries)),
	}
	if h.detectorOpen {
		s.DetectorDoor = lamptm.DetectorOpen
	}
	for i := range s.Temperatures {
		s.Temperatures[i] = roomTemperature
	}
	// The supplies depend on the power, which the override may take away.
	s.HVOn = h.out.HV.On & h.overridden(s).Power
	setPoint := int(h.out.HV.SetPoint)
	for i, side := range [...]lamptm.Pair{lamptm.Primary, lamptm.Redundant} {
		if s.HVOn&side != 0 {
			s.Supplies[i] = healthySupply(setPoint)
		}
	}
	switch {
	case s.HVOn != 0 && setPoint >= gainFrom && h.door == lamptm.ApertureOpen:
		s.CountRate = skyRate
	case h.out.Detector.Stim:
		s.CountRate = stimRate
	}
	return h.overridden(s)
}

func (h *Hardware) overridden(s lamp.Sensors) lamp.Sensors {
	if h.Override == nil {
		return s
	}
	h.scratch = s // a field, so that nothing is allocated
	h.Override(&h.scratch)
	return h.scratch
}

// Handle carries out an effect of the step that led to s, and appends the answers
// to dst. Call Poll after it.
func (h *Hardware) Handle(dst []lamp.Event, now time.Duration, s *lamp.State, f *lamp.Effect) []lamp.Event {
	h.advance(now)
	switch f.Kind {
	case lamp.SetHV, lamp.SetHeaters, lamp.SetDetector:
		h.out = f.Outputs
	case lamp.SetDoor:
		h.out, h.doorDue = f.Outputs, 0
		if h.out.Door != lamp.DoorIdle && h.door != h.doorGoal() {
			h.door, h.doorDue = lamptm.ApertureBetween, now+doorTravel
		}
	case lamp.SetActuator:
		h.out, h.strokeDue = f.Outputs, 0
		if h.out.Actuator.WaxPellet() {
			h.strokeDue = now + wpaStroke
		}
	case lamp.SetAcquisition:
		h.out = f.Outputs
		h.startExposure(now, s.Uptime())
	case lamp.SendFrame:
		h.sendFrame(f.Frame)
	case lamp.CallProgram:
		h.call(f.Block, s.Code())
	default:
		return h.access(dst, f, s.Code())
	}
	return dst
}

func (h *Hardware) doorGoal() lamptm.ApertureDoor {
	if h.out.Door == lamp.DoorOpening {
		return lamptm.ApertureOpen
	}
	return lamptm.ApertureClosed
}

// advance lets the detector and the doors catch up with the time now.
func (h *Hardware) advance(now time.Duration) {
	h.collect(now)
	if h.doorDue != 0 && h.doorDue <= now {
		h.door, h.doorDue = h.doorGoal(), 0
	}
	if h.strokeDue != 0 && h.strokeDue <= now {
		h.detectorOpen, h.strokeDue = true, 0
	}
}

// Poll appends to dst what the hardware has to tell at the time now.
func (h *Hardware) Poll(dst []lamp.Event, now time.Duration) []lamp.Event {
	h.advance(now)
	if h.filled() {
		dst = append(dst, lamp.Event{Kind: lamp.BufferFull})
	}
	if s := h.Sensors(); s != h.sensed {
		h.sensed = s
		dst = append(dst, lamp.Event{Kind: lamp.Sense, Sensors: s})
	}
	return dst
}

// Due returns when Poll must next be called, or false if the hardware is at rest.
func (h *Hardware) Due() (due time.Duration, ok bool) {
	for _, t := range [...]time.Duration{h.doorDue, h.strokeDue, h.fillDue()} {
		if t != 0 {
			due = min(cmp.Or(due, t), t)
		}
	}
	return due, due != 0
}

// Resting reports whether Poll will have nothing to tell until the next effect.
func (h *Hardware) Resting() bool {
	_, due := h.Due()
	return !due && !h.collecting() && h.Sensors() == h.sensed
}
