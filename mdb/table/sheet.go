package table

import (
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/mdb"
)

// A sheet splits text into rows of cells. It is looser than encoding/csv about
// spaces around quotes, and stricter about a quote that never closes.
type sheet struct {
	rest      string
	place     mdb.Place // of rest
	separator byte
}

// newSheet takes the first separator with which the text has a header. It
// passes over what comes before that: a title, comments, or Excel's "sep=;".
func newSheet(file, text string) *sheet {
	start := sheet{rest: text, place: mdb.Place{File: file, Line: 1}, separator: ','}
	best, most := start, 0
	for _, separator := range []byte(",;\t|") {
		s := start
		s.separator = separator
		for range maxPreamble {
			before := s
			cells, _, _ := s.row()
			if known := knownColumns(cells); known > most {
				best, most = before, known
			}
			if cells == nil || most >= 3 {
				break
			}
		}
	}
	return &best
}

func knownColumns(cells []string) (n int) {
	for _, cell := range cells {
		if _, ok := columnNames[fold(cell)]; ok {
			n++
		}
	}
	return n
}

// row returns the next row that is not blank, without the empty cells at its
// end, or nil if there is none.
func (s *sheet) row() (cells []string, at mdb.Place, err error) {
	for s.rest != "" && len(cells) == 0 {
		at = s.place
		for more := true; more; {
			var cell string
			if cell, more, err = s.cell(); err != nil {
				return nil, at, err
			}
			if cells = append(cells, cell); len(cells) > maxColumns {
				return nil, at, refuse(tmtc.ErrLimit, at, "a row may have at most 16384 cells")
			}
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
	}
	if len(cells) == 0 {
		return nil, s.place, nil
	}
	return cells, at, nil
}

// cell returns the next cell, and whether its row has more.
func (s *sheet) cell() (cell string, more bool, err error) {
	spaces := " \t"
	if s.separator == '\t' {
		spaces = " "
	}
	s.rest = strings.TrimLeft(s.rest, spaces)
	for _, q := range [][2]string{{`"`, `"`}, {"“", "”"}} {
		if strings.HasPrefix(s.rest, q[0]) {
			if cell, err = s.quoted(q[0], q[1]); err != nil {
				return "", false, err
			}
			break
		}
	}
	end := 0
	for end < len(s.rest) && s.rest[end] != s.separator && s.rest[end] != '\n' {
		end++
	}
	cell = strings.TrimSpace(cell + s.rest[:end])
	if more = end < len(s.rest) && s.rest[end] == s.separator; !more {
		s.place.Line++
	}
	s.rest = s.rest[min(end+1, len(s.rest)):]
	return cell, more, nil
}

func (s *sheet) quoted(left, right string) (string, error) {
	var b strings.Builder
	rest := s.rest[len(left):]
	for {
		part, after, closed := strings.Cut(rest, right)
		b.WriteString(part)
		var doubled bool
		if rest, doubled = strings.CutPrefix(after, right); doubled {
			b.WriteString(right)
			continue
		}
		lines := strings.Count(b.String(), "\n")
		next := strings.TrimLeft(rest, " ")
		// A stray quote that closes in mid-cell on a later line would swallow rows.
		if !closed || lines > 0 && next != "" && next[0] != s.separator && next[0] != '\n' {
			return "", refuse(tmtc.ErrSyntax, s.place, "a quote is not closed")
		}
		s.rest, s.place.Line = rest, s.place.Line+lines
		return b.String(), nil
	}
}

var separators = strings.NewReplacer(" ", "_", "-", "_")

// fold returns the form in which the names of columns are compared.
func fold(name string) string { return separators.Replace(strings.ToLower(name)) }
