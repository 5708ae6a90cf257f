package lampcmd_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
	. "github.com/tmtc/tmtc/lampcmd"
)

func TestManualFrames(t *testing.T) {
	frames := testkit.Vectors(t, "lamp-exchange.hex")
	for i, want := range map[int]Command{
		1: {Op: OpEnterCheckout},
		3: {Op: OpDumpMemory, Length: 512, Memory: MemoryCode},
		4: {Op: OpHVOff},
		5: {Op: OpStartHistogram, Door: DoorClosed, Mode: ModeIncrementing},
		6: {Op: OpConfirm, Confirms: OpStartHistogram},
	} {
		if b, err := testkit.Append(t, want.AppendFrame); err != nil || !bytes.Equal(b, frames[i]) {
			t.Errorf("%v: % x, %v; want % x", want, b, err, frames[i])
		}
		var got Command
		if err := got.UnmarshalBinary(frames[i][itf.HeaderLen:]); err != nil || got != want {
			t.Errorf("frame %d: %v, %v; want %v", i, got, err, want)
		}
	}
}

// The messages were worked out from appendix F. Their checksums are left off.
func TestEveryCommand(t *testing.T) {
	tests := []struct {
		c          Command
		text, hex  string
		crit, safe bool
	}{
		{Command{Op: OpNoOp}, "LANOOP", "66010002", false, true},
		{Command{Op: OpEnterSafe}, "LASAFEMODE", "66020002", false, true},
		{Command{Op: OpEnterCheckout}, "LACHKOUTMODE", "66030002", false, true},
		{Command{Op: OpConfirm, Confirms: OpHVOn}, "LACRITCONF opcode=LAHVPSACT", "66040003 66100000", false, true},
		{Command{Op: OpStartHistogram, Door: DoorOpen, Mode: ModeHistogram}, "LASTARTHISTGRM apdoor_position=open mode_select=histogram", "66050003 01050000", true, true},
		{Command{Op: OpStartPixelList, Mode: ModeConstant}, "LASTARTPIXELLST apdoor_position=closed mode_select=constant", "66060003 00030000", true, true},
		{Command{Op: OpSetParam, Index: 63, Value: 128}, "LAPARAMSET parameter_index=63 parameter_value=128", "66070003 3f800000", true, true},
		{Command{Op: OpStoreParams}, "LAPARAMSWRIT", "66080002", true, true},
		{Command{Op: OpLoadParams, Source: SourceHardcoded}, "LAPARAMSLD table_source=hardcoded", "66090003 11000000", false, true},
		{Command{Op: OpStimOn}, "LAACTPIXSTIM", "660a0002", false, true},
		{Command{Op: OpStimOff}, "LADEACTPIXSTIM", "660b0002", false, true},
		{Command{Op: OpSetDiscriminator, Level: 89}, "LADISCSET disc_level=89", "660c0003 59000000", false, true},
		{Command{Op: OpCloseDoor}, "LAAPDORCLS", "660d0002", false, true},
		{Command{Op: OpHVOff}, "LAHVPSDEACT", "660e0002", false, true},
		{Command{Op: OpOpenDoor}, "LAAPDOROPN", "660f0002", true, false},
		{Command{Op: OpHVOn, Level: 175}, "LAHVPSACT hv_level=175", "66100003 af000000", true, false},
		{Command{Op: OpControlHeater, Heater: HeaterGrating, Level: 215}, "LAHTRCTRL heater=grating setpoint=215", "66110003 02d70000", false, false},
		{Command{Op: OpActuate, Actuator: ActuatorDetectorBoth}, "LAWPASMAACT actuator=detector-both", "66120003 0c000000", true, false},
		{Command{Op: OpSelfTest, Tests: TestRAM | TestParams}, "LASELFTST test_mask=0x28", "66130003 28000000", false, false},
		{Command{Op: OpStartProgram, Memory: MemoryEEPROM2, Address: 0x40dc}, "LAPRGSTRT code_memory=eeprom-2 start_address=0x40dc", "66140003 520040dc", true, false},
		{Command{Op: OpRequestPowerOff, Request: RequestPowerOff}, "LAREQTURNOFF request=power-off", "66150003 01000000", true, false},
		{Command{Op: OpResetStatus}, "LARSTTCSTAT", "66160002", false, false},
		{Command{Op: OpCheckMemory, Address: 0x102, Length: 0x304, Memory: MemoryEEPROM4}, "LAMEMCHK start_address=0x102 length=772 memory_type=eeprom-4", "66170004 00000102 03045400", false, false},
		{Command{Op: OpLoadMemory, Address: 0x9000, Length: 5, Memory: MemoryData, Data: [128]byte{1, 2, 3, 4, 5}}, "LAMEMLD start_address=0x9000 length=5 memory_type=data data=0102030405", "66180006 00009000 00055000 01020304 05000000", true, false},
		{Command{Op: OpDumpMemory, Length: 0x10000, Memory: MemoryAcquisition}, "LAMEMDMP start_address=0x0 length=65536 memory_type=acquisition", "66190005 00000000 00010000 55000000", false, false},
	}
	n := 0
	for op := range Opcodes {
		tt := tests[n]
		n++
		b, err := testkit.Append(t, tt.c.AppendBinary)
		if want := testkit.Hex(t, tt.hex); err != nil || len(b) != tt.c.Len() || !bytes.Equal(b[:len(b)-4], want) {
			t.Errorf("%s: % x, %v", tt.text, b, err)
		}
		var got Command
		if err := got.UnmarshalBinary(b); err != nil || got != tt.c || got.String() != tt.text || got.Check() != nil {
			t.Errorf("%s: read back as %v, %v, check %v", tt.text, got, err, got.Check())
		}
		found, _ := LookupOpcode(strings.ToLower(op.String()))
		conf, crit := tt.c.Confirmation()
		if op != tt.c.Op || found != op || op.Summary() == "" || crit != tt.crit || crit && conf != (Command{Op: OpConfirm, Confirms: op}) {
			t.Errorf("%s: op %v, found %v, confirmation %v %v", tt.text, op, found, conf, crit)
		}
		if op.AllowedIn(Safe) != tt.safe || op.AllowedIn(AcquirePixel) != tt.safe || !op.AllowedIn(Checkout) || !op.AllowedIn(5) || op.AllowedIn(Off) {
			t.Errorf("%s: wrong states", tt.text)
		}
	}
	if n != 25 {
		t.Errorf("%d op-codes", n)
	}
}

func TestLookupOpcode(t *testing.T) {
	for name, want := range map[string]Opcode{"laparamld": OpLoadParams, "LASELFTEST": OpSelfTest, "": 0, "LANOP": 0} {
		if op, ok := LookupOpcode(name); op != want || ok != (want != 0) {
			t.Errorf("%q: %v, %v", name, op, ok)
		}
	}
}

var badCommands = []struct {
	c     Command
	class error
}{
	{Command{}, tmtc.ErrUnknown},
	{Command{Op: 0x661a}, tmtc.ErrUnknown},
	{Command{Op: OpHVOn, Value: 175}, tmtc.ErrValue},
	{Command{Op: OpDumpMemory, Data: [128]byte{1}}, tmtc.ErrValue},
	{Command{Op: OpStartProgram, Address: 0x10000}, tmtc.ErrValue},
	{Command{Op: OpCheckMemory, Length: 0x10000}, tmtc.ErrValue},
}

func TestEncodeErrors(t *testing.T) {
	for _, tt := range badCommands {
		if _, err := testkit.Append(t, tt.c.AppendFrame); !errors.Is(err, tt.class) {
			t.Errorf("%v: %v, want %v", tt.c, err, tt.class)
		}
	}
}

var badMessages = []struct {
	hex   string
	class error
	code  ErrorCode
	want  Command
}{
	{"", tmtc.ErrShort, 0x22, Command{}},
	{"6601", tmtc.ErrShort, 0x22, Command{Op: OpNoOp}},
	{"66010002 660100", tmtc.ErrShort, 0x22, Command{Op: OpNoOp}},
	{"66010002 66010002 00", tmtc.ErrLength, 0x22, Command{Op: OpNoOp}},
	{"66010001", tmtc.ErrLength, 0x20, Command{Op: OpNoOp}},
	{"66010003 00000000 66010003", tmtc.ErrLength, 0x20, Command{Op: OpNoOp}},
	{"66100002 66100002", tmtc.ErrLength, 0x20, Command{Op: OpHVOn}},
	{"66200002 66200002", tmtc.ErrUnknown, 0x21, Command{Op: 0x6620}},
	{"66180005 00000000 00055000 01020304 00000000", tmtc.ErrLength, 0x20, Command{Op: OpLoadMemory}},
	{"66180025" + strings.Repeat("00", 144), tmtc.ErrLength, 0x20, Command{Op: OpLoadMemory}},
	{"66100003 af000000 00000000", tmtc.ErrChecksum, 0, Command{Op: OpHVOn, Level: 175}},
	{"66018002 66018002", nil, 0, Command{Op: OpNoOp}}, // the macro bit
	{"66180005 00000000 00815000 01020304 679b5301", nil, 0, Command{Op: OpLoadMemory, Length: 129, Memory: MemoryData, Data: [128]byte{1, 2, 3, 4}}},
}

func TestDecodeErrors(t *testing.T) {
	for _, tt := range badMessages {
		c := Command{Level: 9}
		err := c.UnmarshalBinary(testkit.Hex(t, tt.hex))
		if code, _ := CodeOf(err); !errors.Is(err, tt.class) || code != tt.code || c != tt.want {
			t.Errorf("%s: %v, %v", tt.hex, c, err)
		}
	}
}

func TestArgs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		for op := range Opcodes {
			c := Command{Op: op}
			for a := range op.Args {
				v := rng.Uint32() & a.Max()
				if err := a.Set(&c, v); err != nil || a.Get(&c) != v {
					t.Fatalf("%v %s=%d: %v", op, a.Name(), v, err)
				}
				if a.Max() < 1<<32-1 && !errors.Is(a.Set(&c, a.Max()+1), tmtc.ErrValue) {
					t.Fatalf("%v %s takes too much", op, a.Name())
				}
			}
			var got Command
			b, _ := c.AppendBinary(nil)
			if err := got.UnmarshalBinary(b); err != nil || got != c {
				t.Fatalf("%v: read back as %v, %v", c, got, err)
			}
		}
	}
	var zero Arg
	var c Command
	for range OpDumpMemory.Args {
		break
	}
	if zero.Set(&c, 0) != nil || zero.Get(&c) != 0 || c != (Command{}) {
		t.Error("the zero Arg does something")
	}
}

func TestNoAlloc(t *testing.T) {
	var msgs [][]byte
	for _, tt := range badMessages {
		msgs = append(msgs, testkit.Hex(t, tt.hex))
	}
	buf, cmds := make([]byte, 0, 256), make([]Command, 0, 2*ParamsLen)
	a, b := DefaultParams(), HardcodedParams()
	testkit.NoAlloc(t, func() {
		for _, m := range msgs {
			var c Command
			CodeOf(c.UnmarshalBinary(m))
			c.AppendFrame(buf)
			CodeOf(c.Check())
		}
		for _, tt := range badCommands {
			tt.c.AppendFrame(buf)
		}
		p := a
		p.Vote(&a, &b, &a)
		p.Set(ParamBoard, 16)
		p.UnmarshalBinary(nil)
		AppendParamChanges(cmds, &a, &b)
	})
}

func BenchmarkAppendFrame(b *testing.B) {
	c, buf := Command{Op: OpDumpMemory, Length: 512, Memory: MemoryCode}, make([]byte, 0, 256)
	for b.Loop() {
		buf, _ = c.AppendFrame(buf[:0])
	}
}

func BenchmarkUnmarshalBinary(b *testing.B) {
	c := Command{Op: OpDumpMemory, Length: 512, Memory: MemoryCode}
	msg, _ := c.AppendBinary(nil)
	for b.Loop() {
		c.UnmarshalBinary(msg)
	}
}
