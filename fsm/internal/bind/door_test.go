package bind

import (
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/internal/args"
)

// A door is a small machine with hardware, a time-out and periodic work.
type door struct {
	open, stuck bool
	timeout     time.Duration // runs while the door moves
	ticking     bool
	clock       time.Duration // runs while ticking
}

type doorEvent struct {
	name string
	d    time.Duration
}

type (
	doorBinding = Binding[door, doorEvent, string]
	doorRig     = Rig[door, doorEvent, string]
	doorCommand = Command[door, doorEvent, string]
)

func (s door) deadline() (time.Duration, bool) {
	if s.ticking {
		return time.Second - s.clock%time.Second, true
	}
	return s.timeout, s.timeout > 0
}

// stepDoor takes a wait only up to the next deadline, which is all that a rig gives.
func stepDoor(s door, ev doorEvent, dst []string) (door, []string, fsm.Outcome) {
	switch ev.name {
	case "open":
		if s.open {
			return s, dst, fsm.Reject("it is open")
		}
		s.timeout, dst = 10*time.Second, append(dst, "motor", "hidden")
	case "arrived":
		if s.timeout == 0 {
			return s, dst, fsm.Ignore("it was not moving")
		}
		s.open, s.timeout = true, 0
	case "tick":
		s.ticking = true
	case "":
		if s.ticking {
			if s.clock += ev.d; s.clock%time.Second == 0 {
				dst = append(dst, "beep")
			}
		} else if s.timeout > 0 {
			if s.timeout -= ev.d; s.timeout == 0 {
				s.stuck = true
				return s, dst, fsm.Warn("the door is stuck")
			}
		}
	}
	return s, dst, fsm.Outcome{}
}

func newDoor() *doorBinding {
	var travel time.Duration
	plain := func(name string) doorCommand {
		return doorCommand{Name: name, Event: func(*args.Args) doorEvent { return doorEvent{name: name} }}
	}
	visible := func(f string) string {
		if f == "hidden" {
			return ""
		}
		return f
	}
	model := Model[door, doorEvent, string]{
		Events: func(s door, dst []doorEvent) []doorEvent {
			return append(dst, doorEvent{name: "open"}, doorEvent{name: "arrived"}, doorEvent{d: max(s.timeout, time.Second)})
		},
		Properties: []fsm.Property[door, doorEvent, string]{
			{Name: "open ends the motion", State: func(s door) bool { return !s.open || s.timeout == 0 }},
			{Name: "stuck stays shut", Hazard: true, State: func(s door) bool { return !s.stuck || !s.open }},
		},
	}
	return &doorBinding{
		Start:    func() door { travel = 3 * time.Second; return door{} },
		Step:     stepDoor,
		Deadline: door.deadline,
		Elapse:   func(d time.Duration) doorEvent { return doorEvent{d: d} },
		Commands: []doorCommand{plain("open"), plain("arrived"), plain("tick"),
			{Name: "motor", Doc: "sets the travel", Action: func(a *args.Args) func(*doorRig) {
				d := a.Duration("travel")
				return func(*doorRig) { travel = d }
			}},
			{Name: "jam", Action: func(*args.Args) func(*doorRig) {
				return func(r *doorRig) { r.Cancel(func(ev doorEvent) bool { return ev.name == "arrived" }) }
			}},
			{Name: "open-twice", Action: func(*args.Args) func(*doorRig) {
				return func(r *doorRig) { r.Send(doorEvent{name: "open"}); r.Send(doorEvent{name: "open"}) }
			}},
		},
		Keys: []Key[door]{
			Bool("open", func(s door) bool { return s.open }),
			Hex("code", func(s door) uint8 {
				if s.stuck {
					return 0xe
				}
				return 0
			}),
			Duration("travel", func(door) time.Duration { return travel }),
			Number("ticks", func(s door) int64 { return int64(s.clock / time.Second) }).Quiet(),
			Enum("last", fsm.Rejected, func(door) fsm.Result { return fsm.Warned }).Quiet(),
		},
		Line: func(ev doorEvent) string {
			if ev.name == "" {
				return Wait(ev.d)
			}
			return ev.name
		},
		Effect: visible, Sent: visible, SentNames: []string{"motor", "beep"},
		React: func(r *doorRig, f string) {
			switch {
			case f != "motor":
			case travel == 0:
				r.Send(doorEvent{name: "arrived"})
			default:
				r.After(travel, doorEvent{name: "arrived"})
			}
		},
		Models: []Model[door, doorEvent, string]{model},
		Diagram: Diagram[door, doorEvent, string]{Model: model, Node: func(s door) string {
			if s.open {
				return "open"
			}
			return "shut"
		}},
	}
}
