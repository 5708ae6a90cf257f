package hifisim_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/hifiplan"
	"github.com/tmtc/tmtc/fsm/hifi/hifisim"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/hifitest"
)

// randomPlan returns lines, and the events of those that are the world's.
func randomPlan(random *rand.Rand) (lines []string, world map[string]hifi.Event) {
	world = map[string]hifi.Event{}
	ops := slices.DeleteFunc(slices.Collect(hifitc.Opcodes), func(op hifitc.Opcode) bool {
		return op == hifitc.OpNotifyPDUStatus || op == hifitc.OpCopyMemory || op == hifitc.OpCheckPMMemory || op == hifitc.OpLoadMemory
	})
	for i := range 40 {
		u, on, n := hifi.LCU+hifi.Unit(random.IntN(5)), random.IntN(3) > 0, random.IntN(2)
		wbs, hrs, bit := hifi.WBSV+hifi.Unit(n), hifi.HRSV+hifi.Unit(n), func() int { return random.IntN(2) }
		var line string
		switch k := random.IntN(20); {
		case i == 0 || k < 3:
			line = fmt.Sprint("route mode=", hifi.Mode(min(random.IntN(8), 5)))
		case k < 6:
			ev := []hifi.Event{
				{Kind: hifi.PowerOn, Unit: u}, {Kind: hifi.PowerOff, Unit: u}, {Kind: hifi.PowerOn, Unit: hifi.ICU},
				{Kind: hifi.LaserTemperature, Unit: wbs}, {Kind: hifi.OutOfLimit, Unit: u, On: on}, {Kind: hifi.SilentBoard},
			}[random.IntN(6)]
			if line = ev.Kind.String(); ev.Unit != 0 {
				line += fmt.Sprint(" unit=", ev.Unit)
			}
			if ev.Kind == hifi.OutOfLimit {
				line += fmt.Sprint(" on=", on)
			}
			world[line] = ev
		case k < 14:
			choices := []string{
				"wait 3s", "lo-on", "lo-off ack=none", "remove-bias", fmt.Sprint("notify unit=", u, " on=", on), fmt.Sprint("laser unit=", wbs, " on=", on),
				fmt.Sprint("hrs-fto unit=", hrs), fmt.Sprint("attenuators-max unit=", wbs+hifi.Unit(2*bit())), fmt.Sprint("wbs-zero unit=", wbs),
				fmt.Sprintf("configure-%v laser=%d zero=%d att=%d", wbs, bit(), bit(), 15*bit()), fmt.Sprint("configure-fcu count=2047 band=", n),
				fmt.Sprintf("notify-pdu-status lcu=%d wbs_h=%d hrs_v=%d source=4", bit(), bit(), bit()),
				fmt.Sprint("load-pram start=", 0x40000+n), fmt.Sprint("check-memory start=", 0x40000+n), "load-memory start=0x70000", "function function=16 activity=3",
			}
			line = choices[random.IntN(len(choices))]
		default:
			line = ops[random.IntN(len(ops))].String()
		}
		lines = append(lines, line)
	}
	return lines, world
}

// passing makes a plan of lines that passes and compiles. A laser that is switched
// off twice while out of limits cannot be told from a configuration, and is dropped.
func passing(t *testing.T, m plan.Machine, lines []string) (string, plan.Program) {
	for {
		text, dropped := plantest.Excuse(t, m, strings.Join(lines, "\n")), -1
		lines = strings.Split(text, "\n")
		p, err := m.Compile(strings.NewReader(text), plan.Options{Problem: func(p plan.Problem) {
			if dropped = p.Line - 1; !strings.HasPrefix(p.Text, "laser cannot be compiled: here its packet") || !strings.HasSuffix(lines[dropped], "false") {
				t.Fatalf("line %d: %s, in\n%s", p.Line, p.Text, text)
			}
		}})
		if err != nil {
			t.Fatal(err)
		} else if dropped < 0 {
			return text, p
		}
		lines[dropped] = ""
		lines = slices.DeleteFunc(lines, func(s string) bool { return strings.HasPrefix(s, "expect") })
	}
}

func TestCompiledPlansEndAsTheyRun(t *testing.T) {
	seeds, commands, modes := 60, hifitest.MadeUp(t), map[hifi.Mode]bool{}
	if testing.Short() {
		seeds = 8
	}
	for seed := range seeds {
		c := hifi.Config{RequireConfigured: seed&1 != 0, RestartKeepsNotices: seed&2 != 0, LateRefusal: seed&4 != 0}
		m := hifiplan.New(c, commands)
		lines, world := randomPlan(rand.New(rand.NewPCG(uint64(seed), 17)))
		text, p := passing(t, m, lines)

		// The test plays the spacecraft, and HIFI gets only bytes.
		b, rest := newBench(t, hifisim.Config{Machine: c, Commands: commands, ManualPower: true}), p.Commands
		for i, line := range strings.Split(text, "\n") {
			var events []hifi.Event
			for to := range hifi.Primary + 1 {
				if line == fmt.Sprint("route mode=", to) {
					events, _ = b.State().AppendRoute(nil, to)
				}
			}
			if ev, ok := world[line]; ok {
				events = append(events, ev)
			}
			for _, ev := range events {
				if _, ok := ev.Telecommand(); ok {
					b.give(rest[0].Bytes)
					rest = rest[1:]
				} else {
					b.Send(ev)
				}
			}
			for ; len(rest) > 0 && rest[0].Line == i+1; rest = rest[1:] {
				b.give(rest[0].Bytes)
			}
			b.wait(time.Second)
		}
		plantest.Run(t, m, strings.NewReader(text))
		if modes[m.State().Mode()] = true; b.State() != m.State() || len(rest) > 0 {
			t.Fatalf("seed %d: the simulator ends in\n%+v, not\n%+v, after\n%s", seed, b.State(), m.State(), text)
		}

		again := plantest.Transcribe(t, hifiplan.NewTranslator(c, commands, hifi.Off), p)
		plantest.SameCommands(t, plantest.Compile(t, m, plantest.Excuse(t, m, again)), p)
	}
	if len(modes) < 5 && !testing.Short() {
		t.Errorf("the plans end only in %v", modes)
	}
}

// With the simulated spacecraft, the bytes alone lead along any route.
func TestRoutesNeedOnlyTheirBytes(t *testing.T) {
	commands := hifitest.MadeUp(t)
	m := hifiplan.New(hifi.Config{}, commands)
	for from := hifi.Rescue; from <= hifi.Primary; from++ {
		for to := hifi.Rescue; to <= hifi.Primary; to++ {
			b := newBench(t, hifisim.Config{Start: from, Commands: commands, Refused: func(why error) { t.Errorf("%v to %v: %s", from, to, why) }})
			plantest.Play(t, b, plantest.Compile(t, m, fmt.Sprintf("assume mode=%v\nroute mode=%v", from, to)))
			if b.State() != m.State() || b.State().Mode() != to {
				t.Errorf("%v to %v ends in %+v", from, to, b.State())
			}
		}
	}
}
