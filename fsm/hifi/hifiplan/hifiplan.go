// Package hifiplan runs command plans on the modes of Herschel's HIFI, verifies
// them, and turns them into telecommands and back. Package [plan] says how.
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
// to run plans that leave them out, but compiling needs each command's numbers. A plan can start from any state.
func New(c hifi.Config, commands hifitc.Config) plan.Stateful[hifi.State] {
	sender := newSender(commands)
	return bind.Stateful(sender.binding(c),
		func(s hifi.State) (hifi.State, error) { return sender.begin(s), nil },
		func(s hifi.State) hifi.State { return s })
}
