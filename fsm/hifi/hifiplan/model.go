package hifiplan

import (
	"slices"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/hifitc"
)

type (
	model      = bind.Model[hifi.State, hifi.Event, hifi.Effect]
	property   = fsm.Property[hifi.State, hifi.Event, hifi.Effect]
	transition = fsm.Transition[hifi.State, hifi.Event, hifi.Effect]
)

func models(c hifi.Config) []model {
	operations := append(lasersAndOscillator(), switching()...)
	failures := lasersAndOscillator()
	for op := range hifitc.Opcodes {
		if op != hifitc.OpNotifyPDUStatus { // switching has it, with each of its units
			operations = append(operations, telecommand(op))
			failures = append(failures, telecommand(op))
		}
	}
	failures = append(failures, hifi.Event{Kind: hifi.SilentBoard}, hifi.Event{Kind: hifi.HeaterCurrent})
	return []model{{
		Name:       "operations",
		Scope:      "From off: every telecommand, notice and switching of power, and a hot laser, in every state. Nothing is reduced.",
		Events:     func(_ hifi.State, dst []hifi.Event) []hifi.Event { return append(dst, operations...) },
		Properties: append(rules(c), powerHazard()),
	}, {
		Name:  "failures",
		Scope: "From stand-by I with no more notices or switching: every telecommand and failure, with one board, one heater and one unit out of limits at a time.",
		Setup: []string{"route mode=standby1"},
		Events: func(s hifi.State, dst []hifi.Event) []hifi.Event {
			for u := hifi.FCU; u <= hifi.HRSH; u++ {
				if s.OutOfLimit(u) {
					return append(append(dst, failures...), hifi.Event{Kind: hifi.OutOfLimit, Unit: u})
				}
			}
			for u := hifi.FCU; u <= hifi.HRSH; u++ {
				dst = append(dst, hifi.Event{Kind: hifi.OutOfLimit, Unit: u, On: true})
			}
			return append(dst, failures...)
		},
		Properties: append(rules(c), laserHazard()),
	}}
}

func telecommand(c hifitc.Opcode) hifi.Event {
	return hifi.Event{Kind: hifi.Command, Op: c, Ack: DefaultAck}
}

// lasersAndOscillator returns their events. It starts with the empty wait, on
// which the properties of a state are checked once.
func lasersAndOscillator() []hifi.Event {
	list := []hifi.Event{{}, {Kind: hifi.LOOn, Ack: DefaultAck}, {Kind: hifi.LOOff, Ack: DefaultAck}}
	for u := hifi.WBSV; u <= hifi.WBSH; u++ {
		list = append(list, hifi.Event{Kind: hifi.LaserTemperature, Unit: u},
			hifi.Event{Kind: hifi.Laser, Unit: u, On: true, Ack: DefaultAck}, hifi.Event{Kind: hifi.Laser, Unit: u, Ack: DefaultAck})
	}
	return list
}

// switching returns each switching of power, and each notice of one. The ICU takes
// the notices and gets none about itself, and the FCU has no switch of its own.
func switching() (list []hifi.Event) {
	for u := hifi.ICU; u <= hifi.HRSH; u++ {
		if u != hifi.ICU {
			list = append(list, hifi.Event{Kind: hifi.Notify, Unit: u, On: true, Ack: DefaultAck}, hifi.Event{Kind: hifi.Notify, Unit: u, Ack: DefaultAck})
		}
		if u != hifi.FCU {
			list = append(list, hifi.Event{Kind: hifi.PowerOn, Unit: u}, hifi.Event{Kind: hifi.PowerOff, Unit: u})
		}
	}
	return list
}

func sends(t *transition, is func(hifitc.Kind) bool) bool {
	return slices.ContainsFunc(t.Effects, func(f hifi.Effect) bool { return f.Kind == hifi.Send && is(f.Report) })
}

// isVerification reports whether k tells how a telecommand has fared.
func isVerification(k hifitc.Kind) bool { return k <= hifitc.CompletionFailed }

func isScience(k hifitc.Kind) bool { return k == hifitc.Science }

func isCommand(ev hifi.Event, op hifitc.Opcode) bool { return ev.Kind == hifi.Command && ev.Op == op }

// applicationRuns reports whether the full software runs, and not just the boot software.
func applicationRuns(s hifi.State) bool { return s.Mode() > hifi.Rescue }

// readyForPrimary reports whether a unit is as primary mode needs it.
func readyForPrimary(c hifi.Config, s hifi.State, u hifi.Unit) bool {
	noticed := u == hifi.FCU || s.Noticed(u) // the FCU comes on with the ICU
	configured := !c.RequireConfigured || s.Configured(u)
	return s.Powered(u) && !s.OutOfLimit(u) && noticed && configured
}

// rules returns the properties that hold of every step. Each has Step set.
func rules(c hifi.Config) []property {
	return []property{
		{Name: "primary is never entered without its prerequisites", Step: func(t *transition) bool {
			if t.To.Mode() != hifi.Primary || t.From.Mode() == hifi.Primary {
				return true
			}
			for u := hifi.FCU; u <= hifi.HRSH; u++ {
				if !readyForPrimary(c, t.To, u) {
					return false
				}
			}
			return t.To.LO() && t.To.Laser(hifi.WBSH) && t.To.Laser(hifi.WBSV)
		}},
		{Name: "the planner's route from every state to every mode arrives and raises no warning", Step: func(t *transition) bool {
			return t.Event.Kind != hifi.Elapse || routesAreProper(t.From)
		}},
		{Name: "switching a unit off without notice, or with the oscillator active, is warned of", Step: func(t *transition) bool {
			switchedOff := t.Event.Kind == hifi.PowerOff && t.From != t.To
			improper := t.From.LO() || t.From.Noticed(t.Event.Unit) // the last notice still says that it is on
			return !switchedOff || !improper || t.Outcome.Result == fsm.Warned
		}},
		{Name: "go-to-safe is taken whenever the application runs, and ends with the oscillator off", Step: func(t *transition) bool {
			asked := isCommand(t.Event, hifitc.OpGotoSafe) && applicationRuns(t.From)
			return !asked || t.Outcome.Result == fsm.Accepted && !t.To.LO()
		}},
		{Name: "rescue mode sends no verification report", Step: func(t *transition) bool {
			return applicationRuns(t.From) || !sends(t, isVerification)
		}},
		{Name: "science data comes only in primary mode or from a tuning", Step: func(t *transition) bool {
			return !sends(t, isScience) || t.From.Mode() == hifi.Primary || isCommand(t.Event, hifitc.OpTuneHRS)
		}},
		{Name: "an event that is rejected or ignored changes nothing", Step: func(t *transition) bool {
			refused := t.Outcome.Result == fsm.Rejected || t.Outcome.Result == fsm.Ignored
			return !refused || t.From == t.To
		}},
	}
}

// routesAreProper follows the planner's route to each mode, and reports whether
// every step is accepted and every route arrives.
func routesAreProper(from hifi.State) bool {
	// These spare an allocation for each route; a longer one would still work.
	var events [48]hifi.Event
	var effects [8]hifi.Effect
	for to := range hifi.Primary + 1 {
		s := from
		route, err := s.AppendRoute(events[:0], to)
		for _, ev := range route {
			var out fsm.Outcome
			if s, _, out = hifi.Step(s, ev, effects[:0]); out.Result != fsm.Accepted {
				return false
			}
		}
		if err != nil || s.Mode() != to || s.LO() != (to == hifi.Primary) {
			return false
		}
	}
	return true
}

func laserHazard() property {
	return property{Name: "a hot laser never leaves the oscillator active outside primary mode", Hazard: true, Step: func(t *transition) bool {
		return t.Event.Kind != hifi.LaserTemperature || !t.To.LO() || t.To.Mode() == hifi.Primary
	}}
}

func powerHazard() property {
	return property{Name: "the oscillator never loses power while it is active", Hazard: true, Step: func(t *transition) bool {
		return !t.From.LO() || t.To.Powered(hifi.LCU)
	}}
}

// diagram draws the proper transitions and the on-board reaction, with the
// planner doing the configuration that leads up to them.
func diagram() bind.Diagram[hifi.State, hifi.Event, hifi.Effect] {
	others := []hifi.Event{telecommand(hifitc.OpLoadBoot), telecommand(hifitc.OpResumeLoading)}
	events := func(s hifi.State, dst []hifi.Event) []hifi.Event {
		for to := range hifi.Primary + 1 {
			route, _ := s.AppendRoute(nil, to)
			if i := slices.IndexFunc(route, func(ev hifi.Event) bool { return ev.Kind != hifi.Elapse }); i >= 0 {
				dst = append(dst, route[i])
			}
		}
		if s.Mode() == hifi.Primary {
			dst = append(dst, telecommand(hifitc.OpGotoSafe))
		}
		if s.Mode() >= hifi.Standby2 {
			dst = append(dst, hifi.Event{Kind: hifi.LaserTemperature, Unit: hifi.WBSH})
		}
		return append(dst, others...)
	}
	return bind.Diagram[hifi.State, hifi.Event, hifi.Effect]{
		Model: model{Events: events},
		Node:  func(s hifi.State) string { return s.Mode().String() },
	}
}
