package bench

import (
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/frame"
)

// Target: a checked USLP frame costs at most 1.2 times a TM frame of the same size.
func BenchmarkUSLP(b *testing.B)      { uslpBench(b, frame.Config{Len: 1115, FECF: true}) }
func BenchmarkUSLPShort(b *testing.B) { uslpBench(b, frame.Config{Len: 128, FECF: true}) }

// The CRC of 32 bits, beside a TM frame with its own of 16.
func BenchmarkUSLPCRC32(b *testing.B) { uslpBench(b, frame.Config{Len: 1115, CRC32: true}) }

func uslpBench(b *testing.B, c frame.Config) {
	b.Run("tmtc", func(b *testing.B) {
		uslpBenchSide(b, c, frame.Header{Version: frame.USLP, USLP: frame.USLPFields{CountLen: 2}})
	})
	b.Run("tm", func(b *testing.B) { uslpBenchSide(b, frame.Config{Len: c.Len, FECF: true}, frame.Header{}) })
}

// uslpBenchSide takes the packets, of 64 bytes, out of 256 frames.
func uslpBenchSide(b *testing.B, c frame.Config, h frame.Header) {
	p, err := frame.NewPacker(c, h, frame.Extras{})
	if err != nil {
		b.Fatal(err)
	}
	packet, _ := ccsds.Append(nil, ccsds.Header{APID: 100}, make([]byte, 58))
	var stream []byte
	for len(stream) < 256*c.Len {
		stream, _ = p.Append(stream, 1, packet)
	}
	x := frame.NewExtractor(c)
	b.SetBytes(int64(len(stream)))
	b.ReportAllocs()
	for b.Loop() {
		for f := range slices.Chunk(stream, c.Len) {
			x.Add(f)
			for p := range x.Packets {
				linkSink += uint32(len(p.Bytes()))
			}
		}
		x.End()
	}
	if s := x.Stats(); s.Bad > 0 || s.Packets == 0 {
		b.Fatalf("%+v", s)
	}
}
