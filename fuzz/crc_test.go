package fuzz

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"testing"

	"github.com/tmtc/tmtc/crc"
)

// crcSums holds every checksum of one message.
type crcSums struct {
	CRC, Sum16, Rotated, ISO uint16
	XOR, Sum8                byte
	XOR32                    uint32
}

// crcReference follows the definitions, a bit or a byte at a time.
func crcReference(start uint16, b []byte) crcSums {
	s := crcSums{CRC: start, Rotated: start}
	var c0, c1 uint16
	for i, v := range b {
		s.CRC ^= uint16(v) << 8
		for range 8 {
			s.CRC = s.CRC<<1 ^ s.CRC>>15*0x1021
		}
		s.Rotated = bits.RotateLeft16(s.Rotated, 1) ^ uint16(v)
		s.Sum16 += uint16(v)
		s.Sum8 += v
		s.XOR ^= v
		s.XOR32 ^= uint32(v) << (24 - i%4*8)
		c0 = (c0 + uint16(v)) % 255
		c1 = (c1 + c0) % 255
	}
	s.ISO = (255-(c0+c1)%255)<<8 | ((c1+254)%255 + 1)
	return s
}

// FuzzCRC compares the fast checksums with their definitions. Coverage cannot
// see into assembly, so the length is an argument of its own.
func FuzzCRC(f *testing.F) {
	for _, n := range []uint16{0, 7, 16, 63, 122, 511, 1115, 9000} {
		f.Add([]byte("\xff\x00\x80tmtc"), n, n/3, crc.Init)
		f.Add([]byte{0xff}, n, uint16(1), uint16(0))
	}
	f.Fuzz(func(t *testing.T, pattern []byte, n, cut, start uint16) {
		b := pattern
		if n %= 10000; len(pattern) > 0 {
			b = bytes.Repeat(pattern, int(n)/len(pattern)+1)[:n]
		}
		want := crcReference(start, b)
		got := crcSums{crc.Update(start, b), crc.Sum16(b), crc.XORRotate(start, b), crc.ISO(b), crc.XOR(b), crc.Sum8(b), crc.XOR32(b)}
		if got != want {
			t.Fatalf("got %+v, want %+v", got, want)
		}
		at := int(cut) % (len(b) + 1)
		if crc.Update(crc.Update(start, b[:at]), b[at:]) != want.CRC || crc.XORRotate(crc.XORRotate(start, b[:at]), b[at:]) != want.Rotated {
			t.Fatalf("a cut at %d changes the sum", at)
		}
		h := crc.New()
		h.Write(b)
		withCRC, withISO := h.Sum(bytes.Clone(b)), binary.BigEndian.AppendUint16(bytes.Clone(b), want.ISO)
		if crc.CCITT(withCRC) != 0 || !crc.ValidISO(withISO) {
			t.Fatal("a message fails its own checksum")
		}
		withCRC[at] ^= 1 << (start % 8)
		withISO[at] ^= 1 << (start % 8)
		if crc.CCITT(withCRC) == 0 || crc.ValidISO(withISO) {
			t.Fatal("a flipped bit is not seen")
		}
	})
}
