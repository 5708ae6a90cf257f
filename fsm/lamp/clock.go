package lamp

import (
	"time"

	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lamptm"
)

const (
	firstSecond = 1_000_000
	pulseWait   = 1100 * time.Millisecond
)

// A clock is the instrument's time (section 4.4.3).
type clock struct {
	now, next   itf.Time
	haveNext    bool // a time message has come since the last pulse
	external    bool // the spacecraft's pulse is in use
	dumpAllowed bool
}

func (c *clock) advance() {
	c.now.Seconds++
	if c.haveNext {
		c.now, c.haveNext = c.next, false
	}
}

func (m *machine) timeMessage(data []byte) fsm.Outcome {
	var msg itf.TimeMessage
	if err := msg.UnmarshalBinary(data); err != nil {
		return m.refuse(0, codeOf(err))
	}
	m.clock.next, m.clock.haveNext = msg.Time, true
	m.clock.dumpAllowed = msg.Dump == itf.DumpAllowed
	m.report.recent.time = true
	return fsm.Outcome{}
}

func (m *machine) pulse(sides lamptm.Pair) fsm.Outcome {
	if sides == 0 || sides > bothSides {
		return fsm.Reject("a pulse comes on one side or both")
	}
	m.link.pulses |= sides
	m.report.recent.pulses |= sides
	m.timers[secondTimer] = pulseWait
	// The first pulse could come right after an assumed one, so it only sets the pace.
	if m.clock.external {
		m.second()
	}
	m.clock.external = true
	return fsm.Outcome{}
}

func (m *machine) assumePulse() {
	m.clock.external = false
	m.timers[secondTimer] = time.Second
	m.second()
}
