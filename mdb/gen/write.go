package gen

import (
	"github.com/tmtc/tmtc/mdb"
)

// A writer makes the body of the method that puts a struct's fields in a support.writer.
type writer struct {
	function
	origin string
	budget bool
}

func (l *layout) newWriter() *writer {
	return &writer{function: function{scope: l.scope(writing), quit: "w.fail(%s)\nreturn"}}
}

func (l *layout) writeBody() code {
	w := l.newWriter()
	for _, f := range l.fields {
		if f.fixed && !f.literal {
			w.failIf(f.differs(), message("misfit", f.p.Name+" is fixed at another value by the command"))
		} else if l.command != nil && !f.literal && !f.placed {
			if w.checkArgument(f.scalar, "p."+f.name, f); f.numeric() {
				w.failIf(test{left: "!" + f.store("p."+f.name, f.goType()) + ".fits"}, w.refusal(f))
			}
		}
	}
	w.items(l.items)
	var c code
	for _, f := range l.fields {
		if f.shape == list && !f.literal {
			w.failIf(versus("used"+f.name, "!=", "len(p."+f.name+")"), f.miscount())
		}
		if (f.shape == list || f.shape == optional && l.command == nil) && !f.literal {
			c.line("var used%s int", f.name)
		}
	}
	if w.budget {
		c.line("turns := 1 << 21")
	}
	return append(c, w.code...)
}

func (f *field) miscount() string {
	return message("misfit", f.p.Name+" must have one value for each time that the layout holds it")
}

func (w *writer) items(items []item) {
	for _, it := range items {
		switch it.kind {
		case leaf:
			w.leaf(it.field)
		case constant:
			if w.command == nil { // other fields may lie over it
				w.line("w.seek(w.at + %d)", it.fixed.Len)
				continue
			}
			w.pieces(it.fixed, nil, func(_, n int, u uint64) { w.line("w.put(unsigned(%#x, %d), nil)", u, n) })
		case move:
			base := "w.at + "
			if it.from == mdb.Start {
				base = w.origin
			}
			w.line("w.seek(%s%s)", base, w.size(it.sizes[0], true))
		case requirement:
			w.failIf(not(w.test(it.cond)), message("misfit", names(it.cond)+" must identify "+w.title))
		case branch:
			w.open(it.cond)
			w.block(it.body, func() { w.items(it.body) })
		case loop:
			w.loop(it)
		case included:
			outer, origin := w.origin, w.variable("origin")
			w.line("%s := w.at", origin)
			w.origin = origin + " + "
			w.items(it.body)
			w.origin = outer
		case fromEnd:
			w.fromEnd(it)
		}
	}
}

// names lists the first few parameters that a condition compares.
func names(c *mdb.Condition) (s string) {
	if c.Op < mdb.And {
		return c.Ref.Target().Name
	}
	for i, term := range c.Terms {
		if i > 0 {
			s += ", "
		}
		if s += names(term); len(s) > maxComment {
			break
		}
	}
	return s
}

// fromEnd places a body that must wait until the size of the packet is known.
// Until then it is written where it does no harm, so that its values are counted.
func (w *writer) fromEnd(it item) {
	before := w.variable("before")
	w.line("%s := w.fromEnd(%d + %s)", before, it.bits, w.size(it.sizes[0], true))
	w.items(it.body)
	w.line("w.back(%s)", before)
}

func (w *writer) loop(it item) {
	z, i, first := it.sizes[0], w.variable("i"), firstField(it.body)
	indexed := first != nil && first.shape == array && it.body[0].kind == leaf
	if z.Rest {
		pending := never
		eachField(it.body, func(f *field) {
			pending = or(pending, and(known(!f.literal), versus("used"+f.name, "<", "len(p."+f.name+")")))
		})
		if it.gap == 0 {
			w.line("for %v {", pending)
		} else {
			w.line("for %s := 0; %v; %[1]s++ {", i, pending)
		}
	} else if n := w.turns(it.sizes); it.gap != 0 || indexed {
		w.line("for %s := range %s {", i, n)
	} else {
		w.line("for range %s {", n)
	}
	w.block(it.body, func() {
		if it.gap != 0 {
			w.line("w.seek(w.at %+d*min(%s, 1))", it.gap, i)
		}
		if indexed {
			w.put(first.scalar, "p."+first.name+"["+i+"]", first)
			w.sure[first] = true
			return
		}
		w.items(it.body)
		w.budget = true
		w.line("if turns--; turns < 0 || w.err != nil {\nw.fail(ErrLimit)\nreturn\n}")
	})
	if z.Rest && w.command == nil {
		name := w.title
		if first != nil {
			name = first.p.Name
		}
		w.fill(z.N, max(it.bits, 1)+it.gap, name)
	}
}

func (w *writer) fill(tail, unit int, name string) {
	w.line("w.fill(%d, %d, %s)", tail, unit, message("misfit", name+" must fill the packet to a whole byte"))
}

func (w *writer) leaf(f *field) {
	x := "p." + f.name
	switch {
	case f.literal && f.t.Encoding.XOR:
		w.line("w.putXOR()")
		return
	case f.literal:
		x = f.goType() + "(" + f.source(f.preset[0]) + ")"
		w.checkArgument(f.scalar, x, f)
		w.line("w.put(%s, ErrValue) // always this for %s", f.store(x, f.goType()), prose(f.p.Name))
		return
	case f.shape == list:
		x = w.variable("v")
		w.line("%s := take(w, p.%s, &used%[2]s, %s)", x, f.name, f.miscount())
	case f.shape == optional && w.command == nil:
		w.line("used%s++", f.name)
	}
	if w.command != nil {
		w.checkArgument(f.scalar, x, f)
	}
	// A size may depend on the field's own earlier value, which take has passed.
	if z := f.t.Encoding.Size; f.shape == list && z.Of != nil && z.Of.Target() == f.p {
		w.refuse("the size of %s depends on itself", f.p.Name)
	}
	w.put(f.scalar, x, f)
	w.sure[f] = true
}

// refusal returns the source of the error for a value that f cannot take.
func (l *layout) refusal(f *field) string {
	switch z := f.t.Encoding.Size; {
	case z.Of != nil:
		return message("misfit", f.p.Name+" must be "+f.t.Allowed()+", of the size that "+z.Of.Target().Name+" gives")
	case l.command != nil || !f.numeric():
		return message("misfit", f.p.Name+" must be "+f.t.Allowed())
	case l.tangled:
		return message("misfit", f.p.Name+" must fit "+f.describe()+", and agree with any field that shares them")
	}
	return message("misfit", f.p.Name+" must fit "+f.describe())
}

// put places x, which is of type s, on behalf of f.
func (w *writer) put(s scalar, x string, f *field) {
	e := &s.t.Encoding
	switch {
	case s.numeric():
		w.line("w.put(%s, %s)", s.store(x, s.goType()), w.refusal(f))
	case s.t.Class == mdb.Deduced:
		w.line("%s(w, %s, %s, %d, %s)", w.deduced(writing), x, w.key(s.t), e.Size.N, w.refusal(f))
	default:
		size := "asNeeded"
		if !e.Size.Rest && !selfSized(e) {
			size = w.size(e.Size, false)
		}
		if w.line("%s.write(w, %s, %s, %s)", w.format(e), x, size, w.refusal(f)); e.Size.Rest && w.command == nil {
			w.fill(e.Size.N, 1, f.p.Name)
		}
	}
}
