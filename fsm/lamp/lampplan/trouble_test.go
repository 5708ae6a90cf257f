package lampplan

import (
	"strings"
	"testing"

	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/plan"
)

// Each plan must fail as it stands, and with an expect that is beside the point,
// and pass once it expects what went wrong.
func TestTroubleFailsAPlan(t *testing.T) {
	const checkout, shortAcquisition = "LACHKOUTMODE; ", "LAHVPSDEACT; params from=default AcqTimeout=5; "
	for _, tt := range []struct{ plan, problem, meant string }{
		{checkout + "LAHVPSACT hv_level=175; wait 60s", "no confirmation came", "result=rejected"},
		{checkout + "LAHVPSACT hv_level=175; wait 60s", "LAHVPSACT is dropped", "pending=false"},
		{checkout + "LAHVPSACT hv_level=175", "waits for its confirmation", "pending=true"},
		{checkout + "LAAPDOROPN; LANOOP", "another command came", "fail_code=0x26"},
		{checkout + "LAAPDOROPN; LASAFEMODE", "another command came", "result=rejected"},
		{checkout + "LAAPDOROPN; reset", "software stopped", "pending=false"},
		{checkout + "LAAPDOROPN; power-off", "software stopped", "result=rejected"},
		{checkout + "LAAPDOROPN; hang; wait 5s", "software stopped", "pending=false"},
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
	} {
		for closing, fails := range map[string]bool{"": true, "; expect fallback=false": true, "; expect " + tt.meant: false} {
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
