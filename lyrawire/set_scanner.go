package lyrawire

import (
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/stream"
)

var (
	errNoSet          = errs.New(tmtc.ErrSync, "lyrawire: no run of housekeeping or status sets starts here")
	errSetUnconfirmed = errs.New(tmtc.ErrSync, "lyrawire: the sets after this one do not confirm it")
)

const (
	runSets = 3 // sets in a row that show a boundary
	longRun = 6 // how far the runs from rival boundaries are compared
)

// A SetScanner cuts the housekeeping line's stream into sets. Package [stream]
// describes its input and its faults.
//
// Sets come ten seconds apart, so one that is good and in step is yielded at
// once, unless [Config.ConfirmSets] says otherwise. After damage the scanner looks for three in a row whose checksums hold,
// whose reserved bits are zero and whose addresses are in range. With no counter
// to go by, that is weaker evidence than a [Scanner] has.
type SetScanner struct {
	stream.Input
	framer setFramer
}

// NewSetScanner returns a scanner that reads from r, or is fed if r is nil. If
// c fails [Config.Check], all the input is one fault that says so.
func NewSetScanner(r io.Reader, c Config) *SetScanner {
	s := &SetScanner{framer: setFramer{sum: c.Checksum, refusal: c.Check(), confirm: c.ConfirmSets}}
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
	refusal error  // of the Config
	confirm bool   // Config.ConfirmSets
	adrift  bool   // the front of the input is not known to be a boundary
	seen    uint64 // the headerBit of each set taken
}

func (f *setFramer) Reset() { f.adrift, f.seen = false, 0 }

func (f *setFramer) Cut(b []byte, end bool) scan.Cut {
	const window = (longRun + 2) * SetLen
	inStep := !f.adrift && f.sum.usualSet(b)
	switch {
	case f.refusal != nil:
		return scan.Skip(len(b), f.refusal)
	case len(b) < SetLen && !(end && f.adrift):
		return scan.Need(SetLen, errSetShort)
	case inStep && (!f.confirm || f.sum.usualSet(b[SetLen:])):
		return f.take(b)
	case len(b) > window:
		b, end = b[:window], false
	case !end:
		return scan.Need(len(b)+1, errSetShort)
	}
	switch {
	case inStep && f.outvoted(b, end):
		f.adrift = true
		return scan.Reject(SetLen, errSetUnconfirmed)
	case inStep, f.adrift && f.run(b, end) && f.weight(b, end) > f.rivalWeight(b, end):
		return f.take(b)
	case !f.adrift && f.keepsStep(b, end): // so this is a set: an odd one, or a bad one
		if want := f.sum.of(b[:3]); want != b[3] {
			return scan.Reject(SetLen, errSetChecksum).With(int64(b[3]), int64(want))
		}
		return scan.Take(SetLen)
	}
	f.adrift = true
	return scan.Skip(1, errNoSet)
}

func (f *setFramer) take(b []byte) scan.Cut {
	f.adrift = false
	f.seen |= headerBit(b[0])
	return scan.Take(SetLen)
}

// headerBit gives each first byte of a usual set a bit: 32 addresses, of two kinds.
func headerBit(header byte) uint64 { return 1 << (header>>7<<5 | header&0x1f) }

// outvoted reports whether the sets that follow the one at the front of b show
// that it has lost bytes, or may have gained one.
func (f *setFramer) outvoted(b []byte, end bool) bool {
	if len(b) >= 2*SetLen && f.run(b[2*SetLen:], end) {
		return false // the next set is damaged, but nothing has slipped
	}
	return f.slipped(b, end) || len(b) > SetLen+1 && f.run(b[SetLen+1:], end)
}

// keepsStep reports whether a set starts after the unusual one at the front of b.
func (f *setFramer) keepsStep(b []byte, end bool) bool {
	next := b[SetLen:]
	switch {
	case len(next) == 0:
		return true
	case f.weight(next, end) < f.rivalWeight(next, end):
		return false
	}
	return f.run(next, end) || !f.slipped(b, end) && (f.sum.usualSet(next) || f.sum.oddPair(b))
}

// weight ranks the evidence that sets start at the front of b. Where a set repeats,
// its bytes pass XOR and the negated sum in any rotation, so a run is not enough:
// the longer counts for more, and then the one whose header has been seen before.
func (f *setFramer) weight(b []byte, end bool) int {
	switch n := f.runLen(b, end); {
	case n < runSets:
		return 0
	case f.seen&headerBit(b[0]) != 0:
		return 2*n + 1
	default:
		return 2 * n
	}
}

// rivalWeight returns the greatest weight of a start inside the first set of b.
func (f *setFramer) rivalWeight(b []byte, end bool) (most int) {
	for at := 1; at < min(SetLen, len(b)); at++ {
		most = max(most, f.weight(b[at:], end))
	}
	return most
}

// runLen returns how many usual sets start b, up to longRun. A run that reaches
// the very end of the input counts as long.
func (f *setFramer) runLen(b []byte, end bool) (n int) {
	for ; n < longRun && f.sum.usualSet(b); n++ {
		if b = b[SetLen:]; end && len(b) == 0 {
			return longRun
		}
	}
	return n
}

// run reports whether b starts with a run of sets, or is a shorter one to the end.
func (f *setFramer) run(b []byte, end bool) bool { return f.runLen(b, end) >= runSets }

// slipped reports whether a run starts inside the first set of b.
func (f *setFramer) slipped(b []byte, end bool) bool { return f.rivalWeight(b, end) > 0 }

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
