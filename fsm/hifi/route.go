package hifi

import (
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/errs"
)

var errMode = errs.New(tmtc.ErrValue, "hifi: no such mode")

// AppendRoute appends the proper procedure from s to a mode. [Step] accepts every
// event of it without a warning. It leaves the mode as the manual describes it:
// the oscillator is off outside primary mode, both lasers are off in stand-by I,
// and every subsystem is off below that. Units are configured on the way to
// stand-by II and to primary mode, if they are not yet. Each HRS that lacks its FTO
// has it on the way up, and the way out of primary mode has the steps of section 8.2.5.
//
// Telecommands ask for acceptance and completion reports. An [OutOfLimit] event
// in a route means: go no further until that unit is back within its limits.
// A route does not restore an FCU board or section that the ICU has switched off.
func (s State) AppendRoute(dst []Event, to Mode) ([]Event, error) {
	if to > Primary {
		return dst, errMode
	}
	r := router{s: s}
	if to <= Rescue && s.Mode() == to && s.powered&subsystems == 0 {
		return dst, nil
	}
	if s.Mode() == Off {
		dst = r.do(dst, Event{Kind: PowerOn, Unit: ICU})
	}
	// Only the application takes notices, so subsystems cannot be switched properly without it.
	if !r.s.booted && (to > Rescue || s.powered&subsystems != 0) {
		dst = r.command(dst, hifitc.OpForceBoot)
	}
	if r.s.lo && to != Primary {
		dst = r.leavePrimary(dst)
	}
	if to <= Standby1 {
		dst = r.lasers(dst, false)
	}
	if to <= Intermediate {
		return r.down(dst, to), nil
	}
	return r.up(dst, to), nil
}

// A router runs the machine along with the route, so that each step is chosen
// from the state that it will meet.
type router struct{ s State }

func (r *router) do(dst []Event, ev Event) []Event {
	if ev.Kind.isTelecommand() {
		ev.Ack = pus.AckAcceptance | pus.AckCompletion
	}
	var effects [8]Effect
	r.s, _, _ = Step(r.s, ev, effects[:0])
	return append(dst, ev)
}

func (r *router) command(dst []Event, c hifitc.Opcode) []Event {
	return r.do(dst, Event{Kind: Command, Op: c})
}

func (r *router) notify(dst []Event, u Unit, on bool) []Event {
	if r.s.noticed.has(u) == on {
		return dst
	}
	return r.do(dst, Event{Kind: Notify, Unit: u, On: on})
}

// power switches a unit one second after its notice, as section 8.1.2 asks.
func (r *router) power(dst []Event, u Unit, on bool) []Event {
	if dst = r.notify(dst, u, on); r.s.powered.has(u) == on {
		return dst
	}
	dst = append(dst, Event{Kind: Elapse, Duration: time.Second})
	if on {
		return r.do(dst, Event{Kind: PowerOn, Unit: u})
	}
	return r.do(dst, Event{Kind: PowerOff, Unit: u})
}

func (r *router) lasers(dst []Event, on bool) []Event {
	for _, u := range [...]Unit{WBSH, WBSV} {
		if r.s.lasers.has(u) != on {
			dst = r.notify(dst, u, true)
			dst = r.do(dst, Event{Kind: Laser, Unit: u, On: on})
		}
	}
	return dst
}

// leavePrimary takes the steps of section 8.2.5, for each unit that has power.
func (r *router) leavePrimary(dst []Event) []Event {
	for _, ev := range [...]Event{
		{Kind: LOOff, Unit: LCU}, {Kind: RemoveBias, Unit: FCU},
		{Kind: Attenuate, Unit: WBSH}, {Kind: Attenuate, Unit: WBSV}, {Kind: Attenuate, Unit: HRSH}, {Kind: Attenuate, Unit: HRSV},
		{Kind: ZeroWBS, Unit: WBSH}, {Kind: ZeroWBS, Unit: WBSV},
	} {
		if !r.s.powered.has(ev.Unit) {
			continue
		}
		if dst = r.notify(dst, ev.Unit, true); !spectrometers.has(ev.Unit) {
			ev.Unit = 0 // these events have no unit to choose
		}
		dst = r.do(dst, ev)
	}
	return dst
}

func (r *router) awaitLimits(dst []Event, u Unit) []Event {
	if !r.s.outOfLimit.has(u) {
		return dst
	}
	return r.do(dst, Event{Kind: OutOfLimit, Unit: u})
}

func (r *router) down(dst []Event, to Mode) []Event {
	if r.s.booted {
		for u := HRSH; u >= LCU; u-- {
			dst = r.power(dst, u, false)
		}
	}
	switch {
	case to == Off:
		dst = r.do(dst, Event{Kind: PowerOff, Unit: ICU})
	case to == Rescue && r.s.booted:
		dst = r.command(dst, hifitc.OpJumpToBoot)
	}
	return dst
}

func (r *router) up(dst []Event, to Mode) []Event {
	from := r.s.Mode()
	for u := FCU; u <= HRSH; u++ {
		// The FCU's notice is part of switching on, and is needed to configure it.
		if u != FCU || from < Standby1 {
			dst = r.power(dst, u, true)
		}
		if hrs.has(u) && from < to && !r.s.tested.has(u) {
			dst = r.do(r.awaitLimits(dst, u), Event{Kind: FTO, Unit: u})
		}
	}
	if to == Standby1 || to == r.s.Mode() && (to != Primary || r.s.parked == 0) {
		return dst
	}
	for u := FCU; u <= HRSH; u++ {
		dst = r.awaitLimits(dst, u)
	}
	if !r.s.configured.has(FCU) {
		dst = r.notify(dst, FCU, true)
		dst = r.command(dst, hifitc.OpConfigureFCU)
	}
	dst = r.configure(dst, LCU, hifitc.OpLCUNominal, hifitc.OpConfigureLCUBand)
	dst = r.configure(dst, HRSH, hifitc.OpConfigHRSHAttLO, hifitc.OpConfigHRSHBlocks)
	dst = r.configure(dst, HRSV, hifitc.OpConfigHRSVAttLO, hifitc.OpConfigHRSVBlocks)
	// The command that switches a laser on is the configuration of its spectrometer.
	dst = r.lasers(dst, true)
	for _, u := range [...]Unit{WBSH, WBSV} {
		if !r.s.configured.has(u) {
			dst = r.do(dst, Event{Kind: Laser, Unit: u, On: true})
		}
	}
	if to == Primary && !r.s.primary {
		dst = r.do(dst, Event{Kind: LOOn})
	}
	return dst
}

func (r *router) configure(dst []Event, u Unit, first, second hifitc.Opcode) []Event {
	if !r.s.prepared.has(u) {
		dst = r.command(dst, first)
	}
	if !r.s.configured.has(u) {
		dst = r.command(dst, second)
	}
	return dst
}
