package table

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

type column int

const (
	colName column = iota
	colType
	colLength
	colOffset
	colByteOrder
	colArrayOrder
	colUnit
	colDescription
	numColumns
)

var columnNames = map[string]column{
	"name": colName, "data_type": colType, "bit_length": colLength, "bit_offset": colOffset,
	"byte_order": colByteOrder, "array_order": colArrayOrder,
	"unit": colUnit, "units": colUnit, "description": colDescription,
}

// columns says where each known column is.
type columns struct {
	index [numColumns]int // from 1; 0 if it is absent
	width int
}

// A row holds the cells of the known columns.
type row [numColumns]string

func readColumns(s *sheet, db *mdb.Database) (c columns, err error) {
	cells, at, err := s.row()
	if err != nil {
		return c, err
	}
	c.width = len(cells)
	known := slices.Sorted(maps.Keys(columnNames))
	for i, cell := range cells {
		switch col, ok := columnNames[fold(cell)]; {
		case ok && c.index[col] != 0:
			return c, refuse(tmtc.ErrSyntax, at, "two columns are named "+text.Quote(cell))
		case ok:
			c.index[col] = i + 1
		case cell != "":
			note := "column " + text.Quote(cell) + " is ignored" + text.Suggest(fold(cell), known)
			db.Problems = append(db.Problems, mdb.Problem{Place: at, Text: note, Note: true})
		}
	}
	for _, name := range []string{"name", "data_type", "bit_length"} {
		if c.index[columnNames[name]] == 0 {
			return c, refuse(tmtc.ErrSyntax, at, "the first row must name the columns name, data_type and bit_length, and lacks "+name)
		}
	}
	return c, nil
}

func (c *columns) row(cells []string) (r row, err error) {
	// A shape that was typed without quotes is split at its commas.
	if i := c.index[colType] - 1; i < len(cells) && strings.Contains(cells[i], "(") {
		if n := slices.IndexFunc(cells[i:], func(s string) bool { return strings.Contains(s, ")") }); n > 0 {
			cells = slices.Replace(cells, i, i+n+1, strings.Join(cells[i:i+n+1], ","))
		}
	}
	for col, i := range c.index {
		if i > 0 && i <= len(cells) {
			r[col] = cells[i-1]
		}
	}
	// A spreadsheet keeps the quotes of a cell that had a space before them.
	r[colType] = strings.Trim(r[colType], `" `)
	// Commas in a description at the end shift nothing.
	if last := c.index[colDescription]; len(cells) > c.width && last == c.width {
		r[colDescription] = strings.Join(cells[last-1:], ", ")
	} else if len(cells) > c.width {
		return r, errors.New("the row has more cells than there are columns")
	}
	return r, nil
}

// whole reads a number of bits or elements. Spreadsheets may write 16 as 16.0
// or 16,00. Three zeros are refused, since 1.000 may mean a thousand.
func whole(what, s string, least int) (int, error) {
	digits := s
	if i := strings.IndexAny(s, ".,"); i > 0 && (s[i+1:] == "0" || s[i+1:] == "00") {
		digits = s[:i]
	}
	n, err := strconv.Atoi(digits)
	if err != nil || n < least || n > packetBits {
		return 0, fmt.Errorf("%s must be a whole number from %d to %d, not %s", what, least, packetBits, text.Quote(s))
	}
	return n, nil
}
