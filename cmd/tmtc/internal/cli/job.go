package cli

import (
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

	options  input.Options
	concat   bool          // records are run together
	source   *source       // the input being read
	stream   *input.Stream // and what it holds
	arrivals arrivals
	last     tmtc.Fault // its latest fault
	run      faultRun
	trouble  trouble
	call     call
	plan     *transcription // nil without -plan

	writesPackets    bool // to standard output
	extracted        bool // a packet has been written
	wrapped          bool // an input has had records
	records, leftOut int64

	bytes, faults, trailing int64
}

// InputName returns the name of the current input, for messages.
func (j *Job) InputName() string { return j.source.name }

// ReadFailed reports whether a failed read or write has cut the current input short.
func (j *Job) ReadFailed() bool { return j.source.err != nil }

// Record starts the description of a record, which the caller ends with End.
func (j *Job) Record(kind string, offset int64) *report.Writer {
	j.Report.Record(kind, offset+j.stream.Skipped)
	if len(j.Files) > 1 {
		j.Report.String("file", j.source.name)
	}
	if received := j.arrivals.at(offset).String(); received != "" {
		j.Report.String("received", received)
	}
	return j.Report
}

// Packet takes a good packet found in the input, and writes it if the task is
// to extract it.
func (j *Job) Packet(p ccsds.Packet) {
	if j.writesPackets && !p.Idle() && j.apids.Selects(p.APID()) {
		j.Out.Write(p.Bytes())
		j.extracted = true
	}
}

// ExpectSoftSymbols keeps the inputs from being taken for text or KISS, which soft
// symbols can look like. A reader calls it from Start.
func (j *Job) ExpectSoftSymbols() { j.options.Soft = true }
