package lamp

import (
	"time"

	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/science"
)

// MaxElapse is the most time that may pass in one event while the power is on.
// The machine works every 100 ms and sends telemetry every second, so a step's
// cost grows with it. [State.Skip] has no such limit.
const MaxElapse = time.Hour

// An Event is an input from the spacecraft or the hardware, or the passing of time.
type Event struct {
	Kind     EventKind
	Duration time.Duration   // Elapse
	Channel  lampcmd.Channel // Command, TimeMessage, Receive
	Byte     byte            // Receive
	Sides    lamptm.Pair     // Pulse: where it came
	Passed   bool            // MemoryTested

	Command lampcmd.Command   // Command
	Time    itf.TimeMessage   // TimeMessage
	Sensors Sensors           // Sense
	Block   Block             // MemoryRead
	Copies  [3]lampcmd.Params // ParamsRead
	Pages   [5]PageSum        // CodeChecked: the PROM, then the four EEPROM pages
}

// An EventKind tells what an Event is.
type EventKind uint8

// The events. The last four answer effects.
const (
	Elapse       EventKind = iota // Duration passes
	Command                       // all the bytes of Command's frame arrive
	TimeMessage                   // all the bytes of Time's frame arrive
	Receive                       // Byte arrives
	Pulse                         // the spacecraft's one-second pulse
	Sense                         // the hardware reads Sensors from now on
	BufferFull                    // the hardware has filled a pixel list
	PowerOn                       // the spacecraft applies power
	PowerOff                      // it removes power
	Reset                         // it pulses the reset line
	Hang                          // the software stops, until the watchdog resets it
	MemoryRead                    // answers ReadMemory with the same Block, filled
	ParamsRead                    // answers ReadParams with the three stored Copies
	CodeChecked                   // answers CheckCode with Pages
	MemoryTested                  // answers TestMemory with Passed
)

var eventNames = [...]string{
	"elapse", "command", "time", "receive", "pulse", "sense", "buffer-full", "power-on", "power-off", "reset", "hang",
	"memory-read", "params-read", "code-checked", "memory-tested",
}

// String returns the event's name, such as "power-on".
func (k EventKind) String() string { return enum.Name(eventNames[:], "event", k) }

// An Effect is something that the software does, for the caller to carry out or note.
type Effect struct {
	Kind EffectKind
	Op   lampcmd.Opcode    // BeginCommand, EndCommand; LogError, if a command is to blame
	Code lampcmd.ErrorCode // LogError
	Test lampcmd.TestMask  // TestMemory: one of the first four tests

	Outputs   Outputs          // the six Set effects: all of them, after the change
	Block     Block            // ReadMemory, WriteMemory, WriteParams, CallProgram
	Frame     Frame            // SendFrame
	Telemetry lamptm.Telemetry // SendTelemetry
}

// An EffectKind tells what an Effect is.
type EffectKind uint8

// The effects.
const (
	SendTelemetry  EffectKind = iota // send Telemetry on the serial link
	SendFrame                        // send the acquisition memory as Frame, and go on in the other side
	BeginCommand                     // Op has passed its checks and starts
	EndCommand                       // Op has succeeded, and is counted as executed
	LogError                         // Code is logged
	Restart                          // the software starts afresh
	SetHV                            // Outputs.HV changed
	SetDoor                          // Outputs.Door changed
	SetHeaters                       // Outputs.Heaters changed
	SetActuator                      // Outputs.Actuator changed
	SetDetector                      // Outputs.Detector changed
	SetAcquisition                   // Outputs.Acquisition changed
	ReadMemory                       // read Block, and answer with MemoryRead
	WriteMemory                      // write Block
	ReadParams                       // read the three stored parameter files, and answer with ParamsRead
	WriteParams                      // write Block.Data over all three
	CheckCode                        // sum the five code pages, and answer with CodeChecked
	TestMemory                       // run the memory test Test, and answer with MemoryTested
	CallProgram                      // run the routine at Block.Address in Block.Memory, which is taken to return
)

var effectNames = [...]string{
	"telemetry", "frame", "begin", "executed", "error", "restart",
	"hv", "door", "heaters", "actuator", "detector", "acquisition",
	"read-memory", "write-memory", "read-params", "write-params", "check-code", "test-memory", "call-program",
}

// String returns the effect's name, such as "read-memory".
func (k EffectKind) String() string { return enum.Name(effectNames[:], "effect", k) }

// A Block is up to 128 bytes of memory.
type Block struct {
	Memory  lampcmd.MemoryType
	Len     uint8
	Address uint16
	Data    [lampcmd.MaxLoadLen]byte // the first Len count
}

// A PageSum is the checksum of a code page (section 4.1.1).
type PageSum struct {
	Sum    uint16 // of the bytes before 0x7f7e
	Stored uint16 // the word at 0x7f7e
}

// A Frame describes a science frame. Its words are the hardware's.
type Frame struct {
	Header science.Header
	Mode   lampcmd.Mode // detector data, or a test pattern
	Time   itf.Time
}
