package limplan

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/mil1553/lat"
)

const countSpan = int(ccsds.MaxCount) + 1

var errNotSeconds = errors.New("the packet holds the duration as whole seconds, in 32 bits")

// isMessage reports whether an event comes from inside the instrument, and so has no packet.
func isMessage(k lim.EventKind) bool {
	return k == lim.CalibrationComplete || k == lim.DiagnosticComplete || k == lim.PhysicsComplete || k == lim.GRBAlert
}

// transmit gives c to a plan that is being compiled, with the next count of its
// APID unless the line has one.
func transmit(r *rig, build func() (telecommand, error)) {
	r.Transmit(func(counts bind.Counts) (plan.Command, error) {
		c, err := build()
		if err != nil {
			return plan.Command{}, err
		}
		apid := int(c.Op.APID())
		if !c.counted {
			c.Count = ccsds.Count(counts[apid])
		}
		counts.Use(apid, int(c.Count), countSpan)
		b, err := c.packet()
		return plan.Command{Bytes: b, Count: int(c.Count), Counted: true}, err
	})
}

func (c telecommand) asIs() (telecommand, error) { return c, nil }

// carrying returns c as the command that is ev to the link.
func (c telecommand) carrying(ev lim.Event, link lim.Link) (telecommand, error) {
	switch m := c.message.(type) {
	case lat.ToOStart:
		if ev.Duration%time.Second != 0 || ev.Duration/time.Second > math.MaxUint32 {
			return c, errNotSeconds
		}
		c.message = lat.ToOStart{Seconds: uint32(ev.Duration / time.Second)}
	case lat.ARRResponse:
		if ev.Accepted && !m.Accepted() {
			m.Accept = 1
		}
		c.message = m
	}
	if op, ok := codeOf(ev.Kind, link); ok {
		if c.Op = op; c.message != nil {
			var err error
			if c.data, err = c.message.AppendBinary(nil); err != nil {
				return c, err
			}
			c.message = nil // it would bring its own code
		}
	} else if c.Op == 0 {
		return c, fmt.Errorf("its code is not public; give it as -code %v=APID:FUNCTION, or in Link.Codes", ev.Kind)
	}
	link.ARRDuration = time.Second // any will do, since the packet has none
	if back, err := linked(link, c, 0); err != nil {
		return c, err
	} else if back.Kind != ev.Kind || back.Accepted != ev.Accepted {
		return c, fmt.Errorf("with the codes that were given, its packet would be read as %s", line(back))
	}
	return c, nil
}

// codeOf returns the lowest code that the caller has given to an event.
func codeOf(k lim.EventKind, link lim.Link) (lat.Opcode, bool) {
	for _, op := range slices.Sorted(maps.Keys(link.Codes)) {
		if link.Codes[op] == k {
			return op, true
		}
	}
	return 0, false
}
