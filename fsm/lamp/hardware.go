package lamp

import (
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/science"
)

// Sensors is all that the software reads from the hardware. Analog values are
// ADC counts.
type Sensors struct {
	CountRate        uint32 // detector events a second, before any mask
	PixelListPointer uint16
	LTS              [2]uint16 // the terminator sensors A and B, in 14 bits

	Supplies      [2]lamptm.Supply
	Discriminator uint8
	// Temperatures are in the order of their limits in the parameter file:
	// mirror A and B, grating A and B, electronics, detector housing.
	Temperatures [6]uint8

	Power        lamptm.Pair // low-voltage supplies that are on
	HVOn         lamptm.Pair // high-voltage supplies that report on
	HVPlug       lamptm.Pair // safing plugs that are in
	ActuatorPlug lamptm.Pair
	FramingError lamptm.Pair // of the command receivers; the software latches these two
	Overrun      lamptm.Pair

	ApertureDoor lamptm.ApertureDoor
	DetectorDoor lamptm.DetectorDoor
	WPASwitch    bool // the wax pellet actuator is at full stroke
	StimStuck    bool // the stimulator's control does not follow its command

	// ActuatorBusOff is the actuator buses that are off although their side has
	// Power. The software cannot see it; it is for simulated hardware to act on.
	ActuatorBusOff lamptm.Pair
}

const bothSides = lamptm.Primary | lamptm.Redundant

// fits reports whether housekeeping can hold every value.
func (s *Sensors) fits() bool {
	return s.LTS[0]|s.LTS[1] < 1<<14 &&
		s.Power|s.HVOn|s.HVPlug|s.ActuatorPlug|s.FramingError|s.Overrun|s.ActuatorBusOff <= bothSides &&
		s.ApertureDoor <= 3 && s.DetectorDoor <= 3
}

// Outputs is all that the software drives. In the zero Outputs everything is off.
type Outputs struct {
	HV          HV
	Door        DoorDrive
	Heaters     Heaters
	Actuator    lampcmd.Actuator
	Detector    Detector
	Acquisition Acquisition
}

// HV is the control of the high-voltage supplies, which share a set point.
type HV struct {
	On       lamptm.Pair
	SetPoint uint8 // in DAC counts
}

// Heaters says which heaters are on.
type Heaters struct{ Mirror, Grating lamptm.Pair }

// Detector is the setting of the detector's electronics.
type Detector struct {
	Discriminator uint8 // in DAC counts
	Stim          bool  // the pixel stimulator is on
	HackRate      uint8 // a time hack every 1<<HackRate ticks
	Mask          science.Mask
}

// Acquisition says what the acquisition hardware collects.
type Acquisition struct {
	On   bool
	Kind science.Kind
	Mode lampcmd.Mode
}

// A DoorDrive is what the aperture door's motor is told to do.
type DoorDrive uint8

// The drives of the door.
const (
	DoorIdle DoorDrive = iota
	DoorClosing
	DoorOpening
)

var driveNames = [...]string{"idle", "closing", "opening"}

// String returns "idle", "closing" or "opening".
func (d DoorDrive) String() string { return enum.Name(driveNames[:], "door-drive", d) }

// drive tells the caller which outputs have changed. High voltage comes first,
// as it is the most urgent to remove.
func (m *machine) drive() {
	was, now := m.told, m.outputs()
	if was == now {
		return
	}
	m.told = now
	for i, changed := range [...]bool{
		was.HV != now.HV, was.Door != now.Door, was.Heaters != now.Heaters,
		was.Actuator != now.Actuator, was.Detector != now.Detector, was.Acquisition != now.Acquisition,
	} {
		if changed {
			m.emit(SetHV + EffectKind(i)).Outputs = now
		}
	}
}

func (s *State) outputs() Outputs {
	o := s.out
	if s.dog.fallback {
		// Table 4.
		o.HV = HV{On: bothSides, SetPoint: 175}
		o.Detector = Detector{Discriminator: 43, Stim: true}
		o.Acquisition = Acquisition{On: true, Kind: science.KindPixelList}
	}
	return o
}

// pair makes a Pair of two flags of the parameter file.
func (s *State) pair(primary, redundant lampcmd.Param) (p lamptm.Pair) {
	if s.flag(primary) {
		p |= lamptm.Primary
	}
	if s.flag(redundant) {
		p |= lamptm.Redundant
	}
	return p
}
