package lyraplan

import (
	"cmp"
	"slices"
	"time"

	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/lyrawire"
)

type model = bind.Model[world, lyra.Event, lyra.Effect]

// A scope is the events that one model tries.
type scope struct {
	config  lyra.Config
	always  []lyra.Event // in every state
	idle    []lyra.Event // while the manager is free
	barred  []lyra.Event // while it is free in night or survival
	faulty  bool         // the hardware may answer wrongly
	latchUp bool         // reads of FIFO 1 may come back empty
}

// events appends the events to try in w.
func (sc scope) events(w world, dst []lyra.Event) []lyra.Event {
	empty := lyra.Event{Kind: lyra.Poll}
	dst = append(dst, enter(lyra.Survival))
	if w.polls > 0 { // a latch-up is played to its end, which keeps the model small
		return append(dst, empty)
	}
	dst = append(dst, sc.always...)
	next, timing := w.Deadline()
	owes := w.owed != owed{}
	switch {
	case owes && sc.faulty && w.faults < maxFaults:
		return append(dst, w.answer(true), w.answer(false))
	case owes:
		return append(dst, w.answer(true))
	case timing:
		dst = append(dst, elapse(next))
	}
	if w.Activity() != lyra.Idle {
		return dst
	}
	switch m := w.Mode(); {
	case m == lyra.Night, m == lyra.Survival:
		dst = append(dst, sc.barred...)
	case m.Acquisition() && sc.latchUp:
		// The long wait reaches housekeeping's cycle past the faster one of science.
		dst = append(dst, empty, elapse(cmp.Or(sc.config.HKCycle, 4*time.Minute)))
	}
	return append(dst, sc.idle...)
}

// answer returns the report that is owed, as a right or a wrong one.
func (w *world) answer(right bool) lyra.Event {
	switch {
	case w.owed.kind == lyra.LineReport:
		return lyra.Event{Kind: lyra.LineReport, Line: w.owed.line, On: w.owed.on == right}
	case right:
		return lyra.Event{Kind: lyra.StatusReport, Status: w.switches.Status()}
	}
	return lyra.Event{Kind: lyra.StatusReport, Status: w.switches.Status() | lyrawire.ChecksumError}
}

func reduce(w world) world {
	w.State = w.Reduce()
	w.last.cmd.Input = 0 // the calibration voltages count as one
	return w
}

func warn(w lyra.Warning) lyra.Event { return lyra.Event{Kind: lyra.Warn, Warning: w} }

func reading(c lyrawire.Channel, v float64) lyra.Event {
	return lyra.Event{Kind: lyra.Housekeeping, Channel: c, Value: v}
}

var (
	bakeOut = lyra.Event{Kind: lyra.Enter, Mode: lyra.BakeOut,
		Params: lyra.Params{Units: lyra.Unit1, Heater: lyrawire.HeaterCD, Duration: time.Minute}}
	everyMode = []lyra.Event{
		enter(lyra.Off), enter(lyra.StandBy), enter(lyra.Night), bakeOut,
		enter(lyra.Nominal), enter(lyra.Backup), enter(lyra.OffPointing), enter(lyra.Calibration),
	}
	fewModes   = []lyra.Event{enter(lyra.Off), enter(lyra.StandBy), enter(lyra.Night), enter(lyra.Nominal)}
	fifoFull   = lyra.Event{Kind: lyra.Level, FIFO: storeFIFO, Percent: 100}
	fifoEmpty  = lyra.Event{Kind: lyra.Level, FIFO: storeFIFO}
	reloadASIC = lyra.Event{Kind: lyra.ReloadASIC}

	// One reading for each of the two reactions that switch off.
	overVoltage = reading(lyrawire.VoltagePlus9V5, 12)
	overheating = reading(lyrawire.TempFoot, 55)

	// commissioned is a plan that gets the first switch-on over with.
	commissioned = []string{"stand-by", "wait 100h"}
)

func models(c lyra.Config) []model {
	const timers = " Survival is tried in every state, and timers are reduced to their order."
	var forbidden, coverOne []lyra.Event
	for cmd := range lyrawire.Commands {
		ev := lyra.Event{Kind: lyra.Atomic, Command: cmd}
		if barred(lyra.Night, cmd) {
			forbidden = append(forbidden, ev)
		}
		if toCover(cmd.Op) && cmd.Unit == 1 || cmd.Op == lyrawire.OpHKPower {
			coverOne = append(coverOne, ev)
		}
	}
	mainLine := []lyra.Event{{Kind: lyra.SetLine}, {Kind: lyra.SetLine, On: true}}
	list := []struct {
		model
		scope
	}{{
		model{Name: "modes", Properties: []property{limitReaction, nightlyReload, afterNight},
			Scope: "From launch, with healthy hardware: every mode, both limit reactions, latch-up and ASIC reload."},
		scope{idle: slices.Concat(everyMode, []lyra.Event{reloadASIC, overVoltage}),
			always: []lyra.Event{overheating}, barred: forbidden, latchUp: true},
	}, {
		model{Name: "orbit", Properties: []property{nightWhenFull, nightlyReload, afterNight},
			Setup: commissioned, Scope: "The five warnings and a full or empty store, at any moment."},
		scope{always: []lyra.Event{warn(lyra.X1), warn(lyra.X2), warn(lyra.X3), warn(lyra.Y1), warn(lyra.Y2), fifoFull, fifoEmpty},
			idle: []lyra.Event{enter(lyra.StandBy)}},
	}, {
		model{Name: "commands", Properties: []property{limitReaction, afterNight, offWithCoverOpen},
			Setup: commissioned, Scope: "Off, stand-by, night and nominal, with the atomic commands for cover 1 and housekeeping power, and the main line."},
		scope{idle: slices.Concat(fewModes, coverOne, mainLine, []lyra.Event{reloadASIC, overVoltage}), barred: forbidden},
	}, {
		model{Name: "failures", Properties: append(resendRules(c), nightlyReload, coverLeftOpen),
			Setup: commissioned, Scope: "Off, stand-by, night and nominal, with up to two attempts that the hardware does not confirm."},
		scope{idle: slices.Concat(fewModes, []lyra.Event{reloadASIC}), faulty: true},
	}}
	var all []model
	for _, m := range list {
		m.config = c
		m.Scope += timers
		m.Events, m.Reduce, m.Properties = m.events, reduce, append(rules(), m.Properties...)
		all = append(all, m.model)
	}
	return all
}

func toCover(op lyrawire.Opcode) bool {
	return op == lyrawire.OpCoverPower || needsCoverPower(op)
}

func diagram(c lyra.Config) bind.Diagram[world, lyra.Event, lyra.Effect] {
	sc := scope{config: c, idle: append([]lyra.Event{
		warn(lyra.X1), warn(lyra.X2), warn(lyra.X3), warn(lyra.Y1), warn(lyra.Y2), fifoFull, fifoEmpty,
	}, everyMode...)}
	return bind.Diagram[world, lyra.Event, lyra.Effect]{
		Model: model{Events: sc.events, Reduce: reduce},
		Node: func(w world) string {
			if w.Mode().Acquisition() {
				return "acquisition"
			}
			return w.Mode().String()
		},
		Label: func(t *transition) string {
			switch t.Event.Kind {
			case lyra.Enter:
				return "command"
			case lyra.Warn:
				return t.Event.Warning.String()
			case lyra.Level:
				return "FIFO full"
			}
			if t.From.Mode() == lyra.BakeOut {
				return "duration over"
			}
			return "" // something that had to wait
		},
	}
}
