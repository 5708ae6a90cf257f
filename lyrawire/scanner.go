package lyrawire

import (
	"io"
	"math"
	"time"

	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/stream"
)

// A Sample is a block with its place in the stream.
type Sample struct {
	Block

	// Time is how long after the stream's first block this one ended, added up
	// from the counter and the integration times. Lost blocks are taken to last
	// as long as this one. The stream does not show a pause, such as a night, nor
	// blocks lost just before a reset; the data manager's timestamps do.
	Time time.Duration

	Missing uint32 // how many blocks are missing just before this one
	Reset   bool   // the counter has started again
}

// follow works out the place of s from that of the sample before it, if a block
// lasts for each.
func (s *Sample) follow(counter uint32, at, each time.Duration) {
	steps := ahead(counter, s.Counter)
	if s.Counter < counter && (steps > nearBlocks || s.Counter == 0 && s.Sync && steps > 1) {
		s.Reset, steps = true, s.Counter+1
	}
	if steps > 0 { // a block that is sent twice takes no time
		s.Missing = steps - 1
	}
	s.Time = at + min(time.Duration(steps)*each, math.MaxInt64-at)
}

// A Scanner cuts the science stream into blocks. Package [stream] describes its
// input and its faults.
//
// The stream has no sync word, and a window that has slipped over similar blocks
// often passes an 8-bit checksum. So a block is trusted only when the counters
// around it agree. It is held back until the next block's counter has arrived;
// at the start it waits for four blocks, and near damage for up to twelve.
//
// A block whose checksum fails, or whose end cannot be confirmed because bytes
// went missing right behind it, is yielded beside its error, without a place.
type Scanner struct {
	stream.Input
	framer  blockFramer
	config  Config
	counter uint32        // of the last sample
	time    time.Duration // of the last sample
}

// NewScanner returns a scanner that reads from r, or is fed if r is nil. If c
// fails [Config.Check], all the input is one fault that says so.
func NewScanner(r io.Reader, c Config) *Scanner {
	s := &Scanner{framer: blockFramer{sum: c.Checksum, refusal: c.Check()}, config: c}
	s.Reset(r)
	return s
}

// All yields each sample, or fault, in order.
func (s *Scanner) All(yield func(Sample, error) bool) {
	in, f := (*scan.Buffer)(&s.Input), &s.framer
	for {
		rec, ok, err := in.Next(f)
		if !ok {
			return
		}
		var v Sample
		_ = s.config.UnmarshalBlock(&v.Block, rec) // the framer has judged it
		if err == nil {
			if f.placed {
				v.follow(s.counter, s.time, s.config.Duration(v.Integration))
			}
			f.placed, s.counter, s.time = true, v.Counter, v.Time
		}
		if !yield(v, err) {
			return
		}
	}
}
