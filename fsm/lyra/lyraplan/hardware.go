package lyraplan

import (
	"time"

	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/lyrawire"
)

const (
	allClosed = lyrawire.Cover1Closed | lyrawire.Cover2Closed | lyrawire.Cover3Closed
	allOpen   = lyrawire.Cover1Open | lyrawire.Cover2Open | lyrawire.Cover3Open
)

// routine marks an answer that is too dull for the timeline. It goes in
// Event.Task, which reports do not use.
const routine = lyra.StatusReport

// statusAfter returns the status of healthy hardware once it has carried out f.
func statusAfter(s lyrawire.Status, f *lyra.Effect) lyrawire.Status {
	switch {
	case f.Kind == lyra.Send:
		mask, want := f.Command.Status()
		return s&^mask | want
	case f.Kind == lyra.Reload, f.Kind == lyra.Switch && f.Line == lyra.MainLine && !f.On:
		return s & (allClosed | allOpen) // only the covers stay as they are
	}
	return s
}

// inCycle reports whether op is one that the calibration cycles send.
func inCycle(op lyrawire.Opcode) bool { return op >= lyrawire.OpSelectInput }

// A failure is what a plan has asked to go wrong with one command.
type failure struct {
	left   uint64 // how many more times
	silent bool   // no answer comes, instead of a wrong one
}

// hardware plays the optical box, its supply lines and the store.
type hardware struct {
	status   lyrawire.Status
	forecast lyra.Event         // the answer to AskForecast, once the plan has given one
	counts   [effectKinds]int64 // of each kind of effect

	// For skip.
	rig      *rig
	until    time.Duration // the end of the present wait
	selected int           // the inputs selected in it since anything else happened
	answered bool          // a status followed the last of them

	// The failures to come, by op; 0 is a switch of a line.
	failures [lyrawire.OpLoopHK + 1]failure
}

func (h *hardware) commands() []command {
	names := append([]string{lyra.Switch.String()}, enum.Names(lyrawire.OpLoopHK)[1:]...)
	return []command{
		{Name: "fail", Doc: "the hardware does not carry out the command, the next count times", Action: func(a *args.Args) func(*rig) {
			op, count, silent := a.Choice("command", names), a.UintOr("count", 32, 1), a.BoolOr("silent", false)
			return func(*rig) { h.failures[op] = failure{left: count, silent: silent} }
		}},
		{Name: "store", Doc: "what the spacecraft answers from now on when asked for a forecast", Action: func(a *args.Args) func(*rig) {
			ev := event(lyra.Forecast, a)
			return func(*rig) { h.forecast = ev }
		}},
	}
}

// observe counts the effects, and follows how long only the cycles have run.
func (h *hardware) observe(r *rig, f lyra.Effect) error {
	h.rig = r
	h.counts[f.Kind]++
	switch {
	case f.Kind == lyra.ForwardStatus:
		h.answered = true
	case f.Kind == lyra.Send && inCycle(f.Command.Op):
		h.selected, h.answered = h.selected+1, false
	default:
		h.selected = 0
	}
	return nil
}

// maxPlanLine is the longest line of a plan, in bytes.
const maxPlanLine = 64 << 10

// listable is the most commands of the cycles that one expect line can list.
// Once more have been sent, no plan can tell whether the rest were.
const listable = maxPlanLine / len("loop-hk,")

// skip passes over the calibration cycles of a long wait, once no plan can tell.
func (h *hardware) skip(w world, limit time.Duration) (world, time.Duration) {
	if h.rig == nil {
		return w, 0
	}
	if until := h.rig.Now() + limit; until != h.until {
		h.until, h.selected = until, 0
	}
	if h.selected <= listable {
		return w, 0
	}
	// The cycles may use any of these. One that is to fail has to be played out.
	for op := lyrawire.OpSelectInput; op <= lyrawire.OpLoopHK; op++ {
		if h.failures[op].left > 0 {
			return w, 0
		}
	}
	next, used, sent := w.Skip(limit)
	if h.counts[lyra.Send] += sent; h.answered {
		h.counts[lyra.ForwardStatus] += sent
	}
	w.State = next
	return w, used
}

// react answers an effect as the instrument and the spacecraft would.
func (h *hardware) react(r *rig, f lyra.Effect) {
	switch f.Kind {
	case lyra.AskForecast:
		if h.forecast.Kind == lyra.Forecast {
			r.After(0, h.forecast)
		}
	case lyra.Reload:
		h.status = statusAfter(h.status, &f)
	case lyra.Send, lyra.Switch:
		if answer, ok := h.carryOut(&f); ok {
			r.After(0, answer)
		}
	}
}

// carryOut obeys a command or a switch, unless it is to fail, and returns the
// answer if there is one.
func (h *hardware) carryOut(f *lyra.Effect) (answer lyra.Event, ok bool) {
	failure := &h.failures[f.Command.Op]
	if failure.left > 0 {
		failure.left--
		return h.wrongAnswer(f), !failure.silent
	}
	h.status = statusAfter(h.status, f)
	if f.Kind == lyra.Switch {
		return lyra.Event{Kind: lyra.LineReport, Task: routine, Line: f.Line, On: f.On}, true
	}
	return lyra.Event{Kind: lyra.StatusReport, Task: routine, Status: h.status}, true
}

// wrongAnswer returns a report that shows that f was not carried out.
func (h *hardware) wrongAnswer(f *lyra.Effect) lyra.Event {
	if f.Kind == lyra.Switch {
		return lyra.Event{Kind: lyra.LineReport, Line: f.Line, On: !f.On}
	}
	answer := lyra.Event{Kind: lyra.StatusReport, Status: h.status}
	if mask, want := f.Command.Status(); h.status&mask == want { // no other bit would show it
		answer.Status |= lyrawire.ChecksumError
	}
	return answer
}
