package ccsds_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/testkit"
)

func scan(t *testing.T, c ccsds.Config, data []byte) (good []string, faults []tmtc.Fault) {
	t.Helper()
	s := ccsds.NewScanner(nil, c)
	for _, it := range testkit.Scan(t, s, data, func(p ccsds.Packet) (int, string) {
		return c.Prefix + len(p.Bytes()), string(s.Prefix()) + string(p.Bytes())
	}) {
		if it.Fault.Err != nil {
			faults = append(faults, it.Fault)
		} else {
			good = append(good, it.Value)
		}
	}
	return good, faults
}

// traffic returns n prefixed packets of three APIDs, with random data.
func traffic(t testing.TB, c ccsds.Config, n int) []string {
	rng := rand.NewChaCha8([32]byte{1})
	var out []string
	for i := range n {
		data := make([]byte, 20+rng.Uint64()%100)
		rng.Read(data)
		h := ccsds.Header{Secondary: true, APID: ccsds.APID(100 + i%3), Count: ccsds.Count(16380+i/3) & ccsds.MaxCount}
		out = append(out, string(data[:c.Prefix])+string(build(t, c, h, data)))
	}
	return out
}

func join(packets []string) (b []byte) {
	for _, p := range packets {
		b = append(b, p...)
	}
	return b
}

func TestScanDamage(t *testing.T) {
	const victim = 10
	damages := []struct {
		name  string
		apply func(p string, prefix int) string
		crc   bool // only a CRC can show it
	}{
		{"cut header", func(p string, at int) string { return p[:at+3] }, false},
		{"cut body", func(p string, at int) string { return p[:len(p)-9] }, false},
		{"oversize length", func(p string, at int) string { return p[:at+4] + "\xF0" + p[at+5:] }, false},
		{"long length", func(p string, at int) string { return p[:at+4] + "\x01" + p[at+5:] }, false},
		{"zero fill", func(p string, at int) string { return string(make([]byte, 70)) }, false},
		{"ones", func(p string, at int) string { return string(bytes.Repeat([]byte{0xFF}, 70)) }, false},
		{"noise", func(p string, at int) string { return p[at+6:] }, false},
		{"changed byte", func(p string, at int) string { return p[:at+9] + string([]byte{^p[at+9]}) + p[at+10:] }, true},
	}
	for _, c := range []ccsds.Config{{}, {CRC: true}, {Prefix: 4}, {CRC: true, Prefix: 2, MaxLen: 200}, {APIDs: []ccsds.APID{100, 101, 102}}} {
		c.Resync = true
		for _, d := range damages {
			if d.crc && !c.CRC {
				continue
			}
			packets := traffic(t, c, 30)
			want := slices.Delete(slices.Clone(packets), victim, victim+1)
			packets[victim] = d.apply(packets[victim], c.Prefix)
			good, faults := scan(t, c, join(packets))
			if !slices.Equal(good, want) || len(faults) != 1 || faults[0].Offset != int64(len(join(packets[:victim]))) {
				t.Errorf("%+v, %s: %d of %d packets, and %v", c, d.name, len(good), len(want), faults)
			}
		}
	}
}

// Fill that is longer than the packet it reads as leads from header to header.
func TestScanSkipsLongFill(t *testing.T) {
	c := ccsds.Config{Resync: true}
	packets := traffic(t, c, 20)
	for _, fill := range []byte{0x55, 0xFF} {
		in := slices.Concat(join(packets[:10]), bytes.Repeat([]byte{fill}, ccsds.MaxLen+10))
		var good, faults int
		s := ccsds.NewScanner(bytes.NewReader(append(in, join(packets[10:])...)), c)
		for _, err := range s.All {
			if err == nil {
				good++
			} else {
				faults++
			}
		}
		if good != len(packets) || faults != 1 {
			t.Errorf("fill %#x: %d packets and %d faults", fill, good, faults)
		}
	}
}

func TestScanFindsTheFirstPacket(t *testing.T) {
	for _, c := range []ccsds.Config{{Resync: true}, {Resync: true, CRC: true}} {
		packets := traffic(t, c, 20)
		good, faults := scan(t, c, join(packets)[9:])
		if !slices.Equal(good, packets[1:]) || len(faults) != 1 {
			t.Errorf("%+v: %d packets, and %v", c, len(good), faults)
		}
	}
}

func TestScanCutTail(t *testing.T) {
	for _, c := range []ccsds.Config{{}, {Prefix: 4, CRC: true}, {Resync: true}, {Resync: true, CRC: true}} {
		packets := traffic(t, c, 5)
		for n := 1; n < len(packets[4]); n++ {
			good, faults := scan(t, c, []byte(string(join(packets[:4]))+packets[4][:n]))
			if !slices.Equal(good, packets[:4]) || len(faults) != 1 || !errors.Is(faults[0], tmtc.ErrShort) || faults[0].Len != int64(n) {
				t.Fatalf("%+v, %d bytes of tail: %d packets, and %v", c, n, len(good), faults)
			}
		}
	}
}

func TestScanYieldsAPacketThatFailsItsCRC(t *testing.T) {
	s := ccsds.NewScanner(bytes.NewReader(testkit.Hex(t, "1864 C001 0006 29 11 01 0010 0700"+ping)), ccsds.Config{CRC: true})
	var errs []error
	for p, err := range s.All {
		if errs = append(errs, err); p.APID() != 100 || len(p.Data()) != 5 {
			t.Errorf("got % x", p.Bytes())
		}
	}
	if f := s.Fault(); len(errs) != 2 || !errors.Is(errs[0], tmtc.ErrChecksum) || errs[1] != nil || f.Got != 0x0700 || f.Want != 0x071D || s.Err() != nil {
		t.Errorf("got %v, and %v", errs, f)
	}
}

func TestScanWithABadConfig(t *testing.T) {
	good, faults := scan(t, ccsds.Config{Prefix: -3}, testkit.Hex(t, ping))
	if len(good) != 0 || len(faults) != 1 || !errors.Is(faults[0], tmtc.ErrConfig) {
		t.Errorf("got %q, and %v", good, faults)
	}
}

func TestScanNoAlloc(t *testing.T) {
	for _, c := range []ccsds.Config{{}, {CRC: true, Prefix: 1}, {Resync: true}, {Resync: true, CRC: true}} {
		data := join(traffic(t, c, 20))
		data = append(data[:500], data[507:]...)
		s, r := ccsds.NewScanner(nil, c), new(bytes.Reader)
		testkit.NoAlloc(t, func() {
			r.Reset(data)
			s.Reset(r)
			for range s.All {
			}
			s.Reset(nil)
			for chunk := range slices.Chunk(data, 100) {
				s.Feed(chunk)
				for range s.All {
				}
			}
		})
	}
}

var captures = []struct {
	name    string
	c       ccsds.Config
	packets int
}{
	{"packets/cygnss_f7.tlm", ccsds.Config{}, 101},
	{"packets/europa_clipper_ecm.bin", ccsds.Config{CRC: true}, 1030},
	{"packets/jpss1_apid11.dat", ccsds.Config{}, 7200},
	{"packets/suda_prefix4.spl", ccsds.Config{CRC: true, Prefix: 4}, 13},
	{"packets/viirs_segmented.dat", ccsds.Config{}, 100},
	{"packets/imap_hit_segmented.pkts", ccsds.Config{}, 1130},
	{"packets/imap_codice_hskp.pkts", ccsds.Config{CRC: true}, 622},
	{"packets/padre_sharp_version5.dat", ccsds.Config{}, 11},
	{"pus/euclid_pusA_crc.bin", ccsds.Config{CRC: true, ExemptBare: true}, 2041},
	{"pus/hera_pusC_crc.bin", ccsds.Config{CRC: true, ExemptBare: true}, 2302},
	{"pus/solo_stix_tm.bin", ccsds.Config{}, 45},
}

func TestCaptures(t *testing.T) {
	for _, v := range captures {
		data := testkit.Capture(t, v.name)
		packets, faults := scan(t, v.c, data)
		if len(packets) != v.packets || len(faults) != 0 {
			t.Errorf("%s: %d packets, want %d; %v", v.name, len(packets), v.packets, faults)
		}
		for _, wire := range packets {
			wire = wire[v.c.Prefix:]
			if p, _, _ := v.c.Parse([]byte(wire)); string(build(t, v.c, p.Header(), p.Data())) != wire {
				t.Fatalf("%s: packet %+v encodes differently", v.name, p.Header())
			}
		}
		v.c.Resync = true
		if again, faults := scan(t, v.c, data); !slices.Equal(again, packets) {
			t.Errorf("%s: Resync changes a clean file: %d packets, and %v", v.name, len(again), faults)
		}
	}
}

// TestResyncOnCaptures cuts the end off one packet at a time. Run it with -v
// for the figures in docs/packets.md.
func TestResyncOnCaptures(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under emulation")
	}
	type tally struct{ trials, perfect, lost, invented int }
	sums := map[bool]*tally{false: {}, true: {}}
	rng := rand.New(rand.NewPCG(1, 2))
	for _, v := range captures {
		packets, _ := scan(t, v.c, testkit.Capture(t, v.name))
		packets = packets[:min(len(packets), 200)]
		v.c.Resync = true
		s, sum := ccsds.NewScanner(nil, v.c), sums[v.c.CRC]
		before := *sum
		for range 50 {
			damaged, i := slices.Clone(packets), rng.IntN(len(packets))
			damaged[i] = damaged[i][:1+rng.IntN(len(damaged[i])-1)]
			want, at := map[int64]int{}, 0
			for k, p := range damaged {
				if k != i {
					want[int64(at)] = len(p)
				}
				at += len(p)
			}
			invented := 0
			s.ResetBytes(join(damaged))
			for p, err := range s.All {
				if err == nil && want[s.Offset()] == v.c.Prefix+len(p.Bytes()) {
					delete(want, s.Offset())
				} else if err == nil {
					invented++
				}
			}
			sum.trials, sum.lost, sum.invented = sum.trials+1, sum.lost+len(want), sum.invented+invented
			if len(want)+invented == 0 {
				sum.perfect++
			}
		}
		t.Logf("%s: %d exactly right, %d lost, %d false", v.name, sum.perfect-before.perfect, sum.lost-before.lost, sum.invented-before.invented)
	}
	for crc, percent := range map[bool]int{true: 95, false: 80} {
		t.Logf("CRC %v: %+v", crc, *sums[crc])
		if sum := sums[crc]; 100*sum.perfect < percent*sum.trials {
			t.Errorf("CRC %v: under %d %% of the trials are perfect", crc, percent)
		}
	}
}

func BenchmarkScanner(b *testing.B) {
	for name, c := range map[string]ccsds.Config{"plain": {}, "crc": {CRC: true}, "resync": {Resync: true}} {
		b.Run(name, func(b *testing.B) {
			data, s := join(traffic(b, c, 1000)), ccsds.NewScanner(nil, c)
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				s.ResetBytes(data)
				for _, err := range s.All {
					if err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}
