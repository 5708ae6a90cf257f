package identify_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/identify"
)

// read returns the packets that r's settings get out of b.
func read(r identify.Result, b []byte) (got []byte) {
	in := bytes.NewReader(b[r.Skip:])
	if r.Format == identify.Frames {
		for p, err := range downlink.NewReceiver(in, r.Downlink).Packets {
			if err == nil {
				got = append(got, p.Bytes()...)
			}
		}
		return got
	}
	for p, err := range ccsds.NewScanner(in, r.Packets).All {
		if err == nil && !p.Idle() {
			got = append(got, p.Bytes()...)
		}
	}
	return got
}

// A few frames leave the search the most room for a reading that is nearly right.
func TestFewFramesAreReadExactlyOrNotAtAll(t *testing.T) {
	seeds, proposals := 60, 0
	if testing.Short() {
		seeds = 20
	}
	for seed := range seeds {
		r := rand.New(rand.NewPCG(uint64(seed), 1))
		c, h := downlink.Config{FrameLen: 64 + r.IntN(700), Marker: r.IntN(2) == 0, FECF: r.IntN(2) == 0}, frame.Header{SCID: 9}
		if r.IntN(2) == 0 {
			h, c.InsertLen = aos, r.IntN(2)*r.IntN(14)
		}
		n, prefix := 2+r.IntN(14), make([]byte, r.IntN(2)*r.IntN(20))
		var b []byte
		for cadu := range slices.Chunk(recording(c, h, n), c.Coding().Len()) {
			b = slices.Concat(b, prefix, cadu)
		}
		found := identify.Find(identify.Sample{Data: b})
		if found.Format == identify.Unknown {
			continue
		}
		if proposals++; !bytes.Equal(read(found, b), bytes.Join(packets(ccsds.Config{}, n), nil)) {
			t.Errorf("seed %d: %d packets in %+v behind %d bytes\ngot %+v", seed, n, c, len(prefix), found)
		}
	}
	if 2*proposals < seeds {
		t.Errorf("only %d of %d get a proposal", proposals, seeds)
	}
}

func TestTimeStampsAreNoPackets(t *testing.T) {
	var b []byte
	sent := packets(ccsds.Config{}, 10)
	for i, p := range sent {
		b = append(append(b, p...), 0x29, 0xB9, 0x27, byte(i), 0, 0, 1)
	}
	if r := identify.Find(identify.Sample{Data: b}); r.Packets.Trailer != 7 || !bytes.Equal(read(r, b), bytes.Join(sent, nil)) {
		t.Errorf("got %+v", r)
	}
}

func TestNoProposalLeavesPacketsBehind(t *testing.T) {
	lone := must(ccsds.Config{}.Append(nil, ccsds.Header{APID: 391}, noise(1600)))
	segments := [][]byte{lone}
	for i := range 12 {
		h := ccsds.Header{APID: 821, Count: ccsds.Count(i), Segment: ccsds.Continuation}
		if i == 0 {
			h.Segment, h.Secondary = ccsds.First, true
		}
		segments = append(segments, must(ccsds.Config{}.Append(nil, h, noise(200+i))))
	}
	ramp := []byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9} // a header of a packet of 1,036 bytes
	for name, test := range map[string]struct {
		header  []byte
		prefix  int
		packets [][]byte
	}{
		"a first packet whose source never recurs": {make([]byte, 208), 16, append([][]byte{lone}, packets(ccsds.Config{}, 9)...)},
		"a first segment with flags of its own":    {nil, 2, segments},
		"a false packet over the first true ones":  {ramp, 6, packets(ccsds.Config{CRC: true}, 60)},
		"a false packet that starts in zeros":      {append(make([]byte, 16), 0x75, 0x86, 0, 0, 0, 0, 0, 0), 0, packets(ccsds.Config{}, 8)},
	} {
		b := slices.Clone(test.header)
		for _, p := range test.packets {
			b = slices.Concat(b, make([]byte, test.prefix), p)
		}
		if r := identify.Find(identify.Sample{Data: b}); r.Format != identify.Unknown && !bytes.Equal(read(r, b), bytes.Join(test.packets, nil)) {
			t.Errorf("%s: got %+v", name, r)
		}
	}
}
