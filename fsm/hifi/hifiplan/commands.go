package hifiplan

import (
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/hifiargs"
	"github.com/tmtc/tmtc/internal/text"
)

// word is the name of a telecommand in a plan.
func word(op hifitc.Opcode) string { return text.Fold(strings.TrimPrefix(op.String(), "HIFI_")) }

// lookup gives plans every spelling that the encoder takes.
func lookup(name string) (string, bool) {
	op, ok := hifitc.LookupOpcode(name)
	return word(op), ok
}

func commands(c hifitc.Config) (list []command) {
	for k := hifi.PowerOn; k <= hifi.ZeroWBS; k++ {
		if k != hifi.Command {
			list = append(list, command{Name: k.String(), Event: func(a *args.Args) hifi.Event { return event(hifi.Event{Kind: k}, a) }})
		}
	}
	list = append(list,
		command{Name: "route", Doc: "follow the planner's procedure to a mode", Action: route},
		command{Name: "function", Doc: "a TC(8,4) by its numbers", Event: func(a *args.Args) hifi.Event { return event(function(c, a), a) }})
	for op := range hifitc.Opcodes {
		list = append(list, command{Name: word(op), Event: func(a *args.Args) hifi.Event { return event(named(c, op, a), a) }})
	}
	return list
}

func route(a *args.Args) func(*rig) {
	to := hifi.Mode(a.Choice("mode", enum.Names(hifi.Primary)))
	return func(r *rig) {
		r.Wait(0) // gives the line a row of its own, or it would stand in for the first step
		events, _ := r.State().AppendRoute(nil, to)
		for _, ev := range events {
			if ev.Kind == hifi.Elapse {
				r.Wait(ev.Duration)
			} else {
				r.Send(ev)
			}
		}
	}
}

// function reads a command from its numbers. One that the table does not name
// has no opcode, so the machine rejects it.
func function(c hifitc.Config, a *args.Args) hifi.Event {
	packet, err := hifiargs.Function(c, a)(hifitc.Header{})
	if err != nil {
		a.Refuse(err)
	}
	tc, _, _ := c.ParseCommand(packet)
	return hifi.Event{Kind: hifi.Command, Op: tc.Op}
}

// manualKeys are the parameters that the manual names, for when no table does.
var manualKeys = map[hifitc.Opcode][]string{
	hifitc.OpCopyMemory:    {"direction", "destination", "length"},
	hifitc.OpCopyMemToHigh: {"destination", "length"},
	hifitc.OpCopyMemToLow:  {"destination", "length"},
	hifitc.OpCheckPMMemory: {"start", "end", "crc"},
}

// named reads the encoder's keys, none of which a plan needs. If all are given,
// they must make a packet.
func named(c hifitc.Config, op hifitc.Opcode, a *args.Args) hifi.Event {
	var encode hifiargs.Encode
	var undefined error
	complete := a.Optional(func() { encode, undefined = hifiargs.Command(c, op, a) })
	if undefined != nil {
		for _, key := range manualKeys[op] {
			a.UintOr(key, 32, 0)
		}
	} else if complete {
		if _, err := encode(hifitc.Header{}); err != nil {
			a.Refuse(err)
		}
	}
	return narrow(hifi.Event{Kind: hifi.Command, Op: op}, a)
}

// narrow applies the keys that change what a command means to the machine. A bad
// value has been reported already.
func narrow(ev hifi.Event, a *args.Args) hifi.Event {
	switch ev.Op {
	case hifitc.OpCheckMemory:
		ev.Memory, _ = hifiargs.ParseMemory(a.StringOr("memory", "pram"))
	case hifitc.OpLoadMemory:
		if m, err := hifiargs.ParseMemory(a.StringOr("memory", "")); err == nil && m == hifitc.PRAM {
			ev.Op = hifitc.OpLoadPRAM
		}
	case hifitc.OpCopyMemory:
		switch direction, err := args.ParseUint(a.StringOr("direction", ""), 64); {
		case err != nil:
		case direction == 1:
			ev.Op = hifitc.OpCopyMemToHigh
		case direction == 2:
			ev.Op = hifitc.OpCopyMemToLow
		default:
			a.Fail("direction", "is not 1, for up, or 2, for down")
		}
	}
	return ev
}

// A keySet tells which of the machine's own keys an event has in a plan.
type keySet struct{ unit, on, part, ack bool }

func keysOf(ev hifi.Event) keySet {
	switch ev.Kind {
	case hifi.PowerOn, hifi.PowerOff, hifi.LaserTemperature, hifi.FTO:
		return keySet{unit: true}
	case hifi.Command:
		notice := ev.Op == hifitc.OpNotifyPDUStatus // the long way to write Notify
		return keySet{unit: notice, on: notice, ack: true}
	case hifi.Notify, hifi.Laser:
		return keySet{unit: true, on: true, ack: true}
	case hifi.LOOn, hifi.LOOff, hifi.RemoveBias:
		return keySet{ack: true}
	case hifi.Attenuate, hifi.ZeroWBS:
		return keySet{unit: true, ack: true}
	case hifi.OutOfLimit:
		return keySet{unit: true, on: true}
	case hifi.SilentBoard, hifi.HeaterCurrent:
		return keySet{part: true}
	}
	return keySet{}
}

func unit(a *args.Args) hifi.Unit {
	names := enum.Names(hifi.HRSH)
	names[0] = "" // zero is no unit, which a plan cannot name
	return hifi.Unit(a.Choice("unit", names))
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
		ev.Ack = args.GetOr(a, "ack", hifiargs.ParseAck, hifiargs.DefaultAck)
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
	if ev.Memory != hifitc.PRAM {
		s += " memory=" + ev.Memory.String()
	}
	if has.ack && ev.Ack != hifiargs.DefaultAck {
		s += " ack=" + ev.Ack.String()
	}
	return s
}
