package lyraplan

import (
	"fmt"
	"strings"
	"time"

	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/internal/box"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/lyrawire"
)

// binding is the plan runner's view of the instrument manager.
type binding = bind.Binding[world, lyra.Event, lyra.Effect]

type (
	command = bind.Command[world, lyra.Event, lyra.Effect]
	rig     = bind.Rig[world, lyra.Event, lyra.Effect]
)

func (h *hardware) binding(c lyra.Config, p *parser) *binding {
	return &binding{
		Start: func() world {
			return h.resume(p, lyra.New(c), box.AtRest(c.Commissioned))
		},
		Step:       manager(lyra.Step).step,
		Deadline:   world.Deadline,
		Elapse:     elapse,
		Skip:       h.skip,
		Commands:   append(p.commands(), h.commands()...),
		Keys:       keys(h),
		Line:       line,
		Effect:     effect,
		Periodic:   periodic,
		Sent:       sent,
		SentNames:  sentNames(),
		Troubles:   h.troubles,
		Unfinished: unfinished,
		React:      h.react,
		Observe:    h.observe,
		Wire:       markRequest,
		Models:     models(c),
		Diagram:    diagram(c),
	}
}

func elapse(d time.Duration) lyra.Event { return lyra.Event{Kind: lyra.Elapse, Duration: d} }

func keys(h *hardware) []bind.Key[world] {
	list := []bind.Key[world]{
		bind.Enum("mode", lyra.Custom4, world.Mode),
		bind.Enum("activity", lyra.Adjusting, world.Activity).Quiet(),
		bind.Bool("failed", world.Failed),
		bind.Bool("power", func(w world) bool { return w.Powered(lyra.MainLine) }),
		bind.Bool("uv_power", func(w world) bool { return w.Powered(lyra.UVLine) }),
		bind.Duration("integration", func(w world) time.Duration { return w.Integration().Duration() }),
		bind.Number("version", world.Version),
		bind.Number("scheduled", world.Scheduled),
	}
	for on := range lyrawire.Commands {
		if name := switchName(on); on.On && name != "" {
			list = append(list, switchKey(name, on))
		}
	}
	for k := range effectKinds {
		list = append(list, bind.Number(countKey(k), func(world) int64 { return h.counts[k] }).Quiet())
	}
	return list
}

// effectKinds is how many kinds of effect there are.
const effectKinds = lyra.Caution + 1

func countKey(k lyra.EffectKind) string { return "count_" + strings.ReplaceAll(k.String(), "-", "_") }

// switchName returns the key of the switch that c sets, or "" if it only selects.
func switchName(c lyrawire.Command) string {
	name := switchKeys[c.Op]
	if name != "" && c.Unit != 0 {
		name += fmt.Sprint(c.Unit)
	}
	if c.Op == lyrawire.OpHeaterPower {
		name += "_" + c.Heater.String()
	}
	return name
}

// switchKeys has the stem of each switch's key, by the command that sets it.
var switchKeys = map[lyrawire.Opcode]string{
	lyrawire.OpVFCPower: "vfc", lyrawire.OpHKPower: "hk", lyrawire.OpHeadPower: "head", lyrawire.OpCoverPower: "cover_power",
	lyrawire.OpCoverLock: "lock", lyrawire.OpCoverMove: "cover", lyrawire.OpVisibleLEDs: "visible_leds",
	lyrawire.OpUVLEDs: "uv_leds", lyrawire.OpHeaterPower: "heater",
}

// switchKey shows what the manager knows of the switch that on sets.
func switchKey(name string, on lyrawire.Command) bind.Key[world] {
	const isOn, isOff, unknown = 0, 1, 2 // places in values
	off, values := on, []string{"on", "off", "unknown"}
	off.On = false
	switch on.Op {
	case lyrawire.OpCoverMove:
		values = []string{"open", "closed", "unknown"}
	case lyrawire.OpCoverLock:
		values = []string{"locked", "unlocked", "unknown"}
	}
	key := bind.Choice(name, values, func(w world) int {
		switch {
		case w.Holds(on):
			return isOn
		case w.Holds(off):
			return isOff
		}
		return unknown
	})
	if on.Op != lyrawire.OpCoverMove {
		return key.Quiet() // the commands sent say as much
	}
	return key
}

func sentNames() []string {
	return append(enum.Names(lyrawire.OpLoopHK)[1:], lyra.Switch.String(), lyra.Reload.String())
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

// periodic reports whether f may be a command of the calibration cycles.
func periodic(f lyra.Effect) bool {
	return f.Kind == lyra.Send && f.Origin == lyra.Autonomous && inCycle(f.Command.Op)
}

// neverScheduled reports whether k is an event that always takes effect as it comes.
func neverScheduled(k lyra.EventKind) bool { return k > lyra.CheckStore }

// effect words an effect for the timeline. It hides only the readings that are
// passed on to the data bank.
func effect(f lyra.Effect) string {
	var detail any
	switch f.Kind {
	case lyra.Send:
		detail = f.Command
	case lyra.ForwardHK, lyra.ForwardStatus:
		return ""
	case lyra.Switch, lyra.SwitchFailed:
		detail = fmt.Sprintf("line=%v on=%v", f.Line, f.On)
	case lyra.Invalid, lyra.Caution:
		if f.Origin == lyra.Direct && neverScheduled(f.Event) {
			return f.Kind.String() // the row's outcome has the reason
		}
		detail = taskLine(&f) + ": " + f.Reason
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
		detail = fmt.Sprintf("%v %s", f.Subject, args.FormatDuration(f.Duration))
	case lyra.Point:
		detail = f.Pointing
	case lyra.Check:
		detail = f.Subject
	default:
		return f.Kind.String()
	}
	return fmt.Sprintf("%v(%v)", f.Kind, detail)
}

// taskLine words the command that an Invalid or a Caution is about.
func taskLine(f *lyra.Effect) string {
	return line(lyra.Event{Kind: f.Event, Mode: f.Mode, Command: f.Command, Line: f.Line, On: f.On})
}

// line words an event as a plan would. It is exact for the events of the models,
// so that a counter-example can be run.
func line(ev lyra.Event) string {
	if ev.Task == routine {
		return ""
	}
	switch ev.Kind {
	case lyra.Elapse:
		return bind.Wait(ev.Duration)
	case lyra.Enter:
		switch p := ev.Params; {
		case ev.Mode == lyra.BakeOut && p.Duration > 0:
			return fmt.Sprintf("bake-out units=%v heater=%v duration=%s", p.Units, p.Heater, args.FormatDuration(p.Duration))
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
		return fmt.Sprintf("forecast free=%d contact=%s", ev.Free, args.FormatDuration(ev.Duration))
	case lyra.StatusReport:
		return fmt.Sprintf("status bits=%#04x", uint16(ev.Status))
	case lyra.Housekeeping:
		return fmt.Sprintf("hk channel=%v value=%v", ev.Channel, ev.Value)
	case lyra.SetHKCalibration:
		return fmt.Sprintf("%v on=%v", ev.Kind, ev.On)
	case lyra.Poll:
		return fmt.Sprintf("poll data=%v", ev.On)
	}
	return ev.Kind.String()
}
