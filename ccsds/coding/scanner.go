package coding

import (
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/stream"
)

var (
	errCut     = errs.New(tmtc.ErrLength, "coding: the next sync marker starts inside the frame")
	errSlipped = errs.New(tmtc.ErrChecksum, "coding: Reed-Solomon correction may be a slip, as no sync marker follows")
)

// A Scanner cuts a stream into CADUs and decodes them. Package [stream]
// describes its input and its faults. It never changes the input.
//
// With [Config.Marker] it finds the marker at any bit and in either polarity, and
// searches again after a slip. A marker that stands where one is due may have up
// to four wrong bits. The place of the next marker tells whether a CADU is whole,
// so one that Reed-Solomon does not vouch for is held until the four bytes after
// it arrive or the stream ends.
//
// A fault that matches [tmtc.ErrSync] is noise between CADUs, and one that
// matches [tmtc.ErrLength] or [tmtc.ErrChecksum] is one bad frame.
type Scanner struct {
	stream.Input
	framer framer
}

// NewScanner returns a scanner that reads from r, or is fed if r is nil. If c
// fails [Config.Check], all the input is one fault that says so.
func NewScanner(r io.Reader, c Config) *Scanner {
	s := &Scanner{framer: framer{Config: c}}
	if c.Check() == nil {
		s.framer.block = make([]byte, c.blockLen())
	}
	s.Reset(r)
	return s
}

// All yields each CADU, or fault, in order. A fault comes with no frame.
func (s *Scanner) All(yield func(CADU, error) bool) {
	in, f := (*scan.Buffer)(&s.Input), &s.framer
	for {
		rec, ok, err := in.Next(f)
		if !ok {
			return
		}
		var u CADU
		if err == nil {
			u = CADU{f.block[:f.FrameLen:f.FrameLen], f.corrected, f.phase.inverted, f.phase.shift}
			if f.plain() {
				u.Frame = rec[f.markerLen():]
			}
		}
		if !yield(u, err) {
			return
		}
	}
}

// A framer cuts at whole bytes. When the stream is shifted, a CADU's last bits
// lie in the first byte of whatever comes next.
type framer struct {
	Config
	phase phase // of the last marker
	lost  bool  // no marker is due at the front

	block     []byte // the frame and parity last decoded; nil if Config is invalid
	corrected int
}

func (f *framer) Reset() { f.phase, f.lost = phase{}, false }

// plain reports whether frames can be used where they lie.
func (f *framer) plain() bool { return !f.Randomized && f.Depth == 0 && f.phase == phase{} }

func (f *framer) Cut(b []byte, end bool) scan.Cut {
	n := f.Len()
	switch {
	case f.block == nil:
		return scan.Skip(len(b), f.Check())
	case !f.Marker && len(b) < n:
		return scan.Need(n, errShort)
	case !f.Marker:
		if _, _, err := f.decode(b); err != nil {
			return scan.Reject(n, err)
		}
		return scan.Take(n)
	case len(b) <= MarkerLen && !end:
		return scan.Need(MarkerLen+1, errShort)
	}
	if f.lost || !f.phase.matches(b) {
		if !f.lost && len(b) < f.phase.span(MarkerLen) {
			return scan.Need(n, errShort)
		}
		i, p := findMarker(b)
		if f.lost = i != 0; f.lost {
			if i < 0 && end {
				i = len(b)
			} else if i < 0 {
				i = len(b) - MarkerLen // the rest may begin one
			}
			return scan.Skip(i, errNoMarker)
		}
		f.phase = p
	}
	return f.cutMarked(b, end)
}

// cutMarked judges the CADU whose marker starts b.
func (f *framer) cutMarked(b []byte, end bool) scan.Cut {
	n := f.Len()
	whole, ahead := f.phase.span(n), f.phase.span(n+MarkerLen)
	if len(b) < whole {
		return scan.Need(whole, errShort)
	}
	known := len(b) >= ahead || end
	followed := f.phase.matches(b[n:]) || end && len(b) == whole

	// Looking inside before decoding keeps a flood of markers cheap.
	if !followed {
		if at := f.inner(b[:whole], 1); at > 0 {
			if !known {
				return scan.Need(ahead, errShort)
			}
			return f.cutShort(at)
		}
	}

	// The code is cyclic and takes the complement of a codeword for a codeword. So
	// a block that slips or inverts near its start is close to a wrong codeword,
	// and the bytes that are "corrected" to reach it lie at the block's ends.
	head, tail, err := f.decode(b)
	switch vouched := f.Depth > 0 && err == nil && !head && !tail; {
	case vouched:
	case !known:
		return scan.Need(ahead, errShort)
	case !followed:
		if at := f.inner(b[:min(ahead, len(b))], n-MarkerLen); at > 0 {
			return f.cutShort(at)
		}
		if head {
			err = errSlipped
		}
	}
	if err != nil {
		return scan.Reject(n, err)
	}
	return scan.Take(n)
}

// inner returns the byte, from b[from] on, in which a marker starts before the
// CADU ends, or 0.
func (f *framer) inner(b []byte, from int) int {
	i, p := findMarker(b[from:])
	if i < 0 || 8*(from+i)+int(p.shift) >= 8*f.Len()+int(f.phase.shift) {
		return 0
	}
	return from + i
}

func (f *framer) cutShort(at int) scan.Cut {
	f.lost = true
	return scan.Reject(at, errCut).With(int64(at), int64(f.Len()))
}

// decode fills f.block from the CADU that starts b, and reports whether
// correcting it changed its first or its last two bytes.
func (f *framer) decode(b []byte) (head, tail bool, err error) {
	if f.plain() {
		return false, false, nil
	}
	f.unwrap(f.block, b, f.phase)
	if f.Depth == 0 {
		return false, false, nil
	}
	last := f.block[len(f.block)-2:]
	oldHead, oldTail := [2]byte(f.block), [2]byte(last)
	f.corrected, err = Correct(f.block, f.Depth)
	return oldHead != [2]byte(f.block), oldTail != [2]byte(last), err
}
