package mib_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/internal/mdbtest"
	"github.com/tmtc/tmtc/mdb/mib"
)

func TestCases(t *testing.T) {
	for _, c := range mdbtest.Cases(t, "mib") {
		t.Run(c.Name, func(t *testing.T) {
			cfg := mib.Config{TypeOffset: c.TypeOffset, SubtypeOffset: c.SubtypeOffset, CRC: c.CRC}
			db, err := mib.Read(os.DirFS(filepath.Join(c.Dir, c.Definition[0])), cfg)
			if err != nil {
				t.Fatal(err)
			}
			for _, p := range db.Problems {
				if p.Note {
					t.Log(p)
				} else {
					t.Error(p)
				}
			}
			c.Check(t, mdb.Source{Database: db})
		})
	}
}
