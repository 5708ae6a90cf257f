package lyra

import (
	"math"
	"testing"
	"time"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lyrawire"
)

func TestSkip(t *testing.T) {
	odd := Params{Units: Unit1 | Unit3, VFCs: Unit1 | Unit2, Integration: lyrawire.Every2s, Calibration: 7001 * time.Millisecond, Duration: 5 * time.Hour}
	for name, r := range map[string]*rig{
		"night":     ready(t, Night),
		"nominal":   ready(t, Nominal).do(Event{Kind: ScheduleAdd, Task: CheckStore, Slot: Slot{At: 100 * time.Hour}}),
		"timed":     ready(t).do(Event{Kind: Enter, Mode: Backup, Params: odd}).finish(),
		"bake-out":  ready(t).do(Event{Kind: Enter, Mode: BakeOut, Params: Params{Units: Unit1, Duration: 5 * time.Hour}}).finish().do(warn(Y2)),
		"sunset":    ready(t, Calibration).do(Event{Kind: Sunset, Duration: 5 * time.Hour}),
		"last hour": ready(t, Backup).do(Event{Kind: SetClock, Duration: math.MaxInt64 - time.Hour}),
	} {
		var got State
		var used time.Duration
		var sent int64
		testkit.NoAlloc(t, func() { got, used, sent = r.Skip(6 * time.Hour) })
		want, effects, _ := Step(r.State, Event{Duration: used}, nil)
		if got != want || sent != int64(len(effects)) || used < 5*time.Hour-5*time.Minute || used > 6*time.Hour {
			t.Errorf("%s: %v with %d commands for %d; the same state: %v", name, used, sent, len(effects), got == want)
		}
	}
	if _, used, _ := ready(t, Nominal).Skip(math.MaxInt64); used < math.MaxInt64-time.Minute {
		t.Errorf("the longest skip is %v", used)
	}
	for _, r := range []*rig{ready(t).do(enter(Nominal)), ready(t, Survival)} {
		if got, used, _ := r.Skip(time.Hour); got != r.State || used != 0 {
			t.Errorf("%v skips %v", r.Mode(), used)
		}
	}
	if _, used, _ := ready(t).Skip(math.MinInt64); used != 0 {
		t.Errorf("a negative limit gives %v", used)
	}
}
