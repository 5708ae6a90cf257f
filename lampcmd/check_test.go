package lampcmd_test

import (
	"fmt"
	"testing"

	. "github.com/tmtc/tmtc/lampcmd"
)

func TestCheck(t *testing.T) {
	block := func(op Opcode, m MemoryType, address, length uint32) Command {
		return Command{Op: op, Memory: m, Address: address, Length: length}
	}
	for _, tt := range []struct {
		c    Command
		want ErrorCode
	}{
		{Command{}, 0x21},
		{Command{Op: OpConfirm, Confirms: OpNoOp}, 0x25},
		{Command{Op: OpStartHistogram, Mode: 6, Door: 1}, 0},
		{Command{Op: OpStartHistogram, Mode: 7}, 0x53},
		{Command{Op: OpStartPixelList, Door: 2}, 0x54},
		{Command{Op: OpSetParam, Index: 70}, 0},
		{Command{Op: OpSetParam, Index: 71}, 0xb0},
		{Command{Op: OpLoadParams, Source: 3}, 0},
		{Command{Op: OpLoadParams, Source: 4}, 0xb6},
		{Command{Op: OpHVOn, Level: 184}, 0},
		{Command{Op: OpHVOn, Level: 185}, 0x80},
		{Command{Op: OpControlHeater}, 0x90},
		{Command{Op: OpControlHeater, Heater: 3}, 0x90},
		{Command{Op: OpActuate}, 0},
		{Command{Op: OpActuate, Actuator: 6}, 0x40},
		{Command{Op: OpActuate, Actuator: 13}, 0x40},
		{Command{Op: OpStartProgram, Memory: 0x56}, 0},
		{Command{Op: OpStartProgram, Memory: 0x55}, 0x99},
		{Command{Op: OpRequestPowerOff, Request: 2}, 0x98},
		{block(OpDumpMemory, 0x50, 0x10000, 1), 0x60},
		{block(OpDumpMemory, 0x50, 1, 0xffffffff), 0x61},
		{block(OpDumpMemory, 0x50, 0xffff, 2), 0x62},
		{block(OpDumpMemory, 0x50, 0xffff, 1), 0},
		{block(OpDumpMemory, 0x55, 0xffffffff, 2), 0x63},
		{block(OpDumpMemory, 0x56, 0, 0x10001), 0x67},
		{block(OpCheckMemory, 0x51, 0x8000, 1), 0x69},
		{block(OpCheckMemory, 0x54, 1, 0x8000), 0x6b},
		{block(OpCheckMemory, 0x57, 0, 1), 0x6c},
		{block(OpCheckMemory, 0x50, 0, 0), 0x6d},
		{block(OpLoadMemory, 0x50, 0, 0), 0x6d},
		{block(OpLoadMemory, 0x50, 0, 129), 0x73},
		{block(OpLoadMemory, 0x56, 0, 1), 0x74},
		{block(OpLoadMemory, 0x51, 127, 2), 0x77},
		{block(OpLoadMemory, 0x50, 127, 2), 0},
		{block(OpLoadMemory, 0x51, 128, 128), 0},
	} {
		err := tt.c.Check()
		if code, _ := CodeOf(err); code != tt.want || (err == nil) != (tt.want == 0) {
			t.Errorf("%v: %v, want %v", tt.c, err, tt.want)
		}
	}
	p := DefaultParams()
	p[48] = 100
	if code, _ := CodeOf(Command{Op: OpHVOn, Level: 101}.CheckWith(&p)); code != 0x80 {
		t.Errorf("with a limit of 100: %v", code)
	}
}

func TestNames(t *testing.T) {
	got := fmt.Sprint(Safe, State(5), State(8), AcquireHistogram, DoorOpen, ModePixelList, SourceCopy2, TableSource(9), HeaterMirror,
		ActuatorVentClose, Actuator(6), TestMask(0), TestRAM|TestEEPROM24, RequestNone, MemoryCode, Redundant, Opcode(1), Param(200))
	const want = "safe checkout state(8) acquire-histogram open pixel-list copy-2 source(9) mirror " +
		"vent-close actuator(6) none ram,eeprom-2-4 none code redundant opcode(0x1) param(200)"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	for s, want := range []State{Off, Checkout, Safe, AcquirePixel, Off, Checkout, Safe, AcquireHistogram, Off, Off} {
		if s := State(s); s.Canonical() != want || s.Acquiring() != (s == 3 || s == 7) {
			t.Errorf("state %d means %v", s, s.Canonical())
		}
	}
	if Actuator(9).WaxPellet() || !Actuator(10).WaxPellet() || Actuator(13).WaxPellet() || MemoryType(0).Len() != 0 {
		t.Error("wrong kind of actuator or size of memory")
	}
}
