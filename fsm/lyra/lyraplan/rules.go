package lyraplan

import (
	"cmp"
	"slices"
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/lyrawire"
)

type (
	property   = fsm.Property[world, lyra.Event, lyra.Effect]
	transition = fsm.Transition[world, lyra.Event, lyra.Effect]
)

// Claims that one would wish for, and that the manager's design breaks.
var (
	offWithCoverOpen = property{Name: "the instrument is never off with a cover open", Hazard: true,
		Where: atRestIn(lyra.Off), State: coversClosed}
	coverLeftOpen = property{Name: "survival commands the covers closed even if their power fails", Hazard: true,
		Where: survived, State: coversClosed}
)

// Claims for the models that have the events to put them to the test.
var (
	limitReaction = property{
		Name: "with the power on, a reading beyond a limit that switches off brings survival at once",
		When: func(t *transition) bool { return t.From.main && (t.Event == overVoltage || t.Event == overheating) },
		Step: func(t *transition) bool { return t.To.Mode() == lyra.Survival },
	}
	nightWhenFull = property{
		Name:  "once the store fills in stand-by or an acquisition, the manager does not rest before night",
		Where: func(w world) bool { return w.owesNight },
		State: func(w world) bool { return w.Activity() != lyra.Idle },
	}
	nightlyReload = property{
		Name:  "the entry into night does not end without an ASIC reload",
		Where: atRestIn(lyra.Night),
		State: func(w world) bool { return !w.owesReload },
	}
	afterNight = property{
		Name: "night is left only for stand-by, survival or off",
		When: leaves(lyra.Night),
		Step: func(t *transition) bool {
			return slices.Contains([]lyra.Mode{lyra.StandBy, lyra.Survival, lyra.Off}, t.To.Mode())
		},
	}
)

func coversClosed(w world) bool { return w.opened == 0 }

func atRestIn(m lyra.Mode) func(world) bool {
	return func(w world) bool { return w.Mode() == m && w.Activity() == lyra.Idle }
}

func leaves(m lyra.Mode) func(*transition) bool {
	return func(t *transition) bool { return t.From.Mode() == m && t.To.Mode() != m }
}

// firstSent returns the first command or switch of a line among t's effects, or nil.
func firstSent(t *transition) *lyra.Effect {
	for i := range t.Effects {
		if f := &t.Effects[i]; f.Kind == lyra.Send || f.Kind == lyra.Switch {
			return f
		}
	}
	return nil
}

func hasEffect(t *transition, kinds ...lyra.EffectKind) bool {
	return slices.ContainsFunc(t.Effects, func(f lyra.Effect) bool { return slices.Contains(kinds, f.Kind) })
}

// resendRules are the claims about commands that the hardware refuses (section 5.1.2).
func resendRules(c lyra.Config) []property {
	// movesOn reports whether the wait for a refused attempt ends in t.
	movesOn := func(t *transition) bool {
		return t.From.last.refused && t.Event.Kind == lyra.Elapse && t.To.last != t.From.last
	}
	return []property{{
		Name: "unless survival interrupts, a command that is refused once is the next to be sent",
		When: func(t *transition) bool { return movesOn(t) && !t.From.last.second },
		Step: func(t *transition) bool { f := firstSent(t); return f != nil && t.From.last.is(f) },
	}, {
		Name: "unless survival interrupts, a command that is refused twice is logged as failed",
		When: func(t *transition) bool { return movesOn(t) && t.From.last.second },
		Step: func(t *transition) bool { return hasEffect(t, lyra.SendFailed, lyra.SwitchFailed) },
	}, {
		Name:  "after a checksum error the next deadline is no further than the wait for a status",
		Where: func(w world) bool { return w.last.refused && w.last.cmd.Op != 0 },
		State: func(w world) bool {
			next, timing := w.Deadline()
			return timing && next <= cmp.Or(c.StatusWait, 10*time.Millisecond)
		},
	}}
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

// survived reports whether the entry into survival is over.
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

// rules are the claims of every model. They hold whatever the events.
func rules() []property {
	survival := enter(lyra.Survival)
	return []property{{
		Name: "the command for survival is never rejected, and the mode is survival at once",
		When: func(t *transition) bool { return t.Event == survival },
		Step: func(t *transition) bool { return t.To.Mode() == lyra.Survival && t.Outcome.Result != fsm.Rejected },
	}, {
		Name: "from every state, survival can end switched off with the covers commanded closed",
		Via: func(ev lyra.Event) bool {
			return ev == survival || ev.Kind == lyra.Elapse || ev.Kind == lyra.StatusReport || ev.Kind == lyra.LineReport
		},
		Reach: func(w world) bool { return survived(w) && coversClosed(w) && !w.main },
	}, {
		Name:  "an entry into survival that ends with no failure has commanded the covers closed",
		Where: func(w world) bool { return survived(w) && !w.Failed() },
		State: coversClosed,
	}, {
		Name: "no cover is moved, locked or unlocked unpowered",
		When: func(t *transition) bool {
			return slices.ContainsFunc(t.Effects, func(f lyra.Effect) bool { return f.Kind == lyra.Send && needsCoverPower(f.Command.Op) })
		},
		Step: func(t *transition) bool {
			a := t.From.account
			return !slices.ContainsFunc(t.Effects, func(f lyra.Effect) bool { return !a.note(&f) })
		},
	}, {
		Name: "nothing barred in night or survival is sent there, except to close the covers on entry",
		When: func(t *transition) bool {
			return (t.To.Mode() == lyra.Night || t.To.Mode() == lyra.Survival) && hasEffect(t, lyra.Send)
		},
		Step: sendsNothingBarred,
	}, {
		Name: "only a command leaves survival, for stand-by or night",
		When: leaves(lyra.Survival),
		Step: func(t *transition) bool {
			return t.Event.Kind == lyra.Enter && (t.To.Mode() == lyra.StandBy || t.To.Mode() == lyra.Night)
		},
	}, {
		Name: "a rejected or ignored event changes nothing, and a rejected one is logged",
		When: func(t *transition) bool { return !carriedOut(t.Outcome) },
		Step: func(t *transition) bool {
			logged := len(t.Effects) == 1 && t.Effects[0].Kind == lyra.Invalid
			return t.To.State == t.From.State && logged == (t.Outcome.Result == fsm.Rejected)
		},
	}, {
		Name:  "from every state, some events lead to rest in stand-by",
		Reach: atRestIn(lyra.StandBy),
	}}
}

func needsCoverPower(op lyrawire.Opcode) bool {
	return op == lyrawire.OpCoverLock || op == lyrawire.OpCoverMove
}
