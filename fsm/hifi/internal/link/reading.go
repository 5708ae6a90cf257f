package link

import (
	"math"

	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/hifitc"
)

// A Reading is a telecommand with the values of its parameters, by their roles.
type Reading struct {
	// Command has a Range for the copies and HIFI_check_PM_memory too. That of a
	// copy is its side in high memory.
	hifitc.Command

	values [numRoles]uint64
	has    [numRoles]bool

	named, on [hifi.HRSH + 1]bool // the units of a notice
	open      bool                // some attenuator is below its maximum
}

// Read finds the roles in a command that l.Config has parsed.
func (l *Link) Read(tc hifitc.Command) (r Reading) {
	r.Command = tc
	fields := l.fields[tc.Op]
	for a := range tc.Args {
		f := &fields[0]
		fields = fields[1:]
		r.values[f.Role], r.has[f.Role] = a.Value, true
		switch f.Role {
		case Status:
			r.named[f.Unit], r.on[f.Unit] = true, a.Value != 0
		case Attenuator:
			r.open = r.open || a.Value < f.Max()
		}
	}
	word := func(role Role) uint32 { return uint32(min(r.values[role], math.MaxUint32-1)) }
	if r.has[Destination] {
		r.Range = hifitc.Range{Address: word(Destination), Count: word(Length)}
	} else if r.has[Start] && word(Start) <= word(End) {
		r.Range = hifitc.Range{Address: word(Start), Count: word(End) - word(Start) + 1}
	}
	return r
}

// Value returns the parameter that has a role, if the command has one.
func (r *Reading) Value(role Role) (uint64, bool) { return r.values[role], r.has[role] }

// Attenuated reports whether the command has attenuators, and all at their maximum.
func (r *Reading) Attenuated() bool { return r.has[Attenuator] && !r.open }

// MaxEvents is the most that [Reading.AppendEvents] appends.
const MaxEvents = int(hifi.HRSH-hifi.FCU) + 1

// AppendEvents appends what the command means in the state s, with loads still to
// be checked. Only a notice about several units is more than one event, and only
// the first event brings reports.
func (r *Reading) AppendEvents(dst []hifi.Event, s hifi.State, loads *Loads) []hifi.Event {
	ev := hifi.Event{Kind: hifi.Command, Op: r.Op, Ack: r.Header.Ack}
	become := func(k hifi.EventKind, u hifi.Unit) { ev = hifi.Event{Kind: k, Unit: u, Ack: ev.Ack} }
	u := spectrometer(r.Op)
	laser, zero, attenuated := r.values[Laser] != 0, r.values[Zero] != 0, r.Attenuated()
	switch {
	case r.has[Status] && s.Mode().Takes(r.Op):
		return r.appendNotices(dst, s)
	case r.has[Laser] && laser != s.Laser(u):
		become(hifi.Laser, u)
		ev.On, ev.Partial = laser, laser && (zero || attenuated)
	case zero:
		become(hifi.ZeroWBS, u)
	case attenuated:
		become(hifi.Attenuate, u)
	case r.has[Band] && r.values[Band] == 0:
		become(hifi.RemoveBias, 0)
	case r.Op == hifitc.OpLCUStandby:
		become(hifi.LOOff, 0)
	case r.Op == hifitc.OpHRSHFTO:
		become(hifi.FTO, hifi.HRSH)
	case r.Op == hifitc.OpHRSVFTO:
		become(hifi.FTO, hifi.HRSV)
	case r.Op == hifitc.OpCheckMemory, r.Op == hifitc.OpCheckPMMemory:
		ev.Memory = r.Range.Memory
		ev.Partial = ev.Memory == hifitc.PRAM && (r.Range.Count == 0 || loads.outside(r.Range))
	case r.Op == hifitc.OpCopyMemToHigh, r.Op == hifitc.OpCopyMemToLow:
		ev.Partial = !FitsHigh(r.Range) || r.Op == hifitc.OpCopyMemToLow && loads.missedBy(r.Range)
	}
	return append(dst, ev)
}

// appendNotices gives an event for each status that changes or, if none does, for the first.
func (r *Reading) appendNotices(dst []hifi.Event, s hifi.State) []hifi.Event {
	n, ack := len(dst), r.Header.Ack
	var first hifi.Event
	for u := hifi.FCU; u <= hifi.HRSH; u++ {
		if !r.named[u] {
			continue
		}
		ev := hifi.Event{Kind: hifi.Notify, Unit: u, On: r.on[u], Ack: ack}
		if first.Unit == 0 {
			first = ev
		}
		if ev.On != s.Noticed(u) {
			dst, ack = append(dst, ev), 0
		}
	}
	if len(dst) == n {
		dst = append(dst, first)
	}
	return dst
}

// Switching returns what the spacecraft is expected to do once ev, met in the
// state s, has been taken: it switches the subsystem whose notice has changed.
func Switching(s hifi.State, ev hifi.Event) (hifi.Event, bool) {
	power := hifi.Event{Kind: hifi.PowerOff, Unit: ev.Unit}
	if ev.On {
		power.Kind = hifi.PowerOn
	}
	return power, ev.Kind == hifi.Notify && ev.Unit != hifi.FCU && ev.On != s.Noticed(ev.Unit) && ev.On != s.Powered(ev.Unit)
}

// Reach returns the state in which the planner's route from s to a mode ends.
func Reach(s hifi.State, to hifi.Mode) hifi.State {
	route, _ := s.AppendRoute(nil, to)
	for _, ev := range route {
		s, _, _ = hifi.Step(s, ev, nil)
	}
	return s
}

// FirstMode returns the mode in which commands that begin with tc are taken to start.
func FirstMode(tc hifitc.Command) hifi.Mode {
	if hifi.Rescue.Takes(tc.Op) && (!hifi.Intermediate.Takes(tc.Op) || tc.Range.Memory == hifitc.BootDRAM) {
		return hifi.Rescue
	}
	return hifi.Intermediate
}
