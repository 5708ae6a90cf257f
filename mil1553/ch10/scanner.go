package ch10

import (
	"bytes"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/scan"
	"github.com/tmtc/tmtc/stream"
)

var errInterrupted = errs.New(tmtc.ErrLength, "ch10: packet is cut off by the header of another")

// A Scanner cuts a recording into packets, of every data type, and checks each
// as [Config.Parse] does. Package [stream] describes its input and its faults.
//
// After damage it searches for the next good header. A packet that fails its
// checks is yielded beside the error, unless a good header starts inside it:
// then bytes were lost, and the scan goes on from there.
//
// A setup record of more than 2 MiB is checked as it passes, and is yielded with
// its headers alone, unless [Config].MaxLen is set to hold it whole.
type Scanner struct {
	stream.Input

	// Setup, if set, gets the text of each setup record, and that record's
	// offset, before the record is yielded. A long text comes in pieces, which
	// are valid during the call, and before its checksum is known.
	Setup func(offset int64, text []byte)

	framer framer
}

// NewScanner returns a scanner that reads from r, or is fed if r is nil. If
// c fails [Config.Check], all the input is one fault that says so.
func NewScanner(r io.Reader, c Config) *Scanner {
	s := &Scanner{framer: framer{Config: c}}
	s.Reset(r)
	return s
}

// All yields each packet, or fault, in order.
func (s *Scanner) All(yield func(Packet, error) bool) {
	in := (*scan.Buffer)(&s.Input)
	s.framer.in = in
	for {
		rec, ok, err := in.Next(&s.framer)
		if !ok {
			return
		}
		p := Packet{rec}
		if l := &s.framer.long; l.size > 0 && rec != nil {
			if s.text(l.start, l.text); err == nil && l.at < l.size {
				continue
			}
			in.Widen(l.start, err != nil)
			p, l.size = l.packet(), 0
		}
		if err == errShortHeader || err == errShortPacket || err == errInterrupted {
			p = Packet{}
		}
		if p.Type() == TypeSetup {
			s.text(in.Offset(), p.SetupText())
		}
		if !yield(p, err) {
			return
		}
	}
}

func (s *Scanner) text(offset int64, b []byte) {
	if s.Setup != nil && len(b) > 0 {
		s.Setup(offset, b)
	}
}

type framer struct {
	Config
	in *scan.Buffer

	long longSetup

	// wasted counts the bytes that were checked as part of a packet that
	// turned out to end sooner, and so will be checked again.
	wasted int64

	// What is known of the packet at the front, kept while more bytes are
	// awaited so that they do not start the work again.
	checked  bool
	flaw     flaw
	searched int // no header starts in its first bytes, but for its own
}

func (f *framer) Reset() { *f = framer{Config: f.Config, in: f.in} }

func (f *framer) Cut(b []byte, end bool) scan.Cut {
	if err := f.Check(); err != nil {
		return scan.Skip(len(b), err)
	}
	if f.long.size > 0 {
		return f.cutLong(b, end)
	}
	n, bad := checkHeader(b, f.limit(), f.setupLimit())
	switch bad.err {
	case nil:
		if n > maxHeldSetup && f.MaxLen == 0 {
			f.long = longSetup{start: f.in.Pos(), size: n}
			return f.cutLong(b, end)
		}
		cut, done := f.cutPacket(b, n, end)
		if done {
			f.checked, f.flaw, f.searched = false, flaw{}, 0
		}
		return cut
	case errShortHeader:
		if end && len(b) == 1 && f.in.Lost() { // half a sync word is more noise
			return scan.Skip(1, errSync)
		}
		return scan.Need(n, bad.err)
	case errTooLong, errAlignment, errDataLen:
		// The checksum held, so this is news even in the middle of noise.
		return scan.Suspect(HeaderLen, bad.err).With(bad.got, bad.want)
	}
	return scan.Skip(nextSync(b, 1, len(b)), bad.err).With(bad.got, bad.want)
}

// cutPacket judges a packet of n bytes whose header is good.
//
// A flood of good headers that each claim a long body would have every byte
// checked once for each header. So when the waste passes what honest damage
// could cause, a header inside a packet counts against it with no check.
func (f *framer) cutPacket(b []byte, n int, end bool) (cut scan.Cut, done bool) {
	if len(b) < n && !end {
		return scan.Need(n, errShortPacket), false
	}
	whole := len(b) >= n
	if whole && !f.checked && f.wasted <= f.in.Pos()+4*int64(f.limit()) {
		f.checked, f.flaw = true, Packet{b[:n]}.check()
		if f.flaw.err == nil {
			return scan.Take(n), true
		}
	}

	stop := min(n, len(b))
	at, sure := f.nextHeader(b, max(f.searched, 1), stop)
	switch {
	case sure:
		if f.checked {
			f.wasted += int64(n - at)
		}
		return scan.Suspect(0, errInterrupted).With(int64(at), int64(n)), true
	case at < stop && !end:
		f.searched = at
		return scan.Need(at+HeaderLen, errShortHeader), false
	case !whole:
		return scan.Need(n, errShortPacket), true
	case !f.checked:
		f.flaw = Packet{b[:n]}.check()
	}
	if f.flaw.err != nil {
		return scan.Reject(n, f.flaw.err).With(f.flaw.got, f.flaw.want), true
	}
	return scan.Take(n), true
}

// nextHeader returns where the first good header starts in b[from:stop], or
// stop. It is not sure of one that b cuts short.
func (f *framer) nextHeader(b []byte, from, stop int) (at int, sure bool) {
	for at = nextSync(b, from, stop); at < stop; at = nextSync(b, at+1, stop) {
		if _, bad := checkHeader(b[at:], f.limit(), f.setupLimit()); bad.err == nil || bad.err == errShortHeader {
			return at, bad.err == nil
		}
	}
	return stop, false
}

// nextSync returns the first place in b[from:stop] with a sync word whose
// header checksum holds or is yet to come, or stop.
func nextSync(b []byte, from, stop int) int {
	for at := from; at < stop; at++ {
		i := bytes.IndexByte(b[at:stop], syncWord&0xff)
		if i < 0 {
			break
		}
		at += i
		h := b[at:]
		if len(h) < HeaderLen || le.Uint16(h) == syncWord && le.Uint16(h[offHeaderSum:]) == headerSum(h) {
			return at
		}
	}
	return stop
}
