package mdb

import (
	"encoding/binary"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errAbstract = errs.New(tmtc.ErrValue, "mdb: command is abstract, and serves only as a base for others")
	errCount    = errs.New(tmtc.ErrValue, "mdb: sequence count must be from 0 to 16383")
	errWords    = errs.New(tmtc.ErrLength, "mdb: a checksum must follow whole 32-bit words")
	errPacket   = errs.New(tmtc.ErrLength, "mdb: a command that is a packet must have 7 to 65542 bytes")
)

// An Encoder builds commands. The zero Encoder is ready for use. It keeps
// buffers, so each goroutine needs its own.
type Encoder struct {
	// Count is the sequence count of a command whose Framing is a packet. The
	// encoder does not advance it.
	Count uint16

	buf        []byte
	at, origin int
	text       []byte // the raw bytes and text of arguments
	slots      []slot
	index      index // of slots, by parameter
	scope      scope
}

// A slot is the state of one argument in the command that is being built.
// It holds nothing of the caller's, so that arguments can stay on the stack.
type slot struct {
	p     *Parameter
	given int         // 1 + its index among the caller's arguments
	fixed *Assignment // or nil
	used  int         // how many times it has been placed
	count Value       // what the length of an array says that it must be
	known bool
	last  sample
}

// Append appends a command to dst. Each argument is an engineering value or
// its text, unless it is marked by [Raw]; one that is left out takes its
// default. A member of an aggregate can also be given alone, as "Name.member".
// The count of an array may be left out too, and then follows from its length.
// An argument that the command repeats takes a [List] of all its values.
//
// An argument that is missing, out of range or too large for its field is
// refused with a [ParameterError]. Nothing is ever cut to fit. The only
// rounding is to the nearest raw value, for a calibrated value, a time or a
// floating-point field. On error dst is returned as it was.
//
// Append allocates only to grow its buffers, to read a date from text, and to
// report a name that the command does not have.
func (e *Encoder) Append(dst []byte, c *Command, args ...Arg) ([]byte, error) {
	if err := c.usable(); err != nil {
		return dst, err
	}
	if c.Abstract {
		return dst, errAbstract
	}
	e.reset(c.db)
	if err := e.bind(c, args); err != nil {
		return dst, err
	}
	err := e.command(c, args)
	if e.scope.work < 0 {
		err = errWork
	}
	if err == nil {
		err = e.checkUsed(args)
	}
	if err == nil {
		err = e.frame(c.Framing)
	}
	if err != nil {
		return dst, err
	}
	return append(dst, e.buf...), nil
}

func (c *Command) usable() error {
	switch {
	case c == nil || c.db == nil || !c.db.ready:
		return errUnprepared
	case c.Unusable != nil:
		return c.Unusable
	}
	return nil
}

func (e *Encoder) reset(db *Database) {
	e.buf, e.text, e.slots, e.at, e.origin = e.buf[:0], e.text[:0], e.slots[:0], 0, 0
	if len(e.index.marks) < db.nodes {
		e.index.marks = make([]indexMark, db.nodes)
	}
	e.index.forget()
	e.scope = scope{finder: e, work: maxSteps, strict: true}
}

// slot returns the state of p. It is valid until the next call.
func (e *Encoder) slot(p *Parameter) *slot {
	m := &e.index.marks[p.id]
	if m.edition != e.index.edition {
		*m = indexMark{e.index.edition, int32(len(e.slots))}
		e.slots = append(e.slots, slot{p: p})
	}
	return &e.slots[m.field]
}

func (e *Encoder) latest(p *Parameter) (sample, bool) {
	m := e.index.marks[p.id]
	if m.edition != e.index.edition {
		return sample{}, false
	}
	s := &e.slots[m.field]
	if !s.known && (s.given != 0 || s.fixed != nil) { // not yet converted, and its default must not stand in
		e.scope.unknown = p
		return sample{t: p.Type}, true
	}
	return s.last, s.known
}

// bind finds the slot of each assignment and argument. It also converts the
// single values now, because a size or a condition may need one that is placed
// later, or never.
func (e *Encoder) bind(c *Command, args []Arg) error {
	for b := c; b != nil; b = b.Base {
		for i := range b.Assignments {
			a := &b.Assignments[i]
			if s := e.slot(a.target); s.fixed == nil {
				s.fixed = a
				if err := e.foresee(a.target, a.Value, fromCommand); err != nil {
					return err
				}
			}
		}
	}
	for i := range args {
		p := c.argument(args[i].Name)
		if p == nil {
			return c.noArgument(args[i].Name)
		}
		s := e.slot(p)
		if s.given != 0 {
			return blame[givenTwice](p)
		}
		s.given = i + 1
		if err := e.foresee(p, args[i].Value, fromCaller); err != nil {
			return err
		}
	}
	for i, n := 0, len(e.slots); i < n; i++ {
		if s := e.slots[i]; s.given != 0 && s.p.Type.Class == Array {
			if err := e.countFor(s.p, args[s.given-1].Value); err != nil {
				return err
			}
		}
	}
	return nil
}

// countFor works out the argument that counts an array, if nothing else gives it.
func (e *Encoder) countFor(array *Parameter, list Value) error {
	dims := array.Type.Dims
	if len(dims) != 1 || dims[0].Of == nil || dims[0].Times == 0 || list.kind != KindList || array.repeated {
		return nil
	}
	z, p := &dims[0], dims[0].Of.target
	s := e.slot(p)
	if s.given != 0 || s.fixed != nil || s.known || p.Default.kind != KindNone || p.repeated || p != z.Of.Parameter {
		return nil
	}
	if s.count = Float(float64(len(list.List())-z.N) / z.Times); z.Of.Raw {
		s.count = Raw(s.count)
	}
	return e.foresee(p, s.count, fromCaller)
}

func (e *Encoder) foresee(p *Parameter, v Value, from origin) error {
	t := p.Type
	switch {
	case v.kind == KindNone:
		return blame[misfit](p)
	case t.Class == Aggregate:
		for _, m := range v.Members() {
			if q := p.child(m.Name); q != nil {
				if err := e.foresee(q, m.Value.marked(v), from); err != nil {
					return err
				}
			}
		}
	case t.Class < Array && v.kind != KindList && len(t.Contexts) == 0:
		_, err := e.accept(p, t, v, from)
		return err
	}
	return nil
}

// checkUsed refuses values that the command had no place for.
func (e *Encoder) checkUsed(args []Arg) error {
	for i := range e.slots {
		s := &e.slots[i]
		if s.given == 0 {
			continue
		}
		switch v := args[s.given-1].Value; {
		case s.used == wholeList:
		case v.kind == KindList && s.used != len(v.List()) && (s.p.Type.Class != Array || s.p.repeated || s.used > 0),
			v.kind != KindList && s.used == 0 && s.p.repeated:
			return blame[wrongCount](s.p)
		}
	}
	return nil
}

func (e *Encoder) frame(f Framing) error {
	if f == Plain {
		return nil
	}
	n := len(e.buf)
	if f == PacketCRC {
		n += 2
	}
	switch {
	case e.Count > 16383:
		return errCount
	case len(e.buf) < 6 || n < 7 || n > 65542:
		return errPacket
	}
	putBits(e.buf, 18, 14, uint64(e.Count))
	putBits(e.buf, 32, 16, uint64(n-7))
	if f == PacketCRC {
		e.buf = binary.BigEndian.AppendUint16(e.buf, crc.CCITT(e.buf))
	}
	return nil
}
