package mib

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

// maxColumns is more than any table needs. The last cell takes the rest of a row.
const maxColumns = 24

var tableNames = strings.Fields(`vdf pid pic tpcf pcf plf vpd caf cap mcf lgf txf txp cur ocf ocp
	tcp pcpc pcdf ccf cdf cpc paf pas cca ccs prf prv`)

var (
	errNoMIB = errs.New(tmtc.ErrSyntax, "mib: the folder is no MIB: it has no rows in pid.dat, pcf.dat or ccf.dat")
	errSize  = errs.New(tmtc.ErrLimit, "mib: the tables have more than 128 MiB in all")
	errRows  = errs.New(tmtc.ErrLimit, "mib: the tables have more than 2097152 rows in all")
)

func (m *reader) readTables(fsys fs.FS) error {
	files, err := fs.ReadDir(fsys, ".")
	if err != nil {
		return err
	}
	m.tables = map[string][]*row{}
	size, rows := int64(maxSize), maxRows // that are left
	for _, f := range files {
		name, ok := strings.CutSuffix(strings.ToLower(f.Name()), ".dat")
		if !ok || !slices.Contains(tableNames, name) {
			continue
		}
		if _, twice := m.tables[name]; twice {
			return errs.New(tmtc.ErrSyntax, "mib: two files are named "+name+".dat but for the case of their letters")
		}
		s, err := readText(fsys, f.Name(), &size)
		if err != nil {
			return err
		}
		if m.tables[name], err = m.split(f.Name(), s, &rows); err != nil {
			return err
		}
	}
	if len(m.tables["pid"])+len(m.tables["pcf"])+len(m.tables["ccf"]) == 0 {
		return errNoMIB
	}
	return nil
}

// readText reads a file, and takes its size from left.
func readText(fsys fs.FS, name string, left *int64) (string, error) {
	f, err := fsys.Open(name)
	if err != nil {
		return "", err
	}
	defer f.Close()
	var s strings.Builder
	if info, err := f.Stat(); err == nil && info.Size() > *left {
		return "", errSize
	} else if err == nil {
		s.Grow(int(max(info.Size(), 0)))
	}
	limited := &io.LimitedReader{R: f, N: *left + 1}
	if _, err := io.Copy(&s, text.NewReader(limited)); err != nil {
		return "", err
	}
	if *left = limited.N - 1; *left < 0 {
		return "", errSize
	}
	if strings.Contains(s.String(), "\x00") {
		return "", errs.New(tmtc.ErrSyntax, "mib: "+name+" is not text")
	}
	return s.String(), nil
}

// split returns the rows of a table, and takes their number from left.
func (m *reader) split(file, s string, left *int) (rows []*row, err error) {
	at := mdb.Place{File: file}
	for line := range strings.Lines(s) {
		at.Line++
		if strings.TrimSpace(line) == "" || len(rows) == 0 && line[0] == '#' {
			continue
		}
		if *left--; *left < 0 {
			return nil, errRows
		}
		line = strings.TrimRight(line, " \t\n")
		r := &row{db: m.db, at: at, cells: strings.SplitN(line, "\t", min(strings.Count(line, "\t")+1, maxColumns))}
		for i, cell := range r.cells {
			r.cells[i] = strings.Trim(cell, " ")
		}
		rows = append(rows, r)
	}
	return rows, nil
}

// keyed returns the rows of a table by their first cell, and in order. Two rows
// with one key must agree, but for the description in the second cell.
func (m *reader) keyed(table string) (byKey map[string]*row, list []*row) {
	byKey = make(map[string]*row, len(m.tables[table]))
	for _, r := range m.tables[table] {
		switch first := byKey[r.text(1)]; {
		case r.text(1) == "":
			r.fail("the row has no name")
		case first == nil:
			byKey[r.text(1)], list = r, append(list, r)
		case !slices.Equal(first.from(3), r.from(3)):
			first.bad = r.fail("%s is defined differently on line %d", text.Quote(r.text(1)), first.at.Line)
		}
	}
	return byKey, list
}

// grouped returns the rows of a table by their first cell. It notes the first
// row of each group that is not among owners, which come from the table of.
func (m *reader) grouped(table, of string, owners map[string]*row) map[string][]*row {
	groups := map[string][]*row{}
	for _, r := range m.tables[table] {
		key := r.text(1)
		if owners[key] == nil && groups[key] == nil {
			r.note("%s.dat has no %s, so its rows here are not used", of, text.Quote(key))
		}
		groups[key] = append(groups[key], r)
	}
	return groups
}

// ordered sorts rows by a column of numbers, which must all differ. The problem
// is that of the first row that cannot be placed.
func ordered(rows []*row, c column) *mdb.Problem {
	return orderedBy(rows, c, func(r *row) int64 { return r.need(c, 0, maxNumber) })
}

// orderedBy is ordered for a place that is worked out from the column.
func orderedBy(rows []*row, c column, place func(*row) int64) (bad *mdb.Problem) {
	for _, r := range rows {
		r.order = place(r)
		bad = cmp.Or(bad, r.bad)
	}
	slices.SortStableFunc(rows, func(a, b *row) int { return cmp.Compare(a.order, b.order) })
	for i := 1; i < len(rows) && bad == nil; i++ {
		if a, b := rows[i-1], rows[i]; a.order == b.order {
			bad = b.fail("%s is the same as on line %d, so the order is unknown", c.name, a.at.Line)
		}
	}
	return bad
}

// A row is one line of a table.
type row struct {
	db    *mdb.Database
	at    mdb.Place
	cells []string
	bad   *mdb.Problem // the first thing found wrong
	order int64
}

// A column is a place in a row, from 1, and its name for messages.
type column struct {
	n    int
	name string
}

// maxNumber is the greatest of the numbers by which tables refer to each other.
const maxNumber = 1<<32 - 1

func (r *row) text(n int) string {
	if n > len(r.cells) {
		return ""
	}
	return r.cells[n-1]
}

func (r *row) from(n int) []string { return r.cells[min(n-1, len(r.cells)):] }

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
	n, err := strconv.ParseInt(r.text(c.n), 10, 64)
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

// remember returns what build gives for key, and calls it only once.
func remember[K comparable, V any](cache map[K]V, key K, build func() V) V {
	v, ok := cache[key]
	if !ok {
		v = build()
		cache[key] = v
	}
	return v
}
