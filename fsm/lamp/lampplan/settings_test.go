package lampplan

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/lamptm/science"
)

// Each plan passes under its setting, and fails without it.
func TestSettings(t *testing.T) {
	type hw = lamp.HardwareConfig
	for text, c := range map[string]lamp.Config{
		"params from=default DoorAuto=1; wait 10s; expect state=safe door=open":                             {DarkOpensDoorInSafe: true},
		checkout + "sense hv_plug=both; LAHVPSACT hv_level=175!; wait 2m; expect hv=175":                    {Hardware: hw{PlugDivisor: 1}},
		checkout + "sense power=redundant; LAWPASMAACT actuator=vent-open!; wait 1s":                        {Hardware: hw{SwapVentBuses: true}},
		"params from=default HvpsAuto=0; " + acquiring + "sense lts_a=16000; wait 2s; expect safety=bright": {Hardware: hw{DaylightRate: 20000}},
	} {
		for c, passes := range map[lamp.Config]bool{c: true, {}: false} {
			got, err := plan.Check(New(c, Output{}), strings.NewReader(planText(text)))
			if err != nil || got.Invalid > 0 || got.Passed() != passes {
				t.Errorf("%s: should pass: %v; %v, %v", text, passes, got.Problems, err)
			}
		}
	}
}

func TestStimPixelsAndDebugTick(t *testing.T) {
	var file bytes.Buffer
	m := New(lamp.Config{
		DebugTick: time.Millisecond,
		Hardware:  lamp.HardwareConfig{StimPixels: [2]lamp.Pixel{{Row: 0, Column: 70}, {Row: 31, Column: 1023}}},
	}, Output{Science: &file})
	const text = "params from=default HvLevel=0 DebugTest=1 HistoExpDuration=10; LASTARTHISTGRM apdoor_position=0 mode_select=0!; wait 12s"
	if got, err := plan.Check(m, strings.NewReader(planText(text))); err != nil || !got.Passed() {
		t.Fatal(got.Problems, err)
	}
	hk := m.State().Housekeeping()
	if c, _ := hk.TaskCounters(); c.Clock != 12000 {
		t.Errorf("the clock reads %d after 12 s", c.Clock)
	}
	// 18 pulses a second for 10 s, shared between two pixels.
	frame := file.Bytes()[file.Len()-science.FrameLen:]
	if first, last := frame[2*70+1], frame[science.FrameLen-1]; first != 90 || last != 90 {
		t.Errorf("the pixels count %d and %d", first, last)
	}
}
