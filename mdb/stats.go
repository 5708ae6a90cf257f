package mdb

import "math"

// Stats gathers figures for each parameter over many records, which may come
// from several databases. The zero Stats is ready for use. It allocates only
// for a container or parameter that it has not met before.
type Stats struct {
	figures []Figures           // in the order in which they were met
	places  map[*Database][]int // by parameter: 1 + its index in figures
	tallies []*tally
	byKind  map[*Container]*tally
	last    *tally
}

// Figures describe the values that one parameter has had.
type Figures struct {
	Parameter *Parameter
	Database  *Database
	Count     int64 // of values; each element of an array is one

	// Least and Greatest are engineering values of a number or a time, and raw
	// values of a label or boolean. NaN is left out, and they are none for
	// text and bytes.
	Least, Greatest Value

	NoValue int64             // numbers and times that had no engineering value
	Invalid int64             // values that [Field.Valid] rejected
	Alarms  [Severe + 1]int64 // the values at each level but Unchecked
}

// A tally counts the records of one container. When they have fixed places, it
// also holds the extremes of the fields that need no conversion.
type tally struct {
	container *Container
	records   int64

	places  []int // in Stats.figures
	planned bool
	pending int64 // records that are in the extremes, but not yet in the figures
	whole   []wholeExtremes
	singles []realExtremes[float32]
	doubles []realExtremes[float64]
	others  []int // cells that are taken one by one
}

// wholeExtremes holds bits with the sign turned over, so that they sort as unsigned.
type wholeExtremes struct {
	cell                  int
	sign, least, greatest uint64
}

type realExtremes[F float32 | float64] struct {
	cell            int
	least, greatest F
}

func (x *realExtremes[F]) add(f F) {
	if f < x.least {
		x.least = f
	}
	if f > x.greatest {
		x.greatest = f
	}
}

// Add adds the fields of r. A record with no container adds nothing.
func (s *Stats) Add(r *Record) {
	c, t := r.container, s.last
	if c == nil {
		return
	}
	if t == nil || t.container != c {
		t = s.tally(c)
	}
	t.records++
	if c.whole == nil || len(r.cells) == 0 || len(r.cells) != len(c.whole.cells) || &r.cells[0] != &c.whole.cells[0] {
		for f := range r.All {
			s.of(t, f.Parameter()).add(f)
		}
		return
	}
	if !t.planned {
		s.plan(t)
	}
	t.add(r.bits)
	for _, i := range t.others {
		c := &r.cells[i]
		s.of(t, c.p).add(Field{r, i, r.bits[i], c.head})
	}
}

func (t *tally) add(bits []uint64) {
	t.pending++
	whole, singles, doubles := t.whole, t.singles, t.doubles
	for i := range whole {
		x := &whole[i]
		u := bits[x.cell] ^ x.sign
		if u < x.least {
			x.least = u
		}
		if u > x.greatest {
			x.greatest = u
		}
	}
	for i := range singles {
		x := &singles[i]
		x.add(math.Float32frombits(uint32(bits[x.cell])))
	}
	for i := range doubles {
		x := &doubles[i]
		x.add(math.Float64frombits(bits[x.cell]))
	}
}

func (s *Stats) tally(c *Container) *tally {
	if s.byKind == nil {
		s.byKind, s.places = map[*Container]*tally{}, map[*Database][]int{}
	}
	if s.last = s.byKind[c]; s.last != nil {
		return s.last
	}
	if s.places[c.db] == nil {
		s.places[c.db] = make([]int, c.db.nodes)
	}
	s.last = &tally{container: c, places: s.places[c.db]}
	s.byKind[c], s.tallies = s.last, append(s.tallies, s.last)
	return s.last
}

// of returns the figures of p, which are valid until the next call.
func (s *Stats) of(t *tally, p *Parameter) *Figures {
	if t.places[p.id] == 0 {
		s.figures = append(s.figures, Figures{Parameter: p, Database: p.db})
		t.places[p.id] = len(s.figures)
	}
	return &s.figures[t.places[p.id]-1]
}

// plan sorts the cells of a container by the way in which they can be tallied.
func (s *Stats) plan(t *tally) {
	t.planned = true
	for i, c := range t.container.whole.cells {
		if c.hidden {
			continue
		}
		s.of(t, c.p)
		plain := c.t.Class == Number && c.t.Calibrator == nil && len(c.t.Contexts) == 0 && !c.t.ContextOnly
		switch {
		case !plain && !c.t.rangesRaw(), len(c.t.Alarms) > 0, len(c.t.Valid) > 0, c.p.ValidIf != nil:
			t.others = append(t.others, i)
		case c.kind == KindUint:
			t.whole = append(t.whole, wholeExtremes{i, 0, math.MaxUint64, 0})
		case c.kind == KindInt:
			t.whole = append(t.whole, wholeExtremes{i, 1 << 63, math.MaxUint64, 0})
		case c.mark == markSingle:
			t.singles = append(t.singles, realExtremes[float32]{i, float32(math.Inf(1)), float32(math.Inf(-1))})
		case c.kind == KindFloat:
			t.doubles = append(t.doubles, realExtremes[float64]{i, math.Inf(1), math.Inf(-1)})
		default:
			t.others = append(t.others, i)
		}
	}
}

// rangesRaw reports whether the engineering values of t have no useful order.
func (t *Type) rangesRaw() bool { return t.Class != Number && t.Class != Time }

// settle moves what the extremes hold into the figures.
func (s *Stats) settle(t *tally) {
	if t.pending == 0 {
		return
	}
	cells := t.container.whole.cells
	merge := func(cell int, least, greatest Value) {
		g := s.of(t, cells[cell].p)
		g.Count += t.pending
		if order, _ := least.Compare(greatest); order <= 0 { // or all were NaN
			g.include(least)
			g.include(greatest)
		}
	}
	for _, x := range t.whole {
		c := &cells[x.cell]
		merge(x.cell, c.value(x.least^x.sign), c.value(x.greatest^x.sign))
	}
	for _, x := range t.singles {
		merge(x.cell, single(x.least), single(x.greatest))
	}
	for _, x := range t.doubles {
		merge(x.cell, Float(x.least), Float(x.greatest))
	}
	t.pending = 0
}

func (g *Figures) add(f Field) {
	g.Count++
	if f.Type().rangesRaw() {
		g.include(f.Raw())
	} else if v := f.Value(); v.kind == KindNone {
		g.NoValue++
	} else {
		g.include(v)
	}
	if level := f.Alarm(); level != Unchecked {
		g.Alarms[min(level, Severe)]++
	}
	if !f.Valid() {
		g.Invalid++
	}
}

func (g *Figures) include(v Value) {
	if !v.isNumber() && v.kind != KindTime {
		return
	}
	if g.Least.kind == KindNone && v.Equal(v) {
		g.Least, g.Greatest = v, v
	}
	if order, _ := v.Compare(g.Least); order < 0 {
		g.Least = v
	} else if order, _ := v.Compare(g.Greatest); order > 0 {
		g.Greatest = v
	}
}

// All yields the figures of each parameter, in the order in which they were met.
func (s *Stats) All(yield func(Figures) bool) {
	for _, t := range s.tallies {
		s.settle(t)
	}
	for _, g := range s.figures {
		if !yield(g) {
			return
		}
	}
}

// Containers yields each container that was met, and the number of its records.
func (s *Stats) Containers(yield func(*Container, int64) bool) {
	for _, t := range s.tallies {
		if !yield(t.container, t.records) {
			return
		}
	}
}
