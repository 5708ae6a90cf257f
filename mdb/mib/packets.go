package mib

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/tmtc/tmtc/mdb"
)

// anyAPID stands in pic.dat for every APID.
const anyAPID = 99999

// A service is what the headers of a packet say that it is.
type service struct{ apid, kind, subtype int64 }

// bare reports whether s stands for packets with no secondary header.
func (s service) bare() bool { return s.kind == 0 && s.subtype == 0 }

// An identity is all that picks a row of pid.dat.
type identity struct {
	service
	pi [2]int64
}

// A family is the packets of one service, and the fields that tell them apart.
type family struct {
	*mdb.Container
	pi [2]*mdb.Parameter // nil if there is no such field
}

// packets builds the containers. A packet is found by inheritance: from the
// primary header to the service, and from that to the row of pid.dat. Only the
// last are listed in the database.
type packets struct {
	*reader
	apid, kind, subtype *mdb.Parameter
	headed, bare        *mdb.Container // the bases of services, and of service 0,0

	fields   map[service]*row // of pic.dat
	families map[service]*family
	layouts  *layouts
	warned   bool // of a field of pic.dat that lies inside the header
}

func (m *reader) readPackets() {
	ps := &packets{reader: m, families: map[service]*family{}, layouts: m.newLayouts()}
	ps.headers()
	ps.readFields()
	names := map[int64]string{}
	for _, r := range m.tables["tpcf"] {
		if spid := r.need(column{1, "SPID"}, 0, maxNumber); r.bad == nil {
			names[spid] = r.text(2)
		}
	}
	type taken struct {
		*mdb.Container
		row *row
	}
	seen := map[identity]taken{}
	var list []taken
	for _, r := range m.tables["pid"] {
		if r.is(13, "N") {
			continue
		}
		id := readIdentity(r)
		if r.bad != nil {
			continue // no packet can be known to be of this kind
		}
		spid := r.need(column{6, "SPID"}, 0, maxNumber)
		if first, twice := seen[id]; twice {
			if int64(first.ID) != spid || first.row.text(9) != r.text(9) || first.row.text(10) != r.text(10) {
				first.row.bad = r.fail("the same packets are described differently on line %d", first.row.at.Line)
			}
			continue
		}
		c := &mdb.Container{Name: cmp.Or(names[spid], strconv.FormatInt(spid, 10)), Description: r.text(7), Place: r.at, ID: uint32(spid)}
		c.CRC = m.cfg.CRC && !id.bare()
		ps.identify(c, r, id)
		seen[id], list = taken{c, r}, append(list, taken{c, r})
	}
	for _, t := range list { // before any is built, so that too many are refused at once
		structure, _ := parseNumber(cmp.Or(t.row.text(9), "-1"), 10).Int()
		if !m.spend(len(ps.layouts.fixed[int64(t.ID)]) + len(ps.layouts.variable[structure])) {
			return
		}
	}
	for _, t := range list {
		ps.layouts.fill(t.Container, t.row)
	}
}

func readIdentity(r *row) identity {
	return identity{readService(r, r.need(column{3, "APID"}, 0, 2047)), [2]int64{
		r.number(column{4, "PI1_VAL"}, 0, 0, 1<<63-1),
		r.number(column{5, "PI2_VAL"}, 0, 0, 1<<63-1),
	}}
}

func readService(r *row, apid int64) service {
	return service{apid, r.need(column{1, "TYPE"}, 0, 255), r.need(column{2, "STYPE"}, 0, 255)}
}

// headers makes the containers that all packets descend from.
func (ps *packets) headers() {
	command, secondary := hidden("packet type", 1), hidden("secondary header flag", 1)
	ps.apid, ps.kind, ps.subtype = hidden("APID", 11), hidden("service type", 8), hidden("service subtype", 8)
	ps.kind.Default, ps.subtype.Default = mdb.Uint(0), mdb.Uint(0) // with no secondary header
	ps.db.Root = &mdb.Container{Name: "packet", Abstract: true, Entries: []mdb.Entry{
		at(3, mdb.Entry{Parameter: command}), {Parameter: secondary}, {Parameter: ps.apid},
	}}
	kind, subtype := ps.cfg.offsets()
	entries := []mdb.Entry{at(8*kind, mdb.Entry{Parameter: ps.kind}), at(8*subtype, mdb.Entry{Parameter: ps.subtype})}
	telemetry, headed := equals(command, mdb.Uint(0)), equals(secondary, mdb.Uint(1))
	ps.headed = &mdb.Container{Name: "service", Abstract: true, Base: ps.db.Root, When: all(telemetry, headed), Entries: entries}
	ps.bare = &mdb.Container{Name: "no service", Abstract: true, Base: ps.db.Root, When: telemetry, Entries: []mdb.Entry{{If: headed, Group: entries}}}
}

// readFields reads pic.dat.
func (ps *packets) readFields() {
	ps.fields = map[service]*row{}
	for _, r := range ps.tables["pic"] {
		s := readService(r, r.number(column{7, "APID"}, anyAPID, 0, anyAPID))
		switch first := ps.fields[s]; {
		case r.bad != nil:
		case first == nil:
			ps.fields[s] = r
		case slices.ContainsFunc([]int{3, 4, 5, 6}, func(n int) bool { return first.text(n) != r.text(n) }):
			first.bad = r.fail("the same packets are told apart differently on line %d", first.at.Line)
		}
	}
}

// identify gives c its base and its condition.
func (ps *packets) identify(c *mdb.Container, r *row, id identity) {
	f := remember(ps.families, id.service, func() *family { return ps.newFamily(id.service) })
	c.Base, c.When = f.Container, all()
	for i, field := range f.pi {
		switch {
		case f.Unusable != nil:
		case field != nil && id.pi[i]>>field.Type.Encoding.Size.N == 0:
			c.When.Terms = append(c.When.Terms, equals(field, mdb.Int(id.pi[i])))
		case id.pi[i] != 0:
			r.fail("PI%d_VAL is %d, but pic.dat gives no field that could hold it", i+1, id.pi[i])
			c.When = never()
			return
		}
	}
}

func (ps *packets) newFamily(s service) *family {
	f := &family{Container: &mdb.Container{
		Name:     "service " + strconv.FormatInt(s.kind, 10) + "," + strconv.FormatInt(s.subtype, 10) + " of APID " + strconv.FormatInt(s.apid, 10),
		Abstract: true,
		Base:     ps.headed,
		When:     all(equals(ps.apid, mdb.Int(s.apid)), equals(ps.kind, mdb.Int(s.kind)), equals(ps.subtype, mdb.Int(s.subtype))),
	}}
	if s.bare() {
		f.Base = ps.bare
	}
	r := cmp.Or(ps.fields[s], ps.fields[service{anyAPID, s.kind, s.subtype}])
	if r == nil {
		return f
	}
	for i, name := range []string{"PI1", "PI2"} {
		offset := r.number(column{3 + 2*i, name + "_OFF"}, -1, -1, maxBytes)
		if offset < 0 {
			continue
		}
		if bits := r.need(column{4 + 2*i, name + "_WID"}, 0, 64); bits > 0 {
			if offset < primaryBits/8 && !ps.warned {
				ps.warned = true
				r.report("%s lies inside the primary header: does this MIB count from the data field?", name)
			}
			f.pi[i] = hidden(name, int(bits))
			f.Entries = append(f.Entries, at(8*int(offset), mdb.Entry{Parameter: f.pi[i]}))
		}
	}
	f.Place, f.Unusable = r.at, r.bad
	return f
}
