package hifiplan

import (
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/text"
)

// word is the name of a telecommand in a plan.
func word(op hifitc.Opcode) string { return text.Fold(strings.TrimPrefix(op.String(), "HIFI_")) }

// lookup gives plans every spelling that the encoder takes.
func lookup(name string) (string, bool) {
	op, ok := hifitc.LookupOpcode(name)
	return word(op), ok
}

func (s *sender) commands() (list []command) {
	add := func(name, doc string, ev hifi.Event) {
		list = append(list, command{Name: name, Doc: doc, Action: func(a *args.Args) func(*rig) {
			o := s.read(ev, a)
			return func(r *rig) { s.send(r, o) }
		}})
	}
	for k := hifi.PowerOn; k <= hifi.ZeroWBS; k++ {
		if k != hifi.Command {
			add(k.String(), "", hifi.Event{Kind: k})
		}
	}
	list = append(list,
		command{Name: "route", Doc: "follow the planner's procedure to a mode", Action: s.route},
		command{Name: "assume", Doc: "take HIFI to have been brought to a mode, with no bytes and in no time", Action: s.assume})
	add(functionWord, "a TC(8,4) by its numbers", hifi.Event{Kind: hifi.Command})
	for op := range hifitc.Opcodes {
		add(word(op), "", hifi.Event{Kind: hifi.Command, Op: op})
	}
	return list
}

func (s *sender) route(a *args.Args) func(*rig) {
	return follow(a, func(r *rig, ev hifi.Event) {
		if ev.Kind == hifi.Elapse {
			r.Wait(ev.Duration)
		} else {
			s.send(r, order{ev: ev})
		}
	})
}

func (s *sender) assume(a *args.Args) func(*rig) {
	return follow(a, func(r *rig, ev hifi.Event) {
		if ev.Kind != hifi.Elapse {
			s.step(r, ev)
		}
	})
}

// follow gives take each event of the route to the mode in a.
func follow(a *args.Args, take func(*rig, hifi.Event)) func(*rig) {
	to := hifi.Mode(a.Choice("mode", enum.Names(hifi.Primary)))
	return func(r *rig) {
		r.Wait(0) // gives the line a row of its own, or it would stand in for the first step
		events, _ := r.State().AppendRoute(nil, to)
		for _, ev := range events {
			take(r, ev)
		}
	}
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
	if has.ack && ev.Ack != DefaultAck {
		s += " ack=" + ev.Ack.String()
	}
	return s
}
