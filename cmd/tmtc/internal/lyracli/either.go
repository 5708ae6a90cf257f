package lyracli

import (
	"errors"
	"flag"
	"fmt"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/fsm/plan"
)

// An eitherReader is the format lyra. It reads science, unless -plan or -layout
// shows that telecommands are meant.
type eitherReader struct {
	finishingReader // the one of the two that is in use
	science         *scienceReader
	commands        commandReader
	flags           *flag.FlagSet
}

type finishingReader interface {
	cli.Reader
	cli.Finisher
}

func openEither(_ cli.Task, fs *flag.FlagSet) cli.Reader {
	r := &eitherReader{science: openScience(fs), flags: fs}
	r.finishingReader = r.science
	fs.StringVar(&r.commands.path, "layout", "", "read telecommands as lyra-tc does, with "+layoutUsage)
	return r
}

func (r *eitherReader) Start(j *cli.Job) error {
	var scienceFlag string
	commands := r.commands.path != ""
	r.flags.Visit(func(f *flag.Flag) {
		switch f.Name {
		case "plan":
			commands = commands || f.Value.String() == "true"
		case "csv", "png", "integration-times", "mux-inputs":
			scienceFlag = f.Name
		}
	})
	switch {
	case !commands:
	case scienceFlag != "":
		return fmt.Errorf("-%s is for science blocks, but -plan and -layout read telecommands", scienceFlag)
	case r.science.auto:
		return errors.New("for telecommands, -checksum is xor, sum or neg-sum")
	default:
		r.finishingReader, r.commands.config.Checksum = &r.commands, r.science.config.Checksum
	}
	return r.finishingReader.Start(j)
}

func (r *eitherReader) Translator() plan.Translator { return r.commands.Translator() }

// Spelled implements [cli.Speller].
func (r *eitherReader) Spelled() []string { return r.science.Spelled() }
