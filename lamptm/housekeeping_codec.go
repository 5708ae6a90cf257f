package lamptm

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/science"
)

const offChecksum = HousekeepingLen - 2

var (
	errHousekeepingShort  = errs.New(tmtc.ErrShort, "lamptm: housekeeping packet is shorter than 122 bytes")
	errHousekeepingLong   = errs.New(tmtc.ErrLength, "lamptm: housekeeping packet is longer than 122 bytes")
	errHousekeepingHeader = errs.New(tmtc.ErrUnknown, "lamptm: packet header is not that of housekeeping")
	errChecksum           = errs.New(tmtc.ErrChecksum, "lamptm: housekeeping checksum does not match")
)

// UnmarshalBinary reads a whole housekeeping packet. If only the checksum is
// wrong it still fills h, and the error matches [tmtc.ErrChecksum]. After any
// other error h is unchanged.
func (h *Housekeeping) UnmarshalBinary(packet []byte) error {
	switch {
	case len(packet) < HousekeepingLen:
		return errHousekeepingShort
	case len(packet) > HousekeepingLen:
		return errHousekeepingLong
	}
	count, time, ok := readHeader((*[packetHeaderLen]byte)(packet), HousekeepingAPID, HousekeepingLen)
	if !ok {
		return errHousekeepingHeader
	}
	h.Count, h.Time = count, time
	h.read((*[HousekeepingLen]byte)(packet))
	if Checksum(packet[packetHeaderLen:offChecksum]) != binary.BigEndian.Uint16(packet[offChecksum:]) {
		return errChecksum
	}
	return nil
}

// read and write follow table 25 line by line, with offsets from the start of
// the packet.
func (h *Housekeeping) read(b *[HousekeepingLen]byte) {
	be := binary.BigEndian

	v := b[12]
	h.State, h.SafetyActive, h.LastSafety = lampcmd.State(v>>4&7), bit(v, 3), Safety(v&7)
	v = b[13]
	h.Power, h.HVOn = pair(v, 6), pair(v, 4)
	h.TurnOffRequest, h.WPADriven, h.WPASwitch = bit(v, 2), bit(v, 1), bit(v, 0)
	v = b[14]
	h.HVPlug, h.ActuatorPlug, h.MirrorHeater, h.GratingHeater = pair(v, 6), pair(v, 4), pair(v, 2), pair(v, 0)

	v = b[15]
	h.CommandReceived, h.TimeReceived, h.PulseReceived = bit(v, 7), bit(v, 6), bit(v, 5)
	h.CriticalPending, h.DumpAllowed, h.Receiver = bit(v, 4), bit(v, 3), Receiver(v&7)
	h.Accepted, h.Rejected, h.Executed = be.Uint16(b[16:]), be.Uint16(b[18:]), be.Uint16(b[20:])
	h.LastAccepted, h.LastFailed, h.FailCode, h.CriticalTimeout = b[22], b[23], lampcmd.ErrorCode(b[24]), b[25]

	_ = h.LastFrame.UnmarshalBinary(b[26:28]) // the length is right
	v = b[28]
	h.DetectorDoor, h.ApertureDoor = DetectorDoor(v>>6), ApertureDoor(v>>4&3)
	h.Dark, h.HVCommanded = bit(v, 2), pair(v, 0)
	v = b[29]
	h.HackRate, h.ScienceOverflow, h.Side, h.Stim = v>>4&7, bit(v, 2), science.Side(v>>1&1), bit(v, 0)
	h.CountRate, h.HVSet, h.Events = be.Uint16(b[30:]), b[32], be.Uint32(b[32:])&maxEvents
	h.HackCounter, h.PixelListPointer, h.ExposureTimeout = be.Uint16(b[36:]), be.Uint16(b[38:]), be.Uint16(b[40:])
	h.LastFrameTime, h.AcquisitionTimeout = be.Uint32(b[42:]), be.Uint16(b[46:])

	h.Supplies[0], h.Supplies[1] = Supply{b[48], b[49], b[50]}, Supply{b[51], b[52], b[53]}
	h.MaxMCP, h.MaxStrip, h.Discriminator = b[54], b[55], b[56]

	v = b[57]
	h.LTS[0].Low, h.LTS[0].High, h.LTS[1].Low, h.LTS[1].High = bit(v, 7), bit(v, 6), bit(v, 5), bit(v, 4)
	h.LTSRequest, h.LTSDelayed = LTSRequest(v>>2&3), LTSRequest(v&3)
	h.LTS[0].Raw, h.LTS[1].Raw = be.Uint16(b[58:]), be.Uint16(b[60:])
	h.LTS[0].Samples = [10]uint8(b[62:])
	h.LTS[1].Samples = [10]uint8(b[72:])
	h.LTSCycles = b[82]

	h.MirrorSet, h.GratingSet = b[83], b[84]
	h.MirrorTemp = [2]uint8(b[85:])
	h.GratingTemp = [2]uint8(b[87:])
	h.ElectronicsTemp, h.DetectorTemp = b[89], b[90]

	h.Unsafe, h.SafetyTimeout, h.SafetyMask = SafetySet(b[91])&allChecks, be.Uint16(b[92:]), SafetySet(b[94])

	h.Code, h.Board, h.Software = Code(b[95]>>4), Board(b[95]&15), Version{b[96] >> 4, b[96] & 15}
	v = b[97]
	h.InterruptOff, h.Pulse, h.FramingError, h.Overrun = pair(v, 6), pair(v, 4), pair(v, 2), pair(v, 0)
	h.MemoryChecksum, h.IdlePasses, h.SchedulerCalls = be.Uint16(b[98:]), be.Uint16(b[100:]), be.Uint16(b[102:])
	h.TestStatus = b[104]
	h.Debug = [10]uint8(b[105:])
	h.MinStack, h.FirstDeleted = b[115], b[116]
	v = b[117]
	h.SlowTask, h.WatchdogOverflow, h.WatchdogCount = SlowTask(v>>5), bit(v, 4), v&15

	h.ParameterIndex, h.ParameterValue = b[118], b[119]
	h.Spare = b[91]>>1&SpareInFlight | b[12]>>3&16 | b[13]&8 | b[28]>>1&4 | b[29]>>6&2 | b[29]>>3&1
}

func bit(v uint8, at int) bool  { return v>>at&1 != 0 }
func pair(v uint8, at int) Pair { return Pair(v >> at & 3) }

// AppendBinary appends the whole packet, with its checksum. It refuses a value
// too large for its field, and then returns dst as it was.
func (h *Housekeeping) AppendBinary(dst []byte) ([]byte, error) {
	if err := h.check(); err != nil {
		return dst, err
	}
	var b [HousekeepingLen]byte
	if _, err := h.LastFrame.AppendBinary(b[:26]); err != nil {
		return dst, err
	}
	putHeader(b[:], HousekeepingAPID, h.Count, h.Time)
	h.write(&b)
	binary.BigEndian.PutUint16(b[offChecksum:], Checksum(b[packetHeaderLen:offChecksum]))
	return append(dst, b[:]...), nil
}

func (h *Housekeeping) write(b *[HousekeepingLen]byte) {
	be := binary.BigEndian

	b[12] = h.Spare&16<<3 | uint8(h.State)<<4 | flag(h.SafetyActive, 3) | uint8(h.LastSafety)
	b[13] = pairs(h.Power, h.HVOn, 0, 0) | h.Spare&8 | flag(h.TurnOffRequest, 2) | flag(h.WPADriven, 1) | flag(h.WPASwitch, 0)
	b[14] = pairs(h.HVPlug, h.ActuatorPlug, h.MirrorHeater, h.GratingHeater)

	b[15] = flag(h.CommandReceived, 7) | flag(h.TimeReceived, 6) | flag(h.PulseReceived, 5) |
		flag(h.CriticalPending, 4) | flag(h.DumpAllowed, 3) | uint8(h.Receiver)
	be.PutUint16(b[16:], h.Accepted)
	be.PutUint16(b[18:], h.Rejected)
	be.PutUint16(b[20:], h.Executed)
	b[22], b[23], b[24], b[25] = h.LastAccepted, h.LastFailed, uint8(h.FailCode), h.CriticalTimeout

	b[28] = uint8(h.DetectorDoor)<<6 | uint8(h.ApertureDoor)<<4 | h.Spare&4<<1 | flag(h.Dark, 2) | uint8(h.HVCommanded)
	b[29] = h.Spare&2<<6 | h.HackRate<<4 | h.Spare&1<<3 | flag(h.ScienceOverflow, 2) | uint8(h.Side)<<1 | flag(h.Stim, 0)
	be.PutUint16(b[30:], h.CountRate)
	be.PutUint32(b[32:], uint32(h.HVSet)<<24|h.Events)
	be.PutUint16(b[36:], h.HackCounter)
	be.PutUint16(b[38:], h.PixelListPointer)
	be.PutUint16(b[40:], h.ExposureTimeout)
	be.PutUint32(b[42:], h.LastFrameTime)
	be.PutUint16(b[46:], h.AcquisitionTimeout)

	b[48], b[49], b[50] = h.Supplies[0].MCP, h.Supplies[0].Anode, h.Supplies[0].Strip
	b[51], b[52], b[53] = h.Supplies[1].MCP, h.Supplies[1].Anode, h.Supplies[1].Strip
	b[54], b[55], b[56] = h.MaxMCP, h.MaxStrip, h.Discriminator

	b[57] = flag(h.LTS[0].Low, 7) | flag(h.LTS[0].High, 6) | flag(h.LTS[1].Low, 5) | flag(h.LTS[1].High, 4) |
		uint8(h.LTSRequest)<<2 | uint8(h.LTSDelayed)
	be.PutUint16(b[58:], h.LTS[0].Raw)
	be.PutUint16(b[60:], h.LTS[1].Raw)
	copy(b[62:], h.LTS[0].Samples[:])
	copy(b[72:], h.LTS[1].Samples[:])
	b[82] = h.LTSCycles

	b[83], b[84] = h.MirrorSet, h.GratingSet
	copy(b[85:], h.MirrorTemp[:])
	copy(b[87:], h.GratingTemp[:])
	b[89], b[90] = h.ElectronicsTemp, h.DetectorTemp

	b[91], b[94] = h.Spare&SpareInFlight<<1|uint8(h.Unsafe), uint8(h.SafetyMask)
	be.PutUint16(b[92:], h.SafetyTimeout)

	b[95], b[96] = uint8(h.Code)<<4|uint8(h.Board), h.Software.Major<<4|h.Software.Minor
	b[97] = pairs(h.InterruptOff, h.Pulse, h.FramingError, h.Overrun)
	be.PutUint16(b[98:], h.MemoryChecksum)
	be.PutUint16(b[100:], h.IdlePasses)
	be.PutUint16(b[102:], h.SchedulerCalls)
	b[104] = h.TestStatus
	copy(b[105:], h.Debug[:])
	b[115], b[116] = h.MinStack, h.FirstDeleted
	b[117] = uint8(h.SlowTask)<<5 | flag(h.WatchdogOverflow, 4) | h.WatchdogCount

	b[118], b[119] = h.ParameterIndex, h.ParameterValue
}

func flag(on bool, at int) uint8 {
	if on {
		return 1 << at
	}
	return 0
}

func pairs(a, b, c, d Pair) uint8 { return uint8(a<<6 | b<<4 | c<<2 | d) }

const maxEvents = 1<<24 - 1

func tooWide(field string) error {
	return errs.New(tmtc.ErrValue, "lamptm: housekeeping's "+field+" does not fit its field")
}

var (
	errState    = tooWide("State")
	errSafety   = tooWide("LastSafety")
	errPair     = errs.New(tmtc.ErrValue, "lamptm: a Pair in housekeeping is above 3")
	errReceiver = tooWide("Receiver")
	errDoor     = tooWide("DetectorDoor or ApertureDoor")
	errHackRate = tooWide("HackRate")
	errSide     = tooWide("Side")
	errEvents   = tooWide("Events")
	errRequest  = tooWide("LTSRequest or LTSDelayed")
	errUnsafe   = tooWide("Unsafe")
	errCode     = tooWide("Code")
	errBoard    = tooWide("Board")
	errSoftware = tooWide("Software")
	errSlowTask = tooWide("SlowTask")
	errWatchdog = tooWide("WatchdogCount")
	errSpare    = tooWide("Spare")
)

// check finds a value that is wider than its bit field.
func (h *Housekeeping) check() error {
	switch {
	case h.Count > ccsds.MaxCount:
		return errCount
	case h.State > 7:
		return errState
	case h.LastSafety > 7:
		return errSafety
	case h.Power|h.HVOn|h.HVPlug|h.ActuatorPlug|h.MirrorHeater|h.GratingHeater|h.HVCommanded|
		h.InterruptOff|h.Pulse|h.FramingError|h.Overrun > 3:
		return errPair
	case h.Receiver > 7:
		return errReceiver
	case h.DetectorDoor > 3 || h.ApertureDoor > 3:
		return errDoor
	case h.HackRate > 7:
		return errHackRate
	case h.Side > 1:
		return errSide
	case h.Events > maxEvents:
		return errEvents
	case h.LTSRequest|h.LTSDelayed > 3:
		return errRequest
	case h.Unsafe > allChecks:
		return errUnsafe
	case h.Code > 15:
		return errCode
	case h.Board > 15:
		return errBoard
	case h.Software.Major|h.Software.Minor > 15:
		return errSoftware
	case h.SlowTask > 7:
		return errSlowTask
	case h.WatchdogCount > 15:
		return errWatchdog
	case h.Spare > 127:
		return errSpare
	}
	return nil
}
