package coding

import (
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
)

var (
	errConfigVariable = errs.New(tmtc.ErrConfig, "coding: Reed-Solomon needs frames of one fixed length")
	errConfigSizer    = errs.New(tmtc.ErrConfig, "coding: nothing tells the size of a frame")
	errNoSize         = errs.New(tmtc.ErrValue, "coding: the header after the sync marker gives no frame length")
)

// HeadLen is how much of a frame [Variable.Size] is shown, if the input has so much.
const HeadLen = 7

// A Variable describes frames that each give their own length, as USLP and TC frames do.
type Variable struct {
	// Size returns the size of the frame that starts with head, or 0 if none does.
	// sender is the bits of the header that seldom change, such as the spacecraft.
	Size func(head []byte) (n int, sender uint32)

	// Valid reports whether a frame passes its CRC. It is nil if frames have none.
	Valid func(frame []byte) bool

	// TCRandomized says that each frame is randomised by the telecommand sequence.
	TCRandomized bool
}

// CheckVariable is [Config.Check] for frames of variable length, of which FrameLen is the longest.
func (c Config) CheckVariable() error {
	if c.Depth != 0 {
		return errConfigVariable
	}
	c.Resync = false
	return c.Check()
}

// NewVariableScanner is like [NewScanner] for frames that give their own length,
// up to c.FrameLen. c.CRC and c.Resync are not used.
//
// Without markers it trusts each header that stands where one is due. After damage
// it searches for a frame that passes its CRC, and whose sender is that of the last
// frame or the next. If there is no CRC, the next must have its sender.
func NewVariableScanner(r io.Reader, c Config, v Variable) *Scanner {
	f := &variableFramer{Config: c, Variable: v, marker: c.pattern(), invalid: c.CheckVariable()}
	if v.Size == nil {
		f.invalid = errConfigSizer
	}
	if f.invalid == nil {
		if f.block = make([]byte, max(c.FrameLen, HeadLen)); f.marker != "" {
			f.finder = newFinder(f.marker)
		}
	}
	s := &Scanner{variable: f}
	f.in = (*scan.Buffer)(&s.Input)
	s.Reset(r)
	return s
}

// Frames that fail cost their whole length, and may overlap. So that time stays
// linear, each byte of input pays for checking a few.
const (
	creditPerByte = 32
	maxCredit     = 16 * MaxFrameLen
)

type variableFramer struct {
	Config
	Variable
	in      *scan.Buffer
	invalid error
	marker  marker
	finder  *finder
	block   []byte // room to undo a shift or the randomiser
	head    [HeadLen]byte

	phase  phase
	lost   bool   // no marker is due at the front
	sender uint32 // of the last frame, if known
	known  bool
	debt   int64 // the bytes checked in vain, less those paid for
	paidTo int64 // the place in the stream up to which they are

	frame []byte // the last one taken
}

func (f *variableFramer) Reset() {
	f.phase, f.lost, f.known, f.debt, f.paidTo = phase{}, false, false, 0, 0
}

func (f *variableFramer) all(yield func(CADU, error) bool) {
	for {
		rec, ok, err := f.in.Next(f)
		var u CADU
		if ok && err == nil {
			u = CADU{f.frame, 0, f.phase.inverted, f.phase.shift, rec[:f.Prefix:f.Prefix], rec[len(rec)-f.Trailer:]}
		}
		if !ok || !yield(u, err) {
			return
		}
	}
}

// undo returns the first n bytes that were sent as b, in room if they differ.
func (f *variableFramer) undo(room, b []byte, n int) []byte {
	if f.phase == (phase{}) && !f.Randomized && !f.LongRandomizer && !f.TCRandomized {
		return b[:n:n]
	}
	room = room[:n:n]
	f.phase.copy(room, b)
	if f.randomize(room, room); f.TCRandomized {
		RandomizeTC(room)
	}
	return room
}

// size reads the header of the frame that starts at b[at].
func (f *variableFramer) size(b []byte, at int) (n int, sender uint32) {
	have := min(len(b)-at-f.phase.span(0), HeadLen)
	if have <= 0 {
		return 0, 0
	}
	if n, sender = f.Size(f.undo(f.head[:], b[at:], have)); n < 0 || n > f.FrameLen {
		return 0, 0
	}
	return n, sender
}

// passes decodes the frame of n bytes that starts b, and reports whether it has a
// CRC that matches, as far as there is time to tell.
func (f *variableFramer) passes(b []byte, n int) bool {
	pos := f.in.Pos()
	f.debt, f.paidTo = max(f.debt-creditPerByte*(pos-f.paidTo), 0), pos
	if f.Valid == nil || f.debt > maxCredit {
		return false
	}
	f.frame = f.undo(f.block, b, n)
	return f.Valid(f.frame)
}

func (f *variableFramer) Cut(b []byte, end bool) scan.Cut {
	at := f.Prefix + len(f.marker)
	switch need := at + HeadLen + min(len(f.marker), 1); { // a marker may be shifted
	case f.invalid != nil:
		return scan.Skip(len(b), f.invalid)
	case len(b) < need && !end:
		// The shortest frames wait for a byte or two of the next.
		return scan.Need(need, errShort)
	case f.marker != "":
		return f.cutMarked(b, end)
	}
	n, sender := f.size(b, at)
	whole, searching := at+n+f.Trailer, f.in.Lost()
	familiar := f.known && sender == f.sender
	switch {
	case n == 0 && len(b) < at+HeadLen && !searching:
		return scan.Need(at+HeadLen, errShort)
	case n == 0:
		return scan.Skip(1, errNoFrame)
	case len(b) < whole && !end:
		return scan.Need(whole, errShort)
	case len(b) < whole && searching:
		return scan.Skip(1, errNoFrame)
	case len(b) < whole:
		return scan.Skip(1, errShort) // or its length is damaged, and frames follow
	case !searching && (f.Valid == nil || familiar && f.followedBy(sender, b, whole+at)):
		return f.take(b, n, sender) // whatever its CRC says, which the caller checks anyway
	case (!searching || familiar) && f.passes(b[at:], n):
		return f.accept(whole, sender)
	case len(b) < whole+at+HeadLen && !end:
		return scan.Need(whole+at+HeadLen, errShort)
	}
	next, nextSender := f.size(b, whole+at)
	followed := next > 0 && nextSender == sender || len(b) == whole
	switch {
	case !searching && followed:
		return f.take(b, n, sender) // a bad frame, whose bounds are sure
	case f.Valid == nil && followed && (familiar || next > 0):
		return f.take(b, n, sender)
	case searching && !familiar && followed && f.passes(b[at:], n):
		return f.accept(whole, sender)
	case followed || familiar || !searching:
		f.charge(n)
	}
	return scan.Skip(1, errNoFrame)
}

// followedBy reports whether a whole header from sender starts at b[at].
func (f *variableFramer) followedBy(sender uint32, b []byte, at int) bool {
	if len(b) < at+HeadLen {
		return false
	}
	n, next := f.size(b, at)
	return n > 0 && next == sender
}

func (f *variableFramer) charge(n int) {
	if f.debt <= maxCredit {
		f.debt += int64(n)
	}
}

// take takes the frame at the front of b as it is.
func (f *variableFramer) take(b []byte, n int, sender uint32) scan.Cut {
	at := f.Prefix + len(f.marker)
	f.frame = f.undo(f.block, b[at:], n)
	if f.Valid != nil && f.known {
		sender = f.sender // it has failed its CRC
	}
	return f.accept(at+n+f.Trailer, sender)
}

func (f *variableFramer) accept(whole int, sender uint32) scan.Cut {
	f.sender, f.known, f.lost = sender, true, false
	return scan.Take(whole)
}

// cutMarked is Cut for frames behind markers.
func (f *variableFramer) cutMarked(b []byte, end bool) scan.Cut {
	at := f.Prefix + len(f.marker)
	if len(b) < at {
		return scan.Skip(len(b), errNoMarker)
	}
	if f.lost || !f.marker.matches(b[f.Prefix:], f.phase) {
		i, p := f.finder.find(b[f.Prefix:])
		switch f.lost = true; {
		case i > 0:
			return scan.Skip(i, errNoMarker)
		case i < 0 && end:
			return scan.Skip(len(b), errNoMarker)
		case i < 0:
			return scan.Skip(len(b)-at, errNoMarker) // the rest may begin a marker
		}
		f.phase = p
	}
	n, sender := f.size(b, at)
	whole := at + n + f.Trailer
	all, ahead := max(f.phase.span(at+n), whole), f.phase.span(whole+at)
	switch {
	case n == 0 && len(b) < f.phase.span(at+HeadLen):
		return scan.Need(f.phase.span(at+HeadLen), errShort)
	case n == 0:
		f.lost = true
		return scan.Reject(at, errNoSize)
	case len(b) < all && !end:
		return scan.Need(all, errShort)
	case len(b) >= ahead && f.marker.matches(b[whole+f.Prefix:], f.phase):
		return f.take(b, n, sender)
	case len(b) >= all && f.passes(b[at:], n):
		return f.accept(whole, sender)
	case len(b) < ahead && !end:
		return scan.Need(ahead, errShort)
	case len(b) == all:
		return f.take(b, n, sender)
	}
	if i, _ := f.finder.find(b[f.Prefix+1 : min(ahead, len(b))]); i >= 0 && i+1 < whole {
		f.lost = true
		f.charge(n)
		return scan.Reject(i+1, errCut).With(int64(i+1), int64(whole))
	}
	if len(b) < all {
		return scan.Need(all, errShort)
	}
	return f.take(b, n, sender)
}
