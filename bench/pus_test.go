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

// pusWalkBudget does all that a checked parse may cost: the CRC, and five bare reads.
func pusWalkBudget(b []byte, size int) int {
	sum := 0
	for range 5 {
		sum += pusWalkBare(b)
	}
	return sum/5 + pusWalkCRC(b, size)
}

// Target: tmtc takes at most as long as crc+5bare.
func BenchmarkPUSParse(b *testing.B) {
	const packets = 32
	for _, size := range []int{24, 256, 1024} {
		var run []byte
		for range packets {
			h := pus.Header{Primary: ccsds.Header{APID: 1026}, Service: 3, Subtype: 25, Time: make([]byte, 6)}
			run, _ = pus.Herschel().Append(run, h, make([]byte, size-18))
		}
		with := func(name string, walk func([]byte) int) {
			b.Run(fmt.Sprint(size, "/", name), func(b *testing.B) {
				b.SetBytes(int64(len(run)))
				for b.Loop() {
					if walk(run) != packets*(1026+3+25) {
						b.Fatal("wrong sum")
					}
				}
			})
		}
		with("tmtc", pusWalk)
		with("crc+5bare", func(b []byte) int { return pusWalkBudget(b, size) })
	}
}
