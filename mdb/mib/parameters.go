package mib

import (
	"cmp"

	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

// A parameter is a row of pcf.dat.
type parameter struct {
	*mdb.Parameter
	row    *row
	format format
	number int64 // on board, or -1
	width  int   // of its slot in a variable packet, or 0

	// lead is what must be read first, for a value that states its own size.
	lead []mdb.Entry
}

// entry returns one value of p.
func (p *parameter) entry() mdb.Entry {
	e := mdb.Entry{Parameter: p.Parameter}
	if p.lead == nil {
		return e
	}
	return mdb.Entry{Group: append(p.lead[:len(p.lead):len(p.lead)], e)}
}

// bits returns the size of p, or 0 if that depends on the packet.
func (p *parameter) bits() int {
	if z := p.Type.Encoding.Size; z.Of == nil {
		return z.N
	}
	return 0
}

func (m *reader) readParameters() {
	byName, rows := m.keyed("pcf")
	m.parameters = make(map[string]*parameter, len(rows))
	for _, r := range rows {
		p := m.newParameter(r)
		m.parameters[p.Name], m.listed = p, append(m.listed, p)
		m.db.Parameters = append(m.db.Parameters, p.Parameter)
	}
	calibrations, limits := m.newCalibrations(byName), m.newLimits(byName)
	for _, p := range m.listed {
		m.relate(p)
		if p.Unusable = p.row.bad; p.Unusable == nil {
			calibrations.apply(p)
			limits.apply(p)
		}
	}
}

func (m *reader) newParameter(r *row) *parameter {
	p := &parameter{
		Parameter: &mdb.Parameter{Name: r.text(1), Description: r.text(2), Place: r.at},
		row:       r,
		format:    readFormat(r, 5),
		number:    r.number(column{3, "PID"}, -1, -1, maxNumber),
		width:     int(r.number(column{7, "WIDTH"}, 0, 0, maxBits)),
	}
	switch f := p.format; {
	case f.ptc == ptcDeduced:
		p.Type, m.deduces = fixed(mdb.Deduced, mdb.Unsigned, p.width), true
	case f.ptc == ptcPacket:
		length := hidden("length of "+p.Name, 16)
		p.lead = []mdb.Entry{{Parameter: length, Offset: mdb.Size{N: 32}}, {Offset: mdb.Size{N: -48}}}
		p.Type = fixed(mdb.Binary, mdb.Octets, 8*7)
		p.Type.Encoding.Size.Of, p.Type.Encoding.Size.Times = rawOf(length), 8
	case f.ptc == ptcSaved:
		p.Type = fixed(mdb.Number, mdb.IEEE754, 64) // for a setting; placed refuses it
	case f == format{ptcAbsoluteTime, 0}:
		t, field := m.withPField()
		p.Type, p.lead = t, []mdb.Entry{{Parameter: field}}
	default:
		p.Type = m.newType(r, f)
	}
	if r.letter(column{23, "ENDIAN"}, "BL") == 'L' {
		littleEndian(r, p.Type)
	}
	if p.Type.Name = p.Name; p.Type.Class != mdb.Time {
		p.Type.Unit = r.text(4)
	}
	switch r.letter(column{11, "NATUR"}, "RCDHPS") {
	case 'R':
	case 'C':
		if r.text(16) != "" {
			p.Default = mdb.Raw(mdb.Text(r.text(16)))
		}
	default:
		r.note("%s is worked out on the ground; its formula is not read", p.Name)
	}
	return p
}

// relate links p to the other parameters that its row names.
func (m *reader) relate(p *parameter) {
	r := p.row
	if p.format.ptc == ptcDeduced {
		if related := m.parameters[r.text(9)]; related != nil && whole(related.Type) {
			p.Type.Selector = rawOf(related.Parameter)
		} else {
			r.refuse(column{9, "RELATED"}, "a parameter that is a whole number")
		}
	}
	var ok bool
	if p.ValidIf, ok = m.condition(r, column{8, "VALID"}, 18); !ok {
		p.ValidIf = never()
	}
}

// condition reads the name of a parameter, and in column n the raw value that it
// must have. With no name the condition is nil, and always holds.
func (m *reader) condition(r *row, name column, n int) (c *mdb.Condition, ok bool) {
	if r.text(name.n) == "" {
		return nil, true
	}
	p, v := m.parameters[r.text(name.n)], parseNumber(cmp.Or(r.text(n), "1"), 10)
	switch {
	case p == nil:
		r.report("%s names %s, which pcf.dat lacks", name.name, text.Quote(r.text(name.n)))
	case v.Kind() == mdb.KindNone:
		r.report("VALPAR is %s, not a number", text.Quote(r.text(n)))
	default:
		return equals(p.Parameter, v), true
	}
	return nil, false
}

// placed returns the parameter that r puts in a packet, or spoils r.
func (m *reader) placed(r *row, n int) *parameter {
	p := m.parameters[r.text(n)]
	switch {
	case p == nil:
		r.fail("pcf.dat has no parameter %s", text.Quote(r.text(n)))
	case p.format.ptc == ptcSaved:
		r.fail("%s is a result saved on the ground (PTC 13), whose form in a packet is not supported", p.Name)
	default:
		return p
	}
	return nil
}

// listDeduced gives the type that each on-board number selects.
func (m *reader) listDeduced() {
	if !m.deduces {
		return
	}
	first := map[int64]*parameter{}
	for _, p := range m.listed {
		switch q := first[p.number]; {
		case p.number < 0:
		case q != nil && (q.format != p.format || q.row.text(12) != p.row.text(12) || q.Type.Encoding.LittleEndian != p.Type.Encoding.LittleEndian):
			bad := p.row.report("%s has the PID of %s but another type, so no value can be deduced from that number", p.Name, q.Name)
			m.db.Deduced[uint64(p.number)] = &mdb.Type{Unusable: bad}
		case q != nil:
		case p.Unusable != nil:
			first[p.number], m.db.Deduced[uint64(p.number)] = p, &mdb.Type{Unusable: p.Unusable}
		case p.lead == nil && p.format.ptc != ptcSaved:
			first[p.number], m.db.Deduced[uint64(p.number)] = p, p.Type
		}
	}
}
