// Package hardware is LAMP's healthy hardware and memory, for the plan runner and
// the simulator. Read-backs follow their set points at once, and the doors take
// the times that the manual measured. The code in memory and the sky are made up.
package hardware

import (
	"cmp"
	"math"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// Hardware answers one machine. Times are on the caller's clock, which starts at
// zero and never goes back.
type Hardware struct {
	// Override, if set, edits the healthy readings before the machine sees them.
	Override func(*lamp.Sensors)

	memory
	detector
	mechanisms
	recorder *Recorder
	config   lamp.HardwareConfig // with its defaults filled in

	out     lamp.Outputs // as the machine last set them
	sensed  lamp.Sensors // as the machine was last told
	scratch lamp.Sensors // for Override
}

// Start returns new hardware, and the machine's first state in it. Science frames
// go to r, which may be nil.
func Start(c lamp.Config, r *Recorder) (*Hardware, lamp.State) {
	s := lamp.New(c)
	h := &Hardware{recorder: r, mechanisms: mechanisms{door: lamptm.ApertureClosed}}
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
	h := &Hardware{recorder: r, mechanisms: mechanisms{door: hk.ApertureDoor, detectorOpen: hk.DetectorDoor == lamptm.DetectorOpen}}
	return h, h.connect(c, s), nil
}

// connect sets the hardware to the machine's outputs, and gives the machine its first readings.
func (h *Hardware) connect(c lamp.Config, s lamp.State) lamp.State {
	h.out, h.config = s.Outputs(), withDefaults(c.Hardware)
	h.install(s.Params(), c.ChecksumStart)
	h.entries = h.buffer[:0]
	h.sensed = h.Sensors()
	s, _, _ = lamp.Step(s, lamp.Event{Kind: lamp.Sense, Sensors: h.sensed}, nil)
	return s
}

// withDefaults fills in the settings that are zero or impossible.
func withDefaults(c lamp.HardwareConfig) lamp.HardwareConfig {
	c.PlugDivisor = cmp.Or(c.PlugDivisor, 10)
	c.DaylightRate = min(cmp.Or(c.DaylightRate, skyRate), math.MaxUint32-stimRate)
	if c.StimPixels == [2]lamp.Pixel{} || (lamp.Config{Hardware: c}).Check() != nil {
		c.StimPixels = [2]lamp.Pixel{{Row: 1, Column: 64}, {Row: 30, Column: 960}}
	}
	return c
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
	case lamp.SetActuator:
		h.out, h.strokeDue = f.Outputs, 0
	case lamp.SetAcquisition:
		h.out = f.Outputs
		h.startExposure(now, s.Uptime())
	case lamp.EndCommand:
		if f.Op == lampcmd.OpStartHistogram || f.Op == lampcmd.OpStartPixelList {
			h.fillPattern()
		}
	case lamp.SendFrame:
		h.sendFrame(f.Frame, now)
	case lamp.Restart:
		h.clearData()
		h.active = s.Housekeeping().Side
	case lamp.CallProgram:
		h.call(f.Block, s.Code())
	default:
		return h.access(dst, f, s.Code())
	}
	return dst
}

// PowerOff follows the machine's loss of power, which empties all memory but the
// PROM and the EEPROM.
func (h *Hardware) PowerOff() {
	h.clearData()
	clear(h.sides[:])
	h.lastLen, h.sendingUntil = 0, 0
}

// advance lets the detector and the doors catch up with the time now.
func (h *Hardware) advance(now time.Duration) {
	h.collect(now)
	h.arrive(now)
}

// Poll appends to dst what the hardware has to tell at the time now.
func (h *Hardware) Poll(dst []lamp.Event, now time.Duration) []lamp.Event {
	h.advance(now)
	h.move(now)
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
