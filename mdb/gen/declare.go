package gen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/mdb"
)

func (g *generator) newLayout(db *mdb.Database, kind, name, path string, at mdb.Place, bad *mdb.Problem) *layout {
	return &layout{
		generator: g, db: db, place: at, bad: bad, title: kind + " " + cmp.Or(path, name),
		name: g.names.claim(exported(name), "New*"), byName: map[*mdb.Parameter]*field{},
	}
}

// lineage returns the bases of c, from the top, and then c. It must be usable.
func lineage[T any](c *T, base func(*T) *T) (chain []*T) {
	for ; c != nil; c = base(c) {
		chain = append(chain, c)
	}
	slices.Reverse(chain)
	return chain
}

func containerBase(c *mdb.Container) *mdb.Container { return c.Base }

func (l *layout) buildContainer() {
	chain := lineage(l.container, containerBase)
	for i, c := range chain {
		if i > 0 && c.When != nil {
			l.items = append(l.items, item{kind: requirement, cond: c.When})
		}
		items, _ := l.entries(c.Entries, single)
		l.items = append(l.items, items...)
	}
	if chain[0].When != nil && !l.container.Abstract { // having no base, it speaks of its own entries
		l.items = append(l.items, item{kind: requirement, cond: chain[0].When})
	}
	for _, c := range chain {
		l.identify(c.When)
	}
}

// identify presets the fields that a condition requires to have one value.
func (l *layout) identify(c *mdb.Condition) {
	if c == nil {
		return
	}
	if c.Op == mdb.And || len(c.Terms) == 1 {
		for _, term := range c.Terms {
			l.identify(term)
		}
	}
	if f, v := l.byName[c.Ref.Target()], c.Value; c.Op == mdb.Equal && c.Other == nil && f != nil && f.shape == single {
		if c.Ref.Raw {
			v = mdb.Raw(v)
		}
		if raw, ok := f.t.RawOf(v); ok {
			f.preset = []mdb.Value{raw}
		}
	}
}

func (l *layout) buildCommand() {
	chain := lineage(l.command, func(c *mdb.Command) *mdb.Command { return c.Base })
	for _, c := range chain {
		items, _ := l.entries(c.Entries, single)
		l.items = append(l.items, items...)
	}
	for _, c := range chain {
		for _, p := range c.Arguments {
			visit(p, func(m *mdb.Parameter) { // a condition may need one that is never placed
				if m.Type.Class < mdb.Array && p.Type.Class != mdb.Array {
					l.field(m, m.Type)
				}
			})
		}
	}
	for _, f := range l.fields {
		if f.t.Encoding.XOR {
			f.preset, f.fixed, f.literal = []mdb.Value{{}}, true, true
		}
	}
	for _, c := range slices.Backward(chain) {
		for _, a := range c.Assignments {
			if target := member(a.Argument, a.Member); target != nil {
				l.preset(target, a.Value, true)
			} else {
				l.refuse("it fixes %s, which cannot be found", a.Member)
			}
		}
	}
	for _, c := range chain {
		for _, p := range c.Arguments {
			var all []*mdb.Parameter
			visit(p, func(m *mdb.Parameter) { all = append(all, m) })
			for _, m := range slices.Backward(all) { // that of an aggregate overrides those of its members
				if m.Default.Kind() != mdb.KindNone && l.spend() {
					l.preset(m, m.Default, false)
				}
			}
		}
	}
}

func (l *layout) nameFields() {
	names := newNamespace("UnmarshalBinary", "AppendBinary")
	if l.command != nil && l.command.Framing != mdb.Plain {
		names.claim("SequenceCount")
	}
	for _, f := range l.fields {
		if f.literal {
			continue
		}
		f.enum = l.enumerate(f.scalar, f.p.Name)
		var patterns []string
		if f.hasValue() {
			patterns = append(patterns, "*Value")
		}
		if f.shape == optional {
			patterns = append(patterns, "Has*")
		}
		if l.toRaw(f) != "" {
			patterns = append(patterns, "Set*")
		}
		f.name = names.claim(exported(f.p.Name), patterns...)
	}
}

// generate fills l.source, or else sets l.bad.
func (l *layout) generate() {
	switch {
	case l.bad != nil:
		return
	case l.command != nil:
		l.buildCommand()
	default:
		l.buildContainer()
	}
	if l.bad != nil {
		return
	}
	l.nameFields()
	read := l.readBody()
	write := l.writeBody()
	if l.bad != nil {
		return
	}
	l.declareType()
	l.declareUnmarshal(read)
	l.declareAppend(write)
	for _, f := range l.fields {
		l.valueMethod(f)
		l.setMethod(f)
	}
}

func (l *layout) declareType() {
	c := &l.source
	var description string
	if l.command != nil {
		description = l.command.Description
	} else {
		description = l.container.Description
	}
	c.line("// %s holds the raw values of %s. %s", l.name, prose(l.title), prose(description))
	l.presetTwins()
	var presets code
	for _, f := range l.fields {
		if len(f.preset) > 0 && !f.literal {
			presets.line("%s: %s,", f.name, f.presetSource())
		}
	}
	if len(presets) > 0 {
		c.line("//\n// To make one, start from [New%s].", l.name)
	}
	c.line("type %s struct {", l.name)
	if l.command != nil && l.command.Framing != mdb.Plain {
		c.line("SequenceCount uint16 // of the packet, from 0 to 16383\n")
	}
	for _, f := range l.fields {
		if f.literal {
			continue
		}
		prefix := map[shape]string{array: fmt.Sprintf("[%d]", f.length), list: "[]"}[f.shape]
		c.line("%s %s%s %s // %s", f.name, prefix, f.goType(), tag(f.p.Name), f.comment())
		if f.shape == optional {
			c.line("Has%s bool // UnmarshalBinary found %[1]s", f.name)
		}
	}
	c.line("}\n")
	if what := "the values that identify it"; len(presets) > 0 {
		if l.command != nil {
			what = "the database's defaults"
		}
		c.line("// New%s returns a new %[1]s with %s.\nfunc New%[1]s() *%[1]s {\nreturn &%[1]s{\n%[3]v\n}\n}\n", l.name, what, presets)
	}
}

// presetTwins gives a field the preset of another that has just the same bits.
func (l *layout) presetTwins() {
	for _, f := range l.fields {
		if l.command != nil || f.preset == nil || f.at == variable {
			continue
		}
		for _, twin := range l.fields {
			a, b := &f.t.Encoding, &twin.t.Encoding
			if twin.at == f.at && twin.preset == nil && a.Form == b.Form && a.Size == b.Size && a.LittleEndian == b.LittleEndian && a.ReverseBits == b.ReverseBits {
				twin.preset = f.preset
			}
		}
	}
}

func (f *field) comment() string {
	parts := []string{f.describe()}
	if f.t.Unit != "" && plain(f.t) {
		parts[0] += "," + unit(f.t)
	}
	if !f.placed {
		parts[0] += ", not sent"
	}
	if d := prose(f.p.Description); d != "" {
		parts = append(parts, d)
	}
	return strings.Join(parts, ": ")
}

func (l *layout) hasCRC() bool {
	return l.command != nil && l.command.Framing == mdb.PacketCRC || l.container != nil && l.container.CRC
}

func (l *layout) declareUnmarshal(body code) {
	c := &l.source
	c.line("// UnmarshalBinary fills p from b, and keeps no reference to b.\nfunc (p *%s) UnmarshalBinary(b []byte) error {", l.name)
	c.when(not(l.apidTest()), "return ErrUnrecognized")
	switch {
	case !l.hasCRC():
		c.line("%v\nreturn nil\n}\n", body)
		return
	case l.container != nil && len(l.container.Children()) > 0: // which need not have a CRC
		c.line("if err := p.read(b); err != nil {\nreturn err\n}")
		defer c.line("func (p *%s) read(b []byte) error {\n%v\nreturn nil\n}\n", l.name, body)
	default:
		c.line("%v", body)
	}
	c.line("if len(b) < 2 || crc16(b) != 0 {\nreturn ErrChecksum\n}\nreturn nil\n}\n")
}

func (l *layout) declareAppend(body code) {
	c := &l.source
	c.line("// AppendBinary appends p to dst. If it refuses a value, it returns dst as it was.")
	c.line("func (p *%s) AppendBinary(dst []byte) ([]byte, error) {\nw := newWriter(dst)", l.name)
	switch trailer := map[bool]int{true: 2}[l.hasCRC()]; {
	case l.command != nil && l.command.Framing != mdb.Plain:
		c.line("p.write(&w)\nw.frame(p.SequenceCount, %d)", trailer)
	case l.command == nil && (l.tangled || trailer > 0):
		c.line("w.pass, w.tail = measuring, %d\nfor p.write(&w); w.again(); {\np.write(&w)\n}", 8*trailer)
	default:
		c.line("p.write(&w)")
	}
	if l.hasCRC() {
		c.line("w.seal()")
	}
	c.line("return w.result()\n}\n\nfunc (p *%s) write(w *writer) {\n%v\n}\n", l.name, body)
}

// apidTest tests whether b has an APID with which l's database is used.
func (l *layout) apidTest() test {
	if l.command != nil {
		return always
	}
	t := never
	for _, s := range l.sources {
		if s.Database == l.db {
			t = or(t, apidTest(s.APIDs))
		}
	}
	return t
}

func apidTest(apids []uint16) test {
	if len(apids) == 0 {
		return always
	}
	var terms []test
	for _, apid := range apids {
		terms = append(terms, versus("binary.BigEndian.Uint16(b)&0x7ff", "==", fmt.Sprint(apid)))
	}
	return and(versus("len(b)", ">=", "2"), or(terms...))
}
