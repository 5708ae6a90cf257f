// Package mib reads a SCOS-2000 mission information base, or MIB: the folder of
// tables, such as pcf.dat and pid.dat, in which ESA missions describe their
// telemetry and commands.
//
// Each valid row of pid.dat becomes a container, named as in tpcf.dat, whose ID
// is its SPID. docs/mib.md says what is read, and what is assumed.
package mib

import (
	"cmp"
	"io/fs"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/mdb"
)

// The limits, which docs/mib.md states.
const (
	maxSize    = 128 << 20 // bytes of all tables
	maxRows    = 1 << 21   // of all tables
	maxEntries = 1 << 21   // fields of all packets and commands
	maxNesting = 32        // of groups, and of choices
	maxChoices = 1 << 17   // containers that CHOICE rows give rise to
	maxBytes   = 65542     // in a space packet
	maxBits    = 8 * maxBytes
)

var (
	errOffset  = errs.New(tmtc.ErrConfig, "mib: service type and subtype must be different bytes after the primary header")
	errTag     = errs.New(tmtc.ErrConfig, "mib: a length tag must have 1 to 4 bytes")
	errEntries = errs.New(tmtc.ErrLimit, "mib: packets and commands have more than 2097152 fields in all")
)

// A Config holds what a MIB does not say about its mission.
type Config struct {
	// TypeOffset and SubtypeOffset are the bytes of a telemetry packet, from 0,
	// that hold its service type and subtype. Left zero they are 7 and 8, as
	// in PUS-A and PUS-C.
	TypeOffset, SubtypeOffset int

	// CRC says that every telemetry packet with a service ends in a CRC-16.
	// Otherwise only those do whose row in pid.dat asks for it to be checked.
	CRC bool

	// Epoch, if set, makes dates of absolute times. Otherwise they are seconds.
	Epoch *timecode.Epoch

	// LengthTag is the size in bytes of the count that leads a string of
	// variable length. Left zero it is assumed to be 1, and a note in the
	// database's Problems names each parameter that rests on that.
	LengthTag int
}

// Check reports whether c is a possible configuration.
func (c Config) Check() error {
	service, subtype := c.offsets()
	switch {
	case min(service, subtype) < 6 || max(service, subtype) >= maxBytes || service == subtype:
		return errOffset
	case c.LengthTag < 0 || c.LengthTag > 4:
		return errTag
	case c.Epoch != nil:
		return c.Epoch.Check()
	}
	return nil
}

func (c Config) offsets() (service, subtype int) {
	return cmp.Or(c.TypeOffset, 7), cmp.Or(c.SubtypeOffset, 8)
}

// A reader holds the state of one call of Read.
type reader struct {
	cfg     Config
	db      *mdb.Database
	tables  map[string][]*row
	entries int // against maxEntries

	parameters map[string]*parameter
	listed     []*parameter // in the order of pcf.dat
	deduces    bool         // some parameter or argument has PTC 11
}

// Read reads the tables at the top of fsys, whatever the case of their names
// and however an editor saved them, and returns a prepared database. A table
// that is absent counts as empty.
//
// An error means that fsys holds no MIB, cannot be read, or is past the limits.
// A row that is wrong or not supported is listed in the database's Problems,
// and spoils only the packets and commands that need it.
func Read(fsys fs.FS, cfg Config) (*mdb.Database, error) {
	if err := cfg.Check(); err != nil {
		return nil, err
	}
	if cfg.Epoch != nil {
		cfg.Epoch = new(*cfg.Epoch) // the database must not change
	}
	m := &reader{cfg: cfg, db: &mdb.Database{Deduced: map[uint64]*mdb.Type{}}}
	if err := m.readTables(fsys); err != nil {
		return nil, err
	}
	if versions := m.tables["vdf"]; len(versions) > 0 {
		m.db.Name = versions[len(versions)-1].text(1)
	}
	m.readParameters()
	m.readPackets()
	m.readCommands()
	m.listDeduced()
	if m.entries > maxEntries {
		return nil, errEntries
	}
	if err := m.db.Prepare(); err != nil {
		return nil, err
	}
	return m.db, nil
}

// spend counts n more entries, and reports whether they are within the limit.
func (m *reader) spend(n int) bool {
	m.entries = min(m.entries+n, maxEntries+1)
	return m.entries <= maxEntries
}
