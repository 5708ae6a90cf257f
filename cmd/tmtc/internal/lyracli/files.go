package lyracli

import (
	"bufio"
	"flag"
	"io"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/plot"
	"github.com/tmtc/tmtc/identify"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/lyrawire"
)

// files is what LYRA's two formats share: the checksum and the output files.
type files struct {
	config lyrawire.Config
	detect func([]byte) (lyrawire.Checksum, bool)
	auto   bool

	cli.Exports
	header string // of the CSV
}

// headLen is how much of an input -checksum auto goes by.
const headLen = 4096

// spell names the checksum even if it is the default, since that is only assumed.
func spell(r identify.Result) []string { return []string{"-checksum " + r.Checksum.String()} }

// Spelled implements [cli.Speller].
func (f *files) Spelled() []string { return spell(identify.Result{Checksum: f.config.Checksum}) }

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
	if !f.auto {
		return in, nil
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

func (f *files) closeWith(title string, panels []plot.Panel) error {
	return f.Close(func(png io.Writer) error { return plot.WritePNG(png, title, panels...) })
}
