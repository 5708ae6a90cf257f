package coding

import (
	"encoding/binary"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/stream"
)

var (
	errCut     = errs.New(tmtc.ErrLength, "coding: the next sync marker starts inside the frame")
	errSlipped = errs.New(tmtc.ErrChecksum, "coding: Reed-Solomon may have accepted a slipped frame, as the next sync marker is not in its place")
)

// A Scanner cuts a stream into CADUs and decodes them. Package [stream]
// describes its input and its faults. It never changes the input.
//
// With [Config.Marker] it finds the marker at any bit and in either polarity, and
// searches again after a slip. A marker that stands where one is due may have up
// to four wrong bits. The place of the next marker tells whether a CADU is whole,
// so one that Reed-Solomon does not vouch for is held until the four or five bytes
// after it arrive or the stream ends.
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

	lead  byte // the first byte of the last good frame, which a link seldom changes
	taken bool // there has been such a frame
}

func (f *framer) Reset() { f.phase, f.lost, f.taken = phase{}, false, false }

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
	// If those bytes happen to be right, nothing is corrected. A loss then shows as
	// the start of a marker at the block's end, and a gain as a lead byte in second place.
	head, tail, err := f.decode(b)
	var late bool
	if f.Depth > 0 && err == nil {
		tail, late = tail || f.endsInMarker(b), f.taken && f.sent(1) == f.lead
	}
	switch vouched := f.Depth > 0 && err == nil && !head && !tail && !late; {
	case vouched:
	case !known:
		return scan.Need(ahead, errShort)
	case followed:
	case late && len(b) == ahead && !end:
		return scan.Need(ahead+1, errShort)
	default:
		at := f.inner(b[:min(ahead, len(b))], n-MarkerLen)
		if at == 0 && tail {
			at = f.early(b)
		}
		if at > 0 {
			return f.cutShort(at)
		}
		if head || late && f.gainedByte(b) {
			err = errSlipped
		}
	}
	if err != nil {
		return scan.Reject(n, err)
	}
	if f.Depth > 0 {
		f.lead, f.taken = f.sent(0), true
	}
	return scan.Take(n)
}

// sent returns byte i of the corrected block as it was on the link.
func (f *framer) sent(i int) byte {
	if f.Randomized {
		return f.block[i] ^ tmSequence[i]
	}
	return f.block[i]
}

// endsInMarker reports whether the last bytes of the CADU that starts b are the
// first of a marker.
func (f *framer) endsInMarker(b []byte) bool {
	var last [MarkerLen]byte
	f.phase.copy(last[:], b[f.Len()-MarkerLen:])
	w := binary.BigEndian.Uint32(last[:])
	return w&0xFF == marker>>24 || w&0xFFFF == marker>>16 || w&0xFFFFFF == marker>>8
}

// early returns the byte at which the next marker stands, wrong bits allowed, if it
// is early by no more than Reed-Solomon can make up. Otherwise it returns 0.
func (f *framer) early(b []byte) int {
	for at := f.Len() - 1; at >= f.Len()-MaxErrors*f.Depth; at-- {
		if f.phase.matches(b[at:]) {
			return at
		}
	}
	return 0
}

// gainedByte reports whether the next marker is one byte late, and the block that
// ends just before it is a codeword too.
func (f *framer) gainedByte(b []byte) bool {
	n := f.Len()
	if len(b) <= n || !f.phase.matches(b[n+1:]) {
		return false
	}
	var extra [1]byte
	f.phase.copy(extra[:], b[n:])
	return extra[0] == f.sent(0)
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
