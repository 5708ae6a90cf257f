package lampplan

import (
	"slices"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

type (
	property   = fsm.Property[world, lamp.Event, lamp.Effect]
	transition = fsm.Transition[world, lamp.Event, lamp.Effect]
)

// rules returns what every model puts to the test, and then more.
func rules(more ...property) []property {
	return append([]property{{
		Name:  "in SAFE, outside the fallback mode, the high voltage is off",
		Where: func(w world) bool { return inSafe(w) && !w.Fallback() },
		State: func(w world) bool { return w.Outputs().HV == lamp.HV{} },
	}, {
		Name:  "in SAFE no heater or actuator is driven, and the door is not being opened",
		Where: inSafe,
		State: func(w world) bool {
			o := w.Outputs()
			return o.Heaters == lamp.Heaters{} && o.Actuator == lampcmd.ActuatorNone && o.Door != lamp.DoorOpening
		},
	}, {
		Name: "a critical command's arrival changes no output, parameter or operating state",
		When: func(t *transition) bool { return t.Event.Command.Op.Critical() },
		Step: func(t *transition) bool {
			return t.To.Outputs() == t.From.Outputs() && t.To.Params() == t.From.Params() && t.To.Mode() == t.From.Mode()
		},
	}, {
		Name: "a command that begins to wait for confirmation is the one just sent",
		When: func(t *transition) bool {
			was, _ := t.From.Pending()
			now, waits := t.To.Pending()
			return waits && now != was
		},
		Step: func(t *transition) bool {
			now, _ := t.To.Pending()
			return now == t.Event.Command
		},
	}, {
		Name: "a critical command begins only while it waits, on the confirmation of its own op-code",
		When: func(t *transition) bool { return slices.ContainsFunc(t.Effects, beginsCritical) },
		Step: confirmed,
	}, {
		Name: "each change of the set point is told to the hardware, and no rise ends above the limit",
		When: func(t *transition) bool {
			return t.From.hk.HVSet != t.To.hk.HVSet || slices.ContainsFunc(t.Effects, func(f lamp.Effect) bool { return f.Kind == lamp.SetHV })
		},
		Step: withinLimit,
	}, {
		Name: "LASAFEMODE leads to SAFE while the software runs",
		When: func(t *transition) bool { return t.Event.Command.Op == lampcmd.OpEnterSafe && t.From.Running() },
		Step: func(t *transition) bool { return inSafe(t.To) },
	}, {
		Name: "while the software runs, each command counts once, as accepted or as rejected",
		When: func(t *transition) bool { return t.Event.Kind == lamp.Command && t.From.Running() },
		Step: func(t *transition) bool {
			from, to := &t.From.hk, &t.To.hk
			return to.Accepted+to.Rejected == from.Accepted+from.Rejected+1
		},
	}, {
		Name:  "from every other state, CHECKOUT with an idle slow task can be reached",
		From:  func(w world) bool { return !idleInCheckout(w) },
		Reach: idleInCheckout,
	}}, more...)
}

// Claims for the models in which a safety check can fail.
var (
	safed = property{
		Name: "a wait of a second or more, with a reading past its limit and that check neither masked nor overridden, ends in SAFE",
		When: func(t *transition) bool { return t.Event.Duration >= time.Second && t.From.Running() && unsafe(t) },
		Step: func(t *transition) bool { return inSafe(t.To) },
	}
	heldInSafe = property{
		Name: "during the safety time-out, unless it is overridden, SAFE is left only by a loss of power",
		When: func(t *transition) bool {
			return inSafe(t.From) && t.From.hk.SafetyTimeout != 0 && !overridden(&t.From.hk)
		},
		Step: func(t *transition) bool { return inSafe(t.To) || t.To.Mode() == lampcmd.Off },
	}
)

// Claims for the model in which the terminator sensors control the door.
var (
	lightCloses = property{
		Name: "with door control, a change to light drives the door closed in every operating state",
		When: func(t *transition) bool { return t.From.hk.Dark && !t.To.hk.Dark },
		Step: func(t *transition) bool { return drives(t, lamp.DoorClosing) },
	}
	darkOpens = property{
		Name: "with door control, a change to dark outside SAFE drives the door open",
		When: func(t *transition) bool { return !t.From.hk.Dark && t.To.hk.Dark && !inSafe(t.To) },
		Step: func(t *transition) bool { return drives(t, lamp.DoorOpening) },
	}
)

// Claims that one would wish for, and that the instrument's design breaks.
var (
	loweredLimit = property{
		Name: "a set point that is not zero is at most its limit, even one just lowered", Hazard: true,
		Where: func(w world) bool { return w.hk.HVSet != 0 },
		State: func(w world) bool { return w.hk.HVSet <= hvLimit(w) },
	}
	fallbackHV = property{
		Name: "in SAFE the high voltage is off, even in the fallback mode", Hazard: true,
		Where: inSafe,
		State: func(w world) bool { return w.hk.HVSet == 0 },
	}
)

func inSafe(w world) bool { return w.Mode() == lampcmd.Safe }

func idleInCheckout(w world) bool {
	return w.Mode() == lampcmd.Checkout && w.hk.SlowTask == lamptm.SlowIdle
}

// overridden reports whether all safety handling is switched off.
func overridden(h *lamptm.Housekeeping) bool { return h.SafetyMask&lamptm.SafetyOverride != 0 }

// hvLimit returns the highest set point that the parameters allow.
func hvLimit(w world) uint8 {
	p := w.Params()
	return uint8(p.Get(lampcmd.ParamHVMaxSet))
}

// drives reports whether the door's motor is told d at some time in the step.
func drives(t *transition, d lamp.DoorDrive) bool {
	return t.To.Outputs().Door == d ||
		slices.ContainsFunc(t.Effects, func(f lamp.Effect) bool { return f.Kind == lamp.SetDoor && f.Outputs.Door == d })
}

func beginsCritical(f lamp.Effect) bool { return f.Kind == lamp.BeginCommand && f.Op.Critical() }

func confirmed(t *transition) bool {
	c := &t.Event.Command
	waiting, _ := t.From.Pending()
	return !slices.ContainsFunc(t.Effects, func(f lamp.Effect) bool {
		return beginsCritical(f) && !(c.Op == lampcmd.OpConfirm && c.Confirms == f.Op && waiting.Op == f.Op)
	})
}

func withinLimit(t *transition) bool {
	set := t.From.hk.HVSet
	for i := range t.Effects {
		if f := &t.Effects[i]; f.Kind == lamp.SetHV {
			if f.Outputs.HV.SetPoint > max(set, hvLimit(t.To)) {
				return false
			}
			set = f.Outputs.HV.SetPoint
		}
	}
	return set == t.To.hk.HVSet
}

// unsafe judges a wait by the readings and limits themselves, and not by the
// machine's verdict on them.
func unsafe(t *transition) bool {
	h, p := &t.To.hk, t.To.Params()
	a, b := h.Supplies[0], h.Supplies[1]
	anode, noMCPVoltage := uint16(max(a.Anode, b.Anode)), a.MCP == 0 && b.MCP == 0
	// The set point that has stood all through the wait, unless safing removed it.
	set := uint16(t.From.hk.HVSet)
	if !inSafe(t.To) {
		set = min(set, uint16(h.HVSet))
	}
	acquiring := h.State.Acquiring() || t.From.Mode().Acquiring() && inSafe(t.To)
	regulated := set > p.Get(lampcmd.ParamHVLowSafety)
	for check, fails := range [...]bool{
		lamptm.SafetyBright:      h.CountRate > p.Get(lampcmd.ParamMaxCountRate),
		lamptm.SafetyHV:          set > p.Get(lampcmd.ParamHVMaxSet) || regulated && noMCPVoltage,
		lamptm.SafetyStrip:       uint16(a.Strip)+uint16(b.Strip) > p.Get(lampcmd.ParamMaxStrip),
		lamptm.SafetyAnode:       anode > p.Get(lampcmd.ParamMaxAnode) || regulated && anode < p.Get(lampcmd.ParamMinAnode),
		lamptm.SafetyCycle:       acquiring && uint16(h.LTSCycles) > p.Get(lampcmd.ParamLTSMaxCycles),
		lamptm.SafetyTemperature: uint16(h.DetectorTemp) > p.Get(lampcmd.ParamMaxDetectorTemp),
	} {
		if fails && !h.SafetyMask.Has(lamptm.Safety(check)) && !overridden(h) {
			return true
		}
	}
	return false
}
