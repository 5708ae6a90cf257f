package lyraplan

import (
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/lyrawire"
)

// A world is the manager with an account of the instrument that is kept from
// events and effects alone, so that properties need not take the manager's word.
type world struct {
	lyra.State
	account
	status lyrawire.Status // as healthy hardware would report it

	awaited lyra.EventKind // the report that is owed, or Elapse for none
	line    lyra.Line      // that it is about
	lineOn  bool
	faults  uint8 // attempts that have failed, up to maxFaults
	polls   uint8 // empty reads in a row
}

const maxFaults = 2

// An account is what the covers have been told. Bit 0 is unit 1.
type account struct {
	main    bool // the optical box is switched on
	powered lyra.Units
	opened  lyra.Units // the last move commanded was to open
}

// note takes in an effect, and reports whether it is safe for the covers.
func (a *account) note(f *lyra.Effect) (safe bool) {
	c := f.Command
	unit := lyra.Unit1 << (c.Unit - 1)
	switch {
	case f.Kind == lyra.Reload:
		a.powered = 0
	case f.Line == lyra.MainLine && (f.Kind == lyra.Switch || f.Kind == lyra.SwitchFailed):
		a.main, a.powered = f.On && f.Kind == lyra.Switch, 0
	case c.Op == lyrawire.OpCoverPower && (f.Kind == lyra.Send || f.Kind == lyra.SendFailed):
		if a.powered &^= unit; c.On && f.Kind == lyra.Send {
			a.powered |= unit
		}
	case f.Kind != lyra.Send:
	case c.Op == lyrawire.OpCoverMove:
		if a.opened &^= unit; c.On {
			a.opened |= unit
		}
		fallthrough
	case c.Op == lyrawire.OpCoverLock:
		return a.main && a.powered&unit != 0
	}
	return true
}

func step(w world, ev lyra.Event, dst []lyra.Effect) (world, []lyra.Effect, fsm.Outcome) {
	var out fsm.Outcome
	n := len(dst)
	// The runner asks for this much only if no timer runs.
	for ; ev.Kind == lyra.Elapse && ev.Duration > lyra.MaxElapse; ev.Duration -= lyra.MaxElapse {
		w.State, dst, _ = lyra.Step(w.State, elapse(lyra.MaxElapse), dst)
	}
	w.State, dst, out = lyra.Step(w.State, ev, dst)
	if ev.Kind == lyra.Elapse || ev.Kind == w.awaited {
		w.awaited, w.line, w.lineOn = lyra.Elapse, 0, false
	}
	if ev.Kind == lyra.Poll && !ev.On && out.Result == fsm.Accepted {
		w.polls++
	} else if out.Result < fsm.Ignored {
		w.polls = 0
	}
	for i := n; i < len(dst); i++ {
		f := &dst[i]
		w.note(f)
		w.status = after(w.status, f)
		switch f.Kind {
		case lyra.Send:
			w.awaited, w.line, w.lineOn = lyra.StatusReport, 0, false
		case lyra.Switch:
			w.awaited, w.line, w.lineOn = lyra.LineReport, f.Line, f.On
		case lyra.WrongStatus, lyra.WrongLine:
			w.faults = min(w.faults+1, maxFaults)
		case lyra.LatchUp:
			w.polls = 0
		}
	}
	if w.Activity() == lyra.Idle {
		w.awaited, w.line, w.lineOn = lyra.Elapse, 0, false
	}
	return w, dst, out
}
