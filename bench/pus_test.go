package bench

import (
	"encoding/binary"
	"fmt"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/crc"
)

// Each of these walks a run of packets, and sums what it reads of each.

//go:noinline
func pusWalk(b []byte) (sum int) {
	c := pus.Herschel()
	for len(b) > 0 {
		p, n, err := c.Parse(b)
		if err != nil {
			return -1
		}
		service, subtype := p.Service()
		sum, b = sum+int(p.Space().APID())+int(service)+int(subtype), b[n:]
	}
	return sum
}

//go:noinline
func pusWalkBare(b []byte) (sum int) {
	for len(b) >= 9 {
		n := int(binary.BigEndian.Uint16(b[4:])) + 7
		if n > len(b) {
			return -1
		}
		sum, b = sum+int(binary.BigEndian.Uint16(b)&0x7ff)+int(b[7])+int(b[8]), b[n:]
	}
	return sum
}

//go:noinline
func pusWalkCRC(b []byte, size int) (sum int) {
	for ; len(b) > 0; b = b[size:] {
		sum += int(crc.CCITT(b[:size]))
	}
	return sum
}

// Target: tmtc takes at most as long as crc plus 5 times bare.
func BenchmarkPUSParse(b *testing.B) {
	const packets = 32
	for _, size := range []int{24, 256, 1024} {
		var run []byte
		for range packets {
			h := pus.Header{Primary: ccsds.Header{APID: 1026}, Service: 3, Subtype: 25, Time: make([]byte, 6)}
			run, _ = pus.Herschel().Append(run, h, make([]byte, size-18))
		}
		with := func(name string, want int, walk func([]byte) int) {
			b.Run(fmt.Sprint(size, "/", name), func(b *testing.B) {
				b.SetBytes(int64(len(run)))
				for b.Loop() {
					if walk(run) != packets*want {
						b.Fatal("wrong sum")
					}
				}
			})
		}
		with("tmtc", 1026+3+25, pusWalk)
		with("crc", 0, func(b []byte) int { return pusWalkCRC(b, size) })
		with("bare", 1026+3+25, pusWalkBare)
	}
}
