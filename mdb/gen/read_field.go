package gen

import (
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/mdb"
)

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
