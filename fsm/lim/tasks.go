package lim

import (
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// TaskTimes says how long simulated tasks take, for packages limsim and limplan.
// No document gives these times, so the defaults are made up.
type TaskTimes struct {
	Calibration time.Duration // from its start to its completion; zero means 1 min
	Diagnostic  time.Duration // the same; zero means 1 min
	Stop        time.Duration // from a stop or an abort to the completion; zero means 1 s
}

var errTaskTime = errs.New(tmtc.ErrConfig, "lim: a task's time is negative")

// Check reports a time that is negative.
func (t TaskTimes) Check() error {
	if min(t.Calibration, t.Diagnostic, t.Stop) < 0 {
		return errTaskTime
	}
	return nil
}
