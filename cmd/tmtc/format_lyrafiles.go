package main

import (
	"bufio"
	"flag"
	"io"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/plot"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/lyrawire"
)

// lyraFiles is what LYRA's two formats share: the checksum and the output files.
type lyraFiles struct {
	config lyrawire.Config
	detect func([]byte) (lyrawire.Checksum, bool)
	auto   bool
	head   lyraHead
	faults int64 // of the job, before this input

	exports
	header string // of the CSV
}

// lyraHead keeps the start of an input, to tell its checksum from.
type lyraHead []byte

const lyraHeadLen = 4096

func (h *lyraHead) Write(b []byte) (int, error) {
	*h = append(*h, b[:min(len(b), lyraHeadLen-len(*h))]...)
	return len(b), nil
}

func (f *lyraFiles) flags(fs *flag.FlagSet, record string) {
	fs.Func("checksum", "the `kind`: xor, sum, neg-sum, or auto to tell from the first 4 KiB (assumed xor)", func(s string) error {
		i, err := args.ParseChoice(s, append(enum.Names(lyrawire.NegSum), "auto"))
		if f.auto = i > int(lyrawire.NegSum); !f.auto {
			f.config.Checksum = lyrawire.Checksum(i)
		}
		return err
	})
	fs.StringVar(&f.csvPath, "csv", "", "write a row for each good "+record+" to this `file`")
	fs.StringVar(&f.pngPath, "png", "", "draw the channels over time in this `file`")
}

func (f *lyraFiles) start(*job) error { return f.check() }

// begin makes the output files and returns the input to scan.
func (f *lyraFiles) begin(j *job, in io.Reader) (io.Reader, error) {
	if err := f.create(j, f.header); err != nil {
		return nil, err
	}
	f.head, f.faults = f.head[:0], j.faults
	if !f.auto {
		return io.TeeReader(in, &f.head), nil
	}
	buffered := bufio.NewReaderSize(in, lyraHeadLen)
	head, err := buffered.Peek(lyraHeadLen)
	if k, ok := f.detect(head); ok {
		f.config.Checksum = k
	} else if len(head) > 0 {
		j.note("%s: cannot tell the checksum; trying %v", j.source.name, f.config.Checksum)
	}
	if err != nil && err != io.EOF { // Peek has taken it from the scanner
		return io.MultiReader(io.LimitReader(buffered, int64(len(head))), lyraFailing{err}), nil
	}
	return buffered, nil
}

type lyraFailing struct{ err error }

func (f lyraFailing) Read([]byte) (int, error) { return 0, f.err }

// end names the likely cause if the input had faults.
func (f *lyraFiles) end(j *job) {
	if k, ok := f.detect(f.head); ok && k != f.config.Checksum && j.faults > f.faults {
		j.note("%s: its checksums fit -checksum %v", j.source.name, k)
	}
}

func (f *lyraFiles) closeWith(title string, panels []plot.Panel) error {
	return f.close(func(png io.Writer) error { return plot.WritePNG(png, title, panels...) })
}
