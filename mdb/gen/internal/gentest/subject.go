// Package gentest holds generated code to the interpreter in package mdb.
package gentest

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/internal/mdbtest"
	"github.com/tmtc/tmtc/mdb/mib"
	"github.com/tmtc/tmtc/mdb/table"
	"github.com/tmtc/tmtc/mdb/xtce"
)

// A Message is a pointer to a generated struct.
type Message interface {
	UnmarshalBinary([]byte) error
	AppendBinary([]byte) ([]byte, error)
}

// Code is what a generated package offers.
type Code struct {
	Decode func([]byte) (Message, error)
	// Containers and Commands are in the order of the first database that has
	// any, and then of the others. Each starts as its New function makes it. One
	// that was not generated is nil.
	Containers, Commands []Message
}

// Databases returns the distinct databases of sources.
func Databases(sources []mdb.Source) (list []*mdb.Database) {
	for _, s := range sources {
		if !slices.Contains(list, s.Database) {
			list = append(list, s.Database)
		}
	}
	return list
}

// Load reads the databases of a shared case.
func Load(t testing.TB, c mdbtest.Case) (sources []mdb.Source) {
	t.Helper()
	add := func(db *mdb.Database, err error) {
		if err != nil {
			t.Fatal(err)
		}
		sources = append(sources, mdb.Source{Database: db, Root: c.Root})
	}
	switch c.Kind {
	case "xtce":
		add(xtce.Load(os.DirFS(c.Dir), xtce.Config{}, c.Definition...))
	case "mib":
		add(mib.Read(os.DirFS(filepath.Join(c.Dir, c.Definition[0])), mib.Config{TypeOffset: c.TypeOffset, SubtypeOffset: c.SubtypeOffset, CRC: c.CRC}))
	default:
		for i, name := range c.Definition {
			f, err := os.Open(filepath.Join(c.Dir, name))
			if err != nil {
				t.Fatal(err)
			}
			add(table.Read(f, name, table.Config{}))
			f.Close()
			for apid, file := range c.APIDs {
				if file == name {
					sources[i].APIDs = append(sources[i].APIDs, apid)
				}
			}
			slices.Sort(sources[i].APIDs)
		}
	}
	return sources
}

func prepare(t testing.TB, db *mdb.Database) []mdb.Source {
	t.Helper()
	if err := db.Prepare(); err != nil {
		t.Fatal(err)
	}
	return []mdb.Source{{Database: db}}
}
