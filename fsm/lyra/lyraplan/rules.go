package lyraplan

import (
	"slices"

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
		State: func(w world) bool { return w.Mode() != lyra.Off || w.Activity() != lyra.Idle || w.opened == 0 }}
	coverLeftOpen = property{Name: "survival commands the covers closed even if their power fails", Hazard: true,
		State: func(w world) bool { return !survived(w) || w.opened == 0 }}
)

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
			return carriedOut(t.Outcome) || t.To.State == t.From.State && logged == (t.Outcome.Result == fsm.Rejected)
		}},
		{Name: "stand-by stays reachable", Reach: func(w world) bool { return w.Mode() == lyra.StandBy && w.Activity() == lyra.Idle }},
	}
}
