package mib

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

// A row is one line of a table.
type row struct {
	db    *mdb.Database
	at    mdb.Place
	line  string
	cells *[maxColumns]string // if the line is too long to search again and again
	bad   *mdb.Problem        // the first thing found wrong
	order int64
}

// A column is a place in a row, from 1, and its name for messages.
type column struct {
	n    int
	name string
}

// maxNumber is the greatest of the numbers by which tables refer to each other.
const maxNumber = 1<<32 - 1

// longLine is the length from which a row keeps its cells. To find those of a
// short one each time is quicker than to keep millions of them.
const longLine = 256

func newRow(db *mdb.Database, at mdb.Place, line string) row {
	r := row{db: db, at: at, line: line}
	if len(line) >= longLine {
		cells := new([maxColumns]string)
		for i := range cells {
			cells[i] = r.text(i + 1)
		}
		r.cells = cells
	}
	return r
}

// text returns the cell in column n. The format has no quoting, but a key in
// quotes shows that a spreadsheet has added some.
func (r *row) text(n int) string {
	if r.cells != nil {
		return r.cells[n-1]
	}
	cell := r.line
	for ; n > 1; n-- {
		tab := strings.IndexByte(cell, '\t')
		if tab < 0 {
			return ""
		}
		cell = cell[tab+1:]
	}
	if tab := strings.IndexByte(cell, '\t'); tab >= 0 {
		cell = cell[:tab]
	}
	cell = strings.Trim(cell, " ")
	if end := len(cell) - 1; end > 0 && r.line[0] == '"' && cell[0] == '"' && cell[end] == '"' {
		return strings.ReplaceAll(cell[1:end], `""`, `"`)
	}
	return cell
}

// agrees reports whether two rows are the same but for their first two cells.
func (r *row) agrees(other *row) bool {
	for n := 3; n <= maxColumns; n++ {
		if r.text(n) != other.text(n) {
			return false
		}
	}
	return true
}

// report lists a problem that spoils less than the whole row.
func (r *row) report(format string, args ...any) *mdb.Problem {
	return r.db.Report(r.at, fmt.Sprintf(format, args...))
}

// fail spoils the row. Only its first fault is listed.
func (r *row) fail(format string, args ...any) *mdb.Problem {
	if r.bad == nil {
		r.bad = r.report(format, args...)
	}
	return r.bad
}

func (r *row) note(format string, args ...any) {
	r.db.Problems = append(r.db.Problems, mdb.Problem{Place: r.at, Text: fmt.Sprintf(format, args...), Note: true})
}

func (r *row) refuse(c column, want string) *mdb.Problem {
	return r.fail("%s is %s, not %s", c.name, text.Quote(r.text(c.n)), want)
}

// need returns a whole number that must be there. If it is wrong, the row is
// spoiled and the result is least.
func (r *row) need(c column, least, greatest int64) int64 {
	n, err := strconv.ParseInt(strings.TrimSuffix(r.text(c.n), ".0"), 10, 64)
	if err != nil || n < least || n > greatest {
		r.refuse(c, fmt.Sprintf("a whole number from %d to %d", least, greatest))
		return least
	}
	return n
}

// number is need for a cell that has a default.
func (r *row) number(c column, empty, least, greatest int64) int64 {
	if r.text(c.n) == "" {
		return empty
	}
	return r.need(c, least, greatest)
}

// letter returns one of letters, in either case. The first is the default.
func (r *row) letter(c column, letters string) byte {
	if r.text(c.n) == "" {
		return letters[0]
	}
	return r.needLetter(c, letters)
}

// needLetter is letter for a cell that has no default.
func (r *row) needLetter(c column, letters string) byte {
	s := strings.ToUpper(r.text(c.n))
	if len(s) != 1 || !strings.Contains(letters, s) {
		r.refuse(c, "one of "+strings.Join(strings.Split(letters, ""), ", "))
		return letters[0]
	}
	return s[0]
}

func (r *row) is(n int, letter string) bool { return strings.EqualFold(r.text(n), letter) }

// radix returns the base that a RADIX cell names.
func (r *row) radix(n, empty int) int {
	if r.text(n) == "" {
		return empty
	}
	return [...]int{10, 16, 8}[strings.IndexByte("DHO", r.letter(column{n, "RADIX"}, "DHO"))]
}

// value returns a number that must be there, exactly if it is whole.
func (r *row) value(c column, base int) mdb.Value {
	v := parseNumber(r.text(c.n), base)
	if v.Kind() == mdb.KindNone {
		r.refuse(c, fmt.Sprintf("a number in base %d", base))
	}
	return v
}

func (r *row) real(c column, base int) float64 {
	f, _ := r.value(c, base).Float()
	return f
}

// parseNumber returns the number that s spells, or none.
func parseNumber(s string, base int) mdb.Value {
	if s == "" { // which spares strconv's allocated errors
		return mdb.Value{}
	}
	if base == 16 {
		s = strings.TrimPrefix(strings.ToLower(s), "0x")
	}
	if u, err := strconv.ParseUint(strings.TrimPrefix(s, "+"), base, 64); err == nil {
		return mdb.Uint(u)
	}
	if i, err := strconv.ParseInt(s, base, 64); err == nil {
		return mdb.Int(i)
	}
	if f, err := strconv.ParseFloat(s, 64); err == nil && base == 10 && strings.Trim(s, "0123456789+-.eE") == "" {
		return mdb.Float(f)
	}
	return mdb.Value{}
}
