package mib_test

import (
	"encoding/binary"
	"fmt"
	"maps"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/mib"
)

// tables is a MIB, with bars for tabs and semicolons for line ends.
type tables map[string]string

func (ts tables) fs() fstest.MapFS {
	fsys := fstest.MapFS{}
	for name, s := range ts {
		fsys[name+".dat"] = &fstest.MapFile{Data: []byte(strings.NewReplacer("|", "\t", ";", "\n").Replace(s))}
	}
	return fsys
}

// with returns ts, with some tables replaced.
func (ts tables) with(more tables) tables {
	all := maps.Clone(ts)
	maps.Copy(all, more)
	return all
}

func (ts tables) read(t testing.TB, cfg mib.Config) *mdb.Database {
	t.Helper()
	db, err := mib.Read(ts.fs(), cfg)
	if err != nil {
		t.Fatal(err)
	}
	return db
}

// wantProblem fails unless the problems, notes aside, are just one that has the
// given text, or none if that is empty. With "note " in front it must be a note.
func wantProblem(t *testing.T, db *mdb.Database, want string) {
	t.Helper()
	var got []string
	for _, p := range db.Problems {
		if !p.Note {
			got = append(got, p.Error())
		} else if strings.HasPrefix(want, "note ") {
			got = append(got, "note "+p.Error())
		}
	}
	if len(got) != min(len(want), 1) || len(got) == 1 && !strings.Contains(got[0], want) {
		t.Errorf("problems are %q, want %q", got, want)
	}
}

// packet returns telemetry of APID 1 and service 3,25, whose data starts at byte 9.
func packet(t testing.TB, data string) []byte { return whole(t, "0801 c000 0000 10 03 19"+data) }

// whole returns a packet with its length set.
func whole(t testing.TB, hex string) []byte {
	b := testkit.Hex(t, hex)
	binary.BigEndian.PutUint16(b[4:], uint16(len(b)-7))
	return b
}

func newDecoder(t testing.TB, db *mdb.Database) *mdb.Decoder {
	t.Helper()
	d, err := mdb.NewDecoder(mdb.Source{Database: db})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// show returns the fields of a packet as "A=1 B=ON!warning", or its error.
func show(d *mdb.Decoder, b []byte) string {
	r, err := d.Decode(b)
	if err != nil {
		return "error " + err.Error()
	}
	var words []string
	for f := range r.All {
		s := fmt.Sprint(f.Name(), "=", f.Value(), f.Unit())
		if f.Alarm() != mdb.Unchecked {
			s += "!" + f.Alarm().String()
		}
		if !f.Valid() {
			s += "?"
		}
		words = append(words, s)
	}
	return strings.Join(words, " ")
}

// matches reports whether got is want or, for an error, starts with it.
func matches(got, want string) bool {
	return got == want || strings.HasPrefix(want, "error ") && strings.HasPrefix(got, want)
}
