package downlink_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/conv"
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/internal/testkit"
)

// symbolLink has CADUs of 210 bytes, which are whole periods at every rate.
func symbolLink(c conv.Config) downlink.Config {
	return downlink.Config{Symbols: true, Conv: c, FrameLen: 174, Marker: true, Randomized: true, Depth: 1, Raw: true}
}

// burst returns n random frames, and their symbols.
func (d dice) burst(c downlink.Config, n int) (frames []string, symbols []byte) {
	e := must(conv.NewEncoder(c.Conv))
	for range n {
		f := d.Bytes(c.FrameLen)
		frames, symbols = append(frames, string(f)), e.Append(symbols, must(c.Coding().Append(nil, f)))
	}
	return frames, e.Flush(symbols)
}

// A harvest is all that a Receiver has yielded.
type harvest struct {
	frames  []string
	offsets []int64
	faults  []tmtc.Fault
}

func (h *harvest) take(r *downlink.Receiver) *harvest {
	for f, err := range r.Frames {
		if err != nil {
			h.faults = append(h.faults, r.Fault())
		} else {
			h.frames, h.offsets = append(h.frames, string(f.CADU.Frame)), append(h.offsets, r.Offset())
		}
	}
	return h
}

func reap(c downlink.Config, in []byte) *harvest {
	return new(harvest).take(downlink.NewReceiver(bytes.NewReader(in), c))
}

// TestBurstsOfSymbols has frames in every alignment right after loud noise. Each
// must come out, at the offset of its first symbol.
func TestBurstsOfSymbols(t *testing.T) {
	d := newDice(1)
	for _, code := range []conv.Config{{}, {Variant: conv.NASADSN, NRZM: true}, {Rate: conv.Rate2of3}, {Rate: conv.Rate7of8}, {Variant: conv.Uncoded}} {
		c := symbolLink(code)
		var in []byte
		var want harvest
		for range 6 {
			frames, symbols := d.burst(c, 2)
			size := len(symbols) / 2
			in = slices.Concat(in, d.Bytes(d.IntN(2000)), symbols)
			want.frames = append(want.frames, frames...)
			want.offsets = append(want.offsets, int64(len(in)-2*size), int64(len(in)-size))
		}
		if got := reap(c, in); !slices.Equal(got.frames, want.frames) || !slices.Equal(got.offsets, want.offsets) {
			t.Errorf("%+v: frames at %d, want %d; faults %v", code, got.offsets, want.offsets, got.faults)
		}
	}
}

func TestOddSymbolsAtTheEnds(t *testing.T) {
	c := symbolLink(conv.Config{})
	frames, symbols := newDice(8).burst(c, 2)
	for before := range 15 {
		for after := range 20 {
			got := reap(c, slices.Concat(make([]byte, before), symbols, make([]byte, after)))
			// Fifteen symbols make a byte.
			if !slices.Equal(got.frames, frames) || (len(got.faults) > 0) != (after >= 15) {
				t.Errorf("%d symbols before and %d after: %d frames, and the faults %v", before, after, len(got.frames), got.faults)
			}
		}
	}
}

func TestSlipInsideUncheckedFrame(t *testing.T) {
	c := symbolLink(conv.Config{})
	c.Depth, c.FrameLen = 0, 400
	frames, in := newDice(2).burst(c, 3)
	size := len(in) / 3
	got := reap(c, slices.Delete(in, size+size/2, size+size/2+1))
	if !slices.Equal(got.frames, slices.Delete(frames, 1, 2)) {
		t.Errorf("frames at %d, want the first and the last", got.offsets)
	}
	if len(got.faults) == 0 || !errors.Is(got.faults[0].Err, tmtc.ErrLength) || got.faults[0].Offset != int64(size) {
		t.Errorf("faults %v, want a bad frame at %d", got.faults, size)
	}
}

func TestPiecesOfSymbols(t *testing.T) {
	c := symbolLink(conv.Config{Symbols: conv.F32})
	frames, in := newDice(3).burst(c, 1)
	in = append(in, 0, 0)
	r, got, size := downlink.NewReceiver(nil, c), new(harvest), int64(len(in))
	for range 2 {
		r.FeedRecord(in)
		got.take(r)
	}
	if !slices.Equal(got.frames, slices.Repeat(frames, 2)) || !slices.Equal(got.offsets, []int64{0, size}) {
		t.Errorf("frames at %d, want 0 and %d", got.offsets, size)
	}
	if f := got.faults; len(f) != 2 || !errors.Is(f[1].Err, tmtc.ErrShort) || f[1].Offset != 2*size-2 || f[1].Len != 2 {
		t.Errorf("faults %v, want one for each half symbol", f)
	}
}

func TestReadErrorAfterSymbols(t *testing.T) {
	c := symbolLink(conv.Config{})
	frames, in := newDice(4).burst(c, 2)
	r := downlink.NewReceiver(io.MultiReader(bytes.NewReader(in), iotest.ErrReader(io.ErrClosedPipe)), c)
	if got := new(harvest).take(r); !slices.Equal(got.frames, frames) || r.Err() != io.ErrClosedPipe {
		t.Errorf("%d frames and %v", len(got.frames), r.Err())
	}
}

func TestWarningsAboutSymbols(t *testing.T) {
	c := symbolLink(conv.Config{})
	_, in := newDice(5).burst(c, 4)
	other, bare := c, c
	other.Conv.Variant, bare.Marker = conv.NASADSN, false
	for want, r := range map[string]*downlink.Receiver{
		"do not fit": read(other, in),
		"no marker":  read(bare, slices.Concat(in, in[1:])),
	} {
		if got := fmt.Sprint(slices.Collect(r.Warnings)); !strings.Contains(got, want) {
			t.Errorf("got %s, want %q", got, want)
		}
	}
	if got := slices.Collect(read(c, in).Warnings); len(got) > 0 {
		t.Errorf("a clean link has the warnings %v", got)
	}
}

func TestSymbolAllocations(t *testing.T) {
	c := symbolLink(conv.Config{Symbols: conv.F32})
	_, in := newDice(6).burst(c, 2)
	in = slices.Concat(in, in[4:], []byte{0})
	r := downlink.NewReceiver(nil, c)
	testkit.NoAlloc(t, func() {
		r.ResetBytes(in)
		for range r.Packets {
		}
		r.Reset(nil)
		r.FeedRecord(in)
		for range r.Frames {
		}
	})
}

// FuzzSymbols damages a stream of symbols. However it is given, the result must
// be the same, lie within the input, and hold no frame that was not sent.
func FuzzSymbols(f *testing.F) {
	f.Add(uint8(0), uint16(3360), uint16(1), uint16(100), []byte{})
	f.Add(uint8(4+5*2), uint16(9000), uint16(0), uint16(4001), []byte("noise"))
	f.Add(uint8(1+5*3), uint16(100), uint16(7), uint16(0), []byte{0x80})
	f.Fuzz(func(t *testing.T, code uint8, at, lost, chunk uint16, added []byte) {
		c := symbolLink(conv.Config{Rate: conv.Rate(code % 5), Symbols: conv.Format(code / 5 % 4), NRZM: code > 127})
		sent, in := newDice(7).burst(c, 4)
		from := int(at) % len(in)
		in = slices.Replace(in, from, min(from+int(lost), len(in)), added...)

		want := reap(c, in)
		r, got := downlink.NewReceiver(nil, c), new(harvest)
		for part := range slices.Chunk(in, int(chunk)+1) {
			r.Feed(part)
			got.take(r)
		}
		r.End()
		if got.take(r); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Fatalf("fed: %d, %v\nread: %d, %v", got.offsets, got.faults, want.offsets, want.faults)
		}
		for i, f := range got.frames {
			if !slices.Contains(sent, f) || slices.Contains(got.frames[:i], f) {
				t.Errorf("the frame at %d was not sent, or comes twice", got.offsets[i])
			}
		}
		for _, f := range got.faults {
			if testkit.Classed(t, f.Err); f.Offset < 0 || f.Offset > int64(len(in)) {
				t.Errorf("%v is outside %d bytes", f, len(in))
			}
		}
	})
}
