package main

import (
	"bufio"
	"errors"
	"flag"
	"io"
	"math"
	"os"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/plot"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/plan"
	"github.com/tmtc/tmtc/lyrawire"
)

// lyraFiles is what LYRA's two formats share: the checksum and the output files.
type lyraFiles struct {
	config lyrawire.Config
	detect func([]byte) (lyrawire.Checksum, bool)
	auto   bool
	head   lyraHead
	faults int64 // of the job, before this input

	header           string // of the CSV
	pngPath, csvPath string
	png, csv         *os.File
	rows             *bufio.Writer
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
		i, err := args.ParseChoice(s, append(plan.Names(lyrawire.NegSum), "auto"))
		if f.auto = i > int(lyrawire.NegSum); !f.auto {
			f.config.Checksum = lyrawire.Checksum(i)
		}
		return err
	})
	fs.StringVar(&f.csvPath, "csv", "", "write a row for each good "+record+" to this `file`")
	fs.StringVar(&f.pngPath, "png", "", "draw the channels over time in this `file`")
}

func (f *lyraFiles) start(*job) error {
	switch {
	case f.pngPath == "-" || f.csvPath == "-":
		return errors.New("-png and -csv take a file's name; standard output has the report")
	case f.pngPath != "" && f.pngPath == f.csvPath:
		return errors.New("-png and -csv name the same file")
	}
	return nil
}

// begin makes the output files, only now so that a mistyped input leaves the
// last run's alone, and returns the input to scan.
func (f *lyraFiles) begin(j *job, in io.Reader) (_ io.Reader, err error) {
	if f.csvPath != "" && f.csv == nil {
		if f.csv, err = j.create(f.csvPath); err != nil {
			return nil, err
		}
		f.rows = bufio.NewWriterSize(f.csv, 64<<10)
		f.rows.WriteString(f.header)
	}
	if f.pngPath != "" && f.png == nil {
		if f.png, err = j.create(f.pngPath); err != nil {
			return nil, err
		}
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

func (f *lyraFiles) close(title string, panels []plot.Panel) (err error) {
	if f.csv != nil {
		err = errors.Join(f.rows.Flush(), f.csv.Close())
	}
	if f.png != nil {
		err = errors.Join(err, plot.WritePNG(f.png, title, panels...), f.png.Close())
	}
	return err
}

// A lyraTrace keeps the outline of a series of any length in fixed memory: the
// lowest and highest value in each of some bins, which widen as x grows.
type lyraTrace struct {
	bins   []lyraBin
	width  float64
	paused bool // the series stopped after the last point
}

type lyraBin struct {
	x, low, high float64 // x is that of the first point
	used, broken bool    // broken: something is missing before it
}

func (b *lyraBin) merge(o lyraBin) {
	switch {
	case !b.used:
		*b = o
	case o.used:
		b.low, b.high = min(b.low, o.low), max(b.high, o.high)
	}
}

// add takes a point. x is not negative, and does not fall.
func (t *lyraTrace) add(x, y float64, afterGap bool) {
	const n = 2 * plot.Width
	if t.bins == nil {
		t.bins, t.width = make([]lyraBin, n), 0.005
	}
	for ; x >= n*t.width; t.width *= 2 {
		for i := range n / 2 {
			b := t.bins[2*i]
			b.merge(t.bins[2*i+1])
			t.bins[i] = b
		}
		clear(t.bins[n/2:])
	}
	t.bins[min(int(x/t.width), n-1)].merge(lyraBin{x, y, y, true, afterGap || t.paused})
	t.paused = false
}

// appendSeries appends the outline, unless there is none.
func (t *lyraTrace) appendSeries(list []plot.Series, name string) []plot.Series {
	s := plot.Series{Name: name}
	for i, b := range t.bins {
		if b.broken && i > 0 && !t.bins[i-1].used {
			s.X, s.Y = append(s.X, b.x), append(s.Y, math.NaN())
		}
		if b.used {
			s.X, s.Y = append(s.X, b.x, b.x), append(s.Y, b.low, b.high)
		}
	}
	if len(s.X) == 0 {
		return list
	}
	return append(list, s)
}
