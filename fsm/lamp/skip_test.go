package lamp_test

import (
	"testing"
	"time"

	. "github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/lampcmd"
)

func TestSkip(t *testing.T) {
	b := inCheckout(Config{})
	if s, used := b.Skip(time.Hour); used != 0 || s != b.State {
		t.Errorf("%v skipped while the channel is still selected", used)
	}
	b.wait(8 * time.Second)
	if s, used := b.Skip(100 * time.Second); used != 96*time.Second || s != b.wait(used).State {
		t.Errorf("a skip of %v differs from stepping", used)
	}
	for _, s := range []State{{}, b.State} {
		if _, used := s.Skip(-time.Hour); used != 0 {
			t.Errorf("%v skipped backwards", used)
		}
	}
}

func TestBusy(t *testing.T) {
	for _, tt := range []struct {
		c       cmd
		seconds int
	}{
		{cmd{Op: lampcmd.OpNoOp}, 0},
		{cmd{Op: lampcmd.OpCloseDoor}, 2},
		{cmd{Op: lampcmd.OpHVOn, Level: 3}, 12},
		{cmd{Op: lampcmd.OpActuate, Actuator: lampcmd.ActuatorDetectorBoth}, 200},
		{cmd{Op: lampcmd.OpStartProgram, Memory: lampcmd.MemoryCode, Address: DuplicatePROMAddress}, 250},
		{cmd{Op: lampcmd.OpDumpMemory, Memory: lampcmd.MemoryData, Length: 1}, 0}, // held
	} {
		b, seconds := inCheckout(Config{}).run(tt.c), 0
		for ; b.Busy() && seconds < 1000; seconds++ {
			b.wait(time.Second)
		}
		if seconds != tt.seconds {
			t.Errorf("%v keeps it busy for %d s", tt.c, seconds)
		}
	}
}
