package lyrawire

import (
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/stream"
)

var errNoWord = errs.New(tmtc.ErrSync, "lyrawire: no run of telecommands surely starts here")

const (
	runWords  = 3 // words in a row that show a boundary
	longWords = 8 // how far the runs from rival boundaries are compared
)

// A WordScanner cuts a recording of the command line into telecommands. Package
// [stream] describes its input and its faults.
//
// The box tells words apart by their timing, which a stream of bytes has lost. So
// the scanner takes the stream to start with a word, and each good word to be
// followed by another. After damage it goes on only where a run of three starts,
// or one to the very end, that is longer than the run from any byte near it.
// Without a layout, a lost byte can go unnoticed for as long as the words begin alike.
type WordScanner struct {
	stream.Input
	framer wordFramer
}

// NewWordScanner returns a scanner that reads from r, or is fed if r is nil. The
// layout may be zero; it helps to find the words again after damage. If c fails
// [Config.Check], all the input is one fault that says so.
func NewWordScanner(r io.Reader, c Config, l Layout) *WordScanner {
	s := &WordScanner{framer: wordFramer{config: c, layout: l, refusal: c.Check()}}
	s.Reset(r)
	return s
}

// All yields each word, or fault, in order.
func (s *WordScanner) All(yield func(Word, error) bool) {
	for {
		rec, ok, err := (*scan.Buffer)(&s.Input).Next(&s.framer)
		if !ok {
			return
		}
		var w Word
		_ = s.framer.config.UnmarshalWord(&w, rec) // the framer has judged it
		if !yield(w, err) {
			return
		}
	}
}

type wordFramer struct {
	config  Config
	layout  Layout
	refusal error // of the Config
	adrift  bool  // the front of the input is not known to be a boundary
}

func (f *wordFramer) Reset() { f.adrift = false }

func (f *wordFramer) Cut(b []byte, end bool) scan.Cut {
	const window = (longWords + 2) * WordLen
	switch {
	case f.refusal != nil:
		return scan.Skip(len(b), f.refusal)
	case len(b) < WordLen && !(end && f.adrift):
		return scan.Need(WordLen, errWordShort)
	case !f.adrift && f.likely(b):
		return scan.Take(WordLen)
	case len(b) > window:
		b, end = b[:window], false
	case !end:
		return scan.Need(len(b)+1, errWordShort)
	}
	switch {
	case f.adrift && f.starts(b, end):
		f.adrift = false
		return scan.Take(WordLen)
	case f.adrift:
	case f.sum(b) == b[WordLen-1] && !f.slipped(b, end): // good, but not of the layout
		return scan.Take(WordLen)
	case f.sum(b) != b[WordLen-1] && (len(b) == WordLen || f.starts(b[WordLen:], end)):
		return scan.Reject(WordLen, errWordChecksum).With(int64(b[WordLen-1]), int64(f.sum(b)))
	}
	f.adrift = true
	return scan.Skip(1, errNoWord)
}

func (f *wordFramer) sum(b []byte) byte { return f.config.Checksum.of(b[:WordLen-1]) }

// slipped reports whether a run starts inside the first word of b.
func (f *wordFramer) slipped(b []byte, end bool) bool {
	for at := 1; at < WordLen; at++ {
		if f.runLen(b[at:], end) >= runWords {
			return true
		}
	}
	return false
}

// starts reports whether a run starts b, and no rival inside its first word is as
// long. Words that begin alike pass XOR and the negated sum when read a byte late.
func (f *wordFramer) starts(b []byte, end bool) bool {
	n := f.runLen(b, end)
	for at := 1; at < WordLen && n >= runWords; at++ {
		if f.runLen(b[at:], end) >= n {
			return false
		}
	}
	return n >= runWords
}

// runLen returns how many likely words start b, up to longWords. A run that
// reaches the very end of the input counts as longer than any other.
func (f *wordFramer) runLen(b []byte, end bool) (n int) {
	for ; n < longWords && f.likely(b); n++ {
		if b = b[WordLen:]; end && len(b) == 0 {
			return longWords + 1
		}
	}
	return n
}

// likely reports whether b starts with a good word that the layout, if any, explains.
func (f *wordFramer) likely(b []byte) bool {
	var w Word
	if len(b) < WordLen || f.config.UnmarshalWord(&w, b[:WordLen]) != nil {
		return false
	}
	return len(f.layout.patterns) == 0 || f.layout.Unexplained(w) == 0
}
