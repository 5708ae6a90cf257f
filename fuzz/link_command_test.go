package fuzz

import (
	"bytes"
	"errors"
	"math/bits"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/testkit"
)

// TC frames and CLTUs must encode to the bytes they were read from. The input is
// taken as a CLTU, as a CLTU's data and as a frame.
func FuzzLinkCommand(f *testing.F) {
	for options := range uint8(16) {
		for _, hex := range []string{"301B 0007 00 00 4CA9", "301B 0009 00 820000 F6F0", "001B 040A 07 41 AABBCC 0000", "55 EB"} {
			b := testkit.Hex(f, hex)
			f.Add(options, b, uint16(options)*9)
			f.Add(options, linkMust(f)(coding.CLTUConfig{}.Append(nil, b)), uint16(0))
		}
	}
	f.Fuzz(func(t *testing.T, options uint8, b []byte, flip uint16) {
		link := coding.CLTUConfig{Randomized: options&1 != 0, Correct: options&2 != 0}
		u, n, err := link.Decode(nil, b)
		if testkit.Classed(t, err); n < 1 || n > len(b) != errors.Is(err, tmtc.ErrShort) || err != nil && !errors.Is(err, tmtc.ErrChecksum) && len(u.Data) > 0 {
			t.Fatalf("Decode: %d of %d bytes, %v", n, len(b), err)
		}
		if err == nil {
			wrong := 0
			for i, v := range linkMust(t)(link.Append(nil, u.Data)) {
				if v ^= b[i]; i > 1 && i%8 == 1 {
					v &^= 1 // the filler bit
				}
				wrong += bits.OnesCount8(v)
			}
			if wrong != u.Corrected {
				t.Fatalf("%d bits differ, %d corrected", wrong, u.Corrected)
			}
		}
		if sent, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return link.Append(dst, b) }); err == nil {
			bit := int(flip) % (8 * (len(sent) - 10))
			sent[2+bit/8] ^= 0x80 >> (bit % 8)
			u, _, err := link.Decode(nil, sent)
			if (err == nil) != (link.Correct || bit%64 == 63) || err == nil && !bytes.HasPrefix(u.Data, b) {
				t.Fatalf("bit %d wrong: %X, %v", bit, u.Data, err)
			}
		}
		linkTCFrame(t, frame.TCConfig{SegmentHeader: options&4 != 0, FECF: options&8 != 0}, slices.Clone(b))
	})
}

func linkTCFrame(t *testing.T, c frame.TCConfig, b []byte) {
	f, n, err := c.Parse(b)
	if testkit.Classed(t, err); n > len(b) != errors.Is(err, tmtc.ErrShort) {
		t.Fatalf("Parse: %d of %d bytes, %v", n, len(b), err)
	}
	if _, token, _ := c.Split(b, true); !bytes.Equal(token, f.Bytes()) {
		t.Fatal("Split differs from Parse")
	}
	if f.Bytes() == nil {
		return
	}
	if b[0] &^= 0x0C; c.FECF { // the spare bits are not kept
		linkRepairFECF(b[:n])
	}
	if f, _, err = c.Parse(b); err != nil {
		t.Fatal(err)
	}
	h := f.Header()
	var control frame.Control
	isControl := control.UnmarshalBinary(f.Data()) == nil
	if isControl && !bytes.Equal(linkMust(t)(testkit.Append(t, control.AppendBinary)), f.Data()) {
		t.Fatalf("%+v encodes differently", control)
	}
	legal := h.Type == frame.AD || h.Sequence == 0 && (h.Type == frame.BD || h.Type == frame.BC && isControl)
	again, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return c.Append(dst, h, f.Data()) })
	if legal != (err == nil) || legal && !bytes.Equal(again, b[:n]) {
		t.Fatalf("%X encodes as %X, %v", b[:n], again, err)
	}
}
