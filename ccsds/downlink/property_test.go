package downlink_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/internal/testkit"
)

func rounds() uint64 {
	if testing.Short() {
		return 60
	}
	return 600
}

func TestCleanLinkGivesEveryPacket(t *testing.T) {
	for seed := range rounds() {
		d := newDice(seed)
		c, version := d.Config()
		cadus, sent := d.Send(c, version, 20)
		r := downlink.NewReceiver(nil, c)
		feed, wantFaults := r.FeedRecord, 0
		if d.OneIn(2) {
			b := slices.Concat(cadus...)
			if c.Marked() && d.OneIn(2) {
				b, wantFaults = d.Twist(b), 1 // for the spare bits at the end
			}
			feed, cadus = r.Feed, slices.Collect(slices.Chunk(b, 1+d.IntN(500)))
		}
		got, faults := receive(t, r, feed, cadus)
		if s := r.Stats(); !reflect.DeepEqual(got, sent) || faults != wantFaults || s.Gaps+s.Partial+s.Bad != 0 {
			t.Fatalf("seed %d, %+v: %d faults, last %v; %+v", seed, c, faults, r.Fault(), s)
		}
		for w := range r.Warnings {
			t.Errorf("seed %d: %v", seed, w)
		}
	}
}

func TestDamagedLinkInventsNothing(t *testing.T) {
	var all, through int
	for seed := range rounds() {
		d := newDice(seed)
		c, version := d.Config()
		cadus, sent := d.Send(c, version, 30)
		r, records := downlink.NewReceiver(nil, c), d.OneIn(3)
		feed, pieces := r.FeedRecord, d.Damage(c, cadus, records)
		var whole []byte
		if !records {
			if whole = slices.Concat(pieces...); c.Marked() || c.Resync {
				whole = whole[d.IntN(c.FrameLen):]
			}
			if c.Marked() {
				whole = d.Twist(whole)
			}
			feed, pieces = r.Feed, slices.Collect(slices.Chunk(whole, 1+d.IntN(40)))
		}
		got, _ := receive(t, r, feed, pieces)
		for v, packets := range got {
			all, through = all+len(sent[v]), through+len(packets)
			for _, p := range packets {
				i := slices.Index(sent[v], p)
				if i < 0 {
					t.Fatalf("seed %d, %+v: %X was not sent, or not then", seed, c, p)
				}
				sent[v] = sent[v][i+1:]
			}
		}
		if !records {
			other := downlink.NewReceiver(nil, c)
			if receive(t, other, other.ResetBytes, [][]byte{whole}); other.Stats() != r.Stats() {
				t.Fatalf("seed %d, %+v: in chunks %+v, in one piece %+v", seed, c, r.Stats(), other.Stats())
			}
		}
	}
	if through < all*2/3 {
		t.Errorf("only %d of %d packets came through", through, all)
	}
}

// Whatever the input, the three loops must agree with each other and with the counts.
func FuzzReceiver(f *testing.F) {
	for seed := range uint64(24) {
		d := newDice(seed)
		c, version := d.Config()
		cadus, _ := d.Send(c, version, 4)
		f.Add(seed, false, slices.Concat(d.Damage(c, cadus, false)...))
	}
	f.Fuzz(func(t *testing.T, seed uint64, unchecked bool, b []byte) {
		c, _ := newDice(seed).Config()
		if unchecked { // so that changed bytes reach the packets
			c.FECF, c.Unchecked = false, true
		}
		var rs [3]*downlink.Receiver
		for i := range rs {
			rs[i] = downlink.NewReceiver(nil, c)
			rs[i].ResetBytes(b)
		}
		var packets, faults [3]int64
		count := func(i int) func(downlink.Packet, error) bool {
			return func(p downlink.Packet, err error) bool {
				if testkit.Classed(t, err); err != nil {
					faults[i]++
				}
				if p.Bytes() != nil {
					packets[i]++
				}
				return true
			}
		}
		rs[0].Packets(count(0))
		rs[1].Faults(count(1))
		for _, err := range rs[2].Frames {
			count(2)(downlink.Packet{}, err)
			rs[2].FramePackets(count(2))
		}
		s := rs[0].Stats()
		n := s.Packets + s.EncapPackets
		if s != rs[1].Stats() || s != rs[2].Stats() || packets != [3]int64{n, s.BadCRCs, n} || faults != [3]int64{faults[0], faults[0], faults[0]} || s.Missing < 0 {
			t.Fatalf("packets %v, faults %v; %+v", packets, faults, s)
		}
	})
}
