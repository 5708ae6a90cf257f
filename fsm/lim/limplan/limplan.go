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
	"github.com/tmtc/tmtc/internal/args"
)

// New returns the manager under the assumptions c. A plan can start from any state.
func New(c lim.Config) plan.Stateful[lim.State] { return NewWith(c, Options{}) }

// Options are what lies around the manager.
type Options struct {
	// Link gives the codes that are not public, without which their commands run but
	// do not compile.
	Link lim.Link

	// Tasks, if set, makes each task that the plan starts or stops complete by itself,
	// as in the simulator. The line "auto-complete" does that with the default times.
	Tasks *lim.TaskTimes
}

// NewWith is [New] with options.
func NewWith(c lim.Config, o Options) plan.Stateful[lim.State] {
	b := newBinding(c)
	b.Commands = commands(o.Link)
	completeTasks(b, o.Tasks)
	return bind.Stateful(b, resume, func(w world) lim.State { return w.State })
}

// autoComplete is the line that does what [Options.Tasks] does, from there on.
const autoComplete = "auto-complete"

// completeTasks makes the tasks complete after the given times. With none, they do
// so only after the line autoComplete, and take the default times.
func completeTasks(b *binding, given *lim.TaskTimes) {
	var t lim.TaskTimes
	if given != nil {
		t = *given
	}
	var asked *rig // the run whose plan has had the line
	b.Commands = append(b.Commands, command{
		Name: autoComplete, Doc: "from here on the tasks complete by themselves",
		Action: func(*args.Args) func(*rig) { return func(r *rig) { asked = r } },
	})
	b.Observe = func(r *rig, f lim.Effect) error {
		if given == nil && r != asked {
			return nil
		}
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
