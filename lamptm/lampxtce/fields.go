package lampxtce

import (
	"slices"

	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/science"
)

// A field is one parameter of a packet. Its name is the path to it in
// [lamptm.Housekeeping], with A and B for the indexes 0 and 1.
type field struct {
	name  string
	kind  kind
	about string
}

// primaryHeader holds the fields that every space packet starts with.
var primaryHeader = []field{
	{"CCSDS_Version", number(3), "packet version number"},
	{"CCSDS_Type", number(1), "0 for telemetry"},
	{"CCSDS_SecondaryHeader", number(1), "1, since the time follows"},
	{"CCSDS_APID", number(11), "application process identifier"},
	{"CCSDS_SequenceFlags", number(2), "3, since no packet is segmented"},
	{"Count", number(14), "packets of this kind since start-up"},
	{"CCSDS_Length", number(16), "bytes after the primary header, less one"},
}

// housekeeping is table 25 from byte 6 on. The codec in package lamptm is
// written out for speed, and a test holds it to this table bit by bit.
var housekeeping = slices.Concat([]field{
	{"Time_Seconds", count(32, "s"), "mission elapsed time"},
	{"Time_Fraction", number(16), "the part of a second, taken to be in units of 1/65536 s"},

	spare("12"),
	{"State", named[lampcmd.State]("State", 3), "the state of the instrument"},
	{"SafetyActive", flag, "the safety time-out is running"},
	{"LastSafety", named[lamptm.Safety]("Safety", 3), "the safety check that tripped last"},
	{"Power", pair, "low-voltage supplies that are on"},
	{"HVOn", pair, "high-voltage supplies that report on"},
	spare("13"),
	{"TurnOffRequest", flag, "the instrument asks to be switched off"},
	{"WPADriven", flag, "the wax pellet actuator is powered"},
	{"WPASwitch", flag, "the wax pellet actuator has reached the end of its stroke"},
	{"HVPlug", pair, "supplies whose safing plug is in"},
	{"ActuatorPlug", pair, "actuator buses whose safing plug is in"},
	{"MirrorHeater", pair, "mirror heaters commanded on"},
	{"GratingHeater", pair, "grating heaters commanded on"},

	{"CommandReceived", flag, "a command came in the last second"},
	{"TimeReceived", flag, "a time message came in the last second"},
	{"PulseReceived", flag, "a time pulse came in the last second"},
	{"CriticalPending", flag, "a critical command waits for its confirmation"},
	{"DumpAllowed", flag, "memory dumps are allowed"},
	{"Receiver", named[lamptm.Receiver]("Receiver", 3), "what the command receiver waits for"},
	{"Accepted", number(16), "commands accepted"},
	{"Rejected", number(16), "commands rejected"},
	{"Executed", number(16), "commands executed"},
	{"LastAccepted", number(8), "the low byte of the last accepted op-code, or 255 for none"},
	{"LastFailed", number(8), "the low byte of the last failed op-code, or 255 for none"},
	{"FailCode", named[lampcmd.ErrorCode]("ErrorCode", 8), "what last went wrong"},
	{"CriticalTimeout", count(8, "s"), "time left to confirm"},

	{"LastFrame_Kind", named[science.Kind]("FrameKind", 1), "the kind of the latest science frame"},
	{"LastFrame_Side", side, "the memory that it came from"},
	{"LastFrame_Last", flag, "the acquisition ended with it"},
	{"LastFrame_Hardware", flag, "the hardware fallback mode took it"},
	{"LastFrame_Block", number(12), "frames since start-up, modulo 4096"},
	{"DetectorDoor", named[lamptm.DetectorDoor]("DetectorDoor", 2), "the position of the detector door"},
	{"ApertureDoor", named[lamptm.ApertureDoor]("ApertureDoor", 2), "the position of the aperture door"},
	spare("28"),
	{"Dark", flag, "the verdict of the terminator sensor"},
	{"HVCommanded", pair, "high-voltage supplies commanded on"},
	spare("29a"),
	{"HackRate", number(3), "a time hack comes every 2 to the power of this many ticks"},
	spare("29b"),
	{"ScienceOverflow", flag, "frames filled faster than they could be sent"},
	{"Side", side, "the acquisition memory in use"},
	{"Stim", flag, "the pixel stimulator is on"},
	{"CountRate", number(16), "events in the last second"},
	{"HVSet", analog(lamptm.HVSetPoint), "the high-voltage set point"},
	{"Events", number(24), "the event counter of the detector"},
	{"HackCounter", number(16), "the time hack counter at the last pulse"},
	{"PixelListPointer", number(16), "the place reached in the pixel list"},
	{"ExposureTimeout", count(16, "s"), "time left in the exposure"},
	{"LastFrameTime", count(32, "s"), "when the latest science frame was closed"},
	{"AcquisitionTimeout", count(16, "s"), "time left in the acquisition"},

	{"Supplies_A_MCP", analog(lamptm.MCPVoltage), "microchannel plate voltage of the primary supply"},
	{"Supplies_A_Anode", analog(lamptm.AnodeVoltage), "anode voltage of the primary supply"},
	{"Supplies_A_Strip", analog(lamptm.StripCurrent), "strip current of the primary supply, calibrated for one supply on"},
	{"Supplies_B_MCP", analog(lamptm.MCPVoltage), "microchannel plate voltage of the redundant supply"},
	{"Supplies_B_Anode", analog(lamptm.AnodeVoltage), "anode voltage of the redundant supply"},
	{"Supplies_B_Strip", analog(lamptm.StripCurrent), "strip current of the redundant supply, calibrated for one supply on"},
	{"MaxMCP", analog(lamptm.MCPVoltage), "the highest plate voltage of the last second"},
	{"MaxStrip", analog(lamptm.SummedStripCurrent), "the highest summed strip current of the last second"},
	{"Discriminator", analog(lamptm.DiscriminatorVoltage), "discriminator voltage"},

	{"LTS_A_Low", flag, "the comparison of terminator sensor A with its low threshold"},
	{"LTS_A_High", flag, "the comparison of terminator sensor A with its high threshold"},
	{"LTS_B_Low", flag, "the comparison of terminator sensor B with its low threshold"},
	{"LTS_B_High", flag, "the comparison of terminator sensor B with its high threshold"},
	{"LTSRequest", request, "what the terminator sensors ask for"},
	{"LTSDelayed", request, "that request after its delay"},
	{"LTS_A_Raw", number(16), "the latest reading of sensor A"},
	{"LTS_B_Raw", number(16), "the latest reading of sensor B"},
	{"LTS_A_Samples", octets(10), "the readings of sensor A in the last second, after offset and gain"},
	{"LTS_B_Samples", octets(10), "the readings of sensor B in the last second, after offset and gain"},
	{"LTSCycles", number(8), "times that the sensors made the detector safe in this acquisition"},

	{"MirrorSet", temperature, "set point of the mirror heater"},
	{"GratingSet", temperature, "set point of the grating heater"},
	{"MirrorTemp_A", temperature, "mirror temperature by sensor A"},
	{"MirrorTemp_B", temperature, "mirror temperature by sensor B"},
	{"GratingTemp_A", temperature, "grating temperature by sensor A"},
	{"GratingTemp_B", temperature, "grating temperature by sensor B"},
	{"ElectronicsTemp", temperature, "temperature of the electronics"},
	{"DetectorTemp", temperature, "temperature of the detector"},

	{"Spare_91", number(2), "unassigned; the flight unit sets both bits"},
}, checks("Unsafe", "fails now"), []field{
	{"SafetyTimeout", count(16, "s"), "time left of the safety time-out"},
	{"SafetyMask_override", flag, "the safety checks are overridden"},
	{"SafetyMask_spare", flag, "unassigned"},
}, checks("SafetyMask", "is ignored"), []field{
	{"Code", named[lamptm.Code]("Code", 4), "the memory whose code runs"},
	{"Board", named[lamptm.Board]("Board", 4), "the model of the hardware"},
	{"Software_Major", number(4), "major version of the software"},
	{"Software_Minor", number(4), "minor version of the software"},
	{"InterruptOff", pair, "command receivers whose interrupt is off"},
	{"Pulse", pair, "command receivers that saw a pulse in the last second"},
	{"FramingError", pair, "command receivers that have had a framing error"},
	{"Overrun", pair, "command receivers that have had an overrun"},
	{"MemoryChecksum", number(16), "the result of the last memory check"},
	{"IdlePasses", number(16), "passes of the idle loop"},
	{"SchedulerCalls", number(16), "calls of the scheduler"},
	{"TestStatus", number(8), "a bit for each self-test that failed or is unfinished"},
	{"Debug", octets(10), "stacks, counters or times, as FirstDeleted says"},
	{"MinStack", number(8), "the least free stack"},
	{"FirstDeleted", number(8), "the first deleted task, or what Debug holds"},
	{"SlowTask", named[lamptm.SlowTask]("SlowTask", 3), "what the slow task is doing"},
	{"WatchdogOverflow", flag, "the watchdog has expired more than 15 times"},
	{"WatchdogCount", number(4), "watchdog expiries since power-on, modulo 16"},

	{"ParameterIndex", number(8), "which byte of the parameter file is reported"},
	{"ParameterValue", number(8), "the value of that byte"},
	{"Checksum", number(16), "of bytes 12 to 119, by a rule that XTCE cannot state"},
})

var (
	pair        = named[lamptm.Pair]("Pair", 2)
	side        = named[science.Side]("Side", 1)
	request     = named[lamptm.LTSRequest]("LTSRequest", 2)
	temperature = analog(lamptm.Temperature)
)

// spare is an unassigned bit, named for its byte.
func spare(place string) field { return field{"Spare_" + place, number(1), "unassigned"} }

// checks returns a flag for each safety check, in the order of a [lamptm.SafetySet].
func checks(name, meaning string) (list []field) {
	for s := lamptm.SafetyTemperature; s > lamptm.SafetyNone; s-- {
		list = append(list, field{name + "_" + s.String(), flag, "the " + s.String() + " check " + meaning})
	}
	return list
}
