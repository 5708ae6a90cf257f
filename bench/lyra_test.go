package bench

import (
	"encoding/binary"
	"testing"

	"github.com/tmtc/tmtc/lyrawire"
)

const lyraRun = 256

//go:noinline
func lyraDecode(out []lyrawire.Block, b []byte, c lyrawire.Config) bool {
	for i := range out {
		if c.UnmarshalBlock(&out[i], b[:lyrawire.BlockLen]) != nil {
			return false
		}
		b = b[lyrawire.BlockLen:]
	}
	return true
}

// lyraDecodeBare is specialised: XOR only, a word at a time, and no calls.
//
//go:noinline
func lyraDecodeBare(out []lyrawire.Block, in []byte) bool {
	be, le := binary.BigEndian, binary.LittleEndian
	for i := range out {
		if len(in) < 29 {
			return false
		}
		b, k := (*[29]byte)(in), &out[i]
		x := le.Uint64(b[0:]) ^ le.Uint64(b[8:]) ^ le.Uint64(b[16:]) ^ uint64(le.Uint32(b[24:]))
		x ^= x >> 32
		x ^= x >> 16
		if byte(x^x>>8) != b[28] {
			return false
		}
		h := be.Uint32(b[:])
		k.Counter, k.Sync, k.Integration = h>>12, h&0x800 != 0, lyrawire.Integration(h>>7&15)
		k.Mux2, k.Mux1, k.Reserved = lyrawire.Mux(h>>4&7), lyrawire.Mux(h>>1&7), h&1 != 0
		k.Nominal[3], k.Nominal[2] = be.Uint32(b[4:])>>8, be.Uint32(b[7:])>>8
		k.Nominal[1], k.Nominal[0] = be.Uint32(b[10:])>>8, be.Uint32(b[13:])>>8
		k.Backup[3], k.Backup[2] = be.Uint32(b[16:])>>8, be.Uint32(b[19:])>>8
		k.Backup[1], k.Backup[0] = be.Uint32(b[22:])>>8, be.Uint32(b[25:])>>8
		in = in[29:]
	}
	return true
}

// BenchmarkLyraBlock decodes and checks a run of science blocks. The target is
// 1.5 times bare.
func BenchmarkLyraBlock(b *testing.B) {
	var in []byte
	var last lyrawire.Block
	for i := range uint32(lyraRun) {
		last = lyrawire.Block{Counter: i, Mux1: 2, Nominal: [4]uint32{i, 77 * i, 999 * i, 5}, Backup: [4]uint32{1, 2, 3, i}}
		in, _ = last.AppendBinary(in)
	}
	run := func(name string, decode func([]lyrawire.Block) bool) {
		b.Run(name, func(b *testing.B) {
			out := make([]lyrawire.Block, lyraRun)
			b.SetBytes(int64(len(in)))
			for b.Loop() {
				if !decode(out) || out[lyraRun-1] != last {
					b.Fatal("decoded wrongly")
				}
			}
		})
	}
	run("tmtc", func(out []lyrawire.Block) bool { return lyraDecode(out, in, lyrawire.Config{}) })
	run("bare", func(out []lyrawire.Block) bool { return lyraDecodeBare(out, in) })
}
