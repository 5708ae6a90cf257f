package lampplan

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/lamp/internal/hardware"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

func defaultBinding() *binding { return new(bench).binding(lamp.Config{}, new(hardware.Recorder)) }

func run(t *testing.T, text string) (w world, effects, problems string) {
	b := defaultBinding()
	inner := b.Step
	b.Step = func(from world, ev lamp.Event, dst []lamp.Effect) (world, []lamp.Effect, fsm.Outcome) {
		to, dst, out := inner(from, ev, dst)
		w = to
		return to, dst, out
	}
	_, err := b.Run(strings.NewReader(text), plan.Options{
		Row:     func(r plan.Row) error { effects += " " + strings.Join(r.Effects, " "); return nil },
		Problem: func(p plan.Problem) { problems += p.Text + "\n" },
	})
	if err != nil {
		t.Fatal(err)
	}
	return w, effects, problems
}

func TestTimeline(t *testing.T) {
	for name, want := range map[string][]string{
		"acquisition": {"frame(histogram 2 last)", "frame(pixel-list 3)", "error:ecACQUISITION_TIMEOUT_OCCURRED", "door:closing"},
		"memory":      {"write(data 0x9000+3)", "dump(eeprom-1 0x0100+1)", "restart"},
		"self-test":   {"call(code 0x40dc)", "executed:LASELFTST"},
		"link":        {"error:ecTIME_MESSAGE_TOO_SHORT"},
		"mechanisms":  {"error:ecSTIM_NOT_DEACTIVATED"},
		"terminator":  {"door:opening"},
	} {
		text, err := os.ReadFile(filepath.Join(testkit.Path(t, "testdata/plans/lamp"), name+".txt"))
		_, effects, problems := run(t, string(bytes.TrimSpace(text)))
		if err != nil || problems != "" || slices.ContainsFunc(want, func(s string) bool { return !strings.Contains(effects, s) }) {
			t.Errorf("%s: %v %s%s", name, err, problems, effects)
		}
	}
}

func TestBadLines(t *testing.T) {
	for line, want := range map[string]string{
		"LAHVPSACT hv_level=256":             "hv_level",
		"LANOOP channel=third":               "primary",
		"sense lts_a=16384":                  "lts_a",
		"sense door=ajar":                    "between",
		"corrupt memory=prom address=0x8000": "outside",
		"pulse side=none":                    "both",
	} {
		if _, _, problems := run(t, line); !strings.Contains(problems, want) {
			t.Errorf("%s: %q", line, problems)
		}
	}
}

func TestSenseLine(t *testing.T) {
	h, first := hardware.Start(lamp.Config{}, nil)
	ev := lamp.Event{Kind: imposed, Sensors: h.Sensors()}
	ev.Sensors.Supplies[1].Anode, ev.Sensors.ApertureDoor, ev.Sensors.StimStuck = 9, lamptm.ApertureError, true
	want, _, _ := step(worldOf(first), ev, nil)
	line := defaultBinding().Line(ev)
	if got, _, problems := run(t, "sense count_rate=5\n"+line+"\ntime dump=held"); problems != "" ||
		got.hk.Supplies != want.hk.Supplies || line != "sense healthy=true anode2=9 door=error stim_stuck=true" {
		t.Errorf("%s: %s", line, problems)
	}
}

func TestVerify(t *testing.T) {
	b := defaultBinding()
	if testing.Short() {
		b.Models = b.Models[3:]
	}
	verdicts, err := b.Verify(nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range verdicts {
		if !v.OK() || v.States < 100 {
			t.Errorf("%s: %+v", v.Name, v.Report)
		}
	}
}

// Each rule must notice a machine that breaks it.
func TestRulesCanFail(t *testing.T) {
	is := func(ev lamp.Event, op lampcmd.Opcode) bool { return ev.Command.Op == op }
	for _, tt := range []struct {
		rule  string
		fault func(from world, ev lamp.Event, to *world, effects *[]lamp.Effect)
	}{
		{"a critical command begins only", func(_ world, ev lamp.Event, _ *world, effects *[]lamp.Effect) {
			if is(ev, lampcmd.OpHVOn) {
				*effects = append(*effects, lamp.Effect{Kind: lamp.BeginCommand, Op: lampcmd.OpHVOn})
			}
		}},
		{"each change of the set point", func(_ world, _ lamp.Event, _ *world, effects *[]lamp.Effect) {
			*effects = append(*effects, lamp.Effect{Kind: lamp.SetHV, Outputs: lamp.Outputs{HV: lamp.HV{SetPoint: 185}}})
		}},
		{"a wait of a second", func(_ world, _ lamp.Event, to *world, _ *[]lamp.Effect) { to.hk.CountRate = 15001 }},
		{"with door control, a change to light", func(_ world, _ lamp.Event, to *world, _ *[]lamp.Effect) { to.hk.Dark = inSafe(*to) }},
		{"with door control, a change to dark", func(_ world, _ lamp.Event, to *world, _ *[]lamp.Effect) { to.hk.Dark = !inSafe(*to) }},
		{"LASAFEMODE leads", func(from world, ev lamp.Event, to *world, _ *[]lamp.Effect) {
			if is(ev, lampcmd.OpEnterSafe) {
				*to = from
			}
		}},
	} {
		b := defaultBinding()
		m := b.Models[0]
		report, _ := fsm.Model[world, lamp.Event, lamp.Effect]{
			Start: b.Start(), Events: m.Events, Reduce: m.Reduce, Properties: append(m.Properties, lightCloses, darkOpens), MaxStates: 100,
			Step: func(from world, ev lamp.Event, dst []lamp.Effect) (world, []lamp.Effect, fsm.Outcome) {
				to, dst, out := step(from, ev, dst)
				tt.fault(from, ev, &to, &dst)
				return to, dst, out
			},
		}.Explore()
		if !slices.ContainsFunc(report.Findings, func(f fsm.Finding[lamp.Event]) bool { return f.Broken && strings.HasPrefix(f.Name, tt.rule) }) {
			t.Errorf("%q does not notice its fault", tt.rule)
		}
	}
}

func TestDiagram(t *testing.T) {
	d, err := defaultBinding().Draw()
	if err != nil || len(d.Nodes) != 5 || len(d.Edges) != 15 {
		t.Errorf("%v, %v", d, err)
	}
}
