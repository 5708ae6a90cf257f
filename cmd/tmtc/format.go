package main

import (
	"flag"
	"io"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// A format is one kind of input. Its file registers it in init, and nothing
// else needs to know of it.
type format struct {
	name  string
	about string // one line
	help  string // more, printed below the flags; may be empty

	// holdsPackets says that extract applies; the reader calls job.packet.
	holdsPackets bool

	// open declares the format's flags for the given task on fs, and returns
	// the reader that they will configure.
	open func(t task, fs *flag.FlagSet) reader
}

var formats = map[string]format{}

func registerFormat(f format) { formats[f.name] = f }

// A task is what is wanted of a reader.
type task uint8

const (
	taskDecode task = iota
	taskStats
	taskExtract
)

// A reader reads one format. Its counts run on from file to file.
type reader interface {
	// start checks the flags, once they are parsed.
	start(j *job) error

	// sample returns a small input that is clean under the flags as they stand.
	sample() ([]byte, error)

	// read reads one input to its end. It gives each fault to j.fault, and for
	// taskDecode describes each record with j.record. The job itself reports
	// in's errors; an error from read ends the command.
	read(j *job, in io.Reader) error

	// summary writes the format's own fields for taskStats. The job adds
	// bytes, faults and trailing_bytes.
	summary(w *report.Writer)
}

// A finisher is a reader with work to do after the last input, such as
// writing a picture.
type finisher interface {
	finish(j *job) error
}
