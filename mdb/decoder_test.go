package mdb_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
)

// expect takes pairs of a packet and what show should give.
func expect(t *testing.T, d *mdb.Decoder, pairs ...string) {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		b := testkit.Hex(t, pairs[i])
		if got := show(d, b); got != pairs[i+1] {
			t.Errorf("%s gives %q, want %q", pairs[i], got, pairs[i+1])
		}
		testkit.NoAlloc(t, func() { touch(d, b) })
	}
}

func TestAlarms(t *testing.T) {
	mode := param("mode", with(labelled(8, "OFF", "ON", "HOT"), func(t *mdb.Type) {
		t.Alarms = []mdb.Alarm{{Limits: []mdb.Limit{{Level: mdb.Watch, Labels: []string{"HOT"}, Inside: true}}}}
	}))
	volts := param("v", with(calibrated(mdb.Polynomial{0, 0.5}), func(t *mdb.Type) {
		t.Valid = between(0, 100)
		t.Alarms = []mdb.Alarm{
			{When: is(mode, "ON"), Limits: []mdb.Limit{{Level: mdb.Warning, Ranges: between(5, 10)}}},
			{Limits: []mdb.Limit{{Level: mdb.Warning, Ranges: between(0, 1)}}},
			{Group: 1, Raw: true, Limits: []mdb.Limit{{Level: mdb.Critical, Ranges: between(0, 30)}}},
		}
	}))
	volts.ValidIf = &mdb.Condition{Op: mdb.NotEqual, Ref: mdb.Ref{Parameter: mode}, Value: mdb.Text("HOT")}
	expect(t, decoder(t, prepared(t, layout(entries(volts, mode)...))),
		"14 01", "v=10!normal mode=ON!normal",
		"15 01", "v=10.5!warning mode=ON!normal",
		"14 00", "v=10!warning mode=OFF!normal",
		"1f 01", "v=15.5!critical mode=ON!normal",
		"ff 00", "v=127.5!critical? mode=OFF!normal",
		"1f 02", "v=15.5!critical? mode=HOT!watch",
		"00 07", "v=0!normal mode=none")
}

func TestSettings(t *testing.T) {
	gain, format := param("gain", labelled(8, "LOW", "HIGH")), param("format", unsigned(8))
	x := param("x", with(unsigned(8), func(t *mdb.Type) {
		t.Contexts, t.ContextOnly = []mdb.Context{{When: is(gain, "HIGH"), Calibrator: mdb.Polynomial{0, 10}}}, true
	}))
	db := layout(mdb.Entry{Parameter: param("extra", unsigned(8)), If: is(format, "2")}, mdb.Entry{Parameter: x})
	db.Parameters = []*mdb.Parameter{gain, format}
	d := decoder(t, prepared(t, db))
	set := func(name string, v mdb.Value) {
		if err := d.Set(name, v); err != nil {
			t.Fatal(err)
		}
	}
	expect(t, d, "0102", "mdb: format has no value, and something else depends on it")
	set("format", mdb.Text("2"))
	expect(t, d, "0102", "extra=1 x=none")
	set("format", mdb.Int(1))
	set("gain", mdb.Text("HIGH"))
	expect(t, d, "0102", "x=10")
	set("gain", mdb.Value{})
	expect(t, d, "0102", "x=none")
	set("gain", mdb.Raw(mdb.Int(1)))
	expect(t, d, "0102", "x=10")
	if a, b := d.Set("gain", mdb.Text("MID")), d.Set("gian", mdb.Int(0)); !errors.Is(a, tmtc.ErrValue) || !strings.Contains(fmt.Sprint(b), "did you mean gain") {
		t.Errorf("bad settings give %v and %v", a, b)
	}
}

func TestDeduced(t *testing.T) {
	id := param("id", unsigned(8))
	x := param("x", &mdb.Type{Class: mdb.Deduced, Selector: &mdb.Ref{Parameter: id}, Encoding: mdb.Encoding{Size: mdb.Size{N: 16}}})
	db := layout(mdb.Entry{Group: entries(id, x), Repeat: &mdb.Size{Rest: true}})
	db.Deduced = map[uint64]*mdb.Type{1: labelled(8, "OFF", "ON"), 2: number(mdb.TwosComplement, 16), 3: unsigned(32)}
	expect(t, decoder(t, prepared(t, db)),
		"01ff01 02fffe", "id=1 x=ON id=2 x=-2",
		"030000", "id=3 mdb: x has no type that its selector names and its slot holds",
		"090000", "id=9 mdb: x has no type that its selector names and its slot holds")
	expectCommand(t, db.Commands[0], "id=1,2 x=ON,-2", "01000102fffe")
}

func TestMalformed(t *testing.T) {
	n := param("n", unsigned(32))
	led := param("s", text(mdb.Encoding{Form: mdb.UTF8, LengthBits: 8, MaxBits: 16}))
	expect(t, decoder(t, prepared(t, layout(entries(n, param("a", array(unsigned(8), sizeOf(n, 0.5))), led)...))),
		"00000002 07 0161", "n=2 a=7 s=a",
		"000000", "mdb: n reaches past the end of the packet",
		"00000001", "n=1 mdb: n gives an impossible size, count or place",
		"fffffffe", "n=4294967294 mdb: n gives an impossible size, count or place",
		"01000000 07", "n=16777216 a=7 mdb: a reaches past the end of the packet",
		"00000000 03616161", "n=0 mdb: s has a length that its field cannot hold",
		"00000000 0261", "n=0 mdb: s reaches past the end of the packet")
}

func TestWorkIsBounded(t *testing.T) {
	n := param("n", unsigned(24))
	count := sizeOf(n, 1)
	d := decoder(t, prepared(t, layout(mdb.Entry{Parameter: n}, mdb.Entry{Repeat: &count, Group: []mdb.Entry{{Repeat: &count}}})))
	if _, err := d.Decode([]byte{0xff, 0xff, 0xff}); !errors.Is(err, tmtc.ErrLimit) {
		t.Errorf("repeats of nothing give %v", err)
	}
	// The largest packet may be all flags.
	d = decoder(t, prepared(t, layout(mdb.Entry{Parameter: param("flag", unsigned(1)), Repeat: &mdb.Size{Rest: true}})))
	if r, err := d.Decode(make([]byte, 65542)); err != nil || r.UnreadBits() != 0 {
		t.Errorf("a packet of flags gives %v", err)
	}
	a, b := param("a", unsigned(8)), param("b", unsigned(8))
	a.Type.Contexts = []mdb.Context{{When: is(b, "1")}, {When: is(b, "2")}}
	b.Type.Contexts = []mdb.Context{{When: is(a, "1")}, {When: is(a, "2")}}
	expect(t, decoder(t, prepared(t, layout(entries(a, b)...))), "0505", "a=none b=none")
}

func TestCRC(t *testing.T) {
	db := layout(mdb.Entry{Parameter: param("x", unsigned(8))})
	db.Containers[0].CRC = true
	expect(t, decoder(t, prepared(t, db)),
		"313233343536373839 29b1", "x=49",
		"313233343536373839 29b0", "x=49 mdb: packet's CRC is wrong")
}

// kinds has a header, and n children that its field selects.
func kinds(n int) *mdb.Database {
	id := param("id", unsigned(16))
	top := &mdb.Container{Name: "header", Abstract: true, Entries: entries(id)}
	db := &mdb.Database{Containers: []*mdb.Container{top}}
	for i := range n {
		name := fmt.Sprint("k", i)
		db.Containers = append(db.Containers, &mdb.Container{Name: name, Base: top, When: is(id, fmt.Sprint(i)), Entries: entries(param(name, unsigned(8)))})
	}
	return db
}

func TestSources(t *testing.T) {
	const unrecognized = "mdb: no container fits the packet"
	db := prepared(t, kinds(10_000))
	paired := prepared(t, layout(mdb.Entry{Parameter: param("paired", unsigned(16))}))
	d, err := mdb.NewDecoder(mdb.Source{Database: db}, mdb.Source{Database: paired, APIDs: []uint16{5}})
	if err != nil {
		t.Fatal(err)
	}
	expect(t, d, "270f01", "id=9999 k9999=1", "271001", unrecognized, "080501", "paired=2053", "00", "mdb: id reaches past the end of the packet")

	if d, err = mdb.NewDecoder(mdb.Source{Database: db, Root: "k7"}, mdb.Source{Database: db, Root: "k8"}); err != nil {
		t.Fatal(err)
	}
	expect(t, d, "000701", "id=7 k7=1", "000801", "id=8 k8=1", "000901", unrecognized)

	two := prepared(t, &mdb.Database{Containers: []*mdb.Container{{Name: "a"}, {Name: "b"}}})
	for want, s := range map[string]mdb.Source{
		"needs a database":       {},
		"not prepared":           {Database: kinds(1)},
		"did you mean header":    {Database: db, Root: "headr"},
		"APID is over 2047":      {Database: db, APIDs: []uint16{2048}},
		"container, one of a, b": {Database: two},
	} {
		if _, err := mdb.NewDecoder(s); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("NewDecoder gives %v, want %q", err, want)
		}
	}
}

// Packets that differ only in the field that tells them apart, wherever it lies.
func TestLikePackets(t *testing.T) {
	for at := 0; at < 20*8; at++ {
		for _, n := range []int{2, 9} {
			db := kinds(n)
			db.Containers[0].Entries[0].Offset.N = at
			d := decoder(t, prepared(t, db))
			for _, id := range []int{0, 1, 0, 1 << 15, 0} {
				b := make([]byte, 24)
				if err := (ccsds.Field{Offset: at, Width: 16}).PutUint(b, uint64(id)); err != nil {
					t.Fatal(err)
				}
				if r, err := d.Decode(b); id < n && nameOf(r.Container()) != fmt.Sprint("k", id) || (err != nil) != (id >= n) {
					t.Fatalf("%d at bit %d gives %s, %v", id, at, nameOf(r.Container()), err)
				}
			}
		}
	}
}

// A packet that one database is too long for may still be another's.
func TestShortForOneSource(t *testing.T) {
	long := layout(mdb.Entry{Parameter: param("wide", unsigned(64))})
	long.Containers[0].Abstract = true
	d, err := mdb.NewDecoder(mdb.Source{Database: prepared(t, long)}, mdb.Source{Database: prepared(t, kinds(1))})
	if err != nil {
		t.Fatal(err)
	}
	expect(t, d, "000007", "id=0 k0=7", "000107", "mdb: wide reaches past the end of the packet")
}
