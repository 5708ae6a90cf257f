package cli

import (
	"errors"
	"time"

	"github.com/tmtc/tmtc"
)

const (
	maxApart = 100         // like faults that get a line each though good data lies between them
	holdFor  = time.Second // on a stream that may never end
)

// A faultRun is a row of faults with one cause. The first is printed at once,
// and those that are held share one line.
type faultRun struct {
	cause       string
	printed     int
	held        int64
	first, last tmtc.Fault // the first that is held, and the latest
	since       time.Time
}

// Fault reports a fault in the current input. Once reading or writing has
// failed, what is cut short is no fault of the input's.
func (j *Job) Fault(f tmtc.Fault) {
	if j.source.err != nil && (errors.Is(f.Err, j.source.err) || errors.Is(f.Err, tmtc.ErrShort)) {
		return
	}
	j.last = f
	f.Offset += j.stream.Skipped
	j.printFault(f)
}

// Faults returns the number of faults so far, in all inputs.
func (j *Job) Faults() int64 { return j.faults }

func (j *Job) printFault(f tmtc.Fault) {
	if j.plan != nil {
		j.plan.Comment("fault in " + j.source.name + ": " + f.Error())
	}
	j.listFault(f)
}

// listFault counts a fault, and puts it on standard error.
func (j *Job) listFault(f tmtc.Fault) {
	j.faults++
	j.trouble.add(f)
	r := &j.run
	cause := "no cause"
	if f.Err != nil {
		cause = f.Err.Error()
	}
	if cause == r.cause && (r.printed >= maxApart || adjoins(r.last, f)) {
		if r.held == 0 {
			r.first, r.since = f, time.Now()
			j.pending = j.printHeld
		}
		r.held++
		r.last = f
		return
	}
	j.Env.Fault("%s: %v", j.source.name, f)
	if cause != r.cause {
		r.cause, r.printed = cause, 0
	}
	r.printed++
	r.last = f
}

func adjoins(f, next tmtc.Fault) bool {
	if f.Line > 0 {
		return next.Line == f.Line+1
	}
	return next.Offset == f.Offset+f.Len || next.Offset == f.Offset
}

// printHeld prints the faults that are held, as one line.
func (j *Job) printHeld() {
	r := &j.run
	held := r.held
	r.held, j.pending = 0, nil
	switch {
	case held == 1:
		j.Note("%s: %v", j.source.name, r.first)
	case held > 1 && r.last.Line > 0:
		j.Note("%s: lines %d to %d: %d more faults: %s", j.source.name, r.first.Line, r.last.Line, held, r.cause)
	case held > 1:
		j.Note("%s: offset %d to %d: %d more faults: %s", j.source.name, r.first.Offset, r.last.Offset+r.last.Len, held, r.cause)
	}
}

// printOverdue keeps a live stream's faults from being held for long.
func (j *Job) printOverdue() {
	if j.run.held > 0 && j.source.size == 0 && time.Since(j.run.since) > holdFor {
		j.printHeld()
	}
}
