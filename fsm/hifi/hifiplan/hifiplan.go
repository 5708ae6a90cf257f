// Package hifiplan runs command plans on the modes of Herschel's HIFI, and
// verifies them. Package [plan] says how.
//
// No hardware answers here: every unit is healthy until the plan says otherwise.
package hifiplan

import (
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/hifitc"
)

// New returns the instrument under the assumptions c. The parameters of its
// telecommands are checked as commands would encode them; the zero value will do
// for plans that leave them out. A plan can start from any state.
func New(c hifi.Config, commands hifitc.Config) plan.Stateful[hifi.State] {
	return bind.Stateful(newBinding(c, commands),
		func(s hifi.State) (hifi.State, error) { return s, nil },
		func(s hifi.State) hifi.State { return s })
}
