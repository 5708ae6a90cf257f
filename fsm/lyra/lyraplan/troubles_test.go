package lyraplan

import (
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/fsm/lyra"
)

// Each of these fails as it stands and after an expect that misses the point, and
// passes after one that shows that it was meant.
func TestTroubles(t *testing.T) {
	const (
		nominal = "acquire submode=nominal / wait 5m / "
		night   = "night / wait 1m / "
	)
	for _, tt := range []struct{ lines, says, result, key string }{
		{"fail command=cover-move count=2 / acquire submode=nominal / wait 10m", "failed twice", "warned", "cover1=unknown"},
		{"fail command=cover-power count=2 / acquire submode=nominal / wait 10m", "failed twice", "warned", "failed=true"},
		{"fail command=switch count=2 / set-line line=uv on=true / wait 1m", "uv line failed", "warned", "uv_power=false"},
		{nominal + "fail command=select-input count=2 / wait 1h", "failed twice", "warned", "count_send_failed=1"},
		{"hk channel=temp-foot value=55", "beyond a limit", "warned", "mode=survival"},
		{nominal + strings.Repeat("poll data=false / ", 10) + "poll data=false", "latched up", "warned", "count_latch_up=1"},
		{"status bits=0xaa80", "changed by itself", "warned", "head1=unknown"},
		{"line line=main on=false", "changed by itself", "warned", "power=false"},
		{nominal + "set-line line=main on=false in=1s / wait 1m", "not closed", "warned", "count_caution=1"},
		{"store free=0 contact=1h / check-store", "store will fill", "warned", "result!=accepted"},
		{night + "acquire submode=nominal in=10s / wait 1m", "cannot be entered", "rejected", "count_invalid=1"},
		{night + "warning name=X3", "cannot be entered", "rejected", "mode=night"},
		{"stand-by in=1h / survival / wait 2h", "only a direct command", "rejected", "count_invalid=1"},
		{"fail command=heater-power silent=true / bake-out units=1 heater=cd duration=1m", "is lost", "warned", "result!=accepted"},
		{"bake-out units=1 heater=cd duration=9h / night in=1m / wait 1h", "overdue", "accepted mode=bake-out", "scheduled=1"},
		{"hardware answers=false / head-power unit=2 on=true", "unconfirmed", "accepted activity=commanding", "head2=unknown"},
	} {
		for end, passes := range map[string]bool{"": false, "expect version=0": false, "expect result=" + tt.result: true, "expect " + tt.key: true} {
			_, problems := run(t, commissionedBinding(), standBy+strings.ReplaceAll(tt.lines, " / ", "\n")+"\n"+end, 0)
			if passes != (problems == nil) || !passes && !strings.Contains(problems[0], tt.says) {
				t.Errorf("%s / %s: %q", tt.lines, end, problems)
			}
		}
	}
}

func TestTimelineHasEveryCommand(t *testing.T) {
	b, sent := commissionedBinding(), 0
	observe := b.Observe
	b.Observe = func(r *rig, f lyra.Effect) error {
		if f.Kind == lyra.Send {
			sent++
		}
		return observe(r, f)
	}
	effects, _ := run(t, b, standBy+"warning name=X3\nwait 6m\nwarning name=Y2\nwait 10m", 0)
	if shown := strings.Count(strings.Join(effects, " "), "send("); shown != sent || sent < 50 {
		t.Errorf("%d of %d commands are shown", shown, sent)
	}
	// The cycles of a long wait are folded, but crowd out nothing else.
	effects, _ = run(t, b, standBy+"acquire submode=nominal\nnight in=5h\nwait 6h", 0)
	if !slices.Contains(effects, "send(cover-move unit=1 open=false)") {
		t.Error("the entry into night is not shown")
	}
}
