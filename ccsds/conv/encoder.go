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
		if e.config.NRZM {
			// Each level is the XOR of all the bits so far.
			b ^= byte(e.register) << 7
			b ^= b >> 1
			b ^= b >> 2
			b ^= b >> 4
		}
		e.register = e.register<<8 | uint(b)
		switch {
		case e.config.Variant == Uncoded:
			dst = e.store(dst, uint(b), 8)
		case e.config.Rate == Rate1of2:
			dst = e.store(dst, k.pairs(e.register), 16)
		default:
			symbols, n := e.puncture(k.pairs(e.register), k.pattern)
			dst = e.store(dst, symbols, n)
		}
	}
	return dst
}

// pairs returns the 16 symbols for the last eight bits of the register.
func (k *code) pairs(register uint) uint {
	first, second := convolve(register)
	if k.inverted != 0 {
		second = ^second
	}
	if k.order[0] == g2 {
		first, second = second, first
	}
	// Move the bits of both bytes apart, then lay one between the other.
	v := first&0xFF<<16 | second&0xFF
	v = (v | v<<4) & 0x0F0F0F0F
	v = (v | v<<2) & 0x33333333
	v = (v | v<<1) & 0x55555555
	return (v>>15 | v) & 0xFFFF
}

// puncture returns those symbols of eight pairs that are sent, and their number.
func (e *Encoder) puncture(pairs uint, pattern []uint8) (symbols uint, n int) {
	for shift := 14; shift >= 0; shift -= 2 {
		both := pairs >> shift & (g1 | g2)
		if sent := pattern[e.place]; sent == g1|g2 {
			symbols, n = symbols<<2|both, n+2
		} else {
			symbols, n = symbols<<1|min(both&uint(sent), 1), n+1
		}
		if e.place++; e.place == len(pattern) {
			e.place = 0
		}
	}
	return symbols, n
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
