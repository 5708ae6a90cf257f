//go:build libfec

// Package viterbi calls the k=7 decoder of libfec, from Debian's libfec-dev,
// and makes noisy symbols for it and for package conv.
package viterbi

// #cgo LDFLAGS: -lfec
// #include <fec.h>
import "C"

import (
	"math"
	"math/rand/v2"
	"unsafe"

	"github.com/tmtc/tmtc/ccsds/conv"
)

// tailLen is the number of zero bytes at the end of a block, which libfec needs
// to end in a known state.
const tailLen = 1

// A Block is random data, and its symbols after a noisy channel.
type Block struct {
	Data    []byte
	Symbols []byte // signed, for package conv
	Pairs   []byte // the same for libfec: unsigned, with the holes filled
}

// sent gives the puncturing patterns, with G1 and G2 side by side.
var sent = map[conv.Rate]string{
	conv.Rate1of2: "11",
	conv.Rate2of3: "1101",
	conv.Rate3of4: "110110",
	conv.Rate5of6: "1101100110",
	conv.Rate7of8: "11010101100110",
}

// NewBlock sends n bytes as symbols of ±32 in Gaussian noise. Eb/N0 is in dB.
func NewBlock(r *rand.Rand, rate conv.Rate, n int, ebn0 float64) Block {
	b := Block{Data: make([]byte, n)}
	for i := range n - tailLen {
		b.Data[i] = byte(r.Uint32())
	}
	e, err := conv.NewEncoder(conv.Config{Variant: conv.CCSDSUninverted, Rate: rate})
	if err != nil {
		panic(err)
	}
	b.Symbols = e.Append(nil, b.Data)
	sigma := 32 * math.Sqrt(float64(len(b.Symbols))/float64(2*8*n)/math.Pow(10, ebn0/10))
	pattern, next := sent[rate], 0
	b.Pairs = make([]byte, 2*8*n)
	for i := range b.Pairs {
		// libfec's zero is 127.5, so a hole leans one way or the other by chance.
		b.Pairs[i] = byte(127 + r.Uint32()&1)
		if pattern[i%len(pattern)] == '1' {
			v := float64(int8(b.Symbols[next])) + r.NormFloat64()*sigma
			b.Symbols[next] = byte(int8(min(max(math.Round(v), -128), 127)))
			b.Pairs[i] = byte(min(max(math.Round(v+127.5), 0), 255))
			next++
		}
	}
	return b
}

// Libfec is a viterbi27 decoder for blocks of one length.
type Libfec struct {
	state unsafe.Pointer
	out   []byte
}

// NewLibfec returns a decoder for blocks of n bytes.
func NewLibfec(n int) *Libfec {
	polynomials := [2]C.int{0x4F, 0x6D}
	C.set_viterbi27_polynomial(&polynomials[0])
	return &Libfec{C.create_viterbi27(C.int(8 * n)), make([]byte, n)}
}

// Decode returns the block's data, which is valid until the next call.
func (l *Libfec) Decode(b Block) []byte {
	const tailBits = 6
	bits := 8 * (len(l.out) - tailLen)
	C.init_viterbi27(l.state, 0)
	C.update_viterbi27_blk(l.state, (*C.uchar)(&b.Pairs[0]), C.int(bits+tailBits))
	C.chainback_viterbi27(l.state, (*C.uchar)(&l.out[0]), C.uint(bits), 0)
	return l.out
}

// Close frees the decoder.
func (l *Libfec) Close() { C.delete_viterbi27(l.state) }
