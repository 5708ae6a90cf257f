package coding_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/testkit"
)

func TestLongRandomizer(t *testing.T) {
	b, _ := coding.Config{FrameLen: coding.MaxFrameLen, LongRandomizer: true}.Append(nil, make([]byte, coding.MaxFrameLen))
	if !bytes.HasPrefix(b, testkit.Hex(t, "1C71B91BA9")) {
		t.Fatalf("the sequence starts %X", b[:5])
	}
	bit := func(n int) byte { return b[n/8] >> (7 - n%8) & 1 }
	for n := 17; n < 8*len(b); n++ {
		if bit(n) != bit(n-17)^bit(n-3) {
			t.Fatalf("bit %d breaks the recurrence", n)
		}
	}
}

// The vector code and the bytes after it must agree, in place and into a copy.
func TestRandomizeAtEveryLength(t *testing.T) {
	data, sequence := random(newRand(), 300), make([]byte, 300)
	for i, r := 0, byte(0xFF); i < len(sequence); i++ {
		sequence[i] = r
		for range 8 {
			r = r<<1 | (r>>7^r>>4^r>>2^r)&1
		}
	}
	for n := 1; n < len(data); n++ {
		want, inPlace := slices.Clone(data), slices.Clone(data)
		for i := range n {
			want[i] ^= sequence[i]
		}
		coding.Randomize(inPlace[:n])
		var copied []byte
		for u := range coding.NewScanner(bytes.NewReader(data[:n]), coding.Config{FrameLen: n, Randomized: true}).All {
			copied = u.Frame
		}
		if !bytes.Equal(inPlace, want) || !bytes.Equal(copied, want[:n]) {
			t.Fatalf("%d bytes differ", n)
		}
	}
}

func TestOtherMarkers(t *testing.T) {
	for _, marker := range []string{"\xEB\x90", "\xFA\xF3\x20", "\x03\x91\x5E\xD3", "\x03\x47\x76\xC7\x27\x28\x95\xB0", string(random(newRand(), 32))} {
		c := coding.Config{FrameLen: 12, OtherMarker: marker, LongRandomizer: true}
		frames, stream := link(t, c)
		for i := range 16 * 9 {
			b := slip(stream, 0, 8*(1+i/16)+i%8)
			if i%16 >= 8 {
				b = xor(b, 0, len(b), 0xFF)
			}
			if got := outline(t, c, frames, b); strings.TrimSuffix(got, "$") != "-0123" {
				t.Errorf("%X at bit %d: %s", marker, i, got)
			}
		}
	}
}

func TestPrefixAndTrailer(t *testing.T) {
	for _, c := range []coding.Config{plain, full} {
		c.Prefix, c.Trailer = 14, 9
		frames, b := link(t, c)
		n := c.Len()
		falseMarker := slices.Clone(b)
		copy(falseMarker[n+2:], "\x1A\xCF\xFC\x1D")
		for name, test := range map[string]struct {
			stream []byte
			want   string
		}{
			"clean":              {b, "0123"},
			"shifted":            {slip(b, 0, 3), "0123$"},
			"starts in a prefix": {b[5:], "0123"},
			"starts in a frame":  {b[30:], "-123"},
			"ends in a trailer":  {b[:len(b)-2], "0123$"},
			"bytes lost":         {slip(b, 8*(n+40), -24), "0/23"},
			"marker in a prefix": {falseMarker, "0123"},
		} {
			if got := outline(t, c, frames, test.stream); got != test.want {
				t.Errorf("depth %d, %s: %s, want %s", c.Depth, name, got, test.want)
			}
		}
		if u, used, err := c.Decode(nil, b); err != nil || used != n || !bytes.Equal(u.Frame, frames[0]) || len(u.Prefix) != 14 || len(u.Trailer) != 9 {
			t.Errorf("Decode: %+v, %d, %v", u, used, err)
		}
	}
}

func TestResync(t *testing.T) {
	for _, c := range []coding.Config{{FrameLen: 61}, {FrameLen: 40, Prefix: 3, Trailer: 5, LongRandomizer: true}, {FrameLen: 223, Depth: 1, Randomized: true}} {
		c.CRC, c.Resync = true, true
		var frames [][]byte
		var b []byte
		for r := newRand(); len(frames) < 4; {
			f := random(r, c.FrameLen-2)
			frames = append(frames, binary.BigEndian.AppendUint16(f, crc.CCITT(f)))
			b, _ = c.Append(b, frames[len(frames)-1])
		}
		n, noise := c.Len(), random(newRand(), 30)
		for name, test := range map[string]struct {
			stream []byte
			want   string
		}{
			"clean":                {b, "0123"},
			"starts in a frame":    {b[9:], "-123"},
			"only the last":        {b[2*n+9:], "-3"},
			"bytes lost":           {slip(b, 8*(n+9), -16), "0-23"},
			"bytes between":        {slices.Concat(b[:2*n], noise[:7], b[2*n:]), "01-23"},
			"one CRC is no proof":  {slices.Concat(noise[:7], b[:n], noise[:7]), "?$"},
			"damage, then a frame": {slices.Concat(noise[:7], xor(b, n+4, n+30, 0x5A)), "-0?23"},
		} {
			// A frame that fails is refused by Reed-Solomon, or else left to its FECF.
			if got := strings.ReplaceAll(outline(t, c, frames, test.stream), "x", "?"); got != test.want {
				t.Errorf("%+v, %s: %s, want %s", c, name, got, test.want)
			}
		}
		s := coding.NewScanner(nil, c)
		testkit.NoAlloc(t, func() {
			s.ResetBytes(b[9:])
			for range s.All {
			}
		})
	}
}

func TestRecords(t *testing.T) {
	c := coding.Config{FrameLen: 10, Prefix: 2}
	s, got := coding.NewScanner(nil, c), ""
	for _, n := range []int{12, 11, 13, 24, 0, 25} {
		s.FeedRecord(make([]byte, n))
		for _, err := range s.All {
			got += "." + mark(err)
		}
	}
	if want := "." + "./" + "./" + ".." + "./"; got != want || s.Offset() != 60 {
		t.Errorf("got %s at offset %d, want %s", got, s.Offset(), want)
	}
}

// Errors at a block's start are no sign of a slip when only noise follows.
func TestLoneFrames(t *testing.T) {
	c := coding.Config{FrameLen: 223, Marker: true, Randomized: true, Depth: 1}
	frames, b := link(t, c)
	lone, noise := b[:c.Len()], bytes.Repeat([]byte{0x37}, 300)
	for name, test := range map[string]struct {
		cadu []byte
		want string
	}{
		"errors in bytes 1 to 4": {xor(lone, 5, 9, 0x42), "-0-"},
		"errors in bytes 0 to 3": {xor(lone, 4, 8, 0x42), "-0-"},
		"errors at the end":      {xor(lone, 255, 259, 0x42), "-0-"},
		"bytes gained":           {slip(lone, 8*7, 24), "-x-"},
		"bytes lost":             {slip(lone, 8*7, -24), "-x-"},
		"polarity flips":         {xor(lone, 7, len(lone), 0xFF), "-x-"},
	} {
		if got := outline(t, c, frames, slices.Concat(noise, test.cadu, noise)); got != test.want {
			t.Errorf("%s: %s, want %s", name, got, test.want)
		}
	}
}

func TestSparseBlockIsNotCorrected(t *testing.T) {
	for _, fill := range []byte{0, 0x55} {
		for _, randomized := range []bool{false, true} {
			c := coding.Config{FrameLen: 446, Depth: 2, Randomized: randomized}
			b := bytes.Repeat([]byte{fill}, c.Len())
			copy(b, "a few bytes of data")
			if _, _, err := c.Decode(nil, b); !errors.Is(err, tmtc.ErrChecksum) || outline(t, c, nil, b) != "x" {
				t.Errorf("fill %02X, randomised %t: %v", fill, randomized, err)
			}
		}
	}
}

func TestUncheckedParity(t *testing.T) {
	c := full
	c.Unchecked = true
	frames, b := link(t, c)
	if got := outline(t, c, frames, xor(b, c.Len()-64, c.Len(), 0x11)); got != "0123" {
		t.Error(got)
	}
}

func TestCLTUTail(t *testing.T) {
	c, data := coding.CLTUConfig{Randomized: true, Tail: [8]byte(bytes.Repeat([]byte{0x55}, 8))}, random(newRand(), 21)
	b := cltu(t, c, data)
	if u, n, err := c.Decode(nil, b); err != nil || n != len(b) || !bytes.Equal(u.Data, data) || !bytes.HasSuffix(b, c.Tail[:]) {
		t.Errorf("%X: %X, %d, %v", b, u.Data, n, err)
	}
	if u, _, err := c.Decode(nil, xor(b, 20, 21, 1)); !errors.Is(err, tmtc.ErrChecksum) || !bytes.Equal(u.Data, data[:14]) {
		t.Errorf("third block spoilt: %X, %v", u.Data, err)
	}
	if u, _, err := (coding.CLTUConfig{Randomized: true}).Decode(nil, b); !errors.Is(err, tmtc.ErrChecksum) || !bytes.Equal(u.Data, data) {
		t.Errorf("another tail: %X, %v", u.Data, err)
	}
	c.Tail = [8]byte(b[2:])
	_, appendErr := c.Append(nil, data)
	if _, _, err := c.Decode(nil, b); !errors.Is(err, tmtc.ErrConfig) || !errors.Is(appendErr, tmtc.ErrConfig) {
		t.Errorf("a valid codeblock as the tail: %v, %v", err, appendErr)
	}
}
