package mdb_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/internal/mdbtest"
)

// TestStats holds Stats, fast path and all, to a plain loop over the fields.
func TestStats(t *testing.T) {
	compared := 0
	for seed := range uint64(150) {
		db := mdbtest.Random(seed)
		if err := db.Prepare(); err != nil {
			t.Fatal(err)
		}
		d, err := mdb.NewDecoder(mdb.Source{Database: db})
		if err != nil {
			continue
		}
		var s mdb.Stats
		want, records := map[*mdb.Parameter]*mdb.Figures{}, int64(0)
		noise, b := rand.NewChaCha8([32]byte{byte(seed)}), make([]byte, 200)
		for i := range 30 {
			noise.Read(b)
			r, err := d.Decode(b)
			if err != nil {
				continue
			}
			s.Add(r)
			if records++; i%7 == 0 {
				for range s.All { // which must not count anything twice
				}
			}
			for f := range r.All {
				if want[f.Parameter()] == nil {
					want[f.Parameter()] = new(mdb.Figures)
				}
				addPlainly(want[f.Parameter()], f.Value())
			}
		}
		for g := range s.All {
			w := want[g.Parameter]
			if w == nil || g.Count != w.Count || !sameExtreme(g.Least, w.Least) || !sameExtreme(g.Greatest, w.Greatest) {
				t.Fatalf("seed %d: %s has %d from %v to %v, want %v", seed, g.Parameter.Name, g.Count, g.Least, g.Greatest, w)
			}
			delete(want, g.Parameter)
			compared++
		}
		for _, n := range s.Containers {
			records -= n
		}
		if len(want) > 0 || records != 0 {
			t.Fatalf("seed %d: %d parameters and %d records are missing", seed, len(want), records)
		}
	}
	if compared < 500 {
		t.Errorf("only %d parameters were compared", compared)
	}
}

func addPlainly(g *mdb.Figures, v mdb.Value) {
	g.Count++
	if f, ok := v.Float(); !ok || math.IsNaN(f) {
		return
	}
	if order, ok := v.Compare(g.Least); !ok || order < 0 {
		g.Least = v
	}
	if order, ok := v.Compare(g.Greatest); !ok || order > 0 {
		g.Greatest = v
	}
}

func sameExtreme(a, b mdb.Value) bool {
	return a.Kind() == b.Kind() && (a.Kind() == mdb.KindNone || a.Equal(b))
}

// voltsDecoder reads a byte of tenths of a volt, which should be at least 7 V.
func voltsDecoder() *mdb.Decoder {
	volts := &mdb.Parameter{Name: "BATT_V", Type: &mdb.Type{
		Encoding:   mdb.Encoding{Size: mdb.Size{N: 8}},
		Calibrator: mdb.Polynomial{0, 0.1},
		Alarms:     []mdb.Alarm{{Limits: []mdb.Limit{{Level: mdb.Warning, Ranges: []mdb.Range{{Min: mdb.Int(7)}}}}}},
	}}
	db := &mdb.Database{Containers: []*mdb.Container{{Name: "Power", Entries: []mdb.Entry{{Parameter: volts}}}}}
	db.Prepare()
	d, _ := mdb.NewDecoder(mdb.Source{Database: db})
	return d
}

func TestStatsDoesNotAllocate(t *testing.T) {
	var s mdb.Stats
	d, b := voltsDecoder(), []byte{80}
	testkit.NoAlloc(t, func() {
		for n := range 2 {
			r, _ := d.Decode(b[:n])
			s.Add(r)
		}
	})
}

func ExampleStats() {
	var s mdb.Stats
	d := voltsDecoder()
	for _, packet := range [][]byte{{80}, {65}, {75}} {
		if r, err := d.Decode(packet); err == nil {
			s.Add(r)
		}
	}
	for g := range s.All {
		fmt.Println(g.Parameter.Name, g.Count, g.Least, g.Greatest, g.Alarms[mdb.Warning])
	}
	// Output: BATT_V 3 6.5 8 1
}
