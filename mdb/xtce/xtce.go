// Package xtce reads a mission's database from XTCE files, the XML Telemetric
// and Command Exchange format, in versions 1.1 to 1.3.
//
// [Read] takes one file. [Load] takes a set of files that refer to each other.
// Both return a prepared [mdb.Database], with which package mdb decodes packets
// and encodes commands.
//
// What is wrong or not supported is listed in the database's Problems, with its
// file and line. It spoils only the containers and commands that need it.
// docs/xtce.md lists what is supported, the assumptions and the limits.
package xtce

import (
	"cmp"
	"io"
	"io/fs"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/mdb"
)

// A Config holds what XTCE files do not say about themselves.
type Config struct {
	// EpochScale is the time scale of each epoch that is written as a date.
	// [timecode.POSIX] suits a clock that leaves out leap seconds. If it is
	// nil, an epoch with a time of day is taken as UTC, and an epoch with only
	// a day gives raw values but no dates.
	EpochScale *timecode.Scale

	// StrictBitOrder makes bitOrder="leastSignificantBitFirst" reverse the
	// bits of every number. Otherwise it changes nothing in one that is
	// little-endian or has up to 8 bits, as generators for C structures mean it.
	StrictBitOrder bool
}

// Read reads one XTCE file. name is used only in the places of problems.
//
// An error means that the file is not XML, is not XTCE, or passes a limit.
func Read(in io.Reader, name string, cfg Config) (*mdb.Database, error) {
	r := newReader(nil, cfg)
	root, err := r.document(in, name, 0)
	if err != nil {
		return nil, err
	}
	return r.database([]*node{root})
}

// Load reads XTCE files as one database, in which each file may refer to the
// others. A name that is a folder stands for all the .xml and .xtce files in
// and below it, and no names at all stand for the whole of fsys. A file may
// include other files of fsys with XInclude.
//
// An error means that a file cannot be read, is not XML, is not XTCE, or passes
// a limit. XML files in a folder that are not XTCE are only noted.
func Load(fsys fs.FS, cfg Config, names ...string) (*mdb.Database, error) {
	if len(names) == 0 {
		names = []string{"."}
	}
	r := newReader(fsys, cfg)
	roots, err := r.documents(names)
	if err != nil {
		return nil, err
	}
	return r.database(roots)
}

// A reader holds the state of one call of Read or Load.
type reader struct {
	cfg Config
	db  *mdb.Database
	files
	names
	types
	layouts

	now      attempt
	reported map[mdb.Problem]*mdb.Problem
	remarks  map[[2]string]remark
	work     int   // what is left
	err      error // a limit that was passed
}

func newReader(fsys fs.FS, cfg Config) *reader {
	return &reader{
		cfg:      cfg,
		db:       new(mdb.Database),
		files:    files{fsys: fsys, bytes: maxSize, parts: maxParts, included: map[string]bool{}},
		names:    names{root: newSystem(nil, "")},
		types:    types{shapes: map[*mdb.Type]shape{}, memberNames: map[string]bool{}},
		reported: map[mdb.Problem]*mdb.Problem{},
		remarks:  map[[2]string]remark{},
		work:     maxWork, // until the size of the files is known
		layouts:  layouts{trailers: map[*mdb.Container][]trailer{}},
	}
}

func (r *reader) database(roots []*node) (*mdb.Database, error) {
	r.work = min(baseWork+workPerPart*(maxParts-r.parts)+(maxSize-r.bytes)/16, maxWork)
	for _, n := range roots {
		if n.name != "SpaceSystem" {
			return nil, refuse(tmtc.ErrSyntax, n.place(), "the file is not XTCE: its root is "+n.name+", not SpaceSystem")
		}
		r.system(r.root, n)
	}
	r.db.Name = roots[0].system.name
	r.imports()
	r.each(parameters, r.parameter)
	r.each(containers, r.container)
	r.checkInclusions()
	r.alignTrailers()
	r.each(commands, func(d *def) { r.db.Commands = append(r.db.Commands, r.command(d, 0).Command) })
	r.unusedTypes()
	r.countNotes()
	if r.err != nil {
		return nil, r.err
	}
	if err := r.db.Prepare(); err != nil {
		return nil, err
	}
	slices.SortStableFunc(r.db.Problems, func(a, b mdb.Problem) int {
		return cmp.Or(cmp.Compare(a.Place.File, b.Place.File), cmp.Compare(a.Place.Line, b.Place.Line))
	})
	return r.db, nil
}

// each calls f for each definition of a kind, until a limit is passed.
func (r *reader) each(k kind, f func(*def)) {
	for _, d := range r.all[k] {
		if r.err == nil {
			f(d)
		}
	}
}

// spend counts work, and reports whether reading may go on. It bounds the
// growth of definitions that are read again for each use.
func (r *reader) spend(n *node, work int) bool {
	if r.work = max(r.work-work, -1); r.work < 0 && r.err == nil {
		r.err = refuse(tmtc.ErrLimit, n.place(), "the definitions multiply too much when each use of them is written out")
	}
	return r.err == nil
}
