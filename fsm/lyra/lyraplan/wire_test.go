package lyraplan

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/lyrasim"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lyrawire"
)

func layoutFile(t *testing.T, name string) *lyrawire.Layout {
	text, _ := os.ReadFile(testkit.Path(t, "testdata/"+name))
	l, err := lyrawire.ReadLayout(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return &l
}

// fieldLayout makes up a layout with a field for each setting. With opCodes the
// fields of each kind of command have a word of their own, and otherwise all share one.
func fieldLayout(t *testing.T, opCodes bool) *lyrawire.Layout {
	var (
		patterns []lyrawire.Pattern
		next     int
		at       = map[lyrawire.Command]int{}
	)
	for c := range lyrawire.Commands {
		setting, width, v := lyrawire.Command{Op: c.Op, Unit: c.Unit, Heater: c.Heater}, 1, uint8(0)
		switch {
		case c.Op == lyrawire.OpSelectIntegration:
			width, v = 4, uint8(c.Integration)
		case c.Op == lyrawire.OpSelectInput:
			width, v = 3, [...]uint8{1: 1, 2, 3, 6: 4, 5, 6}[c.Input]
		case c.Op == lyrawire.OpSelectHK:
			setting, width, v = lyrawire.Command{Op: c.Op}, 5, (c.Unit-1)*8+c.Input
		case c.Op == lyrawire.OpLoopHK:
			setting, width = lyrawire.Command{Op: lyrawire.OpSelectHK}, 5
		case c.On:
			v = 1
		}
		if _, ok := at[setting]; !ok {
			at[setting], next = next, next+width
		}
		p := lyrawire.Pattern{Command: c, Mask: (1<<width - 1) << at[setting], Bits: lyrawire.Word(v) << at[setting]}
		if opCodes {
			p.Mask, p.Bits = p.Mask|15<<44, p.Bits|lyrawire.Word(setting.Op)<<44
		}
		patterns = append(patterns, p)
	}
	l, err := lyrawire.NewLayout(patterns)
	if err != nil {
		t.Fatal(err)
	}
	return &l
}

// randomPlan has modes, atomic commands, warnings and scheduled tasks. It leaves out
// what has no bytes and yet changes the box: cutting the power, and failures.
func randomPlan(rng *rand.Rand) string {
	commands := slices.Collect(lyrawire.Commands)
	pick := func(list ...string) string { return list[rng.IntN(len(list))] }
	lines := []string{"stand-by", "wait 2m"}
	for range 12 {
		line := commands[rng.IntN(len(commands))].String()
		switch rng.IntN(6) {
		case 0:
			line = pick("stand-by", "stand-by", "night", "survival", "switch-off", "bake-out units=1,3 heater=cd duration=3s", "reload-asic")
		case 1, 2:
			line = "acquire integration=" + pick("200ms", "1s", "10s") + " submode=" +
				pick("nominal units=2", "nominal", "backup units=1,3", "backup", "calibration uv_leds=1", "calibration units=3", "off-pointing duration=5s")
		case 3:
			line = pick("warning name=X1", "warning name=X2", "warning name=X3", "warning name=Y2", "night in=5s", "fifo percent=99", "reset-store")
		}
		lines = append(lines, line, "wait "+pick("5ms", "1s", "15s", "15s"))
	}
	return strings.Join(append(lines, "wait 1m"), "\n")
}

func TestCompiledPlansReachTheSameState(t *testing.T) {
	layouts := []*lyrawire.Layout{layoutFile(t, "lyra-made-up-layout.txt"), fieldLayout(t, true), fieldLayout(t, false)}
	plans, modes := 60, map[lyra.Mode]bool{}
	if testing.Short() {
		plans = 12
	}
	for seed := range plans {
		rng := rand.New(rand.NewPCG(17, uint64(seed)))
		c := lyra.Config{Commissioned: seed%2 == 0, CoverWait: time.Second, CheckWait: time.Second, FirstBakeOut: time.Second, HKPeriod: time.Second, HKCycle: 24 * time.Second}
		link := Link{Layout: layouts[seed%3], Checksum: lyrawire.Checksum(rng.IntN(3))}
		text := plantest.Excuse(t, New(c), randomPlan(rng))
		p := plantest.Compile(t, NewWithLink(c, link), text)

		var planned, simulated telemetry
		m := NewWithLink(c, Link{Checksum: link.Checksum, Housekeeping: &planned.sets, Science: &planned.blocks})
		if r, err := plan.Check(m, strings.NewReader(text)); err != nil || !r.Passed() {
			t.Fatalf("seed %d: %v, %+v", seed, err, r.Problems)
		}
		in := lyrasim.New(lyrasim.Config{
			Wire: link.wire(), Layout: *link.Layout, Commissioned: c.Commissioned, Period: c.HKPeriod,
			Housekeeping: &simulated.sets, Science: &simulated.blocks,
			Refused: func(why error) { t.Errorf("seed %d: %v", seed, why) },
		})
		plantest.Play(t, in, p)
		modes[m.State().Mode()] = true
		sameSwitches(t, fmt.Sprint("seed ", seed, ", simulated"), m.State(), in.Holds)
		if i := m.State().Integration(); m.State().Mode().Acquisition() && !in.Holds(lyrawire.Command{Op: lyrawire.OpSelectIntegration, Integration: i}) {
			t.Errorf("seed %d: the box does not integrate for %v", seed, i)
		}
		planned.read(t, link.wire())
		if statuses, _, _ := simulated.read(t, link.wire()); statuses != len(p.Commands) {
			t.Errorf("seed %d: %d words got %d answers", seed, len(p.Commands), statuses)
		}

		// Read back as a plan, the words do the same again.
		replayed := NewWithLink(c, link)
		again := plantest.Compile(t, replayed, Preamble+plantest.Transcribe(t, NewTranslator(link), p))
		sameSwitches(t, fmt.Sprint("seed ", seed, ", replayed"), replayed.State(), in.Holds)
		if link.Layout == layouts[0] && !strings.Contains(text, "survival") { // which cuts a wait short
			plantest.SameCommands(t, again, p)
		}
	}
	if len(modes) < 3 {
		t.Errorf("the plans end only in %v", modes)
	}
}

// sameSwitches fails unless holds agrees with all that the manager knows.
func sameSwitches(t *testing.T, name string, s lyra.State, holds func(lyrawire.Command) bool) {
	t.Helper()
	known := 0
	for c := range lyrawire.Commands {
		if s.Holds(c) {
			if known++; !holds(c) {
				t.Errorf("%s: the box is not as after %v", name, c)
			}
		}
	}
	if known < 10 {
		t.Errorf("%s: only %d switches are known", name, known)
	}
}

type telemetry struct{ sets, blocks bytes.Buffer }

// read decodes it all, with no fault.
func (tm *telemetry) read(t *testing.T, c lyrawire.Config) (statuses int, readings []lyrawire.Set, blocks []lyrawire.Sample) {
	t.Helper()
	c.ConfirmSets = true
	for s, err := range lyrawire.NewSetScanner(&tm.sets, c).All {
		switch {
		case err != nil:
			t.Fatal(err)
		case s.Housekeeping:
			readings = append(readings, s)
		default:
			statuses++
		}
	}
	for v, err := range lyrawire.NewScanner(&tm.blocks, c).All {
		if blocks = append(blocks, v); err != nil || v.Missing > 0 {
			t.Fatalf("%+v: %v", v, err)
		}
	}
	return statuses, readings, blocks
}

func TestTelemetryOfAPlan(t *testing.T) {
	var tm telemetry
	m := NewWithLink(lyra.Config{Commissioned: true, CoverWait: time.Second}, Link{Housekeeping: &tm.sets, Science: &tm.blocks})
	// The wait is long enough for the calibration cycles to be skipped, were they not watched.
	r, err := m.Run(strings.NewReader(standBy+"acquire submode=nominal integration=5s\nwait 20h\nhk channel=temp-foot value=45\nwarning name=X2\nwait 7s"), plan.Options{})
	if err != nil || !r.Passed() {
		t.Fatal(r, err)
	}
	_, readings, blocks := tm.read(t, lyrawire.Config{})
	voltages := 0
	for _, v := range blocks {
		if v.Mux1.Calibration() {
			voltages++
		}
	}
	if last := blocks[len(blocks)-1]; len(blocks) != 14401 || voltages < 7100 || voltages > 7200 || last.Counter > 1 {
		t.Errorf("%d blocks, %d on a voltage, and the last is %+v", len(blocks), voltages, last)
	}
	var converter lyrawire.Converter
	hot := 0
	for _, s := range readings {
		if v, _ := converter.Convert(lyrawire.Channel(s.Address), s.Value); v.Value > 44.9 && v.Value < 45.1 {
			hot++
		}
	}
	if len(readings) != 7206+1 || hot != 1 {
		t.Errorf("%d readings, of which %d are the plan's", len(readings), hot)
	}
}

func TestCompileNamesWhatIsMissing(t *testing.T) {
	partial, _ := lyrawire.ReadLayout(strings.NewReader(`lyra-layout 1
		head-power unit=1 on=true   47=1 0=1
		head-power unit=2 on=false  47=1 1=0
		head-power unit=2 on=true   47=1 1=1
		head-power unit=3 on=true   47=1 2=0`))
	for _, tt := range []struct {
		layout     *lyrawire.Layout
		text, want string
	}{
		{nil, "stand-by\nwait 9000h", "need a layout"},
		{&partial, "replay\nloop-hk", `no bits for "loop-hk"`},
		{&partial, "replay\nhead-power unit=1 on=true", `would also say "head-power unit=3 on=true"`},
	} {
		var problems []plan.Problem
		p, err := NewWithLink(lyra.Config{}, Link{Layout: tt.layout}).Compile(strings.NewReader(tt.text), plan.Options{Problem: func(p plan.Problem) { problems = append(problems, p) }})
		if err != nil || p.Commands != nil || len(problems) != 1 || !problems[0].Invalid || !strings.Contains(problems[0].Text, tt.want) {
			t.Errorf("%q: %v, %+v", tt.text, err, problems)
		}
	}
}

// In the example layout both heads share a word, so each command must repeat the other's state.
func TestWordsKeepOtherSwitches(t *testing.T) {
	link := Link{Layout: layoutFile(t, "lyra-example-layout.txt")}
	const text = "head-power unit=1 on=true\nselect-integration time=10s\nhead-power unit=2 on=true\nhead-power unit=1 on=false\n"
	var got []byte
	var back strings.Builder
	untimed := plan.NewTranscript(&back, NewTranslator(link))
	for _, c := range plantest.Compile(t, NewWithLink(lyra.Config{}, link), Preamble+text).Commands {
		got = append(got, c.Bytes...)
		untimed.Add(c.Bytes)
	}
	if want := testkit.Hex(t, "12000000000113 30000000000939 12000000000311 12000000000210"); !bytes.Equal(got, want) || back.String() != text {
		t.Errorf("got % x, which reads as\n%s", got, back.String())
	}
}

func TestTranslatorFaults(t *testing.T) {
	translate := NewTranslator(Link{Layout: layoutFile(t, "lyra-example-layout.txt")})
	for message, want := range map[string]string{
		"50000000000051": "", "500000": "", "77000000000077": "", "50000000010051": "loop-hk",
	} {
		if s, err := translate(testkit.Hex(t, message)); err == nil || s.Text != want {
			t.Errorf("%s: %+v, %v", message, s, err)
		}
	}
}

// A task may be scheduled before its mode is defined, and must then still open a cover.
func TestScheduledBeforeDefined(t *testing.T) {
	const text = standBy + "acquire submode=custom1 units=2 in=1m\nadd-mode submode=custom1\nwait 1h\nexpect mode=custom1 cover2=open"
	if _, problems := run(t, commissionedBinding(), text, 0); problems != nil {
		t.Error(problems)
	}
}
