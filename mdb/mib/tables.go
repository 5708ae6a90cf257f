package mib

import (
	"cmp"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

// maxColumns is the most that any table needs.
const maxColumns = 23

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
		if !ok {
			continue
		}
		if !slices.Contains(tableNames, name) {
			m.noteUnread(f, name)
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

// noteUnread names a table that is not read, unless it is empty.
func (m *reader) noteUnread(f fs.DirEntry, table string) {
	if info, err := f.Info(); f.IsDir() || err == nil && info.Size() == 0 {
		return
	}
	why := "the table is not one that decoding or encoding uses, and is not read"
	switch table {
	case "ptv":
		why = "the conditions for sending commands are not read: a command is encoded whatever they say"
	case "cve", "cvp", "cvs":
		why = "the verification of commands is not read"
	}
	m.db.Problems = append(m.db.Problems, mdb.Problem{Place: mdb.Place{File: f.Name(), Line: 1}, Text: why, Note: true})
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
		s.Grow(int(max(info.Size(), 0)) + 1) // with a last line end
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
	rows = make([]*row, 0, min(strings.Count(s, "\n"), *left))
	var store []row // many to an allocation
	for line := range strings.Lines(s) {
		at.Line++
		if strings.TrimSpace(line) == "" || len(rows) == 0 && line[0] == '#' {
			continue
		}
		if *left--; *left < 0 {
			return nil, errRows
		}
		line = strings.TrimRight(line, " \t\n")
		if len(rows) == 0 && !strings.Contains(line, "\t") && strings.ContainsAny(line, ",;") {
			return nil, errs.New(tmtc.ErrSyntax, "mib: "+at.String()+": cells must be parted by tabs, not commas or semicolons")
		}
		if len(store) == cap(store) {
			store = make([]row, 0, min(len(rows)+8, 1024))
		}
		store = append(store, newRow(m.db, at, line))
		rows = append(rows, &store[len(store)-1])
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
		case !first.agrees(r):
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

// remember returns what build gives for key, and calls it only once.
func remember[K comparable, V any](cache map[K]V, key K, build func() V) V {
	v, ok := cache[key]
	if !ok {
		v = build()
		cache[key] = v
	}
	return v
}
