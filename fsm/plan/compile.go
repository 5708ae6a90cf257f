package plan

import (
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// ErrNoWire means that a machine's events have no form as bytes, so its plans
// cannot be compiled. It matches [tmtc.ErrConfig].
var ErrNoWire = errs.New(tmtc.ErrConfig, "plan: this machine's events have no form as bytes")

// A Program is what [Machine.Compile] makes of a plan. Unless the plan has
// passed, it holds only the Summary.
type Program struct {
	Summary
	Commands []Command // in the order in which they are sent

	// Unsent lists the lines whose events give no bytes, because they stand for
	// the world: a reading, a loss of power, the completion of a task. A request
	// that has no form as bytes, such as a change to one of LYRA's tables, is listed too.
	Unsent []int
}

// A Command is one message of a compiled plan.
type Command struct {
	Time  time.Duration // since the plan began
	Line  int
	Text  string // of that line, safe for a terminal
	Bytes []byte

	Count   int  // the sequence count that is in Bytes
	Counted bool // the format has one

	// Channel names the link that the bytes go on. It is empty for the usual one.
	Channel string

	// Defaults has, as key=value, the parameters of a command table that the plan has
	// left out and that do not follow from it. Their values may not be fit for flight.
	Defaults []string
}
