package lyraplan

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lyrawire"
)

const standBy = "stand-by\nwait 1m\n"

func commissionedBinding() *binding { return newBinding(lyra.Config{Commissioned: true}) }

// run returns the effects in a plan's timeline, and its problems.
func run(t *testing.T, b *binding, text string, maxSteps int) (effects, problems []string) {
	t.Helper()
	_, err := b.Run(strings.NewReader(text), plan.Options{
		MaxSteps: maxSteps,
		Row:      func(r plan.Row) error { effects = append(effects, r.Effects...); return nil },
		Problem:  func(p plan.Problem) { problems = append(problems, fmt.Sprint(p.Line, ": ", p.Text)) },
	})
	if err != nil {
		t.Fatal(err)
	}
	return effects, problems
}

func TestPlans(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testkit.Path(t, "testdata/plans/lyra"), "*.txt"))
	if len(paths) == 0 {
		t.Fatal("no plans")
	}
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		b := newBinding(lyra.Config{Commissioned: strings.Contains(string(text), "# flags: -commissioned")})
		if effects, problems := run(t, b, string(text), 0); problems != nil || effects == nil {
			t.Errorf("%s: %q", path, problems)
		}
	}
}

func TestTimeline(t *testing.T) {
	for text, want := range map[string]string{
		"fail command=head-power count=2\nhead-power unit=2 on=true\nwait 1s\nexpect head2=unknown failed=true": "send(head-power unit=2 on=true); " +
			"wrong-status(head2-on); send(head-power unit=2 on=true); wrong-status(head2-on); send-failed(head-power unit=2 on=true)",
		"fail command=switch silent=true\nset-line line=uv on=true\nwait 2s\nexpect uv_power=true":                   "switch(line=uv on=true); wrong-line(uv); switch(line=uv on=true)",
		"hardware answers=false\nloop-hk\nstatus bits=0xaac1\nwait 10ms\nline line=uv on=true\nexpect result=warned": "send(loop-hk); wrong-status(checksum-error); send(loop-hk); wrong-line(uv)",
		"hk channel=HK1 value=41\nfifo number=1 percent=0":                                                           "anomaly(temp-filter1 41 degC)",
		"manoeuvre-begin angle=2.5\nset-report-period subject=hk period=1m":                                          "manoeuvre-begun(2.5); report-every(pointing 1s); report-every(hk 1m)",
		"set-version version=7\nload-ldm\ndelete-mode submode=backup":                                                "ldm-changed(version 8); mode-changed(backup, version 9)",
		"reload-asic in=1s\nwait 1s\nexpect result=rejected":                                                         "invalid(reload-asic: the ASIC is reloaded in night mode only)",
	} {
		before, _ := run(t, commissionedBinding(), standBy, 0)
		effects, problems := run(t, commissionedBinding(), standBy+text, 0)
		if got := strings.Join(effects[len(before):], "; "); got != want || problems != nil {
			t.Errorf("%s\ngot  %s\nwant %s\n%q", text, got, want, problems)
		}
	}
}

// A number that fits its field is the machine's to reject. All else is a wrong line.
func TestWrongLines(t *testing.T) {
	for text, want := range map[string]string{
		"acquire submode=night":                          "submode",
		"acquire submode=nominal units=one":              "unit numbers",
		"acquire submode=nominal units=0":                "was rejected",
		"acquire submode=nominal integration=3s":         "was rejected",
		"head-power unit=4 on=true":                      "was rejected",
		"hk channel=25 value=0":                          "was rejected",
		"hk channel=temp-fot value=0":                    "temp-foot",
		"night id=1":                                     "needs in= or at=",
		"night in=1s at=1s":                              "cannot be given with",
		"head-power unit=two on=true":                    "whole number",
		"word value=1":                                   "without a layout",
		"set-clock time=2010-02-30":                      "neither a duration nor a date",
		"set-clock time=1969-12-31":                      "from 1970",
		"set-clock time=2300-01-01":                      "from 1970",
		"set-clock time=1h\nnight at=2010-01-06":         "clock was set to a duration",
		"set-clock time=2010-01-06\nnight at=1h":         "clock was set to a date",
		"set-clock time=2010-01-06\nset-clock time=1h":   "clock was set to a date",
		"set-clock time=2010-01-06\nnight at=2010-01-05": "has passed",
		"offset-warning name=X1 offset=-25h":             "was rejected",
	} {
		if _, problems := run(t, commissionedBinding(), standBy+text, 0); len(problems) != 1 || !strings.Contains(problems[0], want) {
			t.Errorf("%s: %q", text, problems)
		}
	}
}

func TestYearsAreCheap(t *testing.T) {
	for text, mode := range map[string]string{
		"switch-off": "off", "": "stand-by", "night": "night", "survival": "survival",
		"bake-out units=1 heater=cd duration=9000h":                     "bake-out",
		"acquire submode=nominal":                                       "nominal",
		"acquire submode=backup calibration=1s":                         "backup",
		"acquire submode=calibration integration=10s\nnight in=4000h":   "night",
		"acquire submode=off-pointing\nwait 5m\nhardware answers=false": "off-pointing",
	} {
		if testing.Short() && mode != "nominal" {
			continue
		}
		if _, problems := run(t, commissionedBinding(), standBy+text+"\nwait 8760h\nexpect mode="+mode, 100_000); problems != nil {
			t.Errorf("%s: %q", text, problems)
		}
	}
}

// No key may tell a wait that was skipped from one that was played out.
func TestSkipLeavesNoTrace(t *testing.T) {
	const fast = standBy + "acquire submode=backup calibration=1s\nwait 10m\n"
	for _, text := range []string{"wait 1h", "hardware answers=false\nwait 1h", "fail command=select-hk count=25\nwait 1h\nexpect failed=true", "night in=50m\nwait 1h"} {
		var ends [2]world
		var counts [2][effectKinds]int
		var expect string
		for i := range ends {
			b := commissionedBinding()
			observe := b.Observe
			b.Commands = append(b.Commands, probe(&ends[i]))
			if i == 0 {
				b.Skip = nil
			}
			b.Observe = func(r *rig, f lyra.Effect) error { counts[i][f.Kind]++; return observe(r, f) }
			if _, problems := run(t, b, fast+text+"\nprobe\n"+expect, 0); problems != nil {
				t.Errorf("%s: %q", text, problems)
			}
			expect = fmt.Sprintf("expect count_send=%d count_forward_status=%d count_wrong_status=%d",
				counts[0][lyra.Send], counts[0][lyra.ForwardStatus], counts[0][lyra.WrongStatus])
		}
		if skipped := counts[0] != counts[1]; ends[0] != ends[1] || skipped == strings.HasPrefix(text, "fail") {
			t.Errorf("%s: skipped: %v; the same state: %v", text, skipped, ends[0] == ends[1])
		}
		if testing.Short() {
			break
		}
	}
}

// probe is a plan line that copies out the state.
func probe(w *world) command {
	return command{Name: "probe", Action: func(*args.Args) func(*rig) { return func(r *rig) { *w = r.State() } }}
}

func TestDiagram(t *testing.T) {
	if testing.Short() {
		t.Skip("explores many states")
	}
	d, err := newBinding(lyra.Config{}).Draw()
	if err != nil || len(d.Nodes) != 6 {
		t.Fatal(d.Nodes, err)
	}
	for _, e := range d.Edges {
		if d.Nodes[e.From] == "survival" && !slices.Equal(e.Labels, []string{"command"}) || d.Nodes[e.From] == "night" && d.Nodes[e.To] == "acquisition" {
			t.Errorf("%s to %s: %q", d.Nodes[e.From], d.Nodes[e.To], e.Labels)
		}
	}
}

// The properties must be able to fail: each of these steps has one flaw.
func TestPropertiesBite(t *testing.T) {
	open := lyra.Effect{Kind: lyra.Send, Command: lyrawire.Command{Op: lyrawire.OpCoverMove, Unit: 1, On: true}}
	var off, night world
	for text, w := range map[string]*world{"": &off, standBy + "night\nwait 1m": &night} {
		b := commissionedBinding()
		b.Commands = append(b.Commands, probe(w))
		run(t, b, text+"\nprobe", 0)
	}
	survival, _, _ := manager(lyra.Step).step(off, enter(lyra.Survival), nil)
	for name, tr := range map[string]transition{
		"the command for survival": {From: off, To: off, Event: enter(lyra.Survival)},
		"no cover is moved":        {From: off, To: off, Effects: []lyra.Effect{open}},
		"nothing barred":           {From: night, To: night, Effects: []lyra.Effect{open}},
		"only a command":           {From: survival, To: night, Event: warn(lyra.Y2)},
		"a rejected":               {From: off, To: off, Outcome: fsm.Reject("unlogged")},
	} {
		i := slices.IndexFunc(rules(), func(p property) bool { return strings.HasPrefix(p.Name, name) })
		if p := rules()[i]; !p.When(&tr) || p.Step(&tr) {
			t.Errorf("%q holds", rules()[i].Name)
		}
	}
}

func newBinding(c lyra.Config) *binding { return new(hardware).binding(c, new(parser)) }
