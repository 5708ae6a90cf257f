package hifiplan

import (
	"fmt"
	"strings"
	"time"

	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/text"
)

// binding is the plan runner's view of HIFI.
type binding = bind.Binding[hifi.State, hifi.Event, hifi.Effect]

type (
	command = bind.Command[hifi.State, hifi.Event, hifi.Effect]
	rig     = bind.Rig[hifi.State, hifi.Event, hifi.Effect]
)

// newBinding returns HIFI's binding under the assumptions c.
func newBinding(c hifi.Config) *binding {
	return &binding{
		Start:     func() hifi.State { return hifi.New(c) },
		Step:      hifi.Step,
		Deadline:  hifi.State.Deadline,
		Elapse:    func(d time.Duration) hifi.Event { return hifi.Event{Duration: d} },
		Commands:  commands(),
		Keys:      keys(),
		Line:      line,
		Effect:    effect,
		Sent:      sent,
		SentNames: sentNames(),
		Models:    models(c),
		Diagram:   diagram(),
	}
}

func unit(a *args.Args) hifi.Unit {
	names := enum.Names(hifi.HRSH)
	names[0] = "" // zero is no unit, which a plan cannot name
	return hifi.Unit(a.Choice("unit", names))
}

// word is the name of a telecommand in a plan.
func word(c hifitc.Opcode) string { return text.Fold(strings.TrimPrefix(c.String(), "HIFI_")) }

func commands() (list []command) {
	for k := hifi.PowerOn; k <= hifi.LaserTemperature; k++ {
		if k != hifi.Command {
			list = append(list, command{Name: k.String(), Event: func(a *args.Args) hifi.Event { return event(hifi.Event{Kind: k}, a) }})
		}
	}
	list = append(list, command{Name: "route", Doc: "follow the planner's procedure to a mode", Action: func(a *args.Args) func(*rig) {
		to := hifi.Mode(a.Choice("mode", enum.Names(hifi.Primary)))
		return func(r *rig) {
			r.Wait(0) // gives the line a row of its own, or it would stand in for the first step
			route, _ := r.State().AppendRoute(nil, to)
			for _, ev := range route {
				if ev.Kind == hifi.Elapse {
					r.Wait(ev.Duration)
				} else {
					r.Send(ev)
				}
			}
		}
	}})
	for c := range hifitc.Opcodes {
		list = append(list, command{Name: word(c), Event: func(a *args.Args) hifi.Event {
			return event(hifi.Event{Kind: hifi.Command, Op: c}, a)
		}})
	}
	return list
}

// A keySet tells which keys an event has in a plan.
type keySet struct{ unit, on, part, ack bool }

func keysOf(ev hifi.Event) keySet {
	switch ev.Kind {
	case hifi.PowerOn, hifi.PowerOff, hifi.LaserTemperature:
		return keySet{unit: true}
	case hifi.Command:
		notice := ev.Op == hifitc.OpNotifyPDUStatus // the long way to write Notify
		return keySet{unit: notice, on: notice, ack: true}
	case hifi.Notify, hifi.Laser:
		return keySet{unit: true, on: true, ack: true}
	case hifi.LOOn, hifi.LOOff:
		return keySet{ack: true}
	case hifi.OutOfLimit:
		return keySet{unit: true, on: true}
	case hifi.SilentBoard, hifi.HeaterCurrent:
		return keySet{part: true}
	}
	return keySet{}
}

// event fills in ev from the keys in a.
func event(ev hifi.Event, a *args.Args) hifi.Event {
	has := keysOf(ev)
	if has.unit {
		ev.Unit = unit(a)
	}
	if has.on {
		ev.On = a.Bool("on")
	}
	if has.part {
		ev.Part = uint8(a.UintOr("part", 8, 0))
	}
	if has.ack {
		ev.Ack = args.GetOr(a, "ack", ParseAck, DefaultAck)
	}
	return ev
}

// line words an event as a plan would.
func line(ev hifi.Event) string {
	s := ev.Kind.String()
	switch ev.Kind {
	case hifi.Elapse:
		return bind.Wait(ev.Duration)
	case hifi.Command:
		s = word(ev.Op)
	}
	has := keysOf(ev)
	if has.unit {
		s += " unit=" + ev.Unit.String()
	}
	if has.on {
		s += fmt.Sprint(" on=", ev.On)
	}
	if has.part {
		s += fmt.Sprint(" part=", ev.Part)
	}
	if has.ack && ev.Ack != DefaultAck {
		s += " ack=" + ev.Ack.String()
	}
	return s
}

func keys() []bind.Key[hifi.State] {
	list := []bind.Key[hifi.State]{bind.Enum("mode", hifi.Primary, hifi.State.Mode), bind.Bool("lo", hifi.State.LO)}
	add := func(prefix string, first, last hifi.Unit, get func(hifi.State, hifi.Unit) bool) {
		for u := first; u <= last; u++ {
			name := prefix + strings.ReplaceAll(u.String(), "-", "_")
			list = append(list, bind.Bool(name, func(s hifi.State) bool { return get(s, u) }).Quiet())
		}
	}
	add("laser_", hifi.WBSV, hifi.WBSH, hifi.State.Laser)
	add("powered_", hifi.ICU, hifi.HRSH, hifi.State.Powered)
	add("noticed_", hifi.FCU, hifi.HRSH, hifi.State.Noticed)
	add("configured_", hifi.FCU, hifi.HRSH, hifi.State.Configured)
	return list
}

func effect(f hifi.Effect) string {
	switch {
	case f.Kind == hifi.SwitchOffBoard || f.Kind == hifi.SwitchOffSection:
		return fmt.Sprintf("%v(%d)", f.Kind, f.Part)
	case f.Unit != 0 && (f.Kind == hifi.Send || f.Kind == hifi.SwitchOffLaser):
		return fmt.Sprintf("%s(%v)", sent(f), f.Unit)
	}
	return sent(f)
}

func sent(f hifi.Effect) string {
	if f.Kind == hifi.Send {
		return f.Report.String()
	}
	return f.Kind.String()
}

func sentNames() (names []string) {
	for _, k := range [...]hifitc.Kind{
		hifitc.Accepted, hifitc.AcceptanceFailed, hifitc.Started, hifitc.Completed, hifitc.CompletionFailed,
		hifitc.Housekeeping, hifitc.EventInformation, hifitc.EventException, hifitc.MemoryDump, hifitc.MemoryCheck,
		hifitc.FunctionStatus, hifitc.ConnectionReport, hifitc.TuneReport, hifitc.Science,
	} {
		names = append(names, k.String())
	}
	return append(names, enum.Names(hifi.FCUBandZero)[hifi.SwitchOffBoard:]...)
}
