package gentest

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/lampxtce"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/internal/mdbtest"
	"github.com/tmtc/tmtc/mdb/xtce"
)

// RunMade judges the code for the database that Made gives for a seed.
func RunMade(t *testing.T, seed uint64, code Code) *Judge {
	j, rng := NewJudge(t, Made(t, seed), code), rand.New(rand.NewPCG(seed, 3))
	for range 300 {
		b, sparse := make([]byte, rng.IntN(20<<rng.IntN(5))), rng.IntN(2)
		for i := range b {
			if i < 2 || sparse*rng.IntN(3) == 0 {
				b[i] = byte(rng.Uint32() >> (sparse * rng.IntN(32)))
			}
		}
		j.Packet(t, b)
		testkit.NoAlloc(t, func() { j.Decode(b) })
	}
	j.AllCommands(t, rng, 60)
	return j
}

// LAMP returns the export of LAMP, whose commands end in a checksum.
func LAMP(t testing.TB) []mdb.Source {
	db, err := xtce.Read(bytes.NewReader(lampxtce.Append(nil)), "lamp.xml", xtce.Config{})
	if err != nil {
		t.Fatal(err)
	}
	return []mdb.Source{{Database: db}}
}

// RunLAMP judges the code for LAMP.
func RunLAMP(t *testing.T, code Code) *Judge {
	sources, rng := LAMP(t), rand.New(rand.NewPCG(1, 2))
	j := NewJudge(t, sources, code)
	packet, _ := new(lamptm.Housekeeping).AppendBinary(nil)
	for range 100 {
		j.Packet(t, Damage(packet, rng.IntN))
	}
	j.AllCommands(t, rng, 20)
	c, _ := sources[0].Database.Command("LAHVPSACT")
	b, _ := lampcmd.Command{Op: lampcmd.OpHVOn, Level: 150}.AppendBinary(nil)
	m := j.Command(t, c, b)
	if b[4]++; m.UnmarshalBinary(b) == nil {
		t.Error("a wrong checksum is taken")
	}
	return j
}

// RunCase judges the code for a shared case, on its packets, records and
// commands, and on damaged copies of them.
func RunCase(t *testing.T, name string, code Code) {
	cases := mdbtest.Cases(t, "")
	c := cases[slices.IndexFunc(cases, func(c mdbtest.Case) bool { return c.Name == name })]
	sources, rng := Load(t, c), rand.New(rand.NewPCG(1, 2))
	j, packets := NewJudge(t, sources, code), c.Packets(t)[:c.PacketsExpected]
	for _, b := range packets {
		j.Packet(t, b)
	}
	if j.Decoded == 0 || j.Encoded != j.Decoded {
		t.Errorf("%v", j)
	}
	var buf []byte
	testkit.NoAlloc(t, func() {
		for _, b := range packets {
			if m, err := j.Decode(b); err == nil {
				buf, _ = m.AppendBinary(buf[:0])
			}
		}
	})
	j.records(t, c, sources[0].Database)
	j.listed(t, c, sources[0].Database, rng)
	t.Log("as given:", j)
	for range 100 {
		j.Packet(t, Damage(packets[rng.IntN(len(packets))], rng.IntN))
	}
	j.AllCommands(t, rng, 12)
	t.Log("with damage:", j)
}

func (j *Judge) records(t *testing.T, c mdbtest.Case, db *mdb.Database) {
	if c.Records == "" {
		return
	}
	z, err := gzip.NewReader(bytes.NewReader(c.File(t, c.Records)))
	if err != nil {
		t.Fatal(err)
	}
	for d := json.NewDecoder(z); d.More(); {
		var r struct{ Root, Hex string }
		if err := d.Decode(&r); err != nil {
			t.Fatal(err)
		}
		j.Record(t, db, r.Root, testkit.Hex(t, r.Hex))
	}
}

func (j *Judge) listed(t *testing.T, c mdbtest.Case, db *mdb.Database, rng *rand.Rand) {
	if c.Commands == "" {
		return
	}
	var list []struct{ Name, Hex string }
	if err := json.Unmarshal(c.File(t, c.Commands), &list); err != nil {
		t.Fatal(err)
	}
	for _, w := range list {
		if command, err := db.Command(w.Name); err != nil {
			t.Error(err)
		} else if w.Hex != "" {
			j.Vary(t, command, j.Command(t, command, testkit.Hex(t, w.Hex)), rng, 20)
		}
	}
}
