package identify_test

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/conv"
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/identify"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func noise(n int) []byte {
	b := make([]byte, n)
	rand.NewChaCha8([32]byte{byte(n)}).Read(b)
	return b
}

// packets returns n packets of two sources, which differ in length.
func packets(c ccsds.Config, n int) (list [][]byte) {
	for i := range n {
		list = append(list, must(c.Append(nil, ccsds.Header{APID: 100 + ccsds.APID(i%2), Count: ccsds.Count(i/2) & ccsds.MaxCount}, noise(10+i*37%150))))
	}
	return list
}

// recording returns what a receiver would give for n packets on a link.
func recording(c downlink.Config, h frame.Header, n int) (b []byte) {
	packer := must(frame.NewPacker(c.Frame(), h, frame.Extras{Insert: make([]byte, c.InsertLen)}))
	var frames []byte
	for _, p := range packets(c.Packet(), n) {
		frames = must(packer.Append(frames, 1, p))
	}
	for f := range slices.Chunk(must(packer.Flush(frames, 1)), c.FrameLen) {
		b = must(c.Coding().Append(b, f))
	}
	if c.Symbols {
		e := must(conv.NewEncoder(c.Conv))
		b = e.Flush(e.Append(nil, b))
	}
	return b
}

var (
	cadus   = downlink.Config{FrameLen: 446, Marker: true, Randomized: true, Depth: 2, InsertLen: 3}
	bare    = downlink.Config{FrameLen: 300, FECF: true, Prefix: 8}
	symbols = downlink.Config{FrameLen: 223, Marker: true, Depth: 1, Symbols: true, Conv: conv.Config{Variant: conv.NASADSN, NRZM: true}}
	aos     = frame.Header{Version: frame.AOS, SCID: 7}
)

func ExampleFind() {
	r := identify.Find(identify.Sample{Data: recording(cadus, aos, 60)})
	fmt.Println(r.Format, r.Confidence())
	c := r.Downlink // ready for downlink.NewReceiver
	fmt.Println(c.FrameLen, c.Marker, c.Randomized, c.Depth, c.InsertLen)

	r = identify.Find(identify.Sample{Data: make([]byte, 5000)})
	fmt.Println(r.Format, r.Reasons)
	// Output:
	// frames sure
	// 446 true true 2 3
	// unknown [no format explains it better than chance]
}

func TestLinks(t *testing.T) {
	for _, c := range []downlink.Config{cadus, bare, symbols} {
		if r := identify.Find(identify.Sample{Data: recording(c, aos, 60)}); r.Format != identify.Frames || r.Downlink != c || r.Faults != 0 {
			t.Errorf("got %+v\nwant %+v", r, c)
		}
	}
}

func TestPlainPacketsAreNoFrames(t *testing.T) {
	var b []byte
	for i := range 20 {
		b = must(ccsds.Config{}.Append(b, ccsds.Header{APID: 100, Count: ccsds.Count(i)}, make([]byte, 266)))
	}
	if r := identify.Find(identify.Sample{Data: b}); r.Format != identify.Packets || r.Packets.CRC || r.Skip != 0 {
		t.Errorf("got %+v", r)
	}
	if link, _, ok := frame.Guess(b); ok {
		t.Errorf("frame.Guess gives %+v", link)
	}
	if d, ok := downlink.Detect(b, false); ok {
		t.Errorf("downlink.Detect gives %+v", d)
	}
}

// Frames that nothing checks turn into false packets once a byte is lost.
func TestASlipWithNoCheckGetsNoProposal(t *testing.T) {
	b := recording(downlink.Config{FrameLen: 200}, aos, 200)
	if r := identify.Find(identify.Sample{Data: slices.Delete(b, len(b)/2, len(b)/2+3)}); r.Format != identify.Unknown {
		t.Errorf("got %+v", r)
	}
	b = recording(downlink.Config{FrameLen: 200, FECF: true}, aos, 200)
	if r := identify.Find(identify.Sample{Data: slices.Delete(b, len(b)/2, len(b)/2+3)}); !r.Downlink.Resync {
		t.Errorf("with a FECF: got %+v", r)
	}
}

func TestOtherDataGetsNoProposal(t *testing.T) {
	const size = 40_000
	r := rand.New(rand.NewPCG(1, 2))
	fill := func(add func(b []byte, i int) []byte) (b []byte) {
		for i := 0; len(b) < size; i++ {
			b = add(b, i)
		}
		return b
	}
	be, le := binary.BigEndian, binary.LittleEndian
	text := fill(func(b []byte, i int) []byte { return fmt.Appendf(b, "%06d,volts,%.3f\n", i, r.Float64()) })
	var squeezed bytes.Buffer
	w := must(flate.NewWriter(&squeezed, 1))
	w.Write(text)
	w.Close()
	picture := fill(func(b []byte, i int) []byte { return be.AppendUint16(b, uint16(900+i/700+r.IntN(9))) })
	for name, b := range map[string][]byte{
		"nothing": nil, "one packet": packets(ccsds.Config{}, 1)[0], "noise": noise(size), "zeros": make([]byte, size),
		"fill": bytes.Repeat([]byte{0x55}, size), "markers": bytes.Repeat([]byte("\x1A\xCF\xFC\x1D"), 5000),
		"text": text, "compressed": squeezed.Bytes(), "picture": picture,
		"FITS":    append(fmt.Appendf(nil, "%-80s%-80s%-80s%-2640s", "SIMPLE  = T", "BITPIX  = 16", "NAXIS   = 0", "END"), picture...),
		"grey":    fill(func(b []byte, i int) []byte { v := byte(128 + i/300%20); return append(b, v, v, byte(i), byte(i)) }),
		"ramp":    fill(func(b []byte, i int) []byte { return be.AppendUint16(b, uint16(i)) }),
		"indexes": fill(func(b []byte, i int) []byte { return be.AppendUint32(b, uint32(i)) }),
		"table": fill(func(b []byte, i int) []byte {
			return le.AppendUint64(be.AppendUint64(b, 0x4801<<48|uint64(i)<<24), r.Uint64N(99))
		}),
		"rows": fill(func(b []byte, i int) []byte {
			return append(be.AppendUint32(be.AppendUint32(b, 5<<16|uint32(i)), 3<<16), noise(40)...)
		}),
		"sound":  fill(func(b []byte, i int) []byte { return le.AppendUint16(b, uint16(int16(3000*math.Sin(float64(i)/9)))) }),
		"floats": fill(func(b []byte, i int) []byte { return le.AppendUint32(b, math.Float32bits(float32(r.NormFloat64()))) }),
	} {
		if testing.Short() {
			b = b[:min(len(b), 8000)]
		}
		if got := identify.Find(identify.Sample{Data: b}); got.Format != identify.Unknown || got.Downlink.TakesSymbols() {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

// FuzzFind checks that whatever is proposed can be given to the readers.
func FuzzFind(f *testing.F) {
	f.Add(bytes.Join(packets(ccsds.Config{CRC: true}, 8), nil), uint8(0))
	f.Add(recording(downlink.Config{FrameLen: 100, Marker: true, Randomized: true, Depth: 1}, aos, 4), uint8(0))
	f.Add(recording(bare, frame.Header{}, 10), uint8(154))
	f.Add(recording(downlink.Config{FrameLen: 40}, frame.Header{Version: frame.USLP}, 8), uint8(0))
	f.Add(recording(downlink.Config{FrameLen: 60, Marker: true, FECF: true, Symbols: true, Conv: conv.Config{Symbols: conv.Bits}}, aos, 6), uint8(0))
	f.Fuzz(func(t *testing.T, b []byte, recordLen uint8) {
		b = b[:min(len(b), 2<<10)] // the searches cost more than in proportion to the size
		s := identify.Sample{Data: b, Cut: recordLen == 1}
		if recordLen > 1 {
			s.Records = slices.Collect(slices.Chunk(b, 2*int(recordLen)))
		}
		before := bytes.Clone(b)
		r := identify.Find(s)
		switch {
		case !bytes.Equal(b, before):
			t.Error("the sample has changed")
		case len(r.Reasons) == 0, r.Skip < 0, r.Skip > len(b), r.Faults < 0, r.Packets.Check() != nil, r.Uplink.Check() != nil,
			r.Format == identify.Frames && r.Downlink.Check() != nil:
			t.Errorf("got %+v", r)
		}
	})
}

func BenchmarkFind(b *testing.B) {
	for _, test := range []struct {
		name string
		data []byte
	}{
		{"packets", bytes.Join(packets(ccsds.Config{CRC: true}, 40_000), nil)},
		{"cadus", recording(cadus, aos, 40_000)},
		{"bare", recording(bare, aos, 40_000)},
		{"symbols", recording(symbols, aos, 2500)},
		{"noise", noise(identify.MaxSample)},
		{"zeros", make([]byte, identify.MaxSample)},
		{"tiny", noise(200)},
	} {
		b.Run(test.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				identify.Find(identify.Sample{Data: test.data})
			}
		})
	}
}
