// Package limplan runs command plans on the Fermi LAT Instrument Manager, and
// verifies it. Package [plan] says how.
//
// By default no hardware answers here: a plan gives the tasks' completion messages
// itself, as the design's use cases do.
package limplan

import (
	"slices"

	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/lim/internal/tasks"
	"github.com/tmtc/tmtc/fsm/plan"
)

// New returns the manager under the assumptions c. A plan can start from any state.
func New(c lim.Config) plan.Stateful[lim.State] { return NewWith(c, Options{}) }

// Options are what lies around the manager.
type Options struct {
	// Link gives the codes that are not public, without which their commands run but
	// do not compile.
	Link lim.Link

	// Tasks, if set, makes each task that the plan starts or stops complete by itself,
	// as in the simulator. That suits recorded commands, which lack the completions.
	Tasks *lim.TaskTimes
}

// NewWith is [New] with options.
func NewWith(c lim.Config, o Options) plan.Stateful[lim.State] {
	b := newBinding(c)
	b.Commands = commands(o.Link)
	if o.Tasks != nil {
		b.Observe = completer(*o.Tasks)
	}
	return bind.Stateful(b, resume, func(w world) lim.State { return w.State })
}

func completer(t lim.TaskTimes) func(*rig, lim.Effect) error {
	return func(r *rig, f lim.Effect) error {
		if kind, after, ok := tasks.Owed(t, f.Kind, r.State().Status()); ok {
			r.Cancel(func(ev lim.Event) bool { return ev.Kind == kind })
			r.After(after, lim.Event{Kind: kind})
		} else if tasks.EndsAll(f.Kind) {
			r.Cancel(func(lim.Event) bool { return true })
		}
		return t.Check()
	}
}

func resume(s lim.State) (world, error) {
	w := world{State: s, transit: s.Status().SAA}
	// Early in a transit, the order to lower the high voltage is still to come.
	_, coming, _ := lim.Step(s, elapse(lim.Grace), nil)
	stillHigh := slices.ContainsFunc(coming, func(f lim.Effect) bool { return f.Kind == lim.PIGEnterSAA })
	w.hv = w.powered() && (!w.transit || stillHigh)
	return w, nil
}
