package lamptm

import (
	"strconv"
	"strings"

	"github.com/tmtc/tmtc/internal/enum"
)

// A Safety is one of the six safety checks.
type Safety uint8

// The safety checks.
const (
	SafetyNone        Safety = iota
	SafetyBright             // the count rate is too high
	SafetyHV                 // the MCP voltage is off its set point
	SafetyStrip              // the strip current is too high
	SafetyAnode              // the anode voltage is out of range
	SafetyCycle              // the terminator sensor cycled the high voltage too often
	SafetyTemperature        // a sensor is too hot
)

var safetyNames = [...]string{"none", "bright", "hv", "strip", "anode", "cycle", "temperature"}

// String returns the check's name, such as "bright".
func (s Safety) String() string { return enum.Name(safetyNames[:], "safety", s) }

// Set returns the set that holds s alone. It is empty if s is no check.
func (s Safety) Set() SafetySet {
	if s == SafetyNone || s > SafetyTemperature {
		return 0
	}
	return 1 << (s - 1)
}

// A SafetySet is a set of safety checks, with the bits of parameter 63.
type SafetySet uint8

// SafetyOverride, in a mask, switches off all safety handling.
const SafetyOverride SafetySet = 0x80

const allChecks SafetySet = 1<<SafetyTemperature - 1

// Has reports whether the set holds a check.
func (set SafetySet) Has(s Safety) bool { return set&s.Set() != 0 }

// String joins the members' names with "+", or returns "none".
func (set SafetySet) String() string {
	var names []string
	for s := SafetyBright; s <= SafetyTemperature; s++ {
		if set.Has(s) {
			names = append(names, s.String())
		}
	}
	if set&0x40 != 0 {
		names = append(names, "spare")
	}
	if set&SafetyOverride != 0 {
		names = append(names, "override")
	}
	if names == nil {
		return "none"
	}
	return strings.Join(names, "+")
}

// A Pair has a flag for each of two redundant units. Unit 1 is the more
// significant bit, as flight data shows.
type Pair uint8

// The members of a Pair.
const (
	Primary   Pair = 2 // unit 1
	Redundant Pair = 1 // unit 2
)

var pairNames = [...]string{"none", "redundant", "primary", "both"}

// String returns "none", "primary", "redundant" or "both".
func (p Pair) String() string { return enum.Name(pairNames[:], "pair", p) }

// A Receiver is what the command receiver is waiting for.
type Receiver uint8

// The states of the receiver.
const (
	ReceiverFirstEither    Receiver = 1 + iota // a frame's first byte, on either channel
	ReceiverNextPrimary                        // the rest of a frame on the primary channel
	ReceiverNextRedundant                      // the rest of a frame on the redundant channel
	ReceiverFirstPrimary                       // a first byte on the primary channel
	ReceiverFirstRedundant                     // a first byte on the redundant channel
)

var receiverNames = [...]string{1: "first-either", "next-primary", "next-redundant", "first-primary", "first-redundant"}

// String returns the state's name, such as "first-either".
func (r Receiver) String() string { return enum.Name(receiverNames[:], "receiver", r) }

// A DetectorDoor is the position of the detector's door, which opens once.
type DetectorDoor uint8

// The positions of the detector door. 0 and 3 are sensor faults.
const (
	DetectorOpen    DetectorDoor = 1
	DetectorNotOpen DetectorDoor = 2
)

var detectorNames = [...]string{1: "open", "not-open"}

// String returns "open" or "not-open".
func (d DetectorDoor) String() string { return enum.Name(detectorNames[:], "illegal", d) }

// An ApertureDoor is the position of the telescope's door.
type ApertureDoor uint8

// The positions of the aperture door.
const (
	ApertureError ApertureDoor = iota
	ApertureClosed
	ApertureOpen
	ApertureBetween
)

var apertureNames = [...]string{"error", "closed", "open", "between"}

// String returns "error", "closed", "open" or "between".
func (d ApertureDoor) String() string { return enum.Name(apertureNames[:], "door", d) }

// An LTSRequest is what the lunar terminator sensor asks for.
type LTSRequest uint8

// The requests. Table 25 also reads 3, which is both, as dark.
const (
	RequestNone LTSRequest = iota
	RequestLight
	RequestDark
)

var requestNames = [...]string{"none", "light", "dark", "dark"}

// String returns "none", "light" or "dark".
func (r LTSRequest) String() string { return enum.Name(requestNames[:], "request", r) }

// A Code says which memory the running program is in.
type Code uint8

// The program memories. 5 to 7 also mean the PROM.
const (
	CodePROM    Code = 4
	CodeEEPROM1 Code = 8
	CodeEEPROM2 Code = 9
	CodeEEPROM3 Code = 10
	CodeEEPROM4 Code = 11
)

var codeNames = [...]string{4: "prom", "prom", "prom", "prom", "eeprom-1", "eeprom-2", "eeprom-3", "eeprom-4"}

// String returns the memory's name, such as "prom" or "eeprom-1".
func (c Code) String() string { return enum.Name(codeNames[:], "illegal", c) }

// A Board says which model of the instrument is talking. It is parameter 9.
type Board uint8

// The boards.
const (
	BoardLIIS1     Board = 1 // the first of three engineering models
	BoardLIIS2     Board = 2
	BoardFlight    Board = 3
	BoardLIIS3     Board = 4
	BoardSimulator Board = 5
	BoardPROM      Board = 7 // any model, with the backup parameters loaded
)

var boardNames = [...]string{1: "liis-1", "liis-2", "flight", "liis-3", "simulator", 7: "prom"}

// String returns the board's name, such as "flight".
func (b Board) String() string { return enum.Name(boardNames[:], "board", b) }

// A Version is the flight software's version. Each part is at most 15.
type Version struct{ Major, Minor uint8 }

// String returns the version, such as "0.1".
func (v Version) String() string {
	return strconv.Itoa(int(v.Major)) + "." + strconv.Itoa(int(v.Minor))
}

// A SlowTask is the long job that the instrument is busy with.
type SlowTask uint8

// The slow task's jobs.
const (
	SlowStart SlowTask = iota
	SlowIdle
	SlowMemoryCheck
	SlowMemoryDump
	SlowMemoryLoad
	SlowHistogram
	SlowPixelList
	SlowSelfTest
)

var slowNames = [...]string{"start", "idle", "memory-check", "memory-dump", "memory-load", "histogram", "pixel-list", "self-test"}

// String returns the job's name, such as "memory-dump".
func (s SlowTask) String() string { return enum.Name(slowNames[:], "task", s) }
