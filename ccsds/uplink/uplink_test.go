package uplink_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/ccsds/uplink"
	"github.com/tmtc/tmtc/internal/testkit"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// packets returns n packets with one header, which is the hardest case for joining them.
func packets(rng *rand.Rand, n, size int, crc bool) (list [][]byte) {
	for range n {
		data := make([]byte, size)
		for i := range data {
			data[i] = byte(rng.Uint32())
		}
		list = append(list, must(ccsds.Config{CRC: crc}.Append(nil, ccsds.Header{Type: ccsds.Telecommand, APID: 9}, data)))
	}
	return list
}

func send(t testing.TB, c uplink.Config, list [][]byte) (units [][]byte) {
	s := must(uplink.NewSender(c))
	for _, p := range list {
		if err := s.Add(p); err != nil {
			t.Fatal(err)
		}
	}
	s.Flush()
	for u := range s.All {
		units = append(units, slices.Clone(u))
	}
	return units
}

// receive reads b whole, and again in chunks with each loop left early, which must change nothing.
func receive(t *testing.T, c uplink.Config, b []byte, chunk int) (got [][]byte, faults []tmtc.Fault) {
	r := uplink.NewReceiver(bytes.NewReader(b), c)
	for p, err := range r.Packets {
		if testkit.Classed(t, err); err != nil {
			faults = append(faults, r.Fault())
		} else {
			got = append(got, slices.Clone(p.Bytes()))
		}
	}
	fed := uplink.NewReceiver(nil, c)
	var again [][]byte
	var faultsAgain []tmtc.Fault
	drain := func() {
		for more := true; more; {
			more = false
			for p, err := range fed.Packets {
				if more = true; err != nil {
					faultsAgain = append(faultsAgain, fed.Fault())
				} else {
					again = append(again, slices.Clone(p.Bytes()))
				}
				break
			}
		}
	}
	for part := range slices.Chunk(b, chunk) {
		fed.Feed(part)
		drain()
	}
	fed.End()
	if drain(); !slices.EqualFunc(got, again, bytes.Equal) || !slices.Equal(faults, faultsAgain) || r.Stats() != fed.Stats() {
		t.Fatalf("%+v: chunks of %d change the result:\n%v\n%v", c, chunk, faults, faultsAgain)
	}
	if r.Finish() != nil {
		faults = append(faults, r.Fault())
	}
	return got, faults
}

func config(bits uint8) uplink.Config {
	return uplink.Config{CLTU: bits&1 != 0, Randomized: bits&2 != 0, FECF: bits&4 != 0, SegmentHeader: bits&8 == 0, Aggregate: bits&16 != 0, SCID: 77}
}

func TestMishapsInventNothing(t *testing.T) {
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 18))
		c := config(uint8(seed) &^ 8)
		c.MaxFrameLen, c.Bypass = 15+rng.IntN(30), rng.IntN(3) == 0
		if !c.Bypass {
			c.Sequence, c.DropRepeats = uint8(rng.Uint32()), rng.IntN(2) == 0
		}
		crc := rng.IntN(2) == 0 || c.Bypass // which nothing else can prove
		sent := packets(rng, 6, 1+rng.IntN(100), crc)
		units := send(t, c, sent)
		if got, faults := receive(t, c, slices.Concat(units...), 1+rng.IntN(50)); faults != nil || !slices.EqualFunc(got, sent, bytes.Equal) {
			t.Fatalf("seed %d: %d packets, %v", seed, len(got), faults)
		}
		for range 1 + rng.IntN(3) {
			i, k := rng.IntN(len(units)), rng.IntN(len(units))
			switch u := slices.Clone(units[i]); rng.IntN(5) {
			case 0:
				units = slices.Delete(units, i, min(i+1+rng.IntN(5), len(units)-1))
			case 1:
				units = slices.Insert(units, k, u)
			case 2:
				units[i], units[k] = units[k], u
			case 3:
				if c.FECF || c.CLTU {
					u[rng.IntN(len(u))] ^= 1 << rng.IntN(8)
					units[i] = u
				}
			default:
				if c.FECF {
					units[i] = u[:1+rng.IntN(len(u))]
				}
			}
		}
		c.PacketCRC = c.Bypass
		got, _ := receive(t, c, slices.Concat(units...), 1+rng.IntN(50))
		for _, p := range got {
			if !slices.ContainsFunc(sent, func(s []byte) bool { return bytes.Equal(s, p) }) {
				t.Fatalf("seed %d: %x was not sent", seed, p)
			}
		}
	}
}

func TestOrders(t *testing.T) {
	c := uplink.Config{SegmentHeader: true, MaxFrameLen: 16, Sequence: 254}
	units := send(t, c, packets(rand.New(rand.NewPCG(1, 1)), 2, 24, false)) // three frames each
	for _, test := range []struct {
		order           string
		drop            bool
		packets, faults int
	}{
		{"001122345", false, 2, 0},
		{"0101212345", false, 2, 1},
		{"0101212345", true, 2, 0},
		{"012012345", false, 3, 0},
		{"012012345", true, 2, 0},
		{"02345", false, 1, 1},
		{"015", false, 0, 1},
		{"12345", false, 1, 2},
		{"01234", false, 1, 1},
		{"01345234", true, 1, 3},
		{"013452345", true, 1, 2},
		{"01342345", true, 1, 2},
	} {
		var b []byte
		for _, i := range test.order {
			b = append(b, units[i-'0']...)
		}
		c.DropRepeats = test.drop
		if got, faults := receive(t, c, b, 5); len(got) != test.packets || len(faults) != test.faults {
			t.Errorf("%+v: %d packets, %v", test, len(got), faults)
		}
	}
}

// COP-1 sends all again from the first frame that was lost.
func TestFramesSentAgain(t *testing.T) {
	c := uplink.Config{Sequence: 254, DropRepeats: true}
	units := send(t, c, packets(rand.New(rand.NewPCG(1, 1)), 6, 4, false))
	for order, want := range map[string][3]int64{ // packets, missing, repeats
		"02312345": {6, 0, 2}, "0341345": {5, 1, 2}, "02122345": {6, 0, 2}, "023145": {6, 0, 0}, "0245": {4, 2, 0},
	} {
		r := uplink.NewReceiver(nil, c)
		for _, i := range order {
			r.Feed(units[i-'0'])
		}
		r.End()
		for _, err := range r.Packets {
			must(0, err)
		}
		if s := r.Stats(); [3]int64{s.Packets, s.Missing, s.Repeats} != want {
			t.Errorf("%s: %+v", order, s.Stats)
		}
	}
}

func TestBypassSegments(t *testing.T) {
	for _, test := range []struct {
		order             string // of frames, with a dash for an outage
		crc               bool
		packets, unproven int64
	}{
		{"012345", false, 2, 2}, {"012345", true, 2, 0}, {"02345", false, 1, 1}, {"0112345", false, 1, 1},
		{"01345", false, 1, 1}, {"01-5", false, 0, 0},
	} {
		c := uplink.Config{SegmentHeader: true, MaxFrameLen: 16, Bypass: true}
		units := send(t, c, packets(rand.New(rand.NewPCG(1, 1)), 2, 22, test.crc))
		r := uplink.NewReceiver(nil, uplink.Config{SegmentHeader: true})
		for _, i := range test.order {
			if i == '-' {
				r.AddOutage(1)
				continue
			}
			r.Feed(units[i-'0'])
			for range r.Packets {
			}
		}
		if s := r.Stats(); s.Packets != test.packets || s.Unproven != test.unproven {
			t.Errorf("%+v: %+v", test, s)
		}
	}
}

func TestStuckNumbers(t *testing.T) {
	c := uplink.Config{SegmentHeader: true, MaxFrameLen: 16}
	r := uplink.NewReceiver(nil, c)
	for _, f := range send(t, c, packets(rand.New(rand.NewPCG(1, 1)), 2, 22, false)) {
		f[4] = 0
		r.Feed(f)
	}
	r.End()
	for _, err := range r.Packets {
		must(0, err)
	}
	if s := r.Stats(); s.Packets != 2 || s.Unproven != 2 || s.Gaps != 5 || s.Missing != 0 {
		t.Errorf("%+v", s)
	}
}

func TestSeveralFramesInACLTU(t *testing.T) {
	sent := packets(rand.New(rand.NewPCG(1, 1)), 2, 5, false)
	unlock := must(frame.TCConfig{}.Append(nil, frame.TCHeader{Type: frame.BC}, []byte{0}))
	b := must(coding.CLTUConfig{Randomized: true}.Append(nil, slices.Concat(append(send(t, uplink.Config{}, sent), unlock)...)))
	r := uplink.NewReceiver(bytes.NewReader(b), uplink.Config{CLTU: true, Randomized: true})
	for _, err := range r.Packets {
		must(0, err)
	}
	if s := r.Stats(); s.Good != 3 || s.Packets != 2 || s.CLTUs != 1 {
		t.Errorf("%+v", s)
	}
}

// The files were written by the dariol83/ccsds project.
func TestOutsideFrames(t *testing.T) {
	b, c := testkit.Capture(t, "frames/synthetic_tc.frames"), uplink.Config{SegmentHeader: true, SCID: 123, Aggregate: true}
	got, faults := receive(t, c, b, 100)
	if guess, _ := uplink.Guess(b); len(got) != 30 || faults != nil || guess != (uplink.Config{SegmentHeader: true}) {
		t.Fatalf("%d packets, %v, %+v", len(got), faults, guess)
	}
	var again []byte
	for three := range slices.Chunk(got, 3) {
		again = append(again, send(t, c, three)[0]...)
		c.MAP, c.Sequence = c.MAP+1, c.Sequence+1
	}
	if !bytes.Equal(again, b) {
		t.Error("the packets do not pack to the same frames")
	}
}

func TestOutsideCLTUs(t *testing.T) {
	b, c := testkit.Capture(t, "frames/synthetic_3.cltu"), uplink.Config{CLTU: true, Randomized: true, FECF: true}
	if guess, _ := uplink.Guess(b); guess != c {
		t.Errorf("Guess gives %+v", guess)
	}
	c.SCID, c.NoPackets = 123, 1
	var types string
	for f, err := range uplink.NewReceiver(bytes.NewReader(b), c).Frames {
		types += must(f, err).Header().Type.String()
	}
	s := must(uplink.NewSender(c))
	must(0, s.AddControl(frame.Control{Op: frame.Unlock}))
	if first := slices.Collect(s.All); types != "BCADBD" || !bytes.Equal(first[0], b[:26]) {
		t.Errorf("the frames are %s, and Unlock is %x", types, first)
	}
}

func TestBadConfigs(t *testing.T) {
	for _, c := range []uplink.Config{{SCID: 1024}, {VCID: 64}, {MAP: 1}, {Bypass: true, Sequence: 1}, {MaxFrameLen: 5}, {MaxFrameLen: 1025}, {IdleLen: 1}, {CLTU: true, IdleLen: -1}} {
		_, err := uplink.NewSender(c)
		if _, faults := receive(t, c, []byte("some bytes"), 3); err == nil || len(faults) != 1 || !errors.Is(faults[0].Err, err) {
			t.Errorf("%+v: %v, %v", c, err, faults)
		}
	}
}

func TestAllocations(t *testing.T) {
	sent := packets(rand.New(rand.NewPCG(1, 1)), 3, 1500, false)
	for bits := range uint8(8) {
		c := config(bits)
		s, r, b := must(uplink.NewSender(c)), uplink.NewReceiver(nil, c), []byte(nil)
		testkit.NoAlloc(t, func() {
			b = b[:0]
			for _, p := range sent {
				s.Add(p)
				s.Add(p[1:])
				for u := range s.All {
					b = append(b, u...)
				}
			}
			b[1500] ^= 0xFF
			r.ResetBytes(b[:len(b)-20])
			for range r.Packets {
			}
			r.Finish()
		})
	}
}

func FuzzReceiver(f *testing.F) {
	for bits := range uint8(16) {
		c := config(bits)
		c.MaxFrameLen = 30 - 12*int(^bits>>3&1)
		f.Add(bits, slices.Concat(send(f, c, packets(rand.New(rand.NewPCG(1, 1)), 3, 12, true))...))
	}
	f.Fuzz(func(t *testing.T, bits uint8, b []byte) {
		c := config(bits)
		c.DropRepeats, c.Correct = bits&32 != 0, c.CLTU && bits&64 != 0
		got, _ := receive(t, c, b, 1+int(bits)%7)
		c.SegmentHeader = true
		if again, faults := receive(t, c, slices.Concat(send(t, c, got)...), 9); faults != nil || !slices.EqualFunc(got, again, bytes.Equal) {
			t.Fatalf("%x comes back as %x, %v", got, again, faults)
		}
	})
}
