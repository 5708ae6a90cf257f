package bench

import (
	"encoding/binary"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
)

const (
	packetLen = 122
	packetRun = 256 // so many stay in the first-level cache
)

func packetRunBytes() (run []byte) {
	for i := range packetRun {
		run, _ = ccsds.Append(run, ccsds.Header{APID: 129, Count: ccsds.Count(i)}, make([]byte, packetLen-ccsds.HeaderLen))
	}
	return run
}

// The loops stand in functions of their own, because within b.Loop the
// compiler keeps every result alive, which no real caller does.

//go:noinline
func packetWalk(b []byte) (packets int) {
	for {
		_, n, err := ccsds.Parse(b)
		if err != nil {
			return packets
		}
		packets, b = packets+1, b[n:]
	}
}

//go:noinline
func packetWalkBare(b []byte) (packets int) {
	for len(b) >= 6 {
		n := int(binary.BigEndian.Uint16(b[4:])) + 7
		if n > len(b) {
			break
		}
		packets, b = packets+1, b[n:]
	}
	return packets
}

//go:noinline
func packetFill(dst []byte, apid ccsds.APID, data []byte) []byte {
	for i := range packetRun {
		var err error
		if dst, err = ccsds.Append(dst, ccsds.Header{APID: apid, Count: ccsds.Count(i)}, data); err != nil {
			return nil
		}
	}
	return dst
}

//go:noinline
func packetFillBare(dst []byte, apid ccsds.APID, data []byte) []byte {
	for i := range packetRun {
		n := len(data) - 1
		dst = append(dst, byte(apid>>8), byte(apid), 0xC0|byte(i>>8), byte(i), byte(n>>8), byte(n))
		dst = append(dst, data...)
	}
	return dst
}

func BenchmarkPacketWalk(b *testing.B) {
	run := packetRunBytes()
	with := func(walk func([]byte) int) func(*testing.B) {
		return func(b *testing.B) {
			b.SetBytes(int64(len(run)))
			for b.Loop() {
				if walk(run) != packetRun {
					b.Fatal("packets are missing")
				}
			}
		}
	}
	b.Run("tmtc", with(packetWalk))
	b.Run("bare", with(packetWalkBare))
}

func BenchmarkPacketAppend(b *testing.B) {
	want := packetRunBytes()
	with := func(fill func([]byte, ccsds.APID, []byte) []byte) func(*testing.B) {
		return func(b *testing.B) {
			dst, data := make([]byte, 0, len(want)), make([]byte, packetLen-ccsds.HeaderLen)
			b.SetBytes(int64(len(want)))
			for b.Loop() {
				dst = fill(dst[:0], 129, data)
			}
			if string(dst) != string(want) {
				b.Fatal("the packets differ")
			}
		}
	}
	b.Run("tmtc", with(packetFill))
	b.Run("bare", with(packetFillBare))
}
