package lampcli

import (
	"fmt"
	"math"
	"strconv"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// describeHousekeeping writes every field, a line for each subsystem, with what an
// operator looks at first on top.
func describeHousekeeping(out *report.Writer, h *lamptm.Housekeeping) {
	w := fieldWriter{out}
	w.name("state", h.State.Canonical())

	w.Line("safety")
	w.Bool("active", h.SafetyActive)
	w.seconds("timeout", uint32(h.SafetyTimeout))
	w.name("last", h.LastSafety)
	w.name("failing", h.Unsafe)
	w.name("masked", h.SafetyMask)
	w.next("commands")
	w.Uint("accepted", uint64(h.Accepted))
	w.Uint("rejected", uint64(h.Rejected))
	w.Uint("executed", uint64(h.Executed))
	w.command("last_accepted", h.LastAccepted)
	w.Bool("pending", h.CriticalPending)
	w.seconds("timeout", uint32(h.CriticalTimeout))
	w.next("failure")
	w.Hex("code", uint64(h.FailCode), 2)
	w.name("name", h.FailCode)
	w.command("command", h.LastFailed)

	w.next("hv")
	w.level("set", lamptm.HVSetPoint, h.HVSet)
	w.name("commanded", h.HVCommanded)
	w.name("on", h.HVOn)
	w.name("plug", h.HVPlug)
	w.analog("max_mcp", lamptm.MCPVoltage, h.MaxMCP)
	w.analog("max_strip", lamptm.SummedStripCurrent, h.MaxStrip)
	for i, key := range [...]string{"hv_1", "hv_2"} {
		w.next(key)
		w.analog("mcp", lamptm.MCPVoltage, h.Supplies[i].MCP)
		w.analog("anode", lamptm.AnodeVoltage, h.Supplies[i].Anode)
		w.analog("strip", lamptm.StripCurrent, h.Supplies[i].Strip)
	}
	w.next("detector")
	w.Float("count_rate", float64(h.CountRate), 0, "Hz")
	w.Uint("events", uint64(h.Events))
	w.level("discriminator", lamptm.DiscriminatorVoltage, h.Discriminator)
	w.Bool("stim", h.Stim)
	w.next("doors")
	w.name("aperture", h.ApertureDoor)
	w.name("detector", h.DetectorDoor)
	w.Bool("wpa_driven", h.WPADriven)
	w.Bool("wpa_switch", h.WPASwitch)
	w.name("actuator_plug", h.ActuatorPlug)

	w.next("acquisition")
	w.seconds("timeout", uint32(h.AcquisitionTimeout))
	w.seconds("exposure", uint32(h.ExposureTimeout))
	w.name("side", h.Side)
	w.Uint("pointer", uint64(h.PixelListPointer))
	w.Uint("hack_rate", uint64(h.HackRate))
	w.Uint("hack_counter", uint64(h.HackCounter))
	w.Bool("overflow", h.ScienceOverflow)
	w.next("last_frame")
	describeFrameHeader(out, h.LastFrame)
	w.Uint("seconds", uint64(h.LastFrameTime))

	w.thermal(h)
	w.terminator(h)
	w.diagnostics(h)
	w.Close()
}

func (w fieldWriter) thermal(h *lamptm.Housekeeping) {
	w.next("mirror")
	w.optic(h.MirrorTemp, h.MirrorSet, h.MirrorHeater)
	w.next("grating")
	w.optic(h.GratingTemp, h.GratingSet, h.GratingHeater)
	w.next("housing")
	w.analog("electronics", lamptm.Temperature, h.ElectronicsTemp)
	w.analog("detector", lamptm.Temperature, h.DetectorTemp)
}

func (w fieldWriter) optic(sensors [2]uint8, set uint8, heaters lamptm.Pair) {
	w.analog("a", lamptm.Temperature, sensors[0])
	w.analog("b", lamptm.Temperature, sensors[1])
	if set == 0 && !w.JSON() {
		w.String("set", "off")
	} else {
		w.level("set", lamptm.Temperature, set)
	}
	w.name("heaters", heaters)
}

func (w fieldWriter) terminator(h *lamptm.Housekeeping) {
	w.next("lts")
	w.Bool("dark", h.Dark)
	w.name("request", h.LTSRequest)
	w.name("delayed", h.LTSDelayed)
	w.Uint("cycles", uint64(h.LTSCycles))
	for i, key := range [...]string{"lts_a", "lts_b"} {
		w.next(key)
		w.Uint("raw", uint64(h.LTS[i].Raw))
		w.Bool("low", h.LTS[i].Low)
		w.Bool("high", h.LTS[i].High)
		report.Numbers(w.Writer, "samples", h.LTS[i].Samples[:], 0)
	}
}

func (w fieldWriter) diagnostics(h *lamptm.Housekeeping) {
	w.next("power")
	w.name("supplies", h.Power)
	w.Bool("turn_off_request", h.TurnOffRequest)
	w.Uint("watchdog_count", uint64(h.WatchdogCount))
	w.Bool("watchdog_overflow", h.WatchdogOverflow)
	w.next("received")
	w.Bool("command", h.CommandReceived)
	w.Bool("time", h.TimeReceived)
	w.Bool("pulse", h.PulseReceived)
	w.Bool("dump_allowed", h.DumpAllowed)
	w.next("receivers")
	w.name("state", h.Receiver)
	w.name("pulse", h.Pulse)
	w.name("interrupt_off", h.InterruptOff)
	w.name("framing_error", h.FramingError)
	w.name("overrun", h.Overrun)
	w.next("software")
	w.name("version", h.Software)
	w.name("code", h.Code)
	w.name("board", h.Board)
	w.Hex("memory_checksum", uint64(h.MemoryChecksum), 4)
	w.name("slow_task", h.SlowTask)
	w.Hex("test_status", uint64(h.TestStatus), 2)
	w.next("processor")
	w.Uint("idle", uint64(h.IdlePasses))
	w.Uint("scheduler", uint64(h.SchedulerCalls))
	w.Uint("min_stack", uint64(h.MinStack))
	w.Hex("first_deleted", uint64(h.FirstDeleted), 2)
	w.Bytes("debug", h.Debug[:])
	if w.JSON() || h.Spare&^lamptm.SpareInFlight != 0 {
		w.Hex("spare", uint64(h.Spare), 2)
	}
	w.debug(h)
	w.next("parameter")
	w.Uint("index", uint64(h.ParameterIndex))
	w.Uint("value", uint64(h.ParameterValue))
	w.Strings("fields", paramsAt(h.ParameterIndex))
}

// debug writes the debug bytes as what they hold, if that is known.
func (w fieldWriter) debug(h *lamptm.Housekeeping) {
	if pointers, ok := h.TaskStacks(); ok {
		w.next("debug")
		report.Numbers(w.Writer, "task_stacks", pointers[:], 0)
	} else if hacks, ok := h.LTSTimes(); ok {
		w.next("debug")
		report.Numbers(w.Writer, "lts_times", hacks[:], 0)
	} else if c, ok := h.TaskCounters(); ok {
		w.next("debug")
		w.Uint("clock", uint64(c.Clock))
		w.Uint("safety_cycles", uint64(c.Safety))
		w.Uint("pulses", uint64(c.Pulses))
		w.Uint("heater_cycles", uint64(c.Heater))
		w.Uint("slow_cycles", uint64(c.Slow))
	}
}

// paramsAt names the parameters that have bits in one byte of the parameter file.
func paramsAt(index uint8) (names []string) {
	for f := range new(lampcmd.Params).All {
		twoBytes := f.Max() > math.MaxUint8
		if f.Index() == index || twoBytes && f.Index()+1 == index {
			names = append(names, f.String())
		}
	}
	return names
}

// fieldWriter adds the kinds of value that housekeeping is made of to a writer.
type fieldWriter struct{ *report.Writer }

// next ends one line and starts another.
func (w fieldWriter) next(key string) {
	w.Close()
	w.Line(key)
}

func (w fieldWriter) name(key string, v fmt.Stringer) { w.String(key, v.String()) }
func (w fieldWriter) seconds(key string, s uint32)    { w.Float(key, float64(s), 0, "s") }

// command names the command whose op-code ends in low.
func (w fieldWriter) command(key string, low uint8) {
	switch op := opcodeEndingIn(low); {
	case low == 0xff:
		w.String(key, "none")
	case op.Known():
		w.name(key, op)
	default:
		w.String(key, fmt.Sprintf("0x%02x", low))
	}
}

// opcodeEndingIn restores the high byte, which all op-codes share.
func opcodeEndingIn(low uint8) lampcmd.Opcode { return lampcmd.OpNoOp&^0xff | lampcmd.Opcode(low) }

// analog writes a reading in its unit, and in JSON its counts too.
func (w fieldWriter) analog(key string, c lamptm.Conversion, counts uint8) {
	w.Float(key, c.Value(counts), c.Decimals(), c.Unit())
	if w.JSON() {
		w.Uint(key+"_counts", uint64(counts))
	}
}

// level is analog for a value that is commanded in counts, so people see them too.
func (w fieldWriter) level(key string, c lamptm.Conversion, counts uint8) {
	w.analog(key, c, counts)
	w.Remark(strconv.Itoa(int(counts)))
}
