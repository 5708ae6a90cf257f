package gen

import (
	"fmt"
	"slices"
	"strings"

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

// array reads numbers whose starts are stride bits apart.
func (r *reader) array(f *field, stride int) {
	r.noteOrder(f, stride)
	at, e := r.take(stride*(f.length-1)+f.width(), f.p.Name), &f.t.Encoding
	r.dynamic, r.sure[f] = true, true
	if !at.moving && at.offset%8 == 0 && stride == 8 && f.width() == 8 && f.goType() == "uint8" && e.Form == mdb.Unsigned && !e.ReverseBits {
		r.line("copy(p.%s[:], b[%d:])", f.name, at.offset/8)
		return
	}
	r.line("for i := range p.%s {", f.name)
	if !at.moving && at.offset%8 == 0 && stride%8 == 0 {
		r.line("b := b[%d+%d*i:]\np.%s[i] = %s\n}", at.offset/8, stride/8, f.name, f.load(position{}))
	} else {
		r.line("at := %v + %d*i\np.%s[i] = %s\n}", at, stride, f.name, f.load(position{moving: true}))
	}
}

func (r *reader) leaf(f *field) {
	r.noteOrder(f, 0)
	target := "p." + f.name
	switch {
	case f.literal && f.t.Encoding.XOR:
		at := r.take(32, f.p.Name)
		r.failIf(test{left: fmt.Sprintf("!endsInXOR(b, %v)", at)}, "ErrChecksum")
		return
	case f.literal:
		at := r.take(f.width(), f.p.Name)
		if !r.framed(at.offset, f.width()) || at.moving {
			r.failIf(r.compare(f.raw(f.load(at)), mdb.NotEqual, constantOperand(f.rounded(f.preset[0]))), "ErrUnrecognized")
		}
		return
	case !f.numeric():
		if target = "&" + target; f.shape == list {
			target = "extend(" + target + ")"
		}
		r.buffer(f.scalar, target, f.p.Name)
	case f.shape == list:
		r.dynamic = true
		r.line("%s = append(%[1]s, %s)", target, f.load(r.take(f.width(), f.p.Name)))
	default:
		at := r.take(f.width(), f.p.Name)
		if !at.moving {
			f.at = at.offset
		}
		r.assign(f, at)
	}
	if r.sure[f] = true; f.shape == optional {
		r.line("p.Has%s = true", f.name)
	}
}

// A tuple is an assignment to several fields.
type tuple struct {
	line, end       int // its line, and the offset at which its last field ends
	bytes           bool
	targets, values []string
}

// assign reads a number. Fields that share a byte are assigned together, and so
// are up to eight single bytes, which lets the compiler load them at once.
func (r *reader) assign(f *field, at position) {
	t, n := &r.tuple, len(r.tuple.targets)
	lone := at.offset%8 == 0 && f.width() == 8
	if at.moving || n == 0 || n == 8 || t.line != len(r.code)-1 || t.end != at.offset || at.offset%8 == 0 && !(lone && t.bytes) {
		*t = tuple{line: len(r.code), bytes: lone}
		r.line("")
	}
	t.end, t.targets, t.values = at.offset+f.width(), append(t.targets, "p."+f.name), append(t.values, bare(f.load(at)))
	r.code[t.line] = strings.Join(t.targets, ", ") + " = " + strings.Join(t.values, ", ")
}

// noteOrder notes a little-endian field that may not be whole bytes. It counts
// bits from the other end, and so may share some with its neighbours.
func (r *reader) noteOrder(f *field, stride int) {
	if e := &f.t.Encoding; e.LittleEndian && (r.at.moving || (r.at.offset|e.Size.N|e.LengthBits|stride)%8 != 0) {
		r.tangled = true
	}
}

// bare takes the brackets off a comparison.
func bare(x string) string {
	if x[0] == '(' {
		return x[1 : len(x)-1]
	}
	return x
}

// buffer reads bytes, text or a Deduced through a pointer.
func (r *reader) buffer(s scalar, pointer, name string) {
	e, start := &s.t.Encoding, r.at
	r.settle()
	if r.followed = true; s.t.Class == mdb.Deduced {
		r.line("if err := %s(%s, b, &at, %s, %d); err != nil {\nreturn err\n}", r.deduced(reading), pointer, r.key(s.t), e.Size.N)
		return
	}
	size := "asNeeded"
	if e.Size.Rest {
		r.tangled, size = true, fmt.Sprint("8*len(b)-at-", e.Size.N)
		r.failIf(versus(size, "<", "0"), message("cutShort", name))
	} else if !selfSized(e) {
		size = r.size(e.Size, false)
	}
	if e.Form != mdb.Octets {
		pointer = "(*[]byte)(" + pointer + ")"
	}
	err := message("badLength", name+" has a length that its field or the packet cannot hold")
	if isFixed(e.Size) && e.LengthBits == 0 && e.MaxBits == 0 {
		err = message("cutShort", name)
	}
	r.failIf(test{left: fmt.Sprintf("!%s.read(%s, b, &at, %s)", r.format(e), pointer, size)}, err)
	if !start.moving && isFixed(e.Size) && !selfSized(e) {
		r.at = start
		r.advance(e.Size.N)
	}
}

// framed reports whether bits touch the count and length, which the encoder overwrites.
func (l *layout) framed(at, n int) bool {
	return l.command != nil && l.command.Framing != mdb.Plain && at < 48 && at+n > 18
}

func (r *reader) constant(b *mdb.Bits) {
	at := r.take(b.Len, "a constant")
	if r.command == nil {
		return
	}
	cuts := []int{18 - at.offset, 48 - at.offset}
	if at.moving || !r.framed(at.offset, b.Len) {
		cuts = nil
	}
	r.pieces(b, cuts, func(start, n int, u uint64) {
		if at := (position{at.moving, at.offset + start}); at.moving || !r.framed(at.offset, n) {
			x, _ := loadBits(at, n, false)
			r.failIf(versus(x, "!=", fmt.Sprintf("%#x", u)), "ErrUnrecognized")
		}
	})
}

// pieces yields b as numbers of up to 32 bits, none of which crosses a cut.
func (l *layout) pieces(b *mdb.Bits, cuts []int, yield func(start, n int, u uint64)) {
	start, u := 0, uint64(0)
	for i := 1; i <= b.Len && l.bad == nil; i++ {
		if u <<= 1; (b.Len-i)/8 < len(b.Bytes) {
			u |= uint64(b.Bytes[len(b.Bytes)-1-(b.Len-i)/8] >> ((b.Len - i) % 8) & 1)
		}
		if (i-start == 32 || i == b.Len || slices.Contains(cuts, i)) && l.spend() {
			yield(start, i-start, u)
			start, u = i, 0
		}
	}
}

// frame checks that a command is all of b, and what the encoder adds to it.
func (r *reader) frame() {
	c, size := r.command, fmt.Sprint((r.high+7)/8)
	if r.moved {
		r.settle()
		size = fmt.Sprintf("(max(%d, end, at)+7)/8", r.high)
	}
	if c.Framing == mdb.PacketCRC {
		size += "+2"
	}
	for _, f := range r.fields {
		if f.fixed && !f.literal {
			r.failIf(f.differs(), "ErrUnrecognized")
		}
	}
	wrong := versus("len(b)", "!=", size)
	if c.Framing != mdb.Plain {
		wrong = or(wrong, versus("len(b)", "<", "7"), versus("len(b)", "!=", "7+int(binary.BigEndian.Uint16(b[4:]))"))
	}
	r.failIf(wrong, message("badLength", r.title+" has another length"))
	if c.Framing != mdb.Plain {
		r.line("p.SequenceCount = binary.BigEndian.Uint16(b[2:]) & 0x3fff")
	}
}
