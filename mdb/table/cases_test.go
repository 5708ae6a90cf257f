package table_test

import (
	"bytes"
	"testing"

	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/internal/mdbtest"
	"github.com/tmtc/tmtc/mdb/table"
)

func TestCases(t *testing.T) {
	for _, c := range mdbtest.Cases(t, "csv") {
		t.Run(c.Name, func(t *testing.T) {
			var sources []mdb.Source
			for _, name := range c.Definition {
				db, err := table.Read(bytes.NewReader(c.File(t, name)), name, table.Config{})
				if err != nil {
					t.Fatal(err)
				}
				for _, p := range db.Problems {
					t.Error(p)
				}
				s := mdb.Source{Database: db}
				for apid, file := range c.APIDs {
					if file == name {
						s.APIDs = append(s.APIDs, apid)
					}
				}
				sources = append(sources, s)
			}
			c.Check(t, sources...)
		})
	}
}
