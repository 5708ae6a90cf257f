package crc

import (
	"encoding/binary"
	"hash"
)

// Init is the CRC of no bytes, and so the value to start [Update] from.
const Init uint16 = 0xffff

// CCITT returns the CRC-16/CCITT-FALSE of b: polynomial 0x1021, start value
// 0xFFFF, not reflected, no final XOR. It is the error control of CCSDS
// frames and ECSS packets. Data followed by its big-endian CRC gives 0.
func CCITT(b []byte) uint16 { return update(Init, b) }

// Update returns the CRC of a message after b is added to it, where crc is
// the CRC of the message so far.
func Update(crc uint16, b []byte) uint16 { return update(crc, b) }

// Hash16 is a [hash.Hash] with a 16-bit sum. Its Sum method appends the sum
// big-endian.
type Hash16 interface {
	hash.Hash
	// Sum16 returns the sum of the bytes written so far.
	Sum16() uint16
}

// New returns a hash that computes [CCITT].
func New() Hash16 { return &digest{Init} }

type digest struct{ crc uint16 }

func (d *digest) Size() int           { return 2 }
func (d *digest) BlockSize() int      { return 1 }
func (d *digest) Reset()              { d.crc = Init }
func (d *digest) Sum16() uint16       { return d.crc }
func (d *digest) Sum(b []byte) []byte { return binary.BigEndian.AppendUint16(b, d.crc) }

func (d *digest) Write(b []byte) (int, error) {
	d.crc = update(d.crc, b)
	return len(b), nil
}
