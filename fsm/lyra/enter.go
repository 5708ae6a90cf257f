package lyra

import (
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/lyrawire"
)

// asSetUp reports whether entering the mode again would change nothing. No mode
// sets the locks, and the heaters carry over from one mode to the next.
func (m *machine) asSetUp() bool {
	doubted := m.hw.doubt &^ swUnlocked
	on := m.hw.on &^ (swHeaters | swUnlocked)
	return !m.failed && doubted == 0 && on == setup(m.mode, nil)
}

// heatersFor returns the heaters that are to be on once the mode has changed to next.
func (m *machine) heatersFor(next Mode, p *Params) switches {
	heaters := m.want & swHeaters
	switch {
	case next.dormant():
		return 0
	case m.mode.dormant():
		return swHeaterAB1.ofUnits(allUnits) // as section 11.1 leaves them
	case next == BakeOut:
		return heaters | heaterSwitch(p.Heater).ofUnits(p.Units)
	}
	return heaters &^ m.baking
}

// bakeOutHeaters returns the heaters that go off at the end of a bake-out: all
// that it uses, but for AB heaters that were keeping their unit warm before.
func (m *machine) bakeOutHeaters(p *Params) switches {
	return heaterSwitch(p.Heater).ofUnits(p.Units) &^ (m.want & swHeaterAB1.ofUnits(allUnits))
}

// closesLumps reports whether the change to next stops the data, or the power.
func (m *machine) closesLumps(next Mode) bool {
	return m.mode.Acquisition() || next.dormant() && !m.mode.dormant() && m.hw.isOn(swMain)
}

// become changes the mode, and drops all that belonged to the old one.
func (m *machine) become(mode Mode, p Params) {
	heaters := m.heatersFor(mode, &p)
	if m.baking = 0; mode == BakeOut {
		m.baking = m.bakeOutHeaters(&p)
	}
	if mode.dormant() {
		m.warning, m.hkInput = noWarning, lyrawire.Command{}
	}
	if m.closesLumps(mode) {
		m.emit(Effect{Kind: CloseLumps})
	}
	keep := dueRestore   // the ASIC stays off until it is reloaded
	if mode == StandBy { // a full store has waited for the end of a timed mode
		keep |= dueNight
	}
	m.mode, m.params, m.want = mode, p, setup(mode, &p)|heaters
	m.integration, m.inputs = p.Integration, p.inputs()
	m.due &= keep
	m.endsIn, m.emptyReads = 0, 0
	m.commanded, m.dawn = false, false
	m.science = cycle{}
	m.hk.stop()
}

// enter changes the mode and starts its entry sequence.
func (m *machine) enter(mode Mode, p Params, origin Origin) {
	switch {
	case mode == BakeOut:
		p = Params{Units: p.Units, Heater: p.Heater, Duration: p.Duration}
	case !mode.Acquisition():
		p = Params{}
	case p == Params{}:
		p, _ = m.tables.params(mode)
	}
	m.become(mode, p)
	m.failed = false
	if p.Pointing != AnyPointing {
		m.emit(Effect{Kind: Point, Pointing: p.Pointing})
	}
	if mode == StandBy && !m.commissioned {
		m.want &^= swHead1 | swVFC1 // they warm up only after the checks
		m.hw.doubt |= swOpen        // the initialisation closes them all
		m.start(FirstSwitchOn, firstProgram, origin, order{})
		return
	}
	m.start(Entering, enterProgram, origin, order{})
}

// survive enters survival at once. With keepLogic, the main line stays on, so
// that the optical box keeps its logic powered.
func (m *machine) survive(keepLogic bool, origin Origin) fsm.Outcome {
	if m.mode == Survival {
		switch entering := m.run.activity == Entering; {
		case entering && !keepLogic && m.want.hasAny(swMain):
			m.want = 0 // the last step will now switch off
			return accepted
		case keepLogic, entering, m.asSetUp():
			return fsm.Ignore("the instrument is in that mode already")
		}
	}
	if m.holding() {
		m.invalid(m.held, Direct, "survival came first")
		m.held = task{}
	}
	m.become(Survival, Params{})
	m.want.set(swMain, keepLogic)
	m.failed = false
	m.start(Entering, enterProgram, origin, order{})
	return accepted
}
