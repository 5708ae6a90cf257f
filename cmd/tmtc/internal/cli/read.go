package cli

import (
	"bytes"
	"errors"
	"flag"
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
	return jobVerb(TaskExtract, "extract", "write the packets inside as bytes, without idle packets, or the files inside to a directory", formats)
}

func jobVerb(t Task, name, about string, formats []Format) Verb {
	return Verb{
		Name:  name,
		Usage: "FORMAT [flags] [FILE...]",
		About: about,
		Run:   func(e *Env, words []string) error { return (&Job{Env: e, Task: t}).do(formats, words) },
	}
}

// chooseFormat is ChooseSubject among the formats that suit the task.
func (j *Job) chooseFormat(formats []Format, args []string) (f Format, rest []string, err error) {
	if j.Task == TaskExtract {
		holdsNone := func(f Format) bool { return !f.HoldsPackets && !f.HoldsFiles }
		if len(args) > 0 {
			if f, ok := byName(formats)[args[0]]; ok && holdsNone(f) {
				return f, nil, fmt.Errorf("format %s holds no packets to extract; try tmtc decode %[1]s", f.Name)
			}
		}
		formats = slices.DeleteFunc(slices.Clone(formats), holdsNone)
	}
	return ChooseSubject(j.Env, "format", formats, args)
}

func (j *Job) do(formats []Format, args []string) error {
	f, args, err := j.chooseFormat(formats, args)
	if err != nil {
		return err
	}

	var json, asPlan bool
	fs := j.FlagSet(f.Name)
	sample := j.inputFlags(fs)
	if j.writesPackets = j.Task == TaskExtract && f.HoldsPackets; j.writesPackets {
		fs.Var(&j.apids, "apid", "write only these `APIDs`, separated by commas")
	} else {
		fs.BoolVar(&json, "json", false, "print JSON, one object a line")
	}
	r := f.Open(j.Task, fs)
	planner, plans := r.(Planner)
	if plans && j.Task == TaskDecode {
		fs.BoolVar(&asPlan, "plan", false, "print the commands as a plan for tmtc run, with waits where times are known")
	}
	if j.Files, err = j.Parse(fs, args, f.Help); err != nil {
		return err
	}
	j.call = call{format: f.Name, words: args}
	switch err := j.checkInputFlags(*sample); {
	case err != nil:
		return err
	case asPlan && json:
		return errors.New("give -plan or -json, not both")
	case j.writesPackets && j.screen:
		return j.RefuseScreen("extract")
	}
	j.Report = report.New(j.Out, json)
	if err := r.Start(j); err != nil {
		return err
	}
	if asPlan {
		j.beginPlan(planner.Translator())
	}

	err = j.readInputs(r, *sample)
	if err != nil || j.source == nil {
		return err
	}
	if r, ok := r.(Finisher); ok {
		err = r.Finish(j)
		j.printHeld()
	}
	if asPlan {
		j.endPlan()
	}
	if len(j.apids) > 0 && !j.extracted {
		j.Note("no packet has an APID that -apid names")
	}
	if j.Task == TaskStats {
		j.Report.Summary()
		r.Summary(j.Report)
		if j.wrapped {
			j.Report.Int("input_records", j.records)
			j.Report.Int("input_left_out", j.leftOut)
		}
		j.Report.Int("bytes", j.bytes)
		j.Report.Int("faults", j.faults)
		j.Report.Int("trailing_bytes", j.trailing)
		j.Report.End()
	}
	return err
}

// inputFlags declares the flags that say where the input is, and in which form.
func (j *Job) inputFlags(fs *flag.FlagSet) (sample *bool) {
	sample = new(bool)
	fs.BoolVar(sample, "sample", false, "read a small built-in sample")
	fs.Var(&j.options.Form, "input", "the input's `form`: auto, binary, gzip, hex, pcap, kiss or lines")
	fs.Int64Var(&j.options.Skip, "skip", 0, "pass over a file header of this many `bytes`")
	fs.Var(&j.options.Port, "port", "read only what is sent to this UDP or KISS `port`")
	fs.BoolVar(&j.concat, "concat", false, "run datagrams, KISS frames or lines together into one stream")
	return sample
}

func (j *Job) checkInputFlags(sample bool) error {
	switch {
	case sample && len(j.Files) > 0:
		return errors.New("give -sample or files, not both")
	case j.options.Skip < 0:
		return errors.New("-skip cannot be negative")
	case !sample && len(j.Files) == 0:
		j.Files = []string{"-"}
	}
	return nil
}

func (j *Job) readInputs(r Reader, sample bool) error {
	if sample {
		return j.readSample(r)
	}
	return j.readFiles(r)
}

func (j *Job) readSample(r Reader) error {
	b, err := r.Sample()
	if err != nil {
		return fmt.Errorf("no sample fits these flags: %w", err)
	}
	if j.options.Skip > 0 || j.options.Form != input.Auto || j.options.Port != (input.Port{}) {
		j.Note("-input, -skip and -port do not apply to a sample")
	}
	j.options = input.Options{Form: input.Binary}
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
	j.source, j.last, j.run = newSource(j.Env, name, raw), tmtc.Fault{}, faultRun{}
	j.source.wait, j.trouble = j.printOverdue, trouble{}
	j.source.keepHead()
	err := j.open(r)
	if err == nil {
		err = r.Read(j, j.stream)
		j.count(j.stream)
	}
	j.printHeld()
	if err == nil {
		j.hint(r)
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

// open takes the wrappers off the current input.
func (j *Job) open(r Reader) error {
	j.stream, j.arrivals = new(input.Stream), j.arrivals[:0]
	o := j.options
	o.Fault = j.printFault
	o.Note = func(text string) { j.Note("%s: %s", j.source.name, text) }
	if j.plan != nil {
		j.plan.clock.NextInput()
		o.Idle = j.plan.idle
	}
	if r, ok := r.(DatagramReader); ok {
		o.Datagram = r.Datagram
	}
	s, err := o.Open(j.source)
	if err != nil {
		return err
	}
	if j.stream = s; j.Task == TaskDecode {
		s.Each = j.arrivals.add
	}
	if j.concat && !s.Form.HasRecords() {
		o.Note("-concat does not apply: this is already one stream")
	}
	return nil
}

// count adds what has been read of s to the totals.
func (j *Job) count(s *input.Stream) {
	j.bytes += s.Skipped + s.Offset
	if errors.Is(j.last.Err, tmtc.ErrShort) && j.last.Offset+j.last.Len == s.Offset {
		j.trailing += j.last.Len
	}
	j.wrapped = j.wrapped || s.Form.HasRecords()
	j.records += s.Records
	j.leftOut += s.LeftOut
}
