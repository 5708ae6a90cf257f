package lyra

import (
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lyrawire"
)

// Params are the parameters of an acquisition (section 8.3). A bake-out uses
// only Units, Heater and Duration (section 8.5).
//
// An acquisition has one end and one kind of light. If both are given, Duration
// replaces End and UVLEDs replaces VisibleLEDs, and the outcome is a warning.
type Params struct {
	Units       Units // one or two; the lower goes to the lower VFC
	VFCs        Units // as many as Units, of groups 1 and 2
	Covers      Units // those to open
	UVLEDs      Units
	VisibleLEDs bool
	Heater      lyrawire.Heater
	Integration lyrawire.Integration
	Pointing    Pointing
	End         Warning // the warning that ends it, if any

	Duration    time.Duration // if not zero, it ends this long after its entry sequence
	Calibration time.Duration // between calibration voltages: at least 1 s, or zero for none
}

// WithUnits returns p for other units. If p opens covers or lights ultraviolet
// LEDs, it does so on those units, and it takes as many VFCs as they need.
func (p Params) WithUnits(u Units) Params {
	if u == p.Units {
		return p
	}
	p.Units = u
	if p.Covers != 0 {
		p.Covers = u
	}
	if p.UVLEDs != 0 {
		p.UVLEDs = u
	}
	if p.VFCs.count() != u.count() {
		p.VFCs = Unit1
		if u.count() > 1 {
			p.VFCs |= Unit2
		}
	}
	return p
}

// reconcile leaves p with one end and one kind of light (sections 8.3 and 8.3.4).
// It keeps the one that is no sub-mode's default, and so must have been asked for.
func (p *Params) reconcile() (out fsm.Outcome) {
	if p.Duration != 0 && p.End != noWarning {
		p.End, out = noWarning, fsm.Warn("the duration replaces the warning as the end")
	}
	if p.UVLEDs != 0 && p.VisibleLEDs {
		p.VisibleLEDs, out = false, fsm.Warn("the ultraviolet LEDs replace the visible ones")
	}
	return out
}

var (
	errUnits       = errs.New(tmtc.ErrValue, "an acquisition needs one or two units, and as many of VFCs 1 and 2")
	errUnitSet     = errs.New(tmtc.ErrValue, "there are only units 1 to 3")
	errIntegration = errs.New(tmtc.ErrValue, "no such integration time")
	errEnd         = errs.New(tmtc.ErrValue, "no such pointing or warning, or a negative duration")
	errCalibration = errs.New(tmtc.ErrValue, "calibration voltages must be at least 1 s apart")
	errBakeOut     = errs.New(tmtc.ErrValue, "a bake-out needs units, a heater and a duration")
)

// check returns an error whose text is fit to be an outcome's reason.
func (p *Params) check(m Mode) error {
	n := p.Units.count()
	switch {
	case p.Units|p.Covers|p.UVLEDs > allUnits:
		return errUnitSet
	case m == BakeOut && (n == 0 || p.Heater > lyrawire.HeaterCD || p.Duration <= 0):
		return errBakeOut
	case m == BakeOut:
		return nil
	case n == 0 || p.VFCs > Unit1|Unit2 || p.VFCs.count() != n:
		return errUnits
	case p.Integration.Duration() == 0:
		return errIntegration
	case p.Pointing > ConstantAngle || p.End > Y2 || p.Duration < 0:
		return errEnd
	case p.Calibration != 0 && p.Calibration < time.Second:
		return errCalibration
	}
	return nil
}

// scienceGroups is how many multiplexer groups carry science, each to its own VFC.
const scienceGroups = 2

// inputs returns the unit that each multiplexer group measures, or 0.
func (p *Params) inputs() (in [scienceGroups]uint8) {
	units := p.Units
	for i := range uint8(scienceGroups) {
		if p.VFCs.has(i + 1) {
			in[i], units = units.cutLowest()
		}
	}
	return in
}

// defaults returns a sub-mode's parameters as sections 8.3.1 to 8.3.4 give them.
func defaults(m Mode) Params {
	p := Params{Units: Unit1, VFCs: Unit1, Covers: Unit1, Pointing: SunCentred, End: Y1, Calibration: 10 * time.Second}
	switch m {
	case Nominal:
	case Backup:
		p.Units, p.VFCs, p.Covers = Unit1|Unit2, Unit1|Unit2, Unit1|Unit2
	case OffPointing:
		p.Pointing = Paving
	case Calibration:
		p.Covers, p.VisibleLEDs, p.Pointing, p.End = 0, true, AnyPointing, X3
	default:
		return Params{}
	}
	return p
}
