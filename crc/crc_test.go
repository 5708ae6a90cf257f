package crc

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"math/rand/v2"
	"testing"
)

func noise(n int) []byte {
	b := make([]byte, n)
	rand.NewChaCha8([32]byte{1}).Read(b)
	return b
}

// reference is the CRC as its shift register defines it.
func reference(crc uint16, b ...byte) uint16 {
	for _, v := range b {
		for i := 7; i >= 0; i-- {
			feedback := crc>>15 != uint16(v>>i&1)
			if crc <<= 1; feedback {
				crc ^= 1<<12 | 1<<5 | 1
			}
		}
	}
	return crc
}

// The vectors are those that ECSS-E-ST-70-41 gives for both checksums.
func TestECSSVectors(t *testing.T) {
	for _, v := range []struct {
		data     string
		crc, iso uint16
	}{
		{"\x00\x00", 0x1d0f, 0xffff},
		{"\x00\x00\x00", 0xcc9c, 0xffff},
		{"\xab\xcd\xef\x01", 0x04a2, 0x9cf8},
		{"\x14\x56\xf8\x9a\x00\x01", 0x7fd5, 0x24dc},
	} {
		b := []byte(v.data)
		if got := CCITT(b); got != v.crc {
			t.Errorf("CCITT(%x) = %04x, want %04x", b, got, v.crc)
		}
		if got := ISO(b); got != v.iso {
			t.Errorf("ISO(%x) = %04x, want %04x", b, got, v.iso)
		}
	}
}

func TestSumsEqualTheirDefinitions(t *testing.T) {
	for _, data := range [][]byte{noise(9000), bytes.Repeat([]byte{0xff}, 9000), make([]byte, 300)} {
		var (
			xor     byte
			xor32   uint32
			sum     uint16
			rotated uint16 = 0xf900
			c0, c1  int
		)
		for i, v := range data {
			xor ^= v
			xor32 ^= uint32(v) << (24 - i%4*8)
			sum += uint16(v)
			rotated = bits.RotateLeft16(rotated, 1) ^ uint16(v)
			c0 = (c0 + int(v)) % 255
			c1 = (c1 + c0) % 255
			if i > 1100 && i%97 != 0 {
				continue
			}
			iso := uint16(255-(c0+c1)%255)<<8 | uint16((c1+254)%255+1)
			b := data[:i+1]
			got := [...]uint32{uint32(XOR(b)), XOR32(b), uint32(Sum8(b)), uint32(Sum16(b)), uint32(XORRotate(0xf900, b)), uint32(ISO(b))}
			want := [...]uint32{uint32(xor), xor32, uint32(byte(sum)), uint32(sum), uint32(rotated), uint32(iso)}
			if got != want {
				t.Fatalf("%d bytes: XOR, XOR32, Sum8, Sum16, XORRotate, ISO = %x, want %x", len(b), got, want)
			}
			if !ValidISO(binary.BigEndian.AppendUint16(bytes.Clone(b), iso)) {
				t.Fatalf("%d bytes: their ISO checksum is not valid", len(b))
			}
		}
	}
}

func TestValidISO(t *testing.T) {
	for data, want := range map[string]bool{
		"":                         false,
		"\xff":                     false,
		"\xff\xff":                 true,
		"\x00\x00\x00\x00":         true,
		"\x00\x00\xff\x00":         false,
		"\x00\x00\x00\xff":         false,
		"\xab\xcd\xef\x01\x9c\xf8": true,
		"\xab\xcd\xef\x02\x9c\xf8": false,
		"\xcd\xab\xef\x01\x9c\xf8": false,
	} {
		if got := ValidISO([]byte(data)); got != want {
			t.Errorf("ValidISO(%x) = %v", data, got)
		}
	}
}

func TestHash(t *testing.T) {
	b, h := noise(300), New()
	want := reference(Init, b...)
	for cut := range b {
		h.Reset()
		if n, err := h.Write(b[:cut]); n != cut || err != nil {
			t.Fatalf("Write of %d bytes = %d, %v", cut, n, err)
		}
		h.Write(b[cut:])
		if got := h.Sum([]byte{7}); h.Sum16() != want || !bytes.Equal(got, []byte{7, byte(want >> 8), byte(want)}) {
			t.Fatalf("cut at %d: Sum16 = %04x and Sum = %x, want %04x", cut, h.Sum16(), got, want)
		}
	}
	if h.Size() != 2 || h.BlockSize() != 1 {
		t.Errorf("Size, BlockSize = %d, %d", h.Size(), h.BlockSize())
	}
}

func TestArgumentsStayOnTheStack(t *testing.T) {
	if n := testing.AllocsPerRun(1, func() {
		var a [600]byte
		b := a[:]
		_, _, _, _, _ = CCITT(b), Update(1, b), XOR(b), XOR32(b), XORRotate(1, b)
		_, _, _, _ = Sum8(b), Sum16(b), ISO(b), ValidISO(b)
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
