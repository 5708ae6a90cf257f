package downlink

import (
	"bytes"
	"cmp"
	"io"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/conv"
	"github.com/tmtc/tmtc/internal/errs"
)

var errSpliced = errs.New(tmtc.ErrLength, "downlink: the alignment of the symbols changes inside the frame")

// TakesSymbols reports whether the input is symbols, as [Config.Conv] describes them.
func (c Config) TakesSymbols() bool { return c.Symbols || c.Conv != conv.Config{} }

// A symbolStage turns symbols into the bytes that the scanner reads, and
// remembers where in the input those came from.
type symbolStage struct {
	decoder *conv.Decoder
	step    int    // bytes of input in which the alignment changes once at most
	decoded []byte // the latest bytes

	in      io.Reader
	slice   bytes.Reader // stands for it after ResetBytes
	symbols []byte       // room for what is read from it
	progress
	places []place // oldest first
}

// progress is how far one stream has come.
type progress struct {
	unread []byte // decoded, and yet to be read by the scanner
	err    error  // of the reader

	now, start position   // the start is that of the piece, which End closes
	lastBit    int64      // where the last piece ended, before it was filled to a byte
	cut        tmtc.Fault // a last symbol that is not whole, until it is yielded
}

// A position counts the bytes of input and the decoded bits.
type position struct{ input, bits int64 }

// A place is an alignment, and the start of its piece of the stream.
type place struct {
	conv.Alignment
	start position
}

func (p place) firstBit() int64 { return p.start.bits + p.Bit }

const (
	symbolReadLen = 64 << 10
	// maxPlaces is far more than lie between the scanner and the latest input.
	maxPlaces = 2048
)

// newSymbolStage returns nil unless the input is symbols that can be decoded.
func newSymbolStage(c Config) *symbolStage {
	if !c.TakesSymbols() {
		return nil
	}
	d, err := conv.NewDecoder(c.Conv)
	if err != nil {
		return nil
	}
	s := &symbolStage{decoder: d, step: 512}
	if c.Conv.Symbols == conv.Bits {
		s.step /= 8
	}
	return s
}

// reset starts a new stream, and returns a reader of its bytes unless in is nil.
func (s *symbolStage) reset(in io.Reader) io.Reader {
	s.decoded, _ = s.decoder.Flush(s.decoded[:0]) // unlike Reset, this keeps the counts
	s.in, s.progress, s.places = in, progress{}, s.places[:0]
	if in == nil {
		return nil
	}
	return s
}

// Read reads until some bytes are settled, so that a live stream's frames come out as they arrive.
func (s *symbolStage) Read(b []byte) (int, error) {
	if s.symbols == nil {
		s.symbols = make([]byte, symbolReadLen)
	}
	for len(s.unread) == 0 && s.err == nil {
		n, err := s.in.Read(s.symbols)
		if n < 0 || n > len(s.symbols) {
			return -1, nil // the scanner reports a broken reader
		}
		if n == 0 && err == nil {
			return 0, nil // and one that makes no progress
		}
		s.unread, s.err = s.decode(s.symbols[:n], err != nil), err
	}
	if len(s.unread) == 0 {
		return 0, s.err
	}
	n := copy(b, s.unread)
	s.unread = s.unread[n:]
	return n, nil
}

// decode returns the bytes that more symbols settle, and all the rest if a
// piece ends with them. The bytes are valid until the next call.
func (s *symbolStage) decode(symbols []byte, end bool) []byte {
	if n := len(s.places); n > maxPlaces {
		// The oldest tell where a long run of noise began.
		s.places = slices.Delete(s.places, maxPlaces/4, n-maxPlaces/2)
	}
	s.decoded = s.decoded[:0]
	for part := range slices.Chunk(symbols, s.step) {
		s.decoded = s.decoder.Append(s.decoded, part)
		s.notePlace()
	}
	s.now.input += int64(len(symbols))
	if end {
		var err error
		before := s.decoder.Stats().Bits - 8*int64(len(s.decoded))
		if s.decoded, err = s.decoder.Flush(s.decoded); err != nil {
			part := (s.now.input - s.start.input) % 4
			s.cut = tmtc.Fault{Err: err, Offset: s.now.input - part, Len: part}
		}
		s.lastBit = s.now.bits + s.decoder.Stats().Bits - before
		s.notePlace()
	}
	if s.now.bits += 8 * int64(len(s.decoded)); end {
		s.start = s.now
	}
	return s.decoded
}

func (s *symbolStage) notePlace() {
	if p, n := (place{s.decoder.Alignment(), s.start}), len(s.places); n == 0 || p != s.places[n-1] {
		s.places = append(s.places, p)
	}
}

// placeOf returns the index of the place that covers a decoded bit.
func (s *symbolStage) placeOf(bit int64) int {
	after, _ := slices.BinarySearchFunc(s.places, bit+1, func(p place, bit int64) int { return cmp.Compare(p.firstBit(), bit) })
	return after - 1
}

// offset returns where in the input a decoded bit came from.
func (s *symbolStage) offset(bit int64) int64 {
	i := s.placeOf(bit)
	if i < 0 || bit >= s.now.bits && s.start == s.now {
		return s.now.input
	}
	p := s.places[i]
	return min(p.start.input+p.Offset(bit-p.start.bits), s.now.input)
}

// locate moves the last fault from the decoded bytes to the input, if that is symbols.
func (r *Receiver) locate() {
	if s, f := r.symbols, &r.fault; s != nil {
		start, end := s.offset(r.frameBit()), s.offset(r.frameBit()+8*f.Len)
		// The decoder goes back when the alignment changes, so the end may lie before the start.
		f.Offset, f.Len = start, max(end-start, min(f.Len, 1))
	}
}

// frameBit returns the decoded bit at which the last frame starts.
func (r *Receiver) frameBit() int64 { return 8*r.scanner.Offset() + int64(r.shift) }

// spliced reports whether the last frame is made of bits from two alignments,
// and has no check of its own that would have told.
func (r *Receiver) spliced() bool {
	if c := &r.config; r.symbols == nil || c.hasCRC() || c.Depth > 0 && !c.Unchecked {
		return false
	}
	return r.symbols.placeOf(r.frameBit()) != r.symbols.placeOf(r.frameBit()+8*r.caduLen-1)
}

// onlyTail reports whether the scanner's fault is less than a byte between a frame
// and the end of the symbols, such as the tail that returns an encoder to zero.
func (r *Receiver) onlyTail() bool {
	if r.symbols == nil || r.frameEnd == 0 || r.scanner.Offset() != r.frameEnd || r.scanner.Fault().Len == 0 {
		return false
	}
	left := r.symbols.lastBit - r.frameBit()
	return 0 <= left && left < 8
}

// cutSymbol takes the fault of a last symbol that is not whole, if there is one.
func (r *Receiver) cutSymbol() error {
	if r.symbols == nil || r.symbols.cut.Err == nil {
		return nil
	}
	r.fault, r.symbols.cut = r.symbols.cut, tmtc.Fault{}
	return r.fault.Err
}
