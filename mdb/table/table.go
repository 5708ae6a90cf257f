// Package table reads the layout of one kind of space packet from a CSV table,
// in the columns that CCSDSPy uses.
//
// The first row names the columns, and each other row is a field:
//
//	name,   data_type, bit_length
//	VOLTS,  uint,      12
//	COUNTS, uint(4),   16
//
// A table does not say which packets it describes. Pair it with their APID in
// an [mdb.Source]. docs/databases.md describes the columns.
package table

import (
	"io"
	"path"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

const (
	maxSize     = 16 << 20 // bytes of text
	maxRows     = 1 << 17
	maxColumns  = 1 << 14 // as in a spreadsheet
	maxPreamble = 32      // rows before the header
	headerBits  = 48
	packetBits  = 8 * 65542
)

// A Config holds what a table does not say about itself.
type Config struct {
	// OffsetsFromData makes bit_offset count from the start of the packet's
	// data field. Otherwise it counts from the start of the packet, so that
	// the data field starts at 48.
	OffsetsFromData bool
}

// Read reads a table, however a spreadsheet saved it, and returns a prepared
// database with one container. name is the name of the file; without its folder
// and extension it becomes the name of the container.
//
// An error means that the text is no table, or is too large. A row that is
// wrong is listed in the database's Problems, and makes the container unusable.
func Read(r io.Reader, name string, cfg Config) (*mdb.Database, error) {
	limited := &io.LimitedReader{R: r, N: maxSize + 1}
	b, err := io.ReadAll(text.NewReader(limited))
	if err != nil {
		return nil, err
	}
	if limited.N == 0 {
		return nil, refuse(tmtc.ErrLimit, mdb.Place{File: name}, "a table may have at most 16 MiB")
	}
	s := newSheet(name, string(b))
	short := path.Base(strings.ReplaceAll(name, `\`, "/"))
	if ext := path.Ext(short); ext != short {
		short = strings.TrimSuffix(short, ext)
	}
	l := newLayout(short, mdb.Place{File: name, Line: 1}, cfg)
	if err := l.read(s); err != nil {
		return nil, err
	}
	if err := l.db.Prepare(); err != nil {
		return nil, err
	}
	return l.db, nil
}

func refuse(class error, at mdb.Place, why string) error {
	return errs.New(class, mdb.Problem{Place: at, Text: why}.Error())
}
