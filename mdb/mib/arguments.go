package mib

import (
	"cmp"
	"slices"

	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

// An argument is a row of cpc.dat.
type argument struct {
	name     string
	row      *row
	typ      *mdb.Type
	base     int       // in which its raw values are written
	standard mdb.Value // DEFVAL
	selects  bool      // it names a telemetry parameter
	packet   bool      // it is a whole command
}

func (a *argument) bits() int { return a.typ.Encoding.Size.N }

// arguments holds the tables that describe the parameters of commands.
type arguments struct {
	*reader
	byName                      map[string]*argument
	textSets, curves, rangeSets map[string]*row
	texts, points, ranges       map[string][]*row
	made                        map[*row]conversion
	numbers                     []mdb.Label // of the telemetry parameters, on board
}

func (m *reader) newArguments() *arguments {
	as := &arguments{reader: m, byName: map[string]*argument{}, made: map[*row]conversion{}}
	as.textSets, _ = m.keyed("paf")
	as.curves, _ = m.keyed("cca")
	as.rangeSets, _ = m.keyed("prf")
	as.texts, as.points = m.grouped("pas", "paf", as.textSets), m.grouped("ccs", "cca", as.curves)
	as.ranges = m.grouped("prv", "prf", as.rangeSets)
	for _, p := range m.listed {
		if p.number >= 0 {
			as.numbers = append(as.numbers, mdb.Label{Min: p.number, Max: p.number, Text: p.Name})
		}
	}
	_, rows := m.keyed("cpc")
	for _, r := range rows {
		as.byName[r.text(1)] = as.read(r)
	}
	return as
}

// find returns the argument that a row of cdf.dat names, or spoils the row.
func (as *arguments) find(r *row) *argument {
	switch a := as.byName[r.text(7)]; {
	case a == nil:
		r.fail("cpc.dat has no parameter %s", text.Quote(r.text(7)))
	case a.row.bad != nil:
		r.bad = cmp.Or(r.bad, a.row.bad)
	default:
		return a
	}
	return nil
}

func (as *arguments) read(r *row) *argument {
	f, category := readFormat(r, 3), r.letter(column{8, "CATEG"}, "NCTPA")
	a := &argument{name: r.text(1), row: r, base: 10, selects: category == 'P', packet: category == 'A' || f.ptc == ptcPacket}
	switch {
	case a.packet:
		r.note("%s is a whole command; give its bytes, not its name", a.name)
		a.typ = &mdb.Type{Class: mdb.Binary, Encoding: mdb.Encoding{Form: mdb.Octets, Size: mdb.Size{Rest: true}}}
		if a.typ.Valid = []mdb.Range{{Min: mdb.Uint(7)}}; f.ptc == ptcOctets && f.pfc > 0 {
			a.typ.Encoding.Size = mdb.Size{N: 8 * f.pfc}
		}
	case f.ptc == ptcDeduced:
		a.typ = &mdb.Type{Class: mdb.Deduced}
	default:
		a.typ = as.newType(r, f)
	}
	t := a.typ
	if t.Name = a.name; t.Class != mdb.Time {
		t.Unit = r.text(7)
	}
	if r.is(16, "L") {
		littleEndian(r, t)
	}
	if whole(t) && t.Encoding.Form == mdb.Unsigned {
		a.base = r.radix(6, 10)
	}
	if category != 'N' && category != 'A' {
		as.convert(a, category)
	}
	if r.text(9) != "" && r.bad == nil {
		as.restrict(a)
	}
	if r.bad == nil {
		a.standard = a.value(r, 13, r.letter(column{12, "INTER"}, "RE") == 'R')
	}
	return a
}

// convert gives an argument its curve or its texts, or spoils it.
func (as *arguments) convert(a *argument, category byte) {
	r, t := a.row, a.typ
	var v conversion
	switch curve, set := as.curves[r.text(10)], as.textSets[r.text(11)]; {
	case !numeric(t):
		r.fail("CATEG %c is supported only for plain numbers", category)
	case category == 'P' && as.numbers == nil:
		r.note("no row of pcf.dat has a PID, so %s is a plain number", a.name)
		return
	case category == 'P':
		v.labels = as.numbers
	case category == 'C' && curve == nil:
		r.fail("cca.dat has no curve %s", text.Quote(r.text(10)))
	case category == 'C':
		v = remember(as.made, curve, func() conversion { return newCurve(curve, as.points[r.text(10)], true) })
	case set == nil:
		r.fail("paf.dat has no set of texts %s", text.Quote(r.text(11)))
	default:
		v = remember(as.made, set, func() conversion { return aliases(set, as.texts[r.text(11)]) })
	}
	r.bad = cmp.Or(r.bad, v.bad)
	t.Calibrator, t.Inverse, t.Labels, t.Unit = v.calibrator, v.calibrator != nil, v.labels, cmp.Or(t.Unit, v.unit)
	if t.Class = mdb.Number; v.labels != nil {
		t.Class = mdb.Enumerated
	}
}

// aliases reads a row of paf.dat and its texts.
func aliases(set *row, texts []*row) (v conversion) {
	if len(texts) == 0 {
		set.fail("set %s has no texts", set.text(1))
	}
	v.bad = set.bad
	first := map[string]int64{}
	for _, r := range texts {
		n, name := r.labelValue(column{3, "ALVAL"}), r.text(2)
		if sent := remember(first, name, func() int64 { return n }); sent != n {
			r.note("%s also stands for %d, which is what it sends; give this value as a number", text.Quote(name), sent)
		}
		v.labels, v.bad = append(v.labels, mdb.Label{Min: n, Max: n, Text: name}), cmp.Or(v.bad, r.bad)
	}
	return v
}

// restrict gives an argument its ranges. One that cannot be checked spoils it.
func (as *arguments) restrict(a *argument) {
	r, t := a.row, a.typ
	set, rows := as.rangeSets[r.text(9)], as.ranges[r.text(9)]
	switch {
	case set == nil || rows == nil:
		r.fail("prf.dat and prv.dat give no ranges for %s", text.Quote(r.text(9)))
		return
	case !numeric(t):
		r.fail("ranges are supported only for plain numbers")
		return
	case !as.spend(len(rows)):
		return
	}
	raw, base := set.letter(column{3, "INTER"}, "RE") == 'R', 10
	if set.text(4) == "" || set.is(4, "U") {
		base = set.radix(5, 10)
	}
	var labels map[string]mdb.Value
	if t.Class == mdb.Enumerated && !raw && as.spend(len(t.Labels)/16) {
		labels = make(map[string]mdb.Value, len(t.Labels))
		for _, l := range t.Labels {
			remember(labels, l.Text, func() mdb.Value { return mdb.Int(l.Min) })
		}
	}
	t.ValidRaw, r.bad = raw || labels != nil, set.bad
	for _, allowed := range rows {
		end := func(c column) mdb.Value {
			if labels == nil {
				return allowed.value(c, base)
			}
			v, ok := labels[allowed.text(c.n)]
			if !ok {
				r.fail("%s, which %v allows, is no text of %s", text.Quote(allowed.text(c.n)), allowed.at, a.name)
			}
			return v
		}
		span := mdb.Range{Min: end(column{2, "MINVAL"})}
		if span.Max = span.Min; allowed.text(3) != "" {
			span.Max = end(column{3, "MAXVAL"})
		}
		t.Valid, r.bad = append(t.Valid, span), cmp.Or(r.bad, allowed.bad)
	}
	if labels != nil && listsAll(t.Valid, t.Labels) {
		t.Valid = nil // or every message would list the texts a second time, as numbers
	}
}

// listsAll reports whether each label starts a range.
func listsAll(ranges []mdb.Range, labels []mdb.Label) bool {
	listed := make(map[int64]bool, len(ranges))
	for _, r := range ranges {
		n, _ := r.Min.Int()
		listed[n] = r.Contains(r.Min)
	}
	return !slices.ContainsFunc(labels, func(l mdb.Label) bool { return !listed[l.Min] })
}

// value reads a value of a from column n of r. One that cannot be read is
// reported, and the result is none.
func (a *argument) value(r *row, n int, raw bool) mdb.Value {
	s, t := r.text(n), a.typ
	v := parseNumber(s, a.base)
	switch {
	case s == "":
		return mdb.Value{}
	case a.packet:
		v = mdb.Value{}
	case t.Encoding.Form >= mdb.Octets, t.Class == mdb.Deduced && !raw:
		return mdb.Text(s)
	case t.Class == mdb.Time:
		// Any other number might be seconds or ticks.
		if raw = true; !v.Equal(mdb.Uint(0)) && t.Clock.Tick != 1 {
			v = mdb.Value{}
		}
	case t.Class == mdb.Enumerated && (!raw || a.selects && v.Kind() == mdb.KindNone):
		return mdb.Text(s)
	case !raw:
		v = parseNumber(s, 10)
	}
	switch {
	case v.Kind() == mdb.KindNone:
		r.report("%s is not supported as a value of %s, and is not used", text.Quote(s), a.name)
	case raw:
		v = mdb.Raw(v)
	}
	return v
}
