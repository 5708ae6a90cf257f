package limsim

import (
	"cmp"
	"io"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/mil1553/lat"
)

var (
	errStart    = errs.New(tmtc.ErrConfig, "limsim: there is no such mode to start in")
	errNegative = errs.New(tmtc.ErrConfig, "limsim: a duration is negative")
	errPeriod   = errs.New(tmtc.ErrConfig, "limsim: the period is below a millisecond")
	errMaxLen   = errs.New(tmtc.ErrConfig, "limsim: the longest command must be from 10 to 65542 bytes")
)

// Config says where the instrument's output goes, and gives what no document
// does. The zero Config discards the output and takes the made-up defaults.
type Config struct {
	Machine lim.Config
	Tasks   lim.TaskTimes

	// Link gives the numbers that are not public. A zero Virtual means 0, 1 and 2,
	// and a zero ARRDuration one hour.
	Link lim.Link

	// Start is the first mode. A ToO that is under way then is as long as an ARR.
	Start lim.Mode
	// Seconds is the clock at the start, in seconds since 2001. A time tone sets it.
	Seconds uint32

	// Period, unless it is zero, is the time between unasked state packets.
	Period time.Duration
	// MaxLen is the size of the longest command. Zero means 62, the longest known.
	MaxLen int
	// Timeout is how long a command may take to arrive. Zero means 1 s.
	Timeout time.Duration

	// Telemetry gets the state packets, one a write.
	Telemetry io.Writer
	// Refused, if set, is told why bytes never reached LIM, which the real
	// instrument prints on its console: [lat.ErrUnknownAPID], a bad checksum and so on.
	Refused func(why error)
}

// Check reports a setting that is out of range.
func (c Config) Check() error {
	switch {
	case c.Start > lim.Boot:
		return errStart
	case min(c.Link.ARRDuration, c.Period, c.Timeout) < 0:
		return errNegative
	case c.Period != 0 && c.Period < time.Millisecond:
		return errPeriod
	case c.MaxLen != 0 && (c.MaxLen < lat.MinLen || c.MaxLen > ccsds.MaxLen):
		return errMaxLen
	}
	c.fill()
	_, err := c.Link.Packet(lim.Status{RepointLeft: c.Link.ARRDuration})
	return cmp.Or(c.Machine.Check(), c.Tasks.Check(), err)
}

// fill puts the defaults in place of zeros.
func (c *Config) fill() {
	c.Link.Virtual = cmp.Or(c.Link.Virtual, [...]uint8{0, 1, 2})
	c.Link.ARRDuration = cmp.Or(c.Link.ARRDuration, time.Hour)
	c.MaxLen = cmp.Or(c.MaxLen, 62)
	c.Timeout = cmp.Or(c.Timeout, time.Second)
}

// route returns the events that lead from TERMINAL to the first mode.
func (c *Config) route() []lim.Event {
	feed, physics := lim.Event{Kind: lim.MainFeedOn}, lim.Event{Kind: lim.PhysicsStart}
	return [...][]lim.Event{
		lim.Terminal:    nil,
		lim.Quiescent:   {feed},
		lim.Calibration: {feed, {Kind: lim.CalibrationStart}},
		lim.Diagnostic:  {feed, {Kind: lim.DiagnosticStart}},
		lim.Physics:     {feed, physics},
		lim.ToO:         {feed, {Kind: lim.ToOStart, Duration: c.Link.ARRDuration}},
		lim.ARR:         {feed, physics, {Kind: lim.ARRResponse, Accepted: true, Duration: c.Link.ARRDuration}, {Kind: lim.PhysicsComplete}},
		lim.Hold:        {feed, {Kind: lim.HoldEnter}},
		lim.Boot:        {{Kind: lim.SafeMode}, {Kind: lim.Elapse, Duration: lim.Grace}},
	}[c.Start]
}
