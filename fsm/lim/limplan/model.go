package limplan

import (
	"slices"
	"time"

	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lim"
)

type model = bind.Model[world, lim.Event, lim.Effect]

func verified(c lim.Config) model {
	return model{
		Scope: "Every event in every state, with timers reduced to the order in which they expire. " +
			"While a timer runs and several commands are saved, only time passes.",
		Events:     events,
		Reduce:     reduce,
		Properties: append(rules(c), hazards()...),
	}
}

// events offers every event, with waits and repoint lengths that give each order
// of the timers. The longest repoint is only just longer than Grace, so that it
// can come within Grace of its end while another timer runs.
func events(w world, dst []lim.Event) []lim.Event {
	next, timing := w.Deadline()
	if timing && w.Saved() > 1 {
		// A longer queue would only repeat each order of the timers.
		return append(dst, elapse(next))
	}
	const justOverGrace = lim.Grace + time.Second/2
	lengths := []time.Duration{justOverGrace, lim.Grace, 2 * time.Second}
	if w.hvWrong() && w.lag > 0 && w.lag < lim.Grace {
		// A repoint may end before the high voltage is due to change, with it, or after it.
		hvDue := lim.Grace - w.lag
		lengths = []time.Duration{justOverGrace, lim.Grace, hvDue / 2, hvDue, (hvDue + lim.Grace) / 2}
	}
	for k := lim.Elapse + 1; k <= lim.StatusRequest; k++ {
		if k != lim.ToOStart {
			dst = append(dst, lim.Event{Kind: k})
		}
	}
	for _, d := range lengths {
		dst = append(dst, lim.Event{Kind: lim.ToOStart, Duration: d}, lim.Event{Kind: lim.ARRResponse, Accepted: true, Duration: d})
	}
	if timing {
		dst = append(dst, elapse(next), elapse(min(time.Second, next/2)))
		// Stop where the repoint comes within Grace of its end, and short of that.
		if d := w.Status().RepointLeft - lim.Grace; d > 0 && d < next {
			dst = append(dst, elapse(d), elapse(d/2))
		}
	}
	return dst
}

func reduce(w world) world {
	w.State, w.lag = w.Reduce(), 0
	return w
}

// diagram draws the operating modes. A step that passes through QUIESCENT on
// its way is one arrow, from where it began to where it ended.
func diagram() bind.Diagram[world, lim.Event, lim.Effect] {
	return bind.Diagram[world, lim.Event, lim.Effect]{
		Model: model{
			Events: func(w world, dst []lim.Event) []lim.Event {
				return slices.DeleteFunc(events(w, dst), func(ev lim.Event) bool { return ev.Kind == lim.LPACommand })
			},
			Reduce: reduce,
		},
		Node: func(w world) string { return w.Mode().String() },
		Label: func(t *transition) string {
			switch {
			case t.Event.Kind != lim.Elapse:
				return t.Event.Kind.String()
			case t.To.Mode() == lim.Terminal:
				return "load-shed + 5 s"
			case t.To.Mode() == lim.Boot:
				return "safe-mode + 5 s"
			}
			return "repoint ends"
		},
	}
}
