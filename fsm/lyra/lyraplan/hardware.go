package lyraplan

import (
	"time"

	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/internal/box"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/lyrawire"
)

// routine marks an answer that is too dull for the timeline. It goes in
// Event.Task, which reports do not use.
const routine = lyra.StatusReport

// forgets reports whether f makes the optical box lose its settings.
func forgets(f *lyra.Effect) bool {
	return f.Kind == lyra.Reload || f.Kind == lyra.Switch && f.Line == lyra.MainLine && !f.On
}

// inCycle reports whether op is one that the calibration cycles send.
func inCycle(op lyrawire.Opcode) bool { return op >= lyrawire.OpSelectInput }

// A failure is what a plan has asked to go wrong with one command.
type failure struct {
	left uint64 // how many more times
	how  box.Mishap
}

// setup is what outlasts a plan.
type setup struct {
	box      box.Config
	compiler *compiler // nil in a plain run
}

// hardware plays the optical box, its supply lines and the store.
type hardware struct {
	setup   setup
	box     box.Box
	now     time.Duration // as far as the box has come
	answer  lyra.Event    // of the box, to the last effect
	answers bool          // there is one

	commanded box.Settings       // as the manager has asked for them
	forecast  lyra.Event         // the answer to AskForecast, once the plan has given one
	counts    [effectKinds]int64 // of each kind of effect

	// For skip.
	rig      *rig
	until    time.Duration // the end of the present wait
	selected int           // the inputs selected in it since anything else happened
	answered bool          // a status followed the last of them

	// The failures to come, by op; 0 is a switch of a line.
	failures [lyrawire.OpLoopHK + 1]failure
}

// resume starts a plan from s, with the box's switches as given.
func (h *hardware) resume(p *parser, s lyra.State, switches box.Switches) world {
	*h = hardware{setup: h.setup}
	*p = parser{layout: p.layout, commanded: &h.commanded}
	h.box.Config, h.box.Layout = h.setup.box, box.OwnLayout()
	h.box.Switch(lyra.MainLine, s.Powered(lyra.MainLine))
	h.box.Switch(lyra.UVLine, s.Powered(lyra.UVLine))
	h.box.Switches, h.commanded.Switches = switches, switches
	return world{State: s, switches: switches}
}

func (h *hardware) commands() []command {
	names := append([]string{lyra.Switch.String()}, enum.Names(lyrawire.OpLoopHK)[1:]...)
	return []command{
		{Name: "fail", Doc: "the hardware does not carry out the command, the next count times", Action: func(a *args.Args) func(*rig) {
			op, f := a.Choice("command", names), failure{left: a.UintOr("count", 32, 1), how: box.Refused}
			if a.BoolOr("silent", false) {
				f.how = box.Lost
			}
			return func(*rig) { h.failures[op] = f }
		}},
		{Name: "store", Doc: "what the spacecraft answers from now on when asked for a forecast", Action: func(a *args.Args) func(*rig) {
			ev := event(lyra.Forecast, a)
			return func(*rig) { h.forecast = ev }
		}},
	}
}

// observe gives each effect to the box, even if the plan answers for it. It also
// counts the effects, and follows how long only the cycles have run.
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
	h.advance(r.Now())
	mishap := h.mishap(&f)
	if mishap != box.None {
		h.failures[f.Command.Op].left--
	}
	if h.answer, h.answers = h.box.Carry(&f, mishap); mishap == box.None {
		h.answer.Task = routine
	}
	switch {
	case f.Kind == lyra.ForwardHK:
		h.box.SendValue(f.Channel, f.Value) // the plan says that the box sent it
	case f.Kind == lyra.Send:
		h.commanded.Set(f.Command)
		h.setup.compiler.transmit(r, f.Command, &h.commanded)
	case forgets(&f):
		h.commanded.Forget()
	}
	return h.box.Err
}

func (h *hardware) advance(now time.Duration) {
	h.box.Advance(now - h.now)
	h.now = now
}

// mishap returns what the plan has asked to go wrong with f.
func (h *hardware) mishap(f *lyra.Effect) box.Mishap {
	if next := h.failures[f.Command.Op]; next.left > 0 && (f.Kind == lyra.Send || f.Kind == lyra.Switch) {
		return next.how
	}
	return box.None
}

// watched reports whether every command leaves a trace in bytes.
func (h *hardware) watched() bool {
	return h.box.Science != nil || h.box.Housekeeping != nil || h.setup.compiler.active()
}

// listable is the most commands of the cycles that one expect line can list.
// Once more have been sent, no plan can tell whether the rest were.
const listable = bind.MaxLine / len("loop-hk,")

// skip passes over the calibration cycles of a long wait, once no plan can tell.
func (h *hardware) skip(w world, limit time.Duration) (world, time.Duration) {
	if h.rig == nil || h.watched() {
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
	switch {
	case h.answers:
		r.After(0, h.answer)
	case f.Kind == lyra.AskForecast && h.forecast.Kind == lyra.Forecast:
		r.After(0, h.forecast)
	}
}
