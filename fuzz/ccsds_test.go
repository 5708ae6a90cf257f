package fuzz

import (
	"bytes"
	"math/big"
	"slices"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/testkit"
)

func ccsdsConfig(bits uint8) ccsds.Config {
	c := ccsds.Config{CRC: bits&1 != 0, Resync: bits&2 != 0, ExemptBare: bits&4 != 0, Strict: bits&8 != 0, Prefix: int(bits >> 6)}
	if bits&16 != 0 {
		c.MaxLen = 24
	}
	if bits&32 != 0 {
		c.APIDs = []ccsds.APID{1, 2}
	}
	return c
}

// ccsdsRepair gives each packet that the lengths lead to a good CRC.
func ccsdsRepair(c ccsds.Config, data []byte) []byte {
	data = bytes.Clone(data)
	for rest := data; len(rest) > c.Prefix; {
		p, n, _ := c.Parse(rest[c.Prefix:])
		if p.Bytes() == nil {
			break
		}
		if fixed, err := c.Append(nil, p.Header(), p.Data()); err == nil && len(fixed) == n {
			copy(rest[c.Prefix:], fixed)
		}
		rest = rest[c.Prefix+n:]
	}
	return data
}

// ccsdsCheckCount fails unless Count, fed data in chunks, finds the packets and
// faults that a loop over All finds.
func ccsdsCheckCount(t *testing.T, c ccsds.Config, data []byte, chunkSize int) {
	var got, want ccsds.Stats
	var gotFaults, wantFaults []tmtc.Fault
	s := ccsds.NewScanner(nil, c)
	s.ResetBytes(data)
	for p, err := range s.All {
		if want.Add(p); err != nil {
			wantFaults = append(wantFaults, s.Fault())
		}
	}
	report := func(f tmtc.Fault) { gotFaults = append(gotFaults, f) }
	s.Reset(nil)
	for chunk := range slices.Chunk(data, chunkSize) {
		s.Feed(chunk)
		s.Count(&got, report)
	}
	s.End()
	s.Count(&got, report)
	if got != want || !slices.Equal(gotFaults, wantFaults) {
		t.Fatalf("in chunks of %d, Count gives %+v and %v, but All %+v and %v", chunkSize, got.Total(), gotFaults, want.Total(), wantFaults)
	}
}

func FuzzCCSDSScanner(f *testing.F) {
	for _, bits := range []uint8{0, 1, 2, 3, 7, 0x19, 0x22, 0x42, 0xFF} {
		c := ccsdsConfig(bits)
		var b []byte
		for i := range 12 {
			b = append(b, make([]byte, c.Prefix)...)
			b, _ = c.Append(b, ccsds.Header{APID: ccsds.APID(1 + i%2), Count: ccsds.Count(i / 2), Secondary: i%4 > 0}, []byte("payload"))
		}
		f.Add(bits, true, b)
		f.Add(bits, false, slices.Concat(b, make([]byte, 3), b))
		f.Add(bits, false, slices.Concat(b[3:80], b[83:120], make([]byte, 9), b[120:len(b)-2]))
	}
	f.Fuzz(func(t *testing.T, bits uint8, repair bool, data []byte) {
		c := ccsdsConfig(bits)
		if repair {
			data = ccsdsRepair(c, data)
		}
		items := testkit.Scan(t, ccsds.NewScanner(nil, c), data, func(p ccsds.Packet) (int, string) {
			again, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return c.Append(dst, p.Header(), p.Data()) })
			if err != nil || !bytes.Equal(again, p.Bytes()) {
				t.Fatalf("% x encodes as % x, %v", p.Bytes(), again, err)
			}
			return c.Prefix + len(p.Bytes()), string(p.Bytes())
		})
		for _, it := range items {
			if it.Fault.Err == ccsds.ErrFill && it.Len < ccsds.HeaderLen && it.Offset+it.Len < int64(len(data)) {
				continue // such fill is known by the packet before it, which Split has not seen
			}
			n, token, err := c.Split(data[it.Offset:], true)
			if good := it.Fault.Err == nil; good && (int64(n) != it.Len || string(token) != it.Value) || !good && !c.Resync && err != it.Fault.Err {
				t.Fatalf("the scanner gives %+v, and Split %d bytes, %v", it, n, err)
			}
		}
		// Few inputs choose a Config with nothing to check, as the fast path needs.
		ccsdsCheckCount(t, ccsds.Config{}, data, 1+int(bits))
		ccsdsCheckCount(t, c, data, 1+len(data)/2)
	})
}

func FuzzCCSDSSegments(f *testing.F) {
	f.Add(uint8(3), uint16(16382), []byte("\x41\x02\x01\x42\x81\x82\xC1\x11\x43\x40\x80"))
	f.Fuzz(func(t *testing.T, size uint8, count uint16, data []byte) {
		// What is cut up is put together again.
		c := ccsds.Config{MaxLen: 9 + int(size), CRC: count&1 != 0}
		wire, err := testkit.Append(t, func(dst []byte) ([]byte, error) {
			dst, _, err := c.AppendSegments(dst, ccsds.Header{APID: 1, Count: ccsds.Count(count) & ccsds.MaxCount}, data)
			return dst, err
		})
		var r ccsds.Reassembler
		groups := 0
		for p, err := range ccsds.NewScanner(bytes.NewReader(wire), c).All {
			r.Add(p, func(g ccsds.Group, flaw error) {
				if groups++; err != nil || flaw != nil || !bytes.Equal(g.Data, data) {
					t.Fatalf("got % x, %v, %v", g.Data, err, flaw)
				}
			})
		}
		if (groups == 1) != (err == nil) {
			t.Fatalf("%d groups from %v", groups, err)
		}

		// Each byte is a packet: its place, a jump in the count, its APID. No
		// data is lost or reordered, and a good group is an unbroken one.
		r = ccsds.Reassembler{MaxLen: 1 + int(size%8), MaxGroups: 2}
		var sent, got [4][]byte
		var counts [4]ccsds.Count
		deliver := func(g ccsds.Group, err error) {
			got[g.Header.APID] = append(got[g.Header.APID], g.Data...)
			if len(g.Data) > r.MaxLen || len(g.Data) != g.Segments {
				t.Fatalf("group %+v", g)
			}
			for i, b := range g.Data {
				if first, last := b&0x40 != 0, b&0x80 != 0; err == nil && (first != (i == 0) || last != (i == len(g.Data)-1) || i > 0 && b&0x10 != 0) {
					t.Fatalf("% x passes for a good group", g.Data)
				}
			}
		}
		for _, b := range data {
			apid := ccsds.APID(b & 3)
			counts[apid] = (counts[apid] + 1 + ccsds.Count(b&0x10)*100) & ccsds.MaxCount
			wire, _ := ccsds.Append(nil, ccsds.Header{APID: apid, Segment: ccsds.Segment(^b >> 6), Count: counts[apid]}, []byte{b})
			p, _, _ := ccsds.Parse(wire)
			r.Add(p, deliver)
			sent[apid] = append(sent[apid], b)
		}
		r.Flush(deliver)
		if !slices.EqualFunc(sent[:], got[:], bytes.Equal) {
			t.Fatalf("sent % x, got % x", sent, got)
		}
	})
}

func FuzzCCSDSField(f *testing.F) {
	f.Add(5, 64, int64(-3), []byte("0123456789"))
	f.Add(12, 32, int64(1<<31), []byte("012345"))
	f.Add(-1, 0, int64(0), []byte{})
	f.Fuzz(func(t *testing.T, offset, width int, v int64, data []byte) {
		field := ccsds.Field{Offset: offset, Width: width}
		got, err := field.Uint(data)
		if fits := offset >= 0 && width >= 1 && width <= 64 && offset <= 8*len(data)-width; fits != (err == nil) {
			t.Fatalf("%+v of %d bytes: %v", field, len(data), err)
		} else if !fits {
			return
		}
		want := new(big.Int).SetBytes(data)
		want.Rsh(want, uint(8*len(data)-offset-width)).Mod(want, new(big.Int).Lsh(big.NewInt(1), uint(width)))
		if got != want.Uint64() {
			t.Fatalf("%+v: %#x, want %#x", field, got, want)
		}
		b := bytes.Clone(data)
		if field.PutInt(b, v) == nil {
			if back, _ := field.Int(b); back != v {
				t.Fatalf("%+v: wrote %d, read %d", field, v, back)
			}
		}
		if x, err := field.Float(data); err == nil && x == x {
			field.PutFloat(b, x)
		} else {
			field.PutUint(b, got)
		}
		if !bytes.Equal(b, data) {
			t.Fatalf("%+v: writing the old value back gives % x", field, b)
		}
	})
}
