package ccsds_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/testkit"
)

// Packets that start with zeros themselves are found behind fill of any length.
func TestZeroFill(t *testing.T) {
	for _, c := range []ccsds.Config{{}, {Prefix: 4}, {CRC: true}} {
		for _, h := range []ccsds.Header{{APID: 0}, {APID: 4, Count: 0x1dc0}, {APID: 100}, {APID: 0x4dd}, {APID: 0xc4, Secondary: true, Segment: ccsds.First}} {
			for _, size := range []int{10, 14, 25, 300} {
				var want []string
				var in []byte
				for range 3 {
					p := append(make([]byte, c.Prefix), build(t, c, h, []byte("data\x00\x00"))...)
					want, in, h.Count = append(want, string(p)), slices.Concat(in, make([]byte, size), p), h.Count.Next()
				}
				good, faults := scan(t, c, append(in, make([]byte, size)...))
				if !slices.Equal(good, want) || len(faults) != 4 || faults[3].Err != ccsds.ErrFill || faults[1].Len != int64(size) {
					t.Errorf("%+v, %+v, %d zeros: %x and %v", c, h, size, good, faults)
				}
			}
		}
	}
}

func TestJunkCostsNoPacket(t *testing.T) {
	c := ccsds.Config{Resync: true}
	for _, junk := range [][]byte{{0xff, 0xff, 0xff}, []byte("some junk"), make([]byte, 3000), {1}} {
		for after := 1; after < 5; after++ {
			packets := traffic(t, c, 20)
			good, faults := scan(t, c, slices.Concat(join(packets[:after]), junk, join(packets[after:])))
			if !slices.Equal(good, packets) || len(faults) != 1 {
				t.Errorf("%.9q after packet %d: %d packets, and %v", junk, after, len(good), faults)
			}
		}
	}
}

// Fill that is shorter than a header is told from a continuation on APID 0.
func TestShortFill(t *testing.T) {
	for size := 2; size < ccsds.HeaderLen; size++ {
		var want []string
		var in []byte
		for i, h := range []ccsds.Header{
			{APID: 100}, {APID: 100}, {APID: 0xc4, Secondary: true}, {APID: 0x300}, {APID: 0xc4}, {APID: 9},
			{Segment: ccsds.Continuation, Count: 9}, {APID: 9}, {Segment: ccsds.Continuation, Count: 0x864},
		} {
			p := build(t, ccsds.Config{}, h, []byte("some data"))
			if want, in = append(want, string(p)), append(in, p...); i < 5 {
				in = append(in, make([]byte, size)...)
			}
		}
		good, faults := scan(t, ccsds.Config{}, in)
		if !slices.Equal(good, want) || len(faults) != 5 || faults[4].Err != ccsds.ErrFill || faults[4].Len != int64(size) {
			t.Errorf("%d zeros: %x and %v", size, good, faults)
		}
	}
}

// Read one byte early, a header whose APID ends in c0 to ff is a fair one too.
func TestFillOfMixedSizes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 5))
	for range 20 {
		var want []string
		var in []byte
		for i := range 100 {
			h := ccsds.Header{APID: ccsds.APID(0x1c0 + 0x101*rng.IntN(3)), Count: ccsds.Count(i / 3)}
			p := build(t, ccsds.Config{}, h, bytes.Repeat([]byte{byte(1 + rng.IntN(255))}, 4+rng.IntN(60)))
			want, in = append(want, string(p)), slices.Concat(in, p, make([]byte, 3+rng.IntN(30)))
		}
		if good, faults := scan(t, ccsds.Config{}, in); !slices.Equal(good, want) {
			t.Fatalf("%d packets, and %d faults", len(good), len(faults))
		}
	}
}

// In a file of padded blocks no length leads to a header.
func TestResyncWithJunkBehindEveryPacket(t *testing.T) {
	for _, junk := range []string{"\x00", "\x00\x00\x00", string(make([]byte, 500)), "\x99\x88\x77"} {
		var want []string
		var in []byte
		for i := range 30 {
			h := []ccsds.Header{{APID: 100}, {APID: 0xc4, Secondary: true}, {APID: 0x300}}[i%3]
			h.Count = ccsds.Count(250 + i/3)
			p := build(t, ccsds.Config{}, h, []byte("some data, of any length")[:5+i%17])
			want, in = append(want, string(p)), slices.Concat(in, p, []byte(junk))
		}
		if good, faults := scan(t, ccsds.Config{Resync: true}, in); !slices.Equal(good, want) {
			t.Errorf("%.9q: %x, and %d faults", junk, good, len(faults))
		}
	}
}

func TestTrailerAndCRCOfData(t *testing.T) {
	// The CRC of 123456789 is the catalogue's check value.
	wire := testkit.Hex(t, "0064 C000 000A 313233343536373839 29B1")
	for _, resync := range []bool{false, true} {
		c := ccsds.Config{CRCData: true, Trailer: 2, Resync: resync}
		if got := build(t, c, ccsds.Header{APID: 100}, []byte("123456789")); !bytes.Equal(got, wire) {
			t.Errorf("built % x", got)
		}
		in := slices.Concat(wire, []byte("ab"), wire, []byte("c"))
		s := ccsds.NewScanner(bytes.NewReader(in), c)
		var got []string
		for p, err := range s.All {
			if err == nil {
				got = append(got, string(p.Data())+string(s.Trailer()))
			}
		}
		if n, _, _ := c.Split(in, true); !slices.Equal(got, []string{"123456789ab"}) || s.Fault().Offset != 19 || n != 19 {
			t.Errorf("got %q and %v; Split takes %d", got, s.Fault(), n)
		}
	}
}
