package ccsds_test

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/testkit"
)

var countConfigs = []ccsds.Config{
	{}, {ExemptBare: true}, {CRC: true}, {Prefix: 3}, {Strict: true}, {MaxLen: 20},
	{APIDs: []ccsds.APID{0, 1}}, {Resync: true}, {Resync: true, CRC: true},
}

// untidy returns packets in runs of one size, with gaps, repeats, wrapping
// counts, odd versions, idle packets and one changed byte. Half the seeds cut
// the last packet short.
func untidy(t testing.TB, c ccsds.Config, seed uint64) (b []byte) {
	rng := rand.New(rand.NewPCG(seed, 1))
	apids := []ccsds.APID{0, 1, 1000, ccsds.IdleAPID - 1, ccsds.IdleAPID}
	counts, size := map[ccsds.APID]ccsds.Count{1: ccsds.MaxCount - 5}, 4
	for i := range 200 {
		h := ccsds.Header{Secondary: true, APID: apids[rng.IntN(len(apids))]}
		step := 1
		switch rng.IntN(8) {
		case 0:
			step = rng.IntN(4)
		case 1:
			h.Version = uint8(rng.IntN(8))
		case 2, 3:
			size = 1 + rng.IntN(30)
		}
		h.Count = (counts[h.APID] + ccsds.Count(step)) & ccsds.MaxCount
		counts[h.APID] = h.Count
		b = append(b, make([]byte, c.Prefix)...)
		b = append(b, build(t, ccsds.Config{CRC: c.CRC}, h, make([]byte, size))...)
		if i == 100 {
			b[len(b)-1]++
		}
	}
	return b[:len(b)-int(seed%2)]
}

// A census is all that counting a stream finds out.
type census struct {
	apids  map[ccsds.APID]ccsds.Tally
	total  ccsds.Tally
	faults []tmtc.Fault
	offset int64 // of the last packet or fault
}

// plainCensus is the reference: it reads the bytes of each packet that All yields.
func plainCensus(c ccsds.Config, data []byte) census {
	want, last := census{apids: map[ccsds.APID]ccsds.Tally{}}, map[ccsds.APID]int{}
	s := ccsds.NewScanner(bytes.NewReader(data), c)
	for p, err := range s.All {
		if want.offset = s.Offset(); err != nil {
			want.faults = append(want.faults, s.Fault())
		}
		b := p.Bytes()
		if b == nil {
			continue
		}
		apid, count := ccsds.APID(b[0]%8)*256+ccsds.APID(b[1]), int(b[2]%64)*256+int(b[3])
		tally := want.apids[apid]
		for _, t := range []*ccsds.Tally{&tally, &want.total} {
			t.Packets++
			if before, seen := last[apid]; seen && apid != 2047 && count != (before+1)%16384 {
				t.Gaps++
			}
			if b[0] >= 32 {
				t.OddVersions++
			}
		}
		want.apids[apid], last[apid] = tally, count
	}
	return want
}

// plainPart leaves out what the reference does not count; see TestOrder.
func plainPart(t ccsds.Tally) ccsds.Tally {
	return ccsds.Tally{Packets: t.Packets, Gaps: t.Gaps, OddVersions: t.OddVersions}
}

// checkCount compares Count with the reference, for each way of giving it data.
func checkCount(t *testing.T, c ccsds.Config, data []byte) census {
	t.Helper()
	want, s := plainCensus(c, data), ccsds.NewScanner(nil, c)
	for way, run := range map[string]func(count func()){
		"one slice":    func(count func()) { s.ResetBytes(data); count() },
		"read":         func(count func()) { s.Reset(bytes.NewReader(data)); count() },
		"byte by byte": func(count func()) { s.Reset(iotest.OneByteReader(bytes.NewReader(data))); count() },
		"fed": func(count func()) {
			s.Reset(nil)
			rng := rand.New(rand.NewPCG(uint64(len(data)), 2))
			for rest := data; len(rest) > 0; {
				n := min(rng.IntN(1<<rng.IntN(10)+1), len(rest))
				s.Feed(rest[:n])
				count()
				rest = rest[n:]
			}
			s.End()
			count()
		},
	} {
		var stats ccsds.Stats
		var faults []tmtc.Fault
		run(func() { s.Count(&stats, func(f tmtc.Fault) { faults = append(faults, f) }) })
		got := census{map[ccsds.APID]ccsds.Tally{}, plainPart(stats.Total()), faults, s.Offset()}
		for apid, t := range stats.All {
			got.apids[apid] = plainPart(t)
		}
		if !maps.Equal(got.apids, want.apids) || got.total != want.total || !slices.Equal(got.faults, want.faults) || got.offset != want.offset {
			t.Fatalf("%+v, %s:\ngot  %+v\nwant %+v", c, way, got, want)
		}
	}
	return want
}

func TestCountMatchesAPlainLoop(t *testing.T) {
	for _, c := range countConfigs {
		for seed := range uint64(6) {
			if got := checkCount(t, c, untidy(t, c, seed)); got.total.Gaps == 0 || got.total.OddVersions == 0 {
				t.Errorf("%+v, seed %d: the input is too tidy: %+v", c, seed, got.total)
			}
		}
		checkCount(t, c, nil)
	}
	if got := checkCount(t, ccsds.Config{Prefix: -1}, testkit.Hex(t, ping)); got.total.Packets != 0 || len(got.faults) != 1 {
		t.Errorf("with a bad Config: %+v", got)
	}
}

func TestCountCaptures(t *testing.T) {
	for _, v := range captures {
		if got := checkCount(t, v.c, testkit.Capture(t, v.name)); got.total.Packets != int64(v.packets) {
			t.Errorf("%s: %d packets, want %d", v.name, got.total.Packets, v.packets)
		}
	}
}

func TestCountReportsAReadError(t *testing.T) {
	broken := errors.New("broken")
	s := ccsds.NewScanner(io.MultiReader(bytes.NewReader(testkit.Hex(t, ping+ping)), iotest.ErrReader(broken)), ccsds.Config{})
	var stats ccsds.Stats
	var errs []error
	s.Count(&stats, func(f tmtc.Fault) { errs = append(errs, f.Err) })
	if stats.Total().Packets != 2 || !slices.Equal(errs, []error{broken}) {
		t.Errorf("got %+v, and %v", stats.Total(), errs)
	}
}

func TestStatsAdd(t *testing.T) {
	var stats ccsds.Stats
	add := func(h ccsds.Header) (ccsds.Gap, bool) {
		p, _, _ := ccsds.Parse(build(t, ccsds.Config{}, h, []byte{0}))
		return stats.Add(p)
	}
	if _, found := stats.Add(ccsds.Packet{}); found || stats.Total() != (ccsds.Tally{}) {
		t.Errorf("the zero Packet is counted: %+v", stats.Total())
	}
	if g, found := add(ccsds.Header{Count: 7}); found {
		t.Errorf("the first packet has the gap %+v", g)
	}
	if g, found := add(ccsds.Header{Count: 10, Version: 4}); !found || g != (ccsds.Gap{Got: 10, Want: 8}) {
		t.Errorf("got %+v, %v", g, found)
	}
	add(ccsds.Header{APID: ccsds.IdleAPID})
	for apid, want := range map[ccsds.APID]ccsds.Tally{
		0: {Packets: 2, Gaps: 1, OddVersions: 1, Missing: 2}, 1: {}, ccsds.IdleAPID: {Packets: 1}, ccsds.IdleAPID + 1: {},
	} {
		if got := stats.APID(apid); got != want {
			t.Errorf("APID %v: got %+v, want %+v", apid, got, want)
		}
	}
	for apid := range stats.All {
		if apid != 0 {
			t.Errorf("All starts at APID %v", apid)
		}
		break
	}
}

func TestCountNoAlloc(t *testing.T) {
	for _, c := range countConfigs {
		data, s, r := untidy(t, c, 1), ccsds.NewScanner(nil, c), new(bytes.Reader)
		var stats ccsds.Stats
		testkit.NoAlloc(t, func() {
			faults := 0
			r.Reset(data)
			s.Reset(r)
			s.Count(&stats, func(tmtc.Fault) { faults++ })
			s.ResetBytes(data)
			s.Count(&stats, nil)
			if faults == 0 || stats.Total().Packets == 0 {
				t.Fatal("no fault or no packet")
			}
		})
	}
}

// BenchmarkCount sets Count beside the loop that it stands for.
func BenchmarkCount(b *testing.B) {
	var even []byte
	for i := range 1000 {
		even = append(even, build(b, ccsds.Config{}, ccsds.Header{APID: 11, Count: ccsds.Count(i)}, make([]byte, 65))...)
	}
	withCRC := ccsds.Config{CRC: true}
	for _, v := range []struct {
		name string
		c    ccsds.Config
		data []byte
	}{
		{"one size", ccsds.Config{}, even},
		{"mixed sizes", ccsds.Config{}, join(traffic(b, ccsds.Config{}, 1000))},
		{"crc", withCRC, join(traffic(b, withCRC, 1000))},
	} {
		s, stats := ccsds.NewScanner(nil, v.c), new(ccsds.Stats)
		run := func(way string, count func()) {
			b.Run(v.name+"/"+way, func(b *testing.B) {
				b.SetBytes(int64(len(v.data)))
				b.ReportAllocs()
				for b.Loop() {
					s.ResetBytes(v.data)
					count()
				}
			})
		}
		run("Count", func() { s.Count(stats, func(f tmtc.Fault) { b.Error(f) }) })
		run("All", func() {
			for p := range s.All {
				stats.Add(p)
			}
		})
	}
}
