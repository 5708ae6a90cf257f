package mdb

// A walker is the place that decoding has reached in a packet.
type walker struct {
	at, origin int // the position, and the start of the container
	high       int // the end of the furthest field
}

// walk reads b entry by entry, as a container on or below the end of path.
func (r *Record) walk(path []*Container, b []byte) (err error) {
	r.reset(b)
	r.scope.work, r.index.stage = maxSteps, walking
	r.index.forget()
	last := len(path) - 1
	for i, c := range path {
		if i > 0 && !r.scope.holds(c.When) {
			err = ErrUnrecognized
		} else if i < last {
			r.container, err = c, r.steps(c.own.steps, false)
		} else {
			err = r.descend(c)
		}
		if err != nil {
			break
		}
	}
	if top := path[0]; err == nil && top.When != nil && !r.scope.holds(top.When) {
		err = ErrUnrecognized
	}
	if r.scope.work < 0 {
		err = errWork
	}
	r.own, r.index.stage = r.cells, stale
	return err
}

// descend reads the entries of c, and then of the child that fits.
func (r *Record) descend(c *Container) error {
	if r.container = c; c.Unusable != nil {
		return c.Unusable
	}
	if err := r.steps(c.own.steps, false); err != nil {
		return err
	}
	cs := r.candidates(c)
	place, fields, scratch := r.walker, len(r.cells), len(r.scratch)
	var short *Container // the first abstract child that the packet is too short for
	var shortErr error
	for child := cs.next(); child != nil && r.scope.work >= 0; child = cs.next() {
		if r.scope.work--; !r.scope.holds(child.When) {
			continue
		}
		err := r.descend(child)
		if err != ErrUnrecognized {
			if err == nil || r.identified() {
				return err
			}
			if short == nil {
				short, shortErr = r.container, err
			}
		}
		r.walker, r.scratch = place, r.scratch[:scratch]
		r.truncate(fields)
	}
	if short != nil {
		r.container = short
		return shortErr
	}
	if r.container = c; c.Abstract {
		return ErrUnrecognized
	}
	return nil
}

// identified reports whether a walk that failed had found the kind of packet.
func (r *Record) identified() bool { return !r.container.Abstract || r.container.Unusable != nil }

func (r *Record) candidates(c *Container) candidates {
	if c.keyed == nil {
		return candidates{a: c.children}
	}
	var h uint64
	for _, k := range c.keys {
		i, ok := r.position(k.p)
		if !ok {
			return candidates{a: c.children}
		}
		h = mix(h, r.bits[i])
	}
	return candidates{c.unkeyed, c.keyed[h]}
}

func (r *Record) steps(steps []step, repeated bool) (err error) {
	for i := range steps {
		if s := &steps[i]; s.run != nil {
			err = r.run(s.run, repeated)
		} else {
			err = r.entry(s, repeated)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// spend counts work, and reports whether the limit is passed.
func (r *Record) spend(n int) bool {
	r.scope.work -= n
	return r.scope.work < 0
}

func (r *Record) moveTo(at int) error {
	switch {
	case at < 0:
		return errPlace
	case at > maxBits:
		return errShort
	}
	r.at = at
	return nil
}

func (r *Record) run(run *run, repeated bool) error {
	place := r.at
	if run.fromStart {
		place = r.origin
	}
	if r.spend(1 + len(run.cells)) {
		return errWork
	}
	if place+run.low < 0 {
		return errPlace
	}
	first := len(r.cells)
	var err error
	switch {
	case len(run.cells) == 0:
	case place+run.high <= 8*len(r.packet):
		r.cells, r.bits = append(r.cells, run.cells...), run.read(r.bits, r.packet, place)
		r.high = max(r.high, place+run.high)
	default: // keep what can be read
		for i := 0; i < len(run.cells) && err == nil; i++ {
			r.at = place + int(run.at[i])
			err = r.number(run.cells[i])
		}
	}
	for i := first; repeated && i < len(r.cells); i++ {
		r.cells[i].repeated = true
	}
	if err != nil {
		return err
	}
	return r.moveTo(place + run.end)
}

func (r *Record) entry(s *step, repeated bool) error {
	e := s.entry
	if r.spend(1) {
		return errWork
	}
	if ok, err := r.scope.present(e.If); !ok {
		return err
	}
	offset, err := r.scope.size(&e.Offset)
	if err != nil {
		return err
	}
	before := r.at
	switch e.From {
	case Previous:
		err = r.moveTo(r.at + offset)
	case Start:
		err = r.moveTo(r.origin + offset)
	case End:
		if r.moveTo(8*len(r.packet)-offset-s.span()) != nil {
			return errShort
		}
	}
	switch {
	case err != nil:
	case e.Repeat == nil:
		err = r.once(s, repeated)
	default:
		err = r.repeat(s)
	}
	if e.From == End {
		r.at = before
	}
	return err
}

func (r *Record) repeat(s *step) (err error) {
	e, n := s.entry, 0
	if !e.Repeat.Rest {
		n, err = r.scope.count(e.Repeat)
	} else if !r.more(e.Repeat, 0, 0, 0) {
		return errShort
	}
	for i := 0; err == nil; i++ {
		gap := e.Gap
		if i == 0 {
			gap = 0
		}
		if !r.more(e.Repeat, i, n, gap+max(s.bits, 1)) {
			break
		}
		if err = r.moveTo(r.at + gap); err == nil {
			err = r.once(s, true)
		}
	}
	return err
}

// more reports whether an i'th of n follows or, if they fill the packet,
// whether there is room for one that takes so many bits.
func (r *Record) more(z *Size, i, n, bits int) bool {
	if z.Rest {
		return r.at+bits <= 8*len(r.packet)-z.N
	}
	return i < n
}

func (r *Record) once(s *step, repeated bool) (err error) {
	switch e := s.entry; {
	case r.spend(1):
		return errWork
	case e.Parameter != nil:
		return r.value(e.Parameter, e.Parameter.Type, e.dims(), repeated)
	case e.Fixed != nil:
		if !r.take(e.Fixed.Len) {
			return errShort
		}
	case e.Container != nil:
		origin := r.origin
		r.origin = r.at
		err = r.steps(s.body.steps, repeated)
		r.origin = origin
	case s.body != nil:
		err = r.steps(s.body.steps, repeated)
	}
	return err
}

// take moves past n bits, if the packet has them.
func (r *Record) take(n int) bool {
	if r.at+n > 8*len(r.packet) {
		return false
	}
	r.at += n
	r.high = max(r.high, r.at)
	return true
}

func (r *Record) value(p *Parameter, t *Type, dims []Size, repeated bool) error {
	switch {
	case r.spend(1):
		return errWork
	case t.numeric():
		return r.number(newCell(p, t, repeated))
	case t.Class == Array:
		return r.array(p, t.Element, dims)
	case t.Class == Deduced:
		return r.deduce(p, t, repeated)
	case t.Class != Aggregate:
		return r.bytes(newCell(p, t, repeated))
	}
	for _, m := range p.members {
		if err := r.value(m, m.Type, m.Type.Dims, repeated); err != nil {
			return err
		}
	}
	return nil
}

func (r *Record) array(p *Parameter, element *Type, dims []Size) (err error) {
	if len(dims) == 0 {
		return blame[badLength](p)
	}
	n := 0
	if !dims[0].Rest {
		n, err = r.scope.elements(dims)
	} else if !r.more(&dims[0], 0, 0, 0) {
		return blame[cutShort](p)
	}
	for i := 0; err == nil && r.more(&dims[0], i, n, max(element.bits, 1)); i++ {
		err = r.value(p, element, element.Dims, true)
	}
	return err
}

func (r *Record) number(c cell) error {
	at := r.at
	if !r.take(c.t.bits) {
		return blame[cutShort](c.p)
	}
	r.cells, r.bits = append(r.cells, c), append(r.bits, c.get(r.packet, at))
	return nil
}

func (r *Record) deduce(p *Parameter, t *Type, repeated bool) error {
	chosen, err := r.scope.deduce(p, t)
	if err == nil && t.bits != variable {
		err = r.moveTo(r.at + t.bits - chosen.bits)
	}
	if err != nil {
		return err
	}
	return r.value(p, chosen, nil, repeated)
}
