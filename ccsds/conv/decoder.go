package conv

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// A Decoder turns a stream of symbols into bits, by Viterbi's algorithm. How
// the stream is cut into calls never changes the result.
//
// A stream may begin anywhere in a pair of symbols, or in a period of the
// puncturing pattern. If it begins inside one, the bits begin with that pair or
// period. When the alignment changes, as it does after a lost symbol or between
// two bursts, the decoder goes back and delivers the stretch around the change
// a second time in the new alignment. So the frames on both sides are whole,
// with up to 20,000 meaningless bits between them.
//
// Inverted symbols give inverted bits, unless [Config.NRZM] is set.
//
// A Decoder takes about 64 KiB, and allocates no more. The zero Decoder has the zero [Config].
type Decoder struct {
	// The trellis's tables come first, where they lie on cache lines.
	passes  [2]pass // of the latest segment, and of the one before
	trial   pass    // of a rival phase
	trellis trellis

	partial  floats // the input of a segment that may be the last
	bytes    raw    // floats or bits, turned into bytes
	segments [kept]segment

	config    Config
	code      code
	stats     Stats
	alignment Alignment
	stream
}

// kept is the number of segments that the decoder can go back to. They hold
// a block of depth 5, whose parity may be the first sign of its phase.
const kept = 40

// stream is the state that begins afresh with each stream. Segments are
// numbered from its start.
type stream struct {
	waiting int   // bytes in partial
	symbols int64 // taken so far
	ending  bool  // Flush has been called
	bits    int64 // delivered so far
	filled  int64 // the number of segments made
	counted int64 // those before this one are not added to the error rate again

	phase  int
	scores scores
	first  int64 // the segment from which this phase has been decoded
	next   int64 // the next one to decode; the one before it awaits delivery

	level byte // the last uncoded symbol
	watch
}

// NewDecoder returns a decoder at the start of a stream.
func NewDecoder(c Config) (*Decoder, error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	d := new(Decoder)
	d.init(c)
	return d, nil
}

func (d *Decoder) init(c Config) {
	d.config, d.code = c, c.code()
	d.trellis.path, d.trellis.spreader = bestPath(), newSpreader(d.code)
	d.Reset()
}

// Reset drops what is waiting, clears the counts and begins a new stream.
func (d *Decoder) Reset() {
	d.stream, d.stats = stream{}, Stats{}
	d.align(0, 0)
}

// Stats returns the counts since NewDecoder or Reset.
func (d *Decoder) Stats() Stats { return d.stats }

// MaxLen returns a bound on the bytes that Append, and a Flush after it, can
// append for n bytes of symbols. With that much room in dst they do not allocate.
func (d *Decoder) MaxLen(n int) int {
	// A segment is delivered four times at most: in the phase before a change,
	// in the one after it, and as the run-up to the next two.
	return (n/d.config.Symbols.size(segmentLen) + kept) * 4 * segmentLen / 8
}

// Append takes more symbols, and appends the bits that are settled. The bits
// of the last 577 to 1,152 symbols wait for more symbols, or for Flush.
func (d *Decoder) Append(dst, symbols []byte) []byte {
	size := d.config.Symbols.size(segmentLen)
	if d.code.pattern == nil {
		d.init(Config{})
	}
	if d.symbols == 0 {
		d.align(0, 0)
	}
	if d.waiting > 0 {
		n := copy(d.partial[d.waiting:size], symbols)
		if d.waiting += n; n == len(symbols) {
			return dst
		}
		dst, symbols = d.take(dst, d.partial[:size]), symbols[n:]
	}
	for ; len(symbols) > size; symbols = symbols[size:] {
		dst = d.take(dst, symbols[:size])
	}
	d.waiting = copy(d.partial[:], symbols)
	return dst
}

var errPartSymbol = errs.New(tmtc.ErrShort, "conv: the input ends inside a 32-bit symbol")

// Flush ends the stream. It appends the remaining bits, filled to a byte with
// zeros. It does so even if the stream ends inside a symbol, which is the only
// error. The next call of Append begins a new stream, and the counts run on.
func (d *Decoder) Flush(dst []byte) (_ []byte, err error) {
	if d.config.Symbols == F32 && d.waiting%4 != 0 {
		d.waiting, err = d.waiting&^3, errPartSymbol
	}
	d.ending = true
	dst = d.take(dst, d.partial[:d.waiting])
	if d.config.Variant != Uncoded && d.symbols > 0 {
		if d.symbols+int64(d.code.phases())-1 > d.filled*segmentLen {
			dst = d.take(dst, nil) // a late phase reads the last symbols from a further segment
		}
		for done := false; !done; {
			dst, done = d.settle(d.decode(dst), d.filled-1)
		}
	}
	d.stream = stream{}
	return dst, err
}

// take decodes the input of a segment, which is whole unless the stream is ending.
func (d *Decoder) take(dst, input []byte) []byte {
	n := d.config.Symbols.count(len(input))
	d.symbols += int64(n)
	d.stats.Symbols += int64(n)
	if d.config.Variant == Uncoded {
		return d.slice(dst, d.asBytes(input), n)
	}
	if s := d.load(input); d.filled == 1 {
		phase, _ := d.bestPhase(s)
		d.align(phase, 0)
	}
	return d.decode(dst)
}

func (d *Decoder) segment(n int64) *segment { return &d.segments[uint64(n)%kept] }

// asBytes returns the input of a segment with a byte for each symbol. Symbols
// beyond the input are unknown.
func (d *Decoder) asBytes(input []byte) *raw {
	format := d.config.Symbols
	if format == Bits {
		widen(&d.bytes, input)
		clear(d.bytes[8*len(input):])
		return &d.bytes
	}
	if size := format.size(segmentLen); len(input) < size {
		for i := copy(d.partial[:], input); i < size; i++ {
			d.partial[i] = format.zero()
		}
		input = d.partial[:size]
	}
	if format == F32 {
		narrow(d.trellis.path, &d.bytes, (*floats)(input))
		return &d.bytes
	}
	return (*raw)(input)
}

// load makes the next segment.
func (d *Decoder) load(input []byte) *segment {
	var before [lead]int8
	if d.filled > 0 {
		before = [lead]int8(d.segment(d.filled - 1).symbols[segmentLen:])
	}
	s := d.segment(d.filled)
	copy(s.symbols[:], before[:])
	s.fill(d.trellis.path, d.asBytes(input), d.config.Symbols.zero())
	if d.ending && d.config.Symbols == Bits && len(input) > 0 {
		s.doubtFill(8 * len(input))
	}
	d.filled++
	return s
}

// slice appends the signs of the first n symbols of an uncoded segment.
func (d *Decoder) slice(dst []byte, src *raw, n int) []byte {
	start := len(dst)
	dst = appendSigns(dst, src[:(n+7)&^7], d.config.Symbols.zero())
	if d.config.NRZM {
		d.level = undoNRZM(dst[start:], d.level)
	}
	return d.keep(dst, start, n)
}

// keep cuts dst to n bits after start, fills the last byte with zeros, and counts them.
func (d *Decoder) keep(dst []byte, start, n int) []byte {
	d.bits += int64(n)
	d.stats.Bits += int64(n)
	dst = dst[:start+(n+7)/8]
	if n%8 != 0 {
		dst[len(dst)-1] &= 0xFF << (8 - n%8)
	}
	return dst
}

// decode runs through the segments that are waiting. Each settles the one before.
func (d *Decoder) decode(dst []byte) []byte {
	groups := d.trellis.groups()
	for d.next < d.filled {
		n := d.next
		p := &d.passes[n&1]
		p.trace(groups, d.trellis.run(p, &d.scores, d.segment(n), d.phase))
		d.next++
		if n > d.first {
			d.passes[(n-1)&1].mend(groups, p.route[0])
			dst, _ = d.settle(dst, n-1)
		}
	}
	return dst
}

// settle delivers a segment and judges it. It reports whether the phase stands.
// If not, the decoder has gone back to an earlier segment.
func (d *Decoder) settle(dst []byte, n int64) (_ []byte, stands bool) {
	p, start := &d.passes[n&1], len(dst)
	dst = p.appendBits(dst, d.trellis.groups())
	if d.config.NRZM {
		undoNRZM(dst[start:], p.route[0]&1)
	}
	bits := d.trellis.spreader.steps
	if left := d.symbols + int64(d.phase) - n*segmentLen; left < segmentLen {
		bits = int(d.code.bits(max(left, 0)))
	}
	dst = d.keep(dst, start, bits)
	return dst, d.judge(n, p)
}
