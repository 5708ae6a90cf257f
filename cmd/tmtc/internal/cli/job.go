package cli

import (
	"errors"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// A Job is one run of decode, stats or extract.
type Job struct {
	*Env
	Task   Task
	apids  APIDList // what -apid selects
	Report *report.Writer
	Files  []string // as given; empty with -sample

	form   input.Form
	source *source    // the input being read
	last   tmtc.Fault // its latest fault

	bytes, faults, trailing int64
}

// Fault reports a fault in the current input. Once reading or writing has
// failed, what is cut short is no fault of the input's.
func (j *Job) Fault(f tmtc.Fault) {
	if j.source.err != nil && (errors.Is(f.Err, j.source.err) || errors.Is(f.Err, tmtc.ErrShort)) {
		return
	}
	j.last = f
	j.printFault(f)
}

func (j *Job) printFault(f tmtc.Fault) {
	j.faults++
	j.Env.Fault("%s: %v", j.source.name, f)
}

// Faults returns the number of faults so far, in all inputs.
func (j *Job) Faults() int64 { return j.faults }

// InputName returns the name of the current input, for messages.
func (j *Job) InputName() string { return j.source.name }

// ReadFailed reports whether a failed read or write has cut the current input short.
func (j *Job) ReadFailed() bool { return j.source.err != nil }

// Record starts the description of a record, which the caller ends with End.
func (j *Job) Record(kind string, offset int64) *report.Writer {
	j.Report.Record(kind, offset)
	if len(j.Files) > 1 {
		j.Report.String("file", j.source.name)
	}
	return j.Report
}

// Packet takes a good packet found in the input, and writes it if the task is
// to extract it.
func (j *Job) Packet(p ccsds.Packet) {
	if j.Task == TaskExtract && !p.Idle() && j.apids.Selects(p.APID()) {
		j.Out.Write(p.Bytes())
	}
}
