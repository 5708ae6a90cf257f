package hifiplan

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/args"
)

func TestVerify(t *testing.T) {
	if testing.Short() {
		t.Skip("explores the machine")
	}
	b := newSender(hifitc.Config{}).binding(hifi.Config{})
	other := newSender(hifitc.Config{}).binding(hifi.Config{RequireConfigured: true, RestartKeepsNotices: true, LateRefusal: true})
	other.Models = other.Models[2:] // the small one, to save time
	for _, b := range []*binding{b, other} {
		verdicts, err := b.Verify(nil)
		if err != nil || len(verdicts) != len(b.Models) {
			t.Fatal(len(verdicts), err)
		}
		for _, v := range verdicts {
			if !v.OK() {
				t.Errorf("%s: %+v", v.Name, v.Report)
			}
		}
	}
}

// TestBrokenMachines plants a fault for a rule, and expects the first model that has the rule to catch it.
func TestBrokenMachines(t *testing.T) {
	is := func(k hifi.EventKind) func(*transition) bool {
		return func(t *transition) bool { return t.Event.Kind == k }
	}
	op := func(c hifitc.Opcode) func(*transition) bool {
		return func(t *transition) bool { return isCommand(t, c) }
	}
	accept := func(t *transition) { t.Outcome = fsm.Outcome{} }
	keep := func(t *transition) { t.To = t.From }
	b := newSender(hifitc.Config{}).binding(hifi.Config{})
	for _, broken := range []struct {
		rule  string // the start of its name
		when  func(*transition) bool
		fault func(*transition)
	}{
		{"a hot WBS", is(hifi.LaserTemperature), keep},
		{"a hot WBS", is(hifi.LaserTemperature), func(t *transition) {
			if len(t.Effects) > 0 {
				t.Effects[0].Kind = hifi.SwitchOffBoard
			}
		}},
		{"a hot WBS", is(hifi.LaserTemperature), func(t *transition) {
			if len(t.Effects) > 0 {
				t.Effects[0].Unit = hifi.WBSV
			}
		}},
		{"switching a subsystem on", is(hifi.PowerOn), accept},
		{"switching a unit off", is(hifi.PowerOff), accept},
		{"a tuning", op(hifitc.OpTuneHRS), accept},
		{"HIFI_HL_switchon", op(hifitc.OpHLSwitchOn), accept},
		{"a silent board", is(hifi.HeaterCurrent), keep},
		{"copying unchecked", op(hifitc.OpCopyMemToLow), accept},
		{"a load of program", op(hifitc.OpLoadPRAM), keep},
		{"only a check", op(hifitc.OpDumpMemory), func(t *transition) { t.To, _, _ = hifi.Step(t.From, telecommand(hifitc.OpCheckMemory), nil) }},
		{"spectroscopy straight", is(hifi.RemoveBias), keep},
		{"rescue mode", op(hifitc.OpLoadMemory), func(t *transition) { t.Effects = append(t.Effects, hifi.Effect{Report: hifitc.Accepted}) }},
	} {
		m := b.Models[slices.IndexFunc(b.Models, func(m model) bool {
			return slices.ContainsFunc(m.Properties, func(p property) bool { return strings.HasPrefix(p.Name, broken.rule) })
		})]
		setup := New(hifi.Config{}, hifitc.Config{})
		plantest.Run(t, setup, strings.NewReader(strings.Join(m.Setup, "\n")))
		var step transition
		report, _ := fsm.Model[hifi.State, hifi.Event, hifi.Effect]{
			Start: setup.State(), Events: m.Events, Properties: []property{plantest.Named(t, m.Properties, broken.rule)},
			MaxStates: 1000, // the breaches lie near the start
			Step: func(s hifi.State, ev hifi.Event, dst []hifi.Effect) (hifi.State, []hifi.Effect, fsm.Outcome) {
				step.From, step.Event = s, ev
				if step.To, step.Effects, step.Outcome = hifi.Step(s, ev, dst); broken.when(&step) {
					broken.fault(&step)
				}
				return step.To, step.Effects, step.Outcome
			},
		}.Explore()
		if !report.Findings[0].Broken {
			t.Errorf("%q misses its fault", report.Findings[0].Name)
		}
	}
}

func TestLinesAreExact(t *testing.T) {
	s := newSender(hifitc.Config{})
	b := s.binding(hifi.Config{})
	var events []hifi.Event
	for _, m := range b.Models {
		events = m.Events(hifi.State{}, events)
	}
	for _, ev := range append(events, hifi.Event{Kind: hifi.LOOn, Ack: 6}) {
		words := strings.Fields(line(ev))
		known := slices.ContainsFunc(b.Commands, func(c command) bool { return c.Name == words[0] })
		if a := args.Parse(words[1:]); ev.Kind != hifi.Elapse && (!known || s.read(hifi.Event{Kind: ev.Kind, Op: ev.Op}, a).ev != ev || a.Err() != nil) {
			t.Errorf("%q does not give %+v", words, ev)
		}
	}
}

func TestRouteWaitsAndShowsEveryStep(t *testing.T) {
	var got strings.Builder
	sum, err := newSender(hifitc.Config{}).binding(hifi.Config{}).Run(strings.NewReader("route mode=standby1\nroute mode=standby1\nroute mode=off"), plan.Options{
		Row: func(r plan.Row) error {
			if !strings.Contains(r.Event, "unit=wbs") && !strings.Contains(r.Event, "unit=hrs-v") {
				fmt.Fprintln(&got, r.Time, r.Event)
			}
			return nil
		},
	})
	const want = `0s route mode=standby1
0s power-on unit=icu
0s force-boot
0s notify unit=fcu on=true
0s notify unit=lcu on=true
1s power-on unit=lcu
4s notify unit=hrs-h on=true
5s power-on unit=hrs-h
5s hrs-fto unit=hrs-h
5s route mode=standby1
5s route mode=off
5s notify unit=hrs-h on=false
6s power-off unit=hrs-h
9s notify unit=lcu on=false
10s power-off unit=lcu
10s power-off unit=icu
`
	if err != nil || sum != (plan.Summary{Events: 3, Time: 10 * time.Second}) || got.String() != want {
		t.Errorf("%+v, %v:\n%s", sum, err, &got)
	}
}
