package mib

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tmtc/tmtc/mdb"
)

// layouts holds the tables that say where parameters lie.
type layouts struct {
	*reader
	fixed      map[int64][]*row // plf.dat by SPID
	variable   map[int64][]*row // vpd.dat by TPSD
	numbers    []int64          // each TPSD, in order
	named      map[int64]bool   // the TPSDs that pid.dat names
	structures map[structureKey]*structure
	choices    int  // against maxChoices
	warned     bool // of a structure that starts inside the header
}

type structureKey struct {
	number int64
	crc    bool
}

// A structure is the rows of vpd.dat with one TPSD.
type structure struct {
	entries []mdb.Entry
	bad     *mdb.Problem
	crc     bool

	choice    *parameter // the one that selects the rest of the packet, if any
	choiceRow *row
}

func (m *reader) newLayouts() *layouts {
	l := &layouts{reader: m, named: map[int64]bool{}, structures: map[structureKey]*structure{}}
	spids := map[int64]bool{}
	for _, r := range m.tables["pid"] {
		if n, ok := parseNumber(r.text(6), 10).Int(); ok {
			spids[n] = true
		}
		if n, ok := parseNumber(r.text(9), 10).Int(); ok {
			l.named[n] = true
		}
	}
	l.fixed, l.variable = m.numbered("plf", column{2, "SPID"}), m.numbered("vpd", column{1, "TPSD"})
	l.numbers = slices.Sorted(maps.Keys(l.variable))
	for _, spid := range slices.Sorted(maps.Keys(l.fixed)) {
		if !spids[spid] {
			l.fixed[spid][0].note("pid.dat has no SPID %d, so its rows here are not used", spid)
		}
	}
	return l
}

// numbered returns the rows of a table by a column of numbers.
func (m *reader) numbered(table string, c column) map[int64][]*row {
	groups := map[int64][]*row{}
	for _, r := range m.tables[table] {
		if n := r.need(c, 0, maxNumber); r.bad == nil {
			groups[n] = append(groups[n], r)
		}
	}
	return groups
}

// fill gives c the layout that its row of pid.dat names, and lists it.
func (l *layouts) fill(c *mdb.Container, r *row) {
	l.db.Containers = append(l.db.Containers, c)
	c.CRC = r.number(column{14, "CHECK"}, 0, 0, 1) == 1 || c.CRC
	number := r.number(column{9, "TPSD"}, -1, -1, maxNumber)
	start := 0
	if number >= 0 {
		start = 8 * int(r.number(column{10, "DFHSIZE"}, 0, 0, maxBytes))
	}
	if c.Unusable = r.bad; c.Unusable != nil {
		return
	}
	c.Entries, c.Unusable = l.fixedEntries(l.fixed[int64(c.ID)], 3*min(len(l.variable[number]), 1))
	switch {
	case number < 0:
	case l.variable[number] == nil:
		r.note("vpd.dat has no rows for TPSD %d, so that part of %s is not read", number, c.Name)
	default:
		if start < primaryBits && !l.warned {
			l.warned = true
			r.report("DFHSIZE puts the fields of %s inside the primary header: does this MIB count from the data field?", c.Name)
		}
		c.Entries = append(c.Entries, at(start, mdb.Entry{}))
		l.extend(c, []int64{number})
	}
}

// fixedEntries reads rows of plf.dat, and leaves room for more entries.
func (l *layouts) fixedEntries(rows []*row, more int) (entries []mdb.Entry, bad *mdb.Problem) {
	entries = make([]mdb.Entry, 0, len(rows)+more)
	for _, r := range rows {
		r.order = 8*r.need(column{3, "OFFBY"}, 0, maxBytes) + r.number(column{4, "OFFBI"}, 0, 0, 7)
	}
	slices.SortStableFunc(rows, func(a, b *row) int { return cmp.Compare(a.order, b.order) })
	for _, r := range rows {
		if p := l.placed(r, 1); p != nil {
			entries = append(entries, fixedEntry(r, p))
		}
		bad = cmp.Or(bad, r.bad)
	}
	return entries, bad
}

func fixedEntry(r *row, p *parameter) mdb.Entry {
	e := at(int(r.order), p.entry())
	samples, step := int(r.number(column{5, "NBOCC"}, 1, 0, maxBits)), 0
	if samples > 1 {
		step = int(r.number(column{6, "LGOCC"}, 0, 0, maxBits))
		if e.Repeat, e.Gap = (&mdb.Size{N: samples}), step-p.bits(); step == 0 || p.bits() == 0 {
			r.fail("%s has %d samples, which need an LGOCC and a fixed size", p.Name, samples)
		}
	}
	if p.Type.Encoding.LittleEndian && (r.order%8 != 0 || step%8 != 0) {
		r.fail("%s is little-endian, which is supported only at the start of a byte", p.Name)
	}
	return e
}

// extend adds to c the last structure of path, which lists those that led to it.
// If that ends in a choice, c gets a child for each structure that it can name.
func (l *layouts) extend(c *mdb.Container, path []int64) {
	s := l.structure(path[len(path)-1], c.CRC)
	if len(path) == 1 {
		c.Entries = append(c.Entries, s.entries...)
	} else {
		c.Entries = []mdb.Entry{{Group: s.entries}} // many children share it
	}
	if c.Unusable = cmp.Or(c.Unusable, s.bad); c.Unusable != nil || s.choice == nil {
		return
	}
	if l.choices += len(l.numbers); l.choices > maxChoices || len(path) > maxNesting {
		c.Unusable = s.choiceRow.fail("choices nest more than %d deep, or lead to more than %d layouts in all", maxNesting, maxChoices)
		return
	}
	c.Abstract = true
	for _, n := range l.numbers {
		// Choices that name each other's packets would multiply without use.
		if n>>s.choice.bits() != 0 || slices.Contains(path, n) || l.named[n] && l.structure(n, c.CRC).choice != nil {
			continue
		}
		child := &mdb.Container{Name: c.Name, Description: c.Description, Place: l.variable[n][0].at, ID: c.ID, CRC: c.CRC}
		child.Base, child.When = c, equals(s.choice.Parameter, mdb.Int(n))
		l.db.Containers = append(l.db.Containers, child)
		l.extend(child, append(path, n))
	}
}

func (l *layouts) structure(number int64, crc bool) *structure {
	return remember(l.structures, structureKey{number, crc}, func() *structure {
		rows := l.variable[number]
		s := &structure{crc: crc, bad: ordered(rows, column{2, "POS"})}
		if s.bad == nil {
			s.entries = l.variableEntries(s, rows, 0)
		}
		for _, r := range rows {
			s.bad = cmp.Or(s.bad, r.bad)
		}
		return s
	})
}

// variableEntries reads rows of vpd.dat, and spoils those that are wrong.
func (l *layouts) variableEntries(s *structure, rows []*row, depth int) (entries []mdb.Entry) {
	if depth > 0 && len(rows) > 0 {
		entries = make([]mdb.Entry, 0, min(len(rows), 64))
	}
	for len(rows) > 0 {
		r := rows[0]
		var group []*row
		group, rows = cutGroup(rows, 4, depth)
		offset := int(r.number(column{14, "OFFSET"}, 0, -maxBits, maxBits))
		times := int(r.number(column{5, "FIXREP"}, 0, -1, maxBits))
		last := depth == 0 && len(rows) == 0
		if times != 0 {
			repeat := &mdb.Size{N: times}
			if times < 0 {
				repeat = untilEnd(s.crc)
			}
			if len(group) == 0 || times < 0 && !last {
				r.fail("FIXREP needs a group and, to repeat it until the packet ends, no rows after that")
			}
			entries = append(entries, mdb.Entry{Offset: mdb.Size{N: offset}, Repeat: repeat, Group: l.variableEntries(s, group, depth+1)})
			continue
		}
		p := l.placed(r, 3)
		if p == nil {
			continue
		}
		e := p.entry()
		if e.Offset.N = offset; p.bits() > 0 {
			e.Offset.N += max(p.width-p.bits(), 0)
		}
		entries = append(entries, e)
		if r.letter(column{6, "CHOICE"}, "NY") == 'Y' {
			if s.choice, s.choiceRow = p, r; !last || len(group) > 0 || !whole(p.Type) {
				r.fail("CHOICE is supported only on a whole number that ends its structure, outside any group")
			}
		}
		if len(group) > 0 {
			entries = append(entries, counted(r, p.Parameter, l.variableEntries(s, group, depth+1)))
		}
	}
	return entries
}

func untilEnd(crc bool) *mdb.Size {
	if crc {
		return &mdb.Size{Rest: true, N: 16}
	}
	return &mdb.Size{Rest: true}
}

// cutGroup returns the rows that the first one counts, by its GRPSIZE in column
// n, and those after them.
func cutGroup(rows []*row, n, depth int) (group, rest []*row) {
	r, rest := rows[0], rows[1:]
	size := int(r.number(column{n, "GRPSIZE"}, 0, 0, maxRows))
	switch {
	case size > len(rest):
		r.fail("GRPSIZE is %d, but only %d rows follow that it could count", size, len(rest))
	case size > 0 && depth == maxNesting:
		r.fail("groups nest more than %d deep", maxNesting)
		return nil, rest[size:]
	default:
		return rest[:size], rest[size:]
	}
	return nil, rest
}

// counted returns a group that comes as often as counter says.
func counted(r *row, counter *mdb.Parameter, group []mdb.Entry) mdb.Entry {
	if !whole(counter.Type) {
		r.fail("%s counts a group, but is not a whole number", counter.Name)
	}
	return mdb.Entry{Group: group, Repeat: &mdb.Size{Of: rawOf(counter), Times: 1}}
}
