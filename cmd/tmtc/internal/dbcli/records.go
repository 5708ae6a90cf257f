package dbcli

import (
	"errors"
	"flag"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
)

// maxRecord is the largest input that a decoder takes.
const maxRecord = 16 << 20

// Records returns the format of what a database describes and is no space packet.
func Records() cli.Format {
	return cli.Format{
		Name:  "record",
		About: "anything else that a mission database describes, such as a memory table",
		Help:  "Each file is one record, or else each of its datagrams, KISS frames or lines.\n" + pathHelp,
		Open: func(_ cli.Task, fs *flag.FlagSet) cli.Reader {
			r := new(recordReader)
			r.flags(fs)
			return r
		},
	}
}

type recordReader struct{ decoder }

func (r *recordReader) Start(j *cli.Job) error {
	if len(r.paths) == 0 && len(j.Files) > 0 {
		return errors.New("name a database with -db")
	} else if len(r.paths) == 0 {
		r.paths = []string{sampleName}
	}
	return r.start(j.Env)
}

func (r *recordReader) Read(j *cli.Job, in io.Reader) error {
	if j.HasRecords() {
		for record := range j.Records {
			r.read(j, record.Data, record.Offset)
		}
	} else if b, err := io.ReadAll(io.LimitReader(in, maxRecord+1)); err == nil && len(b) > 0 {
		r.read(j, b, 0)
	}
	return nil
}

func (r *recordReader) read(j *cli.Job, b []byte, offset int64) {
	err := r.decode(b)
	if r.count(j.Task); j.Task == cli.TaskDecode {
		w := j.Record("record", offset)
		if w.Int("length", int64(len(b))); err != nil {
			w.String("fault", err.Error())
		}
		r.Describe(w, b)
		w.End()
	}
	if err != nil {
		j.Fault(tmtc.Fault{Err: err, Offset: offset, Len: int64(len(b))})
	}
}

func (r *recordReader) Summary(w *report.Writer) { r.summarize(w) }

func (r *recordReader) Finish(j *cli.Job) error {
	if n := r.counts[unrecognized]; n > 0 {
		j.Note("records that no container fits: %d", n)
	}
	r.noteRoots(j.Env)
	return nil
}

func (r *recordReader) Sample() ([]byte, error) {
	packets, err := samplePackets(ccsds.Config{})
	if err != nil {
		return nil, err
	}
	return packets[0], nil
}
