package fuzz

import (
	"bytes"
	"math/bits"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/testkit"
)

// The scanner must account for every byte however the input is cut, and each
// CADU must encode to the bits at its place, but for what it says it corrected.
// script builds the stream, so that it has valid parity.
func FuzzLinkScanner(f *testing.F) {
	for i := range uint8(32) {
		options := i%16 | i/16*(i*7%15+1)<<4
		f.Add(options, uint8(9), []byte{0, 1, 0, 2, 1, 3, 0, 4, 2, 5, 0, 6, 3, 9, 0, 7, 4, 20, 0, 8, 5, 3, 0, 9, 0, 1, 3, 1})
		f.Add(options, uint8(223*(options%2)), []byte{1, 0x1A, 1, 0xCF, 1, 0xFC, 1, 0x1D, 0, 0, 4, 0, 0, 1, 4, 250, 1, 0})
	}
	f.Fuzz(func(t *testing.T, options, size uint8, script []byte) {
		c := coding.Config{Marker: options&1 != 0, Randomized: options&2 != 0, Depth: int(options >> 2 & 3)}
		c.FrameLen, c.LongRandomizer = int(size)*max(c.Depth, 1), options&16 != 0
		if options&32 != 0 {
			c.Prefix, c.Trailer = 5, 3
		}
		marker := "\x1A\xCF\xFC\x1D"
		if options&64 != 0 && c.Marker {
			marker = marker[:2+options>>7*2] + "\x03\x47\x76"[:options>>7*3]
			c.OtherMarker = marker
		}
		c.CRC, c.Resync = options&64 != 0, options&64 != 0
		var b []byte
		for script = script[:min(len(script), 120)]; len(script) >= 2; script = script[2:] {
			v := script[1]
			from := max(0, len(b)-1-int(v))
			switch tail := b[from:]; script[0] % 6 {
			case 0:
				b, _ = c.Append(b, bytes.Repeat([]byte{v}, c.FrameLen))
			case 1:
				b = append(b, v)
			case 2:
				for i := range tail {
					tail[i] ^= 0xFF
				}
			case 3:
				b = b[:from]
			case 4:
				if len(tail) > 0 {
					tail[0] ^= script[0]
				}
			case 5:
				b = append(b, 0)
				for i := len(b) - 1; i > 0; i-- {
					b[i] = b[i]>>(v%8) | b[i-1]<<(8-v%8)
				}
			}
		}
		s := coding.NewScanner(nil, c)
		testkit.Scan(t, s, b, func(u coding.CADU) (int, string) {
			bare := c
			bare.Prefix, bare.Trailer = 0, 0
			sent, wrongBytes, wrongMarkerBits := linkMust(t)(bare.Append(nil, u.Frame)), 0, 0
			at := append(slices.Clone(b[int(s.Offset())+len(u.Prefix):]), 0)
			for i, v := range sent {
				if v ^= at[i]<<u.Shift | at[i+1]>>(8-u.Shift); u.Inverted {
					v = ^v
				}
				if c.Marker && i < len(marker) {
					wrongMarkerBits += bits.OnesCount8(v)
				} else if v != 0 {
					wrongBytes++
				}
			}
			if wrongBytes != u.Corrected || wrongMarkerBits > len(marker) {
				t.Fatalf("offset %d: %d bytes and %d marker bits differ; %+v", s.Offset(), wrongBytes, wrongMarkerBits, u)
			}
			if u.Shift == 0 {
				if v, _, err := bare.Decode(nil, at); err != nil || !bytes.Equal(v.Frame, u.Frame) {
					t.Fatalf("offset %d: Decode differs: %v", s.Offset(), err)
				}
			}
			return len(u.Prefix) + bare.Len() + len(u.Trailer), string(u.Frame)
		})
		if link, fields, ok := frame.Guess(b[:min(len(b), 600)]); ok && (link.Check() != nil || fields.Check() != nil) {
			t.Fatalf("Guess gives %+v, %+v", link, fields)
		}
	})
}
