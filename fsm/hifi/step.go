package hifi

import (
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/hifitc"
)

// Step applies an event, and appends what the ICU does to dst. An event that is
// rejected or ignored leaves the state as it was.
func Step(s State, ev Event, dst []Effect) (State, []Effect, fsm.Outcome) {
	var out fsm.Outcome
	switch ev.Kind {
	case Elapse:
		if ev.Duration < 0 {
			out = fsm.Reject("time cannot run backwards")
		}
	case PowerOn:
		dst, out = s.powerOn(ev.Unit, dst)
	case PowerOff:
		out = s.powerOff(ev.Unit)
	case Command, Notify, Laser, LOOn, LOOff, FTO, RemoveBias, Attenuate, ZeroWBS:
		dst, out = s.telecommand(ev, dst)
	case OutOfLimit:
		out = s.monitor(ev.Unit, ev.On)
	case SilentBoard, HeaterCurrent:
		dst, out = s.fcuFailure(ev, dst)
	case LaserTemperature:
		dst, out = s.hotLaser(ev.Unit, dst)
	default:
		out = fsm.Reject("unknown event")
	}
	// Primary mode is entered only with every prerequisite met, and lasts while
	// the oscillator, the power and the lasers do.
	s.primary = s.lo && s.Mode() >= Standby2 && (s.primary || s.unmet() == "")
	return s, dst, out
}

const notSwitchable = "the spacecraft switches only the ICU, the LCU and the spectrometers"

func (s *State) powerOn(u Unit, dst []Effect) ([]Effect, fsm.Outcome) {
	switch {
	case u != ICU && !subsystems.has(u):
		return dst, fsm.Reject(notSwitchable)
	case s.powered.has(u):
		return dst, fsm.Ignore("the unit is already on")
	case u == ICU:
		s.powered = 1<<ICU | 1<<FCU
		return append(dst, send(hifitc.EventInformation)), fsm.Outcome{}
	case !s.powered.has(ICU):
		return dst, fsm.Reject("the ICU must be switched on first")
	}
	s.powered.put(u, true)
	switch {
	case !s.booted:
		return dst, fsm.Warn("a subsystem should not be switched on in rescue mode")
	case !s.noticed.has(u):
		return dst, fsm.Warn("the ICU should be notified before a unit is switched on")
	}
	return dst, fsm.Outcome{}
}

func (s *State) powerOff(u Unit) (out fsm.Outcome) {
	switch {
	case u != ICU && !subsystems.has(u):
		return fsm.Reject(notSwitchable)
	case !s.powered.has(u):
		return fsm.Ignore("the unit is already off")
	case s.primary:
		out = fsm.Warn("switching off from primary mode is hazardous: deactivate the local oscillator first")
	case s.lo:
		out = fsm.Warn("switching off with the local oscillator active is hazardous")
	case u == ICU && s.Mode() >= Standby1:
		out = fsm.Warn("switching off from stand-by skips intermediate mode: the ICU should go off last")
	case u == ICU && s.powered&subsystems != 0:
		out = fsm.Warn("the ICU should be switched off only when no subsystem is on")
	case s.noticed.has(u):
		out = fsm.Warn("the ICU should be notified before a unit is switched off")
	}
	if u == ICU {
		*s = New(s.config)
		return out
	}
	for _, set := range [...]*units{&s.powered, &s.outOfLimit, &s.prepared, &s.configured, &s.lasers, &s.tested, &s.parked} {
		set.put(u, false)
	}
	s.lo = s.lo && u != LCU
	return out
}

func (s *State) monitor(u Unit, out bool) fsm.Outcome {
	switch {
	case !notifiable.has(u):
		return fsm.Reject("only the FCU and the subsystems have limits here")
	case !s.powered.has(u):
		return fsm.Ignore("the unit is off")
	}
	s.outOfLimit.put(u, out)
	return fsm.Outcome{}
}

const notMonitoring = "the ICU monitors nothing until its application runs"

// fcuFailure is the ICU's reaction to a silent board or a heater that stays on (section 8.3.2.2).
func (s *State) fcuFailure(ev Event, dst []Effect) ([]Effect, fsm.Outcome) {
	off, effect := &s.boardsOff, SwitchOffBoard
	if ev.Kind == HeaterCurrent {
		off, effect = &s.sectionsOff, SwitchOffSection
	}
	switch {
	case ev.Part > MaxPart:
		return dst, fsm.Reject("no such board or section")
	case !s.booted:
		return dst, fsm.Ignore(notMonitoring)
	case *off>>ev.Part&1 != 0:
		return dst, fsm.Ignore("that part is already switched off")
	}
	*off |= 1 << ev.Part
	s.configured.put(FCU, false)
	return append(dst, Effect{Kind: effect, Part: ev.Part}, exception(FCU)), fsm.Outcome{}
}

// hotLaser is the ICU's reaction to the WBS temperature. No spare laser takes over.
func (s *State) hotLaser(u Unit, dst []Effect) ([]Effect, fsm.Outcome) {
	switch {
	case !wbs.has(u):
		return dst, fsm.Reject(noLaser)
	case !s.booted:
		return dst, fsm.Ignore(notMonitoring)
	case !s.powered.has(u):
		return dst, fsm.Ignore("the unit is off")
	}
	s.lasers.put(u, false)
	return append(dst, Effect{Kind: SwitchOffLaser, Unit: u}, exception(u)), fsm.Outcome{}
}

func exception(u Unit) Effect { return Effect{Kind: Send, Report: hifitc.EventException, Unit: u} }
