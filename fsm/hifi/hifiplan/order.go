package hifiplan

import (
	"errors"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/internal/link"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/text"
)

// An order is what a line asks for.
type order struct {
	ev   hifi.Event
	keys map[string]string // those of the encoder's that the line gives; nil unless it names a telecommand

	source  uint8
	count   uint16
	counted bool // the line gives the count
}

// read reads the keys of a line whose word stands for ev. A Command with no
// opcode is one given by its numbers.
func (s *sender) read(ev hifi.Event, a *args.Args) order {
	o := order{ev: ev}
	if ev.Kind == hifi.Command {
		o.keys = s.readKeys(ev.Op, a)
		o.ev = narrow(ev, a)
	}
	has := keysOf(o.ev)
	for _, f := range s.link.Fields(ev.Op) {
		if _, given := o.keys[f.Name]; given && f.Role == link.Status && !a.Has("unit") {
			has.unit, has.on = false, false
		}
	}
	// A parameter of the table's may have the name of a key of the header.
	free := func(key string) bool {
		return !slices.ContainsFunc(s.link.Fields(ev.Op), func(f link.Field) bool { return text.SameName(f.Name, key) })
	}
	if o.ev = has.read(o.ev, a); !has.ack {
		return o
	}
	if o.ev.Ack = DefaultAck; free("ack") {
		o.ev.Ack = args.GetOr(a, "ack", ParseAck, DefaultAck)
	}
	if free("source") {
		o.source = uint8(a.UintOr("source", 3, 0))
	}
	if free("count") {
		o.count, o.counted = uint16(a.UintOr("count", 11, 0)), a.Has("count")
	}
	if service, _ := ev.Op.Service(); service == 6 && a.Err() == nil {
		// The keys that are given must make a packet with the defaults of the others.
		if _, err := s.packet(hifi.State{}, o, hifitc.Header{}); err != nil && !errors.Is(err, tmtc.ErrConfig) {
			a.Refuse(err)
		}
	}
	return o
}

// readKeys checks the encoder's keys, which a plan needs only for a function. If
// all are given, they must make a packet.
func (s *sender) readKeys(op hifitc.Opcode, a *args.Args) map[string]string {
	c := s.linkOf(op).Config
	var encode encoder
	complete := true
	if op == 0 {
		encode = readFunction(c, a)
	} else {
		complete = a.Optional(func() { encode, _ = readCommand(c, op, a) })
	}
	if encode != nil && complete {
		if _, err := encode(hifitc.Header{}); err != nil {
			a.Refuse(err)
		}
	}
	keys := map[string]string{}
	for _, key := range a.Known() {
		if a.Has(key) {
			keys[key] = a.String(key)
		}
	}
	return keys
}

// narrow applies the keys that change what a command means to the machine. A bad
// value has been reported already.
func narrow(ev hifi.Event, a *args.Args) hifi.Event {
	switch ev.Op {
	case hifitc.OpCheckMemory:
		ev.Memory, _ = parseMemory(a.StringOr("memory", "pram"))
	case hifitc.OpLoadMemory:
		if m, err := parseMemory(a.StringOr("memory", "")); err == nil && m == hifitc.PRAM {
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
	case hifi.PowerOn, hifi.PowerOff, hifi.LaserTemperature:
		return keySet{unit: true}
	case hifi.Command:
		notice := ev.Op == hifitc.OpNotifyPDUStatus // the long way to write Notify
		return keySet{unit: notice, on: notice, ack: true}
	case hifi.Notify, hifi.Laser:
		return keySet{unit: true, on: true, ack: true}
	case hifi.LOOn, hifi.LOOff, hifi.RemoveBias:
		return keySet{ack: true}
	case hifi.FTO, hifi.Attenuate, hifi.ZeroWBS:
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

// read fills in ev from the keys in a, but for ack.
func (has keySet) read(ev hifi.Event, a *args.Args) hifi.Event {
	if has.unit {
		ev.Unit = unit(a)
	}
	if has.on {
		ev.On = a.Bool("on")
	}
	if has.part {
		ev.Part = uint8(a.UintOr("part", 8, 0))
	}
	return ev
}
