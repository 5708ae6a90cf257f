package cop1plan

import (
	"fmt"
	"slices"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm/cop1"
	"github.com/tmtc/tmtc/fsm/internal/bind"
)

type model = bind.Model[world, event, cop1.Effect]

// A scope chooses the events of a model.
type scope struct {
	requests uint8 // how many AD requests the FOP takes; 0 for no end
	frames   int   // how many frames the link holds
	prompt   bool  // the lower layer answers before anything else happens
	fills    bool  // the FARM can run out of room
	delays   bool  // a CLCW can be delayed and repeated
	fresh    bool  // a CLCW can come at once, which overtakes a delayed one

	more func(w *world, dst []event) []event // the operator's and other events
}

var transfer = scope{requests: 4, frames: 2, fills: true, delays: true, more: resuming}

func models() []model {
	return []model{{
		Name: "transfer",
		Scope: "Four AD requests numbered from 254, with a window of 3 and 3 transmissions, and Resume after a suspension. " +
			"The link holds 2 frames and loses any. CLCWs keep their order, and are lost, delayed one at a time, and repeated. " +
			"The FARM can run out of room, and the lower layer and the timer can act at any moment. RestartTimer is set.",
		Setup:      setup("window=3 limit=3 timeout=suspend restart_timer=true", 6),
		Events:     transfer.events,
		Reduce:     reduce,
		Properties: slices.Concat(delivery(), answers(), progress(), []property{timerRuns(false)}),
	}, {
		Name: "defaults",
		Scope: "Three AD requests numbered from 254, with the default settings at both ends: a window of 1, 3 transmissions and then an alert, " +
			"and no RestartTimer. The link, the FARM, the lower layer and the timer act as in the model transfer.",
		Setup:      []string{"farm vr=254", "set-vs vs=254", "initiate"},
		Events:     scope{requests: 3, frames: 2, fills: true, delays: true, more: resuming}.events,
		Reduce:     reduce,
		Properties: slices.Concat(delivery(), answers(), progress(), []property{timerRuns(false)}),
	}, {
		Name: "plain-timer",
		Scope: "Three AD requests numbered from 254, with a window of 2 and 3 transmissions, after which comes an alert. RestartTimer is not set, " +
			"so this claims nothing about stalls. The link and the FARM act as in the model transfer, and the lower layer answers at once.",
		Setup:      setup("window=2 limit=3", 4),
		Events:     scope{requests: 3, frames: 2, prompt: true, fills: true, delays: true, more: resuming}.events,
		Reduce:     reduce,
		Properties: slices.Concat(delivery(), answers()),
	}, {
		Name: "circle",
		Scope: "AD requests without end, through all 256 numbers, with a window of 2 and 2 transmissions, and Resume after a suspension. " +
			"The link holds 1 frame and loses any. CLCWs are lost and repeated, but not delayed. The lower layer answers at once.",
		Setup:      setup("window=2 limit=2 timeout=suspend", 4),
		Events:     scope{frames: 1, prompt: true, fresh: true, more: resuming}.events,
		Reduce:     reduce,
		Properties: slices.Concat(delivery(), answers(), progress()),
	}, {
		Name: "recovery",
		Scope: "Three AD requests numbered from 254, with a window of 2 and 2 transmissions, after which comes an alert. " +
			"Terminate and each Initiate directive can come at any moment, with Set V(R) only to V(S). " +
			"The link holds 2 frames and loses any. CLCWs are lost, delayed one at a time, repeated and overtaken. " +
			"The FARM can lock out. The lower layer answers at once.",
		Setup:      setup("window=2 limit=2", 4),
		Events:     scope{requests: 3, frames: 2, prompt: true, delays: true, fresh: true, more: operating}.events,
		Reduce:     reduce,
		Properties: slices.Concat(delivery(), answers(), recovery(), []property{windowFree()}),
	}, {
		Name: "lower-layer",
		Scope: "Two AD requests numbered from 254 and any BD requests, with a window of 1 and 1 transmission, after which comes a suspension. " +
			"Resume, Terminate and each Initiate directive can come at any moment, with Set V(R) only to V(S). " +
			"The lower layer answers at any moment, refuses frames of each type, and is reset. " +
			"The link holds 1 frame and loses any. CLCWs are lost and repeated, but not delayed.",
		Setup:      setup("window=1 limit=1 timeout=suspend", 2),
		Events:     scope{requests: 2, frames: 1, fresh: true, more: refusing}.events,
		Reduce:     reduce,
		Properties: slices.Concat(delivery(), answers(), recovery()),
	}, {
		Name: "hazards",
		Scope: "Two AD requests numbered from 254, with a window of 2 and 3 transmissions, and without RestartTimer. " +
			"Terminate, Set V(S) to the FARM's V(R), and Initiate with CLCW check can come at any moment. " +
			"The link holds 2 frames and loses any. CLCWs are lost and repeated, but not delayed. " +
			"The FARM can run out of room. The lower layer answers at once.",
		Setup:      setup("window=2 limit=3", 4),
		Events:     scope{requests: 2, frames: 2, prompt: true, fills: true, fresh: true, more: renumbering}.events,
		Reduce:     reduce,
		Properties: []property{timerRuns(true), confirmedArrived(true)},
	}}
}

// setup starts the service two numbers short of the wrap.
func setup(fop string, farmWindow int) []string {
	return []string{"fop " + fop, fmt.Sprintf("farm window=%d vr=254", farmWindow), "set-vs vs=254", "initiate"}
}

var frameTypes = [...]frame.TCType{frame.AD, frame.BC, frame.BD}

// events needs no event for a lost CLCW: that is one which is never reported.
func (c scope) events(w world, dst []event) []event {
	for _, t := range frameTypes {
		if w.FOP.Busy(t) {
			if dst = append(dst, lower(cop1.Taken, t)); c.prompt {
				return dst
			}
		}
	}
	if w.n > 0 {
		dst = append(dst, event{act: carry}, event{act: drop})
	}
	if w.n > c.frames { // one must leave before another can be sent
		return dst[len(dst)-2:]
	}
	if c.requests == 0 || w.requested < c.requests {
		dst = append(dst, plain(cop1.RequestAD))
	}
	if d, ok := w.FOP.Deadline(); ok {
		dst = append(dst, elapse(d))
	}
	if c.fresh {
		dst = append(dst, event{act: report})
	}
	if c.delays {
		dst = append(dst, event{act: delay})
	}
	if w.hasDelayed() {
		dst = append(dst, event{act: late})
	}
	if w.full {
		dst = append(dst, plain(cop1.Release))
	} else if c.fills {
		dst = append(dst, event{act: fill})
	}
	return c.more(&w, dst)
}

func valued(k cop1.EventKind, v uint8) event { return event{Event: cop1.Event{Kind: k, Value: v}} }

func resuming(w *world, dst []event) []event {
	if w.FOP.Suspended() != cop1.Initial {
		dst = append(dst, plain(cop1.Resume))
	}
	return dst
}

func operating(w *world, dst []event) []event {
	return append(dst, plain(cop1.Terminate), plain(cop1.Initiate), plain(cop1.InitiateCheck),
		plain(cop1.InitiateUnlock), valued(cop1.InitiateSetVR, w.FOP.VS()))
}

func refusing(w *world, dst []event) []event {
	for _, t := range frameTypes {
		if w.FOP.Busy(t) {
			dst = append(dst, lower(cop1.Refused, t))
		}
	}
	return operating(w, append(dst, plain(cop1.RequestBD), plain(cop1.Resume), plain(cop1.ResetLower)))
}

func renumbering(w *world, dst []event) []event {
	return append(dst, plain(cop1.Terminate), valued(cop1.SetVS, w.FARM.VR()), plain(cop1.InitiateCheck))
}

// reduce leaves the timer alone, since the models only wait for all of it.
func reduce(w world) world {
	w.FARM, w.delayed.FARMB, w.tally, w.breaches = w.FARM.Reduce(), 0, tally{}, 0
	return w
}

// diagram draws the FOP's modes.
func diagram() bind.Diagram[world, event, cop1.Effect] {
	more := func(w *world, dst []event) []event { return operating(w, resuming(w, dst)) }
	return bind.Diagram[world, event, cop1.Effect]{
		Model: model{
			Setup:  []string{"fop window=2 limit=2 timeout=suspend", "farm window=4"},
			Events: scope{requests: 2, frames: 1, prompt: true, fills: true, delays: true, fresh: true, more: more}.events,
			Reduce: reduce,
		},
		Node: func(w world) string { return w.FOP.Mode().String() },
		Label: func(t *transition) string {
			cause := t.Event.Kind.String()
			switch {
			case t.Event.act != direct:
				cause = "clcw"
			case has(t, cop1.Suspend):
				return "timer (suspend)"
			case t.Event.Kind == cop1.Elapse:
				cause = "timer"
			}
			if has(t, cop1.Alert) && t.Event.Kind != cop1.Terminate {
				cause += " (alert)"
			}
			return cause
		},
	}
}
