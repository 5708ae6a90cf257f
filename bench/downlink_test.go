package bench

import (
	"bytes"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds/downlink"
)

var downlinkCoded = downlink.Config{FrameLen: 1115, Marker: true, Randomized: true, Depth: 5}

// Target: clean CADUs become packets in at most 12 times the time of crc32.
func BenchmarkDownlink(b *testing.B) { downlinkBenchClean(b, downlinkCoded) }

// The same without Reed-Solomon, which leaves the marker, the randomiser and the packets.
func BenchmarkDownlinkUncoded(b *testing.B) {
	downlinkBenchClean(b, downlink.Config{FrameLen: 1115, Marker: true, Randomized: true})
}

// The search for a marker where there is none, and where there is little else.
func BenchmarkDownlinkNoise(b *testing.B) {
	downlinkBench(b, downlinkCoded, linkRandom(rand.New(rand.NewPCG(1, 2)), 256<<10))
}

func BenchmarkDownlinkMarkerFlood(b *testing.B) {
	downlinkBench(b, downlinkCoded, bytes.Repeat([]byte{0x1A, 0xCF, 0xFC, 0x1D, 0}, 50<<10))
}

func downlinkBenchClean(b *testing.B, c downlink.Config) {
	var stream []byte
	for f := range slices.Chunk(linkFrames(b, c.Frame(), 256), c.FrameLen) {
		stream, _ = c.Coding().Append(stream, f)
	}
	if r := downlinkBench(b, c, stream); r.Fault().Err != nil {
		b.Fatal(r.Fault())
	}
}

func downlinkBench(b *testing.B, c downlink.Config, stream []byte) *downlink.Receiver {
	r := downlink.NewReceiver(nil, c)
	b.Run("tmtc", func(b *testing.B) {
		b.SetBytes(int64(len(stream)))
		b.ReportAllocs()
		for b.Loop() {
			r.ResetBytes(stream)
			for p := range r.Packets {
				linkSink += uint32(len(p.Bytes()))
			}
			r.Finish()
		}
	})
	b.Run("crc32", func(b *testing.B) {
		b.SetBytes(int64(len(stream)))
		for b.Loop() {
			linkSink += crc32.ChecksumIEEE(stream)
		}
	})
	return r
}
