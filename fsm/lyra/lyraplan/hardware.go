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

// routine marks, in a field that reports do not use, an answer too dull for the timeline.
const routine = lyra.StatusReport

// after returns the status of healthy hardware once it has carried out f.
func after(s lyrawire.Status, f *lyra.Effect) lyrawire.Status {
	switch {
	case f.Kind == lyra.Send:
		mask, want := f.Command.Status()
		return s&^mask | want
	case f.Kind == lyra.Reload, f.Kind == lyra.Switch && f.Line == lyra.MainLine && !f.On:
		return s & (allClosed | allOpen)
	}
	return s
}

// hardware plays the optical box, its supply lines and the store.
type hardware struct {
	status   lyrawire.Status
	forecast lyra.Event
	counts   [lyra.Check + 1]int64

	// For skip.
	rig      *rig
	until    time.Duration // the end of the present wait
	selected int           // the inputs selected in it since anything else happened
	answered bool          // a status followed the last of them

	// The failures to come, by op; 0 is a switch of a line.
	failures [lyrawire.OpLoopHK + 1]struct {
		left   uint64
		silent bool
	}
}

func (h *hardware) commands() []command {
	names := append([]string{lyra.Switch.String()}, enum.Names(lyrawire.OpLoopHK)[1:]...)
	return []command{
		{Name: "fail", Doc: "the hardware does not carry out the command, the next count times", Action: func(a *args.Args) func(*rig) {
			op, count, silent := a.Choice("command", names), a.UintOr("count", 32, 1), a.BoolOr("silent", false)
			return func(*rig) { h.failures[op].left, h.failures[op].silent = count, silent }
		}},
		{Name: "store", Doc: "what the spacecraft answers from now on when asked for a forecast", Action: func(a *args.Args) func(*rig) {
			ev := event(lyra.Forecast, a)
			return func(*rig) { h.forecast = ev }
		}},
	}
}

func (h *hardware) observe(r *rig, f lyra.Effect) error {
	h.rig = r
	h.counts[f.Kind]++
	switch {
	case f.Kind == lyra.ForwardStatus:
		h.answered = true
	case f.Kind == lyra.Send && f.Command.Op >= lyrawire.OpSelectInput:
		h.selected, h.answered = h.selected+1, false
	default:
		h.selected = 0
	}
	return nil
}

// listable is more commands than one line of 64 KiB can expect to have been sent.
const listable = 64 << 10 / len("loop-hk,")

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

func (h *hardware) react(r *rig, f lyra.Effect) {
	switch f.Kind {
	case lyra.AskForecast:
		if h.forecast.Kind == lyra.Forecast {
			r.After(0, h.forecast)
		}
	case lyra.Reload:
		h.status = after(h.status, &f)
	case lyra.Send, lyra.Switch:
		failure := &h.failures[f.Command.Op]
		fails := failure.left > 0
		if fails {
			failure.left--
		} else {
			h.status = after(h.status, &f)
		}
		answer := lyra.Event{Kind: lyra.StatusReport, Status: h.status}
		switch mask, want := f.Command.Status(); {
		case fails && failure.silent:
			return
		case f.Kind == lyra.Switch:
			answer = lyra.Event{Kind: lyra.LineReport, Line: f.Line, On: f.On != fails}
		case fails && h.status&mask == want: // no other bit would show it
			answer.Status |= lyrawire.ChecksumError
		}
		if !fails {
			answer.Task = routine
		}
		r.After(0, answer)
	}
}
