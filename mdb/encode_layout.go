package mdb

import "github.com/tmtc/tmtc/crc"

// An origin says who chose a value.
type origin uint8

const (
	fromCaller origin = iota
	fromCommand
	fromDefault
)

// wholeList is the count of uses of a list that was taken as one array.
const wholeList = -1

// marked returns v, marked as raw if the list or members that hold it are.
func (v Value) marked(outer Value) Value {
	v.mark |= outer.mark & markRaw
	return v
}

func (e *Encoder) command(c *Command, args []Arg) error {
	if c.Base != nil {
		if err := e.command(c.Base, args); err != nil {
			return err
		}
	}
	return e.layout(c.own, args, false)
}

func (e *Encoder) layout(l *layout, args []Arg, repeated bool) error {
	for i := range l.items {
		if err := e.entry(&l.items[i], args, repeated); err != nil {
			return err
		}
	}
	return nil
}

// moveTo sets the position, and fills the command with zeros up to it.
func (e *Encoder) moveTo(at int) error {
	switch e.scope.work--; {
	case e.scope.work < 0:
		return errWork
	case at < 0:
		return errPlace
	case at > maxBits:
		return errLarge
	}
	for e.at = at; 8*len(e.buf) < at; {
		e.buf = append(e.buf, 0)
	}
	return nil
}

func (e *Encoder) entry(s *step, args []Arg, repeated bool) error {
	entry := s.entry
	if ok, err := e.scope.present(entry.If); !ok {
		return err
	}
	at, err := e.scope.size(&entry.Offset)
	if err != nil {
		return err
	}
	if entry.From == Start {
		at += e.origin
	} else {
		at += e.at
	}
	if err := e.moveTo(at); err != nil {
		return err
	}
	z, n := entry.Repeat, 0
	if z == nil {
		return e.once(s, args, repeated)
	}
	if !z.Rest {
		n, err = e.scope.count(z)
	}
	for i := 0; err == nil && (i < n || z.Rest && e.pending(s, args)); i++ {
		if err = e.moveTo(e.at + entry.Gap*min(i, 1)); err == nil {
			err = e.once(s, args, true)
		}
	}
	return err
}

// pending reports whether the caller gave values for s that are not yet placed.
func (e *Encoder) pending(s *step, args []Arg) bool {
	if e.scope.work--; e.scope.work < 0 {
		return false
	}
	if p := s.entry.Parameter; p != nil {
		slot := e.slot(p)
		if slot.given == 0 || slot.used == wholeList {
			return false
		}
		v := args[slot.given-1].Value
		return slot.used < len(v.List()) || v.kind != KindList && slot.used == 0
	}
	for i := 0; s.body != nil && i < len(s.body.items); i++ {
		if e.pending(&s.body.items[i], args) {
			return true
		}
	}
	return false
}

func (e *Encoder) once(s *step, args []Arg, repeated bool) (err error) {
	switch entry := s.entry; {
	case entry.Parameter != nil:
		return e.argument(entry.Parameter, entry.dims(), Value{}, fromDefault, args, repeated)
	case entry.Fixed != nil:
		return e.putBytes(entry.Fixed.Bytes, entry.Fixed.Len)
	case entry.Container != nil:
		origin := e.origin
		e.origin = e.at
		err = e.layout(s.body, args, repeated)
		e.origin = origin
	case s.body != nil:
		err = e.layout(s.body, args, repeated)
	}
	return err
}

// argument places one occurrence of an argument or a member. v is what the
// value of its aggregate holds for it, if anything.
func (e *Encoder) argument(p *Parameter, dims []Size, v Value, from origin, args []Arg, repeated bool) error {
	s := e.slot(p)
	inherited := v.kind != KindNone
	own, ownFrom := Value{}, fromDefault
	switch {
	case s.given != 0 && inherited && from == fromCaller:
		return blame[givenTwice](p)
	case s.given != 0 && (inherited && from == fromCommand || s.fixed != nil && p.Type.composite()),
		s.fixed != nil && inherited && from == fromCaller && p.Type.composite():
		return blame[isFixed](p)
	case s.given != 0:
		own, ownFrom = args[s.given-1].Value, fromCaller
	case s.fixed != nil && !(inherited && from == fromCaller):
		own, ownFrom = s.fixed.Value, fromCommand
	case s.count.kind != KindNone:
		own, ownFrom = s.count, fromCaller
	case !inherited:
		own = p.Default
	}
	if own.kind != KindNone {
		v, from = own, ownFrom
		switch list := own.List(); {
		case own.kind == KindList && p.Type.Class == Array && (!repeated || from != fromCaller):
			s.used = wholeList
		case own.kind == KindList:
			if s.used < 0 || s.used >= len(list) {
				return blame[wrongCount](p)
			}
			v = list[s.used].marked(own)
			if s.used++; v.kind == KindNone {
				return blame[misfit](p)
			}
		case repeated && from == fromCaller && s.used > 0:
			return blame[wrongCount](p)
		default:
			s.used++
		}
	}
	return e.value(p, p.Type, dims, v, from, args, repeated)
}

func (e *Encoder) value(p *Parameter, t *Type, dims []Size, v Value, from origin, args []Arg, repeated bool) error {
	if e.scope.work--; e.scope.work < 0 {
		return errWork
	}
	switch {
	case t.Class == Aggregate:
		return e.aggregate(p, v, from, args, repeated)
	case t.Class == Array:
		return e.array(p, t.Element, dims, v, from, args)
	case t.Encoding.XOR:
		return e.checksum(p, v, from)
	case v.kind == KindNone:
		return blame[missing](p)
	case t.Class == Deduced:
		chosen, err := e.scope.deduce(p, t)
		if err == nil && t.bits != variable {
			err = e.moveTo(e.at + t.bits - chosen.bits)
		}
		if err != nil {
			return err
		}
		t = chosen
	}
	raw, err := e.accept(p, t, v, from)
	if err != nil {
		return err
	}
	return e.put(p, &t.Encoding, raw)
}

// checksum places the exclusive or of the words so far. A default is only a placeholder.
func (e *Encoder) checksum(p *Parameter, v Value, from origin) error {
	if e.at%32 != 0 {
		return errWords
	}
	e.scope.work -= e.at / 1024
	sum := Uint(uint64(crc.XOR32(e.buf[:e.at/8])))
	if from != fromDefault && !toNumber(v).Equal(sum) {
		return blame[isFixed](p)
	}
	return e.put(p, &Encoding{Size: Size{N: 32}}, sum)
}

func (e *Encoder) aggregate(p *Parameter, v Value, from origin, args []Arg, repeated bool) error {
	if v.kind != KindNone && v.kind != KindMembers {
		return blame[misfit](p)
	}
	for _, given := range v.Members() {
		if p.child(given.Name) == nil {
			var names []string
			for _, m := range p.Type.element().Members {
				names = append(names, m.Name)
			}
			return unknownName(p.Name+" has no member", given.Name, names)
		}
	}
	for _, m := range p.members {
		var part Value
		e.scope.work -= len(v.Members()) / 64
		for _, given := range v.Members() {
			if given.Name != m.Name[len(p.Name)+1:] {
				continue
			}
			if part.kind != KindNone {
				return blame[givenTwice](m)
			}
			if part = given.Value.marked(v); part.kind == KindNone {
				return blame[misfit](m)
			}
		}
		if err := e.argument(m, m.Type.Dims, part, from, args, repeated); err != nil {
			return err
		}
	}
	return nil
}

// array places a list that is flat, or nested by dimension.
func (e *Encoder) array(p *Parameter, element *Type, dims []Size, v Value, from origin, args []Arg) (err error) {
	list, n := v.List(), len(v.List())
	nested := len(dims) > 1 && n > 0 && list[0].kind == KindList
	switch {
	case len(dims) == 0, v.kind != KindNone && v.kind != KindList:
		return blame[wrongCount](p)
	case dims[0].Rest && v.kind == KindNone:
		return blame[missing](p)
	case nested:
		n, err = e.scope.count(&dims[0])
	case !dims[0].Rest:
		n, err = e.scope.elements(dims)
	}
	if err == nil && v.kind == KindList && n != len(list) {
		return blame[wrongCount](p)
	}
	for i := 0; i < n && err == nil; i++ {
		var item Value // with no list, the members of an aggregate may have values of their own
		if v.kind == KindList {
			if item = list[i].marked(v); item.kind == KindNone {
				return blame[misfit](p)
			}
		}
		if nested {
			err = e.array(p, element, dims[1:], item, from, args)
		} else {
			err = e.value(p, element, element.Dims, item, from, args, true)
		}
	}
	return err
}
