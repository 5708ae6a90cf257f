// Package lampplan binds LAMP's machine, in healthy hardware, to the plan runner.
package lampplan

import (
	"fmt"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/internal/lamphw"
	"github.com/tmtc/tmtc/internal/plan"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// Binding is the plan runner's view of LAMP.
type Binding = plan.Binding[World, lamp.Event, lamp.Effect]

type rig = plan.Rig[World, lamp.Event, lamp.Effect]

// A World is the machine with its housekeeping, worked out once a step for all the keys.
type World struct {
	lamp.State
	hk lamptm.Housekeeping
}

func worldOf(s lamp.State) World { return World{s, s.Housekeeping()} }

// Kinds that exist only here.
const (
	wake    lamp.EventKind  = 0xff // the hardware's alarm clock, which comes back to it as woken
	woken   lamp.EffectKind = 0xff
	imposed lamp.EventKind  = 0xfe // a Sense of a model's choosing, and so one that has a line
)

func step(w World, ev lamp.Event, dst []lamp.Effect) (World, []lamp.Effect, fsm.Outcome) {
	switch ev.Kind {
	case wake:
		return w, append(dst, lamp.Effect{Kind: woken}), fsm.Outcome{}
	case imposed:
		ev.Kind = lamp.Sense
	}
	s, dst, out := lamp.Step(w.State, ev, dst)
	return worldOf(s), dst, out
}

// A bench is the hardware of one run.
type bench struct {
	*lamphw.Hardware
	forced  map[int]uint32 // by index into readings
	answers []lamp.Event
}

// New returns LAMP's binding under the assumptions c. What the instrument sends
// goes to out. In a plan the spacecraft has allowed memory dumps from the start.
func New(c lamp.Config, out *lamphw.Recorder) *Binding {
	c.DumpAllowed = true
	b := new(bench)
	first, _ := lamphw.Start(c, nil)
	healthy := first.Sensors()
	skip := b.skip
	if out.Telemetry != nil {
		skip = nil // every packet is wanted
	}
	return &Binding{
		Start: func() World {
			h, s := lamphw.Start(c, out)
			*b = bench{Hardware: h, forced: map[int]uint32{}}
			h.Override = b.force
			return worldOf(s)
		},
		Step:     step,
		Deadline: World.Deadline,
		Elapse:   elapse,
		Skip:     skip,
		Commands: b.commands(),
		Keys:     keys(),
		Line:     func(ev lamp.Event) string { return line(ev, healthy) },
		Effect:   effect,
		React:    b.react,
		Observe:  func(_ *rig, f lamp.Effect) error { return out.Observe(&f) },
		Models:   models(healthy),
		Diagram:  diagram(healthy),
	}
}

func elapse(d time.Duration) lamp.Event { return lamp.Event{Duration: d} }

func (b *bench) skip(w World, limit time.Duration) (World, time.Duration) {
	if s, used := w.Skip(limit); used > 0 && b.Resting() {
		return worldOf(s), used
	}
	return w, 0
}

func (b *bench) react(r *rig, f lamp.Effect) {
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

func line(ev lamp.Event, healthy lamp.Sensors) string {
	switch ev.Kind {
	case lamp.Elapse:
		return plan.Wait(ev.Duration)
	case lamp.Command:
		return ev.Command.String()
	case imposed:
		return senseLine(ev.Sensors, healthy)
	case lamp.PowerOn, lamp.PowerOff, lamp.Reset, lamp.Hang, lamp.Pulse:
		return ev.Kind.String()
	}
	return ""
}

// effect leaves out what is periodic and what a key shows.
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

func keys() []plan.Key[World] {
	const both = lamptm.Primary | lamptm.Redundant
	states := plan.Names(lampcmd.AcquireHistogram)
	states[4], states[5], states[6] = "", "", "" // other numbers for the same states
	actuators := plan.Names(lampcmd.ActuatorDetectorBoth)
	actuators[6] = ""
	return []plan.Key[World]{
		plan.Choice("state", states, func(w World) int { return int(w.hk.State) }),
		plan.Number("accepted", func(w World) uint16 { return w.hk.Accepted }).Quiet(),
		plan.Number("rejected", func(w World) uint16 { return w.hk.Rejected }).Quiet(),
		plan.Number("executed", func(w World) uint16 { return w.hk.Executed }).Quiet(),
		plan.Hex("fail_code", func(w World) lampcmd.ErrorCode { return w.hk.FailCode }),
		plan.Bool("pending", func(w World) bool { return w.hk.CriticalPending }),
		plan.Number("hv", func(w World) uint8 { return w.hk.HVSet }),
		plan.Enum("door", lamptm.ApertureBetween, func(w World) lamptm.ApertureDoor { return w.hk.ApertureDoor }),
		plan.Bool("dark", func(w World) bool { return w.hk.Dark }),
		plan.Number("cycles", func(w World) uint8 { return w.hk.LTSCycles }),
		plan.Enum("mirror_heater", both, func(w World) lamptm.Pair { return w.hk.MirrorHeater }),
		plan.Enum("grating_heater", both, func(w World) lamptm.Pair { return w.hk.GratingHeater }),
		plan.Choice("actuator", actuators, func(w World) int { return int(w.Outputs().Actuator) }),
		plan.Bool("detector_open", func(w World) bool { return w.hk.DetectorDoor == lamptm.DetectorOpen }),
		plan.Bool("stim", func(w World) bool { return w.hk.Stim }),
		plan.Bool("acquiring", func(w World) bool { return w.Outputs().Acquisition.On }),
		plan.Enum("safety", lamptm.SafetyTemperature, func(w World) lamptm.Safety { return w.hk.LastSafety }),
		plan.Number("safety_timeout", func(w World) uint16 { return w.hk.SafetyTimeout }).Quiet(),
		plan.Enum("slow_task", lamptm.SlowSelfTest, func(w World) lamptm.SlowTask { return w.hk.SlowTask }),
		plan.Hex("checksum", func(w World) uint16 { return w.hk.MemoryChecksum }),
		plan.Hex("test_status", func(w World) uint8 { return w.hk.TestStatus }),
		plan.Number("code_page", func(w World) lamptm.Code { return max(w.hk.Code+1, lamptm.CodeEEPROM1) - lamptm.CodeEEPROM1 }),
		plan.Bool("turn_off", func(w World) bool { return w.hk.TurnOffRequest }),
		plan.Number("watchdog", func(w World) uint8 { return w.hk.WatchdogCount }),
		plan.Bool("fallback", func(w World) bool { return w.Fallback() }),
		plan.Choice("channel", []string{"either", "primary", "redundant"}, func(w World) int {
			return [...]int{
				lamptm.ReceiverNextPrimary: 1, lamptm.ReceiverFirstPrimary: 1,
				lamptm.ReceiverNextRedundant: 2, lamptm.ReceiverFirstRedundant: 2,
			}[w.hk.Receiver]
		}).Quiet(),
		plan.Number("block", func(w World) uint16 { return w.hk.LastFrame.Block }).Quiet(),
		plan.Number("time", func(w World) uint32 { return w.hk.Time.Seconds }).Quiet(),
		plan.Number("parameter", func(w World) uint8 { return w.hk.ParameterValue }).Quiet(),
	}
}
