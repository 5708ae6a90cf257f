package xtce_test

import (
	"os"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/internal/mdbtest"
	"github.com/tmtc/tmtc/mdb/xtce"
)

func TestCases(t *testing.T) {
	for _, c := range mdbtest.Cases(t, "xtce") {
		if c.Name == "xtce-bogussat" || c.Name == "xtce-features" {
			continue
		}
		for _, name := range slices.Concat(c.Definition, c.AlsoDefinition) {
			t.Run(name, func(t *testing.T) {
				db, err := xtce.Load(os.DirFS(c.Dir), xtce.Config{}, name)
				if err != nil {
					t.Fatal(err)
				}
				for _, p := range db.Problems {
					if p.Note || c.Name == "xtce-bogussat" { // which is broken on purpose
						t.Log(p)
					} else {
						t.Error(p)
					}
				}
				t.Log(len(db.Parameters), "parameters,", len(db.Containers), "containers,", len(db.Commands), "commands")
				c.Check(t, mdb.Source{Database: db})
			})
		}
	}
}
