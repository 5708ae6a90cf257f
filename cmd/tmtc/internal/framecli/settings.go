package framecli

import (
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
)

var errNoLength = errors.New("format frames needs -length, the size of a frame without marker and parity")

// settings are what the flags of the frames format set.
type settings struct {
	link   coding.Config
	config frame.Config
}

func (s *settings) flags(fs *flag.FlagSet) {
	fs.IntVar(&s.link.FrameLen, "length", 0, "a frame's size in `bytes`, with its FECF and without marker and parity")
	fs.BoolVar(&s.link.Marker, "asm", false, "search for the sync marker 1ACFFC1D before each frame")
	fs.BoolVar(&s.link.Randomized, "randomized", false, "undo the randomiser")
	fs.IntVar(&s.link.Depth, "rs", 0, "correct with Reed-Solomon, interleaved to this `depth`: 1 to 5 or 8")
	fs.BoolVar(&s.config.FECF, "fecf", false, "check the CRC that ends each frame")
	fs.IntVar(&s.config.InsertLen, "insert", 0, "AOS frames have an insert zone of this many `bytes`")
	fs.BoolVar(&s.config.OCF, "ocf", false, "AOS frames have an operational control field (TM frames say so themselves)")
	fs.BoolVar(&s.config.HeaderCheck, "fhec", false, "AOS headers end in a frame header error control field")
	fs.Func("no-packets", "these AOS virtual `channels`, separated by commas, carry no packets", func(list string) error {
		for word := range strings.SplitSeq(list, ",") {
			v, err := args.ParseUint(strings.TrimSpace(word), 6)
			if err != nil {
				return fmt.Errorf("virtual channel %s %w", text.Quote(word), err)
			}
			s.config.NoPackets |= 1 << v
		}
		return nil
	})
}

// A typedFlag is a flag as it would be typed; given is "" if it is not set.
type typedFlag struct{ name, given string }

func (s settings) list() []typedFlag {
	number := func(name string, n int) typedFlag {
		if n == 0 {
			return typedFlag{name, ""}
		}
		return typedFlag{name, fmt.Sprint(name, " ", n)}
	}
	mark := func(name string, set bool) typedFlag {
		if !set {
			return typedFlag{name, ""}
		}
		return typedFlag{name, name}
	}
	return []typedFlag{
		number("-length", s.link.FrameLen), mark("-asm", s.link.Marker), mark("-randomized", s.link.Randomized),
		number("-rs", s.link.Depth), mark("-fecf", s.config.FECF), number("-insert", s.config.InsertLen),
		mark("-ocf", s.config.OCF), mark("-fhec", s.config.HeaderCheck),
	}
}

func (s settings) String() string {
	var words []string
	for _, f := range s.list() {
		if f.given != "" {
			words = append(words, f.given)
		}
	}
	return strings.Join(words, " ")
}
