// Package lyraplan binds LYRA's instrument manager to the plan runner.
package lyraplan

import (
	"fmt"
	"strings"
	"time"

	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/internal/plan"
	"github.com/tmtc/tmtc/lyrawire"
)

// Binding is the plan runner's view of the instrument manager.
type Binding = plan.Binding[World, lyra.Event, lyra.Effect]

type (
	command = plan.Command[World, lyra.Event, lyra.Effect]
	rig     = plan.Rig[World, lyra.Event, lyra.Effect]
)

// New returns the binding under the assumptions c.
func New(c lyra.Config) *Binding {
	h := new(hardware)
	return &Binding{
		Start: func() World {
			*h = hardware{status: allClosed}
			return World{State: lyra.New(c), status: allClosed}
		},
		Step:      step,
		Deadline:  World.Deadline,
		Elapse:    elapse,
		Skip:      h.skip,
		Commands:  append(commands(), h.commands()...),
		Keys:      keys(h),
		Line:      line,
		Effect:    effect,
		Sent:      sent,
		SentNames: sentNames(),
		React:     h.react,
		Observe:   h.observe,
		Models:    models(c),
		Diagram:   diagram(c),
	}
}

func elapse(d time.Duration) lyra.Event { return lyra.Event{Kind: lyra.Elapse, Duration: d} }

func keys(h *hardware) []plan.Key[World] {
	list := []plan.Key[World]{
		plan.Enum("mode", lyra.Custom4, World.Mode),
		plan.Enum("activity", lyra.Adjusting, World.Activity).Quiet(),
		plan.Bool("failed", World.Failed),
		plan.Bool("power", func(w World) bool { return w.Powered(lyra.MainLine) }),
		plan.Bool("uv_power", func(w World) bool { return w.Powered(lyra.UVLine) }),
		plan.Duration("integration", func(w World) time.Duration { return w.Integration().Duration() }),
		plan.Number("version", World.Version),
		plan.Number("scheduled", World.Scheduled),
	}
	for on := range lyrawire.Commands {
		name := switchKeys[on.Op]
		if !on.On || name == "" {
			continue
		}
		if on.Unit != 0 {
			name += fmt.Sprint(on.Unit)
		}
		if on.Op == lyrawire.OpHeaterPower {
			name += "_" + on.Heater.String()
		}
		list = append(list, switchKey(name, on))
	}
	for k := range lyra.Check + 1 {
		name := "count_" + strings.ReplaceAll(k.String(), "-", "_")
		list = append(list, plan.Number(name, func(World) int64 { return h.counts[k] }).Quiet())
	}
	return list
}

var switchKeys = map[lyrawire.Opcode]string{
	lyrawire.OpVFCPower: "vfc", lyrawire.OpHKPower: "hk", lyrawire.OpHeadPower: "head", lyrawire.OpCoverPower: "cover_power",
	lyrawire.OpCoverLock: "lock", lyrawire.OpCoverMove: "cover", lyrawire.OpVisibleLEDs: "visible_leds",
	lyrawire.OpUVLEDs: "uv_leds", lyrawire.OpHeaterPower: "heater",
}

// switchKey shows what the manager knows of the switch that on sets.
func switchKey(name string, on lyrawire.Command) plan.Key[World] {
	off, values := on, []string{"on", "off", "unknown"}
	off.On = false
	switch on.Op {
	case lyrawire.OpCoverMove:
		values = []string{"open", "closed", "unknown"}
	case lyrawire.OpCoverLock:
		values = []string{"locked", "unlocked", "unknown"}
	}
	key := plan.Choice(name, values, func(w World) int {
		switch {
		case w.Holds(on):
			return 0
		case w.Holds(off):
			return 1
		}
		return 2
	})
	if on.Op != lyrawire.OpCoverMove {
		return key.Quiet() // the commands sent say as much
	}
	return key
}

func sentNames() []string {
	return append(plan.Names(lyrawire.OpLoopHK)[1:], lyra.Switch.String(), lyra.Reload.String())
}

func sent(f lyra.Effect) string {
	switch f.Kind {
	case lyra.Send:
		return f.Command.Op.String()
	case lyra.Switch, lyra.Reload:
		return f.Kind.String()
	}
	return ""
}

// effect hides the calibration cycles and what is only passed on.
func effect(f lyra.Effect) string {
	var detail any
	switch f.Kind {
	case lyra.Send:
		if op := f.Command.Op; f.Origin == lyra.Autonomous && op >= lyrawire.OpSelectInput {
			return ""
		}
		detail = f.Command
	case lyra.ForwardHK, lyra.ForwardStatus:
		return ""
	case lyra.Switch, lyra.SwitchFailed:
		detail = fmt.Sprintf("line=%v on=%v", f.Line, f.On)
	case lyra.Invalid:
		if f.Origin == lyra.Direct && f.Event > lyra.CheckStore {
			return f.Kind.String() // the row's outcome has the reason
		}
		detail = line(lyra.Event{Kind: f.Event, Mode: f.Mode, Command: f.Command, Line: f.Line, On: f.On}) + ": " + f.Reason
	case lyra.WrongStatus:
		detail = f.Status
	case lyra.WrongLine:
		detail = f.Line
	case lyra.SendFailed:
		detail = f.Command
	case lyra.Warned:
		detail = f.Warning
	case lyra.ManoeuvreBegun, lyra.ManoeuvreEnded:
		detail = f.Value
	case lyra.Anomaly:
		detail = fmt.Sprintf("%v %v %s", f.Channel, f.Value, f.Channel.Sensor().Unit())
	case lyra.LDMChanged:
		detail = fmt.Sprintf("version %d", f.Version)
	case lyra.ModeChanged:
		detail = fmt.Sprintf("%v, version %d", f.Mode, f.Version)
	case lyra.Overflow:
		detail = fmt.Sprintf("FIFO %d", f.FIFO)
	case lyra.ReportEvery:
		detail = fmt.Sprintf("%v %s", f.Subject, plan.FormatDuration(f.Duration))
	case lyra.Point:
		detail = f.Pointing
	case lyra.Check:
		detail = f.Subject
	default:
		return f.Kind.String()
	}
	return fmt.Sprintf("%v(%v)", f.Kind, detail)
}

// line is exact for the events of the models.
func line(ev lyra.Event) string {
	if ev.Task == routine {
		return ""
	}
	switch ev.Kind {
	case lyra.Elapse:
		return plan.Wait(ev.Duration)
	case lyra.Enter:
		switch p := ev.Params; {
		case ev.Mode == lyra.BakeOut && p.Duration > 0:
			return fmt.Sprintf("bake-out units=%v heater=%v duration=%s", p.Units, p.Heater, plan.FormatDuration(p.Duration))
		case ev.Mode == lyra.Off:
			return "switch-off"
		case ev.Mode.Acquisition():
			return "acquire submode=" + ev.Mode.String()
		}
		return ev.Mode.String()
	case lyra.Atomic:
		return ev.Command.String()
	case lyra.SetLine, lyra.LineReport:
		return fmt.Sprintf("%v line=%v on=%v", ev.Kind, ev.Line, ev.On)
	case lyra.Warn:
		return "warning name=" + ev.Warning.String()
	case lyra.Level:
		return fmt.Sprintf("fifo percent=%d", ev.Percent)
	case lyra.Forecast:
		return fmt.Sprintf("forecast free=%d contact=%s", ev.Free, plan.FormatDuration(ev.Duration))
	case lyra.StatusReport:
		return fmt.Sprintf("status bits=%#04x", uint16(ev.Status))
	case lyra.Housekeeping:
		return fmt.Sprintf("hk channel=%v value=%v", ev.Channel, ev.Value)
	case lyra.Poll:
		return fmt.Sprintf("poll data=%v", ev.On)
	}
	return ev.Kind.String()
}
