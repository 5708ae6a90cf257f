package lyrawire

import (
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/stream"
)

var errNoSet = errs.New(tmtc.ErrSync, "lyrawire: no run of housekeeping or status sets starts here")

// runSets is how many sets in a row prove a boundary.
const runSets = 3

// A SetScanner cuts the housekeeping line's stream into sets. Package [stream]
// describes its input and its faults.
//
// Sets come ten seconds apart, so one that is good and in step is yielded at
// once. After damage the scanner looks for three in a row whose checksums hold,
// whose reserved bits are zero and whose addresses are in range. With no counter
// to go by, that is weaker evidence than a [Scanner] has.
type SetScanner struct {
	stream.Input
	framer setFramer
}

// NewSetScanner returns a scanner that reads from r, or is fed if r is nil. If
// c fails [Config.Check], all the input is one fault that says so.
func NewSetScanner(r io.Reader, c Config) *SetScanner {
	s := &SetScanner{framer: setFramer{sum: c.Checksum, refusal: c.Check()}}
	s.Reset(r)
	return s
}

// All yields each set, or fault, in order.
func (s *SetScanner) All(yield func(Set, error) bool) {
	for {
		rec, ok, err := (*scan.Buffer)(&s.Input).Next(&s.framer)
		if !ok {
			return
		}
		var set Set
		_ = Config{Checksum: s.framer.sum}.UnmarshalSet(&set, rec) // the framer has judged it
		if !yield(set, err) {
			return
		}
	}
}

type setFramer struct {
	sum     Checksum
	refusal error // of the Config
	adrift  bool  // the front of the input is not known to be a boundary
}

func (f *setFramer) Reset() { f.adrift = false }

func (f *setFramer) Cut(b []byte, end bool) scan.Cut {
	const window = (runSets + 1) * SetLen
	switch {
	case f.refusal != nil:
		return scan.Skip(len(b), f.refusal)
	case len(b) < SetLen && !(end && f.adrift):
		return scan.Need(SetLen, errSetShort)
	case !f.adrift && f.sum.usualSet(b):
		return scan.Take(SetLen)
	case len(b) > window:
		b, end = b[:window], false
	case !end:
		return scan.Need(window+1, errSetShort)
	}
	switch {
	case f.adrift && f.run(b, end):
		f.adrift = false
		return scan.Take(SetLen)
	case f.adrift:
	case f.run(b[SetLen:], end) || end && len(b) == SetLen || !f.slipped(b, end) && (f.sum.usualSet(b[SetLen:]) || f.sum.oddPair(b)):
		// The stream is still in step, so this is a set: an odd one, or a bad one.
		if want := f.sum.of(b[:3]); want != b[3] {
			return scan.Reject(SetLen, errSetChecksum).With(int64(b[3]), int64(want))
		}
		return scan.Take(SetLen)
	}
	f.adrift = true
	return scan.Skip(1, errNoSet)
}

// run reports whether b starts with a run of sets, or is a shorter one to the end.
func (f *setFramer) run(b []byte, end bool) bool {
	for range runSets {
		if !f.sum.usualSet(b) {
			return false
		}
		if b = b[SetLen:]; end && len(b) == 0 {
			break
		}
	}
	return true
}

// slipped reports whether a run starts inside the first set of b.
func (f *setFramer) slipped(b []byte, end bool) bool {
	return f.run(b[1:], end) || f.run(b[2:], end) || f.run(b[3:], end)
}

// usualSet reports whether b starts with a good set of the kind that the manual describes.
func (k Checksum) usualSet(b []byte) bool {
	return k.goodSet(b) && b[0]&0x7f <= byte(MaxChannel)
}

// oddPair reports whether b starts with two good sets of any kind, and not with a
// line that is stuck at one byte, which passes XOR.
func (k Checksum) oddPair(b []byte) bool {
	return k.goodSet(b) && k.goodSet(b[SetLen:]) && string(b[:SetLen]) != string(b[1:SetLen+1])
}

func (k Checksum) goodSet(b []byte) bool { return len(b) >= SetLen && k.of(b[:3]) == b[3] }
