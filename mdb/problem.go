package mdb

import (
	"strconv"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/text"
)

// A Place is where a database's files define something.
type Place struct {
	File string
	Line int // from 1; 0 if unknown
}

// String returns "file:line", or as much of it as is known.
func (p Place) String() string {
	switch {
	case p.Line == 0:
		return text.Escape(p.File)
	case p.File == "":
		return "line " + strconv.Itoa(p.Line)
	}
	return text.Escape(p.File) + ":" + strconv.Itoa(p.Line)
}

// A Problem is something in a database that is wrong or not supported.
type Problem struct {
	Place Place
	Text  string

	// Note means that nothing is lost by it: it is only worth knowing.
	Note bool
}

// Error gives the place and the text, made safe for a terminal.
func (p Problem) Error() string {
	if p.Place == (Place{}) {
		return text.Escape(p.Text)
	}
	return p.Place.String() + ": " + text.Escape(p.Text)
}

// Unwrap returns [tmtc.ErrConfig].
func (p Problem) Unwrap() error { return tmtc.ErrConfig }

// Report adds a problem to db and returns it, for an Unusable field.
func (db *Database) Report(at Place, text string) *Problem {
	p := Problem{Place: at, Text: text}
	db.Problems = append(db.Problems, p)
	return &p
}
