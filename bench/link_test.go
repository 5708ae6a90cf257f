package bench

import (
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/rsref"
)

var linkSink uint32

func linkRandom(r *rand.Rand, n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(r.Uint32())
	}
	return b
}

// linkFrames returns 256 TM frames on two channels, full of packets whose sizes
// are spread evenly about the mean.
func linkFrames(b *testing.B, c frame.Config, mean int) []byte {
	r := rand.New(rand.NewPCG(1, 2))
	p, err := frame.NewPacker(c, frame.Header{SCID: 42}, frame.Extras{OCF: make([]byte, frame.OCFLen)})
	var frames []byte
	for err == nil && len(frames) < 256*c.Len {
		packet, _ := ccsds.Append(nil, ccsds.Header{APID: 7}, linkRandom(r, mean/2+r.IntN(mean)-ccsds.HeaderLen))
		frames, err = p.Append(frames, frame.VCID(r.IntN(2)), packet)
	}
	if err != nil {
		b.Fatal(err)
	}
	return frames[:256*c.Len]
}

// Target: tmtc takes at most 3 times as long as crc32, which like it is run on
// each frame. The packets average 256 bytes.
func BenchmarkFrames(b *testing.B) { linkBenchFrames(b, 256) }

// The same with packets that average 64 bytes, and 4096, all of which are copied.
func BenchmarkFramesSmallPackets(b *testing.B) { linkBenchFrames(b, 64) }
func BenchmarkFramesLargePackets(b *testing.B) { linkBenchFrames(b, 4096) }

func linkBenchFrames(b *testing.B, mean int) {
	c := frame.Config{Len: 1115, FECF: true}
	frames := linkFrames(b, c, mean)
	b.Run("tmtc", func(b *testing.B) {
		b.SetBytes(int64(len(frames)))
		b.ReportAllocs()
		x := frame.NewExtractor(c)
		for b.Loop() {
			linkSink += linkExtract(x, frames, c.Len)
		}
		if s := x.Stats(); s.Bad != 0 || s.BadPointers != 0 || s.Packets == 0 {
			b.Fatalf("%+v", s)
		}
	})
	b.Run("crc32", func(b *testing.B) {
		b.SetBytes(int64(len(frames)))
		for b.Loop() {
			for i := 0; i < len(frames); i += c.Len {
				linkSink += crc32.ChecksumIEEE(frames[i : i+c.Len])
			}
		}
	})
	// One call over all the bytes spares crc32 each frame's odd tail and final reduction.
	b.Run("crc32-whole", func(b *testing.B) {
		b.SetBytes(int64(len(frames)))
		for b.Loop() {
			linkSink += crc32.ChecksumIEEE(frames)
		}
	})
}

func linkExtract(x *frame.Extractor, frames []byte, n int) (size uint32) {
	for ; len(frames) > 0; frames = frames[n:] {
		x.Add(frames[:n])
		for p := range x.Packets {
			size += uint32(len(p.Bytes()))
		}
	}
	x.End()
	return size
}

// Target: tmtc is at least 20 times as fast as plain.
func BenchmarkReedSolomonClean(b *testing.B) { linkBenchCorrect(b, 1, 0) }

// The same at depth 5, where tmtc must also pull the codewords apart.
func BenchmarkReedSolomonCleanInterleaved(b *testing.B) { linkBenchCorrect(b, 5, 0) }

// Target: tmtc is faster than plain.
func BenchmarkReedSolomon16Errors(b *testing.B) { linkBenchCorrect(b, 1, coding.MaxErrors) }

// linkBenchCorrect decodes 40 different codewords, each from a fresh copy.
func linkBenchCorrect(b *testing.B, depth, wrong int) {
	r := rand.New(rand.NewPCG(1, 2))
	var words, blocks [][]byte
	for range 40 {
		word, err := coding.AppendCodeblock(nil, linkRandom(r, coding.MaxDataLen), 1)
		if err != nil {
			b.Fatal(err)
		}
		for _, i := range r.Perm(len(word))[:wrong] {
			word[i] ^= byte(1 + r.IntN(255))
		}
		words = append(words, word)
	}
	for group := range slices.Chunk(words, depth) {
		block := make([]byte, 255*depth)
		for i := range block {
			block[i] = group[i%depth][i/depth]
		}
		blocks = append(blocks, block)
	}
	buf := make([]byte, 0, 255*depth)
	b.Run("tmtc", func(b *testing.B) {
		b.SetBytes(int64(255 * len(words)))
		b.ReportAllocs()
		for b.Loop() {
			for _, block := range blocks {
				if n, err := coding.Correct(append(buf, block...), depth); n != wrong*depth || err != nil {
					b.Fatal(n, err)
				}
			}
		}
	})
	b.Run("plain", func(b *testing.B) {
		b.SetBytes(int64(255 * len(words)))
		for b.Loop() {
			for _, word := range words {
				if n, ok := rsref.Correct(append(buf, word...)); n != wrong || !ok {
					b.Fatal(n, ok)
				}
			}
		}
	})
}
