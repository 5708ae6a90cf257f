package hardware

import (
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/lamptm"
)

const (
	both = lamptm.Primary | lamptm.Redundant

	roomTemperature = 168 // a sensor's reading at 20 °C

	// Readings of a terminator sensor.
	nightSide = 1000    // well below the default threshold
	dayFrom   = 1 << 13 // half of its range

	// Counts a second (table 12, whose rates include the stimulator's).
	stimRate    = 18
	skyRate     = 1500 - stimRate // through the open door
	pinholeRate = 750 - stimRate  // through the hole in the closed door, by day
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

// passive returns the readings that depend on no other.
func (h *Hardware) passive() lamp.Sensors {
	s := lamp.Sensors{
		Power: both, LTS: [2]uint16{nightSide, nightSide}, Discriminator: h.out.Detector.Discriminator,
		ApertureDoor: h.door, DetectorDoor: lamptm.DetectorNotOpen, WPASwitch: h.detectorOpen,
		PixelListPointer: h.pointer(),
	}
	if h.detectorOpen {
		s.DetectorDoor = lamptm.DetectorOpen
	}
	for i := range s.Temperatures {
		s.Temperatures[i] = roomTemperature
	}
	return s
}

// Sensors returns the readings as they stand.
func (h *Hardware) Sensors() lamp.Sensors {
	s := h.passive()
	given := h.overridden(s) // for the power, the plugs and the daylight
	s.HVOn = h.out.HV.On & given.Power
	highest := 0
	for i, side := range [...]lamptm.Pair{lamptm.Primary, lamptm.Redundant} {
		if s.HVOn&side == 0 {
			continue
		}
		level := int(h.out.HV.SetPoint)
		if given.HVPlug&side != 0 {
			level /= int(h.config.PlugDivisor) // section 2.3.3.1
		}
		s.Supplies[i], highest = healthySupply(level), max(highest, level)
	}
	switch open, day := h.door == lamptm.ApertureOpen, max(given.LTS[0], given.LTS[1]) >= dayFrom; {
	case highest < gainFrom:
	case open && day:
		s.CountRate = h.config.DaylightRate
	case open:
		s.CountRate = skyRate
	case day:
		s.CountRate = pinholeRate
	}
	if h.out.Detector.Stim {
		s.CountRate += stimRate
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
