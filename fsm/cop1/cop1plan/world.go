package cop1plan

import (
	"slices"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/cop1"
)

// A world is the two ends, the link between them, and an account of their work.
type world struct {
	Ends
	link
	ledger
	tally
}

// maxFrames is how many frames the link holds.
const maxFrames = 16

// A link keeps frames in order. It has room for one delayed CLCW.
type link struct {
	frames  [maxFrames]cop1.Frame // the oldest first
	n       int
	delayed frame.CLCW // zero if there is none
	full    bool       // the FARM's user has no room

	loseFrames, loseCLCWs uint32 // how many of the next are lost
}

func (l *link) hasDelayed() bool { return l.delayed != frame.CLCW{} }

func (l *link) pop() cop1.Frame {
	f := l.frames[0]
	copy(l.frames[:], l.frames[1:l.n])
	l.n--
	l.frames[l.n] = cop1.Frame{}
	return f
}

// An event is one for either end, or an act of the world's own.
type event struct {
	cop1.Event
	act act

	frames, clcws uint32          // lose
	fop           cop1.FOPConfig  // newFOP
	farm          cop1.FARMConfig // newFARM
}

type act uint8

const (
	direct  act = iota // Event goes straight to its end
	carry              // the oldest frame on the link reaches the FARM
	drop               // it is lost
	report             // the FARM's CLCW reaches the FOP
	delay              // the link keeps it, in place of any that it had
	late               // that CLCW reaches the FOP, and the link still keeps it
	fill               // the FARM has no room until Release
	lose               // the link will lose the next frames and CLCWs
	newFOP             // the FOP is replaced
	newFARM            // the FARM is replaced
)

var actNames = [...]string{"", "carry", "drop", "report", "delay", "late", "fill", "lose", "fop", "farm"}

// stirred is an effect of the world's own: the next CLCW may be news to the FOP.
// Without it the healthy link stops reporting, so a long wait costs nothing.
const stirred = cop1.Report + 1

// machines are the step functions of the two ends. Tests plant faults in them.
type machines struct {
	fop  fsm.StepFunc[cop1.FOP, cop1.Event, cop1.Effect]
	farm fsm.StepFunc[cop1.FARM, cop1.Event, cop1.Effect]
}

func (m machines) step(w world, ev event, dst []cop1.Effect) (world, []cop1.Effect, fsm.Outcome) {
	var out fsm.Outcome
	w.breaches = 0
	switch ev.act {
	case direct:
		if dst, out = m.direct(&w, ev.Event, dst); ev.Kind == cop1.Elapse {
			return w, dst, out
		}
	case carry, drop:
		dst, out = m.carry(&w, ev.act == drop, dst)
	case report, delay, late:
		var news bool
		if dst, out, news = m.report(&w, ev.act, dst); !news {
			return w, dst, out
		}
	case fill:
		w.full = true
	case lose:
		w.loseFrames, w.loseCLCWs = ev.frames, ev.clcws
	case newFOP:
		if w.owes() {
			return w, dst, fsm.Reject("the FOP still owes an answer")
		}
		w.FOP = cop1.NewFOP(ev.fop)
	case newFARM:
		w.FARM = cop1.NewFARM(ev.farm)
	}
	return w, append(dst, cop1.Effect{Kind: stirred}), out
}

func (m machines) direct(w *world, ev cop1.Event, dst []cop1.Effect) ([]cop1.Effect, fsm.Outcome) {
	if ev.Kind < cop1.ReceiveFrame {
		return m.toFOP(w, ev, dst)
	}
	w.full = w.full && ev.Kind != cop1.Release
	return m.toFARM(w, ev, dst)
}

func (m machines) toFOP(w *world, ev cop1.Event, dst []cop1.Effect) (_ []cop1.Effect, out fsm.Outcome) {
	ev.Handle = w.ask(ev.Kind)
	n := len(dst)
	w.FOP, dst, out = m.fop(w.FOP, ev, dst)
	if ev.Kind == cop1.RequestAD && out.Result != fsm.Rejected {
		w.requested++
	}
	for _, f := range dst[n:] {
		w.book(f)
		w.count(f)
		switch {
		case f.Kind == cop1.Send && w.n < maxFrames:
			w.frames[w.n] = f.Frame
			w.n++
		case f.Kind == cop1.Alert:
			out = fsm.Outcome{} // it is a trouble instead, which a key can excuse
		}
	}
	return dst, out
}

func (m machines) toFARM(w *world, ev cop1.Event, dst []cop1.Effect) (_ []cop1.Effect, out fsm.Outcome) {
	ev.Full = w.full
	n := len(dst)
	w.FARM, dst, out = m.farm(w.FARM, ev, dst)
	for _, f := range dst[n:] {
		w.count(f)
	}
	return dst, out
}

// carry takes the oldest frame off the link. That the FARM drops it is no failure,
// since the protocol is there to mend that.
func (m machines) carry(w *world, dropped bool, dst []cop1.Effect) ([]cop1.Effect, fsm.Outcome) {
	if w.n == 0 {
		return dst, fsm.Reject("there is no frame on the link")
	}
	f := w.pop()
	switch {
	case dropped:
		return dst, fsm.Outcome{}
	case w.loseFrames > 0:
		w.loseFrames--
		return dst, fsm.Ignore("the link loses the frame")
	}
	n := len(dst)
	dst, out := m.toFARM(w, cop1.Event{Kind: cop1.ReceiveFrame, Frame: f}, dst)
	if slices.ContainsFunc(dst[n:], deliversAD) {
		w.arrive(uint8(f.Handle))
	}
	if out.Result != fsm.Accepted {
		out.Result = fsm.Ignored
	}
	return dst, out
}

// report moves a CLCW. news is false if the FOP ignored it.
func (m machines) report(w *world, how act, dst []cop1.Effect) (_ []cop1.Effect, out fsm.Outcome, news bool) {
	word := w.FARM.CLCW()
	switch {
	case how == delay:
		w.delayed = word
		return dst, out, true
	case how == late && !w.hasDelayed():
		return dst, fsm.Reject("no CLCW has been delayed"), false
	case how == late:
		word = w.delayed
	case w.loseCLCWs > 0:
		w.loseCLCWs--
		return dst, fsm.Ignore("the link loses the CLCW"), true
	}
	dst = append(dst, cop1.Effect{Kind: cop1.Report, CLCW: word})
	dst, out = m.toFOP(w, cop1.Event{Kind: cop1.ReceiveCLCW, CLCW: word}, dst)
	if w.breaches&unfounded != 0 {
		w.unfounded++
	}
	return dst, fsm.Outcome{}, out.Result != fsm.Ignored
}
