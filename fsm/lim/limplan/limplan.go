// Package limplan runs command plans on the Fermi LAT Instrument Manager, and
// verifies it. Package [plan] says how.
//
// No hardware answers here: a plan gives the tasks' completion messages itself,
// as the design's use cases do.
package limplan

import (
	"slices"

	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/plan"
)

// New returns the manager under the assumptions c. A plan can start from any state.
func New(c lim.Config) plan.Stateful[lim.State] {
	return bind.Stateful(newBinding(c), resume, func(w world) lim.State { return w.State })
}

func resume(s lim.State) (world, error) {
	w := world{State: s, transit: s.Status().SAA}
	// Early in a transit, the order to lower the high voltage is still to come.
	_, coming, _ := lim.Step(s, elapse(lim.Grace), nil)
	stillHigh := slices.ContainsFunc(coming, func(f lim.Effect) bool { return f.Kind == lim.PIGEnterSAA })
	w.hv = w.powered() && (!w.transit || stillHigh)
	return w, nil
}
