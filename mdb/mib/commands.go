package mib

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

func (m *reader) readCommands() {
	byName, rows := m.keyed("ccf")
	kinds, _ := m.keyed("tcp")
	headerParameters, _ := m.keyed("pcpc")
	headerRows, elements := m.grouped("pcdf", "tcp", kinds), m.grouped("cdf", "ccf", byName)
	headers, arguments := map[string]*header{}, m.newArguments()
	for _, r := range rows {
		c := &mdb.Command{Name: r.text(1), Description: r.text(2), Place: r.at}
		m.db.Commands = append(m.db.Commands, c)
		kind := r.text(6)
		if kinds[kind] == nil {
			c.Unusable = r.fail("tcp.dat has no header %s", text.Quote(kind))
			continue
		}
		h := remember(headers, kind, func() *header { return newHeader(headerRows[kind], headerParameters) })
		if c.Unusable = h.bad; c.Unusable != nil || !m.spend(len(h.fields)+len(elements[c.Name])) {
			continue
		}
		if stated, _ := parseNumber(r.text(10), 10).Uint(); stated > 0 && len(elements) == 0 {
			r.fail("NPARS says that %s has elements, but cdf.dat is absent or empty", c.Name)
		} else if stated > 0 && elements[c.Name] == nil {
			r.note("NPARS says that %s has elements, but cdf.dat gives it none", c.Name)
		}
		c.Framing, c.Entries = framing(r, h), h.entries(r, len(elements[c.Name]))
		b := body{arguments: arguments, command: c, uses: map[string]*use{}}
		c.Unusable = cmp.Or(r.bad, b.read(elements[c.Name]))
	}
}

// framing says what the encoder is to work out for a row of ccf.dat.
func framing(r *row, h *header) mdb.Framing {
	kind := strings.ToUpper(r.text(4))
	packet := !slices.Contains([]string{"R", "F", "T", "N"}, kind)
	switch {
	case h.bits == 0:
		r.note("%s has no header, so it is just its elements, with no count, length or CRC", r.text(1))
		return mdb.Plain
	case !packet:
		r.fail("CTYPE %s says that %s is no packet, which is supported only with no header", kind, r.text(1))
	case h.bits < primaryBits:
		r.fail("header %s is shorter than that of a space packet", r.text(6))
	case kind == "S":
		return mdb.Packet
	}
	return mdb.PacketCRC
}

// A body builds the part of one command that cdf.dat describes.
type body struct {
	*arguments
	command  *mdb.Command
	uses     map[string]*use // by PNAME
	editable map[string]bool
	selector *mdb.Parameter // the latest argument that names a telemetry parameter
}

// A use is all the places of one PNAME in a command.
type use struct {
	parameter *mdb.Parameter // for the places that the caller fills
	defaults  []mdb.Value
	grouped   bool
	others    int // parameters that have had to take another name
}

func (b *body) read(rows []*row) (bad *mdb.Problem) {
	bit := column{5, "BIT"}
	place := func(r *row) int64 {
		if r.text(4) == "0" { // of variable size, so the next element can have the same BIT
			return 2 * r.need(bit, 0, maxNumber)
		}
		return 2*r.need(bit, 0, maxNumber) + 1
	}
	if bad := orderedBy(rows, bit, place); bad != nil {
		return bad
	}
	b.editable = map[string]bool{}
	for _, r := range rows {
		if r.is(2, "E") || r.is(8, "T") {
			b.editable[r.text(7)] = true
		}
	}
	b.command.Entries = b.entries(b.command.Entries, rows, 0)
	for _, u := range b.uses {
		u.settle()
	}
	for _, r := range rows {
		bad = cmp.Or(bad, r.bad)
	}
	return bad
}

// entries appends rows of cdf.dat, and spoils those that are wrong.
func (b *body) entries(entries []mdb.Entry, rows []*row, depth int) []mdb.Entry {
	for len(rows) > 0 {
		r := rows[0]
		var group []*row
		group, rows = cutGroup(rows, 6, depth)
		kind := r.needLetter(column{2, "ELTYPE"}, "AEF")
		if kind == 'A' {
			entries = append(entries, mdb.Entry{Fixed: fixedArea(r)})
			if len(group) > 0 {
				times, ok := parseNumber(r.text(9), 16).Uint()
				if !ok || times > maxBits {
					r.refuse(column{9, "VALUE"}, "a possible count of its group")
				}
				entries = append(entries, mdb.Entry{Group: b.entries(nil, group, depth+1), Repeat: &mdb.Size{N: int(times)}})
			}
			continue
		}
		p := b.element(r, kind == 'E', depth > 0)
		if p == nil {
			continue
		}
		if entries = append(entries, mdb.Entry{Parameter: p}); len(group) > 0 {
			entries = append(entries, counted(r, p, b.entries(nil, group, depth+1)))
		}
	}
	return entries
}

// element returns the argument that a row places, or spoils the row.
func (b *body) element(r *row, editable, grouped bool) *mdb.Parameter {
	a := b.find(r)
	if a == nil {
		return nil
	}
	if n, ok := parseNumber(r.text(4), 10).Int(); ok && a.bits() > 0 && n != int64(a.bits()) {
		r.note("ELLEN is %d, but %s is sent in the %d bits of its type", n, a.name, a.bits())
	}
	var v mdb.Value
	switch r.letter(column{8, "INTER"}, "REDT") {
	case 'R':
		v = a.value(r, 9, true)
	case 'E':
		v = a.value(r, 9, false)
	case 'D':
		v = a.standard
	case 'T':
		r.note("%s is to come from the telemetry parameter %s, so the caller must give it", a.name, r.text(10))
		editable = true
	}
	u := remember(b.uses, a.name, func() *use { return new(use) })
	p := u.parameter
	if !editable || p == nil || a.typ.Class == mdb.Deduced && p.Type.Selector.Parameter != b.selector {
		if p = b.newArgument(r, a, u, editable); p == nil {
			return nil
		}
	}
	switch {
	case p == u.parameter:
		u.defaults, u.grouped = append(u.defaults, v), u.grouped || grouped
	case editable:
		p.Default = v
	case v.Kind() == mdb.KindNone:
		r.fail("%s is fixed, but has no value", a.name)
	default:
		b.command.Assignments = append(b.command.Assignments, mdb.Assignment{Argument: p, Value: v})
	}
	if a.selects {
		b.selector = p
	}
	return p
}

// newArgument makes a parameter for one place of a. The plain name goes to the
// first that the caller fills, or else to the first; others are NAME#2 and so on.
func (b *body) newArgument(r *row, a *argument, u *use, editable bool) *mdb.Parameter {
	p := &mdb.Parameter{Name: a.name, Description: a.row.text(2), Place: a.row.at, Type: a.typ}
	if a.typ.Class == mdb.Deduced {
		if b.selector == nil {
			r.fail("%s has a deduced type, but no argument before it names a telemetry parameter", a.name)
			return nil
		}
		p.Type, b.deduces = &mdb.Type{Class: mdb.Deduced, Selector: rawOf(b.selector)}, true
	}
	switch {
	case editable && u.parameter == nil:
		u.parameter = p
	case b.editable[a.name]:
		u.others++
		p.Name += "#" + strconv.Itoa(u.others+1)
	default:
		if u.others++; u.others > 1 {
			p.Name += "#" + strconv.Itoa(u.others)
		}
	}
	return p
}

// settle gives the parameter a default, if all its places have one.
func (u *use) settle() {
	switch {
	case u.parameter == nil, slices.ContainsFunc(u.defaults, func(v mdb.Value) bool { return v.Kind() == mdb.KindNone }):
	case !slices.ContainsFunc(u.defaults, func(v mdb.Value) bool { return !v.Equal(u.defaults[0]) || v.IsRaw() != u.defaults[0].IsRaw() }):
		u.parameter.Default = u.defaults[0]
	case !u.grouped:
		u.parameter.Default = mdb.List(u.defaults...)
	}
}
