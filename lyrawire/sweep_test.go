package lyrawire

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"
)

var sweepSize = flag.Int("sweep", 2000, "how many streams the sweeps give each kind of damage")

// A harm is one kind of damage, done at a place.
type harm struct {
	name   string
	single bool // it touches one byte
	do     func(rng *rand.Rand, b []byte, at int) []byte
}

func randomBytes(rng *rand.Rand, n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(rng.Uint32())
	}
	return b
}

func burst(rng *rand.Rand) int { return 2 + rng.IntN(63) }

var harms = [...]harm{
	{"changed byte", true, func(rng *rand.Rand, b []byte, at int) []byte { b[at] ^= byte(1 + rng.IntN(255)); return b }},
	{"lost byte", true, func(_ *rand.Rand, b []byte, at int) []byte { return slices.Delete(b, at, at+1) }},
	{"added byte", true, func(rng *rand.Rand, b []byte, at int) []byte {
		return slices.Insert(b, at, byte(rng.Uint32())*byte(rng.IntN(2)))
	}},
	{"changed burst", false, func(rng *rand.Rand, b []byte, at int) []byte { copy(b[at:], randomBytes(rng, burst(rng))); return b }},
	{"lost burst", false, func(rng *rand.Rand, b []byte, at int) []byte { return slices.Delete(b, at, min(at+burst(rng), len(b))) }},
	{"added burst", false, func(rng *rand.Rand, b []byte, at int) []byte {
		return slices.Insert(b, at, randomBytes(rng, burst(rng))...)
	}},
}

// A tally is what came out of many damaged streams.
type tally struct{ invented, lost, mostLost int }

// count adds one stream's records.
func count[T comparable](t *tally, sent, got []T) {
	lost := len(sent)
	for _, v := range got {
		if slices.Contains(sent, v) {
			lost--
		} else {
			t.invented++
		}
	}
	t.lost, t.mostLost = t.lost+lost, max(t.mostLost, lost)
}

// sweep tries each kind of damage on many streams, and checks how many records in
// 10,000 streams are invented against the limit for that kind.
func sweep(t *testing.T, limits [len(harms)]int, try func(*rand.Rand, harm, *tally)) {
	n := *sweepSize
	if testing.Short() {
		n /= 10
	}
	for kind, h := range harms {
		var sum tally
		rng := rand.New(rand.NewPCG(14, uint64(kind)))
		for range n {
			try(rng, h, &sum)
		}
		t.Logf("%s: %d invented in %d streams; %.2f lost in each, at most %d", h.name, sum.invented, n, float64(sum.lost)/float64(n), sum.mostLost)
		// A small sweep is judged as one of 2,000, since its few chance passes vary widely.
		if sum.invented > limits[kind]*(max(n, 2000)/100)/100 || h.single && sum.mostLost > 4 {
			t.Errorf("%s: %+v", h.name, sum)
		}
	}
}

// sunBlocks returns blocks that are alike, and often near a reset or nearly dark:
// there a window that has slipped looks most like a block.
func sunBlocks(rng *rand.Rand) []Block {
	first := []uint32{0, rng.Uint32N(300), 4090, rng.Uint32N(MaxCounter), MaxCounter - rng.Uint32N(16)}[rng.IntN(5)]
	level, spread := []uint32{0, 0x012345, 0x123456}[rng.IntN(3)], []uint32{1, 4, 30, 1000, 100000}[rng.IntN(5)]
	blocks := make([]Block, 16)
	for i := range blocks {
		k := &blocks[i]
		k.Counter = (first + uint32(i)) & MaxCounter
		k.Sync = k.Counter == 0
		for ch := range uint32(4) {
			k.Nominal[ch] = level*(ch+1) + rng.Uint32N(spread)
		}
	}
	return blocks
}

// A burst that leaves the counters in place passes the checksum one time in 256,
// or 39 in 10,000. No scanner can tell that from a good block.
func TestSweepBlocks(t *testing.T) {
	sweep(t, [...]int{0, 0, 1, 80, 15, 15}, func(rng *rand.Rand, h harm, sum *tally) {
		c, sent := Config{Checksum: Checksum(rng.IntN(3))}, sunBlocks(rng)
		s, wire := NewScanner(nil, c), encode(c, sent...)
		s.ResetBytes(h.do(rng, wire, rng.IntN(len(wire))))
		var got []Block
		for v, err := range s.All {
			if err == nil {
				got = append(got, v.Block)
			}
		}
		count(sum, sent, got)
	})
}

// someSets returns a loop over the channels, one steady channel, or a loop with a
// repeated status between.
func someSets(rng *rand.Rand) []Set {
	sets, style := make([]Set, 40), rng.IntN(3)
	for i := range sets {
		switch {
		case style == 1:
			sets[i] = Set{Housekeeping: true, Address: 5, Value: uint16(9000 + rng.IntN(8))}
		case style == 2 && i%3 != 0:
			sets[i] = Set{Value: 0xaa81}
		default:
			sets[i] = Set{Housekeeping: true, Address: uint8(i%24 + 1), Value: uint16(rng.IntN(21000))}
		}
	}
	return sets
}

func TestSweepSets(t *testing.T) {
	for _, tt := range []struct {
		name    string
		confirm bool
		limits  [len(harms)]int
	}{
		{"at once", false, [...]int{0, 100, 50, 80, 280, 80}},
		{"confirmed", true, [...]int{0, 1, 10, 80, 45, 80}},
	} {
		t.Run(tt.name, func(t *testing.T) {
			sweep(t, tt.limits, func(rng *rand.Rand, h harm, sum *tally) {
				c, sent := Config{Checksum: Checksum(rng.IntN(3)), ConfirmSets: tt.confirm}, someSets(rng)
				var wire []byte
				for _, set := range sent {
					wire, _ = c.AppendSet(wire, set)
				}
				s := NewSetScanner(nil, c)
				s.ResetBytes(h.do(rng, wire, rng.IntN(len(wire))))
				var got []Set
				for set, err := range s.All {
					if err == nil {
						got = append(got, set)
					}
				}
				count(sum, sent, got)
			})
		})
	}
}
