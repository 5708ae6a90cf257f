package lamptm

import (
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/science"
)

// HousekeepingLen is the size of a housekeeping packet.
const HousekeepingLen = 122

// Housekeeping is the packet that the instrument sends each second (table 25).
// Analog values are raw counts; a comment names the [Conversion] of each.
type Housekeeping struct {
	Count ccsds.Count // housekeeping packets since start-up
	Time  itf.Time

	// General state.
	State          lampcmd.State // SAFE and CHECKOUT have two numbers each: compare State.Canonical()
	SafetyActive   bool          // the safety time-out is running
	LastSafety     Safety        // cleared on leaving the safe state
	Power          Pair          // low-voltage supplies that are on
	HVOn           Pair          // high-voltage supplies that report on
	TurnOffRequest bool          // the instrument asks to be switched off
	WPADriven      bool          // the wax pellet actuator is powered
	WPASwitch      bool          // it has reached the end of its stroke
	HVPlug         Pair          // supplies whose safing plug is in
	ActuatorPlug   Pair          // actuator buses whose safing plug is in
	MirrorHeater   Pair          // heaters commanded on
	GratingHeater  Pair

	// Commands. The first three flags cover the last second.
	CommandReceived bool
	TimeReceived    bool
	PulseReceived   bool
	CriticalPending bool // a critical command waits for its confirmation
	DumpAllowed     bool
	Receiver        Receiver
	Accepted        uint16
	Rejected        uint16
	Executed        uint16
	LastAccepted    uint8 // the op-code's low byte, or 0xff for none
	LastFailed      uint8 // likewise
	FailCode        lampcmd.ErrorCode
	CriticalTimeout uint8 // seconds left to confirm

	// Acquisition.
	LastFrame          science.Header // of the latest science frame
	DetectorDoor       DetectorDoor
	ApertureDoor       ApertureDoor
	Dark               bool  // the terminator sensor's verdict
	HVCommanded        Pair  // supplies commanded on
	HackRate           uint8 // a time hack every 1<<HackRate ticks; at most 7
	ScienceOverflow    bool  // frames filled faster than they could be sent
	Side               science.Side
	Stim               bool   // the pixel stimulator is on
	CountRate          uint16 // events in the last second
	HVSet              uint8  // HVSetPoint
	Events             uint32 // the detector's 24-bit event counter
	HackCounter        uint16 // at the last pulse; a pixel list has only its low 15 bits
	PixelListPointer   uint16
	ExposureTimeout    uint16 // seconds left
	LastFrameTime      uint32 // when the latest science frame was closed, in seconds
	AcquisitionTimeout uint16 // seconds left

	// Detector read-backs.
	Supplies      [2]Supply
	MaxMCP        uint8 // MCPVoltage, the highest of the last second
	MaxStrip      uint8 // SummedStripCurrent, the highest of the last second
	Discriminator uint8 // DiscriminatorVoltage

	// Lunar terminator sensors.
	LTS        [2]LTSSensor // A and B
	LTSRequest LTSRequest
	LTSDelayed LTSRequest // the request after its delay
	LTSCycles  uint8      // times they made the detector safe in this acquisition

	// Heaters and temperatures, all by the Temperature conversion.
	MirrorSet       uint8
	GratingSet      uint8
	MirrorTemp      [2]uint8 // sensors A and B
	GratingTemp     [2]uint8
	ElectronicsTemp uint8
	DetectorTemp    uint8

	// Safety.
	Unsafe        SafetySet // the checks that fail now
	SafetyTimeout uint16    // seconds left
	SafetyMask    SafetySet // the checks that are ignored, and SafetyOverride

	// Diagnostics. The four pairs are of the command receivers.
	Code             Code
	Board            Board
	Software         Version
	InterruptOff     Pair
	Pulse            Pair // saw a pulse in the last second
	FramingError     Pair // latched
	Overrun          Pair // latched
	MemoryChecksum   uint16
	IdlePasses       uint16
	SchedulerCalls   uint16
	TestStatus       uint8     // a bit for each self-test that failed or is unfinished
	Debug            [10]uint8 // read by TaskStacks, TaskCounters or LTSTimes
	MinStack         uint8
	FirstDeleted     uint8 // also what Debug holds
	SlowTask         SlowTask
	WatchdogOverflow bool  // more than 15 expiries
	WatchdogCount    uint8 // expiries since power-on, modulo 16

	// One byte of the parameter file.
	ParameterIndex uint8
	ParameterValue uint8

	// Spare holds the seven unassigned bits that no other field does. Bits 4 to 0
	// are those of bytes 12 to 29, in the order of the packet. Bits 6 and 5 are
	// [SpareInFlight].
	Spare uint8
}

// SpareInFlight is the part of [Housekeeping.Spare] that stands before the safety
// checks, in byte 91. The flight unit sets both bits.
const SpareInFlight = 0x60

// A Supply is the read-back of one high-voltage supply.
type Supply struct {
	MCP   uint8 // MCPVoltage
	Anode uint8 // AnodeVoltage
	Strip uint8 // StripCurrent
}

// An LTSSensor is the state of one lunar terminator sensor.
type LTSSensor struct {
	Low, High bool      // the two threshold comparisons
	Raw       uint16    // the latest 14-bit reading
	Samples   [10]uint8 // the last second's readings after offset and gain
}
