package framecli

import (
	"fmt"
	"io"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/identify"
)

// spell returns the flags for what has been identified.
func spell(r identify.Result) []string {
	flags := settings{r.Downlink}.words()
	if r.Downlink.Raw {
		flags = append(flags, "-raw")
	}
	return flags
}

// Spelled implements [cli.Speller]. It leaves out what is the user's choice, and not the link's.
func (r *reader) Spelled() []string {
	s := r.settings
	s.Only, s.OnlySCID, s.MaxEncapLen = 0, false, 0
	return s.words()
}

// doubt asks for a hint if the input has given no frame, or the result is implausible.
func (r *reader) doubt(j *cli.Job, goodBefore int64) {
	doubtful := r.receiver.Stats().Good == goodBefore
	for w := range r.receiver.Warnings {
		doubtful = doubtful || w.Field == ""
	}
	if doubtful {
		j.Doubt()
	}
}

// suggestLength explains why an input that is not USLP cannot be read.
func (s settings) suggestLength(j *cli.Job, in io.Reader) error {
	if s.FrameLen != 0 {
		return fmt.Errorf("%s: %w%s", s, errTooLong, j.Suggest(in))
	}
	return fmt.Errorf("%w%s", errNoLength, j.Suggest(in))
}
