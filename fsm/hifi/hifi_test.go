package hifi_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/testkit"
)

func after(s hifi.State, events ...hifi.Event) hifi.State {
	for _, ev := range events {
		s, _, _ = hifi.Step(s, ev, nil)
	}
	return s
}

func in(c hifi.Config, m hifi.Mode) hifi.State {
	route, _ := hifi.New(c).AppendRoute(nil, m)
	return after(hifi.New(c), route...)
}

func tc(c hifitc.Opcode) hifi.Event { return hifi.Event{Kind: hifi.Command, Op: c, Ack: 9} }

func on(k hifi.EventKind, u hifi.Unit) hifi.Event { return hifi.Event{Kind: k, Unit: u, On: true} }

func off(k hifi.EventKind, u hifi.Unit) hifi.Event { return hifi.Event{Kind: k, Unit: u} }

func TestSteps(t *testing.T) {
	var c hifi.Config
	dark, rescue, middle := in(c, hifi.Off), in(c, hifi.Rescue), in(c, hifi.Intermediate)
	one, two, primary := in(c, hifi.Standby1), in(c, hifi.Standby2), in(c, hifi.Primary)
	lo := hifi.Event{Kind: hifi.LOOn}
	tripped := after(primary, off(hifi.LaserTemperature, hifi.WBSH))
	effects := make([]hifi.Effect, 0, 8)
	for _, v := range []struct {
		from hifi.State
		ev   hifi.Event
		want string // the start of the mode and the outcome
	}{
		{dark, hifi.Event{}, "off accepted"},
		{dark, hifi.Event{Duration: -1}, "off rejected"},
		{dark, hifi.Event{Kind: 99}, "off rejected"},
		{dark, tc(hifitc.OpConnectionTest), "off rejected: the ICU is off"},
		{dark, off(hifi.PowerOn, hifi.LCU), "off rejected"},
		{dark, off(hifi.PowerOn, hifi.FCU), "off rejected"},
		{dark, off(hifi.PowerOff, 200), "off rejected"},
		{dark, off(hifi.PowerOff, hifi.ICU), "off ignored"},
		{dark, on(hifi.OutOfLimit, hifi.LCU), "off ignored"},
		{dark, on(hifi.OutOfLimit, hifi.ICU), "off rejected"},
		{rescue, off(hifi.PowerOn, hifi.ICU), "rescue ignored"},
		{rescue, off(hifi.PowerOn, hifi.LCU), "rescue warned"},
		{rescue, tc(hifitc.OpLoadMemory), "rescue accepted"},
		{rescue, tc(hifitc.OpGotoSafe), "rescue rejected"},
		{rescue, tc(hifitc.OpLoadBoot), "intermediate accepted"},
		{rescue, hifi.Event{Kind: hifi.SilentBoard}, "rescue ignored"},
		{rescue, off(hifi.LaserTemperature, hifi.WBSH), "rescue ignored"},
		{middle, tc(0), "intermediate rejected: unknown"},
		{middle, tc(hifitc.OpForceBoot), "intermediate rejected"},
		{middle, tc(hifitc.OpJumpToBoot), "rescue accepted"},
		{middle, tc(hifitc.OpConfigureFCU), "intermediate rejected: the ICU has no notice"},
		{middle, tc(hifitc.OpHLHeater), "intermediate rejected: the command's unit is off"},
		{middle, on(hifi.Notify, hifi.ICU), "intermediate rejected"},
		{middle, off(hifi.PowerOn, hifi.HRSH), "intermediate warned: the ICU should be notified"},
		{middle, off(hifi.LaserTemperature, hifi.WBSH), "intermediate ignored"},
		{after(middle, off(hifi.PowerOn, hifi.LCU)), tc(hifitc.OpJumpToBoot), "rescue warned"},
		{after(middle, off(hifi.PowerOn, hifi.LCU)), off(hifi.PowerOff, hifi.ICU), "off warned: the ICU should be switched off only"},
		{one, tc(hifitc.OpJumpToBoot), "standby1 rejected"},
		{one, tc(hifitc.OpConfigHRSVBlocks), "standby1 warned"},
		{one, tc(hifitc.OpConfigureLCUCh1a), "standby1 warned"},
		{one, on(hifi.Laser, hifi.LCU), "standby1 rejected"},
		{one, off(hifi.LaserTemperature, hifi.LCU), "standby1 rejected"},
		{one, hifi.Event{Kind: hifi.HeaterCurrent, Part: 16}, "standby1 rejected"},
		{one, lo, "standby1 rejected: primary mode needs both lasers"},
		{one, off(hifi.PowerOff, hifi.LCU), "intermediate warned: the ICU should be notified"},
		{one, off(hifi.PowerOff, hifi.ICU), "off warned: switching off from stand-by"},
		{middle, tc(hifitc.OpTuneHRS), "intermediate rejected: no operation"},
		{after(middle, on(hifi.Notify, hifi.FCU)), tc(hifitc.OpFCUParameterScan), "intermediate rejected: no operation"},
		{after(one, off(hifi.Notify, hifi.HRSV)), tc(hifitc.OpTuneHRS), "standby1 rejected: the ICU has no notice"},
		{after(one, on(hifi.OutOfLimit, hifi.HRSH)), tc(hifitc.OpTuneHRS), "standby1 rejected: a monitor"},
		{after(one, on(hifi.OutOfLimit, hifi.HRSH)), off(hifi.FTO, hifi.HRSH), "standby1 rejected: a monitor"},
		{after(one, on(hifi.OutOfLimit, hifi.HRSH)), off(hifi.Attenuate, hifi.HRSH), "standby1 accepted"},
		{one, off(hifi.FTO, hifi.WBSH), "standby1 rejected: only"},
		{after(rescue, off(hifi.PowerOn, hifi.HRSH)), off(hifi.FTO, hifi.HRSH), "rescue rejected: rescue mode takes"},
		{one, off(hifi.Attenuate, hifi.LCU), "standby1 rejected: only"},
		{one, off(hifi.ZeroWBS, hifi.HRSH), "standby1 rejected: only"},
		{two, tc(hifitc.OpHLSwitchOn), "primary accepted"},
		{after(two, tc(hifitc.OpGotoSafe), tc(hifitc.OpLCUNominal)), tc(hifitc.OpHLSwitchOn), "primary warned: the LCU should"},
		{after(primary, tc(hifitc.OpCheckMemory)), tc(hifitc.OpCopyMemToLow), "primary warned: the ICU restarts"},
		{after(rescue, tc(hifitc.OpCheckMemory), tc(hifitc.OpForceBoot)), tc(hifitc.OpCopyMemToLow), "intermediate warned: the copy"},
		{two, tc(hifitc.OpSpectrTotalPower), "standby2 rejected"},
		{after(two, off(hifi.PowerOff, hifi.HRSH)), lo, "intermediate rejected: no operation"},
		{after(two, off(hifi.Notify, hifi.HRSH)), lo, "standby2 rejected: primary mode needs the ICU to know"},
		{after(two, on(hifi.OutOfLimit, hifi.HRSH)), lo, "standby2 rejected: primary mode needs every unit's monitor"},
		{after(two, on(hifi.OutOfLimit, hifi.WBSH)), tc(hifitc.OpConfigureWBSH), "standby2 rejected: a monitor"},
		{after(two, on(hifi.OutOfLimit, hifi.WBSH)), off(hifi.Laser, hifi.WBSH), "standby1 accepted"},
		{after(two, tc(hifitc.OpTuneHRS)), lo, "primary accepted"},
		{after(in(hifi.Config{RequireConfigured: true}, hifi.Standby2), tc(hifitc.OpTuneHRS)), lo, "standby2 rejected: primary mode needs every unit configured"},
		{after(two, tc(hifitc.OpReset)), lo, "standby2 rejected"},
		{after(in(hifi.Config{RestartKeepsNotices: true}, hifi.Standby2), tc(hifitc.OpReset)), lo, "primary accepted"},
		{primary, tc(hifitc.OpSpectrSlowChop), "primary accepted"},
		{primary, tc(hifitc.OpGotoSafe), "standby2 accepted"},
		{primary, tc(hifitc.OpCopyMemToLow), "primary warned"},
		{primary, off(hifi.Laser, hifi.WBSV), "standby1 warned"},
		{primary, off(hifi.PowerOff, hifi.ICU), "off warned: switching off from primary"},
		{tripped, off(hifi.PowerOff, hifi.LCU), "intermediate warned: switching off with the local oscillator"},
		{tripped, on(hifi.Laser, hifi.WBSH), "primary accepted"},
	} {
		s, _, out := hifi.Step(v.from, v.ev, nil)
		if got := fmt.Sprint(s.Mode(), out); !strings.HasPrefix(got, v.want) || out.Result >= fsm.Ignored && s != v.from {
			t.Errorf("%+v in %v: %s; want %s", v.ev, v.from.Mode(), got, v.want)
		}
		testkit.NoAlloc(t, func() { hifi.Step(v.from, v.ev, effects) })
	}
}

func TestEffects(t *testing.T) {
	var c hifi.Config
	middle, primary := in(c, hifi.Intermediate), in(c, hifi.Primary)
	for _, v := range []struct {
		from hifi.State
		ev   hifi.Event
		want string
	}{
		{hifi.State{}, off(hifi.PowerOn, hifi.ICU), "event-information"},
		{in(c, hifi.Rescue), tc(hifitc.OpCheckMemory), "memory-check"},
		{in(c, hifi.Rescue), tc(hifitc.OpForceBoot), "housekeeping"},
		{middle, tc(hifitc.OpForceBoot), "acceptance-failed"},
		{in(hifi.Config{LateRefusal: true}, hifi.Intermediate), tc(hifitc.OpForceBoot), "accepted completion-failed"},
		{middle, tc(hifitc.OpTuneHRS), "acceptance-failed"},
		{after(middle, on(hifi.Notify, hifi.HRSV), off(hifi.PowerOn, hifi.HRSV)), tc(hifitc.OpTuneHRS), "accepted tune-report/hrs-v science completed"},
		{primary, tc(hifitc.OpTuneHRS), "accepted tune-report/hrs-h tune-report/hrs-v science completed"},
		{primary, tc(hifitc.OpGotoSafe), "accepted lcu-standby/lcu fcu-band-0/fcu completed"},
		{primary, off(hifi.LaserTemperature, hifi.WBSV), "switch-off-laser/wbs-v event-exception/wbs-v"},
		{primary, hifi.Event{Kind: hifi.SilentBoard}, "switch-off-board event-exception/fcu"},
		{primary, hifi.Event{Kind: hifi.HeaterCurrent}, "switch-off-section event-exception/fcu"},
	} {
		_, effects, _ := hifi.Step(v.from, v.ev, nil)
		var words []string
		for _, f := range effects {
			word := f.Kind.String()
			if f.Kind == hifi.Send {
				word = f.Report.String()
			}
			if f.Unit != 0 {
				word += "/" + f.Unit.String()
			}
			words = append(words, word)
		}
		if got := strings.Join(words, " "); got != v.want {
			t.Errorf("%v %v: %q, want %q", v.ev.Kind, v.ev.Op, got, v.want)
		}
	}
}

func TestFCUFailure(t *testing.T) {
	silent := hifi.Event{Kind: hifi.SilentBoard, Part: hifi.MaxPart}
	s := after(in(hifi.Config{}, hifi.Primary), silent, hifi.Event{Kind: hifi.HeaterCurrent, Part: 3})
	if _, _, out := hifi.Step(s, silent, nil); !s.BoardOff(15) || s.BoardOff(3) || !s.SectionOff(3) || s.Configured(hifi.FCU) || out.Result != fsm.Ignored {
		t.Errorf("after the failures: %+v, %v", s, out)
	}
	if s = after(s, tc(hifitc.OpConfigureFCUPower)); s.BoardOff(15) || s.SectionOff(3) {
		t.Error("configuring the FCU's power restores nothing")
	}
}

// Package hifiplan checks the routes from every state. These are the manual's own.
func TestRoutes(t *testing.T) {
	switched := func(from, to hifi.Mode) (units []hifi.Unit) {
		route, _ := in(hifi.Config{}, from).AppendRoute(nil, to)
		for _, ev := range route {
			if ev.Kind == hifi.PowerOn || ev.Kind == hifi.PowerOff {
				units = append(units, ev.Unit)
			}
		}
		return units
	}
	got := fmt.Sprint(switched(hifi.Off, hifi.Primary), switched(hifi.Primary, hifi.Off))
	if want := "[icu lcu wbs-v wbs-h hrs-v hrs-h] [hrs-h hrs-v wbs-h wbs-v lcu icu]"; got != want {
		t.Errorf("got %s, want the order of section 8.1.2, %s", got, want)
	}
	buf := make([]hifi.Event, 0, 48)
	for from := range hifi.Primary + 1 {
		for to := range hifi.Primary + 1 {
			s := in(hifi.Config{RequireConfigured: true}, from)
			if route, _ := s.AppendRoute(nil, to); from == to && len(route) > 0 {
				t.Errorf("%v to itself: %+v", to, route)
			}
			s = after(s, on(hifi.OutOfLimit, hifi.HRSH))
			route, err := s.AppendRoute(nil, to)
			end := after(s, route...)
			if err != nil || end.Mode() != to || end.LO() != (to == hifi.Primary) || end.Laser(hifi.WBSH) != (to >= hifi.Standby2) ||
				end.Powered(hifi.LCU) != (to >= hifi.Standby1) || end.Noticed(hifi.LCU) != end.Powered(hifi.LCU) || to > from && to >= hifi.Standby2 && end.OutOfLimit(hifi.HRSH) {
				t.Errorf("%v to %v ends in %+v, %v", from, to, end, err)
			}
			testkit.NoAlloc(t, func() { s.AppendRoute(buf, to) })
		}
	}
	if _, err := (hifi.State{}).AppendRoute(nil, hifi.Primary+1); !errors.Is(err, tmtc.ErrValue) {
		t.Errorf("a route to no mode: %v", err)
	}
}

func TestTables(t *testing.T) {
	var got string
	for m := range hifi.Primary + 1 {
		r, ok := m.Resources()
		got += fmt.Sprintln(m, r, ok, m.Takes(hifitc.OpDumpMemory))
	}
	if want := `off {0 0 0 0} true false
rescue {0 0 0 0} false true
intermediate {41.9 0 2000 0} true true
standby1 {135.4 167.8 2000 0} true true
standby2 {135.4 167.8 2000 0} true true
primary {138.1 178.5 2000 98000} true true
`; got != want {
		t.Errorf("got\n%s", got)
	}
	if _, timed := in(hifi.Config{}, hifi.Primary).Deadline(); timed {
		t.Error("a timer runs")
	}
	if n := len(slices.Collect(hifi.Failures(""))); n != 52 {
		t.Errorf("%d failures", n)
	}
	for f := range hifi.Failures("wbs SCIENCE") {
		if f.Compensation != hifi.RedundantLaser {
			t.Errorf("the first is %+v", f)
		}
		break
	}
}

func BenchmarkStep(b *testing.B) {
	s, ev, effects := in(hifi.Config{}, hifi.Primary), tc(hifitc.OpConfigureFCU), make([]hifi.Effect, 0, 8)
	for b.Loop() {
		hifi.Step(s, ev, effects)
	}
}

func BenchmarkRoute(b *testing.B) {
	route := make([]hifi.Event, 0, 48)
	for b.Loop() {
		hifi.State{}.AppendRoute(route, hifi.Primary)
	}
}
