package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

func init() {
	for t, v := range [...]verb{
		taskDecode:  {name: "decode", about: "print each record"},
		taskStats:   {name: "stats", about: "print a summary"},
		taskExtract: {name: "extract", about: "write the packets inside as bytes, without idle packets"},
	} {
		v.usage, v.order = "FORMAT [flags] [FILE...]", t
		v.run = func(e *env, args []string) error { return (&job{env: e, task: task(t)}).run(args) }
		registerVerb(v)
	}
}

// A job is one run of decode, stats or extract.
type job struct {
	*env
	task   task
	apids  apidList // what -apid selects
	report *report.Writer
	files  []string // as given; empty with -sample

	form   input.Form
	source *source    // the input being read
	last   tmtc.Fault // its latest fault

	bytes, faults, trailing int64
}

func (j *job) run(args []string) error {
	table := maps.Clone(formats)
	if j.task == taskExtract {
		if len(args) > 0 && formats[args[0]].name != "" && !formats[args[0]].holdsPackets {
			return fmt.Errorf("format %s holds no packets to extract; try tmtc decode %[1]s", args[0])
		}
		maps.DeleteFunc(table, func(_ string, f format) bool { return !f.holdsPackets })
	}
	f, args, err := subject(j.env, "format", table, func(f format) string { return f.about }, args)
	if err != nil {
		return err
	}

	var sample, json bool
	fs := j.flagSet(f.name)
	fs.BoolVar(&sample, "sample", false, "read a small built-in sample")
	fs.Var(&j.form, "input", "the input's `form`: auto, binary, gzip or hex")
	if j.task == taskExtract {
		fs.Var(&j.apids, "apid", "write only these `APIDs`, separated by commas")
	} else {
		fs.BoolVar(&json, "json", false, "print JSON, one object a line")
	}
	r := f.open(j.task, fs)
	if j.files, err = j.parse(fs, args, f.help); err != nil {
		return err
	}
	switch {
	case sample && len(j.files) > 0:
		return errors.New("give -sample or files, not both")
	case j.task == taskExtract && j.screen:
		return errors.New("extract writes bytes, which a terminal would act on; send them to a file or a pipe")
	case !sample && len(j.files) == 0:
		j.files = []string{"-"}
	}
	j.report = report.New(j.out, json)
	if err := r.start(j); err != nil {
		return err
	}

	if sample {
		err = j.readSample(r)
	} else {
		err = j.readFiles(r)
	}
	if err != nil || j.source == nil {
		return err
	}
	if r, ok := r.(finisher); ok {
		err = r.finish(j)
	}
	if j.task == taskStats {
		j.report.Summary()
		r.summary(j.report)
		j.report.Int("bytes", j.bytes)
		j.report.Int("faults", j.faults)
		j.report.Int("trailing_bytes", j.trailing)
		j.report.End()
	}
	return err
}

func (j *job) readSample(r reader) error {
	b, err := r.sample()
	if err != nil {
		return fmt.Errorf("no sample fits these flags: %w", err)
	}
	j.form = input.Binary
	return j.read(r, "sample", bytes.NewReader(b))
}

// readFiles goes on past a file that cannot be opened.
func (j *job) readFiles(r reader) error {
	for _, path := range j.files {
		in, name, err := j.open(path)
		if err != nil {
			j.fail(err)
			continue
		}
		err = j.read(r, name, in)
		in.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

func (j *job) read(r reader, name string, raw io.Reader) error {
	j.source, j.last = newSource(j.env, name, raw), tmtc.Fault{}
	in, _, err := input.Open(j.source, j.form, j.printFault)
	if err == nil {
		decoded := &counter{r: in}
		err = r.read(j, decoded)
		j.bytes += decoded.n
		if errors.Is(j.last.Err, tmtc.ErrShort) && j.last.Offset+j.last.Len == decoded.n {
			j.trailing += j.last.Len
		}
	}
	if err := j.flush(); err != nil {
		return err
	}
	if j.source.err != nil {
		j.fail(j.source.err)
		return nil
	}
	return err
}

// fault reports a fault in the current input. Once reading or writing has
// failed, what is cut short is no fault of the input's.
func (j *job) fault(f tmtc.Fault) {
	if j.source.err != nil && (errors.Is(f.Err, j.source.err) || errors.Is(f.Err, tmtc.ErrShort)) {
		return
	}
	j.last = f
	j.printFault(f)
}

func (j *job) printFault(f tmtc.Fault) {
	j.faults++
	j.env.fault("%s: %v", j.source.name, f)
}

// record starts the description of a record, which the caller ends with End.
func (j *job) record(kind string, offset int64) *report.Writer {
	j.report.Record(kind, offset)
	if len(j.files) > 1 {
		j.report.String("file", j.source.name)
	}
	return j.report
}

// packet takes a good packet found in the input, and writes it if the task is
// to extract it.
func (j *job) packet(p ccsds.Packet) {
	if j.task == taskExtract && !p.Idle() && j.apids.selects(p.APID()) {
		j.out.Write(p.Bytes())
	}
}
