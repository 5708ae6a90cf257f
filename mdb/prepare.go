package mdb

import (
	"fmt"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errPrepared   = errs.New(tmtc.ErrConfig, "mdb: database is already prepared")
	errUnprepared = errs.New(tmtc.ErrConfig, "mdb: database is not prepared")
	errNilPart    = errs.New(tmtc.ErrConfig, "mdb: database lists a nil parameter, container or command")
	errListing    = errs.New(tmtc.ErrLimit, "mdb: database's commands have more than 16777216 entries and arguments in all")
	errMembers    = errs.New(tmtc.ErrLimit, "mdb: database's aggregates have more than 524288 members in all")
)

// prepared is what Prepare adds to a Database.
type prepared struct {
	ready bool
	nodes int // parameters and members, which are numbered from 0
}

// progress marks a part of the model during a walk, to find cycles.
type progress uint8

const (
	unseen progress = iota
	entered
	done
)

// A preparer holds the state of one call of Prepare.
type preparer struct {
	db         *Database
	containers []*Container // all that were met, listed or not
	unlinked   []*Parameter
	labels     map[labelKey]*labelIndex
	splines    map[*Spline]error
	conditions map[*Condition]conditionInfo
	groups     map[groupKey]*layout
	members    int // against maxMembers
	listing    int // against maxListing
	cells      int // against maxCells
}

// Prepare checks db and readies it for use, in time that grows linearly with
// its size. It rewrites the values of conditions, defaults and assignments
// from text to the kinds that their types require.
//
// What is wrong in one part goes to db.Problems, and makes all that needs that
// part unusable. An error means that none of db can be used.
func (db *Database) Prepare() error {
	if db.ready {
		return errPrepared
	}
	if hasNil(db.Parameters) || hasNil(db.Containers) || hasNil(db.Commands) {
		return errNilPart
	}
	pr := preparer{
		db:         db,
		labels:     map[labelKey]*labelIndex{},
		splines:    map[*Spline]error{},
		conditions: map[*Condition]conditionInfo{},
		groups:     map[groupKey]*layout{},
	}
	for _, p := range db.Parameters {
		pr.parameter(p)
	}
	pr.deduced()
	for _, c := range db.Containers {
		pr.container(c)
	}
	if db.Root != nil {
		pr.container(db.Root)
	}
	for _, c := range db.Commands {
		pr.command(c, 0)
	}
	for i := 0; i < len(pr.unlinked); i++ { // the list grows
		pr.parameter(pr.unlinked[i])
	}
	if pr.members > maxMembers {
		return errMembers
	}
	if pr.listing > maxListing {
		return errListing
	}
	pr.families()
	db.ready = true
	return nil
}

func hasNil[T any](list []*T) bool {
	for _, p := range list {
		if p == nil {
			return true
		}
	}
	return false
}

// An owner is the part of the model that a problem is laid to.
type owner struct {
	what, name string
	place      Place
}

func (pr *preparer) report(o owner, format string, args ...any) *Problem {
	what := o.what
	if o.name != "" {
		what += " " + o.name
	}
	return pr.db.Report(o.place, what+": "+fmt.Sprintf(format, args...))
}
