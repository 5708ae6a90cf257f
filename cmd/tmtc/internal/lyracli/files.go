package lyracli

import (
	"bufio"
	"flag"
	"io"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plot"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/lyrawire"
)

// files is what LYRA's two formats share: the checksum and the output files.
type files struct {
	config lyrawire.Config
	detect func([]byte) (lyrawire.Checksum, bool)
	auto   bool
	head   inputHead
	faults int64 // of the job, before this input

	cli.Exports
	header string // of the CSV
}

// inputHead keeps the start of an input, to tell its checksum from.
type inputHead []byte

const headLen = 4096

func (h *inputHead) Write(b []byte) (int, error) {
	*h = append(*h, b[:min(len(b), headLen-len(*h))]...)
	return len(b), nil
}

func (f *files) flags(fs *flag.FlagSet, record string) {
	fs.Func("checksum", "the `kind`: xor, sum, neg-sum, or auto to tell from the first 4 KiB (assumed xor)", func(s string) error {
		i, err := args.ParseChoice(s, append(enum.Names(lyrawire.NegSum), "auto"))
		if f.auto = i > int(lyrawire.NegSum); !f.auto {
			f.config.Checksum = lyrawire.Checksum(i)
		}
		return err
	})
	fs.StringVar(&f.CSVPath, "csv", "", "write a row for each good "+record+" to this `file`")
	fs.StringVar(&f.PNGPath, "png", "", "draw the channels over time in this `file`")
}

func (f *files) Start(*cli.Job) error { return f.Check() }

// begin makes the output files and returns the input to scan.
func (f *files) begin(j *cli.Job, in io.Reader) (io.Reader, error) {
	if err := f.Create(j, f.header); err != nil {
		return nil, err
	}
	f.head, f.faults = f.head[:0], j.Faults()
	if !f.auto {
		return io.TeeReader(in, &f.head), nil
	}
	buffered := bufio.NewReaderSize(in, headLen)
	head, err := buffered.Peek(headLen)
	if k, ok := f.detect(head); ok {
		f.config.Checksum = k
	} else if len(head) > 0 {
		j.Note("%s: cannot tell the checksum; trying %v", j.InputName(), f.config.Checksum)
	}
	if err != nil && err != io.EOF { // Peek has taken it from the scanner
		return io.MultiReader(io.LimitReader(buffered, int64(len(head))), failingReader{err}), nil
	}
	return buffered, nil
}

type failingReader struct{ err error }

func (f failingReader) Read([]byte) (int, error) { return 0, f.err }

// end names the likely cause if the input had faults.
func (f *files) end(j *cli.Job) {
	if k, ok := f.detect(f.head); ok && k != f.config.Checksum && j.Faults() > f.faults {
		j.Note("%s: its checksums fit -checksum %v", j.InputName(), k)
	}
}

func (f *files) closeWith(title string, panels []plot.Panel) error {
	return f.Close(func(png io.Writer) error { return plot.WritePNG(png, title, panels...) })
}
