package gen

import (
	"fmt"

	"github.com/tmtc/tmtc/mdb"
)

// A reader makes the body of UnmarshalBinary. It keeps the position as a
// constant for as long as it can, and checks the packet's length once for
// each stretch of fields.
type reader struct {
	function
	at, origin position
	originName string // the variable that holds the origin, if it is moving
	check      int    // the line that checks this stretch, or variable
	checked    int    // the offset up to which it does
	high       int    // the furthest fixed position
	tuple      tuple  // the latest assignment
	loops      int
	budget     bool // it needs the variable turns
	moved      bool // it sets the variable at
	followed   bool // and is sure to read it
}

func (l *layout) readBody() code {
	r := &reader{function: function{scope: l.scope(reading), quit: "return %s"}, check: variable}
	r.items(l.items)
	if l.command != nil {
		r.frame()
	}
	var c code
	if r.moved {
		c.when(versus("len(b)", ">", "maxBits/8"), "return ErrLimit")
		if l.command != nil {
			c.line("var at, end int")
		} else if c.line("var at int"); !r.followed {
			c.line("_ = at")
		}
	}
	if r.budget {
		c.line("turns := 4096 + 32*len(b) // so that a count cannot ask for more than the packet holds")
	}
	for _, f := range l.fields {
		if f.shape == list && !f.literal {
			c.line("p.%s = p.%[1]s[:0]", f.name)
		} else if f.shape == optional && !f.literal {
			c.line("p.%s, p.Has%[1]s = %s, false", f.name, f.zero())
		}
	}
	return append(c, r.code...)
}

// zero returns the source of the empty value of f, which keeps its buffer.
func (f *field) zero() string {
	switch {
	case f.t.Class == mdb.Deduced:
		return "Deduced{Bytes: p." + f.name + ".Bytes[:0]}"
	case !f.numeric():
		return "p." + f.name + "[:0]"
	case f.basic() == "bool":
		return "false"
	}
	return "0"
}

// take returns the position of the next n bits, and moves past them.
func (r *reader) take(n int, name string) position {
	at := r.at
	r.followed = r.followed || at.moving
	r.advance(n)
	if r.check == variable {
		r.check, r.checked = len(r.code), -1
		r.line("")
	}
	if end := r.at.offset; end > r.checked {
		short := versus(r.at.String(), ">", "8*len(b)")
		if !at.moving {
			short, r.bytes = versus("len(b)", "<", fmt.Sprint((end+7)/8)), max(r.bytes, (end+7)/8)
		}
		r.checked, r.code[r.check] = end, fmt.Sprintf("if %v {\nreturn %s\n}", short, message("cutShort", name))
	}
	return at
}

func (r *reader) advance(n int) {
	if r.at.offset += n; r.at.offset > maxBits {
		r.refuse("it is larger than 16 MiB")
	}
	if !r.at.moving {
		r.high = max(r.high, r.at.offset)
	}
}

// settle puts the position in the variable at, and ends the stretch.
func (r *reader) settle() {
	if !r.at.moving {
		r.line("at = %d", r.at.offset)
	} else if r.at.offset != 0 {
		r.line("at += %d", r.at.offset)
	}
	r.at, r.check, r.dynamic, r.moved = position{moving: true}, variable, true, true
}

// jump sets the variable at.
func (r *reader) jump(format string, args ...any) {
	r.line("if at = %s; at < 0 || at > maxBits {", fmt.Sprintf(format, args...))
	r.line("return %s\n}", message("badLength", "an entry lies outside the packet"))
	r.at, r.check, r.dynamic, r.moved = position{moving: true}, variable, true, true
}

// rewind notes that the position may be about to move back.
func (r *reader) rewind() {
	if r.tangled = true; r.command != nil && r.at.moving {
		r.line("end = max(end, %v)", r.at)
	}
}

func (r *reader) items(items []item) {
	for _, it := range items {
		switch it.kind {
		case leaf:
			r.leaf(it.field)
		case constant:
			r.constant(it.fixed)
		case move:
			r.move(it.from, it.sizes[0])
		case requirement:
			r.failIf(not(r.test(it.cond)), "ErrUnrecognized")
		case branch:
			r.settle()
			r.open(it.cond)
			r.block(it.body, func() { r.items(it.body); r.settle() })
		case loop:
			r.loop(it)
		case included:
			origin, name := r.origin, r.originName
			if r.origin = r.at; r.at.moving {
				r.originName = r.variable("origin")
				r.line("%s := %v", r.originName, r.at)
			}
			r.items(it.body)
			r.origin, r.originName = origin, name
		case fromEnd:
			r.settle()
			r.rewind()
			before := r.variable("before")
			r.line("%s := at", before)
			r.jump("8*len(b) - %d - (%s)", it.bits, r.size(it.sizes[0], true))
			r.items(it.body)
			r.line("at = %s", before)
			r.at, r.check = position{moving: true}, variable
		}
	}
}

func (r *reader) move(from mdb.Anchor, z mdb.Size) {
	base, name := r.at, r.at.String()
	if from == mdb.Start {
		if base, name = r.origin, r.origin.String(); base.moving {
			name = r.originName
		}
	}
	to := base.offset + z.N
	switch {
	case isFixed(z) && from == mdb.Previous && z.N >= 0:
		r.advance(z.N)
	case isFixed(z) && !base.moving && to >= 0 && to <= maxBits:
		if r.at.moving || to < r.at.offset {
			r.rewind()
		}
		if r.at.moving {
			r.check = variable
		}
		r.at = position{}
		r.advance(to)
	default:
		r.rewind()
		r.jump("%s + %s", name, r.size(z, true))
	}
}

func (r *reader) loop(it item) {
	first, z := firstField(it.body), it.sizes[0]
	simple := len(it.body) == 1 && it.body[0].kind == leaf && first.numeric() && it.gap >= 0
	if simple && first.shape == array && span(mdb.Size{N: first.length}, it.bits, it.gap) != variable {
		r.array(first, it.bits+it.gap)
		return
	}
	r.settle()
	i := r.variable("i")
	if z.Rest {
		r.tangled = true
		r.failIf(versus(fmt.Sprint("at+", z.N), ">", "8*len(b)"), message("cutShort", r.title))
		if room := fmt.Sprint("at+", max(it.bits, 1)+z.N); it.gap == 0 {
			r.line("for %s <= 8*len(b) {", room)
		} else {
			r.line("for %s := 0; %s%+d*min(%[1]s, 1) <= 8*len(b); %[1]s++ {", i, room, it.gap)
		}
	} else if n := r.turns(it.sizes); it.gap != 0 || first != nil && first.shape == array {
		r.line("for %s := range %s {", i, n)
	} else {
		r.line("for range %s {", n)
	}
	r.block(it.body, func() {
		if !simple || r.loops > 0 || it.gap < 0 {
			r.budget = true
			r.line("if turns--; turns < 0 {\nreturn ErrLimit\n}")
		}
		if it.gap < 0 {
			r.rewind()
		}
		if it.gap != 0 {
			r.jump("at %+d*min(%s, 1)", it.gap, i)
		}
		if r.loops++; first != nil && first.shape == array && it.body[0].kind == leaf {
			r.noteOrder(first, 0)
			r.line("p.%s[%s] = %s", first.name, i, first.load(r.take(first.width(), first.p.Name)))
			r.sure[first] = true
		} else {
			r.items(it.body)
		}
		r.loops--
		r.settle()
	})
}
