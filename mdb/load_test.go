//go:build linux || darwin

package mdb_test

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
)

// The decoder's loads are not checked one by one, so a stray one must crash here.
func TestReadsStayInThePacket(t *testing.T) {
	page := testkit.GuardedPage(t)
	for i := range page {
		page[i] = byte(i * 37 % 256)
	}
	for lead := 1; lead <= 64; lead++ {
		for _, bits := range []int{1, 7, 8, 13, 32, 57, 63, 64} {
			d := decoder(t, prepared(t, layout(entries(param("A", unsigned(lead)), param("B", number(mdb.TwosComplement, bits)))...)))
			size := (lead + bits + 7) / 8
			for _, b := range [][]byte{page[:size], page[len(page)-size:]} {
				var all big.Int
				all.Rsh(all.SetBytes(b), uint(8*size-lead-bits))
				last := int64(new(big.Int).And(&all, new(big.Int).SetUint64(math.MaxUint64)).Uint64()) << (64 - bits) >> (64 - bits)
				if got, want := show(d, b), fmt.Sprint("A=", all.Rsh(&all, uint(bits)), " B=", last); got != want {
					t.Fatalf("%d and %d bits of %x: %s, want %s", lead, bits, b, got, want)
				}
				if _, err := d.Decode(b[1:]); err == nil {
					t.Fatalf("%d and %d bits are read from %d bytes", lead, bits, size-1)
				}
			}
		}
	}
}
