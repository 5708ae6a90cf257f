package lyraplan

import (
	"cmp"
	"slices"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/lyrawire"
)

type (
	model      = bind.Model[world, lyra.Event, lyra.Effect]
	property   = fsm.Property[world, lyra.Event, lyra.Effect]
	transition = fsm.Transition[world, lyra.Event, lyra.Effect]
)

// A scope is the events that one model tries.
type scope struct {
	config  lyra.Config
	always  []lyra.Event // in every state
	idle    []lyra.Event // while the manager is free
	barred  []lyra.Event // while it is free in night or survival
	faulty  bool         // the hardware may answer wrongly
	latchUp bool
}

func (sc scope) events(w world, dst []lyra.Event) []lyra.Event {
	empty := lyra.Event{Kind: lyra.Poll}
	if dst = append(dst, enter(lyra.Survival)); w.polls > 0 {
		return append(dst, empty)
	}
	dst = append(dst, sc.always...)
	next, timing := w.Deadline()
	right := lyra.Event{Kind: w.awaited, Status: w.status}
	wrong := lyra.Event{Kind: w.awaited, Status: w.status | lyrawire.ChecksumError}
	if w.awaited == lyra.LineReport {
		right = lyra.Event{Kind: w.awaited, Line: w.line, On: w.lineOn}
		wrong = lyra.Event{Kind: w.awaited, Line: w.line, On: !w.lineOn}
	}
	switch {
	case w.awaited != lyra.Elapse && sc.faulty && w.faults < maxFaults:
		return append(dst, right, wrong)
	case w.awaited != lyra.Elapse:
		return append(dst, right)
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

func reduce(w world) world {
	w.State = w.Reduce()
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
	fewModes     = []lyra.Event{enter(lyra.Off), enter(lyra.StandBy), enter(lyra.Night), enter(lyra.Nominal)}
	fifoFull     = lyra.Event{Kind: lyra.Level, FIFO: 2, Percent: 100}
	fifoEmpty    = lyra.Event{Kind: lyra.Level, FIFO: 2}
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
		if cmd.Op >= lyrawire.OpCoverPower && cmd.Op <= lyrawire.OpCoverMove && cmd.Unit == 1 || cmd.Op == lyrawire.OpHKPower {
			coverOne = append(coverOne, ev)
		}
	}
	mainLine := []lyra.Event{{Kind: lyra.SetLine}, {Kind: lyra.SetLine, On: true}, {Kind: lyra.ReloadASIC}}
	list := []struct {
		model
		scope
	}{{
		model{Name: "modes", Scope: "From launch, with healthy hardware: every mode, both limit reactions, latch-up and ASIC reload."},
		scope{idle: slices.Concat(everyMode, mainLine[2:], []lyra.Event{reading(lyrawire.VoltagePlus9V5, 12)}),
			always: []lyra.Event{reading(lyrawire.TempFoot, 55)}, barred: forbidden, latchUp: true},
	}, {
		model{Name: "orbit", Setup: commissioned, Scope: "The five warnings and a full or empty store, at any moment."},
		scope{always: []lyra.Event{warn(lyra.X1), warn(lyra.X2), warn(lyra.X3), warn(lyra.Y1), warn(lyra.Y2), fifoFull, fifoEmpty},
			idle: []lyra.Event{enter(lyra.StandBy)}},
	}, {
		model{Name: "commands", Setup: commissioned, Scope: "Off, stand-by, night and nominal, with the atomic commands for cover 1 and housekeeping power, and the main line."},
		scope{idle: slices.Concat(fewModes, coverOne, mainLine, []lyra.Event{reading(lyrawire.VoltagePlus9V5, 12)}), barred: forbidden},
	}, {
		model{Name: "failures", Setup: commissioned, Scope: "Off, stand-by, night and nominal, with up to two attempts that the hardware does not confirm."},
		scope{idle: slices.Concat(fewModes, mainLine[2:]), faulty: true},
	}}
	var all []model
	for _, m := range list {
		m.config = c
		m.Scope += timers
		m.Events, m.Reduce, m.Properties = m.events, reduce, rules()
		all = append(all, m.model)
	}
	all[2].Properties = append(all[2].Properties, property{Name: "the instrument is never off with a cover open", Hazard: true,
		State: func(w world) bool { return w.Mode() != lyra.Off || w.Activity() != lyra.Idle || w.opened == 0 }})
	all[3].Properties = append(all[3].Properties, property{Name: "survival commands the covers closed even if their power fails", Hazard: true,
		State: func(w world) bool { return !survived(w) || w.opened == 0 }})
	return all
}

// barred is the column of remarks in chapter 7, written apart from the machine's own.
func barred(m lyra.Mode, c lyrawire.Command) bool {
	var night, survival bool
	switch c.Op {
	case lyrawire.OpVFCPower, lyrawire.OpHeadPower, lyrawire.OpCoverPower, lyrawire.OpVisibleLEDs, lyrawire.OpUVLEDs:
		night, survival = c.On, c.On
	case lyrawire.OpHKPower, lyrawire.OpHeaterPower:
		survival = c.On
	case lyrawire.OpCoverMove:
		night, survival = c.On, true
	case lyrawire.OpSelectIntegration, lyrawire.OpSelectInput:
		night, survival = true, true
	case lyrawire.OpCoverLock, lyrawire.OpSelectHK, lyrawire.OpLoopHK:
		survival = true
	}
	return m == lyra.Night && night || m == lyra.Survival && survival
}

func survived(w world) bool { return w.Mode() == lyra.Survival && w.Activity() != lyra.Entering }

// sendsNothingBarred lets an entry sequence power a cover and close it, and no more.
func sendsNothingBarred(t *transition) bool {
	for _, f := range t.Effects {
		c := f.Command
		closing := c.Op == lyrawire.OpCoverPower || c.Op == lyrawire.OpCoverMove && !c.On
		if f.Kind == lyra.Send && barred(t.To.Mode(), c) && !(closing && t.To.Activity() == lyra.Entering) {
			return false
		}
	}
	return true
}

func rules() []property {
	survival := enter(lyra.Survival)
	return []property{
		{Name: "survival is entered at once from every state", Step: func(t *transition) bool {
			return t.Event != survival || t.To.Mode() == lyra.Survival && t.Outcome.Result != fsm.Rejected
		}},
		{
			Name: "from every state, survival ends switched off with the covers commanded closed",
			Via: func(ev lyra.Event) bool {
				return ev == survival || ev.Kind == lyra.Elapse || ev.Kind == lyra.StatusReport || ev.Kind == lyra.LineReport
			},
			Reach: func(w world) bool { return survived(w) && w.opened == 0 && !w.main },
		},
		{Name: "survival leaves a cover open only if it has logged a failure", State: func(w world) bool {
			return !survived(w) || w.opened == 0 || w.Failed()
		}},
		{Name: "no cover is moved, locked or unlocked unpowered", Step: func(t *transition) bool {
			a := t.From.account
			return !slices.ContainsFunc(t.Effects, func(f lyra.Effect) bool { return !a.note(&f) })
		}},
		{Name: "nothing barred in night or survival is sent there", Step: sendsNothingBarred},
		{Name: "only a command leaves survival, for stand-by or night", Step: func(t *transition) bool {
			to := t.To.Mode()
			return t.From.Mode() != lyra.Survival || to == lyra.Survival || t.Event.Kind == lyra.Enter && (to == lyra.StandBy || to == lyra.Night)
		}},
		{Name: "a rejected or ignored event changes nothing, and a rejected one is logged", Step: func(t *transition) bool {
			logged := len(t.Effects) == 1 && t.Effects[0].Kind == lyra.Invalid
			return t.Outcome.Result < fsm.Ignored || t.To.State == t.From.State && logged == (t.Outcome.Result == fsm.Rejected)
		}},
		{Name: "stand-by stays reachable", Reach: func(w world) bool { return w.Mode() == lyra.StandBy && w.Activity() == lyra.Idle }},
	}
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
