package lampplan

import (
	"strings"
	"testing"

	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/plan"
)

const (
	checkout  = "LACHKOUTMODE; "
	acquiring = "LASTARTPIXELLST apdoor_position=open mode_select=detector!; wait 2m; "
	dump      = "LAMEMDMP start_address=0 length=999 memory_type=data; "
)

// Each plan must fail as it stands, and with an expect that is beside the point,
// and pass once it expects what went wrong.
func TestTroubleFailsAPlan(t *testing.T) {
	const shortAcquisition = "LAHVPSDEACT; params from=default AcqTimeout=5; "
	for _, tt := range []struct{ plan, problem, meant string }{
		{checkout + "LAHVPSACT hv_level=175; wait 60s", "no confirmation came", "result=rejected"},
		{checkout + "LAHVPSACT hv_level=175; wait 60s", "LAHVPSACT is dropped", "pending=false"},
		{checkout + "LAHVPSACT hv_level=175", "waits for its confirmation", "pending=true"},
		{checkout + "LAAPDOROPN; LANOOP", "another command came", "fail_code=0x26"},
		{checkout + "LAAPDOROPN; LASAFEMODE", "another command came", "result=rejected"},
		{checkout + "LAAPDOROPN; reset", "software stopped", "pending=false"},
		{checkout + "LAAPDOROPN; power-off", "software stopped", "result=rejected"},
		{checkout + "LAAPDOROPN; hang; wait 5s", "software stopped", "pending=false watchdog=1"},
		{"bytes data=fefa30; wait 2s", "did not end in time", "fail_code=0x07"},
		{"bytes data=fefa30", "has not ended", "channel=primary"},

		{checkout + "sense count_rate=20000; wait 2s", "bright safety", "state=safe"},
		{"sense detector_temp=50C; wait 2s", "temperature safety", "safety=temperature"},
		{checkout + "sense anode1=700V; wait 1s", "anode safety", "result=warned"},
		{checkout + "sense strip1=12uA strip2=12µA; wait 1s", "strip safety", "safety_timeout>0"},
		{checkout + "LAHVPSACT hv_level=175!; sense mcp1=1kV mcp2=0; wait 10s", "hv safety", "hv=0"},
		{"params from=default SafetyMask=0x80; sense count_rate=20000; wait 2s; LAPARAMSET parameter_index=63 parameter_value=0!", "bright safety", "safety=bright"},

		{checkout + "LAHVPSACT hv_level=175!; LAHVPSDEACT", "ramp ended early", "hv=0"},
		{checkout + "sense door=closed; LAAPDOROPN!; wait 2s", "did not arrive", "door=closed"},
		{"sense actuator_power=none; LASTARTHISTGRM apdoor_position=open mode_select=0!; wait 2s", "does not report", "door=closed"},
		{checkout + "sense power=primary; LAWPASMAACT actuator=11!; wait 210s", "timed out", "detector_open=false"},
		{checkout + "sense power=redundant; LAWPASMAACT actuator=vent-open!; wait 1s", "bus is off", "result=warned"},
		{"sense stim_stuck=true; LAACTPIXSTIM", "did not turn on", "stim=false"},
		{shortAcquisition + "LASTARTHISTGRM apdoor_position=0 mode_select=0!; wait 10s", "its time-out", "state=checkout"},
		{checkout + "LAMEMDMP start_address=0 length=999 memory_type=data; LASAFEMODE", "dump ended early", "slow_task=idle"},
		{checkout + "corrupt memory=prom address=0; LASELFTST test_mask=0x10; wait 1m", "self-test failed", "test_status=0x10"},
		{"corrupt memory=eeprom-1 address=0x7f80; reset; wait 3s", "outvoted", "fail_code=LOAD_PARAM_TABLE_1_MISMATCH"},

		{acquiring + "sense count_rate=20000; wait 5s", "bright safety", "acquiring=false"},
		{acquiring + "sense count_rate=20000; wait 5s", "bright safety", "door=closed"},
		{"params from=default SafetyMask=0x80; " + acquiring + "sense count_rate=65000; wait 3s", "events are lost", "overflow=true"},
		{acquiring + "hang; wait 5s", "watchdog reset", "state=safe"},
		{strings.Repeat("hang; wait 4s; ", 7) + "hang; wait 4s", "fallback mode", "fallback=true"},
		{checkout + dump + "reset", "before LAMEMDMP had finished", "result=warned"},
		{checkout + "LAHVPSACT hv_level=175!; power-off", "before LAHVPSACT had finished", "state=off"},
		{checkout + "sense actuator_power=none; LAHTRCTRL heater=mirror setpoint=255; wait 8s", "bus off", "result=warned"},
	} {
		for closing, fails := range map[string]bool{"": true, "; expect hv_plug=none": true, "; expect " + tt.meant: false} {
			problems := ""
			sum, err := New(lamp.Config{}, Output{}).Run(strings.NewReader(planText(tt.plan+closing)), plan.Options{
				Problem: func(p plan.Problem) { problems += p.Text + "\n" },
			})
			if err != nil || sum.Invalid > 0 || (sum.Failed > 0) != fails || fails && !strings.Contains(problems, tt.problem) {
				t.Errorf("%s%s: %v\n%s", tt.plan, closing, err, problems)
			}
		}
	}
}

// Each plan has a failure that its first ending does not tell of, and its second does.
func TestHalfAnExcuse(t *testing.T) {
	const tripAndDrop = checkout + "LAAPDOROPN; sense count_rate=20000; "
	for _, tt := range []struct{ plan, short, whole string }{
		{checkout + "LAAPDOROPN; wait 1m; ", "expect result=accepted pending=false", "expect result=rejected pending=false"},
		{tripAndDrop + "wait 1m; ", "expect result=rejected", "expect result=rejected state=safe"},
		{tripAndDrop + "wait 2s; ", "wait 1m; expect result=rejected", "LACRITCONF opcode=LAAPDOROPN; expect result=rejected"},
		{tripAndDrop + "wait 2s; ", "LANOOP; expect result=rejected state=safe", "expect state=safe; LANOOP; expect result=rejected"},
		// The trip and the time-out fall in one step.
		{checkout + "LAAPDOROPN; wait 29.5s; sense count_rate=20000; wait 2s; ", "expect state=safe", "expect state=safe fail_code=0x28"},
		// The second code hides the first.
		{checkout + "sense door=closed; LAAPDOROPN!; LAAPDOROPN; wait 1m; ", "expect fail_code=0x28", "expect fail_code=0x28 door=closed"},
		{checkout + dump + "LAWPASMAACT actuator=10!; LASAFEMODE; ", "expect actuator=none", "expect actuator=none slow_task=idle"},
		// These acquisitions are stopped before they have any data.
		{"LASTARTPIXELLST apdoor_position=1 mode_select=0!; wait 30s; LACHKOUTMODE; ", "expect state=checkout", "expect fail_code=0xa5"},
		{"LAHVPSDEACT; LASTARTHISTGRM apdoor_position=0 mode_select=1!; wait 9s; LASAFEMODE; wait 2s; ", "expect state=safe", "expect fail_code=0xa4"},
	} {
		for ending, passes := range map[string]bool{tt.short: false, tt.whole: true} {
			got, err := plan.Check(New(lamp.Config{}, Output{}), strings.NewReader(planText(tt.plan+ending)))
			if err != nil || got.Invalid > 0 || got.Passed() != passes {
				t.Errorf("%s%s: %v, %v", tt.plan, ending, got.Problems, err)
			}
		}
	}
}

func TestUnfinishedFromTheStart(t *testing.T) {
	m := New(lamp.Config{}, Output{})
	plan.Check(m, strings.NewReader(planText(checkout+"LAAPDOROPN")))
	if err := m.StartFrom(m.State()); err != nil {
		t.Fatal(err)
	}
	for text, passes := range map[string]bool{"expect state=checkout": false, "expect pending=true": true} {
		if got, err := plan.Check(m, strings.NewReader(text)); err != nil || got.Passed() != passes {
			t.Errorf("%s: %v, %v", text, got.Problems, err)
		}
	}
}
