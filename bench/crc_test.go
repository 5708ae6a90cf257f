package bench

import (
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"testing"

	howeyc "github.com/howeyc/crc16"
	sigurn "github.com/sigurn/crc16"

	"github.com/tmtc/tmtc/crc"
)

// BenchmarkCRC runs at the sizes of a housekeeping packet, a transfer frame
// and the largest packet. With -tags purego it measures the portable tables.
func BenchmarkCRC(b *testing.B) {
	table := sigurn.MakeTable(sigurn.CRC16_CCITT_FALSE)
	for _, n := range []int{122, 1115, 64 << 10} {
		data := make([]byte, n)
		rand.NewChaCha8([32]byte{}).Read(data)
		if sum := crc.CCITT(data); sum != sigurn.Checksum(data, table) || sum != howeyc.ChecksumCCITTFalse(data) {
			b.Fatal("the three packages do not compute the same CRC")
		}
		b.Run(fmt.Sprintf("%dB", n), func(b *testing.B) {
			b.Run("tmtc", func(b *testing.B) {
				b.SetBytes(int64(n))
				for b.Loop() {
					crc.CCITT(data)
				}
			})
			b.Run("crc32", func(b *testing.B) {
				b.SetBytes(int64(n))
				for b.Loop() {
					crc32.ChecksumIEEE(data)
				}
			})
			b.Run("sigurn", func(b *testing.B) {
				b.SetBytes(int64(n))
				for b.Loop() {
					sigurn.Checksum(data, table)
				}
			})
			b.Run("howeyc", func(b *testing.B) {
				b.SetBytes(int64(n))
				for b.Loop() {
					howeyc.ChecksumCCITTFalse(data)
				}
			})
		})
	}
}
