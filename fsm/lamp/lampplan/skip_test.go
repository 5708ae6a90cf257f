package lampplan

import (
	"bytes"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/lamp/internal/hardware"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/lampcmd"
)

// A history is all that a run shows.
type history struct {
	Last     world
	Rows     []plan.Row
	Problems []plan.Problem
	Science  bytes.Buffer
}

// planText returns lines that are parted by "; " as a plan. A line that ends in "!" is confirmed.
func planText(text string) (lines string) {
	for line := range strings.SplitSeq(text, "; ") {
		line, critical := strings.CutSuffix(line, "!")
		if lines += line + "\n"; critical {
			lines += "LACRITCONF opcode=" + strings.Fields(line)[0] + "\n"
		}
	}
	return lines
}

// record runs a [planText], which need not expect what goes wrong in it.
func record(t *testing.T, c lamp.Config, text string, skip bool, maxSteps int) (h history, skipped time.Duration) {
	t.Helper()
	b := new(bench).binding(c, &hardware.Recorder{Science: &h.Science})
	inner := b.Skip
	b.Skip = func(w world, limit time.Duration) (world, time.Duration) {
		if !skip {
			return w, 0
		}
		w, used := inner(w, limit)
		skipped += used
		return w, used
	}
	b.Commands = append(b.Commands, command{Name: "look", Action: func(*args.Args) func(*rig) {
		return func(r *rig) { h.Last = r.State() }
	}})
	_, err := b.Run(strings.NewReader(planText(text+"; look")), plan.Options{
		Unfold: true, MaxSteps: maxSteps,
		Row: func(r plan.Row) error { h.Rows = append(h.Rows, r); return nil },
		Problem: func(p plan.Problem) {
			if h.Problems = append(h.Problems, p); p.Invalid {
				t.Errorf("%s: line %d: %s", text, p.Line, p.Text)
			}
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	return h, skipped
}

var settling = []string{
	"wait 1ms",
	"wait 37ms; pulse; wait 1s; pulse; time seconds=4294967200 fraction=7",
	"LACHKOUTMODE; LAHVPSACT hv_level=170!; LAAPDOROPN!; LAHTRCTRL heater=1 setpoint=200; LAHTRCTRL heater=2 setpoint=100",
	"LACHKOUTMODE; LAWPASMAACT actuator=12!; LASELFTST test_mask=0x21; LAAPDOROPN",
	"LACHKOUTMODE; time dump=held; LAMEMDMP start_address=0 length=512 memory_type=data",
	"LACHKOUTMODE; LAMEMDMP start_address=0 length=4096 memory_type=data",
	"LAPARAMSET parameter_index=8 parameter_value=200!; wait 30s; LAPARAMSET parameter_index=8 parameter_value=7!",
	"LAPARAMSET parameter_index=8 parameter_value=0!; sense count_rate=4000000001 lts_a=16000",
	"LAPARAMSET parameter_index=64 parameter_value=1!; sense detector_temp=255; wait 2s; sense healthy=true",
	"LAPARAMSET parameter_index=64 parameter_value=255!; sense detector_temp=255; wait 2s; sense healthy=true",
	"LAPARAMSET parameter_index=20 parameter_value=0!; LASTARTPIXELLST apdoor_position=0 mode_select=0!",
	"LACHKOUTMODE; LAAPDOROPN!; hardware answers=false; wait 8s; hardware answers=true",
	"hang",
}

func TestSkipEqualsStepping(t *testing.T) {
	for i, text := range settling {
		c := lamp.Config{HeaterSeconds: [...]uint8{0, 10, 1}[i%3]}
		text += "; wait 6m40.123s"
		want, _ := record(t, c, text, false, 0)
		got, skipped := record(t, c, text, true, 0)
		if !reflect.DeepEqual(got, want) || skipped < time.Minute {
			t.Errorf("%s: with %v skipped\n%+v\nand stepped\n%+v", text, skipped, got.Last, want.Last)
		}
	}
}

// The packet count, the event count and the hack counter all wrap in this time.
func TestSkipWraps(t *testing.T) {
	if testing.Short() {
		t.Skip("steps through five hours")
	}
	const text = "sense count_rate=14000; wait 4h40m"
	want, _ := record(t, lamp.Config{}, text, false, 0)
	if got, _ := record(t, lamp.Config{}, text, true, 0); got.Last != want.Last {
		t.Errorf("skipped %+v\nstepped %+v", got.Last, want.Last)
	}
}

func TestYearTakesFewSteps(t *testing.T) {
	const year = 8760 * time.Hour
	for _, text := range settling {
		if h, _ := record(t, lamp.Config{}, text+"; wait 8760h", true, 5000); h.Last.Uptime() < year {
			t.Errorf("%s: up for %v", text, h.Last.Uptime())
		}
	}
	if h, _ := record(t, lamp.Config{}, "power-off; wait 8760h", true, 10); h.Last.Mode() != lampcmd.Off {
		t.Errorf("with the power off: %v", h.Last.Mode())
	}
}

func TestTelemetryIsNotSkipped(t *testing.T) {
	var tm bytes.Buffer
	_, err := new(bench).binding(lamp.Config{}, &hardware.Recorder{Telemetry: &tm}).Run(strings.NewReader("wait 100s"), plan.Options{})
	if err != nil || tm.Len() != 100*132 {
		t.Errorf("%d bytes, %v", tm.Len(), err)
	}
}
