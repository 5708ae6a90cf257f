package cfdp_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/internal/cfdptest"
	"github.com/tmtc/tmtc/internal/testkit"
)

func scan(t *testing.T, b []byte) (good []string) {
	for _, item := range testkit.Scan(t, cfdp.NewScanner(nil), b, func(p cfdp.PDU) (int, string) { return len(p.Bytes()), string(p.Bytes()) }) {
		if item.Fault.Err == nil {
			good = append(good, item.Value)
		}
	}
	return good
}

// TestDamageCostsOnePDU changes each byte of one PDU, its length among them.
func TestDamageCostsOnePDU(t *testing.T) {
	f := cfdptest.Random(1, 60)
	stream := cfdptest.Encode(t, cfdp.Header{Source: 1, Dest: 2, CRC: true}, f.Metadata("f"), f.Data(0, 20), f.Data(20, 40), f.Data(40, 60), f.EOF())
	all := scan(t, stream)
	want := slices.Delete(slices.Clone(all), 1, 2)
	for i := range len(all[1]) {
		b := bytes.Clone(stream)
		b[len(all[0])+i] ^= 0x44 // the CRC flag stays
		if got := scan(t, b); !slices.Equal(got, want) {
			t.Errorf("byte %d: got %x", i, got)
		}
	}
}

func TestNoiseGivesNoPDUs(t *testing.T) {
	f := cfdptest.Random(1, 10)
	good := cfdptest.Encode(t, cfdp.Header{Source: 1, Dest: 2}, f.Whole("f")...)
	for _, noise := range [][]byte{make([]byte, 300), append([]byte{0xff}, cfdptest.Random(2, 3000)...)} {
		if got := scan(t, slices.Concat(noise, good, noise, good)); len(got) != 6 {
			t.Errorf("got %x", got)
		}
	}
}

func FuzzScanner(f *testing.F) {
	f.Add(cfdptest.Transactions(f)[0].Arrived())
	f.Fuzz(func(t *testing.T, b []byte) {
		for _, p := range scan(t, b) {
			cfdptest.Parse(t, []byte(p))
		}
	})
}
