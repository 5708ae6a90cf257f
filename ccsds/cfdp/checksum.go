package cfdp

import (
	"encoding/binary"
	"hash/crc32"
	"math/bits"

	"github.com/tmtc/tmtc/internal/enum"
)

// A ChecksumType names the algorithm of a file's checksum.
type ChecksumType uint8

// The checksum types.
const (
	Modular    ChecksumType = 0 // the sum of the file's 32-bit words
	Proximity1 ChecksumType = 1 // not supported
	CRC32C     ChecksumType = 2
	CRC32      ChecksumType = 3  // as in zlib
	Null       ChecksumType = 15 // 0 is sent, and nothing is checked
)

var checksumNames = [...]string{"modular", "proximity1", "crc32c", "crc32", Null: "null"}

// String returns the type's name in lower case.
func (t ChecksumType) String() string { return enum.Name(checksumNames[:], "checksum", t) }

// Supported reports whether [ChecksumType.Update] knows the algorithm.
func (t ChecksumType) Supported() bool { return t == Modular || t == CRC32C || t == CRC32 || t == Null }

// Update returns sum with b added, which lies at offset in the file. The sum of
// no bytes is 0. A CRC needs the file in order, and Modular takes any order. A
// type that is not supported gives 0, as Null does.
func (t ChecksumType) Update(sum uint32, offset uint64, b []byte) uint32 {
	switch t {
	case Modular:
		return sum + modular(offset, b)
	case CRC32C:
		return crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), b)
	case CRC32:
		return crc32.Update(sum, crc32.IEEETable, b)
	}
	return 0
}

func modular(offset uint64, b []byte) (sum uint32) {
	for ; len(b) > 0 && offset%4 != 0; b, offset = b[1:], offset+1 {
		sum += uint32(b[0]) << (24 - 8*(offset%4))
	}
	for ; len(b) >= 16; b = b[16:] {
		x, y := binary.BigEndian.Uint64(b), binary.BigEndian.Uint64(b[8:])
		sum += uint32(x+y) + uint32(x>>32+y>>32)
	}
	for i, c := range b {
		sum += uint32(c) << (24 - 8*(i%4))
	}
	return sum
}

// join returns the checksum of two neighbouring parts of a file, from that of
// each and the length of the second.
func (t ChecksumType) join(first, second uint32, n uint64) uint32 {
	poly := uint32(crc32.IEEE)
	switch t {
	case Modular:
		return first + second
	case CRC32C:
		poly = crc32.Castagnoli
	}
	// Each byte that follows multiplies the first CRC by x⁸.
	for power := bits.Reverse32(1 << 8); n > 0; n >>= 1 {
		if n&1 != 0 {
			first = multiply(first, power, poly)
		}
		power = multiply(power, power, poly)
	}
	return first ^ second
}

// multiply returns a times b modulo poly. Each has x⁰ in its top bit.
func multiply(a, b, poly uint32) (product uint32) {
	for ; a != 0; a <<= 1 {
		product ^= b & -(a >> 31)
		b = b>>1 ^ poly&-(b&1)
	}
	return product
}
