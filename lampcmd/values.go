package lampcmd

import (
	"github.com/tmtc/tmtc/internal/enum"
)

// A State is the instrument's operating state, numbered as in housekeeping
// (table 25). There 5 also means CHECKOUT and 6 SAFE; see [State.Canonical].
type State uint8

// The operating states.
const (
	Off              State = 0
	Checkout         State = 1
	Safe             State = 2
	AcquirePixel     State = 3
	AcquireHistogram State = 7
)

var stateNames = [...]string{"off", "checkout", "safe", "acquire-pixel", "off", "checkout", "safe", "acquire-histogram"}

// String returns the state's name.
func (s State) String() string { return enum.Name(stateNames[:], "state", s) }

// Canonical returns the constant that s means. A number that means none is Off.
func (s State) Canonical() State {
	switch {
	case s == AcquireHistogram:
		return s
	case s > AcquireHistogram:
		return Off
	}
	return s & 3
}

// Acquiring reports whether s is one of the two ACQUIRE states.
func (s State) Acquiring() bool { return s == AcquirePixel || s == AcquireHistogram }

// A DoorPosition is where an acquisition puts the aperture door. Housekeeping
// numbers the door's sensed position differently.
type DoorPosition uint8

// The door positions.
const (
	DoorClosed DoorPosition = iota
	DoorOpen
)

var doorNames = [...]string{"closed", "open"}

// String returns the position's name.
func (d DoorPosition) String() string { return enum.Name(doorNames[:], "door", d) }

// A Mode says whether an acquisition sends detector data or a test pattern.
type Mode uint8

// The acquisition modes (section 4.5.4).
const (
	ModeDetector     Mode = iota // a real acquisition
	ModeIncrementing             // words that count up
	ModeDecrementing             // words that count down
	ModeConstant                 // every word 0xa5c3
	ModeUnchanged                // whatever the acquisition memory holds
	ModeHistogram                // a made-up histogram
	ModePixelList                // a made-up pixel list
)

var modeNames = [...]string{"detector", "incrementing", "decrementing", "constant", "unchanged", "histogram", "pixel-list"}

// String returns the mode's name.
func (m Mode) String() string { return enum.Name(modeNames[:], "mode", m) }

// A TableSource says where LAPARAMSLD takes the parameter file from.
type TableSource uint8

// The sources of the parameter file.
const (
	SourceVote      TableSource = 0 // the majority of the three stored copies
	SourceCopy1     TableSource = 1
	SourceCopy2     TableSource = 2
	SourceCopy3     TableSource = 3
	SourceHardcoded TableSource = 17 // the set in PROM
)

var sourceNames = [...]string{"vote", "copy-1", "copy-2", "copy-3", SourceHardcoded: "hardcoded"}

// String returns the source's name.
func (s TableSource) String() string { return enum.Name(sourceNames[:], "source", s) }

// A Heater is one of the two pairs of decontamination heaters.
type Heater uint8

// The heaters.
const (
	HeaterMirror Heater = iota + 1
	HeaterGrating
)

var heaterNames = [...]string{HeaterMirror: "mirror", "grating"}

// String returns the heater's name.
func (h Heater) String() string { return enum.Name(heaterNames[:], "heater", h) }

// An Actuator selects what LAWPASMAACT fires.
type Actuator uint8

// The actuators. Number 6 would drive both coils of the vent valve; the manual
// forbids it and it has no name.
const (
	ActuatorNone Actuator = iota // stops them all
	ActuatorLatchPrimary
	ActuatorLatchRedundant
	ActuatorLatchBoth
	ActuatorVentOpen
	ActuatorVentClose
	_
	ActuatorFailsafePrimary
	ActuatorFailsafeRedundant
	ActuatorFailsafeBoth
	ActuatorDetectorPrimary
	ActuatorDetectorRedundant
	ActuatorDetectorBoth
)

var actuatorNames = [...]string{
	"none", "latch-primary", "latch-redundant", "latch-both", "vent-open", "vent-close", "",
	"failsafe-primary", "failsafe-redundant", "failsafe-both",
	"detector-primary", "detector-redundant", "detector-both",
}

// String returns the actuator's name.
func (a Actuator) String() string { return enum.Name(actuatorNames[:], "actuator", a) }

// WaxPellet reports whether a is the detector door's wax pellet actuator, which
// takes minutes. The others are shape memory alloy or a solenoid.
func (a Actuator) WaxPellet() bool { return ActuatorDetectorPrimary <= a && a <= ActuatorDetectorBoth }

// A TestMask is a set of self-tests.
type TestMask uint8

// The self-tests, in the order they run.
const (
	TestAcquisitionA  TestMask = 1 << iota // acquisition memory, side A
	TestAcquisitionB                       // acquisition memory, side B
	TestPageSwitching                      // switching between the two
	TestRAM                                // unused data RAM
	TestCode                               // the checksum of the code that runs
	TestParams                             // the three stored parameter files agree
	TestEEPROM13                           // the checksums of EEPROM pages 1 and 3
	TestEEPROM24                           // the checksums of EEPROM pages 2 and 4
)

var testNames = [...]string{"acquisition-a", "acquisition-b", "page-switching", "ram", "code", "params", "eeprom-1-3", "eeprom-2-4"}

// String returns the names of the tests, joined by commas, or "none".
func (m TestMask) String() string {
	return enum.Flags(testNames[:], m)
}

// A Request is what LAREQTURNOFF asks of the spacecraft.
type Request uint8

// The requests.
const (
	RequestNone Request = iota
	RequestPowerOff
)

var requestNames = [...]string{"none", "power-off"}

// String returns the request's name.
func (r Request) String() string { return enum.Name(requestNames[:], "request", r) }

// A MemoryType is one of the instrument's address spaces.
type MemoryType uint8

// The memory types.
const (
	MemoryData MemoryType = 0x50 + iota
	MemoryEEPROM1
	MemoryEEPROM2
	MemoryEEPROM3
	MemoryEEPROM4
	MemoryAcquisition // the side that is not acquiring
	MemoryCode        // the code that runs; to LAPRGSTRT, the PROM
)

var memoryNames = [...]string{MemoryData: "data", "eeprom-1", "eeprom-2", "eeprom-3", "eeprom-4", "acquisition", "code"}

// String returns the memory's name.
func (m MemoryType) String() string { return enum.Name(memoryNames[:], "memory", m) }

// EEPROM reports whether m is one of the four EEPROM pages.
func (m MemoryType) EEPROM() bool { return MemoryEEPROM1 <= m && m <= MemoryEEPROM4 }

// Len returns the size of the address space in bytes, or 0 if m is unknown.
func (m MemoryType) Len() int {
	switch {
	case m.EEPROM():
		return 1 << 15
	case MemoryData <= m && m <= MemoryCode:
		return 1 << 16
	}
	return 0
}
