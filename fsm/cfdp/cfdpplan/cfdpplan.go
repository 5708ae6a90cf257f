// Package cfdpplan runs plans on a CFDP sender, a receiver and the link between
// them, and verifies them. Package [plan] says how.
//
// The file has at most eight segments of one byte each, so an offset is the number
// of a segment. The link is the simulated hardware: it delivers each PDU at once,
// unless the plan loses it or takes the link over with "hardware answers=false".
package cfdpplan

import (
	"time"

	"github.com/tmtc/tmtc/fsm/cfdp"
	"github.com/tmtc/tmtc/fsm/plan"
)

// New returns two ends with the settings c, but for a Segment of 1. Verifying
// takes long, or passes its limit on states, unless c is much like [Small].
func New(c cfdp.Config) plan.Machine { return newBinding(c, cfdp.Step) }

// Small returns settings under which a small file meets every limit: timeouts of
// 10 s, inactivity after 30 s, limits of 2, one gap, and one request in a NAK.
func Small() cfdp.Config {
	const timeout = 10 * time.Second
	return cfdp.Config{
		ACKTimeout: timeout, NAKTimeout: timeout, CheckTimeout: timeout, Inactivity: 3 * timeout,
		ACKLimit: 2, NAKLimit: 2, CheckLimit: 2, Gaps: 1, NAKRequests: 1,
	}
}
