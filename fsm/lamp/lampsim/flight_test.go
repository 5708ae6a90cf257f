package lampsim

import (
	"fmt"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/archive"
)

// The first packets after each power-on in flight, in the fields that depend on
// neither the spacecraft nor the analog readings.
func TestStartUpFollowsFlight(t *testing.T) {
	s := archive.NewPacketScanner(nil)
	s.ResetBytes(testkit.Shared(t, "recordings/LAMP_ENG_0268577238_02.fit"))
	r := newRig(t, map[lampcmd.Param]uint16{lampcmd.ParamDiscriminator: 90}) // as it was stored in flight
	r.Send(lamp.Event{Kind: lamp.PowerOff})
	r.Send(lamp.Event{Kind: lamp.PowerOn})
	simulated := r.listen(25 * time.Second)
	pick := func(h lamptm.Housekeeping) string {
		return fmt.Sprint(h.Count, h.State, h.LastSafety, h.Unsafe, h.SafetyMask, h.Spare, h.LastFrame, h.LastFrameTime, h.Side,
			h.PixelListPointer, h.DetectorDoor, h.ApertureDoor, h.Dark, h.Stim, h.HackRate, h.HVSet, h.Code, h.Board, h.Software,
			h.MemoryChecksum, h.TestStatus, h.FirstDeleted, h.SlowTask, h.WatchdogCount, h.ParameterIndex, h.ParameterValue)
	}
	compared := 0
	for p := range s.All {
		var h lamptm.Housekeeping
		if err := h.UnmarshalBinary(p.Bytes()); err != nil {
			t.Fatal(err)
		}
		if got, want := pick(simulated[h.Count].Housekeeping), pick(h); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
		compared++
	}
	if compared != 57 {
		t.Errorf("%d packets compared", compared)
	}
}

func TestCountersInHousekeeping(t *testing.T) {
	r := newRig(t, map[lampcmd.Param]uint16{lampcmd.ParamDebug: 1})
	r.run(cmd{Op: lampcmd.OpEnterCheckout}, cmd{Op: lampcmd.OpCheckMemory, Memory: lampcmd.MemoryData, Length: 1})
	all := r.listen(263 * time.Second)
	counters, _ := all[199].Housekeeping.TaskCounters()
	if want := (lamptm.TaskCounters{Clock: 50000, Safety: 2000, Pulses: 200, Heater: 200, Slow: 1}); counters != want {
		t.Errorf("after 200 s the task counters are %+v", counters)
	}
	if a, b := all[261].Housekeeping.HackCounter, all[262].Housekeeping.HackCounter; a != 65500 || b != 214 {
		t.Errorf("the hack counter goes from %d to %d", a, b)
	}
}
