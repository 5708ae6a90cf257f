package xtce_test

import (
	"os"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/internal/mdbtest"
	"github.com/tmtc/tmtc/mdb/xtce"
)

// BogusSAT has three epochs that are only days, two parameters that are broken
// on purpose, and a checksum whose place is in doubt.
var problemLines = map[string][]int{"xtce-bogussat": {35, 205, 245, 247, 290, 2342}}

func TestCases(t *testing.T) {
	for _, c := range mdbtest.Cases(t, "xtce") {
		if testing.Short() && c.Name == "xtce-ctim" {
			continue
		}
		for _, name := range slices.Concat(c.Definition, c.AlsoDefinition) {
			t.Run(name, func(t *testing.T) {
				db, err := xtce.Load(os.DirFS(c.Dir), xtce.Config{}, name)
				if err != nil {
					t.Fatal(err)
				}
				var lines []int
				for _, p := range db.Problems {
					if t.Log(p); !p.Note {
						lines = append(lines, p.Place.Line)
					}
				}
				if !slices.Equal(lines, problemLines[c.Name]) {
					t.Errorf("problems at lines %v, want %v", lines, problemLines[c.Name])
				}
				c.Check(t, mdb.Source{Database: db})
			})
		}
	}
}
