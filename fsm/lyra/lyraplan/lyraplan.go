// Package lyraplan runs command plans on the instrument manager of PROBA-2's
// LYRA, and verifies it. Package [plan] says how.
package lyraplan

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lyrawire"
)

var errBusy = errs.New(tmtc.ErrConfig, "lyraplan: a plan cannot start while the manager is in the middle of a sequence of commands")

// New returns the manager under the assumptions c.
//
// A plan can start from any state whose Activity is idle. The simulated hardware
// is then as the manager believes it to be.
func New(c lyra.Config) plan.Stateful[lyra.State] { return NewWithLayout(c, nil) }

// NewWithLayout is [New] for plans that also give commands as 48-bit words, which
// l turns back into atomic commands.
func NewWithLayout(c lyra.Config, l *lyrawire.Layout) plan.Stateful[lyra.State] {
	h, p := new(hardware), &parser{layout: l}
	resume := func(s lyra.State) (world, error) {
		p.clock = unsetClock
		return h.resume(s)
	}
	return bind.Stateful(h.binding(c, p), resume, func(w world) lyra.State { return w.State })
}

func (h *hardware) resume(s lyra.State) (world, error) {
	if s.Activity() != lyra.Idle {
		return world{}, errBusy
	}
	status := allClosed
	for c := range lyrawire.Commands {
		if s.Holds(c) {
			status = statusAfter(status, &lyra.Effect{Kind: lyra.Send, Command: c})
		}
	}
	*h = hardware{status: status}
	return world{State: s, status: status}, nil
}
