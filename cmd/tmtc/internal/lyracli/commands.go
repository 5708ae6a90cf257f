package lyracli

import (
	"flag"
	"io"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/fsm/lyra/lyraplan"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/lyrawire"
)

// Commands returns the format of LYRA's telecommands.
func Commands() cli.Format {
	return cli.Format{
		Name:  "lyra-tc",
		About: "PROBA-2 LYRA's 48-bit telecommands",
		Help:  "The meaning of the 48 bits is not public. Without a -layout (see docs/lyra.md), each word is only checked.\n",
		Open: func(_ cli.Task, fs *flag.FlagSet) cli.Reader {
			r := new(commandReader)
			checksumFlag(fs, &r.config.Checksum)
			fs.StringVar(&r.path, "layout", "", layoutUsage)
			return r
		},
	}
}

type commandReader struct {
	config lyrawire.Config
	path   string
	layout *lyrawire.Layout // nil without a path
	begun  bool             // a plan has its first line

	words, unknown int64
}

func (r *commandReader) Start(j *cli.Job) (err error) {
	r.layout, err = optionalLayout(j.Env, r.path)
	return err
}

func (r *commandReader) Translator() plan.Translator {
	return lyraplan.NewTranslator(lyraplan.Link{Layout: r.layout, Checksum: r.config.Checksum})
}

func (r *commandReader) Read(j *cli.Job, in io.Reader) error {
	if j.Planning() && !r.begun {
		if r.begun = true; r.layout == nil {
			j.Out.WriteString("# These words have a meaning only with the -layout of tmtc run.\n")
		}
		j.Out.WriteString(lyraplan.Preamble)
	}
	var buf [lyrawire.WordLen]byte
	s := lyrawire.NewWordScanner(nil, r.config, layoutOrNone(r.layout))
	for range j.Pieces(s, in) {
		for w, err := range s.All {
			if err != nil {
				j.Fault(s.Fault())
			} else {
				r.words++
				r.unknown += oneIf(!r.understands(w))
			}
			switch {
			case j.Planning() && err == nil:
				message, _ := r.config.AppendWord(buf[:0], w) // as it was read
				j.Transcribe(s.Offset(), message)
			case j.Task == cli.TaskDecode && !j.Planning() && (err == nil || w != 0):
				r.print(j.Record("telecommand", s.Offset()), w, err)
			}
		}
	}
	return nil
}

// understands reports whether the layout, if there is one, explains all of w.
func (r *commandReader) understands(w lyrawire.Word) bool {
	if r.layout == nil {
		return true
	}
	for range r.layout.Commands(w) {
		return r.layout.Unexplained(w) == 0
	}
	return false
}

func (r *commandReader) print(out *report.Writer, w lyrawire.Word, err error) {
	defer out.End()
	out.Hex("word", uint64(w), 12)
	if err != nil {
		out.String("fault", err.Error())
	}
	if err != nil || r.layout == nil {
		return
	}
	var commands []string
	for c := range r.layout.Commands(w) {
		commands = append(commands, c.String())
	}
	out.Strings("commands", commands)
	if bits := r.layout.Unexplained(w); bits != 0 {
		out.Hex("unexplained", uint64(bits), 12)
	}
}

func (r *commandReader) Finish(j *cli.Job) error {
	if r.unknown > 0 && !j.Planning() {
		j.Note("the layout does not explain %d of the %d words", r.unknown, r.words)
	}
	return nil
}

func (r *commandReader) Summary(w *report.Writer) {
	w.Int("telecommands", r.words)
	w.String("checksum", r.config.Checksum.String())
	if r.layout != nil {
		w.Int("unexplained", r.unknown)
	}
}

// Sample is the layout's first few commands, or without one, words that mean nothing.
func (r *commandReader) Sample() (b []byte, err error) {
	words := []lyrawire.Word{0x0123456789ab, 0xfedcba987654, 0x00000000002a}
	if r.layout != nil {
		words = nil
		for c := range lyrawire.Commands {
			if w, err := r.layout.Apply(0, c); err == nil && len(words) < 4 {
				words = append(words, w)
			}
		}
	}
	for _, w := range words {
		if b, err = r.config.AppendWord(b, w); err != nil {
			return nil, err
		}
	}
	return b, nil
}
