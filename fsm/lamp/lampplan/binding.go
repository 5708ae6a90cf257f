package lampplan

import (
	"fmt"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/lamp/internal/hardware"
	"github.com/tmtc/tmtc/lamptm"
)

// binding is the plan runner's view of LAMP.
type binding = bind.Binding[world, lamp.Event, lamp.Effect]

type rig = bind.Rig[world, lamp.Event, lamp.Effect]

// A world is the machine with its housekeeping, worked out once a step for all the keys.
type world struct {
	lamp.State
	hk lamptm.Housekeeping
}

func worldOf(s lamp.State) world { return world{s, s.Housekeeping()} }

// Kinds that exist only here, numbered well clear of the machine's own.
const (
	wake       lamp.EventKind  = 0xff // the hardware's alarm clock, which comes back to it as woken
	woken      lamp.EffectKind = 0xff
	imposed    lamp.EventKind  = 0xfe // a Sense of a model's choosing, and so one that has a line
	poweredOff lamp.EffectKind = 0xfe // tells the hardware of a PowerOff
)

func step(w world, ev lamp.Event, dst []lamp.Effect) (world, []lamp.Effect, fsm.Outcome) {
	switch ev.Kind {
	case wake:
		return w, append(dst, lamp.Effect{Kind: woken}), fsm.Outcome{}
	case imposed:
		ev.Kind = lamp.Sense
	}
	s, dst, out := lamp.Step(w.State, ev, dst)
	if ev.Kind == lamp.PowerOff && out.Result == fsm.Accepted {
		dst = append(dst, lamp.Effect{Kind: poweredOff})
	}
	return worldOf(s), dst, out
}

// A bench is the hardware of one run.
type bench struct {
	*hardware.Hardware
	forced  map[int]uint32 // by index into readings
	answers []lamp.Event
	files   Files
}

func (b *bench) binding(c lamp.Config, out *hardware.Recorder) *binding {
	c.DumpAllowed = true
	first, _ := hardware.Start(c, nil)
	healthy := first.Sensors()
	skip := b.skip
	if out.Telemetry != nil {
		skip = nil // every packet is wanted
	}
	return &binding{
		Start:      func() world { return b.mount(hardware.Start(c, out)) },
		Step:       step,
		Deadline:   world.Deadline,
		Elapse:     elapse,
		Skip:       skip,
		Commands:   b.commands(),
		Keys:       keys(),
		Line:       func(ev lamp.Event) string { return line(ev, healthy) },
		Effect:     effect,
		React:      b.react,
		Observe:    func(_ *rig, f lamp.Effect) error { return out.Observe(&f) },
		Troubles:   b.troubles,
		Unfinished: unfinished,
		Wire:       wire,
		Models:     models(healthy),
		Diagram:    diagram(healthy),
	}
}

// mount puts new hardware on the bench.
func (b *bench) mount(h *hardware.Hardware, s lamp.State) world {
	*b = bench{Hardware: h, forced: map[int]uint32{}, files: b.files}
	h.Override = b.force
	return worldOf(s)
}

func elapse(d time.Duration) lamp.Event { return lamp.Event{Duration: d} }

func (b *bench) skip(w world, limit time.Duration) (world, time.Duration) {
	if s, used := w.Skip(limit); used > 0 && b.Resting() {
		return worldOf(s), used
	}
	return w, 0
}

func (b *bench) react(r *rig, f lamp.Effect) {
	if f.Kind == poweredOff {
		b.PowerOff()
	}
	w := r.State()
	b.answers = b.Handle(b.answers[:0], r.Now(), &w.State, &f)
	b.poll(r)
}

// poll passes on the hardware's answers and news, and sets its alarm.
func (b *bench) poll(r *rig) {
	for _, ev := range b.Poll(b.answers, r.Now()) {
		r.After(0, ev)
	}
	b.answers = b.answers[:0]
	r.Cancel(func(ev lamp.Event) bool { return ev.Kind == wake })
	if due, ok := b.Due(); ok {
		r.After(due-r.Now(), lamp.Event{Kind: wake})
	}
}

// line words an event as a plan would, or returns nothing for the hardware's own.
func line(ev lamp.Event, healthy lamp.Sensors) string {
	switch ev.Kind {
	case lamp.Elapse:
		return bind.Wait(ev.Duration)
	case lamp.Command:
		return ev.Command.String()
	case imposed:
		return senseLine(ev.Sensors, healthy)
	case lamp.PowerOn, lamp.PowerOff, lamp.Reset, lamp.Hang, lamp.Pulse:
		return ev.Kind.String()
	}
	return ""
}

// effect words an effect for the timeline. It leaves out what is periodic and what a key shows.
func effect(f lamp.Effect) string {
	o, b := f.Outputs, f.Block
	switch f.Kind {
	case lamp.SendTelemetry:
		if d := f.Telemetry.Dump; f.Telemetry.HasDump {
			return fmt.Sprintf("dump(%v %#04x+%d)", d.Memory, d.Address, d.Len)
		}
	case lamp.SendFrame:
		h := f.Frame.Header
		if h.Last {
			return fmt.Sprintf("frame(%v %d last)", h.Kind, h.Block)
		}
		return fmt.Sprintf("frame(%v %d)", h.Kind, h.Block)
	case lamp.EndCommand:
		return "executed:" + f.Op.String()
	case lamp.LogError:
		return "error:" + f.Code.String()
	case lamp.SetDoor:
		return "door:" + o.Door.String()
	case lamp.WriteMemory:
		return fmt.Sprintf("write(%v %#04x+%d)", b.Memory, b.Address, b.Len)
	case lamp.CallProgram:
		return fmt.Sprintf("call(%v %#04x)", b.Memory, b.Address)
	case lamp.Restart, lamp.WriteParams:
		return f.Kind.String()
	}
	return ""
}
