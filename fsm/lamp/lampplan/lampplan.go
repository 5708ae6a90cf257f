// Package lampplan runs command plans on the flight software of LRO's LAMP, in
// healthy hardware, and verifies it. Package [plan] says how.
package lampplan

import (
	"io"

	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/lamp/internal/hardware"
	"github.com/tmtc/tmtc/fsm/plan"
)

// Output says where a run writes what the instrument sends, and where it finds the
// files that a plan names. Any field may be nil. A write that fails ends the run with its error.
type Output struct {
	Telemetry io.Writer // transfer frames, as on the wire
	Science   io.Writer // science frames, as the spacecraft's recorder files them
	Files     Files     // for the lines "params" and "patch"
}

// New returns the instrument under the assumptions c. In its first state the
// spacecraft has allowed memory dumps.
//
// A plan can start from any state in which no command or acquisition is under way
// and the aperture door is open or closed. Memory is no part of a state: it starts
// as new, with the state's parameters stored. Readings start healthy.
func New(c lamp.Config, out Output) plan.Stateful[lamp.State] {
	recorder := &hardware.Recorder{Telemetry: out.Telemetry, Science: out.Science}
	b := &bench{files: out.Files}
	resume := func(s lamp.State) (world, error) {
		h, s, err := hardware.Resume(c, s, recorder)
		if err != nil {
			return world{}, err
		}
		return b.mount(h, s), nil
	}
	return bind.Stateful(b.binding(c, recorder), resume, func(w world) lamp.State { return w.State })
}
