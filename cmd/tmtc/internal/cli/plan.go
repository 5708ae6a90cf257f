package cli

import (
	"bufio"
	"io"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/internal/text"
)

// A Planner is a reader whose commands decode can print as a plan. It gets the
// flag -plan. While [Job.Planning] is true it gives each message to
// [Job.Transcribe]; its records are not printed, and its faults become comments.
type Planner interface {
	// Translator is called once, after Start.
	Translator() plan.Translator
}

// A transcription is the state of decode -plan.
type transcription struct {
	*plan.Transcript
	clock input.Clock
	end   time.Duration // the latest time that a line with no record gives
	told  bool          // that a stamp cannot be read
	found bool          // a command
}

func (j *Job) beginPlan(translate plan.Translator) {
	j.Report, j.plan = report.New(bufio.NewWriter(io.Discard), false), new(transcription)
	j.plan.Transcript = plan.NewTranscript(j.Out, func(message []byte) (plan.Statement, error) {
		s, err := translate(message)
		j.plan.found = j.plan.found || s.Text != ""
		return s, err
	})
}

func (j *Job) endPlan() {
	j.plan.End(j.plan.end) // Out remembers a failed write
	if !j.plan.found && j.faults == 0 {
		j.Note("the input has no commands")
	}
}

// Planning reports whether the job prints a plan.
func (j *Job) Planning() bool { return j.plan != nil }

// Transcribe writes the message at offset as a line of the plan, behind any wait
// that is due. What cannot be expressed becomes a comment and a fault.
func (j *Job) Transcribe(offset int64, message []byte) {
	var err error
	stamp := j.arrivals.at(offset)
	if at, known := j.plan.clock.Since(stamp); known {
		err = j.plan.AddAt(at, message)
	} else {
		if stamp != (input.Stamp{}) && !j.plan.told {
			j.plan.told = true
			j.printFault(tmtc.Fault{Err: unreadableStamp(stamp.String()), Offset: offset + j.stream.Skipped})
		}
		err = j.plan.Add(message)
	}
	if err != nil {
		j.listFault(tmtc.Fault{Err: err, Offset: offset + j.stream.Skipped, Len: int64(len(message))})
	}
}

type unreadableStamp string

func (s unreadableStamp) Error() string {
	return "times such as " + text.Quote(string(s)) + " give no waits: write them all alike, with the year first"
}

func (t *transcription) idle(s input.Stamp) {
	if at, known := t.clock.Since(s); known {
		t.end = max(t.end, at)
	}
}
