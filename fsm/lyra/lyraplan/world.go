package lyraplan

import (
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/internal/box"
	"github.com/tmtc/tmtc/lyrawire"
)

// A world is the manager with an account of the instrument that is kept from
// events and effects alone, so that properties need not take the manager's word.
type world struct {
	lyra.State
	account
	switches box.Switches // as they are if every command is carried out

	owed   owed
	faults uint8 // attempts that have failed, up to maxFaults
	polls  uint8 // empty reads in a row
	last   attempt

	owesNight  bool // the store has filled, and night has not come since
	owesReload bool // this night has had no ASIC reload
}

// An attempt is a command or a switch of a line that has been sent.
type attempt struct {
	cmd  lyrawire.Command
	line lyra.Line
	on   bool

	second  bool // it repeats one that was refused
	refused bool // the answer was a checksum error, or the line the other way
}

func (a attempt) is(f *lyra.Effect) bool {
	return a.cmd == f.Command && a.line == f.Line && a.on == f.On
}

// next returns the attempt that f makes after a.
func (a attempt) next(f *lyra.Effect) attempt {
	return attempt{cmd: f.Command, line: f.Line, on: f.On, second: a.refused && !a.second && a.is(f)}
}

// owed is the report that the hardware still has to give. The zero value is none.
type owed struct {
	kind lyra.EventKind // StatusReport or LineReport
	line lyra.Line      // that a LineReport is about
	on   bool           // how that line was switched
}

// maxFaults is enough for one command to fail both of its attempts.
const maxFaults = 2

// An account is what the covers have been told.
type account struct {
	main    bool       // the optical box is switched on
	powered lyra.Units // the covers that have power
	opened  lyra.Units // the last move commanded was to open
}

// withUnit returns set with the unit of that number in it, or out of it.
func withUnit(set lyra.Units, unit uint8, in bool) lyra.Units {
	if in {
		return set | only(unit)
	}
	return set &^ only(unit)
}

// only returns the set that holds one unit, numbered from 1.
func only(unit uint8) lyra.Units { return lyra.Unit1 << (unit - 1) }

func (a *account) coverPowered(unit uint8) bool { return a.main && a.powered&only(unit) != 0 }

// note takes in an effect, and reports whether it is safe for the covers.
func (a *account) note(f *lyra.Effect) (safe bool) {
	c := f.Command
	switch {
	case f.Kind == lyra.Reload:
		a.powered = 0
	case f.Line == lyra.MainLine && (f.Kind == lyra.Switch || f.Kind == lyra.SwitchFailed):
		a.main, a.powered = f.On && f.Kind == lyra.Switch, 0
	case c.Op == lyrawire.OpCoverPower && (f.Kind == lyra.Send || f.Kind == lyra.SendFailed):
		a.powered = withUnit(a.powered, c.Unit, c.On && f.Kind == lyra.Send)
	case f.Kind != lyra.Send:
	case c.Op == lyrawire.OpCoverMove:
		a.opened = withUnit(a.opened, c.Unit, c.On)
		return a.coverPowered(c.Unit)
	case c.Op == lyrawire.OpCoverLock:
		return a.coverPowered(c.Unit)
	}
	return true
}

func carriedOut(out fsm.Outcome) bool { return out.Result == fsm.Accepted || out.Result == fsm.Warned }

// A manager is lyra.Step, or in tests one with a fault planted in it.
type manager func(lyra.State, lyra.Event, []lyra.Effect) (lyra.State, []lyra.Effect, fsm.Outcome)

// step gives the manager an event, and keeps the account beside it.
func (m manager) step(w world, ev lyra.Event, dst []lyra.Effect) (world, []lyra.Effect, fsm.Outcome) {
	var out fsm.Outcome
	n, was := len(dst), w.Mode()
	// The runner asks for this much only if no timer runs.
	for ; ev.Kind == lyra.Elapse && ev.Duration > lyra.MaxElapse; ev.Duration -= lyra.MaxElapse {
		w.State, dst, _ = m(w.State, elapse(lyra.MaxElapse), dst)
	}
	w.State, dst, out = m(w.State, ev, dst)
	if carriedOut(out) {
		w.noteEvent(&ev, was)
	}
	for i := n; i < len(dst); i++ {
		w.noteEffect(&dst[i])
	}
	if w.Activity() == lyra.Idle {
		w.owed, w.last = owed{}, attempt{}
	}
	return w, dst, out
}

// noteEvent takes in an event that came in the mode was.
func (w *world) noteEvent(ev *lyra.Event, was lyra.Mode) {
	if ev.Kind != lyra.Poll || ev.On {
		w.polls = 0
	} else {
		w.polls++
	}
	switch ev.Kind {
	case lyra.StatusReport:
		w.last.refused = w.last.cmd.Op != 0 && ev.Status&lyrawire.ChecksumError != 0
	case lyra.LineReport:
		w.last.refused = w.owed.kind == ev.Kind && w.owed.line == ev.Line && w.owed.on != ev.On
	case lyra.Level:
		w.owesNight = ev.Percent == 100 && (was == lyra.StandBy || was == lyra.BakeOut || was.Acquisition())
	case lyra.Enter:
		w.last = attempt{} // survival abandons it
	}
	if ev.Kind == lyra.Elapse || ev.Kind == w.owed.kind {
		w.owed = owed{}
	}
	if m := w.Mode(); m != was {
		w.owesReload = m == lyra.Night
		w.owesNight = w.owesNight && m != lyra.Night && m != lyra.Survival && m != lyra.Off
	}
}

func (w *world) noteEffect(f *lyra.Effect) {
	w.note(f)
	if forgets(f) {
		w.switches.Forget()
	}
	switch f.Kind {
	case lyra.Send:
		w.switches.Set(f.Command)
		w.owed, w.last = owed{kind: lyra.StatusReport}, w.last.next(f)
	case lyra.Switch:
		w.owed, w.last = owed{kind: lyra.LineReport, line: f.Line, on: f.On}, w.last.next(f)
	case lyra.Reload:
		w.owesReload, w.last = false, attempt{}
	case lyra.WrongStatus, lyra.WrongLine:
		w.faults = min(w.faults+1, maxFaults)
	case lyra.LatchUp:
		w.polls = 0
	}
}
