package lamptm_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

func safeFrame(t testing.TB) []byte  { return testkit.Vectors(t, "lamp-exchange.hex")[0] }
func dumpFrame(t testing.TB) []byte  { return testkit.Vectors(t, "lamp-misprinted-dump.hex")[0] }
func safePacket(t testing.TB) []byte { return safeFrame(t)[10:] }

func TestManualHousekeeping(t *testing.T) {
	want := lamptm.Housekeeping{
		Count: 12, Time: itf.Time{Seconds: 1000012, Fraction: 0x3039},
		State: lampcmd.Safe, SafetyActive: true, LastSafety: lamptm.SafetyCycle, Power: 3, ActuatorPlug: 3,
		Receiver: lamptm.ReceiverFirstEither, LastAccepted: 0xff, LastFailed: 0xff, FailCode: lampcmd.CodeNoneSinceStart,
		DetectorDoor: lamptm.DetectorOpen, ApertureDoor: lamptm.ApertureClosed, Dark: true,
		Events: 100042, HackCounter: 0x1040, PixelListPointer: 12345, LastFrameTime: 1<<31 - 1,
		Supplies: [2]lamptm.Supply{{Anode: 2}, {Anode: 2}}, Discriminator: 0x9f,
		LTS:        [2]lamptm.LTSSensor{{Low: true, Raw: 6813}, {Low: true, Raw: 5661}},
		LTSRequest: lamptm.RequestDark, LTSDelayed: lamptm.RequestDark,
		MirrorTemp: [2]uint8{87, 87}, GratingTemp: [2]uint8{89, 89}, ElectronicsTemp: 116, DetectorTemp: 108,
		Unsafe: lamptm.SafetyCycle.Set(), SafetyTimeout: 0x3c00,
		Code: lamptm.CodeEEPROM1, Board: lamptm.BoardLIIS1, Software: lamptm.Version{Minor: 1},
		MemoryChecksum: 0xb802, IdlePasses: 0x0a46, SchedulerCalls: 0x1b,
		Debug:    [10]uint8{0x56, 0x70, 0x8a, 0xa4, 0xbe, 0xd8, 0xf2, 0x0c, 0x26, 0x40},
		MinStack: 0xa8, FirstDeleted: 0xf2, SlowTask: lamptm.SlowIdle, ParameterIndex: 13, ParameterValue: 0x25,
	}
	var got lamptm.Housekeeping
	if err := got.UnmarshalBinary(safePacket(t)); err != nil || got != want {
		t.Errorf("got  %+v, %v\nwant %+v", got, err, want)
	}
	tm := lamptm.Telemetry{Housekeeping: want}
	if b, err := testkit.Append(t, tm.AppendFrame); err != nil || !bytes.Equal(b, safeFrame(t)) {
		t.Errorf("encoded as % x, %v", b, err)
	}
}

func TestAlicePackets(t *testing.T) {
	packets := testkit.Vectors(t, "alice-housekeeping-packets.hex")
	for i, p := range packets {
		// The time and the fields are Alice's own; the header and checksum are rebuilt.
		data := binary.BigEndian.AppendUint16(slices.Clone(p[6:94]), lamptm.Checksum(p[10:94]))
		got, err := ccsds.Append(nil, ccsds.Header{Secondary: true, APID: 0x482, Count: ccsds.Count(i % 2)}, data)
		if err != nil || !bytes.Equal(got, p) {
			t.Errorf("got % x, %v; want % x", got, err, p)
		}
	}
	if len(packets) != 4 {
		t.Errorf("%d packets", len(packets))
	}
}

// table25 lists the fields of the data in order, with their bits if not 8.
const table25 = `Spare:1 State:3 SafetyActive:1 LastSafety:3 Power:2 HVOn:2 Spare:1 TurnOffRequest:1 WPADriven:1 WPASwitch:1
HVPlug:2 ActuatorPlug:2 MirrorHeater:2 GratingHeater:2
CommandReceived:1 TimeReceived:1 PulseReceived:1 CriticalPending:1 DumpAllowed:1 Receiver:3
Accepted:16 Rejected:16 Executed:16 LastAccepted LastFailed FailCode CriticalTimeout
LastFrame.Kind:1 LastFrame.Side:1 LastFrame.Last:1 LastFrame.Hardware:1 LastFrame.Block:12
DetectorDoor:2 ApertureDoor:2 Spare:1 Dark:1 HVCommanded:2 Spare:1 HackRate:3 Spare:1 ScienceOverflow:1 Side:1 Stim:1
CountRate:16 HVSet Events:24 HackCounter:16 PixelListPointer:16 ExposureTimeout:16 LastFrameTime:32 AcquisitionTimeout:16
Supplies.0.MCP Supplies.0.Anode Supplies.0.Strip Supplies.1.MCP Supplies.1.Anode Supplies.1.Strip MaxMCP MaxStrip Discriminator
LTS.0.Low:1 LTS.0.High:1 LTS.1.Low:1 LTS.1.High:1 LTSRequest:2 LTSDelayed:2 LTS.0.Raw:16 LTS.1.Raw:16
LTS.0.Samples:80 LTS.1.Samples:80 LTSCycles MirrorSet GratingSet MirrorTemp:16 GratingTemp:16 ElectronicsTemp DetectorTemp
Spare:2 Unsafe:6 SafetyTimeout:16 SafetyMask Code:4 Board:4 Software.Major:4 Software.Minor:4
InterruptOff:2 Pulse:2 FramingError:2 Overrun:2 MemoryChecksum:16 IdlePasses:16 SchedulerCalls:16 TestStatus Debug:80
MinStack FirstDeleted SlowTask:3 WatchdogOverflow:1 WatchdogCount:4 ParameterIndex ParameterValue`

func field(h *lamptm.Housekeeping, path string) reflect.Value {
	v := reflect.ValueOf(h).Elem()
	for name := range strings.SplitSeq(path, ".") {
		if i, err := strconv.Atoi(name); err == nil {
			v = v.Index(i)
		} else {
			v = v.FieldByName(name)
		}
	}
	return v
}

// Each bit of the packet, alone, is the right bit of the right field both ways,
// and one bit more than a field has is refused.
func TestEveryBit(t *testing.T) {
	at, spare := 12*8, 5
	for word := range strings.FieldsSeq(table25) {
		path, size, _ := strings.Cut(word, ":")
		bits, _ := strconv.Atoi(size)
		if bits == 0 {
			bits = 8
		}
		for i := range bits {
			var want, got lamptm.Housekeeping
			switch v := field(&want, path); {
			case path == "Spare" && bits == 2: // those of byte 91
				v.SetUint(0x40 >> i)
			case path == "Spare":
				spare--
				v.SetUint(1 << spare)
			case v.Kind() == reflect.Bool:
				v.SetBool(true)
			case v.Kind() == reflect.Array:
				v.Index(i / 8).SetUint(0x80 >> (i % 8))
			default:
				v.SetUint(1 << (bits - 1 - i))
			}
			b, err := want.AppendBinary(nil)
			data := make([]byte, lamptm.HousekeepingLen)
			data[at/8] = 0x80 >> (at % 8)
			if err != nil || !bytes.Equal(b[12:120], data[12:120]) || got.UnmarshalBinary(b) != nil || got != want {
				t.Fatalf("bit %d of %s: % x, %v", i, path, b, err)
			}
			at++
		}
		var h lamptm.Housekeeping
		if path == "Spare" {
			bits = 7
		}
		if v := field(&h, path); v.CanUint() && v.Type().Bits() > bits {
			v.SetUint(1 << bits)
			if _, err := testkit.Append(t, h.AppendBinary); !errors.Is(err, tmtc.ErrValue) {
				t.Errorf("%s = %d: %v", path, 1<<bits, err)
			}
			testkit.NoAlloc(t, func() { h.AppendBinary(nil) })
		}
	}
	if at != 120*8 {
		t.Errorf("the table ends at bit %d", at)
	}
}

func TestHousekeepingFaults(t *testing.T) {
	good := safePacket(t)
	flip := func(at int) []byte {
		b := slices.Clone(good)
		b[at] ^= 0x40
		return b
	}
	for _, c := range []struct {
		b      []byte
		class  error
		filled bool
	}{
		{good[:121], tmtc.ErrShort, false},
		{append(slices.Clone(good), 0), tmtc.ErrLength, false},
		{flip(0), tmtc.ErrUnknown, false},
		{flip(1), tmtc.ErrUnknown, false},
		{flip(2), tmtc.ErrUnknown, false},
		{flip(5), tmtc.ErrUnknown, false},
		{flip(60), tmtc.ErrChecksum, true},
		{flip(121), tmtc.ErrChecksum, true},
	} {
		var h lamptm.Housekeeping
		if err := h.UnmarshalBinary(c.b); !errors.Is(err, c.class) || (h.Events == 100042) != c.filled {
			t.Errorf("% x: %v, with %d events", c.b, err, h.Events)
		}
		testkit.NoAlloc(t, func() { h.UnmarshalBinary(c.b) })
	}
	if _, err := (&lamptm.Housekeeping{Count: 1 << 14}).AppendBinary(nil); !errors.Is(err, tmtc.ErrValue) {
		t.Errorf("count 16384: %v", err)
	}
}

func TestNames(t *testing.T) {
	got := fmt.Sprint(lamptm.SafetyAnode, lamptm.SafetySet(0), lamptm.SafetySet(0xe1), lamptm.Safety(7).Set(), lamptm.Primary,
		lamptm.ReceiverFirstRedundant, lamptm.DetectorDoor(3), lamptm.ApertureBetween, lamptm.LTSRequest(3), lamptm.Code(6),
		lamptm.CodeEEPROM4, lamptm.BoardFlight, lamptm.Version{Major: 1}, lamptm.SlowSelfTest, lamptm.MCPVoltage)
	const want = "anode none bright+temperature+spare+override none primary first-redundant illegal(3) between dark prom " +
		"eeprom-4 flight 1.0 self-test mcp-voltage"
	if got != want {
		t.Errorf("got %s", got)
	}
}

func BenchmarkHousekeeping(b *testing.B) {
	packet := safePacket(b)
	var h lamptm.Housekeeping
	b.Run("unmarshal", func(b *testing.B) {
		for b.Loop() {
			h.UnmarshalBinary(packet)
		}
	})
	b.Run("append", func(b *testing.B) {
		for b.Loop() {
			h.AppendBinary(packet[:0])
		}
	})
}
