package conv

import (
	"encoding/binary"
	"math"
)

// An Encoder turns a stream of bytes into symbols. It starts from a register
// of zeros, and adds no tail. Soft symbols are ±32, or ±1 as floats.
//
// The zero Encoder has the zero [Config].
type Encoder struct {
	config   Config
	register uint
	place    int // in the pattern
	packer   packer
}

// NewEncoder returns an encoder at the start of a stream.
func NewEncoder(c Config) (*Encoder, error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	return &Encoder{config: c}, nil
}

// Append appends the symbols for data, taking the top bit of each byte first.
// With [Bits], symbols that do not fill a byte wait for the next call.
func (e *Encoder) Append(dst, data []byte) []byte {
	k := e.config.code()
	for _, b := range data {
		var symbols uint
		n := 0
		for i := 7; i >= 0; i-- {
			bit := uint(b >> i & 1)
			if e.config.NRZM {
				bit ^= e.register & 1
			}
			e.register = (e.register<<1 | bit) & 0x7F
			if e.config.Variant == Uncoded {
				symbols, n = symbols<<1|bit, n+1
				continue
			}
			both := pair(e.register) ^ uint(k.inverted)
			for _, g := range k.order {
				if k.pattern[e.place]&g != 0 {
					symbols, n = symbols<<1|both>>(g-1)&1, n+1
				}
			}
			if e.place++; e.place == len(k.pattern) {
				e.place = 0
			}
		}
		dst = e.store(dst, symbols, n)
	}
	return dst
}

// Flush ends the stream. It appends the symbols that are waiting, filled to a
// byte with zeros. The next call of Append begins a new stream.
func (e *Encoder) Flush(dst []byte) []byte {
	dst = e.packer.flush(dst)
	*e = Encoder{config: e.config}
	return dst
}

// store appends the low n bits of symbols in the encoder's format.
func (e *Encoder) store(dst []byte, symbols uint, n int) []byte {
	const amplitude = 32
	if e.config.Symbols == Bits {
		return e.packer.append(dst, symbols, n)
	}
	for n--; n >= 0; n-- {
		sign := int(symbols>>n&1)*2 - 1
		switch e.config.Symbols {
		case S8:
			dst = append(dst, byte(sign*amplitude))
		case U8:
			dst = append(dst, byte(unsignedZero+sign*amplitude))
		case F32:
			dst = binary.LittleEndian.AppendUint32(dst, math.Float32bits(float32(sign)))
		}
	}
	return dst
}

// A packer gathers bits into bytes.
type packer struct {
	bits uint
	n    int
}

// append takes the low n bits of v, which are 24 at most and all that it has.
func (p *packer) append(dst []byte, v uint, n int) []byte {
	p.bits, p.n = p.bits<<n|v, p.n+n
	for p.n >= 8 {
		p.n -= 8
		dst = append(dst, byte(p.bits>>p.n))
	}
	return dst
}

// flush fills the last byte with zeros.
func (p *packer) flush(dst []byte) []byte { return p.append(dst, 0, -p.n&7) }
