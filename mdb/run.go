package mdb

// A run is numbers that lie at fixed distances from one place, so that one
// check of the packet's length serves them all.
type run struct {
	fromStart bool // the place is the start of the container, not the current position
	low, high int  // the bits that the fields reach, from that place
	end       int  // the position afterwards
	cells     []cell
	at        []int32 // of each cell

	loader
}

// compile joins as many entries as it can into runs.
func (pr *preparer) compile(items []step) (steps []step) {
	var r *run
	for i, s := range items {
		e := s.entry
		n, ok := s.cells()
		if !ok || pr.cells+n > maxCells && n > 1 {
			steps, r = append(steps, s), nil
			continue
		}
		pr.cells += max(n-1, 0)
		at := e.Offset.N
		if r != nil && e.From == Previous {
			at += r.end
		}
		if r == nil || e.From == Start && !r.fromStart || at < -maxBits || at > maxBits {
			r, at = &run{fromStart: e.From == Start}, e.Offset.N
			if len(steps) == 0 {
				r.cells, r.at = make([]cell, 0, len(items)-i), make([]int32, 0, len(items)-i)
			}
			steps = append(steps, step{run: r})
		}
		r.addEntry(&s, at)
	}
	for _, s := range steps {
		if s.run != nil {
			s.run.finish()
		}
	}
	return steps
}

// cells returns how many fields an entry gives, if it can be part of a run.
func (s *step) cells() (n int, ok bool) {
	e := s.entry
	if e.If != nil || e.From == End || !e.Offset.fixed() || s.span() == variable {
		return 0, false
	}
	switch {
	case e.Parameter != nil && e.Parameter.Type.Class == Array:
		n = arrayCells(e.Parameter.Type.Element, e.dims())
	case e.Parameter != nil:
		n = e.Parameter.Type.cells
	case s.body != nil && len(s.body.steps) > 0:
		r := s.body.steps[0].run
		if len(s.body.steps) > 1 || r == nil {
			return 0, false
		}
		n = len(r.cells)
	case e.Fixed != nil:
		return 0, false // the packet must be long enough for it
	}
	if e.Repeat != nil && n <= maxUnrolled {
		n = max(n, 1) * min(e.Repeat.N, tooMany)
	}
	return n, n <= maxUnrolled
}

// tooMany stands for any count of cells over maxUnrolled.
const tooMany = maxUnrolled + 1

// arrayCells is typePlan.cells for an array.
func arrayCells(element *Type, dims []Size) int {
	n := element.cells
	for _, d := range dims {
		n = min(n*min(max(d.N, 1), tooMany), tooMany)
	}
	return n
}

func (r *run) addEntry(s *step, at int) {
	e, n := s.entry, 1
	if e.Repeat != nil {
		n = e.Repeat.N
	}
	for i := range n {
		at := at + i*(s.bits+e.Gap)
		if e.Parameter != nil {
			r.addValue(e.Parameter, e.Parameter.Type, e.dims(), at, e.Repeat != nil)
		} else if s.body != nil && len(s.body.steps) > 0 {
			r.addRun(s.body.steps[0].run, at, e.Repeat != nil)
		}
	}
	r.end = at + s.span()
	r.low = min(r.low, at)
}

func (r *run) addValue(p *Parameter, t *Type, dims []Size, at int, repeated bool) {
	switch t.Class {
	case Array:
		n := 1
		for _, d := range dims {
			n *= d.N
		}
		for i := range n {
			r.addValue(p, t.Element, t.Element.Dims, at+i*t.Element.bits, true)
		}
	case Aggregate:
		for _, m := range p.members {
			r.addValue(m, m.Type, m.Type.Dims, at, repeated)
			at += m.Type.bits
		}
	default:
		r.add(newCell(p, t, repeated), at)
	}
}

func (r *run) addRun(other *run, at int, repeated bool) {
	for i, c := range other.cells {
		c.repeated = c.repeated || repeated
		r.add(c, at+int(other.at[i]))
	}
}

func (r *run) add(c cell, at int) {
	r.cells, r.at = append(r.cells, c), append(r.at, int32(at))
	r.low, r.high = min(r.low, at), max(r.high, at+c.t.bits)
}
