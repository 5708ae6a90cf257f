package cli

import (
	"flag"
	"io"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/identify"
)

// A Format is one kind of input, for decode, stats and extract.
type Format struct {
	Name  string
	About string // one line
	Help  string // more, printed below the flags; may be empty

	// HoldsPackets says that extract applies; the reader calls Job.Packet.
	HoldsPackets bool

	// HoldsFiles says that extract applies, and that the reader writes files of its
	// own. Standard output is then for its report, and it declares any -apid itself.
	HoldsFiles bool

	// Open declares the format's flags for the given task on fs, and returns
	// the reader that they will configure.
	Open func(t Task, fs *flag.FlagSet) Reader

	// Spell returns the format's flags for what package identify has found, each
	// with its value, as in "-length 892". It is nil if none can be found.
	Spell func(identify.Result) []string
}

// Label implements [Choice].
func (f Format) Label() (name, about string) { return f.Name, f.About }

// A Task is what is wanted of a reader.
type Task uint8

// There is a task for each verb that reads a format.
const (
	TaskDecode Task = iota
	TaskStats
	TaskExtract
)

// A Reader reads one format. Its counts run on from file to file.
type Reader interface {
	// Start checks the flags, once they are parsed.
	Start(j *Job) error

	// Sample returns a small input that is clean under the flags as they stand.
	Sample() ([]byte, error)

	// Read reads one input to its end. It gives each fault to j.Fault, and for
	// TaskDecode describes each record with j.Record. The job itself reports
	// in's errors; an error from Read ends the command. In in, any records of
	// a wrapper are run together; [Job.Pieces] keeps them apart.
	Read(j *Job, in io.Reader) error

	// Summary writes the format's own fields for TaskStats. The job adds
	// bytes, faults and trailing_bytes.
	Summary(w *report.Writer)
}

// A Finisher is a reader with work to do after the last input, such as
// writing a picture.
type Finisher interface {
	Finish(j *Job) error
}
