package hifiplan

import (
	"slices"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/hifitc"
)

type (
	property   = fsm.Property[hifi.State, hifi.Event, hifi.Effect]
	transition = fsm.Transition[hifi.State, hifi.Event, hifi.Effect]
)

func sends(t *transition, is func(hifitc.Kind) bool) bool {
	return slices.ContainsFunc(t.Effects, func(f hifi.Effect) bool { return f.Kind == hifi.Send && is(f.Report) })
}

// isVerification reports whether k tells how a telecommand has fared.
func isVerification(k hifitc.Kind) bool { return k <= hifitc.CompletionFailed }

func isScience(k hifitc.Kind) bool { return k == hifitc.Science }

func isCommand(t *transition, op hifitc.Opcode) bool {
	return t.Event.Kind == hifi.Command && t.Event.Op == op
}

func carriedOut(t *transition) bool { return t.Outcome.Result <= fsm.Warned }

func warned(t *transition) bool { return t.Outcome.Result == fsm.Warned }

// applicationRuns reports whether the full software runs, and not just the boot software.
func applicationRuns(s hifi.State) bool { return s.Mode() > hifi.Rescue }

func ready(s hifi.State, u hifi.Unit) bool {
	noticed := u == hifi.FCU || s.Noticed(u) // the FCU comes on with the ICU
	return s.Powered(u) && noticed && !s.OutOfLimit(u)
}

// rules returns the properties that every model puts to the test.
func rules(c hifi.Config) []property {
	return []property{{
		Name: "primary is entered only with the oscillator and both lasers on, and every unit powered, noticed and within limits",
		When: func(t *transition) bool {
			return t.From != t.To && t.To.Mode() == hifi.Primary && t.From.Mode() != hifi.Primary
		},
		Step: func(t *transition) bool {
			for u := hifi.FCU; u <= hifi.HRSH; u++ {
				if !ready(t.To, u) || c.RequireConfigured && !t.To.Configured(u) {
					return false
				}
			}
			return t.To.LO() && t.To.Laser(hifi.WBSH) && t.To.Laser(hifi.WBSV)
		},
	}, {
		Name: "the planner's route from every state to every mode arrives and raises no warning",
		When: func(t *transition) bool { return t.Event.Kind == hifi.Elapse }, // once for each state
		Step: func(t *transition) bool { return routesAreProper(t.From) },
	}, {
		Name: "switching a unit off without notice, or with the oscillator active, is warned of",
		When: func(t *transition) bool {
			// A unit is noticed while the last notice still says that it is on.
			return t.Event.Kind == hifi.PowerOff && t.From != t.To && (t.From.LO() || t.From.Noticed(t.Event.Unit))
		},
		Step: warned,
	}, {
		Name: "go-to-safe is taken whenever the application runs, and ends with the oscillator off",
		When: func(t *transition) bool { return isCommand(t, hifitc.OpGotoSafe) && applicationRuns(t.From) },
		Step: func(t *transition) bool { return t.Outcome.Result == fsm.Accepted && !t.To.LO() },
	}, {
		Name: "rescue mode sends no verification report",
		When: func(t *transition) bool { return t.From.Mode() == hifi.Rescue },
		Step: func(t *transition) bool { return !sends(t, isVerification) },
	}, {
		Name: "science data comes only in primary mode or from a tuning",
		When: func(t *transition) bool { return sends(t, isScience) },
		Step: func(t *transition) bool { return t.From.Mode() == hifi.Primary || isCommand(t, hifitc.OpTuneHRS) },
	}, {
		Name: "an event that is rejected or ignored leaves the state as it was",
		When: func(t *transition) bool { return !carriedOut(t) },
		Step: func(t *transition) bool { return t.From == t.To },
	}, {
		Name: "a hot WBS has its own laser switched off and an event sent, and the other laser stays as it was",
		When: func(t *transition) bool {
			u := t.Event.Unit
			return t.Event.Kind == hifi.LaserTemperature && (u == hifi.WBSH || u == hifi.WBSV) && applicationRuns(t.From) && t.From.Powered(u)
		},
		Step: laserIsSwitchedOff,
	}, {
		Name: "a tuning is carried out only with an HRS on, and each that is on noticed and within limits",
		When: func(t *transition) bool { return isCommand(t, hifitc.OpTuneHRS) && carriedOut(t) },
		Step: func(t *transition) bool {
			s := t.From
			h, v := s.Powered(hifi.HRSH), s.Powered(hifi.HRSV)
			return (h || v) && h == ready(s, hifi.HRSH) && v == ready(s, hifi.HRSV)
		},
	}, {
		Name: "HIFI_HL_switchon with no band configured is warned of or rejected, and configures nothing",
		When: func(t *transition) bool { return isCommand(t, hifitc.OpHLSwitchOn) && !t.From.Configured(hifi.LCU) },
		Step: func(t *transition) bool { return t.Outcome.Result != fsm.Accepted && !t.To.Configured(hifi.LCU) },
	}}
}

func laserIsSwitchedOff(t *transition) bool {
	hot := t.Event.Unit
	other := hifi.WBSH + hifi.WBSV - hot
	want := []hifi.Effect{{Kind: hifi.SwitchOffLaser, Unit: hot}, {Kind: hifi.Send, Report: hifitc.EventException, Unit: hot}}
	return slices.Equal(t.Effects, want) && !t.To.Laser(hot) && t.To.Laser(other) == t.From.Laser(other)
}

func powerOnRule() property {
	return property{
		Name: "switching a subsystem on without notice is warned of",
		When: func(t *transition) bool {
			u := t.Event.Unit
			return t.Event.Kind == hifi.PowerOn && u != hifi.ICU && t.To.Powered(u) && !t.From.Powered(u) && !t.From.Noticed(u)
		},
		Step: warned,
	}
}

func fcuRule() property {
	return property{
		Name: "a silent board or a stuck heater has its own board or section switched off, and an event sent",
		When: func(t *transition) bool {
			return (t.Event.Kind == hifi.SilentBoard || t.Event.Kind == hifi.HeaterCurrent) && applicationRuns(t.From) && t.Event.Part <= hifi.MaxPart
		},
		Step: func(t *transition) bool {
			off, kind, part := hifi.State.BoardOff, hifi.SwitchOffBoard, t.Event.Part
			if t.Event.Kind == hifi.HeaterCurrent {
				off, kind = hifi.State.SectionOff, hifi.SwitchOffSection
			}
			want := []hifi.Effect{{Kind: kind, Part: part}, {Kind: hifi.Send, Report: hifitc.EventException, Unit: hifi.FCU}}
			return off(t.To, part) && (off(t.From, part) || slices.Equal(t.Effects, want))
		},
	}
}

// copyRules together say that software is copied down without a warning only if
// it was checked after its last change.
func copyRules() []property {
	return []property{{
		Name: "copying unchecked software down is warned of",
		When: func(t *transition) bool {
			return isCommand(t, hifitc.OpCopyMemToLow) && carriedOut(t) && !t.From.CopyChecked()
		},
		Step: warned,
	}, {
		Name: "a load of program memory or a copy up leaves the software unchecked",
		When: func(t *transition) bool {
			return (isCommand(t, hifitc.OpLoadPRAM) || isCommand(t, hifitc.OpCopyMemToHigh)) && carriedOut(t)
		},
		Step: func(t *transition) bool { return !t.To.CopyChecked() },
	}, {
		Name: "only a check of program memory makes the software checked",
		When: func(t *transition) bool { return t.To.CopyChecked() && !t.From.CopyChecked() },
		Step: func(t *transition) bool {
			return isCommand(t, hifitc.OpCheckPMMemory) || isCommand(t, hifitc.OpCheckMemory) && t.Event.Memory == hifitc.PRAM
		},
	}}
}

func blindRule() property {
	return property{
		Name: "spectroscopy straight after a step on leaving primary is warned of or rejected",
		When: func(t *transition) bool {
			return t.Event.Kind >= hifi.RemoveBias && carriedOut(t) && t.To.Mode() == hifi.Primary
		},
		Step: func(t *transition) bool {
			_, result := after(t.To, []hifi.Event{telecommand(hifitc.OpSpectrTotalPower)})
			return result != fsm.Accepted
		},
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
	return property{
		Name: "a hot laser never leaves the oscillator active outside primary mode", Hazard: true,
		When: func(t *transition) bool { return t.Event.Kind == hifi.LaserTemperature && t.From.LO() },
		Step: func(t *transition) bool { return !t.To.LO() || t.To.Mode() == hifi.Primary },
	}
}

func powerHazard() property {
	return property{
		Name: "the oscillator never loses power while it is active", Hazard: true,
		When: func(t *transition) bool { return t.From.LO() },
		Step: func(t *transition) bool { return t.To.Powered(hifi.LCU) },
	}
}
