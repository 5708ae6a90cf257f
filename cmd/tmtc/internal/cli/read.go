package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// Decode returns the verb that prints each record of one of formats.
func Decode(formats ...Format) Verb {
	return jobVerb(TaskDecode, "decode", "print each record", formats)
}

// Stats returns the verb that summarises one of formats.
func Stats(formats ...Format) Verb { return jobVerb(TaskStats, "stats", "print a summary", formats) }

// Extract returns the verb that writes out the packets inside one of formats.
func Extract(formats ...Format) Verb {
	return jobVerb(TaskExtract, "extract", "write the packets inside as bytes, without idle packets", formats)
}

func jobVerb(t Task, name, about string, formats []Format) Verb {
	return Verb{
		Name:  name,
		Usage: "FORMAT [flags] [FILE...]",
		About: about,
		Run:   func(e *Env, words []string) error { return (&Job{Env: e, Task: t}).run(formats, words) },
	}
}

// chooseFormat is ChooseSubject among the formats that suit the task.
func (j *Job) chooseFormat(formats []Format, args []string) (f Format, rest []string, err error) {
	if j.Task == TaskExtract {
		holdsNone := func(f Format) bool { return !f.HoldsPackets }
		if len(args) > 0 {
			if f, ok := byName(formats)[args[0]]; ok && holdsNone(f) {
				return f, nil, fmt.Errorf("format %s holds no packets to extract; try tmtc decode %[1]s", f.Name)
			}
		}
		formats = slices.DeleteFunc(slices.Clone(formats), holdsNone)
	}
	return ChooseSubject(j.Env, "format", formats, args)
}

func (j *Job) run(formats []Format, args []string) error {
	f, args, err := j.chooseFormat(formats, args)
	if err != nil {
		return err
	}

	var sample, json bool
	fs := j.FlagSet(f.Name)
	fs.BoolVar(&sample, "sample", false, "read a small built-in sample")
	fs.Var(&j.form, "input", "the input's `form`: auto, binary, gzip or hex")
	if j.Task == TaskExtract {
		fs.Var(&j.apids, "apid", "write only these `APIDs`, separated by commas")
	} else {
		fs.BoolVar(&json, "json", false, "print JSON, one object a line")
	}
	r := f.Open(j.Task, fs)
	if j.Files, err = j.Parse(fs, args, f.Help); err != nil {
		return err
	}
	switch {
	case sample && len(j.Files) > 0:
		return errors.New("give -sample or files, not both")
	case j.Task == TaskExtract && j.screen:
		return errors.New("extract writes bytes, which a terminal would act on; send them to a file or a pipe")
	case !sample && len(j.Files) == 0:
		j.Files = []string{"-"}
	}
	j.Report = report.New(j.Out, json)
	if err := r.Start(j); err != nil {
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
	if r, ok := r.(Finisher); ok {
		err = r.Finish(j)
	}
	if j.Task == TaskStats {
		j.Report.Summary()
		r.Summary(j.Report)
		j.Report.Int("bytes", j.bytes)
		j.Report.Int("faults", j.faults)
		j.Report.Int("trailing_bytes", j.trailing)
		j.Report.End()
	}
	return err
}

func (j *Job) readSample(r Reader) error {
	b, err := r.Sample()
	if err != nil {
		return fmt.Errorf("no sample fits these flags: %w", err)
	}
	j.form = input.Binary
	return j.read(r, "sample", bytes.NewReader(b))
}

// readFiles goes on past a file that cannot be opened.
func (j *Job) readFiles(r Reader) error {
	for _, path := range j.Files {
		in, name, err := j.Open(path)
		if err != nil {
			j.Fail(err)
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

func (j *Job) read(r Reader, name string, raw io.Reader) error {
	j.source, j.last = newSource(j.Env, name, raw), tmtc.Fault{}
	in, _, err := input.Open(j.source, j.form, j.printFault)
	if err == nil {
		decoded := &counter{r: in}
		err = r.Read(j, decoded)
		j.bytes += decoded.n
		if errors.Is(j.last.Err, tmtc.ErrShort) && j.last.Offset+j.last.Len == decoded.n {
			j.trailing += j.last.Len
		}
	}
	if err := j.Flush(); err != nil {
		return err
	}
	if j.source.err != nil {
		j.Fail(j.source.err)
		return nil
	}
	return err
}
