// Package cop1plan runs plans on a FOP and a FARM that are joined by a link, and
// verifies the pair. Package [plan] says how.
//
// The healthy link takes and carries each frame at once, and brings a CLCW on
// each whole second. A plan can make it lose either, or can work it step by step.
package cop1plan

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm/cop1"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/errs"
)

// Ends are the states of the two ends of a channel.
type Ends struct {
	FOP  cop1.FOP
	FARM cop1.FARM
}

// New returns the two ends with their default settings. A plan can choose others,
// or start from any states in which no request or frame awaits an answer.
func New() plan.Stateful[Ends] {
	return bind.Stateful(newBinding(machines{cop1.StepFOP, cop1.StepFARM}), resume, func(w world) Ends { return w.Ends })
}

var errBusy = errs.New(tmtc.ErrValue, "cop1plan: a plan cannot start while a request or a frame awaits an answer")

func resume(e Ends) (world, error) {
	w, s := world{Ends: e}, e.FOP
	if what, _ := unfinished(w); what != "" || s.Busy(frame.AD) || s.Busy(frame.BC) || s.Busy(frame.BD) {
		return w, errBusy
	}
	return w, nil
}
