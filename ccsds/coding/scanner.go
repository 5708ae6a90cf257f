package coding

import (
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/stream"
)

var (
	errRecordLen = errs.New(tmtc.ErrLength, "coding: record is not a whole number of frames")
	errCut       = errs.New(tmtc.ErrLength, "coding: the next sync marker starts inside the frame")
	errSlipped   = errs.New(tmtc.ErrChecksum, "coding: Reed-Solomon may have accepted a slipped frame, as the next sync marker is not in its place")
)

// A Scanner cuts a stream into CADUs and decodes them. Package [stream]
// describes its input and its faults. It never changes the input.
//
// With [Config.Marker] it finds the marker at any bit and in either polarity, and
// searches again after a slip. A marker that stands where one is due may have one
// wrong bit in eight. The place of the next marker tells whether a CADU is whole,
// so one that Reed-Solomon does not vouch for is held until that marker has arrived
// or the stream ends.
//
// With [Config.Resync] and no marker, a frame that fails its CRC is held until four
// more have arrived, to see whether the frames have moved.
//
// A fault that matches [tmtc.ErrSync] is noise between CADUs, and one that
// matches [tmtc.ErrLength] or [tmtc.ErrChecksum] is one bad frame.
type Scanner struct {
	stream.Input
	framer   framer
	variable *variableFramer // takes its place if frames vary in length
}

// NewScanner returns a scanner that reads from r, or is fed if r is nil. If c
// fails [Config.Check], all the input is one fault that says so.
func NewScanner(r io.Reader, c Config) *Scanner {
	s := &Scanner{framer: framer{Config: c}}
	if f := &s.framer; c.Check() == nil {
		f.block, f.marker, f.sequence = make([]byte, c.blockLen()), c.pattern(), c.sequence()
		f.size, f.stride = c.caduLen(), c.Len()
		if f.marker != "" {
			f.finder, f.tails = newFinder(f.marker), f.newTailFinder()
		} else if c.Resync {
			f.window = newWindow(c)
		}
	}
	s.Reset(r)
	return s
}

// FeedRecord is Feed and End for one whole record, such as a datagram or a line, so
// that no CADU reaches from it into the next. Range over All after each.
//
// Unless markers or [Config.Resync] show where frames lie, a record that is not a
// whole number of CADUs is one bad frame.
func (s *Scanner) FeedRecord(b []byte) {
	s.Feed(b)
	s.End()
	s.framer.record = true
}

// All yields each CADU, or fault, in order. A fault comes with no frame.
func (s *Scanner) All(yield func(CADU, error) bool) {
	if s.variable != nil {
		s.variable.all(yield)
		return
	}
	in, f := (*scan.Buffer)(&s.Input), &s.framer
	for {
		if !f.allPlain(in, yield) {
			return
		}
		rec := in.Ready()
		if f.quick(rec) {
			rec = in.Take(f.stride)
		} else {
			var ok bool
			var err error
			switch rec, ok, err = in.Next(f); {
			case !ok:
				f.record = false
				return
			case err == nil:
			case yield(CADU{}, err):
				continue
			default:
				return
			}
		}
		prefix, trailer := rec[:f.prefix:f.prefix], rec[f.prefix+f.size:]
		if !yield(CADU{f.frame(rec[f.prefix:]), f.corrected, f.phase.inverted, f.phase.shift, prefix, trailer}, nil) {
			return
		}
	}
}

// A framer cuts at whole bytes. When the stream is shifted, a CADU's last bits
// lie in the first byte of whatever comes next.
type framer struct {
	Config
	marker   marker
	finder   *finder // nil without a marker
	tails    *finder // nil unless a worn marker will do
	window   *window // nil unless frames are searched for by their CRC
	sequence []byte
	size     int // of a CADU
	stride   int // and with its prefix and trailer

	record bool  // the unread bytes are the rest of one record
	phase  phase // of the last marker
	lost   bool  // no marker is due at the front
	prefix int   // how much of its prefix the CADU at the front has

	block     []byte // the frame and parity last decoded; nil if Config is invalid
	corrected int

	lead  [2]byte // the first bytes of the last good frame as sent, which a link seldom changes
	taken bool    // there has been such a frame
}

func (f *framer) Reset() { f.phase, f.lost, f.taken = phase{}, false, false }

// plain reports whether frames can be used where they lie.
func (f *framer) plain() bool { return f.sequence == nil && !f.checked() && f.phase == phase{} }

// decode works out the frame of the CADU that starts b.
func (f *framer) decode(b []byte) (err error) {
	if !f.plain() {
		f.corrected, err = f.unwrap(f.block, b[len(f.marker):], f.phase)
	}
	return err
}

// frame returns what decode has made of b.
func (f *framer) frame(b []byte) []byte {
	if f.plain() {
		return b[len(f.marker):][:f.FrameLen:f.FrameLen]
	}
	return f.block[:f.FrameLen:f.FrameLen]
}

func (f *framer) passesCRC(b []byte) bool { return f.CRC && crc.CCITT(f.frame(b)) == 0 }

func (f *framer) remember(frame []byte) {
	copy(f.lead[:], frame)
	f.randomize(f.lead[:], f.lead[:])
	f.taken = true
}

// allPlain yields the frames at the front that stand where they are due and need no
// decoding, which costs least in a loop of its own. It reports whether to go on.
func (f *framer) allPlain(in *scan.Buffer, yield func(CADU, error) bool) bool {
	if f.block == nil || f.window != nil || !f.plain() {
		return true
	}
	start, end, next := f.Prefix+len(f.marker), f.Prefix+f.size, f.stride+f.Prefix
	for b := in.Ready(); len(b) > next && !f.record && !f.lost && f.phase == (phase{}); b = in.Ready() {
		if f.marker != "" && !(f.marker.matches(b[f.Prefix:], f.phase) && f.marker.matches(b[next:], f.phase)) {
			break
		}
		rec := in.Take(f.stride)
		if !yield(CADU{Frame: rec[start:][:f.FrameLen:f.FrameLen], Prefix: rec[:f.Prefix:f.Prefix], Trailer: rec[end:]}, nil) {
			return false
		}
	}
	return true
}

// quick does the work of Cut, at less cost, for a CADU at the front of b that has
// nothing to be checked and stands where it is due. Otherwise it returns false.
func (f *framer) quick(b []byte) bool {
	next := f.stride + f.Prefix
	if len(b) <= next || f.block == nil || f.checked() || f.window != nil || f.record || f.lost {
		return false
	}
	if f.marker != "" && !(f.marker.matches(b[f.Prefix:], f.phase) && f.marker.matches(b[next:], f.phase)) {
		return false
	}
	f.prefix = f.Prefix
	return f.decode(b[f.Prefix:]) == nil
}

func (f *framer) Cut(b []byte, end bool) scan.Cut {
	switch {
	case f.block == nil:
		return scan.Skip(len(b), f.Check())
	case f.marker == "":
		return f.cutUnmarked(b, end)
	}
	reach := f.Prefix + len(f.marker) // the last byte that a marker at the front can touch
	if len(b) <= reach && !end {
		return scan.Need(reach+1, errShort)
	}
	if !f.lost && len(b) < f.phase.span(reach) {
		return scan.Need(f.stride, errShort)
	}
	f.prefix = f.Prefix
	if f.lost || !f.marker.matches(b[f.Prefix:], f.phase) {
		i, p := f.findMarker(b)
		switch {
		case i > f.Prefix:
			return f.skip(i - f.Prefix)
		case i < 0 && end:
			return f.skip(len(b))
		case i < 0:
			return f.skip(len(b) - reach) // the rest may begin a CADU
		}
		// Until the CADU has all arrived, the search is made again.
		f.lost, f.prefix, f.phase = true, i, p
		if !f.marker.within(0, b[i:], p) {
			return f.cutWorn(b, end)
		}
	}
	return f.cutMarked(b, end)
}

func (f *framer) skip(n int) scan.Cut {
	f.lost = true
	return scan.Skip(n, errNoMarker)
}

// cutMarked judges the CADU whose marker follows f.prefix bytes of rec.
func (f *framer) cutMarked(rec []byte, end bool) scan.Cut {
	b, n, due := rec[f.prefix:], f.size, f.stride
	need := func(size int) scan.Cut { return scan.Need(f.prefix+size, errShort) }
	whole, ahead := f.phase.span(n), f.phase.span(due+len(f.marker))
	if all := f.phase.span(n + f.Trailer); len(b) < whole || len(b) < all && !end {
		return need(all)
	}
	known := len(b) >= ahead || end
	followed := len(b) > due && f.marker.matches(b[due:], f.phase) || end && len(b) == whole+f.Trailer

	// Looking inside before decoding keeps a flood of markers cheap.
	if !followed {
		if at := f.inner(b[:whole], 1); at > 0 {
			if !known {
				return need(ahead)
			}
			return f.cutShort(at)
		}
	}

	err := f.decode(b)
	var s signs
	vouched := f.checked() && err == nil
	if vouched {
		s = f.signs(b)
		vouched = s == signs{} || f.passesCRC(b)
	}
	switch {
	case vouched:
	case !known:
		return need(ahead)
	case followed:
	case s.late && len(b) == ahead && !end:
		return need(ahead + 1)
	default:
		if at := f.inner(b[:min(ahead, len(b))], n-len(f.marker)); at > 0 {
			return f.cutShort(at)
		}
		if s.tail {
			if by := f.early(b[:min(ahead, len(b))]); by > 0 {
				return f.cutShort(due - by)
			}
		}
		if s != (signs{}) && f.slipped(b, s) {
			err = errSlipped
		}
	}
	if f.checked() && err == nil {
		f.remember(f.block)
	}
	return f.deliver(rec, err)
}

// deliver ends the CADU at the front of rec. A trailer that the end of the stream
// has cut is left to be a fault of its own.
func (f *framer) deliver(rec []byte, err error) scan.Cut {
	n := f.prefix + f.size
	if len(rec) >= n+f.Trailer {
		n += f.Trailer
	}
	if f.lost = false; err != nil {
		return scan.Reject(n, err)
	}
	return scan.Take(n)
}

// inner returns the byte, from b[from] on, in which a marker starts before the
// next is due, or 0.
func (f *framer) inner(b []byte, from int) int {
	i, p := f.finder.find(b[from:])
	if i < 0 || 8*(from+i)+int(p.shift) >= 8*f.stride+int(f.phase.shift) {
		return 0
	}
	return from + i
}

// cutShort refuses the CADU at the front, as the next marker is only at bytes
// after its own.
func (f *framer) cutShort(at int) scan.Cut {
	f.lost = true
	return scan.Reject(max(f.prefix+at-f.Prefix, f.prefix+1), errCut).With(int64(at), int64(f.stride))
}
