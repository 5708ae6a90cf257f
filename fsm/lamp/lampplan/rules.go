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

func rules() []property {
	return []property{
		{Name: "high voltage, heaters and actuators are off in SAFE, short of the fallback mode", State: func(w world) bool {
			o := w.Outputs()
			hvOff := o.HV == lamp.HV{}
			restOff := o.Heaters == lamp.Heaters{} && o.Actuator == lampcmd.ActuatorNone && o.Door != lamp.DoorOpening
			return w.Mode() != lampcmd.Safe || restOff && (hvOff || w.Fallback())
		}},
		{Name: "no critical command runs unconfirmed", Step: confirmed},
		{Name: "the set point never rises past its limit", Step: func(t *transition) bool {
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
		}},
		{Name: "an unmasked safety reaches SAFE within a second, unless overridden", Step: safed},
		{Name: "SAFE is not left during the safety time-out, unless overridden", Step: func(t *transition) bool {
			h := &t.From.hk
			lockedIn := h.State == lampcmd.Safe && h.SafetyTimeout != 0 && !overridden(h)
			return !lockedIn || t.To.Mode() == lampcmd.Safe || t.To.Mode() == lampcmd.Off
		}},
		{Name: "LASAFEMODE always works while the software runs", Step: func(t *transition) bool {
			return t.Event.Command.Op != lampcmd.OpEnterSafe || !t.From.Running() || t.To.Mode() == lampcmd.Safe
		}},
		{Name: "each command counts once, as accepted or as rejected", Step: func(t *transition) bool {
			from, to := &t.From.hk, &t.To.hk
			return t.Event.Kind != lamp.Command || !t.From.Running() || to.Accepted+to.Rejected == from.Accepted+from.Rejected+1
		}},
		{Name: "CHECKOUT with an idle slow task stays reachable", Reach: func(w world) bool {
			return w.Mode() == lampcmd.Checkout && w.hk.SlowTask == lamptm.SlowIdle
		}},
	}
}

// Claims that one would wish for, and that the instrument's design breaks.
var (
	loweredLimit = property{Name: "the set point is never above its limit, even one just lowered", Hazard: true,
		State: func(w world) bool { return w.hk.HVSet <= hvLimit(w) }}
	fallbackHV = property{Name: "high voltage is off in SAFE, even in the fallback mode", Hazard: true,
		State: func(w world) bool { return w.Mode() != lampcmd.Safe || w.hk.HVSet == 0 }}
)

// overridden reports whether all safety handling is switched off.
func overridden(h *lamptm.Housekeeping) bool { return h.SafetyMask&lamptm.SafetyOverride != 0 }

// hvLimit returns the highest set point that the parameters allow.
func hvLimit(w world) uint8 {
	p := w.Params()
	return uint8(p.Get(lampcmd.ParamHVMaxSet))
}

// confirmed holds if a critical command's arrival moves nothing, and it begins only
// on the confirmation of its own op-code.
func confirmed(t *transition) bool {
	c := &t.Event.Command
	if c.Op.Critical() && movesAnything(t) {
		return false
	}
	waiting, _ := t.From.Pending()
	if now, ok := t.To.Pending(); ok && now != waiting && now != *c {
		return false // a command waits that nobody sent
	}
	return !slices.ContainsFunc(t.Effects, func(f lamp.Effect) bool {
		isConfirmed := c.Op == lampcmd.OpConfirm && c.Confirms == f.Op && waiting.Op == f.Op
		return f.Kind == lamp.BeginCommand && f.Op.Critical() && !isConfirmed
	})
}

func movesAnything(t *transition) bool {
	return t.To.Outputs() != t.From.Outputs() || t.To.Params() != t.From.Params() || t.To.Mode() != t.From.Mode()
}

// safed judges a second's wait by the readings and limits themselves, and not by
// the machine's verdict on them.
func safed(t *transition) bool {
	if t.Event.Duration < time.Second || !t.From.Running() || t.To.Mode() == lampcmd.Safe {
		return true
	}
	h, p := &t.To.hk, t.To.Params()
	a, b := h.Supplies[0], h.Supplies[1]
	anode, noMCPVoltage := uint16(max(a.Anode, b.Anode)), a.MCP == 0 && b.MCP == 0
	// These set points have stood since before the wait.
	set := uint16(min(t.From.hk.HVSet, h.HVSet))
	regulated := set > p.Get(lampcmd.ParamHVLowSafety)
	for check, fails := range [...]bool{
		lamptm.SafetyBright:      h.CountRate > p.Get(lampcmd.ParamMaxCountRate),
		lamptm.SafetyHV:          set > p.Get(lampcmd.ParamHVMaxSet) || regulated && noMCPVoltage,
		lamptm.SafetyStrip:       uint16(a.Strip)+uint16(b.Strip) > p.Get(lampcmd.ParamMaxStrip),
		lamptm.SafetyAnode:       anode > p.Get(lampcmd.ParamMaxAnode) || regulated && anode < p.Get(lampcmd.ParamMinAnode),
		lamptm.SafetyCycle:       h.State.Acquiring() && uint16(h.LTSCycles) > p.Get(lampcmd.ParamLTSMaxCycles),
		lamptm.SafetyTemperature: uint16(h.DetectorTemp) > p.Get(lampcmd.ParamMaxDetectorTemp),
	} {
		if fails && !h.SafetyMask.Has(lamptm.Safety(check)) && !overridden(h) {
			return false
		}
	}
	return true
}
